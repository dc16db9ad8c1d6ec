//! The few ways to share a block's bits between weights and endpoints that the transcoders choose from.

use super::ranges::{RANGES, Range};

/// Four ranges of weights as columns, and what each leaves for endpoints of classes 1, 2 and 3.
pub(crate) struct Menu {
    pub weights: [&'static Range; 4],
    /// The squared share of a line that one step takes, out of 2^16.
    pub step_shares: [u32; 4],
    pub endpoints: [[&'static Range; 4]; 3],
    /// A quarter of the expected cost of rounding the endpoints, so that it fits 16 bits.
    pub endpoint_costs: [[u32; 4]; 3],
}

/// For one line, for two planes, and for two partitions.
/// No weight has a quint, which the packer relies on.
pub(crate) static MENUS: [Menu; 3] =
    [menu([4, 8, 12, 16], 1, 1), menu([2, 3, 4, 6], 2, 1), menu([3, 4, 6, 8], 1, 2)];

const fn menu(levels: [u32; 4], planes: u32, partitions: u32) -> Menu {
    let header_bits = if partitions == 2 { 31 } else { 15 + 2 * planes };
    let weights = [Range::of(levels[0]), Range::of(levels[1]), Range::of(levels[2]), Range::of(levels[3])];
    let mut menu =
        Menu { weights, step_shares: [0; 4], endpoints: [weights; 3], endpoint_costs: [[0; 4]; 3] };
    let mut entry = 0;
    while entry < 12 {
        let (row, column) = (entry / 4, entry % 4);
        menu.step_shares[column] = 0xFFFF / weights[column].steps().pow(2);

        // A decoder takes the largest range that fits.
        let room = 128 - header_bits - weights[column].sequence_bits(16 * planes);
        let mut number = RANGES.len() - 1;
        while RANGES[number].sequence_bits(partitions * (2 * row as u32 + 4)) > room {
            number -= 1;
        }
        menu.endpoints[row][column] = &RANGES[number];
        // Rounding to steps of s has a variance of (s^2 - 1) / 12. Texels get about half of that, in
        // three or four channels.
        let steps = RANGES[number].steps();
        let cost = 37 * 255 * 255 / steps.pow(2) - 37;
        // So few levels tint a whole block, which looks worse than noise of the same error.
        menu.endpoint_costs[row][column] = if steps < 8 { cost } else { cost / 4 };
        entry += 1;
    }
    menu
}
