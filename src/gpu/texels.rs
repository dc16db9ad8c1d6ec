//! Decoding with the kernels into host memory.

use super::decoder::Decoder;
use super::wait::Mapping;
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

    /// [`Decoder::read_texels`] for code that is not async. Not on wasm.
    ///
    /// # Errors
    ///
    /// As [`Decoder::read_texels`].
    #[cfg(not(target_arch = "wasm32"))]
    pub fn read_texels_blocking(&self, image: &Image<'_>, options: DecodeOptions) -> Result<Vec<u8>> {
        pollster::block_on(self.read_texels(image, options))
    }

    /// What the kernel gives, whatever its verdict.
    pub(crate) async fn read_unchecked(&self, codec: Codec, image: &Image<'_>) -> Result<Vec<u8>> {
        let mut texels = try_zeroed(image.layout().decoded_bytes(codec.options()))?;
        let (plan, planes) = self.plan_readback(codec, image)?;
        if !self.build_kernel(codec)? {
            self.verdicts.require(codec)?;
        }
        for pass in plan.passes() {
            let (submission, buffer) = self.submit_for_reading(pass, &planes)?;
            let rows = pass.reads.iter().flat_map(|read| read.from.ranges().zip(read.to.ranges()));
            let scatter = |bytes: &[u8]| rows.for_each(|(from, to)| texels[to].copy_from_slice(&bytes[from]));
            Mapping::read(&self.device, submission, buffer, scatter).await?;
        }
        Ok(texels)
    }
}
