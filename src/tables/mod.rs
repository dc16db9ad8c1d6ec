//! The specifications' tables for BC6H, BC7 and ASTC.

pub(crate) mod astc;
mod bc6h;
mod bc7;
pub(crate) mod eac;
pub(crate) mod etc2;
mod partitions;

pub(crate) use bc6h::{BC6H_MODES, BC6H_RESERVED_CODES, BC6H_SHAPE_POSITION, Bc6hField, Bc6hMode};
pub(crate) use bc7::{BC7_MODES, Bc7Mode};
pub(crate) use partitions::Partition;
