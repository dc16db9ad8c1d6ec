//! What Direct3D allows a sampler to return for each channel of each texel.

use half::f16;

use super::models::Arithmetic;
use super::report::Case;
use crate::decode::color::{CHANNEL_BITS, ColorBlock};
use crate::decode::ramp::Ramp;
use crate::format::Format;

/// The share of the distance between the endpoints that Direct3D adds to its absolute bound.
const RELATIVE_TOLERANCE: f64 = 0.03;

/// One channel of one texel.
#[derive(Clone, Copy)]
pub(super) struct Expected {
    /// Direct3D's reference value.
    pub value: f64,
    /// The error must be below this. With 0, the value must be exact.
    pub bound: f64,
    /// What another specification gives instead.
    pub alternative: Option<(Case, f64)>,
    source: Source,
}

/// How a value is interpolated, which is where vendors differ.
#[derive(Clone, Copy)]
enum Source {
    Fixed,
    Color { block: ColorBlock, channel: usize, k: i32, steps: i32 },
    Alpha { ramp: Ramp, k: i32, steps: i32 },
    Ramp { ramp: Ramp, k: i32, steps: i32 },
}

impl Expected {
    /// The four channels of a texel. `decoded` is the reference's default output for it.
    pub fn texel(format: Format, block: &[u8], texel: usize, decoded: &[u8]) -> [Self; 4] {
        let (halves, _) = block.as_chunks::<8>();
        let unorm8 = |channel: usize| f64::from(decoded[channel]) / 255.0;
        let with_colors = |bytes, alpha| {
            let block = ColorBlock::read(bytes);
            let has_four_colors = format.block_bytes() == 16 || block.has_four_colors();
            let [red, green, blue] =
                [0, 1, 2].map(|channel| Self::color(block, has_four_colors, channel, texel));
            [red, green, blue, alpha]
        };
        let ramp =
            |half: usize| halves.get(half).map_or(Self::exact(0.0), |bytes| Self::ramp(bytes, format, texel));
        match format {
            Format::Bc1 | Format::Bc1Rgb => with_colors(&halves[0], Self::exact(unorm8(3))),
            Format::Bc2 => with_colors(&halves[1], Self::near(unorm8(3), 1.0 / 255.0, Source::Fixed)),
            Format::Bc3 => with_colors(&halves[1], ramp(0)),
            Format::Bc6hUfloat | Format::Bc6hFloat => [0, 2, 4, 6].map(|at| {
                let value = f16::from_le_bytes([decoded[at], decoded[at + 1]]).to_f64();
                let alternative = (format.is_signed() && value == 0.0).then_some((Case::NegativeZero, -0.0));
                Self { alternative, ..Self::exact(value) }
            }),
            Format::Bc7 => [0, 1, 2, 3].map(|channel| {
                let alternative = (block[0] == 0 && channel == 3).then_some((Case::ReservedModeAlpha, 1.0));
                Self { alternative, ..Self::exact(unorm8(channel)) }
            }),
            _ => [ramp(0), ramp(1), Self::exact(0.0), Self::exact(1.0)],
        }
    }

    /// What a known decoder gives.
    pub fn by(&self, arithmetic: Arithmetic) -> f64 {
        match self.source {
            Source::Fixed => self.value,
            Source::Color { block, channel, k, steps } => arithmetic.color(&block, channel, k, steps),
            Source::Alpha { ramp, k, steps } => arithmetic.alpha(&ramp, k, steps),
            Source::Ramp { ramp, k, steps } => arithmetic.ramp(&ramp, k, steps),
        }
    }

    fn exact(value: f64) -> Self {
        Self { value, bound: 0.0, alternative: None, source: Source::Fixed }
    }

    /// A reference of 0, 1 or -1 must be exact, whatever the bound.
    fn near(value: f64, bound: f64, source: Source) -> Self {
        let is_extreme = value == 0.0 || value.abs() == 1.0;
        Self { value, bound: if is_extreme { 0.0 } else { bound }, alternative: None, source }
    }

    fn color(block: ColorBlock, has_four_colors: bool, channel: usize, texel: usize) -> Self {
        let steps = if has_four_colors { 3 } else { 2 };
        let Some(k) = step_of(block.index(texel), steps) else { return Self::exact(0.0) };
        let [a, b] = block.endpoints().map(|rgb| rgb[channel] as i32);
        let [stored_a, stored_b] = block.stored_endpoints().map(|rgb| rgb[channel]);
        let stored_distance =
            f64::from(stored_a.abs_diff(stored_b)) / f64::from((1 << CHANNEL_BITS[channel]) - 1);
        let distance = stored_distance.max(f64::from(a.abs_diff(b)) / 255.0);
        let source =
            if k == 0 || k == steps { Source::Fixed } else { Source::Color { block, channel, k, steps } };
        let value = f64::from((steps - k) * a + k * b) / f64::from(steps * 255);
        Self::near(value, 1.0 / 255.0 + RELATIVE_TOLERANCE * distance, source)
    }

    fn ramp(bytes: &[u8; 8], format: Format, texel: usize) -> Self {
        let ramp = Ramp::read(bytes, format.is_signed());
        let value = ramp.palette(|fraction| fraction.normalized(&ramp))[ramp.index(texel)];
        let steps = if ramp.a > ramp.b { 7 } else { 5 };
        let Some(k) = step_of(ramp.index(texel), steps) else {
            // Compared before clamping, (-127, -128) has no entry for 1.0, and is -1 throughout.
            let is_disputed = format.is_signed() && bytes[..2] == [0x81, 0x80];
            return Self {
                alternative: is_disputed.then_some((Case::SignedRampOrder, -1.0)),
                ..Self::exact(value)
            };
        };
        let (absolute, source) = match format {
            Format::Bc3 => (255.0, Source::Alpha { ramp, k, steps }),
            _ => (if format.is_signed() { 32767.0 } else { 65535.0 }, Source::Ramp { ramp, k, steps }),
        };
        let bound =
            1.0 / absolute + RELATIVE_TOLERANCE * f64::from(ramp.a.abs_diff(ramp.b)) / f64::from(ramp.one);
        // No vendor's weights hit 0 exactly on the way from a positive endpoint to a negative one.
        if value == 0.0 && ramp.a * ramp.b < 0 {
            return Self { value, bound, alternative: None, source };
        }
        Self::near(value, bound, source)
    }
}

/// How far along an index is, or `None` for the constants at the end of a short palette.
fn step_of(index: usize, steps: i32) -> Option<i32> {
    match index as i32 {
        0 => Some(0),
        1 => Some(steps),
        index => (index <= steps).then_some(index - 1),
    }
}
