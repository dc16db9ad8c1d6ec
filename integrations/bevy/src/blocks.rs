//! BC blocks as a Bevy image, and back.

use bcn_wgpu::{ColorSpace, Format, Layout, Packing, Plane, PlaneIndex, Shape};
use bevy::asset::RenderAssetUsages;
use bevy::prelude::*;
use bevy::render::render_resource::{
    Extent3d, TextureDataOrder, TextureDimension, TextureViewDescriptor, TextureViewDimension,
};

/// wgpu has no format for BC1 that is never transparent, so such an image says so in its label.
const OPAQUE_BC1: &str = "bevy_bcn: opaque BC1";

/// `plane_at` gives each plane of `layout`. A face that a partial cube lacks is black.
pub fn to_image<'a>(
    layout: Layout,
    color_space: ColorSpace,
    plane_at: impl Fn(PlaneIndex) -> bcn_wgpu::Result<Plane<'a>>,
) -> bcn_wgpu::Result<Image> {
    let faces = if layout.is_cube() { 6 } else { 1 };
    let mut data = Vec::with_capacity(layout.compressed_bytes() as usize);
    for level in 0..layout.mip_level_count() {
        let [width, height, slices] = layout.level_size(level);
        let cells = layout.format().cell_format();
        let plane_bytes = cells.bytes_at_pitch([width, height], cells.row_bytes(width))? as usize;
        for z in 0..layout.texture_layers() * slices {
            let index = PlaneIndex { level, layer: z / slices / faces, face: z % faces, slice: z % slices };
            if layout.faces().any(|face| face == index.face) {
                plane_at(index)?.block_rows().for_each(|row| data.extend_from_slice(row));
            } else {
                data.resize(data.len() + plane_bytes, 0);
            }
        }
    }

    let view_dimension = match layout.shape() {
        // Writers disagree on whether a plain texture has no layers or one. Bevy's own loader makes no array of one.
        Shape::D2 | Shape::D2Array(1) => None,
        Shape::D2Array(_) => Some(TextureViewDimension::D2Array),
        Shape::Cube | Shape::PartialCube(_) | Shape::CubeArray(1) => Some(TextureViewDimension::Cube),
        Shape::CubeArray(_) => Some(TextureViewDimension::CubeArray),
        _ => Some(TextureViewDimension::D3),
    };
    let depth_or_array_layers = layout.texture_layers() * layout.depth();
    let mut image = Image::new_uninit(
        Extent3d { width: layout.width(), height: layout.height(), depth_or_array_layers },
        view_dimension.unwrap_or_default().compatible_texture_dimension(),
        layout.format().to_wgpu(color_space),
        RenderAssetUsages::default(),
    );
    image.data = Some(data);
    image.data_order = TextureDataOrder::MipMajor;
    image.texture_descriptor.mip_level_count = layout.mip_level_count();
    image.texture_descriptor.label = (layout.format() == Format::Bc1Rgb).then_some(OPAQUE_BC1);
    image.texture_view_descriptor =
        view_dimension.map(|_| TextureViewDescriptor { dimension: view_dimension, ..default() });
    Ok(image)
}

/// Gives `visit` the blocks of any image in a BC format, whoever made it, and the colour space in which they are
/// sampled. An image without data has zeros.
pub fn with_blocks<T>(
    image: &Image,
    visit: impl FnOnce(&bcn_wgpu::Image<'_>, ColorSpace) -> Result<T>,
) -> Option<Result<T>> {
    let (descriptor, view) = (&image.texture_descriptor, image.texture_view_descriptor.as_ref());
    let (format, color_space) = Format::from_wgpu(descriptor.format)?;
    let color_space =
        view.and_then(|view| Format::from_wgpu(view.format?)).map_or(color_space, |viewed| viewed.1);
    let format =
        if format == Format::Bc1 && descriptor.label == Some(OPAQUE_BC1) { Format::Bc1Rgb } else { format };

    let Extent3d { width, height, depth_or_array_layers: count } = descriptor.size;
    let shape = match view.and_then(|view| view.dimension) {
        _ if descriptor.dimension == TextureDimension::D3 => Shape::D3(count),
        Some(TextureViewDimension::Cube) if count == 6 => Shape::Cube,
        Some(TextureViewDimension::CubeArray) if count % 6 == 0 => Shape::CubeArray(count / 6),
        None | Some(TextureViewDimension::D2) if count == 1 => Shape::D2,
        _ => Shape::D2Array(count),
    };
    let try_visit = || {
        if descriptor.dimension == TextureDimension::D1 || descriptor.sample_count != 1 {
            return Err("a BC texture cannot be one-dimensional or multisampled".into());
        }
        let layout = Layout::new(format, width, height, shape, descriptor.mip_level_count)?;
        let mut zeros = Vec::new();
        if image.data.is_none() {
            zeros.try_reserve_exact(layout.compressed_bytes().try_into()?)?;
            zeros.resize(layout.compressed_bytes() as usize, 0);
        }
        let data = image.data.as_ref().unwrap_or(&zeros);
        visit(
            &bcn_wgpu::Image::from_blocks(data, layout, Packing::new().order(image.data_order))?,
            color_space,
        )
    };
    Some(try_visit())
}
