//! Quantising endpoints. A level is a value's rank in its range, from 0 up.

use glam::IVec4;

use crate::tables::astc::Range;

/// The levels nearest to values from 0 to 255. The upper half of a range mirrors the lower.
pub(super) fn quantize(range: &Range, values: IVec4) -> IVec4 {
    let steps = range.steps() as i32;
    let low = values.min(255 - values);
    // A value is about `level * 255 / steps`, rounded down.
    let level = (((low * 257 + 96) * steps + 0x8000) >> 16u32).min(IVec4::splat(steps >> 1));
    IVec4::select(values.cmpgt(IVec4::splat(127)), steps - level, level)
}

pub(super) fn unquantize(range: &Range, levels: IVec4) -> IVec4 {
    let low = levels.min(range.steps() as i32 - levels);
    let coarse = (low * range.radix_reciprocal() as i32) >> 16u32;
    let value = (low * range.per_level + coarse * range.per_coarse_level) >> 10u32;
    IVec4::select(low.cmplt(levels), 255 - value, value)
}

/// Endpoint levels as they are stored: a trit or quint each, and low bits.
pub(super) fn to_codes(range: &Range, levels: IVec4) -> (IVec4, IVec4) {
    if range.radix == 1 {
        return (IVec4::ZERO, levels);
    }
    // The lowest bit says which half, the other bits are coarse, and the digit is fine.
    let low = levels.min(range.steps() as i32 - levels);
    let coarse = (low * range.radix_reciprocal() as i32) >> 16u32;
    (low - coarse * range.radix as i32, 2 * coarse + IVec4::from(low.cmplt(levels)))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::tables::astc::RANGES;

    #[test]
    fn levels_rise_evenly_and_each_is_found_from_its_value() {
        // Endpoints have at least six levels.
        for range in &RANGES[4..] {
            let steps = range.steps() as i32;
            for level in (0..=steps).map(IVec4::splat) {
                let value = unquantize(range, level);
                assert!((value.x * steps - 255 * level.x).abs() <= 2 * steps, "{range:?} at {level}");
                assert_eq!(quantize(range, value), level, "{range:?}");
            }
        }
    }
}
