// One channel as an EAC block: R11 from a ramp of BC4 or BC5, and the alpha of ETC2 from that of BC2, BC3 or BC7.
// The format is in the Khronos Data Format Specification, under ETC2.
//
// EAC's eight values are a base, plus a multiplier times one of sixteen tables. A ramp has at most eight values too,
// so a whole table is cheap to try.
//
// 1. Work out the source's values, and count the texels that use each (eac/ramp or eac/alphas).
// 2. For each table, take the multiplier that spans the used values, and centre the base between them.
// 3. Move the base by the mean error, and keep the table with the least squared error.
// 4. Give each value its nearest entry, and rewrite the indices.
//
// A decoder clamps. So where a block has a value of 0 or 1 (or -1), the base stays where the outermost entry lies at
// or beyond that limit, and those texels are exact.
//
// Values count in halves of an 11-bit step, in which a table is symmetric about a whole centre. An alpha has only 8
// bits, and counts as the middle of the 11-bit steps that share those: 16 times itself, plus 8.
//
// Each kernel supplies `HAS_ALPHA_BLOCK`, `SIGNED`, `Source`, `source_bounds`, `source_columns`, `source_count`, `source_errors`.

#import decode/ramp
#import grid
#import transcode/halves/words
#import vectors

const LOWEST = select(select(0, -2046, SIGNED), 8, HAS_ALPHA_BLOCK);
const HIGHEST = select(select(4094, 2046, SIGNED), 4088, HAS_ALPHA_BLOCK);
// In R11, a multiplier of 0 means an eighth.
const LEAST_MULTIPLIER = select(0, 1, HAS_ALPHA_BLOCK);

// The tables that are tried, a hex digit each: their numbers, their four positive modifiers, and 8192 over
// their span, less 16. A span is from the lowest entry to the highest at a multiplier of 1, counted like values.
// Trying the other eight would gain 0.3 dB, in twice the time.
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

// A palette, as its values meet it.
struct Entries {
    centre: i32,
    distances: vec4<i32>,
    // Between each distance and the next. They are odd multiples of one scale, so these are whole.
    halfway: vec3<i32>,
}

// As near to that much higher as a base can go, within its `room`.
fn moved_base(palette: Palette, by: i32, room: vec2<i32>) -> Palette {
    return Palette(max(min(palette.base + ((by + 8) >> 4u), room.y), room.x), palette.multiplier, palette.shift);
}

// From the nearest entry to a value.
fn error_of(value: i32, entries: Entries) -> i32 {
    let offset = value - entries.centre;
    let beyond = abs(offset) - by_nearest(offset, entries, entries.distances);
    return select(beyond, -beyond, offset < 0);
}

// A source gives its least and its most value, and the count and errors of the texels that are at neither limit.
fn best_palette(source: Source) -> Palette {
    let bounds = source_bounds(source);
    let low = bounds.x;
    let high = bounds.y;
    let has_limits = vec2(low == LOWEST, high == HIGHEST);
    let inner_count = source_count(source);

    var best = Palette();
    var least_error = 0x7FFFFFFF;
    for (var table = 0u; ; table++) {
        let shift = 4u * table;
        // The range over the table's span, in 16ths. It is rounded up from 5/16, which leaves room for the palette to
        // move, and always if it must reach both limits.
        let spans = ((high - low) * i32(16u + ((INVERSE_SPANS >> shift) & 15u))) >> 9u;
        let at_zero = Palette(0, min(max((spans + select(11, 16, all(has_limits))) >> 4u, LEAST_MULTIPLIER), 15), shift);
        // The least base that reaches the upper limit, and the most that reaches the lower.
        let reach = distances_of(at_zero).w;
        let reaching = vec2((HIGHEST + 15 - reach - centre_of(at_zero)) >> 4u, (LOWEST + reach - centre_of(at_zero)) >> 4u);
        let room = select(vec2(RAMP_MINIMUM, RAMP_ONE), vec2(max(reaching.x, RAMP_MINIMUM), min(reaching.y, RAMP_ONE)), has_limits.yx);
        let centred = moved_base(at_zero, ((low + high) >> 1u) - centre_of(at_zero), room);

        let sums = source_errors(source, entries_of(centred));
        // Moving by the mean error takes this off the squares, even if no texel changes its entry.
        let palette = moved_base(centred, sums.x >> 4u, room);
        let by = 16 * (palette.base - centred.base);
        let error = sums.y - by * (2 * sums.x - inner_count * by);
        if (error < least_error) & (room.x <= room.y) {
            best = palette;
            least_error = error;
        }
        if is_last(table, 8u) {
            break;
        }
    }
    return best;
}

// The index of a value's nearest entry. Those from 0 to 3 lie below the centre.
fn nearest_entry(value: i32, entries: Entries) -> u32 {
    let offset = value - entries.centre;
    let nearest = select(4, 0, offset < 0) + by_nearest(offset, entries, vec4(0, 1, 2, 3));
    return u32(select(select(nearest, 3, value <= LOWEST), 7, value >= HIGHEST));
}

// `columns` has each column's four indices, from the top bit down.
fn pack_eac(palette: Palette, columns: vec4<u32>) -> vec2<u32> {
    let header = (u32(palette.base) << 8u) + (u32(palette.multiplier) << 4u) + ((TABLE_NUMBERS >> palette.shift) & 15u);
    let words = vec2((header << 16u) + (columns.x << 4u) + (columns.y >> 8u), (columns.y << 24u) + (columns.z << 12u) + columns.w);
    return vec2(to_big_endian(words.x), to_big_endian(words.y));
}

fn to_eac(source: Source) -> vec2<u32> {
    let palette = best_palette(source);
    return pack_eac(palette, source_columns(source, entries_of(palette)));
}

// ---- Only in the kernel: a value at a time.

fn entries_of(palette: Palette) -> Entries {
    let distances = distances_of(palette);
    return Entries(centre_of(palette), distances, sar3(distances.xyz + distances.yzw, 1u));
}

// For an offset from the centre, one of four results: that of the nearest distance.
fn by_nearest(offset: i32, entries: Entries, results: vec4<i32>) -> i32 {
    let is_past = vec3(abs(offset)) > entries.halfway;
    return select(select(results.x, results.y, is_past.x), select(results.z, results.w, is_past.z), is_past.y);
}

// Adds to the sum of errors, and to that of their squares.
fn with_error(sums: vec2<i32>, value: i32, count: i32, entries: Entries) -> vec2<i32> {
    let error = error_of(value, entries);
    return sums + vec2(count * error, count * error * error);
}

fn with_errors(sums: vec2<i32>, values: vec4<i32>, counts: vec4<i32>, entries: Entries) -> vec2<i32> {
    let inner = inner_counts(values, counts);
    let two = with_error(with_error(sums, values.x, inner.x, entries), values.y, inner.y, entries);
    return with_error(with_error(two, values.z, inner.z, entries), values.w, inner.w, entries);
}

fn nearest_entries(values: vec4<i32>, entries: Entries) -> vec4<u32> {
    return vec4(nearest_entry(values.x, entries), nearest_entry(values.y, entries), nearest_entry(values.z, entries), nearest_entry(values.w, entries));
}

// The texels at either limit will have no error.
fn inner_counts(values: vec4<i32>, counts: vec4<i32>) -> vec4<i32> {
    return select(select(counts, vec4(0), values == vec4(LOWEST)), vec4(0), values == vec4(HIGHEST));
}
