// A ramp of BC4 or BC5 as an EAC R11 block. The format is in the Khronos Data Format Specification, under ETC2.
//
// EAC's eight values are a base, plus a multiplier times one of sixteen tables. A ramp has at most eight values too,
// so a whole table is cheap to try.
//
// 1. Work out the ramp's values, and count the texels that use each.
// 2. For each table, take the multiplier that spans the used values, and centre the base between them.
// 3. Move the base by the mean error, and keep the table with the least squared error.
// 4. Give each of the ramp's values its nearest entry, and rewrite the indices.
//
// Values count in halves of an 11-bit step, in which a table is symmetric about a whole centre.
//
// Needs: decode/ramp, grid, vectors. Each kernel supplies `SIGNED`, `load_ramps`.

const LOWEST = select(0, -2046, SIGNED);
const HIGHEST = select(4094, 2046, SIGNED);

// The tables that are tried, a hex digit each: their numbers, their four positive modifiers, and 8192 over
// their span, less 16. Trying the other eight would gain 0.3 dB, in twice the time.
const TABLE_NUMBERS = 0xEDB97210u;
const MODIFIERS = vec4(0x30112122u, 0x51444465u, 0x72677798u, 0x8999ACCEu);
const INVERSE_SPANS = 0xEBBB8442u;

struct Palette {
    base: i32,
    multiplier: i32,
    // The place of its table's digit.
    shift: u32,
}

// Of a modifier, in 11-bit steps.
fn scale_of(palette: Palette) -> i32 {
    return max(8 * palette.multiplier, 1);
}

fn centre_of(palette: Palette) -> i32 {
    return 16 * palette.base + select(8, 0, SIGNED) - scale_of(palette);
}

// How far its entries are from the centre, on either side.
fn distances_of(palette: Palette) -> vec4<i32> {
    return (2 * vec4<i32>(and4(shr4(MODIFIERS, palette.shift), 15u)) + 1) * scale_of(palette);
}

// As near to that much higher as a base can take it.
fn moved(palette: Palette, by: i32) -> Palette {
    return Palette(min(max(palette.base + ((by + 8) >> 4u), RAMP_MINIMUM), RAMP_ONE), palette.multiplier, palette.shift);
}

// From the nearest entry to each value.
fn errors_of(values: vec4<i32>, palette: Palette) -> vec4<i32> {
    let distances = distances_of(palette);
    let offsets = values - centre_of(palette);
    let sizes = abs(offsets);
    // Distances are odd multiples of one scale, so halfway between two is whole.
    let halfway = sar3(distances.xyz + distances.yzw, 1u);
    let inner = select(distances.xxxx, distances.yyyy, sizes > halfway.xxxx);
    let outer = select(distances.zzzz, distances.wwww, sizes > halfway.zzzz);
    let beyond = sizes - select(inner, outer, sizes > halfway.yyyy);
    return select(beyond, -beyond, offsets < vec4(0));
}

// `counts` has how many texels have each value.
fn best_palette(values: Eight, counts: Eight) -> Palette {
    let lows = min(select(values.low, vec4(HIGHEST), counts.low == vec4(0)), select(values.high, vec4(HIGHEST), counts.high == vec4(0)));
    let highs = max(select(values.low, vec4(LOWEST), counts.low == vec4(0)), select(values.high, vec4(LOWEST), counts.high == vec4(0)));
    let low = min(min(lows.x, lows.y), min(lows.z, lows.w));
    let high = max(max(highs.x, highs.y), max(highs.z, highs.w));

    var best = Palette();
    var least_error = 0x7FFFFFFF;
    for (var shift = 0u; shift < rolled(32u); shift += 4u) {
        // The range over the table's span. It is rounded up from 5/16, which leaves room for the palette to move.
        let multiplier = min(((high - low) * i32(16u + ((INVERSE_SPANS >> shift) & 15u)) + 5632) >> 13u, 15);
        let at_zero = Palette(0, multiplier, shift);
        let centred = moved(at_zero, ((low + high) >> 1u) - centre_of(at_zero));

        let errors = Eight(errors_of(values.low, centred), errors_of(values.high, centred));
        let weighted = Eight(counts.low * errors.low, counts.high * errors.high);
        let sum = dot(weighted.low + weighted.high, vec4(1));
        let squares = dot(weighted.low, errors.low) + dot(weighted.high, errors.high);
        // Moving by the mean error takes this off the squares, even if no texel changes its entry.
        let palette = moved(centred, sum >> 4u);
        let by = 16 * (palette.base - centred.base);
        let error = squares - by * (2 * sum - 16 * by);
        if error < least_error {
            best = palette;
            least_error = error;
        }
    }
    return best;
}

fn count_indices(block: vec2<u32>) -> Eight {
    let columns = row_tallies(block, 0u) + row_tallies(block, 1u) + row_tallies(block, 2u) + row_tallies(block, 3u);
    // Half a block's counts still fit nibbles.
    let halves = columns.xy + columns.zw;
    let low = four_fields(halves.x, 4u, 15u) + four_fields(halves.y, 4u, 15u);
    let high = four_fields(halves.x >> 16u, 4u, 15u) + four_fields(halves.y >> 16u, 4u, 15u);
    return Eight(vec4<i32>(low), vec4<i32>(high));
}

// A nibble for each value: the index of its nearest entry.
fn nearest_entries(values: Eight, palette: Palette) -> u32 {
    // With its index below it, the least distance says which entry it is.
    var keys = Eight(vec4(0x7FFFFFFF), vec4(0x7FFFFFFF));
    var distances = -distances_of(palette);
    for (var index = 0; index < i32(rolled(8u)); index++) {
        let entry = min(max(centre_of(palette) + distances.x, LOWEST), HIGHEST);
        keys = Eight(min(keys.low, 8 * abs(values.low - entry) + index), min(keys.high, 8 * abs(values.high - entry) + index));
        distances = vec4(distances.yzw, -distances.x);
    }
    let indices = and4(vec4<u32>(keys.low), 7u) + shl4(and4(vec4<u32>(keys.high), 7u), 16u);
    return dot(indices, vec4(1u, 0x10u, 0x100u, 0x1000u));
}

fn to_eac(block: vec2<u32>) -> vec2<u32> {
    // From 35ths of an 8-bit step to halves of an 11-bit one, out of 2^16.
    const PER_35TH = select(30062, 30166, SIGNED);
    let exact = ramp_entries(block);
    let values = Eight(sar4(exact.low * PER_35TH + 0x8000, 16u), sar4(exact.high * PER_35TH + 0x8000, 16u));
    let palette = best_palette(values, count_indices(block));
    let entries = nearest_entries(values, palette);

    // Texels go by columns, from the top bit down.
    let kept = settled(block.xyxy).xy;
    let columns = eac_row(kept, entries, 0u) + eac_row(kept, entries, 1u) + eac_row(kept, entries, 2u) + eac_row(kept, entries, 3u);
    let header = (u32(palette.base) << 8u) + (u32(palette.multiplier) << 4u) + ((TABLE_NUMBERS >> palette.shift) & 15u);
    let words = vec2((header << 16u) + (columns.x << 4u) + (columns.y >> 8u), (columns.y << 24u) + (columns.z << 12u) + columns.w);
    return vec2(to_big_endian(words.x), to_big_endian(words.y));
}

// ---- Only in the kernel: loops that stay rolled, and indices a row at a time.

// A loop's count, which no compiler then knows. Unrolled, these loops would spill on a phone.
fn rolled(count: u32) -> u32 {
    return settled(vec4(count)).x;
}

fn row_indices(block: vec2<u32>, row: u32) -> vec4<u32> {
    return four_fields(ramp_indices(block, row), 3u, 7u);
}

// By column: a nibble for each index, which counts the texels that have it.
fn row_tallies(block: vec2<u32>, row: u32) -> vec4<u32> {
    let places = 4u * row_indices(block, row);
    return vec4(1u << places.x, 1u << places.y, 1u << places.z, 1u << places.w);
}

fn eac_row(block: vec2<u32>, entries: u32, row: u32) -> vec4<u32> {
    let places = 4u * row_indices(block, row);
    let indices = vec4(entries >> places.x, entries >> places.y, entries >> places.z, entries >> places.w);
    return shl4(and4(indices, 7u), 9u - 3u * row);
}

// The halves of the word change places, and then the bytes of each half.
fn to_big_endian(word: u32) -> u32 {
    let turned = (word << 16u) | (word >> 16u);
    return ((turned & 0x00FF00FFu) << 8u) | ((turned >> 8u) & 0x00FF00FFu);
}

fn transcode(invocation: vec2<u32>) -> vec4<u32> {
    // Each ramp makes way for its result.
    var words = load_ramps(invocation);
    let count = rolled(2u);
    for (var ramp = 0u; ramp != count; ramp++) {
        words = vec4(words.zw, to_eac(words.xy));
    }
    return words;
}
