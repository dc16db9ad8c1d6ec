// A line of HDR colours in endpoint mode 7 (class 1) or 11 (class 2), from "HDR Endpoint Decoding".
//
// Both store the fields a, c, b, B, d and D, of which mode 7 has the first four. The bright end is a - (0, b, B), and
// the dark end is that less c + (0, d, D). A layout gives each field its width: a precise `a` leaves the others a
// short reach.
//
// 1. Swap the brightest channel into first place.
// 2. Find the most precise layout whose fields reach far enough. If none does, store the two colours directly.
// 3. Store the fields in turn, each making up for the rounding of those before it. A field's byte has its low five
//    bits, and three from a pool of all the high bits. Which three differs between layouts.
// 4. Quantise each byte without changing the bits that it carries for other fields.

#import bits
#import transcode/astc/lines
#import transcode/astc/quantize/ranges
#import transcode/astc/tables/bc6h
#import vectors

// In the 14-bit logarithms of fit/hdr_texels.wgsl.
struct HdrLine {
    start: vec3<i32>,
    end: vec3<i32>,
}

// The largest endpoint: twelve bits, and two more below them.
const LARGEST_ENDPOINT = 0x3FFC;
// Where the bits that name the layout and the major channel start in the pool.
const SELECTOR_PLACE = 22u;
// Layouts 0 to 4 are of mode 7, and 5 to 12 of mode 11.
const NO_LAYOUT = 13u;

struct Stored {
    // The ranks of the specification's v0, v2 and v4, a byte each, then of v1, v3 and v5.
    ranks: vec2<u32>,
    // What a decoder makes of them.
    line: HdrLine,
}

// The rank nearest to a byte, of those that have the same bits above `free_bits`, and its value.
fn quantize_within(range: Range, byte: i32, free_bits: u32) -> vec2<i32> {
    let nearest = quantize(range, byte);
    let rank = nearest + min(max((byte >> free_bits) - (value_of_rank(range, nearest) >> free_bits), -1), 1);
    return vec2(rank, value_of_rank(range, rank));
}

// Puts the major channel first, or back.
fn swap_major(color: vec3<i32>, major: u32) -> vec3<i32> {
    return select(select(color, color.grb, major == 1u), color.bgr, major == 2u);
}

// The number of the most precise layout that holds these sizes. Failing that, mode 7 makes do with its
// coarsest, and mode 11 has `NO_LAYOUT`.
fn find_layout(form_class: u32, sizes: vec3<i32>) -> u32 {
    let holders = whole_vector(tables.holders[bit_count(sizes.x)]).x
        & whole_vector(tables.holders[bit_count(sizes.y)]).y
        & whole_vector(tables.holders[bit_count(sizes.z)]).z;
    return firstTrailingBit(select((holders & ~0x1Fu) | (1u << NO_LAYOUT), holders | 0x10u, form_class == 1u));
}

// Fields on their way into bytes.
struct FieldWriter {
    pool: u32,
    shift: u32,
    // Of the last field: its rank, and what a decoder gets.
    rank: u32,
    value: i32,
}

// `field` is its word of an `HdrLayout`, and `place` is where its bits from 5 up go in the pool.
fn store_field(writer: FieldWriter, field: u32, place: u32, wanted: i32, is_signed: bool, range: Range) -> FieldWriter {
    let mask = (1 << (field >> 24u)) - 1;
    let least = select(0, ~(mask >> 1u), is_signed);
    let rounded = min(max((wanted + ((1 << writer.shift) >> 1u)) >> writer.shift, least), least + mask);
    let pool = writer.pool | (u32((rounded >> 5u) & (mask >> 5u)) << place);
    let sources = four_fields(field, 5u, 31u);
    let top_bits = vec3((pool >> sources.x) & 1u, (pool >> sources.y) & 1u, (pool >> sources.z) & 1u);
    let byte = i32(dot(top_bits, vec3(128u, 64u, 32u))) + (rounded & 31);
    let stored = quantize_within(range, byte, (field >> 16u) & 15u);
    return FieldWriter(pool, writer.shift, u32(stored.x), (rounded + stored.y - byte) << writer.shift);
}

fn store_line(line: HdrLine, form_class: u32, range: Range) -> Stored {
    let is_rising = largest(line.start.rgbb) <= largest(line.end.rgbb);
    let dark = select(line.end, line.start, is_rising);
    let bright = select(line.start, line.end, is_rising);
    let major = select(select(1u, 2u, bright.g < bright.b), 0u, bright.r == largest(bright.rgbb));
    let low = swap_major(dark, major);
    let high = swap_major(bright, major);
    let fall = high - low;
    let tilt = select(max(abs(fall.y - fall.x), abs(fall.z - fall.x)), 0, form_class == 1u);
    let number = find_layout(form_class, vec3(fall.x, high.x - min(high.y, high.z), 2 * tilt));
    if number == NO_LAYOUT {
        return store_directly(dark, bright, range);
    }
    let chosen = tables.layouts[number];

    // Each field makes up for the rounding of those before it.
    let selector = byte_of(chosen.more.z, 0u) + (major << byte_of(chosen.more.z, 1u));
    let blank = FieldWriter(selector << SELECTOR_PLACE, 14u - (chosen.fields.x >> 24u), 0u, 0);
    let a = store_field(blank, chosen.fields.x, 0u, high.x, false, range);
    let c = store_field(a, chosen.fields.y, 7u, a.value - low.x, false, range);
    let b0 = store_field(c, chosen.fields.z, 10u, a.value - high.y, false, range);
    let b1 = store_field(b0, chosen.fields.w, 13u, a.value - high.z, false, range);
    let end = a.value - vec3(0, b0.value, b1.value);
    let d0 = store_field(b1, chosen.more.x, 16u, end.y - c.value - low.y, true, range);
    let d1 = store_field(d0, chosen.more.y, 19u, end.z - c.value - low.z, true, range);
    let start = end - c.value - select(vec3(0, d0.value, d1.value), vec3(0), form_class == 1u);

    let in_mode_7 = vec2(a.rank, b0.rank) + vec2(b1.rank, c.rank) * 0x100u;
    let in_mode_11 = vec2(a.rank, c.rank) + vec2(b0.rank, b1.rank) * 0x100u + vec2(d0.rank, d1.rank) * 0x10000u;
    return Stored(select(in_mode_11, in_mode_7, form_class == 1u), HdrLine(as_decoded(start, major), as_decoded(end, major)));
}

fn as_decoded(color: vec3<i32>, major: u32) -> vec3<i32> {
    return swap_major(min(max(color, vec3(0)), vec3(LARGEST_ENDPOINT)), major);
}

// The colour that a decoder gets, and last the three ranks.
fn store_color(color: vec3<i32>, range: Range) -> vec4<i32> {
    let red = quantize(range, (color.r + 32) >> 6u);
    let green = quantize(range, (color.g + 32) >> 6u);
    // A range's upper half has the values from 128 up, so the 1 survives.
    let blue = quantize(range, 0x80 + ((color.b + 64) >> 7u));
    let values = vec3(value_of_rank(range, red), value_of_rank(range, green), value_of_rank(range, blue) - 0x80);
    return vec4(values.r << 6u, values.g << 6u, values.b << 7u, red + (green << 8u) + (blue << 16u));
}

// Mode 11's form for a line that no layout holds: 8 bits of red and green, and 7 of blue under a 1.
fn store_directly(start: vec3<i32>, end: vec3<i32>, range: Range) -> Stored {
    let first = store_color(start, range);
    let second = store_color(end, range);
    return Stored(vec2<u32>(vec2(first.w, second.w)), HdrLine(first.rgb, second.rgb));
}

// ---- Only in the kernel: the index of a table that stands in for a search.

fn bit_count(size: i32) -> u32 {
    return firstLeadingBit(u32(2 * size + 1));
}
