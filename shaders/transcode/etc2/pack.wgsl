// The bits of an ETC2 colour block.
//
// No field names the mode. The first three bytes each look like a differential base, of five bits and a signed three.
// If the sum of those two leaves the range of five bits in red, the mode is T; in green, H; and in blue, planar.
// So those modes store their colours around a few bits that force this, or prevent it.
//
// Each kernel supplies `ColorSource`, `brighter_than`, `holes_of`.

#import bits
#import transcode/etc2/groups
#import transcode/etc2/planar
#import transcode/halves/words
#import vectors

// Holds four bits, as the low two of the base and the low two of the difference. The other four make the sum less
// than 0 or more than 31, of which one is always possible.
fn overflowing(bits: i32) -> i32 {
    return ((bits >> 2u) << 3u) + (bits & 3) + select(0xE0, 0x04, (bits >> 2u) + (bits & 3) < 4);
}

// Holds seven bits. The base's top bit is the difference's sign, which keeps their sum in range.
fn in_range(bits: i32) -> i32 {
    return bits + ((bits & 4) << 5u);
}

// The texels of a group that subtract their modifier, and those whose modifier is the outer one.
fn sides_of(colors: ColorSource, split: Split, is_second: bool) -> vec2<u32> {
    let rules = rules_of(split.mode, is_second, holes_of(colors), split.first);
    let choice = select(split.first, split.second, is_second);
    let base = dot(base_of(ranks_of(choice), rules.bits), vec3(1));
    let halfway = halfway_between(two_bytes(modifiers_of(rules, table_of(choice))));
    let is_far = ~brighter_than(colors, base - halfway - 1) | brighter_than(colors, base + halfway);
    return and2(vec2(~brighter_than(colors, base - 1), is_far), select(split.texels, 0xFFFFu ^ split.texels, is_second));
}

// Each mode gives its first four bytes, the high bits of its indices, and their low bits.
struct Fields {
    bytes: vec4<i32>,
    high: u32,
    low: u32,
}

fn differential_fields(split: Split, sides: vec2<u32>, holes: u32) -> Fields {
    let second = ranks_of(split.second);
    let first = select(ranks_of(split.first), second, is_first_half_empty(split.mode, holes));
    let differences = second - first;
    let bases = 8 * first + select(differences, differences + 8, differences < vec3(0));
    let tables = 32 * table_of(split.first) + 4 * table_of(split.second) + i32(split.mode);
    return Fields(vec4(bases, tables), select(sides.x, sides.x & sides.y, holes != 0u), sides.y);
}

// Its indices are the first base, and then the second one plus the distance, alone, and less the distance.
fn t_fields(split: Split, sides: vec2<u32>, has_holes: bool) -> Fields {
    let first = ranks_of(split.first);
    let second = ranks_of(split.second);
    let table = table_of(split.second);
    let bytes = vec4(overflowing(first.r), 16 * first.g + first.b, 16 * second.r + second.g, 16 * second.b + 2 * (table & 6) + (table & 1));
    let others = 0xFFFFu ^ split.texels;
    let moved = select(sides.y & others, others, has_holes);
    return Fields(bytes, (others ^ moved) | (sides.x & moved), moved);
}

// The table's low bit is whether the first base is the greater, so the groups may have to change places.
fn h_fields(split: Split, sides: vec2<u32>) -> Fields {
    let table = table_of(split.second);
    let is_greater = dot(ranks_of(split.first) - ranks_of(split.second), vec3(256, 16, 1)) > 0;
    let is_swapped = is_greater != ((table & 1) == 1);
    let first = select(ranks_of(split.first), ranks_of(split.second), is_swapped);
    let second = select(ranks_of(split.second), ranks_of(split.first), is_swapped);
    let bytes = vec4(
        in_range(8 * first.r + (first.g >> 1u)),
        overflowing(8 * (first.g & 1) + (first.b >> 1u)),
        128 * (first.b & 1) + 8 * second.r + (second.g >> 1u),
        128 * (second.g & 1) + 8 * second.b + (table & 4) + ((table >> 1u) & 1),
    );
    return Fields(bytes, select(0xFFFFu ^ split.texels, split.texels, is_swapped), sides.x);
}

// Bit 1 of the fourth byte says "differential" in RGB8, and "opaque" in RGB8A1. A hole has index 2.
fn to_block(fields: Fields, holes: u32) -> vec2<u32> {
    let first = dot(vec4<u32>(fields.bytes), BYTE_PLACES) + select(0u, 0x2000000u, is_zero(holes));
    return vec2(first, to_big_endian(((fields.high | holes) << 16u) + (fields.low & ~holes)));
}

fn pack_split(colors: ColorSource, split: Split) -> vec2<u32> {
    let sides = sides_of(colors, split, false) + sides_of(colors, split, true);
    var fields = differential_fields(split, sides, holes_of(colors));
    if split.mode == MODE_T {
        fields = t_fields(split, sides, holes_of(colors) != 0u);
    }
    if split.mode == MODE_H {
        fields = h_fields(split, sides);
    }
    return to_block(fields, holes_of(colors));
}

// Its colours also fill the place of the indices.
fn pack_slope(slope: Slope) -> vec2<u32> {
    let bytes = vec4(
        in_range(2 * slope.origin.r + (slope.origin.g >> 6u)),
        in_range(2 * (slope.origin.g & 63) + (slope.origin.b >> 5u)),
        overflowing((slope.origin.b >> 1u) & 15),
        128 * (slope.origin.b & 1) + 2 * (slope.right.r & 62) + (slope.right.r & 1),
    );
    let high = (slope.right.g << 9u) + (slope.right.b << 3u) + (slope.below.r >> 3u);
    let low = ((slope.below.r & 7) << 13u) + (slope.below.g << 6u) + slope.below.b;
    return to_block(Fields(bytes, u32(high), u32(low)), 0u);
}
