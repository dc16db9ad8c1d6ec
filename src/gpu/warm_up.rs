//! Building kernels ahead of their first use.

use super::decoder::Decoder;
use super::encode::Input;
use super::plan::plan;
use crate::error::Result;
use crate::format::{Codec, DecodeOptions, Format};
use crate::plane::Plane;

impl Decoder {
    /// Builds the kernels for these formats now, so that their first use does not stall.
    ///
    /// Each decodes one block, because some drivers compile only then. Without kernels this does
    /// nothing.
    ///
    /// # Errors
    ///
    /// [`Error::DeviceLost`](crate::Error::DeviceLost).
    pub fn warm_up(&self, formats: &[Format], options: DecodeOptions) -> Result<()> {
        if !self.has_kernels() {
            return Ok(());
        }
        let mut encoder = self.begin()?;
        for &format in formats {
            let codec = Codec::new(format, options);
            let block = Input::Host(Plane::new(format, [4, 4], &[0; 16], 16));
            for sheet in plan([[4, 4]], self.bounds(codec, self.scratch.sheet_budget())?) {
                self.decode_to_scratch(&mut encoder, codec, &sheet, |_| &block)?;
            }
        }
        self.queue.submit([encoder.finish()]);
        Ok(())
    }
}
