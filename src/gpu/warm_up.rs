//! Building kernels ahead of their first use.

use super::decoder::Decoder;
use super::job::{Job, Sink};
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
        // A submission each: on GL, other threads wait while a driver compiles during one.
        for &format in formats {
            let mut submission = self.begin()?;
            let block = Job::from_host(Plane::new(format, [4, 4], &[0; 16], 16), Sink::Scratch);
            let work =
                self.plan_work(Codec::new(format, options), true, vec![block], self.scratch.pass_budget())?;
            self.encode(&mut submission, &work)?;
            submission.submit();
        }
        Ok(())
    }
}
