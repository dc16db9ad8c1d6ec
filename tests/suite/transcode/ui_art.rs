//! Text and icons in the styles that games use, drawn from strokes so that no font is needed.

use bcn_wgpu::Format;
use block_compression::{BC7Settings, CompressionVariant};

/// The art is square. Each quarter of its height has glyphs of one of these sizes, in texels.
const SIDE: usize = 96;
const GLYPH_SIZES: [f32; 4] = [8.0, 12.0, 12.0, 24.0];

/// Red, green and blue, from 0 to 255.
type Color = [f32; 3];
/// A colour that is not premultiplied, and an alpha from 0 to 1.
type Paint = (Color, f32);

const BLACK: Color = [0.0; 3];
const WHITE: Color = [255.0; 3];
const GOLD: Color = [255.0, 200.0, 40.0];
const RED: Color = [220.0, 30.0, 50.0];
const SKY: Color = [90.0, 170.0, 250.0];
const LIME: Color = [120.0, 235.0, 70.0];
const NAVY: Color = [20.0, 35.0, 100.0];
const PLUM: Color = [110.0, 30.0, 130.0];
const HUES: [Color; 5] = [GOLD, RED, SKY, LIME, PLUM];

/// A place in the art, in texels.
#[derive(Clone, Copy)]
pub struct At(f32, f32);

impl At {
    fn glyph_size(self) -> f32 {
        GLYPH_SIZES[(4 * self.1 as usize / SIDE).min(3)]
    }

    fn glyph(self) -> u64 {
        let size = self.glyph_size();
        (self.0 / size) as u64 + 100 * ((self.1 / size) * size - self.1 % size).round() as u64
    }

    /// From 0 at the top of its glyph to 1 at the foot.
    fn height(self) -> f32 {
        (self.1 / self.glyph_size()).fract()
    }

    fn moved(self, right: f32, down: f32) -> Self {
        Self((self.0 + right).max(0.0), (self.1 + down).max(0.0))
    }

    /// To the outline of its glyph, and negative inside. A glyph is a stem, a bar, and a slash or a bowl.
    fn distance(self) -> f32 {
        let size = self.glyph_size();
        let mut random = fastrand::Rng::with_seed(self.glyph());
        let [stem, bar, from, to] = [(); 4].map(|()| size * (0.25 + 0.5 * random.f32()));
        let (x, y, low, high) = (self.0 % size, self.1 % size, 0.25 * size, 0.75 * size);
        let to_stroke = |[x0, y0, x1, y1]: [f32; 4]| {
            let (dx, dy) = (x1 - x0, y1 - y0);
            let share = (((x - x0) * dx + (y - y0) * dy) / (dx * dx + dy * dy)).clamp(0.0, 1.0);
            (x - x0 - share * dx).hypot(y - y0 - share * dy)
        };
        let to_bowl = ((x - size / 2.0).hypot(y - size / 2.0) - size / 4.0).abs();
        let third = if random.bool() { to_bowl } else { to_stroke([from, low, to, high]) };
        to_stroke([stem, low, stem, high]).min(to_stroke([low, bar, to + 1.0, bar])).min(third) - size / 16.0
    }

    /// How much of the texel lies within `reach` of the glyph, with an edge that is `blur` texels wide.
    fn within(self, reach: f32, blur: f32) -> f32 {
        (0.5 + (reach - self.distance()) / blur).clamp(0.0, 1.0)
    }

    fn ink(self) -> f32 {
        self.within(0.0, 1.0)
    }

    fn hue(self) -> Color {
        HUES[self.glyph() as usize % HUES.len()]
    }
}

fn mix(from: Color, to: Color, share: f32) -> Color {
    std::array::from_fn(|channel| from[channel] + (to[channel] - from[channel]) * share)
}

fn over((top, top_alpha): Paint, (below, below_alpha): Paint) -> Paint {
    let alpha = top_alpha + below_alpha * (1.0 - top_alpha);
    (mix(below, top, top_alpha / alpha.max(1e-6)), alpha)
}

fn premultiplied((color, alpha): Paint) -> Paint {
    (mix(BLACK, color, alpha), alpha)
}

/// Many tools do not bleed colours, and leave this one where alpha is 0.
fn on_clear(clear: Color, (color, alpha): Paint) -> Paint {
    (if alpha < 0.5 / 255.0 { clear } else { color }, alpha)
}

fn outlined(at: At, fill: Color, outline: Color) -> Paint {
    over((fill, at.ink()), (outline, at.within(1.2, 1.0)))
}

fn shadowed(at: At, fill: Color) -> Paint {
    over((fill, at.ink()), (BLACK, 0.7 * at.moved(-1.0, -1.0).within(0.0, 2.5)))
}

/// A disc of another hue behind each glyph.
fn badge(at: At) -> Paint {
    let radius = at.glyph_size() / 2.0;
    let from_middle = (at.0 % (2.0 * radius) - radius).hypot(at.1 % (2.0 * radius) - radius);
    let disc = mix(at.hue(), NAVY, 0.6 * at.height());
    over((mix(WHITE, GOLD, at.height()), at.ink()), (disc, (radius - from_middle).clamp(0.0, 1.0)))
}

pub type Style = fn(At) -> Paint;

pub const STYLES: &[(&str, Style)] = &[
    ("white", |at| (WHITE, at.ink())),
    ("gold", |at| (GOLD, at.ink())),
    ("sky", |at| (SKY, at.ink())),
    ("many hues", |at| (at.hue(), at.ink())),
    ("white on clear black", |at| on_clear(BLACK, (WHITE, at.ink()))),
    ("gold on clear black", |at| on_clear(BLACK, (GOLD, at.ink()))),
    ("red on clear white", |at| on_clear(WHITE, (RED, at.ink()))),
    ("premultiplied white", |at| premultiplied((WHITE, at.ink()))),
    ("premultiplied hues", |at| premultiplied((at.hue(), at.ink()))),
    ("gradient", |at| (mix(GOLD, RED, at.height()), at.ink())),
    ("gradient on clear black", |at| on_clear(BLACK, (mix(SKY, LIME, at.height()), at.ink()))),
    ("white in black", |at| outlined(at, WHITE, BLACK)),
    ("gold in black", |at| outlined(at, GOLD, BLACK)),
    ("gold in navy", |at| outlined(at, GOLD, NAVY)),
    ("white in red on clear black", |at| on_clear(BLACK, outlined(at, WHITE, RED))),
    ("premultiplied lime in plum", |at| premultiplied(outlined(at, LIME, PLUM))),
    ("shadowed white", |at| shadowed(at, WHITE)),
    ("shadowed sky", |at| shadowed(at, SKY)),
    ("opaque", |at| over((at.hue(), at.ink()), (NAVY, 1.0))),
    ("opaque with an outline", |at| over(outlined(at, GOLD, BLACK), (SKY, 1.0))),
    ("on a panel", |at| over((GOLD, at.ink()), (NAVY, 0.6))),
    ("subpixel", |at| ([-1.0, 0.0, 1.0].map(|third| 255.0 * at.moved(third / 3.0, 0.0).ink()), 1.0)),
    ("badges", badge),
    ("badges on clear black", |at| on_clear(BLACK, badge(at))),
    ("glow", |at| over((WHITE, at.ink()), (SKY, at.within(0.5, 5.0)))),
    ("sparks", |at| (mix(RED, GOLD, at.within(0.0, 4.0)), at.within(0.0, 8.0).powi(2))),
    ("distance field", |at| (WHITE, at.within(0.0, 8.0))),
    ("gold distance field", |at| (GOLD, at.within(0.0, 8.0))),
];

/// In RGBA8.
pub fn draw(style: Style) -> Vec<u8> {
    let texel = |number: usize| {
        let ([red, green, blue], alpha) =
            style(At((number % SIDE) as f32 + 0.5, (number / SIDE) as f32 + 0.5));
        [red, green, blue, 255.0 * alpha].map(|value| value.round() as u8)
    };
    (0..SIDE * SIDE).flat_map(texel).collect()
}

/// Encoders differ in their modes, and in how near their endpoints come to the extremes.
pub fn encodings(texels: &[u8]) -> [(&'static str, Format, Vec<u8>); 6] {
    let side = SIDE as u32;
    let by_etcpak = ctt_etcpak::bc3::compress_blocks(&ctt_etcpak::Surface::new(texels, side, side));
    let by_block_compression = |variant| {
        let mut blocks = vec![0; SIDE * SIDE];
        block_compression::encode::compress_rgba8(variant, texels, &mut blocks, side, side, 4 * side);
        blocks
    };
    let by_dds = |format| {
        let picture = dds::ImageView::new(texels, dds::Size::new(side, side), dds::ColorFormat::RGBA_U8);
        let mut blocks = Vec::new();
        dds::encode(&mut blocks, picture.unwrap(), format, None, &Default::default()).unwrap();
        blocks
    };
    let bc7 = CompressionVariant::BC7(BC7Settings::alpha_ultrafast());
    [
        ("dds", Format::Bc2, by_dds(dds::Format::BC2_UNORM)),
        ("dds", Format::Bc3, by_dds(dds::Format::BC3_UNORM)),
        ("etcpak", Format::Bc3, by_etcpak),
        ("block_compression", Format::Bc3, by_block_compression(CompressionVariant::BC3)),
        ("dds", Format::Bc7, by_dds(dds::Format::BC7_UNORM)),
        ("block_compression", Format::Bc7, by_block_compression(bc7)),
    ]
}
