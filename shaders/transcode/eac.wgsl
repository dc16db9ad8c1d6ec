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
// A decoder clamps. So where a block has a value of 0 or 1 (or -1), the base stays where the outermost entry lies at
// or beyond that limit, and those texels are exact.
//
// Values count in halves of an 11-bit step, in which a table is symmetric about a whole centre.
//
// Needs: decode/ramp, grid, store_block, vectors. Each kernel supplies `SIGNED`, `load_ramps`.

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

// A palette, as its values meet it.
struct Entries {
    centre: i32,
    distances: vec4<i32>,
    // Between each distance and the next. They are odd multiples of one scale, so these are whole.
    halfway: vec3<i32>,
}

// As near to that much higher as a base can go, within its `room`.
fn moved(palette: Palette, by: i32, room: vec2<i32>) -> Palette {
    return Palette(max(min(palette.base + ((by + 8) >> 4u), room.y), room.x), palette.multiplier, palette.shift);
}

// From the nearest entry to a value.
fn error_of(value: i32, entries: Entries) -> i32 {
    let offset = value - entries.centre;
    let beyond = abs(offset) - by_nearest(offset, entries, entries.distances);
    return select(beyond, -beyond, offset < 0);
}

// `counts` has how many texels have each value.
fn best_palette(values: Eight, counts: Eight) -> Palette {
    let lows = min(select(values.low, vec4(HIGHEST), counts.low == vec4(0)), select(values.high, vec4(HIGHEST), counts.high == vec4(0)));
    let highs = max(select(values.low, vec4(LOWEST), counts.low == vec4(0)), select(values.high, vec4(LOWEST), counts.high == vec4(0)));
    let low = min(min(lows.x, lows.y), min(lows.z, lows.w));
    let high = max(max(highs.x, highs.y), max(highs.z, highs.w));

    let has_limits = vec2(low == LOWEST, high == HIGHEST);
    // The texels at either limit will have no error.
    let inner = Eight(inner_counts(values.low, counts.low), inner_counts(values.high, counts.high));
    let inner_count = dot(inner.low + inner.high, vec4(1));

    var best = Palette();
    var least_error = 0x7FFFFFFF;
    for (var shift = 0u; shift < rolled(32u); shift += 4u) {
        // The range over the table's span, in 16ths. It is rounded up from 5/16, which leaves room for the palette to
        // move, and always if it must reach both limits.
        let spans = ((high - low) * i32(16u + ((INVERSE_SPANS >> shift) & 15u))) >> 9u;
        let at_zero = Palette(0, min((spans + select(11, 16, all(has_limits))) >> 4u, 15), shift);
        // The least base that reaches the upper limit, and the most that reaches the lower.
        let reach = distances_of(at_zero).w;
        let reaching = vec2((HIGHEST + 15 - reach - centre_of(at_zero)) >> 4u, (LOWEST + reach - centre_of(at_zero)) >> 4u);
        let room = select(vec2(RAMP_MINIMUM, RAMP_ONE), vec2(max(reaching.x, RAMP_MINIMUM), min(reaching.y, RAMP_ONE)), has_limits.yx);
        let centred = moved(at_zero, ((low + high) >> 1u) - centre_of(at_zero), room);

        let entries = entries_of(centred);
        let sums = with_errors(with_errors(vec2(0), values.low, inner.low, entries), values.high, inner.high, entries);
        // Moving by the mean error takes this off the squares, even if no texel changes its entry.
        let palette = moved(centred, sums.x >> 4u, room);
        let by = 16 * (palette.base - centred.base);
        let error = sums.y - by * (2 * sums.x - inner_count * by);
        if (error < least_error) & (room.x <= room.y) {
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

// The index of a value's nearest entry. Those from 0 to 3 lie below the centre.
fn nearest_entry(value: i32, entries: Entries) -> u32 {
    let offset = value - entries.centre;
    let nearest = select(4, 0, offset < 0) + by_nearest(offset, entries, vec4(0, 1, 2, 3));
    return u32(select(select(nearest, 3, value <= LOWEST), 7, value >= HIGHEST));
}

// The eight values of a ramp.
fn values_of(block: vec2<u32>) -> Eight {
    // From 35ths of an 8-bit step to halves of an 11-bit one, out of 2^16.
    const PER_35TH = select(30062, 30166, SIGNED);
    let exact = ramp_entries(block);
    return Eight(sar4(exact.low * PER_35TH + 0x8000, 16u), sar4(exact.high * PER_35TH + 0x8000, 16u));
}

fn to_eac(block: vec2<u32>) -> vec2<u32> {
    let values = values_of(block);
    let palette = best_palette(values, count_indices(block));
    let entries = four_entries(values.low, entries_of(palette)) + (four_entries(values.high, entries_of(palette)) << 16u);

    // Texels go by columns, from the top bit down.
    let kept = hidden(block.xyxy).xy;
    let columns = eac_row(kept, entries, 0u) + eac_row(kept, entries, 1u) + eac_row(kept, entries, 2u) + eac_row(kept, entries, 3u);
    let header = (u32(palette.base) << 8u) + (u32(palette.multiplier) << 4u) + ((TABLE_NUMBERS >> palette.shift) & 15u);
    let words = vec2((header << 16u) + (columns.x << 4u) + (columns.y >> 8u), (columns.y << 24u) + (columns.z << 12u) + columns.w);
    return vec2(to_big_endian(words.x), to_big_endian(words.y));
}

// ---- Only in the kernel: a value at a time, and indices a row at a time.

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
    let two = with_error(with_error(sums, values.x, counts.x, entries), values.y, counts.y, entries);
    return with_error(with_error(two, values.z, counts.z, entries), values.w, counts.w, entries);
}

// A nibble for each value.
fn four_entries(values: vec4<i32>, entries: Entries) -> u32 {
    return nearest_entry(values.x, entries) + (nearest_entry(values.y, entries) << 4u)
        + (nearest_entry(values.z, entries) << 8u) + (nearest_entry(values.w, entries) << 12u);
}

fn inner_counts(values: vec4<i32>, counts: vec4<i32>) -> vec4<i32> {
    return select(select(counts, vec4(0), values == vec4(LOWEST)), vec4(0), values == vec4(HIGHEST));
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

fn transcode(invocation: vec2<u32>, place: u32) {
    // Each ramp makes way for its result.
    var words = load_ramps(invocation);
    let count = rolled(2u);
    for (var ramp = 0u; ramp != count; ramp++) {
        words = vec4(words.zw, to_eac(words.xy));
    }
    store_block(place, words);
}
