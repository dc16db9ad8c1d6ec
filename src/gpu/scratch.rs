//! The buffers that all decodes of a decoder share.
//!
//! Only commands in an encoder ever write to them, and every sheet is filled, decoded and copied
//! out before the next. So any number of encoders can hold decodes at once, in any order.

use std::sync::{Mutex, MutexGuard, PoisonError};

use wgpu::{Buffer, BufferUsages, Device};

use super::buffers;

/// The limit is shared out as 1/2 for texels, 1/4 for blocks and 1/8 for read-back. The last eighth
/// covers outgrown buffers that recorded commands keep alive.
const GROWTH: u64 = 8;

/// The read-back share of this holds one aligned row of blocks in any format.
const SMALLEST_LIMIT: u64 = 16 << 10;

#[derive(Debug)]
pub(super) struct Scratch {
    limit: u64,
    blocks: Slot,
    texels: Slot,
}

#[derive(Debug, Default)]
struct Slot(Mutex<Option<Buffer>>);

impl Scratch {
    pub fn new(limit: u64) -> Self {
        Self { limit: limit.max(SMALLEST_LIMIT), blocks: Slot::default(), texels: Slot::default() }
    }

    /// The most decoded bytes in one sheet. Its blocks take at most half of that.
    pub fn sheet_budget(&self) -> u64 {
        self.limit / 2
    }

    pub fn readback_budget(&self) -> u64 {
        self.limit / 8
    }

    pub fn blocks(&self, device: &Device, size: u64) -> Buffer {
        let usage = BufferUsages::STORAGE | BufferUsages::COPY_DST;
        self.blocks.get(device, "bcn blocks", size, self.sheet_budget() / 2, usage)
    }

    pub fn texels(&self, device: &Device, size: u64) -> Buffer {
        let usage = BufferUsages::STORAGE | BufferUsages::COPY_SRC;
        self.texels.get(device, "bcn texels", size, self.sheet_budget(), usage)
    }

    pub fn bytes(&self) -> u64 {
        [&self.blocks, &self.texels].map(|slot| slot.lock().as_ref().map_or(0, Buffer::size)).iter().sum()
    }

    pub fn release(&self) {
        *self.blocks.lock() = None;
        *self.texels.lock() = None;
    }
}

impl Slot {
    fn lock(&self) -> MutexGuard<'_, Option<Buffer>> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn get(&self, device: &Device, label: &str, size: u64, share: u64, usage: BufferUsages) -> Buffer {
        let mut slot = self.lock();
        if let Some(buffer) = slot.as_ref().filter(|buffer| buffer.size() >= size) {
            return buffer.clone();
        }
        let mut capacity = share.min(device.limits().max_buffer_size);
        while capacity / GROWTH >= size {
            capacity /= GROWTH;
        }
        let capacity = capacity - capacity % wgpu::COPY_BUFFER_ALIGNMENT;
        slot.insert(buffers::create(device, label, capacity, usage)).clone()
    }
}
