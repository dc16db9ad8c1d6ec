//! Decoding inside the caller's command encoder, between the caller's resources.

mod checks;
mod ends;

pub use ends::{Source, Target};

use wgpu::{CommandEncoder, Extent3d};

use super::buffers;
use super::decoder::Decoder;
use super::encode::{Input, copy_to_textures};
use super::pipelines::{Rows, bindable_bytes};
use super::plan::{Bounds, plan};
use crate::error::{Result, check_device_limit};
use crate::format::{Codec, DecodeOptions, Format};
use crate::layout::blocks;
use checks::Destination;

impl Decoder {
    /// Records a copy that decodes on its way. `size` is in texels, and its depth counts layers or
    /// slices.
    ///
    /// Nothing is submitted or waited for. Any number of decodes can be recorded, into any number of
    /// encoders, before they are submitted.
    ///
    /// # Errors
    ///
    /// If the size is zero, or the source or target has the wrong format, usage, alignment or
    /// extent; the encoder is then untouched. [`Error::Unsupported`](crate::Error::Unsupported) if
    /// the decode needs kernels and there are none, and
    /// [`Error::DeviceLost`](crate::Error::DeviceLost).
    pub fn record(
        &self,
        encoder: &mut CommandEncoder,
        format: Format,
        source: Source<'_>,
        target: Target<'_>,
        size: Extent3d,
        options: DecodeOptions,
    ) -> Result<()> {
        let codec = Codec::new(format, options);
        let (inputs, destination) = checks::resolve(codec, source, target, size, self.is_gl)?;
        let plane_size = [size.width, size.height];

        if let (Source::Bytes(..), Destination::Textures(targets)) = (source, &destination) {
            buffers::check_device(&self.device)?;
            let uploads: Vec<_> =
                inputs.iter().filter_map(Input::as_host).zip(targets.iter().copied()).collect();
            return self.decode_uploads(encoder, codec, self.has_kernels(), &uploads);
        }

        self.require_kernels()?;
        let mut bounds = self.bounds(codec, self.scratch.sheet_budget())?;
        let widest_tile = blocks(size.width).min(bounds.max_size[0]);
        if let Input::Buffer(rows) = &inputs[0] {
            self.fit_binding(&mut bounds, rows, u64::from(widest_tile) * codec.block_bytes(), 1)?;
        }
        if let Destination::Buffers(rows) = &destination {
            self.fit_binding(
                &mut bounds,
                &rows[0],
                u64::from(codec.spans(widest_tile)) * codec.span_bytes(),
                4,
            )?;
        }
        buffers::check_device(&self.device)?;

        let input_of = |plane: usize| &inputs[plane];
        for sheet in plan(inputs.iter().map(|_| plane_size), bounds) {
            match &destination {
                Destination::Textures(targets) => {
                    let texels = self.decode_to_scratch(encoder, codec, &sheet, input_of)?;
                    copy_to_textures(encoder, codec, &sheet, &texels, |plane| targets[plane]);
                }
                Destination::Buffers(planes) => {
                    let tile = sheet.tiles[0];
                    let left = u64::from(tile.origin[0]) * u64::from(codec.texel_bytes());
                    let texels = planes[tile.plane].advance(tile.origin[1], left);
                    self.decode_to_rows(encoder, codec, &sheet, input_of, &texels)?;
                }
            }
        }
        Ok(())
    }

    /// Narrows `bounds` so that a tile of the caller's buffer, at its own pitch, fits one binding.
    /// `last_row` is the length of a row without its padding.
    fn fit_binding(
        &self,
        bounds: &mut Bounds,
        rows: &Rows,
        last_row: u64,
        rows_per_block: u64,
    ) -> Result<()> {
        let limit = bindable_bytes(&self.limits);
        check_device_limit(
            "one row of blocks, in bytes,",
            (rows_per_block - 1) * rows.pitch + last_row,
            limit,
        )?;
        let height = ((limit - last_row) / rows.pitch + 1) / rows_per_block;
        bounds.max_size[1] = height.min(bounds.max_size[1].into()) as u32;
        bounds.share = false;
        Ok(())
    }
}
