//! `ImageArrayLayout`, which Bevy cannot apply to blocks or to levels.

use bcn_wgpu::{ColorSpace, Layout, PlaneIndex, Shape};
use bevy::image::ImageArrayLayout;
use bevy::prelude::*;

use crate::blocks;

/// An array of a picture's tiles, row by row. It keeps the levels in which tiles still start between blocks.
pub fn cut(file: &bcn_wgpu::Image<'_>, grid: ImageArrayLayout, color_space: ColorSpace) -> Result<Image> {
    let layout = file.layout();
    let size = UVec2::new(layout.width(), layout.height());
    let divide =
        |divisor: UVec2| (divisor.min_element() > 0 && size % divisor == UVec2::ZERO).then(|| size / divisor);
    let tile = match grid {
        ImageArrayLayout::RowCount { rows } => divide(UVec2::new(1, rows)),
        ImageArrayLayout::RowHeight { pixels } => Some(size.with_y(pixels)),
        ImageArrayLayout::GridCount { columns, rows } => divide(UVec2::new(columns, rows)),
        ImageArrayLayout::GridSize { tile_width_pixels, tile_height_pixels } => {
            Some(UVec2::new(tile_width_pixels, tile_height_pixels))
        }
    };
    let (Some(tile), Some(count), Shape::D2) = (tile, tile.and_then(divide), layout.shape()) else {
        return Err(format!("{layout} cannot be divided by {grid:?}").into());
    };

    let is_aligned = |level: u32| (0..2).all(|axis| count[axis] == 1 || tile[axis] % (4 << level) == 0);
    let levels = (0..layout.mip_level_count()).take_while(|&level| is_aligned(level)).count() as u32;
    if levels == 0 {
        return Err(format!("tiles of {}x{} would cut through blocks of 4x4", tile.x, tile.y).into());
    }
    let array =
        Layout::new(layout.format(), tile.x, tile.y, Shape::D2Array(count.element_product()), levels)?;
    Ok(blocks::to_image(array, color_space, |PlaneIndex { level, layer, .. }| {
        let [width, height, _] = array.level_size(level);
        let origin = [layer % count.x * width, layer / count.x * height];
        file.plane(PlaneIndex { level, ..default() })?.crop(origin, [width, height])
    })?)
}
