//! Any sixteen alphas as the source of an EAC block.

use fearless_simd::Simd;

use super::fit::Source;
use crate::simd::lanes::Lanes;
use crate::simd::two;

/// Each word has the alphas of two texels.
#[cfg_attr(inlines_vectors, inline(always))]
pub(super) fn read_source<S: Simd>(words: [[Lanes<S>; 4]; 2]) -> Source<S> {
    let mut values = [words[0][0]; 16];
    for (pair, &word) in values.as_chunks_mut().0.iter_mut().zip(words.as_flattened()) {
        *pair = two!(|at| ([word & 255, word.shift_down(8)][at] << 4) + 8);
    }
    Source { values, counts: [values[0].filled(1); 16], indices: None }
}
