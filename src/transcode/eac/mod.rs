//! BC4 and BC5 to EAC, and the alpha of BC2 and BC3 to that of ETC2.

pub(super) mod fit;
pub(super) mod nibbles;
pub(super) mod ramp;

use crate::decode::walk::map_blocks;
use crate::destination::RowsMut;
use crate::plane::Plane;
use fit::Channel;

pub(crate) fn to_eac(plane: Plane<'_>, rows: RowsMut<'_>) {
    let channel = if plane.format().is_signed() { Channel::Signed } else { Channel::Unsigned };
    map_blocks(plane, rows, |block| ramp::to_eac(block, channel));
}
