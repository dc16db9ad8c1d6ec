// What BC6H and BC7 share: reading bits, shapes, indices and weights.

alias Block = vec4<u32>;
const BLOCKS_PER_SPAN = 1u;

// Stands for the anchor of a subset that the block does not have.
const NO_ANCHOR = 16u;

// The 32 bits from `position` on. Past the end of the block they are arbitrary.
fn bits_at(block: Block, position: u32) -> u32 {
    let odd_word = (position & 32u) != 0u;
    let words = select(block.xyz, block.zww, (position & 64u) != 0u);
    let pair = select(words.xy, words.yz, odd_word);
    let shift = position & 31u;
    // In two steps, because a shift by 32 is not portable.
    return (pair.x >> shift) | ((pair.y << 1u) << (31u - shift));
}

// Sixteen indices of one width, eight to a word.
struct Indices {
    words: vec2<u32>,
    width: u32,
}

// An anchor's top bit is not stored. Doubling the bits from there up puts a 0 in its place.
fn restore_anchor(words: vec2<u32>, width: u32, texel: u32) -> vec2<u32> {
    let above = 0xFFFFFFFFu << ((texel & 7u) * width + width - 1u);
    return words + (words & select(vec2(0u), vec2(above), vec2(texel >> 3u) == vec2(0u, 1u)));
}

// `anchors` are those after texel 0, in rising order.
fn read_indices(block: Block, start: u32, width: u32, anchors: vec2<u32>) -> Indices {
    let early_anchors = 1u + u32(anchors.x < 8u) + u32(anchors.y < 8u);
    var words = vec2(bits_at(block, start), bits_at(block, start + 8u * width - early_anchors));
    words = restore_anchor(words, width, 0u);
    words = restore_anchor(words, width, anchors.x);
    words = restore_anchor(words, width, anchors.y);
    return Indices(words, width);
}

// The second endpoint's share, out of 64, for each texel of a row.
fn row_weights(indices: Indices, row: u32) -> vec4<u32> {
    let width = indices.width;
    let word = select(indices.words.x, indices.words.y, row >= 2u);
    let index = (vec4(word) >> ((4u * (row & 1u) + vec4(0u, 1u, 2u, 3u)) * width)) & vec4((1u << width) - 1u);
    // The specification's weights are round(64 * index / (2^width - 1)).
    let scale = select(select(1092u, 2341u, width == 3u), 5461u, width == 2u);
    return (index * scale + 128u) >> vec4(8u);
}

// Whether each texel of a row is in `subset`, which is 1 or 2. `subsets` has two bits per texel.
fn row_in_subset(subsets: u32, row: u32, subset: u32) -> vec4<bool> {
    return (vec4(subsets) & (vec4(1u, 4u, 16u, 64u) * (subset << (8u * row)))) != vec4(0u);
}
