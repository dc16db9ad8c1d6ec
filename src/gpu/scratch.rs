//! The buffers that all decodes of a decoder share.
//!
//! Only commands in an encoder ever write to them, and every pass is filled, decoded and copied
//! out before the next. So any number of encoders can hold decodes at once, in any order.

use std::sync::{Mutex, MutexGuard, PoisonError};

use wgpu::BufferUsages;

use super::buffers::{Buffers, Lease};

/// The limit is shared out as 1/2 for texels, 1/4 for blocks and 1/8 for read-back. The last eighth
/// covers outgrown buffers that recorded commands keep alive.
const GROWTH: u64 = 8;

/// The read-back share of this holds one aligned row of blocks in any format.
const SMALLEST_LIMIT: u64 = 16 << 10;

#[derive(Debug)]
pub(super) struct Scratch {
    limit: u64,
    input: Slot,
    output: Slot,
}

#[derive(Debug, Default)]
struct Slot(Mutex<Option<Lease>>);

impl Scratch {
    pub fn new(limit: u64) -> Self {
        Self { limit: limit.max(SMALLEST_LIMIT), input: Slot::default(), output: Slot::default() }
    }

    /// The most decoded bytes in one pass. Its blocks take at most half of that.
    pub fn pass_budget(&self) -> u64 {
        self.limit / 2
    }

    pub fn readback_budget(&self) -> u64 {
        self.limit / 8
    }

    pub fn input(&self, buffers: &Buffers, size: u64) -> Lease {
        let usage = BufferUsages::STORAGE | BufferUsages::COPY_DST;
        self.input.get(buffers, "bcn blocks", size, self.pass_budget() / 2, usage)
    }

    pub fn output(&self, buffers: &Buffers, size: u64) -> Lease {
        let usage = BufferUsages::STORAGE | BufferUsages::COPY_SRC;
        self.output.get(buffers, "bcn texels", size, self.pass_budget(), usage)
    }

    pub fn bytes(&self) -> u64 {
        [&self.input, &self.output]
            .map(|slot| slot.lock().as_ref().map_or(0, |buffer| buffer.size()))
            .iter()
            .sum()
    }

    pub fn release(&self) {
        *self.input.lock() = None;
        *self.output.lock() = None;
    }
}

impl Slot {
    fn lock(&self) -> MutexGuard<'_, Option<Lease>> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn get(&self, buffers: &Buffers, label: &str, size: u64, share: u64, usage: BufferUsages) -> Lease {
        let mut slot = self.lock();
        if let Some(buffer) = slot.as_ref().filter(|buffer| buffer.size() >= size) {
            return buffer.clone();
        }
        let mut capacity = share.min(buffers.max_size());
        while capacity / GROWTH >= size {
            capacity /= GROWTH;
        }
        let capacity = capacity - capacity % wgpu::COPY_BUFFER_ALIGNMENT;
        slot.insert(buffers.create(label, capacity, usage)).clone()
    }
}
