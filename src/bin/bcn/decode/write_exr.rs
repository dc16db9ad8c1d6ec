//! OpenEXR output: half floats for half floats, which are then exact, and full floats for the rest.

use std::io::{Cursor, Write};

use anyhow::{Context, Result};
use exr::prelude::{AnyChannel, AnyChannels, Encoding, FlatSamples, Image, WritableImage, f16};

use super::canvas::Canvas;

pub fn write(canvas: &Canvas<'_>, writer: &mut dyn Write) -> Result<()> {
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
    let mut file = Cursor::new(Vec::new());
    image.write().to_buffered(&mut file)?;
    Ok(writer.write_all(file.get_ref())?)
}

fn channels<T: Clone>(canvas: &Canvas<'_>, convert: impl Fn(f32) -> T) -> Result<Vec<Vec<T>>> {
    let [width, height] = canvas.size().map(|side| side as usize);
    let mut channels = vec![Vec::new(); canvas.color_type().channel_count().into()];
    for channel in &mut channels {
        channel
            .try_reserve_exact(width.saturating_mul(height))
            .context("the picture does not fit in memory")?;
    }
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
