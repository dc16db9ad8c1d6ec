//! What the caller can choose about a texture.

use std::fmt;

use wgpu::TextureUsages;

use crate::format::{ColorSpace, DecodeOptions};

/// How blocks become a texture.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Route {
    /// They are uploaded as they are, and the GPU's sampler decodes them.
    Native,
    /// The kernels decode or transcode them.
    Kernels,
    /// The CPU decodes or transcodes them, and the result is uploaded.
    Reference,
}

impl fmt::Display for Route {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.pad(match self {
            Self::Native => "native",
            Self::Kernels => "kernels",
            Self::Reference => "reference",
        })
    }
}

/// How to make a texture. By default it has every level, can be sampled, and takes the first
/// [`Route`] that gives a right result.
#[derive(Clone, Copy, Debug)]
pub struct TextureOptions<'a> {
    pub(super) label: Option<&'a str>,
    pub(super) usage: TextureUsages,
    pub(crate) route: Option<Route>,
    pub(super) color_space: Option<ColorSpace>,
    pub(super) decode: DecodeOptions,
    pub(super) skip_levels: u32,
    pub(super) fit_device: bool,
    pub(super) keep_compressed: bool,
    pub(super) as_small_as_bc: bool,
    pub(super) flip_y: bool,
    pub(super) has_mirrors: Option<bool>,
    pub(super) uses_transparent_entry: Option<bool>,
}

impl Default for TextureOptions<'_> {
    fn default() -> Self {
        Self {
            label: None,
            usage: TextureUsages::empty(),
            route: None,
            color_space: None,
            decode: DecodeOptions::new(),
            skip_levels: 0,
            fit_device: false,
            keep_compressed: false,
            as_small_as_bc: false,
            flip_y: false,
            has_mirrors: None,
            uses_transparent_entry: None,
        }
    }
}

impl<'a> TextureOptions<'a> {
    /// The defaults.
    pub fn new() -> Self {
        Self::default()
    }

    /// The texture's debug label.
    #[must_use]
    pub fn label(mut self, label: &'a str) -> Self {
        self.label = Some(label);
        self
    }

    /// Usages besides `TEXTURE_BINDING` and `COPY_DST`. One that a compressed texture cannot have
    /// rules the native route out.
    #[must_use]
    pub fn usage(mut self, usage: TextureUsages) -> Self {
        self.usage = usage;
        self
    }

    /// Takes this route or fails.
    #[must_use]
    pub fn route(mut self, route: Route) -> Self {
        self.route = Some(route);
        self
    }

    /// Overrides the file's colour space. Old DDS files and bare blocks state none, and count as linear.
    #[must_use]
    pub fn color_space(mut self, color_space: ColorSpace) -> Self {
        self.color_space = Some(color_space);
        self
    }

    /// Gives up exactness, where that keeps the texture compressed.
    ///
    /// The device gets BC if it samples it; else the first of [`Format::targets`](crate::Format::targets)
    /// whose feature it was created with ([`Decoder::COMPRESSION_FEATURES`](crate::Decoder::COMPRESSION_FEATURES))
    /// and that can have the texture's size, shape and usage; else the texture is decoded. Signed BC6H
    /// gets no target, as it would lose its negative values.
    /// [`DecodedTexture::output`](crate::DecodedTexture::output) tells what it became.
    #[must_use]
    pub fn keep_compressed(mut self, keep: bool) -> Self {
        self.keep_compressed = keep;
        self
    }

    /// Like [`Self::keep_compressed`], but prefers a target that is no larger than the blocks.
    ///
    /// BC1 then becomes ETC2, which is half the size of ASTC and loses far more. No other format changes its target.
    #[must_use]
    pub fn as_small_as_bc(mut self, small: bool) -> Self {
        self.as_small_as_bc = small;
        self
    }

    pub(super) fn may_be_inexact(&self) -> bool {
        self.keep_compressed || self.as_small_as_bc
    }

    /// Gives this output or fails, in formats that have it: another exact one for BC4 and BC5, or one of
    /// [`Format::targets`](crate::Format::targets). Any but the default rules the native route out.
    #[must_use]
    pub fn decode(mut self, options: DecodeOptions) -> Self {
        self.decode = options;
        self
    }

    /// Whether to turn every level, layer, face and slice upside down.
    ///
    /// Decoded texels are turned exactly, at any size, as they are written. Blocks are turned on the CPU, which needs
    /// every level's height to be below 4 or a multiple of 4; otherwise the texture is decoded. So is one with a BC6H or
    /// BC7 block that has no mirror image, unless [`Self::keep_compressed`] allows such blocks to be refitted.
    #[must_use]
    pub fn flip_y(mut self, flip: bool) -> Self {
        self.flip_y = flip;
        self
    }

    /// Says whether every block has a mirror image, which [`Plane::flip_y`](crate::Plane::flip_y) finds out. It
    /// matters only to BC6H and BC7, with [`Self::flip_y`].
    ///
    /// Unless you say, a call that has the blocks looks at them, and one that has not assumes the worst.
    #[must_use]
    pub fn has_mirrors(mut self, has: bool) -> Self {
        self.has_mirrors = Some(has);
        self
    }

    /// Says whether some block [uses the transparent entry](crate::Plane::uses_transparent_entry). It matters only to
    /// [`Format::Bc1Rgb`](crate::Format::Bc1Rgb), and is otherwise as [`Self::has_mirrors`].
    #[must_use]
    pub fn uses_transparent_entry(mut self, uses: bool) -> Self {
        self.uses_transparent_entry = Some(uses);
        self
    }

    /// Leaves out this many of the largest levels. The last level is always kept.
    #[must_use]
    pub fn skip_levels(mut self, count: u32) -> Self {
        self.skip_levels = count;
        self
    }

    /// Whether to leave out further levels while they are too large for the device.
    #[must_use]
    pub fn fit_device(mut self, fit: bool) -> Self {
        self.fit_device = fit;
        self
    }
}
