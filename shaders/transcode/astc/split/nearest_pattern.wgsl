// Finding the ASTC pattern that is nearest to a cut through a block ("Partition Pattern Generation").
//
// ASTC has 437 ways to divide a block in two, of the 32,767 that there are. So some texels are often on the wrong side.
//
// 1. Look up the 16 patterns that best match the cut on eight of the texels. Trying all would gain 0.1 dB on icons.
// 2. In each, count the texels on the wrong side: 0 for one that is near the cut, 2 if it is far from it, or else 1.
// 3. Take the pattern with the least count, either way round.
//
// Each kernel supplies `tables`.

#import grid
#import transcode/astc/lines

// Twin of `LIKELY_PATTERNS` in src/tables/astc/patterns.rs: 16 for each of 128 keys.
alias LikelyPatterns = array<vec4<u32>, 512>;

// A cut, with a bit per texel.
struct Leanings {
    beyond: u32,
    // Those that are not near the cut, and in the upper half those that are far from it.
    counted: u32,
}

fn nearest_pattern(leanings: Leanings) -> Split {
    // Twin of `pattern_key` in src/tables/astc/patterns.rs. The masks pick four texels of each half.
    let key = (leanings.beyond & 0x96u) + ((leanings.beyond >> 8u) & 0x69u);
    let first = 4u * min(key, 255u - key);
    var least = 0xFFFFFFFFu;
    for (var entry = 0u; entry < rolled(4u); entry++) {
        let patterns = tables.likely[first + entry];
        least = min(least, min(with_count(patterns.x, leanings), with_count(patterns.y, leanings)));
        least = min(least, min(with_count(patterns.z, leanings), with_count(patterns.w, leanings)));
    }
    return least & PATTERN_BITS;
}

// ---- Only in the kernel: a row or a pattern at a time.

fn row_bits(holds: vec4<bool>) -> u32 {
    let bits = select(vec4(0u), vec4(1u, 2u, 4u, 8u), holds);
    return bits.x + bits.y + bits.z + bits.w;
}

// The pattern with its count above it, so that the least is the best.
fn with_count(pattern: u32, leanings: Leanings) -> u32 {
    // The product repeats the wrong texels in the upper half, so that the far ones count twice.
    let count = countOneBits((((pattern ^ leanings.beyond) & 0xFFFFu) * 0x10001u) & leanings.counted);
    return (min(count, countOneBits(leanings.counted) - count) << 26u) + pattern;
}
