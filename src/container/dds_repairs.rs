//! The known ways in which a DDS header disagrees with the length of its file.

use crate::format::HasCells;
use crate::layout::{Layout, Shape};
use crate::metadata::Warning;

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
