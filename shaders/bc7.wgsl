// BC7 to RGBA8. The mode only sets the widths of fields, so nothing branches on it.

alias Span = vec4<u32>;

// Twin of `bc7` in src/shader/tables.rs.
struct Tables {
    // 64 shapes of two subsets, then 64 of three. x: subsets; y, z: the anchors after texel 0.
    shapes: array<vec4<u32>, 128>,
}

@group(0) @binding(3) var<uniform> tables: Tables;

// The specification's mode table, a column per constant and a hex digit per mode.
//                    mode 76543210
const SUBSETS          = 0x21112323u;
const PARTITION_BITS   = 0x60006664u;
const ROTATION_BITS    = 0x00220000u;
const SELECTOR_BITS    = 0x00010000u;
const COLOR_BITS       = 0x57757564u;
const ALPHA_BITS       = 0x57860000u;
const PBITS            = 0x42004026u;
const INDEX_BITS       = 0x24222233u;
const INDEX2_BITS      = 0x00230000u;

fn of_mode(column: u32, mode: u32) -> u32 {
    return (column >> (4u * mode)) & 15u;
}

fn low_bits(value: u32, count: u32) -> u32 {
    return value & ((1u << count) - 1u);
}

// A colour is kept as two words of two 16-bit lanes, (red, blue) and (green, alpha), so that one
// multiplication interpolates two channels.
alias Lanes = vec2<u32>;

const LOW_BYTES = 0x00FF00FFu;

// The endpoint fields of a block, each from the lowest bit of a word.
struct EndpointFields {
    channels: vec4<u32>,
    widths: vec4<u32>,
    pbits: u32,
    // 1 in modes with p-bits.
    pbit_width: u32,
    // 1 if the two endpoints of a subset share their p-bit.
    pbit_sharing: u32,
}

fn read_endpoint(fields: EndpointFields, endpoint: u32) -> vec4<u32> {
    // The 31 only matters for endpoints that the mode does not have.
    let shifts = (fields.widths * endpoint) & vec4(31u);
    let stored = (fields.channels >> shifts) & ((vec4(1u) << fields.widths) - 1u);
    let pbit = (fields.pbits >> (endpoint >> fields.pbit_sharing)) & fields.pbit_width;
    let bits = fields.widths + fields.pbit_width;
    let top = ((stored << vec4(fields.pbit_width)) | vec4(pbit)) << (8u - bits);
    let wide = top | (top >> bits);
    return vec4(wide.rgb, select(wide.a, 255u, fields.widths.a == 0u));
}

// `start + slope * weight` has the interpolated channels in the high byte of each lane. A negative
// slope borrows from the lane above, and the sum pays that back.
struct Line {
    start: Lanes,
    slope: Lanes,
}

fn to_lanes(color: vec4<u32>) -> Lanes {
    return color.rg + (color.ba << vec2(16u));
}

fn line_between(a: vec4<u32>, b: vec4<u32>) -> Line {
    return Line(to_lanes(a) * 256u + 0x00800080u, to_lanes(b - a) * 4u);
}

// Swaps alpha with the colour channel that `is_scalar` marks, if it marks one.
fn rotate(color: vec4<u32>, is_scalar: vec4<bool>) -> vec4<u32> {
    let scalar = select(select(select(color.a, color.b, is_scalar.b), color.g, is_scalar.g), color.r, is_scalar.r);
    return vec4(select(color.rgb, color.aaa, is_scalar.rgb), scalar);
}

// All that the texels of a block need.
struct Header {
    is_reserved: bool,
    subset0: Line,
    subset1: Line,
    subset2: Line,
    subsets: u32,
    indices: Indices,
    // In modes 4 and 5, some channels follow a second set of indices. The rest have a slope of 0.
    second_slope: Lanes,
    second_indices: Indices,
}

fn read_header(block: Block) -> Header {
    // A reserved block is read as mode 7, and the result dropped.
    let mode = firstTrailingBit(block.x | 0x80u);
    let subset_count = of_mode(SUBSETS, mode);
    let partition_bits = of_mode(PARTITION_BITS, mode);
    let rotation_bits = of_mode(ROTATION_BITS, mode);
    let selector_bits = of_mode(SELECTOR_BITS, mode);
    let color_bits = of_mode(COLOR_BITS, mode);
    let alpha_bits = of_mode(ALPHA_BITS, mode);
    let pbit_count = of_mode(PBITS, mode);
    let index_bits = of_mode(INDEX_BITS, mode);
    let index2_bits = of_mode(INDEX2_BITS, mode);

    // No mode has both a shape and a rotation.
    let after_mode = block.x >> (mode + 1u);
    let shape_number = low_bits(after_mode, partition_bits);
    let rotation = low_bits(after_mode, rotation_bits);
    let selector = low_bits(after_mode >> 2u, selector_bits);

    let channel_bits = 2u * subset_count * color_bits;
    let red_at = mode + 1u + partition_bits + rotation_bits + selector_bits;
    let alpha_at = red_at + 3u * channel_bits;
    let pbits_at = alpha_at + 2u * subset_count * alpha_bits;
    let indices_at = pbits_at + pbit_count;
    let fields = EndpointFields(
        vec4(
            bits_at(block, red_at),
            bits_at(block, red_at + channel_bits),
            bits_at(block, red_at + 2u * channel_bits),
            bits_at(block, alpha_at),
        ),
        vec4(vec3(color_bits), alpha_bits),
        bits_at(block, pbits_at),
        min(pbit_count, 1u),
        u32(pbit_count == subset_count),
    );

    let entry = tables.shapes[shape_number + select(0u, 64u, subset_count == 3u)].xyz;
    let shape = select(entry, vec3(0u, NO_ANCHOR, NO_ANCHOR), subset_count == 1u);
    let first = read_indices(block, indices_at, index_bits, shape.yz);
    let second = read_indices(block, indices_at + 16u * index_bits - 1u, max(index2_bits, 2u), vec2(NO_ANCHOR));

    // Rotating the two endpoints has the same result as rotating sixteen texels.
    let is_scalar = vec4(rotation) == vec4(1u, 2u, 3u, 0u);
    let a = rotate(read_endpoint(fields, 0u), is_scalar);
    let b = rotate(read_endpoint(fields, 1u), is_scalar);
    // The selector only decides which channels follow the second indices.
    let follows_second = (is_scalar != vec4(selector == 1u)) & vec4(index2_bits != 0u);
    return Header(
        (block.x & 0xFFu) == 0u,
        line_between(a, select(b, a, follows_second)),
        line_between(read_endpoint(fields, 2u), read_endpoint(fields, 3u)),
        line_between(read_endpoint(fields, 4u), read_endpoint(fields, 5u)),
        shape.x,
        first,
        line_between(a, select(a, b, follows_second)).slope,
        second,
    );
}

// Each texel's choice among three subsets.
fn by_subset(value0: u32, value1: u32, value2: u32, in_1: vec4<bool>, in_2: vec4<bool>) -> vec4<u32> {
    return select(select(vec4(value0), vec4(value1), in_1), vec4(value2), in_2);
}

fn decode_row(header: Header, row: u32) -> Span {
    let in_1 = row_in_subset(header.subsets, row, 1u);
    let in_2 = row_in_subset(header.subsets, row, 2u);
    let weights = row_weights(header.indices, row);
    let second_weights = row_weights(header.second_indices, row);
    let line0 = header.subset0;
    let line1 = header.subset1;
    let line2 = header.subset2;

    let red_blue = by_subset(line0.start.x, line1.start.x, line2.start.x, in_1, in_2)
        + by_subset(line0.slope.x, line1.slope.x, line2.slope.x, in_1, in_2) * weights
        + header.second_slope.x * second_weights;
    let green_alpha = by_subset(line0.start.y, line1.start.y, line2.start.y, in_1, in_2)
        + by_subset(line0.slope.y, line1.slope.y, line2.slope.y, in_1, in_2) * weights
        + header.second_slope.y * second_weights;
    let texels = ((red_blue >> vec4(8u)) & vec4(LOW_BYTES)) | (green_alpha & vec4(~LOW_BYTES));
    return select(texels, vec4(0u), header.is_reserved);
}

fn decode(invocation: vec2<u32>) -> Rows {
    let header = read_header(load_block(invocation, 0u));
    return Rows(decode_row(header, 0u), decode_row(header, 1u), decode_row(header, 2u), decode_row(header, 3u));
}
