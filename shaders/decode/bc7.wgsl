// BC7 to RGBA8. The mode only sets the widths of fields, so nothing branches on it.
//
// Each texel is in one of four groups, which gives it a gradient, and its index gives its place on that. In most modes
// the groups are the subsets. Modes 4 and 5 have one subset and two sets of indices. There the first set, of 2 bits,
// names the group, and the channels that follow that set are constant within a group.
//
// Each kernel supplies `tables`.

#import bits
#import decode/indices
#import grid
#import vectors

alias Span = vec4<u32>;

// Twin of `BC7_MODES` in src/tables/bc7.rs, with a constant for each of its columns and a hex digit for each mode.
// PBITS counts all of a block's p-bits, of either kind.
//                    mode 76543210
const SUBSETS          = 0x21112323u;
const PARTITION_BITS   = 0x60006664u;
const ROTATION_BITS    = 0x00220000u;
const SELECTOR_BITS    = 0x00010000u;
const COLOR_BITS       = 0x57757564u;
const ALPHA_BITS       = 0x57860000u;
const PBITS            = 0x42004026u;
// Of the indices that end the block. Modes 4 and 5 have others before those, of 2 bits.
const LAST_INDEX_BITS  = 0x24232233u;

// The mode's own bits, the shape, the rotation and the selector come before the endpoints.
const CHOICE_BITS = PARTITION_BITS + ROTATION_BITS + SELECTOR_BITS;

fn of_mode(column: u32, mode: u32) -> u32 {
    return (column >> (4u * mode)) & 15u;
}

// A colour is kept as two words of two 16-bit lanes, (red, blue) and (green, alpha), so that one
// multiplication serves two channels. A channel's value is in the high byte of its lane.
const EACH_LANE = 0x00010001u;
const HIGH_BYTES = 0xFF00FF00u;

// Times this, a value of `bits` bits stands twice at the top of a lane. That widens it to 8 bits.
fn repeater(bits: u32) -> u32 {
    return (0x10000u >> bits) + (0x10000u >> (bits + bits));
}

// How the endpoints of every channel are stored.
struct EndpointFields {
    width: u32,
    // From one subset's fields to the next. It is 0 where all groups share the first.
    subset_stride: u32,
    // Bit n is the p-bit of endpoint n.
    pbits: u32,
    // What a field and a p-bit are multiplied by to widen them.
    field_scale: u32,
    pbit_scale: u32,
}

// Both endpoints, in two lanes whose low bytes are arbitrary. `channels` has the fields for each lane, from bit 0 up.
fn read_subset(fields: EndpointFields, channels: vec2<u32>, subset: u32) -> vec2<u32> {
    let pairs = shr2(channels, subset * fields.subset_stride);
    let stored = (pairs.x & 0xFFFFu) + (pairs.y << 16u);
    let values = and2(vec2(stored, stored >> fields.width), (EACH_LANE << fields.width) - EACH_LANE);
    let has_pbit = and2(vec2(1u, 2u) * (1u << (2u * subset)), fields.pbits) != vec2(0u);
    return values * fields.field_scale + select(vec2(0u), vec2(fields.pbit_scale * EACH_LANE), has_pbit);
}

// One word of a colour, for each group. At a weight it is `start + slope * weight`. A negative slope borrows from the
// lane above, and the sum pays that back.
struct Gradients {
    starts: vec4<u32>,
    slopes: vec4<u32>,
}

// If `scalar_lane` has a high byte set, that lane takes the scalar's endpoints.
fn read_gradients(fields: EndpointFields, channels: vec2<u32>, scalar_ends: vec2<u32>, scalar_lane: u32, is_color_by_group: bool) -> Gradients {
    let two = vec4(read_subset(fields, channels, 0u), read_subset(fields, channels, 1u));
    let third = read_subset(fields, channels, 2u);
    let starts = and4(vec4(two.xz, third.xx), HIGH_BYTES - scalar_lane);
    let slopes = shr4(and4(vec4(two.yw, third.yy), HIGH_BYTES - scalar_lane), 6u) - shr4(starts, 6u);
    let scalar = and2(scalar_ends, scalar_lane);
    let scalar_slope = (scalar.y >> 6u) - (scalar.x >> 6u);
    // This part of the slope moves into the starts, at the weights of 2-bit indices. They also get half a step, to round.
    let by_group = select(scalar_slope, slopes.x, is_color_by_group);
    return Gradients(starts + (scalar.x + 0x80u * EACH_LANE) + by_group * vec4(0u, 21u, 43u, 64u), slopes + (scalar_slope - by_group));
}

// All that the texels of a block need.
struct Header {
    is_reserved: bool,
    red_blue: Gradients,
    green_alpha: Gradients,
    // The group of each texel, in two bits.
    groups: u32,
    indices: Indices,
    // Its row of the table of shapes, and the subset of each texel.
    shape: u32,
    subsets: u32,
    // In modes 4 and 5 one channel, the scalar, has indices of its own. This is its byte in a texel, or 0.
    scalar_channel: u32,
}

fn read_header(invocation: vec2<u32>) -> Header {
    let block = load_block(invocation, 0u);
    // A reserved block is read as mode 7, and the result dropped.
    let mode = firstTrailingBit(block.x | 0x80u);
    let subset_count = of_mode(SUBSETS, mode);
    let color_bits = of_mode(COLOR_BITS, mode);
    let alpha_bits = of_mode(ALPHA_BITS, mode);
    let pbit_count = of_mode(PBITS, mode);
    let choice_bits = of_mode(CHOICE_BITS, mode);
    // Modes 4 and 5.
    let has_scalar = mode - 4u < 2u;

    // The shape, or else the rotation with the selector above it: no mode has both.
    let choice = (block.x >> (mode + 1u)) & ((1u << choice_bits) - 1u);
    let rotation = select(0u, choice & 3u, has_scalar);
    let shape_number = choice + select(0u, 64u, subset_count == 3u);
    let shape = select(tables.shapes[shape_number].xy, ONE_SUBSET, subset_count == 1u);

    // The block moves down by a channel at a time. Each time, fewer of its words are still needed.
    let red_at = mode + 1u + choice_bits;
    let channel_bits = (subset_count + subset_count) * color_bits;
    let from_red = vec3(bits_across(block.xy, red_at), bits_across(block.yz, red_at), bits_across(block.zw, red_at));
    let from_green = vec2(bits_across(from_red.xy, channel_bits), bits_across(from_red.yz, channel_bits));
    let from_blue = vec2(bits_across(from_green, channel_bits), from_green.y >> channel_bits);
    let alphas = bits_across(from_blue, channel_bits);
    let rgb = vec3(from_red.x, from_green.x, from_blue.x);

    // Rotating the endpoints has the same result as rotating sixteen texels: alpha's fields become
    // the scalar channel, and the fields that they displace become alpha.
    let displaced = select(select(alphas, rgb.r, rotation == 1u), select(rgb.g, rgb.b, rotation == 3u), rotation >= 2u);
    let is_scalar_in_red_blue = (rotation & 1u) != 0u;
    // Red and green are the low lanes.
    let scalar_byte = select(0xFF000000u, 0xFF00u, rotation - 1u < 2u);
    // Modes 0 to 3 have a scalar too: an alpha of all ones. Modes 6 and 7 have none.
    let is_scalar_in_green_alpha = !is_scalar_in_red_blue & (mode < 6u);
    let has_lane = vec2(is_scalar_in_red_blue, is_scalar_in_green_alpha);
    let scalar_lane = select(vec2(0u), vec2(scalar_byte), has_lane);
    let scalar_fields = select(0xFFFFu, alphas, has_scalar);
    let scalar_bits = select(8u, alpha_bits, has_scalar);
    let scalar_ends = and2(vec2(scalar_fields, scalar_fields >> scalar_bits), (1u << scalar_bits) - 1u) * (repeater(scalar_bits) * EACH_LANE);

    let stored_pbits = select(alphas >> ((subset_count + subset_count) * alpha_bits), 0u, is_zero(pbit_count));
    // Where the endpoints of a subset share a p-bit, bits `ba` become `bbaa`.
    let pbits = select(stored_pbits, ((stored_pbits & 3u) + (stored_pbits & 2u)) * 3u, pbit_count == subset_count);
    let scale = repeater(color_bits + min(pbit_count, 1u));
    let field_scale = select(scale + scale, scale, is_zero(pbit_count));
    let subset_stride = select(color_bits + color_bits, 0u, has_scalar);
    let fields = EndpointFields(color_bits, subset_stride, pbits, field_scale, scale);

    // The first indices are for the colour, unless the selector gives them to the scalar.
    let is_color_by_group = has_scalar & (choice < 4u);
    let first_indices = bits_at(block, select(66u, 50u, mode == 4u));
    return Header(
        is_zero(block.x & 0xFFu),
        read_gradients(fields, rgb.rb, scalar_ends, scalar_lane.x, is_color_by_group),
        read_gradients(fields, vec2(rgb.g, displaced), scalar_ends, scalar_lane.y, is_color_by_group),
        // Texel 0 is an anchor, as in `restore_anchor`.
        select(shape.x, first_indices + (first_indices & ~1u), has_scalar),
        read_indices(block, of_mode(LAST_INDEX_BITS, mode), shape.y),
        shape_number,
        shape.x,
        select(0u, (scalar_lane.x >> 8u) + scalar_lane.y, has_scalar),
    );
}

// `words[selector >> 30]`. Comparisons need no masks, and signed ones are the cheapest on a CPU.
fn by_top_bits(words: vec4<u32>, selector: u32) -> u32 {
    let top = i32(selector);
    return select(select(words.y, words.x, top < 0x40000000), select(words.w, words.z, top < -0x40000000), top < 0);
}

// `group` is in the top two bits, and the weight is out of 64.
fn interpolate(gradients: Gradients, group: u32, weight: u32) -> u32 {
    return (by_top_bits(gradients.starts, group) + by_top_bits(gradients.slopes, group) * weight) & HIGH_BYTES;
}

fn decode_texel(header: Header, group: u32, weight: u32) -> u32 {
    let texel = (interpolate(header.red_blue, group, weight) >> 8u) + interpolate(header.green_alpha, group, weight);
    return select(texel, 0u, header.is_reserved);
}

fn decode_row(header: Header, row: u32) -> Span {
    let groups = header.groups << (24u - 8u * row);
    let weights = row_weights(header.indices, row);
    return Span(
        decode_texel(header, groups << 6u, weights.x),
        decode_texel(header, groups << 4u, weights.y),
        decode_texel(header, groups << 2u, weights.z),
        decode_texel(header, groups, weights.w),
    );
}
