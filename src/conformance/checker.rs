//! Running the checks on a device.

use std::array;
use std::collections::BTreeMap;

use super::calibration::Calibration;
use super::expected::Expected;
use super::judge::{Block, Judge};
use super::preview::PreviewBuilder;
use super::report::{AdapterReport, ComputeReport, FormatReport, NativeReport, Report};
use super::sampler::Sampler;
use super::{hdr_sampler, kernels};
use crate::error::Result;
use crate::format::{Codec, ColorSpace, DecodeOptions, Format, HasCells, Output};
use crate::gpu::Decoder;
use crate::image::Image;
use crate::plan::rules::NO_COMPRESSED_STORAGE;
use crate::plane::Plane;
use crate::reference;
use crate::test_blocks::test_image;

/// Planes are checked in patches of this many texels a side, which bounds the memory.
const PATCH_SIDE: u32 = 512;

/// Builds a [`Report`], one format or file at a time.
#[derive(Debug)]
pub struct Checker<'a> {
    decoder: &'a Decoder,
    /// The way to read the sampler, or why there is none.
    reader: Result<Reader<'a>, &'static str>,
    report: Report,
}

#[derive(Debug)]
struct Reader<'a> {
    sampler: Sampler<'a>,
    calibration: Calibration,
}

impl<'a> Checker<'a> {
    /// Starts a report, and tries the way of reading the sampler on uncompressed control textures.
    ///
    /// # Errors
    ///
    /// [`Error::DeviceLost`](crate::Error::DeviceLost).
    pub async fn new(decoder: &'a Decoder) -> Result<Self> {
        decoder.buffers.check_device()?;
        let reader = if !decoder.device.features().contains(wgpu::Features::TEXTURE_COMPRESSION_BC) {
            Err("the device has no BC sampler")
        } else if decoder.profile.workarounds.cannot_store_compressed {
            Err(NO_COMPRESSED_STORAGE)
        } else {
            let sampler = Sampler::new(decoder);
            let reader =
                Calibration::measure(&sampler).await?.map(|calibration| Reader { sampler, calibration });
            reader.ok_or("an uncompressed control texture read back wrong, so the sampler cannot be judged")
        };
        let adapter = AdapterReport::new(decoder.device.adapter_info());
        Ok(Self {
            decoder,
            reader,
            report: Report { version: Report::VERSION, adapter, formats: Vec::new() },
        })
    }

    /// Checks a format on its [`test_image`].
    ///
    /// # Errors
    ///
    /// [`Error::DeviceLost`](crate::Error::DeviceLost), or
    /// [`Error::DeviceLimit`](crate::Error::DeviceLimit) on a device far below WebGL2's limits.
    pub async fn check_generated(&mut self, format: Format, seed: u64) -> Result<()> {
        let entry = self.check(&test_image(format, seed)).await?;
        self.report.formats.push(FormatReport { seed: Some(seed), ..entry });
        Ok(())
    }

    /// Checks every block of the caller's image, and reports it under `name`.
    ///
    /// # Errors
    ///
    /// As [`Checker::check_generated`].
    pub async fn check_image(&mut self, name: &str, image: &Image<'_>) -> Result<()> {
        let entry = self.check(image).await?;
        self.report.formats.push(FormatReport { file: Some(name.to_owned()), ..entry });
        Ok(())
    }

    /// The report on all that was checked.
    pub fn finish(self) -> Report {
        self.report
    }

    async fn check(&self, image: &Image<'_>) -> Result<FormatReport> {
        let layout = image.layout();
        let format = layout.format();
        let reader = match format {
            Format::Bc1Rgb => Err("wgpu has no opaque BC1 format"),
            _ => self.reader.as_ref().map_err(|&reason| reason),
        };
        let decoded: &Vec<_> = &format.outputs().filter(|output| !output.is_target()).collect();
        let mut compute = ComputeReport::default();
        let mut transcode: Vec<_> =
            format.targets().iter().map(|&target| (target, ComputeReport::default())).collect();
        let mut transcode_sampler: Vec<_> =
            self.hdr_targets(format).map(|target| (target, NativeReport::default())).collect();
        let target_sampler = format.is_bc6h().then(|| Sampler::new(self.decoder));
        let mut linear = Judge::new(format);
        let mut srgb = format.has_srgb().then(|| Judge::new(format));
        let mut preview = PreviewBuilder::new([layout.width(), layout.height()]);

        for (number, (_, plane)) in image.planes().enumerate() {
            for (origin, patch) in patches(plane.padded())? {
                let modes = patch.blocks().map(|(block, _)| Ok(reference::inspect(format, block)?.mode_name));
                let modes: Vec<String> = modes.collect::<Result<_>>()?;
                if self.decoder.has_kernels() {
                    kernels::compare(self.decoder, patch, decoded, &modes, &mut compute).await?;
                    for (target, report) in &mut transcode {
                        kernels::compare(self.decoder, patch, &[*target], &modes, report).await?;
                    }
                }
                if let Some(sampler) = &target_sampler {
                    for (target, report) in &mut transcode_sampler {
                        hdr_sampler::compare(sampler, patch, *target, &modes, report).await?;
                    }
                }
                let Ok(reader) = reader else { continue };
                let preview = (number == 0).then_some((&mut preview, origin));
                reader.compare(patch, ColorSpace::Linear, &modes, &mut linear, preview).await?;
                if let Some(srgb) = &mut srgb {
                    reader.compare(patch, ColorSpace::Srgb, &modes, srgb, None).await?;
                }
            }
        }

        let verdict = |judge: Judge| match reader {
            Ok(_) => judge.finish(),
            Err(reason) => NativeReport { note: Some(reason.to_owned()), ..NativeReport::default() },
        };
        let (native, native_srgb) = (verdict(linear), srgb.map(verdict));
        let preview = reader.is_ok().then(|| preview.finish());
        let (transcode, transcode_sampler) = (by_name(transcode), by_name(transcode_sampler));
        Ok(FormatReport {
            format,
            seed: None,
            file: None,
            compute,
            transcode,
            native,
            native_srgb,
            transcode_sampler,
            preview,
        })
    }

    /// Those that the device can sample.
    fn hdr_targets(&self, format: Format) -> impl Iterator<Item = Output> {
        let profile = &self.decoder.profile;
        let can_sample = move |&output: &Output| {
            let codec = Codec { format, output };
            profile.features.contains(codec.texture_format().required_features())
                && !(codec.is_compressed() && profile.workarounds.cannot_store_compressed)
        };
        format.targets().iter().copied().filter(move |_| format.is_bc6h()).filter(can_sample)
    }
}

fn by_name<T>(reports: Vec<(Output, T)>) -> BTreeMap<String, T> {
    reports.into_iter().map(|(target, report)| (target.to_string(), report)).collect()
}

impl Reader<'_> {
    async fn compare(
        &self,
        patch: Plane<'_>,
        color_space: ColorSpace,
        modes: &[String],
        judge: &mut Judge,
        mut preview: Option<(&mut PreviewBuilder, [u32; 2])>,
    ) -> Result<()> {
        let format = patch.layout().format();
        let size = [patch.width(), patch.height()];
        let sampled = self
            .sampler
            .read(format.to_wgpu(color_space), size, patch.bytes(), patch.row_pitch() as u32)
            .await?;

        for_each_expected(patch, |index, block, places, expected| {
            let actual: Block<f32> = array::from_fn(|texel| {
                array::from_fn(|channel| {
                    let color_space = if channel == 3 { ColorSpace::Linear } else { color_space };
                    self.calibration.undo(
                        format,
                        color_space,
                        expected[texel][channel].value,
                        sampled[places[texel]][channel],
                    )
                })
            });
            judge.add_block(block, &modes[index], expected, &actual);
            let Some((preview, [left, top])) = &mut preview else { return };
            for (texel, place) in places.map(|place| place as u32).into_iter().enumerate() {
                let reference = expected[texel].map(|channel| channel.value as f32);
                preview.add([*left + place % size[0], *top + place / size[0]], reference, actual[texel]);
            }
        })
    }
}

/// Calls `visit` with each block's number, bytes, texel places and expected values.
pub(super) fn for_each_expected(
    patch: Plane<'_>,
    mut visit: impl FnMut(usize, &[u8], [usize; 16], &Block<Expected>),
) -> Result<()> {
    let format = patch.layout().format();
    let decoded = reference::decode(&patch.into(), DecodeOptions::new())?;
    let texel_bytes = Codec::new(format, DecodeOptions::new()).cell().bytes as usize;
    for (index, (block, places)) in patch.blocks().enumerate() {
        let expected = array::from_fn(|texel| {
            Expected::texel(format, block, texel, &decoded[places[texel] * texel_bytes..])
        });
        visit(index, block, places, &expected);
    }
    Ok(())
}

fn patches(plane: Plane<'_>) -> Result<Vec<([u32; 2], Plane<'_>)>> {
    let starts = |side: u32| (0..side).step_by(PATCH_SIDE as usize);
    let origins = starts(plane.height()).flat_map(|y| starts(plane.width()).map(move |x| [x, y]));
    let size = |[x, y]: [u32; 2]| [plane.width() - x, plane.height() - y].map(|rest| rest.min(PATCH_SIDE));
    origins.map(|origin| Ok((origin, plane.crop(origin, size(origin))?))).collect()
}
