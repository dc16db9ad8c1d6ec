//! Uncompressed TIFF output, row by row. The `tiff` crate seeks, so for a pipe it would need the whole file in memory.

use std::io::Write;

use anyhow::{Context, Result};

use super::canvas::Canvas;

/// In bytes. Readers hold a strip in memory.
const STRIP_BYTES: u64 = 1 << 20;
const STRIP_OFFSETS: u16 = 273;

/// The types of a field's values.
const SHORT: u16 = 3;
const LONG: u16 = 4;
const RATIONAL: u16 = 5;

/// A tag, a type, and the values. A rational number takes two.
type Field = (u16, u16, Vec<u32>);

/// The file is in this machine's byte order, as the canvas's rows are.
pub fn write(canvas: &Canvas<'_>, writer: &mut dyn Write) -> Result<()> {
    let (color, [width, height]) = (canvas.least_color_type()?, canvas.size());
    let (channels, row_bytes) =
        (color.channel_count(), u64::from(width) * u64::from(color.bytes_per_pixel()));
    let length =
        u32::try_from(row_bytes * u64::from(height)).ok().filter(|&length| length < u32::MAX - (1 << 20));
    let length = length.context("TIFF holds less than 4 GiB")?;
    let strip_rows = STRIP_BYTES.div_ceil(row_bytes) as u32;
    let strip_bytes = strip_rows * row_bytes as u32;
    let starts = (0..length).step_by(strip_bytes as usize);

    let mut fields = vec![
        (256, LONG, vec![width]),
        (257, LONG, vec![height]),
        // Bits per sample; no compression; RGB, or grey with 0 for black.
        (258, SHORT, vec![u32::from(8 * (color.bytes_per_pixel() / channels)); channels.into()]),
        (259, SHORT, vec![1]),
        (262, SHORT, vec![if color.has_color() { 2 } else { 1 }]),
        (STRIP_OFFSETS, LONG, starts.clone().collect()),
        // Samples per pixel; rows per strip; each strip's bytes.
        (277, SHORT, vec![channels.into()]),
        (278, LONG, vec![strip_rows]),
        (279, LONG, starts.map(|start| strip_bytes.min(length - start)).collect()),
        // Square pixels, of no stated size.
        (282, RATIONAL, vec![1, 1]),
        (283, RATIONAL, vec![1, 1]),
        (296, SHORT, vec![1]),
    ];
    // ExtraSamples: the alpha is not premultiplied.
    fields.extend(color.has_alpha().then(|| (338, SHORT, vec![2])));

    let header_bytes = header(&fields).len() as u32;
    let offsets = fields.iter_mut().filter(|field| field.0 == STRIP_OFFSETS).flat_map(|field| &mut field.2);
    offsets.for_each(|offset| *offset += header_bytes);
    writer.write_all(&header(&fields))?;
    canvas.for_each_run(color, |run| Ok(writer.write_all(run)?))
}

/// The file's first 8 bytes, its one directory, and the values that are too long for their place in that.
fn header(fields: &[Field]) -> Vec<u8> {
    let byte_order = if cfg!(target_endian = "little") { b"II" } else { b"MM" };
    let mut bytes =
        [&byte_order[..], &42u16.to_ne_bytes(), &8u32.to_ne_bytes(), &(fields.len() as u16).to_ne_bytes()]
            .concat();
    let (mut long_values, directory_end) = (Vec::new(), bytes.len() + 12 * fields.len() + 4);
    for (tag, kind, values) in fields {
        let stored = |&value: &u32| {
            if *kind == SHORT { (value as u16).to_ne_bytes().to_vec() } else { value.to_ne_bytes().to_vec() }
        };
        let mut place: Vec<u8> = values.iter().flat_map(stored).collect();
        if place.len() > 4 {
            let offset = (directory_end + long_values.len()) as u32;
            long_values.append(&mut place);
            place.extend(offset.to_ne_bytes());
        }
        place.resize(4, 0);
        let count = values.len() as u32 / if *kind == RATIONAL { 2 } else { 1 };
        bytes.extend([&tag.to_ne_bytes()[..], &kind.to_ne_bytes(), &count.to_ne_bytes(), &place].concat());
    }
    // No directory follows.
    [bytes, vec![0; 4], long_values].concat()
}
