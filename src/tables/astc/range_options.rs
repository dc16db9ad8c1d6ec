//! The few ways to share a block's bits between weights and endpoints that the transcoders choose from.

use super::ranges::{RANGES, Range};

/// Four ranges of weights as options, and what each leaves for endpoints: of class 1, 2 or 3, or
/// last with two partitions of which one has class 2 and the other class 3.
pub(crate) struct RangeOptions {
    pub weights: [&'static Range; 4],
    /// The squared share of a line that one step takes, out of 2^16.
    pub step_shares: [u32; 4],
    pub endpoints: [[&'static Range; 4]; 4],
    /// A sixteenth of the expected loss of rounding the endpoints, so that it fits 16 bits.
    pub endpoint_losses: [[u32; 4]; 4],
}

/// For a short line, for two planes, for two partitions, and for a long line.
/// No range of weights has quints, and none on two planes has more than 8 ranks, which the packer relies on.
pub(crate) static RANGE_OPTIONS: [RangeOptions; 4] = [
    options([4, 8, 12, 16], 1, 1),
    options([3, 4, 6, 8], 2, 1),
    options([3, 4, 8, 12], 1, 2),
    options([8, 16, 24, 32], 1, 1),
];

const fn options(ranks: [u32; 4], planes: u32, partitions: u32) -> RangeOptions {
    let header_bits = if partitions == 2 { 31 } else { 15 + 2 * planes };
    let weights = [Range::of(ranks[0]), Range::of(ranks[1]), Range::of(ranks[2]), Range::of(ranks[3])];
    let mut options =
        RangeOptions { weights, step_shares: [0; 4], endpoints: [weights; 4], endpoint_losses: [[0; 4]; 4] };
    let mut entry = 0;
    while entry < 16 {
        let (row, option) = (entry / 4, entry % 4);
        options.step_shares[option] = 0xFFFF / weights[option].steps().pow(2);

        // A decoder takes the largest range that fits.
        let room = 128 - header_bits - weights[option].sequence_bits(16 * planes);
        let values = if row < 3 { partitions * (2 * row as u32 + 4) } else { 2 + 6 * partitions };
        let mut number = RANGES.len() - 1;
        while RANGES[number].sequence_bits(values) > room {
            number -= 1;
        }
        options.endpoints[row][option] = &RANGES[number];
        // Rounding to steps of s has a variance of (s^2 - 1) / 12. Texels get about half of that, in
        // three or four channels.
        let steps = RANGES[number].steps();
        let loss = 37 * 255 * 255 / steps.pow(2) - 37;
        // So few ranks tint a whole block, which looks worse than noise of the same error.
        options.endpoint_losses[row][option] = match steps {
            // ASTC allows endpoints no fewer than six ranks, and another option always loses less than this.
            ..5 => 0xFFFF,
            5..8 => loss / 4,
            _ => (loss + 8) / 16,
        };
        entry += 1;
    }
    options
}
