//! The eight modes of BC7.

/// The table "Mode-dependent BPTC parameters" of the Khronos Data Format Specification. All but the subsets are
/// widths in bits. A block has its mode, and then its fields in the order of these columns.
///
/// Twin of the constants at the top of shaders/decode/bc7.wgsl.
#[rustfmt::skip]
pub(crate) const BC7_MODES: [Bc7Mode; 8] = [
    //                                      index                 endpoint  shared          second
    //    subsets  partition  rotation  selection  colour  alpha     p-bit   p-bit   index   index
    mode([      3,         4,        0,         0,      4,     0,        1,      0,      3,      0]), // Mode 0
    mode([      2,         6,        0,         0,      6,     0,        0,      1,      3,      0]), // Mode 1
    mode([      3,         6,        0,         0,      5,     0,        0,      0,      2,      0]), // Mode 2
    mode([      2,         6,        0,         0,      7,     0,        1,      0,      2,      0]), // Mode 3
    mode([      1,         0,        2,         1,      5,     6,        0,      0,      2,      3]), // Mode 4
    mode([      1,         0,        2,         0,      7,     8,        0,      0,      2,      2]), // Mode 5
    mode([      1,         0,        0,         0,      7,     7,        1,      0,      4,      0]), // Mode 6
    mode([      2,         6,        0,         0,      5,     5,        1,      0,      2,      0]), // Mode 7
];

#[derive(Clone, Copy, Debug)]
pub(crate) struct Bc7Mode {
    pub subsets: u32,
    pub partition_bits: u32,
    pub rotation_bits: u32,
    pub selector_bits: u32,
    pub color_bits: u32,
    pub alpha_bits: u32,
    /// Each endpoint has a p-bit.
    pub endpoint_pbits: bool,
    /// The two endpoints of a subset share a p-bit.
    pub shared_pbits: bool,
    pub index_bits: u32,
    pub index2_bits: u32,
}

impl Bc7Mode {
    /// The mode that a block starts with, or `None` if it is reserved.
    pub fn index_of(first_byte: u8) -> Option<usize> {
        (first_byte != 0).then(|| first_byte.trailing_zeros() as usize)
    }

    /// The stored width of red, green, blue and alpha, without any p-bit.
    #[inline(always)]
    pub const fn channel_bits(&self) -> [u32; 4] {
        [self.color_bits, self.color_bits, self.color_bits, self.alpha_bits]
    }

    /// The bits that a p-bit adds to each channel: 0 or 1.
    #[inline(always)]
    pub const fn pbit_width(&self) -> u32 {
        (self.endpoint_pbits || self.shared_pbits) as u32
    }
}

const fn mode(row: [u32; 10]) -> Bc7Mode {
    Bc7Mode {
        subsets: row[0],
        partition_bits: row[1],
        rotation_bits: row[2],
        selector_bits: row[3],
        color_bits: row[4],
        alpha_bits: row[5],
        endpoint_pbits: row[6] == 1,
        shared_pbits: row[7] == 1,
        index_bits: row[8],
        index2_bits: row[9],
    }
}
