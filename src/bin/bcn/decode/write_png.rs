//! PNG output, row by row.

use std::io::{self, Write};

use anyhow::Result;
use png::{BitDepth, ColorType, DeflateCompression};

use super::canvas::Canvas;

pub fn write(canvas: &Canvas<'_>, writer: &mut dyn Write) -> Result<()> {
    let mut writer = KeepError { writer, error: None };
    let result = encode(canvas, &mut writer);
    writer.error.map_or(result, |error| Err(error.into()))
}

fn encode(canvas: &Canvas<'_>, writer: &mut dyn Write) -> Result<()> {
    let color = canvas.least_color_type()?;
    let has_16_bits = color.bytes_per_pixel() > color.channel_count();
    let [width, height] = canvas.size();
    let mut encoder = png::Encoder::new(writer, width, height);
    encoder.set_color(match color.channel_count() {
        1 => ColorType::Grayscale,
        3 => ColorType::Rgb,
        _ => ColorType::Rgba,
    });
    encoder.set_depth(if has_16_bits { BitDepth::Sixteen } else { BitDepth::Eight });
    // The usual level, 6, takes half as long again for 2% less. Level 1 gives over a third more.
    encoder.set_deflate_compression(DeflateCompression::Level(3));
    if canvas.rules.is_srgb() {
        encoder.set_source_srgb(png::SrgbRenderingIntent::Perceptual);
    }
    let mut file = encoder.write_header()?;
    let mut rows = file.stream_writer_with_size(64 << 10)?;

    canvas.for_each_run(color, |run| {
        if !has_16_bits {
            return Ok(rows.write_all(run)?);
        }
        let big_endian: Vec<_> =
            run.as_chunks().0.iter().map(|&pair| u16::from_ne_bytes(pair).to_be_bytes()).collect();
        Ok(rows.write_all(big_endian.as_flattened())?)
    })?;
    rows.finish()?;
    Ok(file.finish()?)
}

/// Keeps the first write error from the encoder, so that the caller gets it with its kind intact and
/// can tell a closed pipe from a full disk.
struct KeepError<'a> {
    writer: &'a mut dyn Write,
    error: Option<io::Error>,
}

impl Write for KeepError<'_> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        if self.error.is_none() {
            self.error = self.writer.write_all(bytes).err();
        }
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}
