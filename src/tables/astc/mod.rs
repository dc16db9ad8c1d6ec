//! What the transcoders need of ASTC, worked out from the rules in the Khronos Data Format Specification.

mod layouts;
mod menus;
mod patterns;
mod ranges;

pub(crate) use layouts::{HDR_LAYOUTS, HdrLayout, LAYOUTS_OF_CLASS, POOL_PLACES};
pub(crate) use menus::{MENUS, Menu};
pub(crate) use patterns::{COVERS, NEAREST_PATTERNS, covers};
pub(crate) use ranges::{RANGES, Range};
