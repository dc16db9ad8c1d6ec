//! PNG output, row by row.

use std::io::{self, Write};

use anyhow::Result;
use png::{BitDepth, ColorType};

use super::canvas::Canvas;
use crate::picture::{Look, to_8_bits};

pub fn write(canvas: &Canvas<'_>, look: Look, writer: &mut dyn Write) -> Result<()> {
    let mut writer = KeepError { writer, error: None };
    let result = encode(canvas, look, &mut writer);
    writer.error.map_or(result, |error| Err(error.into()))
}

fn encode(canvas: &Canvas<'_>, look: Look, writer: &mut dyn Write) -> Result<()> {
    let color_type = if look.has_alpha() || canvas.has_gaps() {
        ColorType::Rgba
    } else if look.is_grey() {
        ColorType::Grayscale
    } else {
        ColorType::Rgb
    };
    let [width, height] = canvas.size();
    let mut encoder = png::Encoder::new(writer, width, height);
    encoder.set_color(color_type);
    encoder.set_depth(if look.has_16_bits() { BitDepth::Sixteen } else { BitDepth::Eight });
    encoder.set_compression(png::Compression::Fast);
    if look.is_srgb() || look.is_hdr() {
        encoder.set_source_srgb(png::SrgbRenderingIntent::Perceptual);
    }
    let mut file = encoder.write_header()?;
    let mut rows = file.stream_writer_with_size(64 << 10)?;

    let mut run = Vec::new();
    canvas.for_each_run(|texels| {
        if let Some(texels) = texels.filter(|_| look.is_as_stored()) {
            return Ok(rows.write_all(texels)?);
        }
        run.clear();
        for color in canvas.colors(texels, |texel| look.display(look.sample(texel))) {
            for &value in &color[..color_type.samples()] {
                if look.has_16_bits() {
                    run.extend(((f64::from(value) * 65535.0 + 0.5) as u16).to_be_bytes());
                } else {
                    run.push(to_8_bits(value));
                }
            }
        }
        Ok(rows.write_all(&run)?)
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
