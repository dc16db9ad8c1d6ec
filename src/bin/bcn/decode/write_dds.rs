//! DDS output: texels as stored under a DX10 header, or pictures under the old one.

use std::io::Write;

use anyhow::Result;
use bcn_wgpu::write::Writer;
use bcn_wgpu::{DecodeOptions, Format, Layout, PlaneIndex, Shape};
use image::ColorType;

use super::canvas::Canvas;
use super::select::Part;
use crate::convert::engine::Engine;
use crate::texture::{PRECISE, Texture};

/// The rows of a transcoded file that are in memory at once.
const STRIP_ROWS: u32 = 64;

/// Gives what the file cannot record.
pub fn as_stored(
    engine: &Engine,
    texture: &Texture<'_>,
    part: Part,
    options: DecodeOptions,
    writer: &mut dyn Write,
) -> Result<Vec<&'static str>> {
    let options = if matches!(texture, Texture::Bc(_)) { options } else { PRECISE };
    let file = Writer::dds(layout_of(texture, part, texture.source_format()?)?, texture.metadata(), options)?;
    file.write(writer, |index, writer| {
        let index = part.plane().unwrap_or(index);
        let other = match texture {
            Texture::Bc(image) => return engine.write(image.plane(index)?, options, writer),
            Texture::Other(other) => other,
        };
        let height = other.layout.level_size(index.level)[1];
        for top in (0..height).step_by(STRIP_ROWS as usize) {
            writer.write_all(&other.read(index, top..height.min(top + STRIP_ROWS), false)?)?;
        }
        Ok(())
    })?;
    Ok(file.losses().to_vec())
}

/// The old header can record nothing about its texels, so they are finished pictures.
pub fn as_pictures<'a>(
    texture: &Texture<'_>,
    part: Part,
    mut canvas: impl FnMut(PlaneIndex) -> Result<Canvas<'a>>,
    writer: &mut dyn Write,
) -> Result<()> {
    Writer::old_dds(layout_of(texture, part, Format::Bc1)?)?.write(writer, |index, writer| {
        canvas(part.plane().unwrap_or(index))?
            .for_each_run(ColorType::Rgba8, |run| Ok(writer.write_all(run)?))
    })
}

fn layout_of(texture: &Texture<'_>, part: Part, format: Format) -> Result<Layout> {
    let Some(index) = part.plane() else { return Ok(texture.layout().with_format(format)) };
    let [width, height, _] = texture.layout().level_size(index.level);
    Ok(Layout::new(format, width, height, Shape::D2, 1)?)
}
