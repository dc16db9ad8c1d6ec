//! Building a kernel and comparing it with the CPU, before its first use.
//!
//! A check ends in the callbacks of its read-backs. So one that nobody waits for, as in a browser, still
//! leaves its verdict.

use std::fmt;
use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};

use super::decoder::Decoder;
use super::verdicts::Verdicts;
use super::wait::Mapping;
use crate::error::Result;
use crate::format::{Codec, DecodeOptions, Format};
use crate::image::Image;
use crate::plan::{ExpectedOutput, Pass};
use crate::plane::Plane;
use crate::test_blocks::check_image;

/// A kernel's check in steps, for an engine that submits from one place only, and whose frames must not wait.
///
/// Make it with [`Decoder::prepare_check`] on any thread, [submit](Decoder::submit_check) it, and use the kernel once
/// it [is done](Self::is_done).
pub struct KernelCheck {
    codec: Codec,
    image: Image<'static>,
    /// For each pass of its read-back, or none if there is nothing to compare.
    expected: Vec<Arc<ExpectedOutput>>,
    verdicts: Arc<Verdicts>,
}

impl KernelCheck {
    /// Whether the kernel has passed, or is [set aside](Decoder::kernel_faults). The verdict arrives when the device
    /// is polled, which any later submission does.
    pub fn is_done(&self) -> bool {
        self.expected.is_empty() || self.verdicts.is_settled(self.codec)
    }
}

impl fmt::Debug for KernelCheck {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(formatter, "KernelCheck({})", self.codec)
    }
}

impl Decoder {
    /// The slow part of [`Decoder::warm_up`]: it builds a kernel, and works out what that must give. It submits nothing.
    ///
    /// # Errors
    ///
    /// [`Error::DeviceLost`](crate::Error::DeviceLost).
    pub fn prepare_check(&self, format: Format, options: DecodeOptions) -> Result<KernelCheck> {
        self.buffers.check_device()?;
        self.check_of(Codec::new(format, options), self.checks_kernels)
    }

    /// Submits a check that this decoder prepared, and does not wait for it.
    ///
    /// # Errors
    ///
    /// [`Error::DeviceLost`](crate::Error::DeviceLost).
    pub fn submit_check(&self, check: &KernelCheck) -> Result<()> {
        self.verdicts.start(check.codec);
        self.run_check(check).map(drop)
    }

    /// Builds the kernels for these formats now and checks them, so that their first use does not stall.
    ///
    /// One that fails is [set aside](Decoder::kernel_faults), which is no error. On native targets this
    /// waits for the verdicts. In a browser they arrive a few tasks later, unless you await
    /// [`self_check`](crate::conformance::self_check). Without kernels this does nothing.
    ///
    /// # Errors
    ///
    /// [`Error::DeviceLost`](crate::Error::DeviceLost).
    pub fn warm_up(&self, formats: &[Format], options: DecodeOptions) -> Result<()> {
        if !self.has_kernels() {
            return Ok(());
        }
        self.buffers.check_device()?;
        for codec in formats.iter().map(|&format| Codec::new(format, options)) {
            self.prepare_kernel(codec)?;
            if !self.checks_kernels && self.verdicts.require(codec).is_ok() {
                self.decode_one_block(codec)?;
            }
        }
        Ok(())
    }

    /// Some drivers compile a kernel only when it runs.
    fn decode_one_block(&self, codec: Codec) -> Result<()> {
        let block = Plane::new(codec.format, [4, 4], &[0; 16], 16).into();
        let (plan, planes) = self.plan_readback(codec, &block)?;
        self.submit_passes(plan.passes(), &planes)
    }

    /// What a call that submits does before it uses a kernel. A browser cannot wait, so there the
    /// verdict serves later calls.
    pub(super) fn prepare_kernel(&self, codec: Codec) -> Result<()> {
        if !self.checks_kernels {
            return self.build_kernel(codec).map(drop);
        }
        #[cfg(not(target_arch = "wasm32"))]
        pollster::block_on(self.check_kernel(codec))?;
        #[cfg(target_arch = "wasm32")]
        if self.verdicts.start(codec) {
            self.start_check(codec)?;
        }
        Ok(())
    }

    /// Whether the kernel is exact. Threads that meet here each run the check, which is cheap beside the build.
    pub(crate) async fn check_kernel(&self, codec: Codec) -> Result<bool> {
        if !self.verdicts.is_settled(codec) {
            self.verdicts.start(codec);
            for mapping in self.start_check(codec)? {
                mapping.finish(&self.device).await?;
            }
        }
        Ok(self.verdicts.require(codec).is_ok())
    }

    fn start_check(&self, codec: Codec) -> Result<Vec<Mapping>> {
        self.run_check(&self.check_of(codec, true)?)
    }

    fn check_of(&self, codec: Codec, compares: bool) -> Result<KernelCheck> {
        let image = check_image(codec.format);
        let is_built = self.has_kernels() && self.build_kernel(codec)?;
        let mut expected = Vec::new();
        if is_built && compares {
            let (plan, planes) = self.plan_readback(codec, &image)?;
            for pass in plan.passes() {
                expected
                    .push(Arc::new(pass.expected_output(self.parts, |plane| planes[plane].from.bytes())?));
            }
        }
        Ok(KernelCheck { codec, image, expected, verdicts: self.verdicts.clone() })
    }

    fn run_check(
        &self,
        &KernelCheck { codec, ref image, ref expected, .. }: &KernelCheck,
    ) -> Result<Vec<Mapping>> {
        if expected.is_empty() {
            return Ok(Vec::new());
        }
        // A browser tells of a refused kernel too late for `build_kernel`. The check's commands are then
        // invalid, and its read-back stays zero. Those errors are not the caller's.
        let _scope = self.device.push_error_scope(wgpu::ErrorFilter::Validation);
        let (plan, planes) = self.plan_readback(codec, image)?;
        let passes_left = Arc::new(AtomicUsize::new(expected.len()));
        let start_pass = |(pass, expected): (&Pass, &Arc<ExpectedOutput>)| {
            let (submission, buffer) = self.submit_for_reading(pass, &planes)?;
            let (verdicts, expected, passes_left) =
                (self.verdicts.clone(), expected.clone(), passes_left.clone());
            Ok(Mapping::start(submission, buffer, move |actual| {
                if !expected.matches(actual) {
                    verdicts.set_aside(codec, None);
                } else if passes_left.fetch_sub(1, Ordering::Relaxed) == 1 {
                    verdicts.pass(codec);
                }
            }))
        };
        plan.passes().iter().zip(expected).map(start_pass).collect()
    }
}

#[cfg(test)]
mod tests;
