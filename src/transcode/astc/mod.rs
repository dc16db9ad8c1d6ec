//! BC1, BC2, BC3, BC6H and BC7 to ASTC. `shaders/transcode/main.wgsl` explains the four stages.

mod bc1;
mod bc2_bc3;
mod bc6h;
mod bc7;
mod divide;
mod lines;

mod split {
    pub mod at_bends;
    pub mod estimate;
    pub mod holding_patterns;
    pub mod nearest_pattern;
}

mod fit {
    pub mod color_and_alpha;
    pub mod exact_alpha;
    pub mod hdr_texels;
    pub mod least_squares;
    pub mod texels;
    pub mod weights;
}

mod quantize {
    pub mod endpoints;
    pub mod hdr_endpoints;
    pub mod range_options;
    pub mod ranges;
}

mod pack {
    pub mod block;
    pub mod digits;
    pub mod four_colors;
    pub mod sequence;
}

use crate::decode::scalar::bc1_to_bc5::alphas;
use crate::decode::walk::map_blocks;
use crate::destination::RowsMut;
use crate::format::Format;
use crate::plane::Plane;

pub(crate) fn to_ldr(plane: Plane<'_>, rows: RowsMut<'_>) {
    match plane.format() {
        Format::Bc1 => map_blocks(plane, rows, |block| bc1::to_astc(block, [0; 4])),
        Format::Bc1Rgb => map_blocks(plane, rows, |block| bc1::to_astc(block, [0, 0, 0, 255])),
        format @ (Format::Bc2 | Format::Bc3) => {
            map_blocks(plane, rows, |block| {
                bc2_bc3::transcode(block, alphas(block, format == Format::Bc3).into())
            });
        }
        Format::Bc7 => map_blocks(plane, rows, bc7::transcode),
        _ => unreachable!("the table of outputs gives ASTC to no other format"),
    }
}

pub(crate) fn to_hdr(plane: Plane<'_>, rows: RowsMut<'_>) {
    let is_signed = plane.format().is_signed();
    map_blocks(plane, rows, |block| bc6h::transcode(block, is_signed));
}
