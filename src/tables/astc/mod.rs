//! What the transcoders need of ASTC, worked out from the rules in the Khronos Data Format Specification.

mod menus;
mod patterns;
mod ranges;

pub(crate) use menus::{MENUS, Menu};
pub(crate) use patterns::{COVERS, NEAREST_PATTERNS, covers};
pub(crate) use ranges::{RANGES, Range};
