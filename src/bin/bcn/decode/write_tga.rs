//! TGA output, row by row. The `image` crate lets a run cross rows, which Pillow refuses.

use std::io::Write;

use anyhow::Result;

use super::canvas::Canvas;

/// In pixels.
const LONGEST_PACKET: usize = 128;
const RUN_PACKET: u8 = 0x80;
const TOP_ROW_FIRST: u8 = 0x20;

pub fn write(canvas: &Canvas<'_>, writer: &mut dyn Write) -> Result<()> {
    canvas.check_side("TGA", u16::MAX.into())?;
    let color = canvas.least_color_type()?;
    // Run-length encoded colour, or grey. There is no palette, and the origin is at 0.
    let kind = if color.has_color() { 10 } else { 11 };
    writer.write_all(&[0, 0, kind, 0, 0, 0, 0, 0, 0, 0, 0, 0])?;
    writer.write_all(canvas.size().map(|side| (side as u16).to_le_bytes()).as_flattened())?;
    let alpha_bits = if color.has_alpha() { 8 } else { 0 };
    writer.write_all(&[8 * color.bytes_per_pixel(), TOP_ROW_FIRST | alpha_bits])?;

    let pixel_bytes = usize::from(color.bytes_per_pixel());
    canvas.for_each_run(color, |run| {
        let mut stored = run.to_vec();
        if color.has_color() {
            stored.chunks_exact_mut(pixel_bytes).for_each(|pixel| pixel.swap(0, 2));
        }
        Ok(writer.write_all(&to_packets(&stored, pixel_bytes))?)
    })
}

/// A packet is a count, and then either one pixel to repeat, or that many.
fn to_packets(mut rest: &[u8], pixel_bytes: usize) -> Vec<u8> {
    let mut packets = Vec::new();
    while !rest.is_empty() {
        let pixels = rest.chunks_exact(pixel_bytes).take(LONGEST_PACKET);
        let mut is_repeated = pixels.clone().zip(pixels.clone().skip(1)).map(|(pixel, next)| pixel == next);
        let repeats = is_repeated.clone().take_while(|&is_repeated| is_repeated).count();
        let count =
            if repeats > 0 { repeats + 1 } else { is_repeated.position(|it| it).unwrap_or(pixels.len()) };
        packets.push((count - 1) as u8 | if repeats > 0 { RUN_PACKET } else { 0 });
        packets.extend(&rest[..pixel_bytes * if repeats > 0 { 1 } else { count }]);
        rest = &rest[pixel_bytes * count..];
    }
    packets
}
