//! The kernels against the reference.

use super::report::{BadBlock, ComputeReport, LISTED_BLOCKS, count_block, hex};
use crate::error::{Error, Result};
use crate::format::{Codec, DecodeOptions, Format, HasCells, Output};
use crate::gpu::Decoder;
use crate::image::Image;
use crate::plane::Plane;
use crate::reference;

/// Whether the kernels for these formats give the reference's bytes on this device.
///
/// It builds each kernel, and runs it on blocks that reach all its branches. One that fails is
/// [set aside](Decoder::kernel_faults). On native targets the decoder does this by itself. In a browser only
/// you can wait for it, so do that before the first texture:
///
/// ```no_run
/// # use bcn_wgpu::{DecodeOptions, Decoder, Format, conformance::self_check};
/// # async fn start(device: &bcn_wgpu::wgpu::Device, queue: &bcn_wgpu::wgpu::Queue) -> bcn_wgpu::Result<()> {
/// let decoder = Decoder::new(device, queue);
/// self_check(&decoder, &[Format::Bc1, Format::Bc7], DecodeOptions::new()).await?;
/// # Ok(())
/// # }
/// ```
///
/// A decoder without kernels gives `false`.
///
/// # Errors
///
/// [`Error::DeviceLost`].
pub async fn self_check(decoder: &Decoder, formats: &[Format], options: DecodeOptions) -> Result<bool> {
    if !decoder.has_kernels() {
        return Ok(false);
    }
    decoder.buffers.check_device()?;
    let mut are_exact = true;
    for &format in formats {
        are_exact &= decoder.check_kernel(Codec::new(format, options)).await?;
    }
    Ok(are_exact)
}

/// Adds a patch of whole blocks to the report, which counts a block that differs in any of `outputs`.
/// `modes` names the mode of each block. A kernel that is set aside runs too.
pub(super) async fn compare(
    decoder: &Decoder,
    patch: Plane<'_>,
    outputs: &[Output],
    modes: &[String],
    report: &mut ComputeReport,
) -> Result<()> {
    let image = Image::from(patch);
    let mut failed = vec![false; modes.len()];
    for &output in outputs {
        let options = DecodeOptions::new().output(output);
        let codec = Codec::new(image.layout().format(), options);
        let actual = match decoder.read_unchecked(codec, &image).await {
            Err(Error::FaultyKernel { reason }) => {
                report.refusal = Some(reason);
                failed.fill(true);
                continue;
            }
            result => result?,
        };
        let expected = reference::decode(&image, options)?;
        if expected == actual {
            continue;
        }
        let cell_bytes = codec.cell().bytes as usize;
        for (index, (block, places)) in patch.blocks().enumerate() {
            let cells = if codec.is_compressed() { [index; 16] } else { places };
            let pairs =
                cells.map(|at| [&expected, &actual].map(|bytes| &bytes[at * cell_bytes..][..cell_bytes]));
            let Some(texel) = pairs.iter().position(|[expected, actual]| expected != actual) else {
                continue;
            };
            if !std::mem::replace(&mut failed[index], true) && report.worst_blocks.len() < LISTED_BLOCKS {
                let [expected, actual] = pairs[texel].map(hex);
                let mode = modes[index].clone();
                report.worst_blocks.push(BadBlock {
                    block: hex(block),
                    mode,
                    texel: texel as u32,
                    expected,
                    actual,
                });
            }
        }
    }
    for (mode, failed) in modes.iter().zip(failed) {
        report.blocks += 1;
        report.mismatches += u64::from(failed);
        count_block(&mut report.modes, mode, failed, 0.0);
    }
    Ok(())
}
