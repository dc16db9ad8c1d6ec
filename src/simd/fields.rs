//! Reading many fields of a block at once, each into a 16-bit lane.
//!
//! A shuffle gives each lane the two bytes that hold its field. Few CPUs can shift each lane by its own amount, so a
//! product moves the field into the upper byte. One shift for all lanes and a mask do the rest.

use std::hint::black_box;

use fearless_simd::prelude::*;

use super::{WIDEST, shuffle};

const LANES: usize = WIDEST / 2;

/// Where each lane's field is. A lane that has none reads 0.
#[derive(Clone, Copy)]
#[repr(align(32))]
pub(crate) struct Fields {
    bytes: [u16; LANES],
    factors: [u16; LANES],
    masks: [u16; LANES],
}

impl Fields {
    pub const NONE: Self = Self { bytes: [0; LANES], factors: [0; LANES], masks: [0; LANES] };

    /// Gives a lane the `width` bits from `position` on, moved up by `shift`. They must then fit a byte.
    pub const fn set(&mut self, lane: usize, position: u32, width: u32, shift: u32) {
        let byte = position as u8 / 8;
        self.bytes[lane] = u16::from_le_bytes([byte, (byte + 1) % 16]);
        self.factors[lane] = 1 << (8 + shift - position % 8);
        self.masks[lane] = ((1 << width) - 1) << shift;
    }

    /// For a vector that has a block in each 16 bytes. Each of the eight fields is a position, a width and a shift.
    pub const fn of_each_block(list: [[u32; 3]; 8]) -> Self {
        let (mut fields, mut lane) = (Self::NONE, 0);
        while lane < LANES {
            let [position, width, shift] = list[lane % 8];
            fields.set(lane, position, width, shift);
            lane += 1;
        }
        fields
    }

    /// Each lane reads from the 16 bytes of `blocks` that lie with it.
    #[inline(always)]
    pub fn read<S: Simd, V: SimdInt<S, Element = u16>>(&self, blocks: V) -> V {
        let simd = blocks.token();
        let pairs = shuffle(blocks, V::from_slice(simd, &self.bytes[..V::LEN]).to_bytes());
        // LLVM makes shifts of the powers of two that it can see, and in wasm does those lane by lane.
        let factors = if cfg!(target_family = "wasm") { black_box(&self.factors) } else { &self.factors };
        let moved = (pairs * V::from_slice(simd, &factors[..V::LEN])) >> 8;
        moved & V::from_slice(simd, &self.masks[..V::LEN])
    }
}
