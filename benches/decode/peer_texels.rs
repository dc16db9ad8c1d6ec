//! Reading a peer's texels, to see that it does the work for which it is timed.

use bcn_wgpu::Format::{self, *};
use bcn_wgpu::{DecodeOptions, Image, reference};
use bytemuck::pod_read_unaligned;
use half::f16;

/// The number of channels, and their type.
#[derive(Clone, Copy)]
pub struct Texel(pub usize, pub Value);

#[derive(Clone, Copy)]
pub enum Value {
    Unsigned,
    Signed,
    /// A signed value in an unsigned byte, where 128 stands for 0.
    SignedFrom128,
    Half,
    Float,
}

impl Value {
    fn bytes(self) -> usize {
        match self {
            Self::Half => 2,
            Self::Float => 4,
            _ => 1,
        }
    }

    /// In steps of our output, so a float counts as the bits of a half.
    fn read(self, bytes: &[u8]) -> i32 {
        match self {
            Self::Unsigned => bytes[0].into(),
            Self::Signed => bytes[0].cast_signed().into(),
            Self::SignedFrom128 => i32::from(bytes[0]) - 128,
            Self::Half => pod_read_unaligned::<u16>(bytes).into(),
            Self::Float => f16::from_f32(pod_read_unaligned(bytes)).to_bits().into(),
        }
    }
}

impl Texel {
    /// That of the default output.
    pub fn ours(format: Format) -> Self {
        match format {
            Bc4Unorm => Self(1, Value::Unsigned),
            Bc4Snorm => Self(1, Value::Signed),
            Bc5Unorm => Self(2, Value::Unsigned),
            Bc5Snorm => Self(2, Value::Signed),
            Bc6hUfloat | Bc6hFloat => Self(4, Value::Half),
            _ => Self(4, Value::Unsigned),
        }
    }

    pub fn bytes(self) -> usize {
        self.0 * self.1.bytes()
    }

    fn channels(self, texel: &[u8]) -> impl Iterator<Item = i32> {
        texel.chunks(self.1.bytes()).map(move |bytes| self.1.read(bytes))
    }
}

/// Decoders round differently, and not all have BC1's transparent texels. So it is enough that 99% of the texels are
/// within two steps of ours, in the channels that both have.
pub fn is_near_ours(image: &Image<'_>, their_texel: Texel, theirs: &[u8]) -> bool {
    let ours = reference::decode(image, DecodeOptions::new()).unwrap();
    let our_texel = Texel::ours(image.layout().format());
    let pairs = ours.chunks(our_texel.bytes()).zip(theirs.chunks(their_texel.bytes()));
    let near = pairs.filter(|(ours, theirs)| {
        our_texel.channels(ours).zip(their_texel.channels(theirs)).all(|(a, b)| a.abs_diff(b) <= 2)
    });
    near.count() >= ours.len() / our_texel.bytes() * 99 / 100
}
