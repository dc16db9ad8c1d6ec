//! The kernels against the reference.

use super::generate::quick_image;
use super::report::{BadBlock, ComputeReport, LISTED_BLOCKS, count_block, hex};
use crate::error::Result;
use crate::format::{Codec, DecodeOptions, Format, Output};
use crate::gpu::Decoder;
use crate::image::Image;
use crate::plane::Plane;
use crate::reference;

/// Whether the kernels for these formats give the reference's bytes on this device.
///
/// It decodes a few thousand blocks per format, with every mode and shape, and leaves the kernels
/// built. Run it at start-up to survive a driver that miscompiles one:
///
/// ```no_run
/// # use bcn_wgpu::{DecodeOptions, Decoder, Format, conformance::self_check};
/// # async fn start(device: &bcn_wgpu::wgpu::Device, queue: &bcn_wgpu::wgpu::Queue) -> bcn_wgpu::Result<()> {
/// let mut decoder = Decoder::new(device, queue);
/// if !self_check(&decoder, &[Format::Bc1, Format::Bc7], DecodeOptions::new()).await? {
///     decoder = decoder.without_kernels();
/// }
/// # Ok(())
/// # }
/// ```
///
/// A decoder without kernels gives `false`.
///
/// # Errors
///
/// [`Error::DeviceLost`](crate::Error::DeviceLost).
pub async fn self_check(decoder: &Decoder, formats: &[Format], options: DecodeOptions) -> Result<bool> {
    if !decoder.has_kernels() {
        return Ok(false);
    }
    for &format in formats {
        let image = quick_image(format);
        if decoder.read_texels(&image, options).await? != reference::decode(&image, options)? {
            return Ok(false);
        }
    }
    Ok(true)
}

/// Adds a tile of whole blocks to the report, which counts a block that differs in any of `outputs`.
/// `modes` names the mode of each block.
pub(super) async fn compare(
    decoder: &Decoder,
    tile: Plane<'_>,
    outputs: &[Output],
    modes: &[String],
    report: &mut ComputeReport,
) -> Result<()> {
    let image = Image::from(tile);
    let mut failed = vec![false; modes.len()];
    for &output in outputs {
        let options = DecodeOptions::new().output(output);
        let (expected, actual) =
            (reference::decode(&image, options)?, decoder.read_texels(&image, options).await?);
        if expected == actual {
            continue;
        }
        let codec = Codec::new(image.layout().format(), options);
        let cell_bytes = codec.cell_bytes() as usize;
        for (index, (block, places)) in tile.blocks().enumerate() {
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
