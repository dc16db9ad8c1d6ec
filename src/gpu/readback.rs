//! Decoding with the kernels into host memory.

use wgpu::{Buffer, BufferUses, CommandEncoder};

use super::commands::Commands;
use super::decoder::Decoder;
use super::job::{Job, Sink};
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
        self.profile.require_kernels()?;
        let codec = Codec::new(image.layout().format(), options);
        let mut texels = try_zeroed(image.layout().decoded_bytes(options))?;

        let (mut jobs, mut starts) = (Vec::new(), Vec::new());
        let mut start = 0;
        for (_, plane) in image.planes() {
            jobs.push(Job::from_host(plane, Sink::Scratch));
            starts.push(start);
            start += plane.layout().decoded_bytes(options) as usize;
        }

        let work = self.plan_work(codec, true, jobs, self.scratch.readback_budget())?;
        for pass in &work.passes {
            let mut submission = self.begin()?;
            let size = pass.output_bytes(codec);
            let decoded = submission.hold(self.scratch.texels(&self.buffers, size));
            self.run_kernel(&mut submission, &work, pass, Some(&decoded))?;
            let readback = self.buffers.create_readback(size);
            self.copy_for_reading(submission.encoder(), &decoded, &readback);

            let scatter = |bytes: &[u8]| {
                for (sheet, tile) in pass.tiles() {
                    let [left, length, plane_pitch] =
                        [tile.origin[0], tile.size[0], work.jobs[tile.plane].size[0]]
                            .map(|width| codec.row_bytes(width) as usize);
                    let [top, rows] =
                        [tile.origin[1], tile.size[1]].map(|height| codec.cells(height) as usize);
                    let to = &mut texels[starts[tile.plane] + top * plane_pitch + left..];
                    let (offset, pitch) = sheet.output_place(codec, tile.place);
                    let from = bytes[offset as usize..].chunks(pitch as usize);
                    for (to, from) in to.chunks_mut(plane_pitch).zip(from).take(rows) {
                        to[..length].copy_from_slice(&from[..length]);
                    }
                }
            };
            submission.read(readback, scatter).await?;
        }
        Ok(texels)
    }

    fn copy_for_reading(&self, encoder: &mut CommandEncoder, decoded: &Buffer, readback: &Buffer) {
        // From a shader's write to a copy, wgpu's GL backend sets the barrier for copies into textures,
        // and leaves the buffer bound as the source of every later `write_texture`. On the way to
        // this state it sets the barrier for copies between buffers, and binds nothing.
        if self.profile.is_gl() {
            let transition = wgpu::BufferTransition { buffer: decoded, state: BufferUses::MAP_READ };
            encoder.transition_resources([transition].into_iter(), std::iter::empty());
        }
        encoder.copy_buffer_to_buffer(decoded, 0, readback, 0, readback.size());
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
