//! What the transcoders need of ASTC, worked out from the rules in the Khronos Data Format Specification.

mod layouts;
mod patterns;
mod range_options;
mod ranges;

pub(crate) use layouts::{HDR_LAYOUTS, HdrLayout, LAYOUTS_OF_CLASS, POOL_PLACES};
pub(crate) use patterns::{
    LIKELY_PATTERNS, NEAREST_PATTERNS, PARTITION_INDEX, is_in_second_partition, pattern_key,
};
pub(crate) use range_options::{RANGE_OPTIONS, RangeOptions};
pub(crate) use ranges::{RANGES, Range};
