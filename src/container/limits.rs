//! How much a file may claim.

use super::codes::FileFormat;
use crate::error::{Error, Result};
use crate::layout::Layout;

/// The largest texture that [`Image::parse_with_limits`](crate::Image::parse_with_limits) accepts.
///
/// A header is checked against these before anything is allocated for it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct FileLimits {
    side: u32,
    layers: u32,
    decoded_bytes: u64,
}

impl Default for FileLimits {
    fn default() -> Self {
        Self { side: 65_536, layers: 2_048, decoded_bytes: 4 << 30 }
    }
}

impl FileLimits {
    /// 65,536 texels a side, 2,048 layers, and 4 GiB decoded.
    ///
    /// There may also be 131,072 planes, which is more than a GPU allows a texture. Raising the limit on layers or
    /// on sides raises that in proportion.
    pub fn new() -> Self {
        Self::default()
    }

    /// The largest width, height or depth.
    #[must_use]
    pub fn max_side(mut self, texels: u32) -> Self {
        self.side = texels;
        self
    }

    /// The most elements in an array. A cube is one element.
    #[must_use]
    pub fn max_layers(mut self, layers: u32) -> Self {
        self.layers = layers;
        self
    }

    /// The largest size of all texels, in the default output.
    #[must_use]
    pub fn max_decoded_bytes(mut self, bytes: u64) -> Self {
        self.decoded_bytes = bytes;
        self
    }

    /// Applies the limits to a layout that did not come from a file.
    ///
    /// # Errors
    ///
    /// [`Error::FileLimit`], naming the first limit that the layout is past.
    pub fn check(&self, layout: Layout) -> Result<()> {
        self.check_any(layout)
    }

    pub(super) fn check_any(&self, layout: Layout<impl FileFormat>) -> Result<()> {
        let decoded_bytes = layout.texel_count() * u64::from(layout.format().decoded_texel_bytes());
        // Only an array of volumes can have so many, and each costs its reader memory however small it is.
        let planes = (64 * u64::from(self.layers)).max(2 * u64::from(self.side)).max(1 << 17);
        let claims: [(&str, u64, u64); 6] = [
            ("the width", layout.width().into(), self.side.into()),
            ("the height", layout.height().into(), self.side.into()),
            ("the depth", layout.depth().into(), self.side.into()),
            ("the layer count", layout.layer_count().into(), self.layers.into()),
            ("the decoded size in bytes", decoded_bytes, self.decoded_bytes),
            ("the count of planes", layout.plane_count(), planes),
        ];
        match claims.into_iter().find(|(_, value, limit)| value > limit) {
            Some((what, value, limit)) => Err(Error::FileLimit { what, value, limit }),
            None => Ok(()),
        }
    }
}
