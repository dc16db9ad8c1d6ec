//! The ramp of BC3's alpha, BC4 and BC5: two endpoints and sixteen 3-bit indices.

use std::sync::LazyLock;

use bytemuck::Pod;

#[derive(Clone, Copy)]
pub(crate) struct Ramp {
    pub a: i32,
    pub b: i32,
    /// The value that stands for 1.0: 255, or 127 if signed.
    pub one: i32,
    /// The lowest value: 0, or -127 if signed.
    pub minimum: i32,
    indices: u64,
}

/// A palette entry before rounding: `numerator / steps`, in the units of the endpoints.
#[derive(Clone, Copy)]
pub(crate) struct Fraction {
    pub numerator: i32,
    pub steps: i32,
}

impl Ramp {
    #[inline(always)]
    pub fn read(bytes: &[u8; 8], signed: bool) -> Self {
        // -128 becomes -127 before anything else, the comparison of the endpoints included.
        let endpoint = |byte: u8| if signed { i32::from(byte as i8).max(-127) } else { i32::from(byte) };
        let (minimum, one) = if signed { (-127, 127) } else { (0, 255) };
        let indices = u64::from_le_bytes(*bytes) >> 16;
        Self { a: endpoint(bytes[0]), b: endpoint(bytes[1]), one, minimum, indices }
    }

    #[inline(always)]
    pub fn index(&self, texel: usize) -> usize {
        (self.indices >> (3 * texel) & 7) as usize
    }

    /// The eight entries, each passed through `convert`.
    #[inline(always)]
    pub fn palette<T>(&self, convert: impl Fn(Fraction) -> T) -> [T; 8] {
        let whole = |numerator| convert(Fraction { numerator, steps: 1 });
        let step = |k, steps| convert(Fraction { numerator: (steps - k) * self.a + k * self.b, steps });
        let (a, b) = (whole(self.a), whole(self.b));
        if self.a > self.b {
            [a, b, step(1, 7), step(2, 7), step(3, 7), step(4, 7), step(5, 7), step(6, 7)]
        } else {
            [a, b, step(1, 5), step(2, 5), step(3, 5), step(4, 5), whole(self.minimum), whole(self.one)]
        }
    }
}

impl Fraction {
    /// The value where 1.0 is full scale.
    pub fn normalized(self, ramp: &Ramp) -> f64 {
        f64::from(self.numerator) / f64::from(self.steps * ramp.one)
    }
}

/// A way to store a ramp's entries. Denominators are odd, so rounding meets no ties.
pub(crate) trait RampOutput {
    type Bytes: Pod;
    fn palette(ramp: &Ramp) -> [Self::Bytes; 8];
}

pub(crate) struct Norm8;
pub(crate) struct Norm16;
pub(crate) struct Float16;

/// For each `b - a` from -255 up: how far the eight entries are from `a`, rounded, and summed as the
/// digits of one number in base 256. One addition then makes a whole palette.
/// As a constant it would add 3 KB to a download.
static ROUNDED_OFFSETS: LazyLock<[i64; 511]> = LazyLock::new(|| {
    std::array::from_fn(|row| {
        let distance = row as i64 - 255;
        let steps = if distance < 0 { 7 } else { 5 };
        let offset = |k: i64| (k * distance + steps / 2).div_euclid(steps) << (8 * (k + 1));
        (1..steps).map(offset).fold(distance << 8, i64::wrapping_add)
    })
});

impl RampOutput for Norm8 {
    type Bytes = u8;

    #[inline(always)]
    fn palette(ramp: &Ramp) -> [u8; 8] {
        let in_every_byte = |byte: u8| i64::from_le_bytes([byte; 8]);
        // Flipping the sign bit counts from -128, so that no digit of the sum is negative.
        let sign_bits = in_every_byte(if ramp.minimum < 0 { 0x80 } else { 0 });
        let offsets = ROUNDED_OFFSETS[(ramp.b - ramp.a + 255) as usize];
        let mut palette =
            ((in_every_byte(ramp.a as u8) ^ sign_bits).wrapping_add(offsets) ^ sign_bits).to_le_bytes();
        if ramp.a <= ramp.b {
            palette[6..].copy_from_slice(&[ramp.minimum as u8, ramp.one as u8]);
        }
        palette
    }
}

impl RampOutput for Norm16 {
    type Bytes = [u8; 2];

    fn palette(ramp: &Ramp) -> [[u8; 2]; 8] {
        let full_scale = if ramp.minimum < 0 { 32767 } else { 65535 };
        ramp.palette(|Fraction { numerator, steps }| {
            let denominator = steps * ramp.one;
            ((numerator * full_scale + denominator / 2).div_euclid(denominator) as u16).to_le_bytes()
        })
    }
}

impl RampOutput for Float16 {
    type Bytes = [u8; 2];

    fn palette(ramp: &Ramp) -> [[u8; 2]; 8] {
        // Not `from_f64`, which drops low bits before rounding on CPUs without F16C. No fraction is
        // near enough to a tie for the step through `f32` to matter.
        ramp.palette(|fraction| half::f16::from_f32(fraction.normalized(ramp) as f32).to_le_bytes())
    }
}
