//! Gathering blocks until they fill the lanes of any CPU.

use arrayvec::ArrayVec;

use crate::simd::lanes::MOST_LANES;

/// A block of EAC or ETC2, or half of one that has both.
pub(super) type Half = [u8; 8];

/// Eight bytes for each lane.
pub(super) type Batch = [Half; MOST_LANES];

/// The most results that wait for one batch. Through a flat area, its cost is shared among so many blocks.
const MOST_WAITING: usize = 256;

/// Takes inputs of `PARTS` times eight bytes. One that equals the last shares its lane, as in an area of one colour or
/// of one alpha.
pub(super) struct Queue<'a, const PARTS: usize> {
    transcode: &'a dyn Fn(&[Batch; PARTS]) -> Batch,
    inputs: [Batch; PARTS],
    used_lanes: usize,
    last: [Half; PARTS],
    /// Each place, and the lane of its result.
    waiting: ArrayVec<(&'a mut Half, usize), MOST_WAITING>,
}

impl<'a, const PARTS: usize> Queue<'a, PARTS> {
    pub fn new(transcode: &'a dyn Fn(&[Batch; PARTS]) -> Batch) -> Self {
        let (inputs, last) = ([Batch::default(); PARTS], [Half::default(); PARTS]);
        Self { transcode, inputs, used_lanes: 0, last, waiting: ArrayVec::new() }
    }

    /// The result is in its place after the next [`Self::flush`].
    #[inline(always)]
    pub fn push(&mut self, input: [Half; PARTS], place: &'a mut Half) {
        self.used_lanes += usize::from(self.used_lanes == 0 || input != self.last);
        self.last = input;
        let lane = (self.used_lanes - 1) % MOST_LANES;
        self.inputs.iter_mut().zip(input).for_each(|(batch, part)| batch[lane] = part);
        self.waiting.push((place, lane));
        if self.used_lanes == MOST_LANES || self.waiting.is_full() {
            self.flush();
        }
    }

    #[inline(never)]
    pub fn flush(&mut self) {
        if self.waiting.is_empty() {
            return;
        }
        let results = (self.transcode)(&self.inputs);
        self.waiting.iter_mut().for_each(|(place, lane)| **place = results[*lane % MOST_LANES]);
        self.waiting.clear();
        self.used_lanes = 0;
    }
}
