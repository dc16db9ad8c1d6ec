//! What the containers treat alike: the count of levels, and levels that are not of their size.

use crate::error::{Result, try_with_capacity};
use crate::format::HasCells;
use crate::image::Image;
use crate::layout::{Layout, PlaneIndex, blocks};
use crate::metadata::{Metadata, Warning};
use crate::packing::Placement;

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

/// Warns of the first level that is said to be longer than its blocks.
pub(super) fn check_stated_length(level: u32, stated: u64, needed: u64, warnings: &mut Vec<Warning>) {
    if stated > needed && !warnings.iter().any(|it| matches!(it, Warning::LevelTooLong { .. })) {
        warnings.push(Warning::LevelTooLong { level, stated, needed });
    }
}

/// A writer's own trailer is short. One that could hold an image is likelier a face or a layer that the header forgot.
pub(super) fn check_trailer(layout: &Layout<impl HasCells>, bytes: u64, warnings: &mut Vec<Warning>) {
    if bytes >= layout.image_bytes(0) {
        warnings.push(Warning::UnusedBytes { bytes });
    }
}

/// A level of a writer that rounds each up to whole blocks before it halves that, as old versions of bgfx's texturec do.
/// Its `image_pitch` is the size of one image.
pub(super) fn rounded(layout: &Layout<impl HasCells>, level: u32, offset: u64) -> Option<Placement> {
    let (cell, [_, height, depth]) = (layout.format().cell(), layout.level_size(level));
    let [across, down] =
        [layout.width(), layout.height()].map(|side| u64::from(blocks(side)).div_ceil(1 << level));
    let row_pitch = across * u64::from(cell.bytes);
    (cell.size == [4, 4]).then(|| Placement {
        offset,
        row_pitch,
        image_pitch: row_pitch * down * u64::from(depth),
        spare_rows: down - u64::from(blocks(height)),
    })
}

/// Copies levels out of their [`rounded`] sizes, since callers count on a file's rows having nothing between them.
pub(super) fn cut_to_size<F: HasCells>(
    bytes: &[u8],
    layout: Layout<F>,
    levels: Vec<Placement>,
    mut metadata: Metadata,
) -> Result<Image<'static, F>> {
    metadata.warnings.push(Warning::RoundedLevels);
    let stored = Image::from_levels(bytes.into(), layout, levels, Metadata::default());
    let (mut data, mut levels) = (try_with_capacity(layout.compressed_bytes())?, Vec::new());
    for index @ PlaneIndex { level, .. } in (0..).map_while(|number| layout.plane_index(number)) {
        if levels.len() == level as usize {
            levels.push(Placement::tight(&layout, level, data.len() as u64));
        }
        let (cells, pitch) = stored.cells_from(index);
        for row in cells.chunks(pitch as usize).take(blocks(layout.level_size(level)[1]) as usize) {
            data.extend_from_slice(&row[..layout.row_bytes(level) as usize]);
        }
    }
    Ok(Image::from_levels(data.into(), layout, levels, metadata))
}
