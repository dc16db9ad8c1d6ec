//! The ramp of BC3's alpha, BC4 and BC5: two endpoints and sixteen 3-bit indices.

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
    type Bytes: bytemuck::Pod;
    fn palette(ramp: &Ramp) -> [Self::Bytes; 8];
}

pub(crate) struct Norm8;
pub(crate) struct Norm16;
pub(crate) struct Float16;

impl RampOutput for Norm8 {
    type Bytes = u8;

    #[inline(always)]
    fn palette(ramp: &Ramp) -> [u8; 8] {
        const LOW_BYTES: i64 = 0x00FF_00FF_00FF_00FF;
        let (steps, step_share) = if ramp.a > ramp.b { (7, 65536 / 7) } else { (5, 65536 / 5) };
        // In 256ths, which is near enough to round alike. Adding the minimum's sign bit counts from -128.
        let sign_bit = ramp.minimum & 0x80;
        let start = i64::from((ramp.a + sign_bit) << 8 | 0x80).wrapping_mul(0x0001_0001_0001_0001);
        let step = i64::from(((ramp.b - ramp.a) * step_share + 0x80) >> 8);
        // Four entries in a word, 16 bits apart. Each digit of `counts` says how many steps one is from `a`.
        let entries = |counts: i64| start.wrapping_add(step.wrapping_mul(counts)) >> 8 & LOW_BYTES;
        let unsigned = entries(0x0005_0003_0001_0000) | entries(0x0006_0004_0002_0000 + steps) << 8;
        let mut palette = (unsigned ^ i64::from_le_bytes([sign_bit as u8; 8])).to_le_bytes();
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

/// Maps -1..1 to 0..1, rounded to nearest. That keeps the order of any two values.
pub(crate) fn to_unsigned(signed: u8) -> u8 {
    // Plus 128, or plus 127 if it is negative. -128 counts as -127.
    (signed ^ 0x80).saturating_sub(signed >> 7)
}
