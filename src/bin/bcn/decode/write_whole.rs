//! JPEG and WebP output, through the `image` crate. Its encoders take a whole picture.

use std::io::Write;

use anyhow::Result;
use image::codecs::jpeg::JpegEncoder;
use image::codecs::webp::WebPEncoder;
use image::{ColorType, ImageEncoder, ImageError};

use super::canvas::{Canvas, with_alpha};
use crate::memory::ensure_room;

const JPEG_QUALITY: u8 = 90;
/// In bytes per pixel: the encoder's copy, and its output, which can be as large and grows by doubling.
const WEBP_SCRATCH: u64 = 4 + 9;

pub fn jpeg(canvas: &Canvas<'_>, writer: &mut dyn Write) -> Result<()> {
    // The format allows 65,535, but libjpeg does not.
    canvas.check_side("JPEG", 65_500)?;
    write(
        canvas,
        with_alpha(canvas.color_type(), false),
        0,
        JpegEncoder::new_with_quality(writer, JPEG_QUALITY),
    )
}

pub fn webp(canvas: &Canvas<'_>, writer: &mut dyn Write) -> Result<()> {
    canvas.check_side("WebP", 16_384)?;
    write(canvas, canvas.least_color_type()?, WEBP_SCRATCH, WebPEncoder::new_lossless(writer))
}

fn write(
    canvas: &Canvas<'_>,
    color: ColorType,
    scratch_per_pixel: u64,
    encoder: impl ImageEncoder,
) -> Result<()> {
    let ([width, height], pixel_bytes) = (canvas.size(), u64::from(color.bytes_per_pixel()));
    let _turn = ensure_room(canvas.pixel_count() * (pixel_bytes + scratch_per_pixel), "the whole picture")?;
    let mut pixels = Vec::with_capacity((canvas.pixel_count() * pixel_bytes) as usize);
    canvas.for_each_run(color, |run| Ok(pixels.write_all(run)?))?;
    encoder.write_image(&pixels, width, height, color.into()).map_err(|error| match error {
        // With its kind, by which a closed pipe is told from a full disk.
        ImageError::IoError(error) => error.into(),
        other => other.into(),
    })
}
