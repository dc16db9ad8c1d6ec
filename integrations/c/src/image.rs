//! `bcn_image`: making one, and what it tells.

use std::ffi::{CString, c_void};
use std::mem::ManuallyDrop;
use std::sync::{Arc, OnceLock};

use bcn_wgpu::wgpu::util::TextureDataOrder;
use bcn_wgpu::{
    AlphaMode, ColorSpace, Error, FileLimits, Layout, Packing, Plane, PlaneIndex, Shape, conformance,
};

use crate::arguments::{In, Out, Place, absent, bytes, create, given, null, switch, unknown};
use crate::failure::{Failure, Result, Status, guarded};
use crate::formats::{format_number, to_format};
use crate::structs;

/// Its bytes are the caller's, who keeps them for as long.
pub struct Image {
    pub image: bcn_wgpu::Image<'static>,
    warnings: OnceLock<CString>,
}

/// Plans share an image, so its handle is the pointer of an `Arc`.
type Handle<'a> = Place<'a, *const Image>;

fn share(image: bcn_wgpu::Image<'static>) -> *const Image {
    Arc::into_raw(Image::new(image))
}

/// # Safety
///
/// Unless it is null, `handle` is one that has not been freed.
pub unsafe fn another_share(handle: *const Image) -> Result<Arc<Image>> {
    if handle.is_null() {
        return Err(null("image"));
    }
    // SAFETY: As above. The caller's own share is not dropped.
    Ok(Arc::clone(&ManuallyDrop::new(unsafe { Arc::from_raw(handle) })))
}

impl Image {
    pub fn new(image: bcn_wgpu::Image<'static>) -> Arc<Self> {
        Arc::new(Self { image, warnings: OnceLock::new() })
    }

    pub fn plane(&self, number: usize) -> Result<(PlaneIndex, Plane<'_>)> {
        let layout = self.image.layout();
        let index = layout.plane_index(number as u64);
        let index = index.ok_or_else(|| absent("plane", number, layout.plane_count() as usize))?;
        Ok((index, self.image.plane(index)?))
    }

    fn warnings(&self) -> &CString {
        let lines = self.image.metadata().warnings.iter().map(|warning| format!("{warning}\n"));
        self.warnings.get_or_init(|| CString::new(String::from_iter(lines)).unwrap_or_default())
    }
}

pub fn shape_number(shape: Shape) -> u32 {
    match shape {
        Shape::D2Array(_) => 1,
        Shape::Cube | Shape::PartialCube(_) => 2,
        Shape::CubeArray(_) => 3,
        Shape::D3(_) => 4,
        Shape::D3Array { .. } => 5,
        _ => 0,
    }
}

pub fn to_layout(given: &structs::Layout) -> Result<Layout> {
    let [depth, layers, levels] = [given.depth, given.layers, given.levels].map(|count| count.max(1));
    let shapes = [
        Shape::D2,
        Shape::D2Array(layers),
        Shape::Cube,
        Shape::CubeArray(layers),
        Shape::D3(depth),
        Shape::D3Array { depth, layers },
    ];
    let shape = *shapes.get(given.shape as usize).ok_or_else(|| unknown("bcn_shape", given.shape))?;
    let layout = Layout::new(to_format(given.format)?, given.width, given.height, shape, levels)?;
    if (layout.depth(), layout.layer_count()) != (depth, layers) {
        return Err(Failure::argument(format!(
            "a {layout} cannot have a depth of {depth} and {layers} layers: `shape` must suit them, and a cube is one layer"
        )));
    }
    Ok(layout)
}

fn to_packing(layout: &structs::Layout) -> Result<Packing> {
    let is_level_major = switch(layout.level_major, "level_major")?;
    let packing = Packing::new().order(if is_level_major {
        TextureDataOrder::MipMajor
    } else {
        TextureDataOrder::LayerMajor
    });
    match (layout.pitch, layout.row_alignment) {
        (0, 0) => Ok(packing),
        (pitch, 0) => Ok(packing.bytes_per_row(pitch)),
        (0, alignment) => Ok(packing.row_alignment(alignment)),
        _ => Err(Failure::argument("a layout has either a `pitch` or a `row_alignment`".into())),
    }
}

#[unsafe(no_mangle)]
unsafe extern "C" fn bcn_image_parse(
    file: *const c_void,
    size: usize,
    limits: In<structs::Limits>,
    image: Handle<'_>,
) -> Status {
    let parse = || {
        let (stated, mut limits) = (limits.or_defaults()?, FileLimits::new());
        limits = given(stated.max_side).map_or(limits, |side| limits.max_side(side));
        limits = given(stated.max_layers).map_or(limits, |layers| limits.max_layers(layers));
        limits = given(stated.max_decoded_size).map_or(limits, |size| limits.max_decoded_bytes(size));
        // SAFETY: The caller keeps the file as long as the image.
        match bcn_wgpu::Image::parse_with_limits(unsafe { bytes(file, size, "file") }?, limits) {
            // It is the file's, and no argument.
            Err(error @ Error::InvalidLayout { .. }) => Err(Failure(Status::Damaged, error.to_string())),
            parsed => Ok(share(parsed?)),
        }
    };
    guarded(|| create(image, "image", parse))
}

#[unsafe(no_mangle)]
unsafe extern "C" fn bcn_image_from_blocks(
    blocks: *const c_void,
    size: usize,
    layout: In<structs::Layout>,
    image: Handle<'_>,
) -> Status {
    let describe = || {
        // SAFETY: The caller keeps the blocks as long as the image.
        let (blocks, layout) = (unsafe { bytes(blocks, size, "blocks") }?, layout.read()?);
        Ok(share(bcn_wgpu::Image::from_blocks(blocks, to_layout(&layout)?, to_packing(&layout)?)?))
    };
    guarded(|| create(image, "image", describe))
}

#[unsafe(no_mangle)]
extern "C" fn bcn_image_for_check(format: u32, image: Handle<'_>) -> Status {
    guarded(|| create(image, "image", || Ok(share(conformance::quick_image(to_format(format)?)))))
}

#[unsafe(no_mangle)]
unsafe extern "C" fn bcn_image_free(image: *const Image) {
    if !image.is_null() {
        // SAFETY: The caller gives up its share.
        drop(unsafe { Arc::from_raw(image) });
    }
}

#[unsafe(no_mangle)]
extern "C" fn bcn_image_info(image: Option<&Image>, info: Out<structs::Info>) -> Status {
    guarded(|| {
        let source @ Image { image, .. } = image.ok_or_else(|| null("image"))?;
        let (layout, metadata) = (image.layout(), image.metadata());
        let [red, green, blue, alpha] =
            metadata.swizzle.map_or(*b"rgba", |swizzle| swizzle.map(|it| it.letter() as u8));
        let flags = [
            metadata.color_space == ColorSpace::Srgb,
            metadata.alpha_mode == AlphaMode::Premultiplied,
            metadata.alpha_mode == AlphaMode::Opaque,
            metadata.alpha_mode == AlphaMode::Custom,
            metadata.bottom_up,
            metadata.right_to_left,
            metadata.normal_map,
        ];
        info.write(structs::Info {
            struct_size: 0,
            warnings: source.warnings().as_ptr(),
            plane_count: layout.plane_count() as usize,
            swizzle: [red, green, blue, alpha, 0, 0, 0, 0],
            format: format_number(layout.format()),
            shape: shape_number(layout.shape()),
            width: layout.width(),
            height: layout.height(),
            depth: layout.depth(),
            layers: layout.layer_count(),
            levels: layout.mip_level_count(),
            faces: layout.faces().map(|face| 1 << face).sum(),
            flags: flags.iter().rfold(0, |bits, &flag| bits << 1 | u64::from(flag)),
        })
    })
}

#[unsafe(no_mangle)]
extern "C" fn bcn_image_plane(image: Option<&Image>, number: usize, plane: Out<structs::Plane>) -> Status {
    guarded(|| {
        let source @ Image { image, .. } = image.ok_or_else(|| null("image"))?;
        let (index @ PlaneIndex { level, layer, face, slice }, found) = source.plane(number)?;
        plane.write(structs::Plane {
            struct_size: 0,
            blocks: found.bytes().as_ptr().cast(),
            size: found.bytes().len(),
            pitch: found.row_pitch() as usize,
            format: format_number(image.layout().format()),
            width: found.width(),
            height: found.height(),
            level,
            layer,
            face,
            slice,
            z: image.layout().texture_z(index),
        })
    })
}
