// What BC6H and BC7 share: shapes, indices and weights.

#import bits
#import vectors

alias Block = vec4<u32>;
const BLOCKS_PER_SPAN = 1u;

// Stands for the anchor of a subset that the block does not have.
const NO_ANCHOR = 16u;
// What the tables of shapes would hold for one subset.
const ONE_SUBSET = vec2(0u, NO_ANCHOR + (NO_ANCHOR << 8u));

// Sixteen indices of one width, eight to a word.
struct Indices {
    words: vec2<u32>,
    width: u32,
}

// An anchor's top bit is not stored. Doubling the bits from there up puts a 0 in its place.
fn restore_anchor(words: vec2<u32>, width: u32, texel: u32) -> vec2<u32> {
    // The bit below that place. For a word without the anchor it lies past the indices, or is held at 31.
    let below = min(texel * width + width - 2u - vec2(0u, 8u * width), vec2(31u));
    return words + vec2(words.x & (~1u << below.x), words.y & (~1u << below.y));
}

// The indices that end a block. `anchor_bytes` has the two anchors after texel 0, in rising order.
fn read_indices(block: Block, width: u32, anchor_bytes: u32) -> Indices {
    let anchors = vec2(anchor_bytes & 0xFFu, anchor_bytes >> 8u);
    let exists = vec2<u32>(anchors != vec2(NO_ANCHOR));
    let is_early = vec2<u32>(anchors < vec2(8u));
    // Each anchor takes a bit less. So texel 8 starts in the last word, and at a width of 2, texel 0 does too.
    let start = 129u - 16u * width + exists.x + exists.y;
    let middle = start + 8u * width - 1u - is_early.x - is_early.y;
    let early = bits_across(select(block.zw, block.ww, width == 2u), start & 31u);
    // Texel 0 is always an anchor, so its top bit is put back here.
    let words = vec2(early + (early & (~0u << (width - 1u))), block.w >> (middle & 31u));
    return Indices(restore_anchor(restore_anchor(words, width, anchors.x), width, anchors.y), width);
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
