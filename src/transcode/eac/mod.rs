//! BC4 and BC5 to EAC, and the alpha of BC2, BC3 and BC7 to that of ETC2.

mod alphas;
mod fit;
mod ramp;

use fearless_simd::Simd;

use super::queue::{Batch, Queue};
use crate::destination::RowsMut;
use crate::plane::Plane;
use crate::simd::lanes::{Lanes, MOST_LANES};
use crate::simd::{two, with_vectors};
pub(super) use fit::Channel;

#[derive(Clone, Copy)]
pub(super) enum Input<'a> {
    Ramps(&'a Batch),
    Alphas(&'a [Batch; 2]),
}

pub(crate) fn to_eac(plane: Plane<'_>, rows: RowsMut<'_>) {
    let channel = if plane.format().is_signed() { Channel::Signed } else { Channel::Unsigned };
    let of_ramps = |[ramps]: &[Batch; 1]| transcode(Input::Ramps(ramps), channel);
    let mut queue = Queue::new(&of_ramps);
    for (blocks, row) in plane.block_rows().zip(rows) {
        for (&ramp, place) in blocks.as_chunks().0.iter().zip(row.as_chunks_mut().0) {
            queue.push([ramp], place);
        }
    }
    queue.flush();
}

#[inline(never)]
pub(super) fn transcode(input: Input<'_>, channel: Channel) -> Batch {
    with_vectors!(simd => transcode_with(simd, input, channel))
}

#[inline(always)]
fn transcode_with<S: Simd>(simd: S, input: Input<'_>, channel: Channel) -> Batch {
    let mut blocks = Batch::default();
    for first in (0..MOST_LANES).step_by(Lanes::<S>::COUNT) {
        let source = match input {
            Input::Ramps(batch) => ramp::read_source(Lanes::load(simd, &batch[first..]), channel),
            Input::Alphas(batches) => {
                alphas::read_source(two!(|at| Lanes::load(simd, &batches[at][first..])))
            }
        };
        Lanes::store_big_endian(fit::to_eac(&source, channel), &mut blocks[first..]);
    }
    blocks
}
