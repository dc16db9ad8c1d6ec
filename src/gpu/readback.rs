//! Decoding with the kernels into host memory.

use std::ops::Range;

use wgpu::{Buffer, BufferUses, CommandEncoder, SubmissionIndex};

use super::buffers::Lease;
use super::commands::Commands;
use super::decoder::Decoder;
use super::job::{Job, Sink};
use super::plan::Pass;
use super::wait::Mapping;
use super::work::{Budget, Work};
use crate::error::{Result, try_zeroed};
use crate::format::{Codec, DecodeOptions};
use crate::image::Image;

/// The passes that decode an image, and where each plane starts in its raw output.
pub(super) struct Readback<'a> {
    pub work: Work<'a>,
    starts: Vec<usize>,
}

impl Readback<'_> {
    /// Each row of cells of a pass: its bytes in the pass's output, and in the image's.
    pub fn rows(&self, pass: &Pass) -> impl Iterator<Item = (Range<usize>, Range<usize>)> {
        let codec = self.work.codec;
        pass.tiles().flat_map(move |(sheet, tile)| {
            let [left, length, plane_pitch] =
                [tile.origin[0], tile.size[0], self.work.jobs[tile.plane].size[0]]
                    .map(|width| codec.row_bytes(width) as usize);
            let [top, rows] = [tile.origin[1], tile.size[1]].map(|height| codec.cells(height) as usize);
            let (offset, pitch) = sheet.output_place(codec, tile.place);
            (0..rows).map(move |row| {
                let from = offset as usize + row * pitch as usize;
                let to = self.starts[tile.plane] + (top + row) * plane_pitch + left;
                (from..from + length, to..to + length)
            })
        })
    }
}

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
    /// [`Error::FaultyKernel`](crate::Error::FaultyKernel) if this one is set aside,
    /// [`Error::OutOfMemory`](crate::Error::OutOfMemory), or
    /// [`Error::DeviceLost`](crate::Error::DeviceLost).
    pub async fn read_texels(&self, image: &Image<'_>, options: DecodeOptions) -> Result<Vec<u8>> {
        self.profile.require_kernels()?;
        let codec = Codec::new(image.layout().format(), options);
        if self.checks_kernels {
            self.check_kernel(codec).await?;
        }
        self.verdicts.require(codec)?;
        self.read_unchecked(codec, image).await
    }

    /// What the kernel gives, whatever its verdict.
    pub(crate) async fn read_unchecked(&self, codec: Codec, image: &Image<'_>) -> Result<Vec<u8>> {
        let mut texels = try_zeroed(image.layout().decoded_bytes(DecodeOptions::new().output(codec.output)))?;
        let readback = self.plan_readback(codec, image)?;
        if !self.build_kernel(codec)? {
            self.verdicts.require(codec)?;
        }
        for pass in &readback.work.passes {
            let (submission, buffer) = self.submit_pass(&readback.work, pass)?;
            let scatter = |bytes: &[u8]| {
                readback.rows(pass).for_each(|(from, to)| texels[to].copy_from_slice(&bytes[from]))
            };
            Mapping::read(&self.device, submission, buffer, scatter).await?;
        }
        Ok(texels)
    }

    pub(super) fn plan_readback<'a>(&self, codec: Codec, image: &'a Image<'_>) -> Result<Readback<'a>> {
        let (mut jobs, mut starts) = (Vec::new(), Vec::new());
        let mut start = 0;
        for (_, plane) in image.planes() {
            jobs.push(Job::from_host(plane, Sink::Scratch));
            starts.push(start);
            start += plane.layout().decoded_bytes(DecodeOptions::new().output(codec.output)) as usize;
        }
        let budget = Budget { bytes: self.scratch.readback_budget(), is_ours: true };
        Ok(Readback { work: self.plan_work(codec, true, jobs, budget)?, starts })
    }

    /// Submits a pass, with a copy of its output into a new read-back buffer.
    pub(super) fn submit_pass(
        &self,
        work: &Work<'_>,
        pass: &Pass,
    ) -> Result<(Option<SubmissionIndex>, Lease)> {
        let mut submission = self.begin()?;
        let size = pass.output_bytes(work.codec);
        let decoded = submission.hold(self.scratch.texels(&self.buffers, size));
        self.run_kernel(&mut submission, work, pass, Some(&decoded))?;
        let buffer = self.buffers.create_readback(size);
        self.copy_for_reading(submission.encoder(), &decoded, &buffer);
        Ok((submission.submit(), buffer))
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
