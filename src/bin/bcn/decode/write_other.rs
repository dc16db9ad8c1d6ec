//! TGA, JPEG, WebP and TIFF output, through the `image` crate. Its encoders take a whole picture.

use std::io::{Cursor, Write};

use anyhow::{Context, Result, ensure};
use image::codecs::jpeg::JpegEncoder;
use image::{ImageEncoder, ImageFormat};

use super::args::Kind;
use super::canvas::{Canvas, with_alpha};

const JPEG_QUALITY: u8 = 90;

pub fn write(canvas: &Canvas<'_>, kind: Kind, writer: &mut dyn Write) -> Result<()> {
    let (format, name, longest_side) = match kind {
        Kind::Tga => (ImageFormat::Tga, "TGA", 65535),
        Kind::Jpg => (ImageFormat::Jpeg, "JPEG", 65535),
        Kind::Webp => (ImageFormat::WebP, "WebP", 16384),
        _ => (ImageFormat::Tiff, "TIFF", u32::MAX),
    };
    let [width, height] = canvas.size();
    ensure!(width.max(height) <= longest_side, "{name} holds at most {longest_side} pixels a side");
    let color =
        if kind == Kind::Jpg { with_alpha(canvas.color_type(), false) } else { canvas.least_color_type()? };

    let mut pixels = Vec::new();
    let length = usize::try_from(u64::from(width) * u64::from(height) * u64::from(color.bytes_per_pixel()))?;
    pixels.try_reserve_exact(length).context("the picture does not fit in memory")?;
    canvas.for_each_run(color, |run| Ok(pixels.write_all(run)?))?;

    // TIFF needs to seek, which a pipe cannot.
    let mut file = Cursor::new(Vec::new());
    if kind == Kind::Jpg {
        JpegEncoder::new_with_quality(&mut file, JPEG_QUALITY).write_image(
            &pixels,
            width,
            height,
            color.into(),
        )?;
    } else {
        image::write_buffer_with_format(&mut file, &pixels, width, height, color, format)?;
    }
    Ok(writer.write_all(file.get_ref())?)
}
