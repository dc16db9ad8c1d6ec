//! The level count, which all three containers treat alike.

use crate::format::HasCells;
use crate::layout::Layout;
use crate::metadata::Warning;

/// Applies a header's level count, in which 0 means 1 and too many mean a full chain.
pub(super) fn with_stated_levels<F: HasCells>(
    layout: Layout<F>,
    stated: u32,
    warnings: &mut Vec<Warning>,
) -> Layout<F> {
    let possible = layout.full_chain();
    if stated > possible {
        warnings.push(Warning::TooManyLevels { stated, possible });
    }
    layout.with_levels(stated)
}
