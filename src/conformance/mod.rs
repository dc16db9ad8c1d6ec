//! Checks the kernels, and the device's own BC sampler, on any device.
//!
//! ```no_run
//! use bcn_wgpu::{Decoder, Format, conformance::Checker};
//!
//! # async fn check(decoder: &Decoder) -> bcn_wgpu::Result<()> {
//! let mut checker = Checker::new(decoder).await?;
//! for &format in Format::ALL {
//!     checker.check_generated(format, 1).await?;
//! }
//! let report = checker.finish();
//! assert!(report.kernels_are_exact());
//! # Ok(())
//! # }
//! ```
//!
//! The sampler is checked only if the device has [`wgpu::Features::TEXTURE_COMPRESSION_BC`]. On
//! WebGL2 the futures complete only while the app submits frames or polls the device.
//! `docs/conformance.md` explains the report.

mod calibration;
mod checker;
mod expected;
mod hdr_sampler;
mod judge;
mod kernels;
mod models;
mod preview;
mod report;
mod sampler;
#[cfg(test)]
mod tests;

pub use crate::test_blocks::{check_image as quick_image, test_image};
pub use checker::Checker;
pub use kernels::self_check;
pub use preview::Preview;
pub use report::{
    AdapterReport, BadBlock, Case, CaseCount, ComputeReport, FormatReport, ModeReport, Model, NativeReport,
    Report, Status,
};
