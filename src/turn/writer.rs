//! Putting a BC6H or BC7 block together.

/// Takes fields for a block, lowest bit first. In wasm, a shift of a `u128` would be a call.
#[derive(Default)]
pub(super) struct Writer {
    halves: [u64; 2],
    position: u32,
}

impl Writer {
    /// `count` is below 64.
    #[inline]
    pub fn put(&mut self, value: impl Into<u64>, count: u32) {
        let value = value.into() & ((1 << count) - 1);
        self.halves[self.position as usize / 64 % 2] |= value << (self.position % 64);
        if self.position < 64 && self.position + count > 64 {
            self.halves[1] |= value >> (64 - self.position);
        }
        self.position += count;
    }

    pub fn finish(self) -> [u8; 16] {
        bytemuck::cast(self.halves.map(u64::to_le_bytes))
    }
}
