//! Whether the rows of an uncompressed DDS file are padded.
//!
//! Some writers pad them, and others state a padded pitch and do not. So the file's length decides where it can.

use crate::format::HasCells;
use crate::layout::Layout;
use crate::metadata::Warning;
use crate::packing::Packing;

/// In bytes. Direct3D 9 pads to this, and not all of its writers say so.
const USUAL_ALIGNMENT: u32 = 4;

/// For a file whose `available` bytes are not exactly those of rows without padding. `stated` is its header's pitch.
pub(super) fn rows(
    layout: Layout<impl HasCells>,
    stated: u32,
    available: u64,
    warnings: &mut Vec<Warning>,
) -> Packing {
    let (cell, row, last_level) = (layout.format().cell(), layout.row_bytes(0), layout.mip_level_count() - 1);
    if cell.size[1] > 1 || cell.luma_bytes > 0 {
        return Packing::new();
    }
    // The smaller levels have the first one's alignment, or else its pitch.
    let alignments = (1..=12).map(|log| 1u32 << log);
    let stated_ways = alignments
        .filter(|&bytes| row.next_multiple_of(bytes.into()) == u64::from(stated))
        .map(|bytes| Packing::new().row_alignment(bytes))
        .chain([Packing::new().bytes_per_row(stated)]);
    // The last row may lack its padding.
    let lengths = |packing: &Packing| {
        packing.place(&layout).map_or([u64::MAX; 2], |(levels, end)| {
            [end, end.saturating_add(levels[last_level as usize].row_pitch - layout.row_bytes(last_level))]
        })
    };
    let fills_the_file = |packing: &Packing| lengths(packing).contains(&available);
    let says_padded = u64::from(stated) > row;
    if let Some(packing) = stated_ways.clone().find(fills_the_file).filter(|_| says_padded) {
        return packing;
    }

    let rows = layout.image_rows(0);
    let could_be_padded = says_padded && rows > 1 && u64::from(stated).saturating_mul(rows) <= available;
    let usual = Some(Packing::new().row_alignment(USUAL_ALIGNMENT)).filter(fills_the_file);
    let guess = usual
        .or_else(|| stated_ways.clone().find(|packing| could_be_padded && lengths(packing)[0] <= available));
    if guess.is_some() || could_be_padded {
        warnings.push(Warning::AmbiguousPadding { is_padded: guess.is_some() });
    }
    guess.unwrap_or_default()
}
