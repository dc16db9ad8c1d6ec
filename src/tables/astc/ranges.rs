//! The ranges that weights and endpoints are quantised to.

/// A range of `radix << bits` ranks. Its `radix` is 3 or 5 if values have a trit or a quint, or else 1.
#[derive(Debug)]
pub(crate) struct Range {
    /// Its place in [`RANGES`].
    pub number: u32,
    pub radix: u32,
    pub bits: u32,
    /// In the lower half of the range, an endpoint is
    /// `(rank * per_rank + rank / radix * per_coarse_rank) >> 10`.
    pub per_rank: i32,
    pub per_coarse_rank: i32,
    /// In the lower half of the range, a weight is `(rank * share_per_rank) >> 8` 64ths of its line.
    pub share_per_rank: u32,
    /// In that half: the 2048ths of a rank in a 255th of the line.
    pub density: u32,
}

/// The ranks of each range, and the specification's `C` for unquantising its endpoints.
#[rustfmt::skip]
const RANKS_AND_C: [(u32, i32); 21] = [
    (2, 0), (3, 0), (4, 0), (5, 0), (6, 204), (8, 0), (10, 113), (12, 93), (16, 0), (20, 54), (24, 44),
    (32, 0), (40, 26), (48, 22), (64, 0), (80, 13), (96, 11), (128, 0), (160, 6), (192, 5), (256, 0),
];

pub(crate) static RANGES: [Range; 21] = {
    let mut ranges = [const { Range::new(0) }; 21];
    let mut number = 0;
    while number < 21 {
        ranges[number] = Range::new(number);
        number += 1;
    }
    ranges
};

impl Range {
    const fn new(number: usize) -> Self {
        let (ranks, c) = RANKS_AND_C[number];
        let bits = ranks.trailing_zeros();
        let radix = ranks >> bits;
        let (per_rank, per_coarse_rank) = if radix == 1 {
            // The bits repeat without end.
            ((256 << 10) / (ranks as i32 - 1), 0)
        } else {
            // The specification's `(D * C + B) >> 2`. Its `B` has the coarse rank in the top of nine
            // bits, and repeats it at a period that a quint makes one longer. A single bit repeats sooner.
            let top = (1 << 18) >> bits;
            let period = if radix == 3 { bits + 2 } else { bits + 3 };
            let b = match ranks {
                12 => 0b1_0001_0110 << 8,
                20 => 0b1_0000_1100 << 8,
                _ => top + (top >> period) + (top >> (2 * period)),
            };
            (c << 8, b - radix as i32 * (c << 8))
        };
        // The halves meet in a longer step than the rest.
        let (share_per_rank, density) = match ranks {
            3 => (8192, 16),
            6 => (3264, 41),
            12 => (1472, 91),
            16 => (1088, 124),
            24 => (704, 189),
            32 => (512, 257),
            _ => (16320 / (ranks - 1), 8 * (ranks - 1)),
        };
        Self { number: number as u32, radix, bits, per_rank, per_coarse_rank, share_per_rank, density }
    }

    pub const fn of(ranks: u32) -> &'static Self {
        let mut number = 0;
        while RANKS_AND_C[number].0 != ranks {
            number += 1;
        }
        &RANGES[number]
    }

    /// The highest rank.
    pub const fn steps(&self) -> u32 {
        (self.radix << self.bits) - 1
    }

    /// Times this and over 2^16, a rank is divided by the radix.
    pub const fn radix_reciprocal(&self) -> u32 {
        match self.radix {
            1 => 0,
            3 => 21846,
            _ => 13108,
        }
    }

    /// The length of a sequence of `count` values.
    pub const fn sequence_bits(&self, count: u32) -> u32 {
        let digit_bits = match self.radix {
            1 => 0,
            3 => (8 * count).div_ceil(5),
            _ => (7 * count).div_ceil(3),
        };
        count * self.bits + digit_bits
    }
}
