//! How known decoders interpolate colours and ramps. `docs/conformance.md` names the source.

use super::report::Model;
use crate::decode::color::{CHANNEL_BITS, ColorBlock};
use crate::decode::ramp::Ramp;

/// A [`Model`], or one of two forms of it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Arithmetic {
    /// The reference's default output.
    Rounded,
    /// The reference's precise outputs: BC4 and BC5 as real numbers.
    Precise,
    Intel,
    Amd,
    /// Published models disagree on whether green's `d / 4` rounds down or toward zero.
    Nvidia {
        toward_zero: bool,
    },
    Truncating,
}

impl Arithmetic {
    pub const ALL: [Self; 7] = [
        Self::Rounded,
        Self::Precise,
        Self::Intel,
        Self::Amd,
        Self::Nvidia { toward_zero: false },
        Self::Nvidia { toward_zero: true },
        Self::Truncating,
    ];

    pub fn model(self) -> Model {
        match self {
            Self::Rounded | Self::Precise => Model::Reference,
            Self::Intel => Model::Intel,
            Self::Amd => Model::AmdApple,
            Self::Nvidia { .. } => Model::Nvidia,
            Self::Truncating => Model::Truncating,
        }
    }

    /// A channel of the colour `k` of `steps` along from the first endpoint, where `0 < k < steps`.
    pub fn color(self, block: &ColorBlock, channel: usize, k: i32, steps: i32) -> f64 {
        let [a, b] = block.endpoints().map(|rgb| rgb[channel] as i32);
        let [stored_a, stored_b] = block.stored_endpoints().map(|rgb| rgb[channel] as i32);
        let code = match self {
            Self::Nvidia { toward_zero } if CHANNEL_BITS[channel] == 6 => {
                let d = b - a;
                let quarter = if toward_zero { d / 4 } else { d >> 2 };
                match (k, steps) {
                    (1, 3) => a + ((128 + 80 * d + quarter) >> 8),
                    (2, 3) => b + ((128 - 80 * d - quarter) >> 8),
                    _ => a + ((128 + 128 * d + quarter) >> 8),
                }
            }
            Self::Nvidia { .. } => (66 / steps * ((steps - k) * stored_a + k * stored_b)) >> 3,
            _ => self.whole_steps(a, b, k, steps),
        };
        f64::from(code) / 255.0
    }

    /// BC3's alpha, `k` of `steps` along.
    pub fn alpha(self, &Ramp { a, b, .. }: &Ramp, k: i32, steps: i32) -> f64 {
        let code = match self {
            Self::Nvidia { .. } => {
                let (base, scale, distance) = nvidia_ramp(a, b, k, steps);
                base + ((scale * distance + (distance >> 3) + 128) >> 8)
            }
            _ => self.whole_steps(a, b, k, steps),
        };
        f64::from(code) / 255.0
    }

    /// A channel of BC4 or BC5, `k` of `steps` along. The endpoints are `k = 0` and `k = steps`.
    pub fn ramp(self, &Ramp { a, b, one, minimum, .. }: &Ramp, k: i32, steps: i32) -> f64 {
        let is_signed = minimum < 0;
        let (value, full_scale) = match self {
            Self::Rounded | Self::Truncating => (self.whole_steps(a, b, k, steps), one),
            Self::Precise => ((steps - k) * a + k * b, steps * one),
            Self::Intel => {
                let weight = weight(16, k, steps);
                let t = ((65536 - weight) * a + weight * b + 128) >> 8;
                let u = t.abs();
                if is_signed {
                    (t.signum() * (u + (u >> 7) + (u >> 14)), 32767)
                } else {
                    (t + (t >> 8), 65535)
                }
            }
            Self::Amd => ((64 - weight(6, k, steps)) * a + weight(6, k, steps) * b, 64 * one),
            Self::Nvidia { .. } => {
                let (base, scale, distance) = nvidia_ramp(a, b, k, steps);
                if is_signed {
                    (base.signum() * ((16513 * base.abs()) >> 6) + scale * distance, 32767)
                } else {
                    (257 * base + scale * distance, 65535)
                }
            }
        };
        f64::from(value) / f64::from(full_scale)
    }

    /// The models that have one formula for all 8-bit results.
    fn whole_steps(self, a: i32, b: i32, k: i32, steps: i32) -> i32 {
        let fixed_point = |bits: u32| {
            let weight = weight(bits, k, steps);
            (((1 << bits) - weight) * a + weight * b + (1 << (bits - 1))) >> bits
        };
        let sum = (steps - k) * a + k * b;
        match self {
            Self::Intel => fixed_point(8),
            Self::Amd => fixed_point(6),
            Self::Truncating => sum / steps,
            _ => (sum + steps / 2).div_euclid(steps),
        }
    }
}

/// `k / steps` in fixed point, rounded.
fn weight(bits: u32, k: i32, steps: i32) -> i32 {
    ((k << bits) + steps / 2) / steps
}

/// NVIDIA steps from one endpoint by a power of two times their distance: `(base, c, j * d)`.
fn nvidia_ramp(a: i32, b: i32, k: i32, steps: i32) -> (i32, i32, i32) {
    let (scale, j) = match steps {
        7 => (36, [0, 1, 2, -4, 4, -2, -1, 0][k as usize]),
        _ => (48, [0, 1, 2, -2, -1, 0][k as usize]),
    };
    (if j > 0 || k == 0 { a } else { b }, scale, j * (b - a))
}
