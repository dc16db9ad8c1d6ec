//! What the caller can choose about a picture.

use crate::format::{DecodeOptions, Output};
use crate::metadata::Channel;

/// By default a picture is for a screen, with 8 bits a channel.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct PictureOptions {
    pub(super) exposure: f32,
    pub(super) normal_z: bool,
    pub(super) normal_in_alpha: bool,
    pub(super) swizzle: Option<[Channel; 4]>,
    pub(super) flip: bool,
    pub(super) precise: bool,
    pub(super) linear: bool,
    pub(super) skips_tone_map: bool,
    pub(super) precise_floats: bool,
}

impl PictureOptions {
    /// The defaults.
    pub fn new() -> Self {
        Self::default()
    }

    /// Brightens HDR texels by this many stops, before they are tone-mapped.
    #[must_use]
    pub fn exposure(mut self, stops: f32) -> Self {
        self.exposure = stops;
        self
    }

    /// Without the tone map, floats are data: 0..1 fills the picture's range, and the rest is clipped.
    #[must_use]
    pub fn tone_map(mut self, wanted: bool) -> Self {
        self.skips_tone_map = !wanted;
        self
    }

    /// Takes two channels for the X and Y of a normal, and puts its Z in blue.
    #[must_use]
    pub fn normal_z(mut self, wanted: bool) -> Self {
        self.normal_z = wanted;
        self
    }

    /// Takes alpha and green for the X and Y of a normal, as BC3 normal maps have them, and gives an opaque
    /// picture of X, Y and Z.
    #[must_use]
    pub fn normal_in_alpha(mut self, wanted: bool) -> Self {
        self.normal_in_alpha = wanted;
        self
    }

    /// Rearranges the finished picture's channels.
    #[must_use]
    pub fn swizzle(mut self, channels: [Channel; 4]) -> Self {
        self.swizzle = Some(channels);
        self
    }

    /// Turns the finished picture upside down.
    #[must_use]
    pub fn flip(mut self, flip: bool) -> Self {
        self.flip = flip;
        self
    }

    /// Gives 16 bits a channel from texels that hold more than 8, as BC4 and BC5 do. Tone-mapped texels keep 8.
    #[must_use]
    pub fn precise(mut self, precise: bool) -> Self {
        self.precise = precise;
        self
    }

    /// Gives 16 bits a channel from HDR texels.
    #[doc(hidden)] // For the tool.
    #[must_use]
    pub fn precise_floats(mut self, precise: bool) -> Self {
        self.precise_floats = precise;
        self
    }

    /// Gives linear floats, with signed, HDR and premultiplied values as they are.
    #[must_use]
    pub fn linear(mut self, linear: bool) -> Self {
        self.linear = linear;
        self
    }

    /// What [`Self::linear`] set.
    #[doc(hidden)] // For the tool.
    pub fn is_linear(&self) -> bool {
        self.linear
    }

    /// How to decode blocks for [`Rules::of_image`](super::Rules::of_image).
    pub fn decode_options(&self) -> DecodeOptions {
        DecodeOptions::new().output(if self.precise || self.linear {
            Output::Norm16
        } else {
            Output::Default
        })
    }
}
