// Keeping an alpha of 0 or 255 exact. A 0 that rises draws a box round a glyph, and a 255 that falls lets the ground
// show through.
//
// Every range of endpoints has both values, and the first and the last weight give the endpoints as they are. So:
//
// 1. Each line runs from its lesser alpha to its greater.
// 2. Texels of alpha 0 get the first weight, and those of 255 the last, wherever their colours lie.
// 3. After the line is fitted, its ends get those alphas.
//
// Losses are estimated after that. So where it harms the colours, another split wins, such as a plane for alpha.

#import bits
#import transcode/astc/lines

// In 8-bit steps. Alpha that varies no more than this is noise, and would be no reason to move a texel along its line.
// The whole line then gets the alpha of 0 or 255.
const NEARLY_FLAT = 3u;

// The least and the most alpha of a part.
alias AlphaRange = vec2<u32>;

// Whether texels of alpha 0 go to the start of the line, and those of 255 to its end.
fn pins_texels(alphas: AlphaRange) -> bool {
    return alphas.y - alphas.x > NEARLY_FLAT;
}

// `channel` is the byte that has alpha.
fn pinned(line: Line, alphas: AlphaRange, channel: u32) -> Line {
    let clear = select(0u, channel, is_zero(alphas.x));
    let solid = select(0u, channel, alphas.y == 255u);
    let both_ends = select(channel, 0u, pins_texels(alphas));
    return Line((line.x & ~clear) | (solid & both_ends), (line.y & ~(clear & both_ends)) | solid);
}

// ---- Only in the kernel: a range in two bytes, which saves a register.

fn to_alpha_word(alphas: AlphaRange) -> u32 {
    return alphas.x + (alphas.y << 8u);
}

fn to_alpha_range(word: u32) -> AlphaRange {
    return AlphaRange(word & 0xFFu, (word >> 8u) & 0xFFu);
}
