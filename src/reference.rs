//! The CPU decoder that the kernels must equal. It needs no GPU.
//!
//! It follows the specification step by step, and shares no arithmetic with the kernels. With
//! one of [`Format::targets`] it is the CPU transcoder, which gives the same blocks as they do.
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

use crate::decode::bc1_to_bc5::{bc1, bc1_rgb, bc2, bc3, bc4, bc5};
use crate::decode::ramp::{Float16, Norm8, Norm16, RampOutput};
use crate::decode::walk::{each_block, from_array};
use crate::decode::{bc6h, bc7, rgb9e5, rgba8};
use crate::destination::{Destination, RowsMut};
use crate::error::{Result, check_length, try_zeroed};
use crate::format::{Codec, DecodeOptions, Format, HasCells, Output};
use crate::image::Image;
use crate::plane::Plane;
use crate::transcode::{self, Black, Channel, LANES};
use crate::turn;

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
    let codec = Codec::new(layout.format(), options);
    for (_, plane) in image.planes() {
        let (current, rest) = texels.split_at_mut(plane.layout().decoded_bytes(options) as usize);
        decode_tightly(codec, plane, current);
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
    let codec = Codec::new(plane.layout().format(), options);
    let turns_blocks = destination.flip_y && codec.is_compressed();
    let rows = destination.rows(codec.cell(), [plane.width(), plane.height()])?;
    if turns_blocks {
        turn::check_height(plane.height())?;
        turn_and_transcode(codec, plane, rows);
    } else {
        fill(codec, plane, rows);
    }
    Ok(())
}

/// `cells` has exactly the plane's decoded size.
pub(crate) fn decode_tightly(codec: Codec, plane: Plane<'_>, cells: &mut [u8]) {
    fill(codec, plane, RowsMut::tight(cells, codec.cell().row_bytes(plane.width()) as usize));
}

/// A run of blocks at a time is turned on the stack.
fn turn_and_transcode(codec: Codec, plane: Plane<'_>, rows: RowsMut<'_>) {
    const RUN_BLOCKS: usize = 128;
    let (block_bytes, cell_bytes) = (codec.block_bytes() as usize, codec.cell().bytes as usize);
    let mut scratch = [0; RUN_BLOCKS * 16];
    for (blocks, row) in plane.block_rows().zip(rows) {
        for (blocks, cells) in
            blocks.chunks(RUN_BLOCKS * block_bytes).zip(row.chunks_mut(RUN_BLOCKS * cell_bytes))
        {
            let (turned, width) = (&mut scratch[..blocks.len()], 4 * (blocks.len() / block_bytes) as u32);
            turn::turn_run(plane, blocks, turned);
            decode_tightly(codec, Plane::new(codec.format, [width, 4], turned, blocks.len() as u64), cells);
        }
    }
}

fn fill(Codec { format, output }: Codec, plane: Plane<'_>, texels: RowsMut<'_>) {
    let signed = format.is_signed();
    match output {
        Output::Default => to_default(format, plane, texels),
        Output::Norm16 => ramps::<Norm16>(format, plane, texels),
        Output::Float16 => ramps::<Float16>(format, plane, texels),
        Output::Rgba8 => to_rgba8(format, plane, texels),
        Output::Astc => to_astc(format, plane, texels),
        Output::Eac => {
            let channel = if signed { Channel::Signed } else { Channel::Unsigned };
            transcode_blocks(plane, texels, |ramp| transcode::ramp_to_eac(ramp, channel))
        }
        Output::Etc2 => to_etc2(format, plane, texels),
        Output::AstcHdr => transcode_blocks(plane, texels, |block| transcode::bc6h(block, signed)),
        Output::Rgb9e5 => {
            let decode = if signed { bc6h::decode::<true> } else { bc6h::decode::<false> };
            each_block(plane, texels, |block| from_array(decode(&block).map(rgb9e5::from_halves)))
        }
    }
}

fn to_default(format: Format, plane: Plane<'_>, texels: RowsMut<'_>) {
    use Format::*;
    match format {
        Bc1 => each_block(plane, texels, bc1),
        Bc1Rgb => each_block(plane, texels, bc1_rgb),
        Bc2 => each_block(plane, texels, bc2),
        Bc3 => each_block(plane, texels, bc3),
        Bc4Unorm | Bc4Snorm | Bc5Unorm | Bc5Snorm => ramps::<Norm8>(format, plane, texels),
        Bc6hUfloat => each_block(plane, texels, |block| from_array(bc6h::decode::<false>(&block))),
        Bc6hFloat => each_block(plane, texels, |block| from_array(bc6h::decode::<true>(&block))),
        Bc7 => each_block(plane, texels, |block| from_array(bc7::decode(&block))),
    }
}

fn ramps<O: RampOutput>(format: Format, plane: Plane<'_>, texels: RowsMut<'_>) {
    match format {
        Format::Bc4Unorm => each_block(plane, texels, bc4::<O, false>),
        Format::Bc4Snorm => each_block(plane, texels, bc4::<O, true>),
        Format::Bc5Unorm => each_block(plane, texels, bc5::<O, false>),
        Format::Bc5Snorm => each_block(plane, texels, bc5::<O, true>),
        _ => unreachable!("only BC4 and BC5 are ramps"),
    }
}

fn to_rgba8(format: Format, plane: Plane<'_>, texels: RowsMut<'_>) {
    match format {
        Format::Bc4Unorm => each_block(plane, texels, rgba8::grey::<false>),
        Format::Bc4Snorm => each_block(plane, texels, rgba8::grey::<true>),
        Format::Bc5Unorm => each_block(plane, texels, rgba8::normals::<false>),
        Format::Bc5Snorm => each_block(plane, texels, rgba8::normals::<true>),
        _ => unreachable!("the table of outputs gives RGBA8 to no other format"),
    }
}

fn to_astc(format: Format, plane: Plane<'_>, blocks: RowsMut<'_>) {
    match format {
        Format::Bc1 => transcode_blocks(plane, blocks, |block| transcode::bc1(block, [0; 4])),
        Format::Bc1Rgb => transcode_blocks(plane, blocks, |block| transcode::bc1(block, [0, 0, 0, 255])),
        Format::Bc2 => transcode_blocks(plane, blocks, transcode::bc2),
        Format::Bc3 => transcode_blocks(plane, blocks, transcode::bc3),
        Format::Bc7 => transcode_blocks(plane, blocks, transcode::bc7),
        _ => unreachable!("the table of outputs gives ASTC to no other format"),
    }
}

/// Each half of a block keeps its place, so the blocks are copied and then transcoded where they lie.
fn to_etc2(format: Format, plane: Plane<'_>, rows: RowsMut<'_>) {
    for (blocks, row) in plane.block_rows().zip(rows) {
        row.copy_from_slice(blocks);
        to_etc2_in_place(format, row);
    }
}

fn to_etc2_in_place(format: Format, output: &mut [u8]) {
    let (black, halves) = match format {
        Format::Bc1 => (Black::Transparent, 1),
        Format::Bc1Rgb => (Black::Opaque, 1),
        _ => (Black::Never, 2),
    };
    for batch in output.as_chunks_mut().0.chunks_mut(LANES * halves) {
        let mut colors = [[0; 8]; LANES];
        colors.iter_mut().zip(batch.chunks(halves)).for_each(|(colors, block)| *colors = block[halves - 1]);
        for (block, colors) in batch.chunks_mut(halves).zip(transcode::to_etc2(&colors, black)) {
            block[halves - 1] = colors;
            match format {
                Format::Bc2 => block[0] = transcode::nibbles_to_eac(&block[0]).to_le_bytes(),
                Format::Bc3 => block[0] = transcode::ramp_to_eac(&block[0], Channel::Alpha).to_le_bytes(),
                _ => {}
            }
        }
    }
}

/// `transcode` gives a word of as many bytes as the target has for it.
fn transcode_blocks<const BYTES: usize, Word: Into<u128>>(
    plane: Plane<'_>,
    rows: RowsMut<'_>,
    transcode: impl Fn(&[u8; BYTES]) -> Word,
) {
    for (blocks, row) in plane.block_rows().zip(rows) {
        for (place, block) in row.chunks_exact_mut(size_of::<Word>()).zip(blocks.as_chunks().0) {
            place.copy_from_slice(&transcode(block).into().to_le_bytes()[..size_of::<Word>()]);
        }
    }
}
