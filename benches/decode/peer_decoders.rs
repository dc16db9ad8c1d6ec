//! Other projects' decoders. Each runs on one thread, into memory that exists, and writes the texels that suit it best.

use std::hint::black_box;

use bcn_wgpu::Format::*;
use bcn_wgpu::Output;
use bytemuck::{cast_slice, cast_slice_mut};

use crate::peer;
use crate::peer_texels::{Texel, Value, is_near_ours};
use crate::tiles::Tiles;
use crate::timing::{Contender, absent, measured, round, timed};

pub const NAMES: [&str; 4] = ["bcdec_rs", "dds", "etcpak", "rusty_dds"];

/// In the order of [`NAMES`].
#[derive(Clone, Copy)]
pub struct PeerRates(pub [Option<f64>; 4]);

impl PeerRates {
    pub fn fastest(self) -> f64 {
        self.0.into_iter().flatten().fold(f64::NAN, f64::max)
    }

    /// The rate of a decoder and then the target's encoder. Any change of the texels' layout between them is free.
    ///
    /// etcpak's encoder follows its own decoder, where it has one. Otherwise the fastest decoder serves.
    pub fn with_encoder(self, target: Output, encoder_rate: f64) -> Option<f64> {
        let [_, _, etcpak, _] = self.0;
        let own_decoder = etcpak.filter(|_| matches!(target, Output::Etc2 | Output::Eac));
        measured(1.0 / (1.0 / own_decoder.unwrap_or(self.fastest()) + 1.0 / encoder_rate))
    }

    pub fn add_to(self, object: &mut serde_json::Value) {
        NAMES.into_iter().zip(self.0).for_each(|(name, rate)| object[name] = rate.map(round).into());
    }
}

/// In the order of [`NAMES`]. With [`Output::Rgba8`], only those that write RGBA8 take part.
fn peers(tiles: Tiles<'_>, output: Output) -> [Option<Peer<'_>>; 4] {
    [bcdec(tiles, output), Some(dds(tiles, output)), etcpak(tiles), Some(rusty_dds(tiles))]
}

/// That each does the work for which it is timed. It needs real blocks, since decoders differ on some that no
/// encoder writes.
pub fn check(tiles: Tiles<'_>, output: Output) {
    for (name, peer) in NAMES.into_iter().zip(peers(tiles, output)) {
        let Some(Peer { texel, decode }) = peer else { continue };
        let mut texels = room_for(tiles, texel);
        decode(0, cast_slice_mut(&mut texels));
        assert!(
            is_near_ours(&tiles.image(0), texel, cast_slice(&texels)),
            "{name} does not decode {}",
            tiles.format
        );
    }
}

/// In the order of [`NAMES`].
pub fn contenders(tiles: Tiles<'_>, output: Output) -> [Contender<'_>; 4] {
    peers(tiles, output).map(|peer| {
        let Some(Peer { texel, decode }) = peer else { return absent() };
        let mut texels = room_for(tiles, texel);
        timed(move || {
            (0..tiles.count()).for_each(|tile| decode(tile, black_box(cast_slice_mut(&mut texels))))
        })
    })
}

/// For one tile. It is in words, so that floats are aligned.
fn room_for(tiles: Tiles<'_>, texel: Texel) -> Vec<u32> {
    vec![0; tiles.side.pow(2) as usize * texel.bytes() / 4]
}

/// Decodes the tile with this number.
type Decode<'a> = Box<dyn Fn(usize, &mut [u8]) + 'a>;

struct Peer<'a> {
    texel: Texel,
    decode: Decode<'a>,
}

fn bcdec(tiles: Tiles<'_>, output: Output) -> Option<Peer<'_>> {
    let Tiles { format, side, .. } = tiles;
    let texel = match Texel::ours(format) {
        Texel(_, Value::Half) => Texel(3, Value::Half),
        texel => texel,
    };
    let decode = move |tile, texels: &mut [u8]| {
        peer::bcdec(format, tiles.blocks_of(tile), side as usize, cast_slice_mut(texels))
    };
    (output != Output::Rgba8).then(|| Peer { texel, decode: Box::new(decode) })
}

fn dds(tiles: Tiles<'_>, output: Output) -> Peer<'_> {
    use dds::{ColorFormat as Color, Format as Dds};
    // Each format with the output that needs no conversion.
    let (format, color) = match tiles.format {
        Bc1 => (Dds::BC1_UNORM, Color::RGBA_U8),
        Bc2 => (Dds::BC2_UNORM, Color::RGBA_U8),
        Bc3 => (Dds::BC3_UNORM, Color::RGBA_U8),
        Bc4Unorm => (Dds::BC4_UNORM, Color::GRAYSCALE_U8),
        Bc4Snorm => (Dds::BC4_SNORM, Color::GRAYSCALE_U8),
        Bc5Unorm => (Dds::BC5_UNORM, Color::RGB_U8),
        Bc5Snorm => (Dds::BC5_SNORM, Color::RGB_U8),
        Bc6hUfloat => (Dds::BC6H_UF16, Color::RGB_F32),
        Bc6hFloat => (Dds::BC6H_SF16, Color::RGB_F32),
        _ => (Dds::BC7_UNORM, Color::RGBA_U8),
    };
    let color = if output == Output::Rgba8 { Color::RGBA_U8 } else { color };
    let texel = match tiles.format {
        Bc6hUfloat | Bc6hFloat => Texel(3, Value::Float),
        Bc4Snorm | Bc5Snorm => Texel(color.bytes_per_pixel().into(), Value::SignedFrom128),
        _ => Texel(color.bytes_per_pixel().into(), Value::Unsigned),
    };
    let decode = move |tile, texels: &mut [u8]| {
        let view = dds::ImageViewMut::new(texels, dds::Size::new(tiles.side, tiles.side), color).unwrap();
        dds::decode(&mut tiles.blocks_of(tile), view, format, &Default::default()).unwrap();
    };
    Peer { texel, decode: Box::new(decode) }
}

/// In `ctt-etcpak` 0.6, BC1's decoder writes only one row of each block and BC5's three, so those take no part.
fn etcpak(tiles: Tiles<'_>) -> Option<Peer<'_>> {
    use ctt_etcpak::decode::*;
    let decode_into = match tiles.format {
        Bc3 => decode_bc3_into,
        Bc4Unorm => decode_bc4_into,
        Bc7 => decode_bc7_into,
        _ => return None,
    };
    let decode =
        move |tile, texels: &mut [u8]| decode_into(tiles.blocks_of(tile), tiles.side, tiles.side, texels);
    Some(Peer { texel: Texel(4, Value::Unsigned), decode: Box::new(decode) })
}

/// It takes a file, in which the tiles lie one below the other.
fn rusty_dds(tiles: Tiles<'_>) -> Peer<'_> {
    use rusty_dds::{
        AlphaMode, D3D10ResourceDimension, Dds, DxgiFormat as Dxgi, NewDxgiParams, SubresourceId,
    };
    let (format, value) = match tiles.format {
        Bc1 => (Dxgi::BC1_UNorm, Value::Unsigned),
        Bc2 => (Dxgi::BC2_UNorm, Value::Unsigned),
        Bc3 => (Dxgi::BC3_UNorm, Value::Unsigned),
        Bc4Unorm => (Dxgi::BC4_UNorm, Value::Unsigned),
        Bc4Snorm => (Dxgi::BC4_SNorm, Value::Signed),
        Bc5Unorm => (Dxgi::BC5_UNorm, Value::Unsigned),
        Bc5Snorm => (Dxgi::BC5_SNorm, Value::Signed),
        Bc6hUfloat => (Dxgi::BC6H_UF16, Value::Float),
        Bc6hFloat => (Dxgi::BC6H_SF16, Value::Float),
        _ => (Dxgi::BC7_UNorm, Value::Unsigned),
    };
    let mut file = Dds::new_dxgi(NewDxgiParams {
        width: tiles.side,
        height: tiles.side * tiles.count() as u32,
        depth: None,
        format,
        mipmap_levels: None,
        array_layers: None,
        caps2: None,
        is_cubemap: false,
        resource_dimension: D3D10ResourceDimension::Texture2D,
        alpha_mode: AlphaMode::Straight,
    })
    .unwrap();
    file.data.copy_from_slice(tiles.blocks);
    // From twice as many blocks on, a call starts threads.
    const BAND_BLOCKS: u32 = 8192;
    let band_rows = (BAND_BLOCKS / (tiles.side / 4)).min(tiles.side / 4);
    let (level, texel) = (SubresourceId::mip_layer(0, 0), Texel(4, value));
    let decode = move |tile: usize, texels: &mut [u8]| {
        let tops = (tile as u32 * tiles.side / 4..).step_by(band_rows as usize);
        for (top, band) in tops.zip(texels.chunks_mut((4 * band_rows * tiles.side) as usize * texel.bytes()))
        {
            let rows = top..top + band_rows;
            match value {
                Value::Float => file.decode_block_rows_f32_into(level, rows, cast_slice_mut(band)).unwrap(),
                _ => file.decode_block_rows_into(level, rows, band).unwrap(),
            }
        }
    };
    Peer { texel, decode: Box::new(decode) }
}
