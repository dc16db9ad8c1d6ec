// What BC6H and BC7 share: shapes, indices and weights.

#import bits
#import vectors

alias Block = vec4<u32>;
const BLOCKS_PER_SPAN = 1u;

// Stands for the anchor of a subset that the block does not have.
const NO_ANCHOR = 16u;

// Sixteen indices of one width, eight to a word.
struct Indices {
    words: vec2<u32>,
    width: u32,
}

// An anchor's top bit is not stored. Doubling the bits from there up puts a 0 in its place.
fn restore_anchor(words: vec2<u32>, width: u32, texel: u32) -> vec2<u32> {
    let above = 0xFFFFFFFFu << ((texel & 7u) * width + width - 1u);
    let in_word = vec2(texel < 8u, texel - 8u < 8u);
    return select(words, words + and2(words, above), in_word);
}

// `anchors` are those after texel 0, in rising order.
fn read_indices(block: Block, start: u32, width: u32, anchors: vec2<u32>) -> Indices {
    let early_anchors = select(select(1u, 2u, anchors.x < 8u), 3u, anchors.y < 8u);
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
    // Two rows are worked out at once, one in each half of a word.
    let two_rows = (word & 0xFFFFu) + ((word >> (4u * width)) << 16u);
    let index = four_fields(two_rows, width, (0x10001u << width) - 0x10001u);
    // The specification's weights are round(64 * index / (2^width - 1)). This gives 256 times that.
    let scale = select(select(1092u, 2341u, width == 3u), 5461u, width == 2u);
    return and4(shr4(index * scale + 0x00800080u, 8u + 16u * (row & 1u)), 0xFFu);
}

// The subset of each texel of a row. `subsets` has two bits per texel.
fn row_subsets(subsets: u32, row: u32) -> vec4<u32> {
    // A column per word, with a row in each byte.
    let columns = four_fields(subsets, 2u, 0x03030303u);
    // FXC would get it wrong if these masked words were shifted by an amount that is not constant.
    let pair = select(columns, shr4(columns, 16u), row >= 2u);
    return and4(select(pair, shr4(pair, 8u), (row & 1u) != 0u), 0xFFu);
}
