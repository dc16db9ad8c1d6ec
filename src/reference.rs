//! The fast decoder and the transcoders, on the CPU. They need no GPU, and give the same bytes as the kernels.
//!
//! With one of [`Format::targets`](crate::Format::targets) as the output, these functions transcode. To see how a
//! format works, read the plain decoder in [`specification`](crate::specification).
//!
//! ```
//! use bcn_wgpu::{DecodeOptions, Format, Image, Layout, Packing, Shape, reference};
//!
//! let red_block = [0x00, 0xF8, 0, 0, 0, 0, 0, 0];
//! let layout = Layout::new(Format::Bc1, 4, 4, Shape::D2, 1)?;
//! let image = Image::from_blocks(&red_block, layout, Packing::new())?;
//! let texels = reference::decode(&image, DecodeOptions::new())?;
//! assert_eq!(texels[..4], [255, 0, 0, 255]);
//! # Ok::<(), bcn_wgpu::Error>(())
//! ```

pub use crate::decode::inspect::{BlockInfo, inspect};

use crate::decode::ramp::to_unsigned;
use crate::destination::Destination;
use crate::error::{Result, check_length, try_zeroed};
use crate::format::DecodeOptions;
use crate::image::Image;
use crate::parts::Parts;
use crate::plane::Plane;

const EVERY_OUTPUT: &Parts = &Parts::ALL.without_kernels();

/// Decodes every texel, on the calling thread.
///
/// The planes follow each other in the order of [`Image::planes`]. Rows have no padding, and values
/// are little-endian.
///
/// # Errors
///
/// [`Error::OutOfMemory`](crate::Error::OutOfMemory) if the result cannot be allocated.
pub fn decode(image: &Image<'_>, options: DecodeOptions) -> Result<Vec<u8>> {
    let mut texels = try_zeroed(image.layout().decoded_bytes(options))?;
    decode_into(image, options, &mut texels)?;
    Ok(texels)
}

/// Like [`decode`], into the start of the caller's memory.
///
/// # Errors
///
/// [`Error::TooShort`](crate::Error::TooShort) if `texels` is shorter than
/// [`Layout::decoded_bytes`](crate::Layout::decoded_bytes).
pub fn decode_into(image: &Image<'_>, options: DecodeOptions, mut texels: &mut [u8]) -> Result<()> {
    let layout = image.layout();
    check_length("the output", layout.decoded_bytes(options), texels.len() as u64)?;
    for (_, plane) in image.planes() {
        let (current, rest) = texels.split_at_mut(plane.layout().decoded_bytes(options) as usize);
        decode_plane(plane, options, Destination::new(current))?;
        texels = rest;
    }
    Ok(())
}

/// Decodes or transcodes one plane into the caller's memory. It allocates nothing, so threads can each take a band of
/// rows from [`Plane::crop`].
///
/// ```
/// use bcn_wgpu::{DecodeOptions, Destination, Format, Plane, reference};
///
/// let (blocks, mut atlas) = ([0; 4 * 16], [0; 8 * 1024]);
/// let tile = Plane::from_blocks(&blocks, Format::Bc7, [8, 8], 32)?;
/// reference::decode_plane(tile, DecodeOptions::new(), Destination::new(&mut atlas[64..]).bytes_per_row(1024))?;
/// # Ok::<(), bcn_wgpu::Error>(())
/// ```
///
/// # Errors
///
/// As [`Plane::copy_to`]. Texels can be turned at any height.
pub fn decode_plane(plane: Plane<'_>, options: DecodeOptions, destination: Destination<'_>) -> Result<()> {
    EVERY_OUTPUT.decode_plane(plane, options, destination)
}

/// Makes blocks of signed BC4 or BC5 into unsigned ones, whose values are mapped from -1..1 to 0..1 within one step.
///
/// Only the two endpoints that start each 8 bytes change.
pub fn make_unsigned(blocks: &mut [u8]) {
    for [a, b, ..] in blocks.as_chunks_mut::<8>().0 {
        (*a, *b) = (to_unsigned(*a), to_unsigned(*b));
    }
}

#[cfg(all(test, target_arch = "x86_64"))]
mod tests {
    use fearless_simd::{Level, Simd};

    use super::*;
    use crate::format::{Format, Output};
    use crate::simd::tests::LEVEL;
    use crate::test_blocks::{check_image, test_image};

    /// All other tests meet only the best of them.
    #[test]
    fn every_set_of_instructions_gives_the_same_bytes() {
        let older = [Level::new().as_sse2().unwrap().level(), Level::new().as_sse4_2().unwrap().level()];
        for (&format, &output) in
            Format::ALL.iter().flat_map(|format| Output::ALL.iter().map(move |output| (format, output)))
        {
            let image = if output.is_target() { check_image(format) } else { test_image(format, 1) };
            let decode_at = |level| {
                LEVEL.set(level);
                decode(&image, DecodeOptions::new().output(output)).unwrap()
            };
            if format.has_output(output) {
                let best = decode_at(None);
                older.iter().for_each(|&level| {
                    assert!(decode_at(Some(level)) == best, "{format} to {output}, {level:?}")
                });
            }
        }
    }
}
