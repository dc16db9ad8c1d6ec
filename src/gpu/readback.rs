//! Decoding with the kernels into host memory.

use super::buffers;
use super::decoder::Decoder;
use super::encode::Input;
use super::plan::plan;
use crate::error::{Result, try_zeroed};
use crate::format::{Codec, DecodeOptions};
use crate::image::Image;

impl Decoder {
    /// Decodes with the kernels and returns the texels: the same bytes as
    /// [`reference::decode`](crate::reference::decode).
    ///
    /// No texture is made, so the image may be larger than the device's largest. On native targets
    /// the future waits for the device on the thread that polls it.
    ///
    /// # Errors
    ///
    /// [`Error::Unsupported`](crate::Error::Unsupported) without kernels,
    /// [`Error::OutOfMemory`](crate::Error::OutOfMemory), or
    /// [`Error::DeviceLost`](crate::Error::DeviceLost).
    pub async fn read_texels(&self, image: &Image<'_>, options: DecodeOptions) -> Result<Vec<u8>> {
        self.require_kernels()?;
        let codec = Codec::new(image.layout().format(), options);
        let bounds = self.bounds(codec, self.scratch.readback_budget())?;
        let mut texels = try_zeroed(image.layout().decoded_bytes(options))?;

        let (mut inputs, mut sizes, mut starts) = (Vec::new(), Vec::new(), Vec::new());
        let mut start = 0;
        for (_, plane) in image.planes() {
            inputs.push(Input::Host(plane));
            sizes.push([plane.width(), plane.height()]);
            starts.push(start);
            start += plane.layout().decoded_bytes(options) as usize;
        }

        let texel_bytes = codec.texel_bytes() as usize;
        for sheet in plan(sizes.iter().copied(), bounds) {
            let mut encoder = self.begin()?;
            let decoded = self.decode_to_scratch(&mut encoder, codec, &sheet, |plane| &inputs[plane])?;
            let size = sheet.decoded_bytes(codec);
            let readback = buffers::create_readback(&self.device, size);
            encoder.copy_buffer_to_buffer(&decoded.buffer, 0, &readback, 0, size);
            self.queue.submit([encoder.finish()]);

            let view = buffers::map_for_reading(&self.device, &readback).await?;
            for tile in &sheet.tiles {
                let [x, y, width, height] =
                    [tile.origin[0], tile.origin[1], tile.size[0], tile.size[1]].map(|n| n as usize);
                let plane_pitch = sizes[tile.plane][0] as usize * texel_bytes;
                let to =
                    texels[starts[tile.plane] + y * plane_pitch + x * texel_bytes..].chunks_mut(plane_pitch);
                let from = view[sheet.texel_offset(codec, tile) as usize..].chunks(decoded.pitch as usize);
                for (to, from) in to.zip(from).take(height) {
                    to[..width * texel_bytes].copy_from_slice(&from[..width * texel_bytes]);
                }
            }
        }
        Ok(texels)
    }

    /// [`Decoder::read_texels`] for code that is not async. Not on wasm.
    ///
    /// # Errors
    ///
    /// As [`Decoder::read_texels`].
    #[cfg(not(target_arch = "wasm32"))]
    pub fn read_texels_blocking(&self, image: &Image<'_>, options: DecodeOptions) -> Result<Vec<u8>> {
        pollster::block_on(self.read_texels(image, options))
    }
}
