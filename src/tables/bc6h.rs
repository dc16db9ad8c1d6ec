//! The fourteen modes of BC6H.

/// Two-region modes end their header with the five bits of the shape, `d4:0`.
pub(crate) const BC6H_SHAPE_POSITION: u32 = 77;

/// The mode codes that the specification reserves.
pub(crate) const BC6H_RESERVED_CODES: [u32; 4] = [0b10011, 0b10111, 0b11011, 0b11111];

/// The columns are those of [`Bc6hMode`], and the modes have Direct3D's numbers.
#[rustfmt::skip]
pub(crate) const BC6H_MODES: [Bc6hMode; 14] = [
    //   mode     code  regions  transformed  bits of w  bits of x, y and z
    mode(   1,    0b00,       2,        true,        10, [5, 5, 5]),
    mode(   2,    0b01,       2,        true,         7, [6, 6, 6]),
    mode(   3, 0b00010,       2,        true,        11, [5, 4, 4]),
    mode(   4, 0b00110,       2,        true,        11, [4, 5, 4]),
    mode(   5, 0b01010,       2,        true,        11, [4, 4, 5]),
    mode(   6, 0b01110,       2,        true,         9, [5, 5, 5]),
    mode(   7, 0b10010,       2,        true,         8, [6, 5, 5]),
    mode(   8, 0b10110,       2,        true,         8, [5, 6, 5]),
    mode(   9, 0b11010,       2,        true,         8, [5, 5, 6]),
    mode(  10, 0b11110,       2,       false,         6, [6, 6, 6]),
    mode(  11, 0b00011,       1,       false,        10, [10, 10, 10]),
    mode(  12, 0b00111,       1,        true,        11, [9, 9, 9]),
    mode(  13, 0b01011,       1,        true,        12, [8, 8, 8]),
    mode(  14, 0b01111,       1,        true,        16, [4, 4, 4]),
];

/// Each mode's fields after its code, in stream order. A column starts at the bit that heads it, which is where
/// shaders/decode/bc6h.wgsl reads its first field.
///
/// A field has a channel, an endpoint (`w` and `x` in region 0, `y` and `z` in region 1), and bits. `rw9:0` is ten
/// bits from bit 0 up. `rw10:15` is stored reversed, from bit 15 down.
#[rustfmt::skip]
const FIELDS: [&str; 14] = [
    // 2           | 5                     | 15                    | 25                    | 35             | 41    | 45             | 51    | 55             | 61    | 65            | 71
      "gy4 by4 bz4 | rw9:0                 | gw9:0                 | bw9:0                 | rx4:0 gz4      | gy3:0 | gx4:0 bz0      | gz3:0 | bx4:0 bz1      | by3:0 | ry4:0 bz2     | rz4:0 bz3    ", // 1
      "gy5 gz4 gz5 | rw6:0 bz0 bz1 by4     | gw6:0 by5 bz2 gy4     | bw6:0 bz3 bz5 bz4     | rx5:0          | gy3:0 | gx5:0          | gz3:0 | bx5:0          | by3:0 | ry5:0         | rz5:0        ", // 2
      "            | rw9:0                 | gw9:0                 | bw9:0                 | rx4:0 rw10     | gy3:0 | gx3:0 gw10 bz0 | gz3:0 | bx3:0 bw10 bz1 | by3:0 | ry4:0 bz2     | rz4:0 bz3    ", // 3
      "            | rw9:0                 | gw9:0                 | bw9:0                 | rx3:0 rw10 gz4 | gy3:0 | gx4:0 gw10     | gz3:0 | bx3:0 bw10 bz1 | by3:0 | ry3:0 bz0 bz2 | rz3:0 gy4 bz3", // 4
      "            | rw9:0                 | gw9:0                 | bw9:0                 | rx3:0 rw10 by4 | gy3:0 | gx3:0 gw10 bz0 | gz3:0 | bx4:0 bw10     | by3:0 | ry3:0 bz1 bz2 | rz3:0 bz4 bz3", // 5
      "            | rw8:0 by4             | gw8:0 gy4             | bw8:0 bz4             | rx4:0 gz4      | gy3:0 | gx4:0 bz0      | gz3:0 | bx4:0 bz1      | by3:0 | ry4:0 bz2     | rz4:0 bz3    ", // 6
      "            | rw7:0 gz4 by4         | gw7:0 bz2 gy4         | bw7:0 bz3 bz4         | rx5:0          | gy3:0 | gx4:0 bz0      | gz3:0 | bx4:0 bz1      | by3:0 | ry5:0         | rz5:0        ", // 7
      "            | rw7:0 bz0 by4         | gw7:0 gy5 gy4         | bw7:0 gz5 bz4         | rx4:0 gz4      | gy3:0 | gx5:0          | gz3:0 | bx4:0 bz1      | by3:0 | ry4:0 bz2     | rz4:0 bz3    ", // 8
      "            | rw7:0 bz1 by4         | gw7:0 by5 gy4         | bw7:0 bz5 bz4         | rx4:0 gz4      | gy3:0 | gx4:0 bz0      | gz3:0 | bx5:0          | by3:0 | ry4:0 bz2     | rz4:0 bz3    ", // 9
      "            | rw5:0 gz4 bz0 bz1 by4 | gw5:0 gy5 by5 bz2 gy4 | bw5:0 gz5 bz3 bz5 bz4 | rx5:0          | gy3:0 | gx5:0          | gz3:0 | bx5:0          | by3:0 | ry5:0         | rz5:0        ", // 10
    // 5     | 15    | 25    | 35            | 45            | 55
      "rw9:0 | gw9:0 | bw9:0 | rx9:0         | gx9:0         | bx9:0        ", // 11
      "rw9:0 | gw9:0 | bw9:0 | rx8:0 rw10    | gx8:0 gw10    | bx8:0 bw10   ", // 12
      "rw9:0 | gw9:0 | bw9:0 | rx7:0 rw10:11 | gx7:0 gw10:11 | bx7:0 bw10:11", // 13
      "rw9:0 | gw9:0 | bw9:0 | rx3:0 rw10:15 | gx3:0 gw10:15 | bx3:0 bw10:15", // 14
];

#[derive(Clone, Copy, Debug)]
pub(crate) struct Bc6hMode {
    /// The block's lowest bits: two of them in modes 1 and 2, otherwise five.
    pub code: u32,
    pub regions: u32,
    /// Whether `x`, `y` and `z` are deltas from `w`.
    pub transformed: bool,
    /// The width of `w`.
    pub base_bits: u32,
    /// The width of `x`, `y` and `z`, in red, green and blue.
    pub other_bits: [u32; 3],
    /// Unused entries have no bits.
    pub fields: [Bc6hField; 24],
}

/// A run of the block's bits that belongs to one channel of one endpoint.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Bc6hField {
    /// Where the run starts in the block.
    pub position: u32,
    pub length: u32,
    /// 0 to 3, for `w` to `z`.
    pub endpoint: usize,
    pub channel: usize,
    /// The lowest bit of the value that the run holds.
    pub low_bit: u32,
    pub reversed: bool,
}

impl Bc6hMode {
    /// The place in [`BC6H_MODES`] of the mode that a block starts with, or `None` if it is reserved.
    pub fn index_of(first_byte: u8) -> Option<usize> {
        let code = usize::from(first_byte & 31);
        match code & 3 {
            0 | 1 => Some(code & 1),
            2 => Some(2 + code / 4),
            _ => (code < 16).then_some(10 + code / 4),
        }
    }

    pub const fn code_bits(&self) -> u32 {
        if self.code < 2 { 2 } else { 5 }
    }
}

impl Bc6hField {
    /// Where the block holds this bit of the value, if the run covers it.
    pub fn position_of(&self, bit: u32) -> Option<u32> {
        let offset = bit.checked_sub(self.low_bit).filter(|&offset| offset < self.length)?;
        Some(self.position + if self.reversed { self.length - 1 - offset } else { offset })
    }
}

const fn mode(
    mode_number: usize,
    code: u32,
    regions: u32,
    transformed: bool,
    base_bits: u32,
    other_bits: [u32; 3],
) -> Bc6hMode {
    let unused = Bc6hField { position: 0, length: 0, endpoint: 0, channel: 0, low_bit: 0, reversed: false };
    let mut mode = Bc6hMode { code, regions, transformed, base_bits, other_bits, fields: [unused; 24] };
    let mut position = mode.code_bits();
    let mut text = after_gap(FIELDS[mode_number - 1].as_bytes());
    let mut count = 0;
    while let [channel, endpoint, rest @ ..] = text {
        let (last, rest) = number(rest);
        let (first, rest) = match rest {
            [b':', rest @ ..] => number(rest),
            _ => (last, rest),
        };
        let reversed = first > last;
        mode.fields[count] = Bc6hField {
            position,
            length: first.abs_diff(last) + 1,
            endpoint: (*endpoint - b'w') as usize,
            channel: match channel {
                b'r' => 0,
                b'g' => 1,
                _ => 2,
            },
            low_bit: if reversed { last } else { first },
            reversed,
        };
        position += mode.fields[count].length;
        count += 1;
        text = after_gap(rest);
    }
    assert!(position == if regions == 2 { BC6H_SHAPE_POSITION } else { 65 });
    mode
}

const fn number(mut text: &[u8]) -> (u32, &[u8]) {
    let mut value = 0;
    while let [digit @ b'0'..=b'9', rest @ ..] = text {
        value = value * 10 + (*digit - b'0') as u32;
        text = rest;
    }
    (value, text)
}

const fn after_gap(mut text: &[u8]) -> &[u8] {
    while let [b' ' | b'|', rest @ ..] = text {
        text = rest;
    }
    text
}
