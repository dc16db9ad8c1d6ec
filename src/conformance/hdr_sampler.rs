//! The device's sampler on transcoded BC6H, against the specification of each target.

use super::report::{BadBlock, LISTED_BLOCKS, NativeReport, Status, hex};
use super::sampler::Sampler;
use crate::error::Result;
use crate::format::{Codec, DecodeOptions, Encoding, HasCells, Output};
use crate::plane::Plane;
use crate::reference;
use crate::target_decoders::{astc_hdr, rgb9e5};

/// The smallest normal half. A sampler may flush what is below it.
const SMALLEST_NORMAL: f32 = 1.0 / 16384.0;

/// Adds a patch of whole blocks to the report. `modes` names the mode of each.
pub(super) async fn compare(
    sampler: &Sampler<'_>,
    patch: Plane<'_>,
    target: Output,
    modes: &[String],
    report: &mut NativeReport,
) -> Result<()> {
    let options = DecodeOptions::new().output(target);
    let codec = Codec::new(patch.layout().format(), options);
    let data = reference::decode(&patch.into(), options)?;
    let (size, pitch) = ([patch.width(), patch.height()], codec.cell().row_bytes(patch.width()) as u32);
    let sampled = sampler.read(codec.texture_format(), size, &data, pitch).await?;

    for (index, (block, places)) in patch.blocks().enumerate() {
        let expected = match target.row().encoding {
            Encoding::Channels | Encoding::Eac | Encoding::Etc2 | Encoding::Astc => {
                unreachable!("BC6H has no such target")
            }
            Encoding::SharedExponent => places.map(|place| rgb9e5::decode(data.as_chunks().0[place])),
            Encoding::AstcHdr => astc_hdr::decode(data.as_chunks().0[index])
                .expect("the transcoder writes no other kind of block")
                .map(|halves| halves.map(|half| half::f16::from_bits(half).to_f32())),
        };
        let expected = expected.map(|[red, green, blue]| [red, green, blue, 1.0]);
        let is_right = |texel: &usize| {
            let mut pairs = expected[*texel].into_iter().zip(sampled[places[*texel]]);
            pairs
                .all(|(expected, actual)| expected == actual || (expected < SMALLEST_NORMAL && actual == 0.0))
        };
        report.blocks += 1;
        let Some(texel) = (0..16).find(|texel| !is_right(texel)) else { continue };
        report.failures += 1;
        if report.worst_blocks.len() < LISTED_BLOCKS {
            let [expected, actual] =
                [expected[texel], sampled[places[texel]]].map(|color| format!("{color:?}"));
            let (block, mode) = (hex(block), modes[index].clone());
            report.worst_blocks.push(BadBlock { block, mode, texel: texel as u32, expected, actual });
        }
    }
    report.status = if report.failures == 0 { Status::Exact } else { Status::OutsideTolerance };
    Ok(())
}
