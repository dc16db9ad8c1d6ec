//! The texels of a file that is not BC. The library reads its header.

use std::io::Cursor;
use std::ops::Range;

use anyhow::{Context, Result};
use bcn_wgpu::internal::HasCells;
use bcn_wgpu::internal::target_decoders::{astc_hdr, to_texels};
use bcn_wgpu::{
    AlphaMode, Container, DecodeOptions, Error, FileLimits, Format, Image, Layout, Metadata, Output,
    PlaneIndex,
};
use dds::{Channels, ColorFormat};
use rayon::prelude::*;

use super::coding::{Coding, OtherFormat};

const PALETTE_OFFSET: usize = 128;

pub struct OtherFile<'a> {
    image: Image<'a, OtherFormat>,
    palette: Vec<[u8; 4]>,
    pub layout: Layout<OtherFormat>,
    pub metadata: Metadata,
    /// What the library says of the file.
    pub refusal: Error,
}

impl<'a> OtherFile<'a> {
    pub fn parse(bytes: &'a [u8], limits: FileLimits, refusal: Error) -> bcn_wgpu::Result<Self> {
        let image = Image::<OtherFormat>::parse_as(bytes, limits)?;
        let (mut format, mut metadata, mut palette) =
            (image.layout().format(), image.metadata().clone(), Vec::new());
        match format.coding {
            Coding::Transcoded(_, Output::Astc) if holds_hdr(&image) => {
                format.coding = Coding::Transcoded(Format::Bc6hUfloat, Output::AstcHdr);
            }
            Coding::Palette { has_alpha_byte } => {
                palette = bytes[PALETTE_OFFSET..].as_chunks().0[..256].to_vec();
                // Some writers leave that byte for flags.
                if !has_alpha_byte && palette.iter().all(|color| color[3] == 0) {
                    metadata.alpha_mode = AlphaMode::Opaque;
                    format.doubt = Some("the palette's alpha is 0 throughout, and is taken as unused");
                }
            }
            _ => {}
        }
        if format.coding.has_unused_alpha() {
            metadata.alpha_mode = AlphaMode::Opaque;
        }
        Ok(Self { layout: image.layout().with_format(format), image, palette, metadata, refusal })
    }

    /// Some rows of a plane, in [`Coding::texel_format`]. The first is a multiple of 4.
    pub fn read(&self, index: PlaneIndex, rows: Range<u32>, is_for_floats: bool) -> Result<Vec<u8>> {
        let (format, [width, height, _]) = (self.layout.format(), self.layout.level_size(index.level));
        let (cell, (stored, pitch)) = (format.cell(), self.image.cells_from(index));
        let row_bytes = cell.row_bytes(width) as usize;
        let row_of_cells = |top: u32| &stored[(top / cell.size[1]) as usize * pitch as usize..][..row_bytes];
        let without_padding = || rows.clone().map(row_of_cells).collect::<Vec<_>>().concat();
        let count = rows.len() as u32;
        match format.coding {
            Coding::AsStored(..) => Ok(without_padding()),
            Coding::Masked(masks) => Ok(masks.unpack(&without_padding(), masks.texel_format(is_for_floats))),
            Coding::Palette { .. } => Ok(self.look_up(&without_padding(), cell.bytes as usize)),
            // Video formats keep their colours after all their brightness.
            Coding::Converted(format) if cell.luma_bytes > 0 => {
                convert(format, stored, [width, height], rows)
            }
            Coding::Converted(format) => convert(format, &without_padding(), [width, count], 0..count),
            Coding::Transcoded(source, target) => {
                let read = |top: u32| {
                    let size = [width, cell.size[1].min(rows.end - top)];
                    to_texels(source, DecodeOptions::new().output(target), size, row_of_cells(top))
                };
                let tops = rows.clone().into_par_iter().step_by(cell.size[1] as usize);
                let texels = tops.map(read).collect::<Option<Vec<_>>>();
                Ok(texels
                    .context("an ASTC block is illegal, or is of an HDR kind that bcn does not write")?
                    .concat())
            }
        }
    }

    fn look_up(&self, stored: &[u8], texel_bytes: usize) -> Vec<u8> {
        let color = |texel: &[u8]| {
            let [red, green, blue, alpha] = self.palette[usize::from(texel[0])];
            [red, green, blue, texel.get(1).copied().unwrap_or(alpha)]
        };
        stored.chunks_exact(texel_bytes).flat_map(color).collect()
    }
}

/// In KTX 1 and `.astc` files, only the blocks tell.
fn holds_hdr(image: &Image<'_, OtherFormat>) -> bool {
    let (layout, (stored, pitch)) = (image.layout(), image.cells_from(PlaneIndex::default()));
    let blocks = || stored[..pitch as usize * layout.height().div_ceil(4) as usize].as_chunks().0.iter();
    matches!(image.metadata().container, Some(Container::Ktx | Container::Astc))
        && blocks().any(|&block| astc_hdr::decode(block).is_some())
}

fn convert(
    format: dds::Format,
    stored: &[u8],
    [width, height]: [u32; 2],
    rows: Range<u32>,
) -> Result<Vec<u8>> {
    let color = ColorFormat::new(Channels::Rgba, format.precision());
    let (size, whole) = (dds::Size::new(width, rows.len() as u32), dds::Size::new(width, height));
    let mut texels = vec![0; color.buffer_size(size).context("a row is too large")?];
    let view = dds::ImageViewMut::new(&mut texels, size, color).context("a row is too large")?;
    let (origin, options) = (dds::Offset::new(0, rows.start), Default::default());
    dds::decode_rect(&mut Cursor::new(stored), view, origin, whole, format, &options)?;
    Ok(texels)
}
