//! The CPU transcoders: pure functions from a BC block to a block of ASTC 4x4, EAC or ETC2.
//!
//! Each file is the twin of the one in `shaders/transcode` that has its name, and this one of `main.wgsl`. The
//! shader explains the algorithm and its constants. Its functions are here under the same names, with the same
//! integer arithmetic, and give the same bytes. Only the helpers that fit the work to a GPU's registers, or here to
//! a CPU's vectors, have no twin.

mod bc1;
mod bc2_bc3;
mod bc6h;
mod bc7;
mod cuts;
mod digits;
mod divide;
mod eac;
mod endpoints;
mod etc2;
mod four_colors;
mod hdr_endpoints;
mod hdr_texels;
mod lines;
mod pack;
mod partition_search;
mod patterns;
mod pins;
mod points;
mod range_options;
mod ranges;
mod regress;
mod search;
mod sequence;
mod texels;
mod weights;

pub(crate) use bc1::to_astc as bc1;
pub(crate) use bc6h::transcode as bc6h;
pub(crate) use bc7::transcode as bc7;
pub(crate) use eac::{Channel, nibbles::to_eac as nibbles_to_eac, ramp::to_eac as ramp_to_eac};
pub(crate) use etc2::{Black, LANES, to_etc2};

use crate::decode::bc1_to_bc5;

pub(crate) fn bc2(block: &[u8; 16]) -> u128 {
    let texel = bc1_to_bc5::bc2(*block);
    bc2_bc3::transcode(block, std::array::from_fn(|at| texel(at)[3]).into())
}

pub(crate) fn bc3(block: &[u8; 16]) -> u128 {
    let texel = bc1_to_bc5::bc3(*block);
    bc2_bc3::transcode(block, std::array::from_fn(|at| texel(at)[3]).into())
}
