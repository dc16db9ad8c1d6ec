//! What ETC2 adds to, or takes from, all three channels of a base colour. Each list is by the table's number.

/// In the individual and differential modes.
pub(crate) const SMALL_MODIFIERS: [i16; 8] = [2, 5, 9, 13, 18, 24, 33, 47];
pub(crate) const LARGE_MODIFIERS: [i16; 8] = [8, 17, 29, 42, 60, 80, 106, 183];

/// In the T and H modes.
pub(crate) const DISTANCES: [i16; 8] = [3, 6, 11, 16, 23, 32, 41, 64];
