//! One region's way through a plan: where its blocks are, and where its cells go.

use super::options::Route;
use crate::error::{Error, Result, check_alignment, check_range};
use crate::format::{Cell, CellFormat, Codec, DecodeOptions, Format, HasCells, check_pitch};
use crate::layout::{Layout, Shape, blocks};

/// A rectangle of blocks, with the place that they come from and the place that their cells go to.
///
/// [`Blueprint::transfer`](crate::Blueprint::transfer) gives one for a region of a texture.
/// [`DeviceProfile::plan_regions`](crate::DeviceProfile::plan_regions) turns a list of them into steps.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Transfer {
    pub(super) number: Option<usize>,
    pub(crate) codec: Codec,
    pub(crate) route: Route,
    /// In texels.
    pub(super) size: [u32; 2],
    pub(super) from: Place,
    pub(super) to: Place,
    pub(super) flips_texels: bool,
    /// The format of the blueprint's texture that it is for, if it came from one.
    pub(super) texture_format: Option<wgpu::TextureFormat>,
}

/// Where a rectangle's first block or cell is.
///
/// It does not say which memory, buffer or texture that is in. The host knows, by the number that steps have as
/// their `plane`. So the host also sees to it that the whole rectangle lies inside.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Place {
    /// In the host's own memory.
    Memory {
        /// In bytes.
        offset: u64,
        /// The bytes from each row of blocks or cells to the next, or 0 if rows have no padding.
        pitch: u64,
    },
    /// In a GPU buffer of the host's. A kernel binds it as storage, and on [`Route::Native`] it is copied from.
    ///
    /// As a source, its offset and pitch are multiples of a block. As a destination it gets whole blocks in whole
    /// spans, as [`Target::Buffer`](crate::Target::Buffer) does, and they are multiples of a span.
    /// [`Transfer::destination_bytes`] tells how much room that takes.
    Buffer {
        /// In bytes.
        offset: u64,
        /// As in [`Place::Memory`]. In a destination, 0 still rounds a row up to whole spans.
        pitch: u64,
    },
    /// In a texture. As a source, that has one texel of 8 or 16 bytes for each block, and is copied from.
    Texture {
        /// The texture's level.
        mip_level: u32,
        /// The top left texel, and the layer or slice.
        origin: [u32; 3],
    },
}

impl Transfer {
    /// Blocks of so many texels across and down, which a kernel decodes to the default output.
    pub fn new(format: Format, size: [u32; 2], from: Place, to: Place) -> Self {
        let codec = Codec::new(format, DecodeOptions::new());
        Self {
            number: None,
            codec,
            route: Route::Kernels,
            size,
            from,
            to,
            flips_texels: false,
            texture_format: None,
        }
    }

    /// Chooses the output.
    #[must_use]
    pub fn options(self, options: DecodeOptions) -> Self {
        Self { codec: Codec::new(self.codec.format, options), ..self }
    }

    /// Chooses what does the work. The CPU reads only memory, and writes no buffer. The native route ends in a texture.
    ///
    /// For a blueprint's texture, only the kernels and the CPU can take each other's place.
    #[must_use]
    pub fn route(self, route: Route) -> Self {
        Self { route, ..self }
    }

    /// Whether to turn the rectangle upside down in its place. It must become texels, in memory or in a texture.
    #[must_use]
    pub fn flip_texels(self, flips_texels: bool) -> Self {
        Self { flips_texels, ..self }
    }

    /// The number that its steps have as their `plane`. By default, that is its place in the list that is planned.
    #[must_use]
    pub fn number(self, number: usize) -> Self {
        Self { number: Some(number), ..self }
    }

    /// Its work on the kernels or the CPU, in the unit of [`Decode::cost`](crate::Decode::cost). Native blocks have none.
    pub fn cost(&self) -> f64 {
        let count: f64 = self.size.map(|side| f64::from(blocks(side))).iter().product();
        if self.route == Route::Native { 0.0 } else { self.codec.share_of_submission(count) }
    }

    /// The least size of the memory or the buffer that it reads, with its offset. For a texture it is 0.
    ///
    /// # Errors
    ///
    /// What [`plan_regions`](crate::DeviceProfile::plan_regions) would refuse it with on any device. So this finds the
    /// bad one in a long list.
    pub fn source_bytes(&self) -> Result<u64> {
        Ok(self.checked(0)?.from.end(self.source_rows()))
    }

    /// The least size of the memory or the buffer that it writes, with its offset. For a texture it is 0.
    ///
    /// # Errors
    ///
    /// As [`Self::source_bytes`].
    pub fn destination_bytes(&self) -> Result<u64> {
        Ok(self.checked(0)?.to.end(self.destination_rows()))
    }

    /// The length and the count.
    fn source_rows(&self) -> (u64, u32) {
        (self.codec.format.cell().row_bytes(self.size[0]), blocks(self.size[1]))
    }

    fn destination_rows(&self) -> (u64, u32) {
        let Self { codec, size: [width, height], .. } = *self;
        match self.to {
            Place::Buffer { .. } => (
                u64::from(codec.spans(blocks(width))) * codec.span_bytes(),
                blocks(height) * codec.rows_per_block(),
            ),
            _ => (self.cell().row_bytes(width), self.cell().down(height)),
        }
    }

    /// Refuses what no steps can do, and fills in the number and the pitches.
    pub(super) fn checked(mut self, place_in_list: usize) -> Result<Self> {
        let Self { codec, route, size: [width, height], .. } = self;
        if width == 0 || height == 0 {
            return Err(Error::invalid_layout(format!("a region is {width} by {height} texels")));
        }
        Layout::new(codec.format, width, height, Shape::D2, 1)?;
        let cell = self.cell();
        let obstacle = match (route, self.from, self.to) {
            _ if self.texture_format.is_some_and(|format| format != self.cell_format().wgpu()) => {
                Some("with this route and output, the cells are not those of the blueprint's texture")
            }
            (Route::Native, _, Place::Memory { .. } | Place::Buffer { .. }) => {
                Some("native blocks go only to a texture")
            }
            (Route::Reference, Place::Buffer { .. } | Place::Texture { .. }, _)
            | (Route::Reference, _, Place::Buffer { .. }) => {
                Some("on the reference route, the CPU cannot read a buffer or a texture, or write a buffer")
            }
            (_, _, to)
                if self.flips_texels && (cell.size != [1, 1] || matches!(to, Place::Buffer { .. })) =>
            {
                Some("only texels that go to memory or to a texture can be turned")
            }
            _ => None,
        };
        obstacle.map_or(Ok(()), |reason| Err(Error::mismatch(reason)))?;

        self.from = self.from.checked(&SOURCE, self.source_rows().0, codec.block_bytes(), 1)?;
        self.to =
            self.to.checked(&DESTINATION, self.destination_rows().0, codec.span_bytes(), cell.size[0])?;
        Ok(self.number(self.number.unwrap_or(place_in_list)))
    }

    pub(crate) fn plane(&self) -> usize {
        self.number.expect("it is checked, or is of an image")
    }

    /// Whether a kernel binds a buffer of the caller's, which takes a dispatch for each band.
    pub(super) fn is_bound_directly(&self) -> bool {
        matches!(self.from, Place::Buffer { .. }) || matches!(self.to, Place::Buffer { .. })
    }

    /// Where a band of its source ends up.
    pub(super) fn destination(&self, [x, y]: [u32; 2], [_, height]: [u32; 2]) -> [u32; 2] {
        [x, if self.flips_texels { self.size[1] - y - height } else { y }]
    }

    /// Whether the CPU can do it as well.
    pub(crate) fn is_upload(&self) -> bool {
        matches!((self.from, self.to), (Place::Memory { .. }, Place::Texture { .. }))
    }

    /// The cells that it ends as, in linear colour.
    pub(super) fn cell_format(&self) -> CellFormat {
        match self.route {
            Route::Native => self.codec.format.native_format().cell_format(),
            _ => *self.codec.cell_format(),
        }
    }

    pub(super) fn cell(&self) -> Cell {
        self.cell_format().cell()
    }
}

/// What errors call the fields of a place.
struct Names {
    offset: &'static str,
    pitch: &'static str,
    edges: [&'static str; 2],
}

const SOURCE: Names = Names {
    offset: "the source's offset",
    pitch: "the source's pitch",
    edges: ["the source's left edge", "the source's top edge"],
};
const DESTINATION: Names = Names {
    offset: "the destination's offset",
    pitch: "the destination's pitch",
    edges: ["the region's left edge", "the region's top edge"],
};

impl Place {
    /// The byte after the last of so many rows. The place is checked.
    fn end(self, (length, count): (u64, u32)) -> u64 {
        match self {
            Self::Memory { offset, pitch } | Self::Buffer { offset, pitch } => {
                offset + u64::from(count - 1) * pitch + length
            }
            Self::Texture { .. } => 0,
        }
    }

    /// A buffer is bound as an array of `element_bytes`, and a texture is written in cells of `cell_side` texels.
    fn checked(mut self, names: &Names, row_bytes: u64, element_bytes: u64, cell_side: u32) -> Result<Self> {
        // With these bounds and those of a layout, no sum in a plan overflows.
        const MAX_OFFSET: u64 = 1 << 62;
        const MAX_PITCH: u64 = u32::MAX as u64;
        const MAX_COORDINATE: u64 = 1 << 31;
        let alignment = if matches!(self, Self::Buffer { .. }) { element_bytes } else { 1 };
        match &mut self {
            Self::Memory { offset, pitch } | Self::Buffer { offset, pitch } => {
                *pitch = if *pitch == 0 { row_bytes } else { *pitch };
                check_pitch(names.pitch, *pitch, row_bytes)?;
                check_range(names.pitch, *pitch, MAX_PITCH)?;
                check_range(names.offset, *offset, MAX_OFFSET)?;
                check_alignment(names.offset, *offset, alignment)?;
                check_alignment(names.pitch, *pitch, alignment)?;
            }
            Self::Texture { origin: [x, y, _], .. } => {
                for (edge, start) in names.edges.into_iter().zip([*x, *y]) {
                    check_range(edge, start.into(), MAX_COORDINATE)?;
                    check_alignment(edge, start.into(), cell_side.into())?;
                }
            }
        }
        Ok(self)
    }
}
