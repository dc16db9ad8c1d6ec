//! OpenEXR output: half floats for half floats, which are then exact, and full floats for the rest.

use std::io::{Cursor, Write};

use anyhow::Result;
use exr::prelude::{AnyChannel, AnyChannels, Encoding, FlatSamples, Image, WritableImage, f16};

use super::canvas::Canvas;
use crate::memory::ensure_room;

pub fn write(canvas: &Canvas<'_>, writer: &mut dyn Write) -> Result<()> {
    let value_bytes = if canvas.has_halves { 2 } else { 4 };
    let picture_bytes = canvas.pixel_count() * u64::from(canvas.color_type().channel_count()) * value_bytes;
    // A file can be as large as its picture, and has a header and a table of rows.
    let file_bytes = picture_bytes + 16 * u64::from(canvas.size()[1]) + 1024;
    let _turn = ensure_room(picture_bytes + file_bytes, "the whole picture")?;
    let samples: Vec<FlatSamples> = if canvas.has_halves {
        channels(canvas, f16::from_f32)?.into_iter().map(FlatSamples::F16).collect()
    } else {
        channels(canvas, |value| value)?.into_iter().map(FlatSamples::F32).collect()
    };
    let named =
        ["R", "G", "B", "A"].into_iter().zip(samples).map(|(name, samples)| AnyChannel::new(name, samples));
    let [width, height] = canvas.size().map(|side| side as usize);
    let image = Image::from_encoded_channels(
        (width, height),
        Encoding::SMALL_LOSSLESS,
        AnyChannels::sort(named.collect()),
    );

    // The format needs to seek, which a pipe cannot.
    let mut file = Cursor::new(Vec::with_capacity(file_bytes as usize));
    image.write().to_buffered(&mut file)?;
    Ok(writer.write_all(file.get_ref())?)
}

fn channels<T>(canvas: &Canvas<'_>, convert: impl Fn(f32) -> T) -> Result<Vec<Vec<T>>> {
    let channel = |_| Vec::with_capacity(canvas.pixel_count() as usize);
    let mut channels: Vec<_> = (0..canvas.color_type().channel_count()).map(channel).collect();
    canvas.for_each_run(canvas.color_type(), |run| {
        for pixel in run.as_chunks().0.chunks_exact(channels.len()) {
            channels
                .iter_mut()
                .zip(pixel)
                .for_each(|(channel, &value)| channel.push(convert(f32::from_ne_bytes(value))));
        }
        Ok(())
    })?;
    Ok(channels)
}
