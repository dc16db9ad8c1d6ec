// Fitting a base colour and a table of modifiers to a group of texels.
//
// A table has an inner and an outer modifier, and a texel adds or subtracts either. The base should have the group's
// mean tint, so what is left to find is its brightness and the table. A trial does this:
//
// 1. Take one of the two tables whose outer modifier is nearest to half the group's range of brightness.
// 2. Put a grey base where that modifier just reaches the darkest colour, or the brightest.
// 3. Give each colour its nearest modifier. With those, the best base is the mean of the colours less their modifiers.
// 4. Round that base to its few bits, give each colour its modifier again, and work out the loss.

#import bits
#import grid
#import transcode/etc2/measures
#import vectors

const LEFT_HALF = 0x00FFu;
const TOP_HALF = 0x3333u;

// Modes 0 and 1 are "differential", with the halves side by side or one above the other.
const MODE_T = 2u;
const MODE_H = 3u;

// A byte for each of the eight tables: both modifiers of the differential mode, and the "distance" of T and H.
const SMALL_MODIFIERS = vec2(0x0D090502u, 0x2F211812u);
const LARGE_MODIFIERS = vec2(0x2A1D1108u, 0xB76A503Cu);
const DISTANCES = vec2(0x100B0603u, 0x40292017u);

// Both groups, as they are stored.
struct Split {
    mode: u32,
    // Of the first group.
    texels: u32,
    first: u32,
    second: u32,
}

// What its mode allows a group.
struct Rules {
    inner: vec2<u32>,
    outer: vec2<u32>,
    // In each channel of the base.
    bits: u32,
    // A byte for each channel.
    least_ranks: u32,
    most_ranks: u32,
    // The one table that it may have, if that is not negative.
    table: i32,
    trials: u32,
}

struct Fit {
    // A byte each: the base's stored channels, which are its ranks, and the table.
    choice: u32,
    loss: i32,
}

// `first` is the first group's choice. Holes take the index of an inner modifier. In the differential mode the other
// one is then 0, and T has none left.
fn rules_of(mode: u32, is_second: bool, holes: u32, first: u32) -> Rules {
    let is_differential = mode < MODE_T;
    // T's first group is its base alone.
    let is_alone = (mode == MODE_T) & !is_second;
    let outer = select(select(DISTANCES, vec2(0u), is_alone), LARGE_MODIFIERS, is_differential);
    let inner = select(select(vec2(0u), outer, (holes != 0u) | (mode == MODE_H)), select(SMALL_MODIFIERS, vec2(0u), holes != 0u), is_differential);
    // The second base is stored as a difference of three bits, and H has one table for both groups.
    let is_near = is_differential & is_second & !is_first_half_empty(mode, holes);
    let least = select(0u, to_bytes(max(ranks_of(first), vec3(4)) - 4), is_near);
    let most = select(select(0x0F0F0Fu, 0x1F1F1Fu, is_differential), to_bytes(min(ranks_of(first) + 3, vec3(31))), is_near);
    let table = select(-1, table_of(first), (mode == MODE_H) & is_second);
    return Rules(inner, outer, select(4u, 5u, is_differential), least, most, table, select(select(2u, 1u, is_alone), 4u, is_differential));
}

// The inner one, and above it the outer one.
fn modifiers_of(rules: Rules, table: i32) -> u32 {
    return look_up(rules.inner, table) + (look_up(rules.outer, table) << 8u);
}

fn is_first_half_empty(mode: u32, holes: u32) -> bool {
    return is_zero(select(LEFT_HALF, TOP_HALF, mode == 1u) & ~holes);
}

// Rounds a value times `scale / 2^18`.
fn to_rank(value: vec3<i32>, scale: vec3<i32>) -> vec3<i32> {
    return sar3(value * scale + 0x20000, 18u);
}

fn base_of(ranks: vec3<i32>, bits: u32) -> vec3<i32> {
    return vec3(widen_rank(ranks.r, bits), widen_rank(ranks.g, bits), widen_rank(ranks.b, bits));
}

// An offset is a brightness less the base's, so a modifier changes it three times over. Past this size, the outer
// modifier is the nearer.
fn halfway_between(modifiers: vec2<i32>) -> i32 {
    return (3 * (modifiers.x + modifiers.y)) >> 1u;
}

// Each colour's nearest modifier, with its sign. A decoder clamps, so it counts only as far as black or white.
// That keeps the ground of black or white text clean.
fn nearest_modifiers(offsets: vec4<i32>, modifiers: vec2<i32>, base: vec3<i32>) -> vec4<i32> {
    let down = -min(modifiers, vec2(max(max(base.r, base.g), base.b)));
    let up = min(modifiers, vec2(255 - min(min(base.r, base.g), base.b)));
    let is_far = abs(offsets) > vec4(halfway_between(modifiers));
    return select(select(vec4(up.x), vec4(up.y), is_far), select(vec4(down.x), vec4(down.y), is_far), offsets < vec4(0));
}

// The last table whose outer modifier is at most 37/64 of the range, but from 0 to 6, since the next is tried too.
fn smaller_table(group: Group, rules: Rules) -> i32 {
    let reach = vec4(((group.bounds.y - group.bounds.x) * 37) >> 6u);
    let low = select(vec4(0), vec4(1), vec4<i32>(four_fields(rules.outer.x, 8u, 0xFFu)) <= reach);
    let high = select(vec4(0), vec4(1), vec4<i32>(four_fields(rules.outer.y, 8u, 0xFFu)) <= reach);
    return dot(low.yzw + high.xyz, vec3(1));
}

fn fit_group(group: Group, rules: Rules) -> Fit {
    // From a sum of colours to the rank of their mean: 2^18 times the largest rank, over 255 and the size.
    let scale = select(15420, 31868, rules.bits == 5u) / max(group.size, 1);
    let table = select(rules.table, smaller_table(group, rules), rules.table < 0);
    let step = select(0, 1, rules.table < 0);
    // For want of registers, what the trials need waits packed in words.
    let both_tables = modifiers_of(rules, table) + (modifiers_of(rules, table + step) << 16u);
    let bounds_and_tables = u32(group.bounds.x + (group.bounds.y << 8u) + (table << 16u) + ((table + step) << 24u));
    let least_and_size = rules.least_ranks + (u32(group.size) << 24u);
    let most_and_bits = rules.most_ranks + (rules.bits << 24u);
    var best = Fit(0u, 0x7FFFFFFF);
    for (var trial = 0u; ; trial++) {
        let modifiers = two_bytes(both_tables >> (16u * (trial & 1u)));
        // From the middle grey, black and white are both in reach.
        let reach = min(modifiers.y, 128);
        let is_from_above = (trial == 1u) | (trial == 2u);
        let bound = i32(byte_of(bounds_and_tables, select(0u, 1u, is_from_above)));
        let grey = min(max(bound + select(reach, -reach, is_from_above), 0), 255);
        let added = dot(group.counts, nearest_modifiers(group.brightness - 3 * grey, modifiers, vec3(grey)));
        let limits = hidden(vec4(least_and_size, most_and_bits, 0u, 0u));
        let ranks = min(max(to_rank(group.sums - added, vec3(scale)), ranks_of(limits.x)), ranks_of(limits.y));

        let base = base_of(ranks, limits.y >> 24u);
        let offsets = group.brightness - dot(base, vec3(1));
        let chosen = nearest_modifiers(offsets, modifiers, base);
        // The sum of |colour - base - modifier|^2, multiplied out, without |colour|^2.
        let loss = dot(base, i32(limits.x >> 24u) * base - 2 * group.sums) + dot(group.counts * chosen, 3 * chosen - 2 * offsets);
        if loss < best.loss {
            best = Fit(to_bytes(ranks) + (byte_of(bounds_and_tables, 2u + (trial & 1u)) << 24u), loss);
        }
        if is_last(trial, rules.trials) {
            break;
        }
    }
    return best;
}

// ---- Only in the kernel: packing what would take too many registers.

fn look_up(bytes: vec2<u32>, table: i32) -> u32 {
    return byte_of(select(bytes.x, bytes.y, table >= 4), u32(table));
}

fn two_bytes(word: u32) -> vec2<i32> {
    return vec2<i32>(four_fields(word, 8u, 0xFFu).xy);
}

fn to_bytes(ranks: vec3<i32>) -> u32 {
    return u32(ranks.r + (ranks.g << 8u) + (ranks.b << 16u));
}

fn ranks_of(choice: u32) -> vec3<i32> {
    return vec3<i32>(four_fields(choice, 8u, 0xFFu).xyz);
}

fn table_of(choice: u32) -> i32 {
    return i32(choice >> 24u);
}
