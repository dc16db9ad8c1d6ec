// BC7 to RGBA8. The mode only sets the widths of fields, so nothing branches on it.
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
const INDEX_BITS       = 0x24222233u;
// The second indices have 3 bits in mode 4, and 2 in mode 5.

// The mode's own bits, the shape, the rotation and the selector come before the endpoints.
const CHOICE_BITS = PARTITION_BITS + ROTATION_BITS + SELECTOR_BITS;

fn of_mode(column: u32, mode: u32) -> u32 {
    return (column >> (4u * mode)) & 15u;
}

// A colour is kept as two words of two 16-bit lanes, (red, blue) and (green, alpha), so that one
// multiplication serves two channels. A channel's value is in the high byte of its lane.
alias Lanes = vec2<u32>;

const EACH_LANE = 0x00010001u;
const HIGH_BYTES = 0xFF00FF00u;

// The colour at a weight is `start + slope * weight`. A negative slope borrows from the lane above,
// and the sum pays that back.
struct Gradient {
    start: Lanes,
    slope: Lanes,
}

fn gradient_between(a: Lanes, b: Lanes) -> Gradient {
    return Gradient(a, shr2(b, 6u) - shr2(a, 6u));
}

// Times this, a value of `bits` bits stands twice at the top of a lane. That widens it to 8 bits.
fn repeater(bits: u32) -> u32 {
    return (0x10000u >> bits) + (0x10000u >> (bits + bits));
}

// The endpoints of every subset, as stored.
struct EndpointFields {
    // Each channel's fields, one after the other from the lowest bit.
    channels: vec4<u32>,
    width: u32,
    // Bit n is the p-bit of endpoint n.
    pbits: u32,
    // What a field and a p-bit are multiplied by to widen them.
    field_scale: u32,
    pbit_scale: u32,
    // The high bytes of the lanes that these endpoints are for.
    lanes: Lanes,
}

fn read_endpoint(fields: EndpointFields, stored: Lanes, endpoint: u32) -> Lanes {
    let value = and2(stored, (EACH_LANE << fields.width) - EACH_LANE);
    let pbit = select(0u, fields.pbit_scale * EACH_LANE, (fields.pbits & (1u << endpoint)) != 0u);
    let wide = value * fields.field_scale + pbit;
    return Lanes(wide.x & fields.lanes.x, wide.y & fields.lanes.y);
}

fn read_gradient(fields: EndpointFields, subset: u32) -> Gradient {
    let pairs = shr4(fields.channels, 2u * subset * fields.width);
    let stored = and2(pairs.rg, 0xFFFFu) + Lanes(pairs.b << 16u, pairs.a << 16u);
    let a = read_endpoint(fields, stored, 2u * subset);
    return gradient_between(a, read_endpoint(fields, shr2(stored, fields.width), 2u * subset + 1u));
}

// The gradient of the scalar channel, from two fields of `width` bits. Other lanes are 0.
fn read_scalar(pair: u32, width: u32, lane: Lanes) -> Gradient {
    let ends = and2(vec2(pair, pair >> width), (1u << width) - 1u) * (repeater(width) * EACH_LANE);
    return gradient_between(and2(lane, ends.x), and2(lane, ends.y));
}

fn moved(gradient: Gradient, offset: Lanes) -> Gradient {
    return Gradient(gradient.start + offset, gradient.slope);
}

// All that the texels of a block need.
struct Header {
    is_reserved: bool,
    subset0: Gradient,
    subset1: Gradient,
    subset2: Gradient,
    // Its row of the table of shapes, and the subset of each texel.
    shape: u32,
    subsets: u32,
    indices: Indices,
    // In modes 4 and 5 one channel, the scalar, has indices of its own. Elsewhere its slope is 0.
    scalar_slope: u32,
    is_scalar_in_red_blue: bool,
    scalar_indices: Indices,
    // Its byte in a texel, or 0.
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
    let index_bits = of_mode(INDEX_BITS, mode);
    // Modes 4 and 5.
    let has_scalar = mode - 4u < 2u;

    let choice_bits = of_mode(CHOICE_BITS, mode);
    let red_at = mode + 1u + choice_bits;
    let channel_bits = (subset_count + subset_count) * color_bits;
    let green_at = red_at + channel_bits;
    let blue_at = green_at + channel_bits;
    let alpha_at = blue_at + channel_bits;
    let pbits_at = alpha_at + (subset_count + subset_count) * alpha_bits;
    let indices_at = pbits_at + pbit_count;

    // The shape, or else the rotation with the selector above it: no mode has both.
    let choice = (block.x >> (mode + 1u)) & ((1u << choice_bits) - 1u);
    let rotation = select(0u, choice & 3u, has_scalar);
    let shape_number = choice + select(0u, 64u, subset_count == 3u);
    let entry = tables.shapes[shape_number].xyz;
    let shape = select(entry, vec3(0u, NO_ANCHOR, NO_ANCHOR), subset_count == 1u);

    // Rotating the endpoints has the same result as rotating sixteen texels: alpha's fields become
    // the scalar channel, and the fields that they displace become alpha.
    let rgb = vec3(bits_at(block, red_at), bits_at(block, green_at), bits_at(block, blue_at));
    let alphas = bits_at(block, alpha_at);
    let displaced = select(select(alphas, rgb.r, rotation == 1u), select(rgb.g, rgb.b, rotation == 3u), rotation >= 2u);
    let is_scalar_in_red_blue = (rotation & 1u) != 0u;
    // Red and green are the low lanes.
    let scalar_byte = select(0xFF000000u, 0xFF00u, rotation - 1u < 2u);
    // Modes 0 to 3 have a scalar too: an alpha of all ones. Modes 6 and 7 have none.
    let is_scalar_in_green_alpha = !is_scalar_in_red_blue & (mode < 6u);
    let has_lane = vec2(is_scalar_in_red_blue, is_scalar_in_green_alpha);
    let scalar_lane = select(vec2(0u), vec2(scalar_byte), has_lane);
    let scalar = read_scalar(select(0xFFFFu, alphas, has_scalar), select(8u, alpha_bits, has_scalar), scalar_lane);

    let stored_pbits = select(bits_at(block, pbits_at), 0u, is_zero(pbit_count));
    // Where the endpoints of a subset share a p-bit, bits `ba` become `bbaa`.
    let pbits = select(stored_pbits, ((stored_pbits & 3u) + (stored_pbits & 2u)) * 3u, pbit_count == subset_count);
    let scale = repeater(color_bits + min(pbit_count, 1u));
    let field_scale = select(scale + scale, scale, is_zero(pbit_count));
    let fields = EndpointFields(vec4(rgb, displaced), color_bits, pbits, field_scale, scale, HIGH_BYTES - scalar_lane);

    let first = read_indices(block, indices_at, index_bits, shape.yz);
    // Where there are second indices, the first have 2 bits each, less one for the anchor.
    let second = read_indices(block, indices_at + 31u, select(2u, 3u, mode == 4u), vec2(NO_ANCHOR));
    let selector = has_scalar & (choice >= 4u);
    // Half a step, for rounding.
    let offset = scalar.start + 0x80u * EACH_LANE;
    return Header(
        is_zero(block.x & 0xFFu),
        moved(read_gradient(fields, 0u), offset),
        moved(read_gradient(fields, 1u), offset),
        moved(read_gradient(fields, 2u), offset),
        shape_number,
        shape.x,
        either(first, second, selector),
        scalar.slope.x + scalar.slope.y,
        is_scalar_in_red_blue,
        either(second, first, selector),
        select(0u, (scalar_lane.x >> 8u) + scalar_lane.y, has_scalar),
    );
}

fn either(a: Indices, b: Indices, is_b: bool) -> Indices {
    return Indices(select(a.words, b.words, is_b), select(a.width, b.width, is_b));
}

// `subset` is 0, 1 or 2, and the weights are out of 64.
fn decode_texel(header: Header, subset: u32, weight: u32, scalar_weight: u32) -> u32 {
    let a = header.subset0;
    let b = header.subset1;
    let c = header.subset2;
    let start = select(select(a.start, b.start, subset == 1u), c.start, subset == 2u);
    let slope = select(select(a.slope, b.slope, subset == 1u), c.slope, subset == 2u);
    let scalar = header.scalar_slope * scalar_weight;
    let lanes = and2(start + slope * weight + select(vec2(0u, scalar), vec2(scalar, 0u), header.is_scalar_in_red_blue), HIGH_BYTES);
    return select((lanes.x >> 8u) + lanes.y, 0u, header.is_reserved);
}

fn decode_row(header: Header, row: u32) -> Span {
    let subsets = row_subsets(header.subsets, row);
    let weights = row_weights(header.indices, row);
    let scalars = row_weights(header.scalar_indices, row);
    return Span(
        decode_texel(header, subsets.x, weights.x, scalars.x),
        decode_texel(header, subsets.y, weights.y, scalars.y),
        decode_texel(header, subsets.z, weights.z, scalars.z),
        decode_texel(header, subsets.w, weights.w, scalars.w),
    );
}
