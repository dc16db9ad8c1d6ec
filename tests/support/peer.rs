//! `bcdec_rs`, an independent decoder, over a grid of whole blocks.

use bcn_wgpu::Format;

/// BC6H comes out as RGB halves, and the rest as in the default output. `texels` has room for them.
pub fn bcdec(format: Format, blocks: &[u8], width: usize, texels: &mut [u16]) {
    use Format::*;
    if let Bc6hUfloat | Bc6hFloat = format {
        let decode = |block: &[u8], out: &mut [u16], pitch| {
            bcdec_rs::bc6h_half(block, out, pitch, format == Bc6hFloat)
        };
        return grid::<16, 3, _>(blocks, width, texels, decode);
    }
    let texels: &mut [u8] = bytemuck::cast_slice_mut(texels);
    match format {
        Bc1 => grid::<8, 4, _>(blocks, width, texels, bcdec_rs::bc1),
        Bc2 => grid::<16, 4, _>(blocks, width, texels, bcdec_rs::bc2),
        Bc3 => grid::<16, 4, _>(blocks, width, texels, bcdec_rs::bc3),
        Bc4Unorm => grid::<8, 1, _>(blocks, width, texels, |block, out, pitch| {
            bcdec_rs::bc4(block, out, pitch, false)
        }),
        Bc4Snorm => {
            grid::<8, 1, _>(blocks, width, texels, |block, out, pitch| bcdec_rs::bc4(block, out, pitch, true))
        }
        Bc5Unorm => grid::<16, 2, _>(blocks, width, texels, |block, out, pitch| {
            bcdec_rs::bc5(block, out, pitch, false)
        }),
        Bc5Snorm => grid::<16, 2, _>(blocks, width, texels, |block, out, pitch| {
            bcdec_rs::bc5(block, out, pitch, true)
        }),
        Bc7 => grid::<16, 4, _>(blocks, width, texels, bcdec_rs::bc7),
        _ => panic!("bcdec_rs has no {format}"),
    }
}

fn grid<const BLOCK_BYTES: usize, const CHANNELS: usize, T>(
    blocks: &[u8],
    width: usize,
    texels: &mut [T],
    decode: impl Fn(&[u8], &mut [T], usize),
) {
    let pitch = width * CHANNELS;
    for (row, strip) in blocks.chunks_exact(width / 4 * BLOCK_BYTES).zip(texels.chunks_exact_mut(4 * pitch)) {
        for (x, block) in row.chunks_exact(BLOCK_BYTES).enumerate() {
            decode(block, &mut strip[4 * x * CHANNELS..], pitch);
        }
    }
}
