//! The known ways in which a DDS header disagrees with the length of its file.

use super::levels::rounded;
use crate::format::HasCells;
use crate::layout::{Layout, Shape};
use crate::metadata::Warning;
use crate::packing::Placement;

/// Repairs a header that promises more than the `available` bytes. `stated` is its count of levels.
pub(super) fn fit_to_data<F: HasCells>(
    layout: Layout<F>,
    stated: u32,
    available: u64,
    warnings: &mut Vec<Warning>,
) -> Layout<F> {
    let fits = |layout: Layout<F>| layout.compressed_bytes() <= available;
    if fits(layout) {
        return layout;
    }
    let divided = with_faces_as_cubes(layout);
    let counts_faces = Warning::ArraySizeCountsFaces { stated: layout.layer_count() };
    // With a further whole cube in the file, the count was right and the file is cut short.
    let cube_bytes = layout.compressed_bytes() / u64::from(layout.layer_count());
    if let Some(divided) = divided.filter(|divided| available / cube_bytes == divided.layer_count().into()) {
        warnings.push(counts_faces);
        return divided;
    }

    // Where several images lack levels, only an exact fit tells where each starts.
    let all = layout.mip_level_count();
    let (layout, found) = if layout.image_count() == 1 {
        (layout, (1..all).rev().find(|&count| fits(layout.with_levels(count))).unwrap_or(1))
    } else if let Some(found) = stored_levels(layout, stated, available) {
        (layout, found)
    } else if let Some((divided, found)) =
        divided.and_then(|it| Some((it, stored_levels(it, stated, available)?)))
    {
        warnings.push(counts_faces);
        (divided, found)
    } else {
        return layout;
    };
    if found < all {
        warnings.push(Warning::MissingLevels { stated: all, found });
    }
    layout.with_levels(found)
}

/// The count of levels, up to `stated`, with which the images fill the file exactly. Past a full chain, each
/// is one cell.
pub(super) fn stored_levels<F: HasCells>(layout: Layout<F>, stated: u32, available: u64) -> Option<u32> {
    let cell = layout.format().cell();
    let (images, cell_bytes) = (u64::from(layout.image_count()), u64::from(cell.bytes + cell.luma_bytes));
    let chain = layout.with_levels(stated);
    let fills = |count: &u32| layout.with_levels(*count).compressed_bytes() == available;
    (1..=chain.mip_level_count()).find(fills).or_else(|| {
        let extra_bytes = available.checked_sub(chain.compressed_bytes())?;
        let count = u64::from(chain.mip_level_count()) + extra_bytes / (images * cell_bytes);
        (extra_bytes.is_multiple_of(images * cell_bytes) && count <= stated.into()).then_some(count as u32)
    })
}

/// The layout if a cube array's `arraySize` counts faces, where it can.
pub(super) fn with_faces_as_cubes<F: HasCells>(layout: Layout<F>) -> Option<Layout<F>> {
    let shape = match layout.shape() {
        Shape::CubeArray(6) => Shape::Cube,
        Shape::CubeArray(faces) if faces % 6 == 0 => Shape::CubeArray(faces / 6),
        _ => return None,
    };
    Layout::of_cells(layout.format(), layout.width(), layout.height(), shape, layout.mip_level_count()).ok()
}

/// The cubes that a flat layout stands for, if the file has the data for them. For a cube's flag in the wrong field.
pub(super) fn as_cubes<F: HasCells>(flat: Layout<F>, stated: u32, available: u64) -> Option<Layout<F>> {
    let shape = match flat.shape() {
        Shape::D2 => Shape::Cube,
        Shape::D2Array(layers) => Shape::CubeArray(layers),
        _ => return None,
    };
    let cubes =
        Layout::of_cells(flat.format(), flat.width(), flat.height(), shape, flat.mip_level_count()).ok()?;
    let is_there = |cubes: &Layout<F>| {
        cubes.compressed_bytes() <= available || stored_levels(*cubes, stated, available).is_some()
    };
    Some(cubes).filter(is_there).or_else(|| with_faces_as_cubes(cubes).filter(is_there))
}

/// The places of the levels, if [`rounded`] ones fill the file from `offset` on.
pub(super) fn rounded_levels<F: HasCells>(
    layout: Layout<F>,
    stated: u32,
    offset: u64,
    available: u64,
) -> Option<Vec<Placement>> {
    let (mut levels, mut chain) = (Vec::new(), 0);
    // Rounding can add a level to the chain.
    for level in 0..stated.min(layout.full_chain() + 1) {
        levels.push(rounded(&layout, level, offset + chain)?);
        chain += levels[level as usize].image_pitch;
    }
    levels.iter_mut().for_each(|level| level.image_pitch = chain);
    let fits = chain * u64::from(layout.image_count()) == available;
    (fits && !levels.is_empty()).then_some(levels)
}

/// The count of levels that are blocks, if the file's length shows that the smaller ones are 32-bit texels. Plasma's
/// tools store them so.
pub(super) fn levels_before_texels<F: HasCells>(layout: Layout<F>, available: u64) -> Option<u32> {
    let (mut count, mut chain) = (0, 0);
    for level in 0..layout.mip_level_count() {
        let [width, height, depth] = layout.level_size(level).map(u64::from);
        let is_blocks = width >= 4 && height >= 4;
        count += u32::from(is_blocks);
        chain += if is_blocks { layout.image_bytes(level) } else { 4 * width * height * depth };
    }
    let fits = layout.format().cell().size == [4, 4] && chain * u64::from(layout.image_count()) == available;
    (fits && count > 0).then_some(count)
}
