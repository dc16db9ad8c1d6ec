//! The steps that are the CPU's, ready for a host to call.

use super::options::Route;
use super::steps::{Pass, Rows, Stage, Upload};
use crate::destination::Destination;
use crate::error::{Error, Result, check_length, try_zeroed};
use crate::format::{Codec, DecodeOptions, HasCells};
use crate::parts::Parts;
use crate::plane::Plane;

/// In these, `source_of` gives the memory of a transfer by its number.
impl Pass {
    /// Writes what the pass needs from memory into one staging buffer of [`Pass::staging_bytes`].
    ///
    /// That is either the blocks of its stages, as the input buffer wants them, or the cells of its uploads, each at
    /// [`Upload::staged`]. It allocates nothing.
    ///
    /// # Errors
    ///
    /// [`Error::TooShort`] if a source or the staging buffer is too short, and
    /// [`Error::Mismatch`] if the parts lack the output.
    pub fn stage<'a>(
        &self,
        parts: &Parts,
        source_of: impl Fn(usize) -> &'a [u8],
        staging: &mut [u8],
    ) -> Result<()> {
        check_length("the staging buffer", self.staging_bytes, staging.len() as u64)?;
        for &Stage { plane, size, from, to } in &self.stages {
            let place = Destination::new(&mut staging[to.offset as usize..]).bytes_per_row(to.pitch as usize);
            self.blocks(source_of(plane), size, from)?.copy_unturned(place)?;
        }
        for upload in &self.uploads {
            self.upload_cells(
                parts,
                upload,
                source_of(upload.plane),
                &mut staging[upload.staged.offset as usize..],
            )?;
        }
        Ok(())
    }

    /// Writes the cells of one of its uploads to the start of `cells`, with no padding. It allocates nothing.
    pub(crate) fn upload_cells(
        &self,
        parts: &Parts,
        upload: &Upload,
        source: &[u8],
        cells: &mut [u8],
    ) -> Result<()> {
        let (blocks, cells) = (self.blocks(source, upload.size, upload.from)?, Destination::new(cells));
        match self.route {
            Route::Native => blocks.copy_unturned(cells),
            _ => parts.decode_plane(blocks, self.codec.options(), cells.flip_y(self.flips_texels)),
        }
    }

    /// What the dispatches must leave in the output buffer, for the blocks of its stages. It takes as long as decoding
    /// them on the CPU.
    ///
    /// # Errors
    ///
    /// As [`Pass::stage`], and [`Error::Mismatch`] unless it is a pass of a kernel, all its blocks come from
    /// memory, and all its cells go either to textures or to memory.
    pub fn expected_output<'a>(
        &self,
        parts: &Parts,
        source_of: impl Fn(usize) -> &'a [u8],
    ) -> Result<ExpectedOutput> {
        let places: Vec<_> =
            self.copies.iter().map(|copy| copy.rows).chain(self.reads.iter().map(|read| read.from)).collect();
        // Each stage has one copy or one read, and those of a kind keep its order.
        let is_of_one_kind = self.copies.is_empty() || self.reads.is_empty();
        let binds_a_source = self.dispatches.iter().any(|dispatch| dispatch.input.plane.is_some());
        let is_staged = self.stages.len() == places.len() && self.fetches.is_empty() && !binds_a_source;
        if self.route != Route::Kernels || !is_staged || !is_of_one_kind {
            return Err(Error::mismatch(
                "only a kernel's pass from memory, to textures or else to memory, can be compared with the CPU",
            ));
        }
        let mut expected = ExpectedOutput(Vec::new());
        for (&Stage { plane, size, from, .. }, rows) in self.stages.iter().zip(places) {
            expected.add(
                parts,
                self.blocks(source_of(plane), size, from)?,
                self.codec,
                self.flips_texels,
                rows,
            )?;
        }
        Ok(expected)
    }

    /// What a step reads.
    pub(crate) fn blocks<'a>(&self, source: &'a [u8], size: [u32; 2], from: Rows) -> Result<Plane<'a>> {
        let end = from.offset + self.codec.format.cell().bytes_at_pitch(size, from.pitch)?;
        check_length("the source", end, source.len() as u64)?;
        Ok(Plane::new(self.codec.format, size, &source[from.offset as usize..], from.pitch))
    }
}

/// The bytes that a kernel must give, for checking a driver.
///
/// Drivers miscompile. So before a kernel's first use, run it on [`quick_image`](crate::conformance::quick_image),
/// and read its output back. If that differs, take [`Route::Reference`] in its place.
pub struct ExpectedOutput(Vec<(Rows, Vec<u8>)>);

impl ExpectedOutput {
    /// The cells of one plane, in rows with no padding.
    ///
    /// # Errors
    ///
    /// As [`Parts::decode_plane`], and [`Error::OutOfMemory`].
    pub fn of_plane(parts: &Parts, plane: Plane<'_>, options: DecodeOptions) -> Result<Self> {
        let (mut expected, codec) = (Self(Vec::new()), Codec::new(plane.format(), options));
        let rows = Rows::of(
            codec.cell(),
            (0, codec.cell().row_bytes(plane.width())),
            [0, 0],
            [plane.width(), plane.height()],
        );
        expected.add(parts, plane, codec, false, rows)?;
        Ok(expected)
    }

    /// Whether `output` has those bytes, each in its place. Padding is not compared.
    pub fn matches(&self, output: &[u8]) -> bool {
        self.0.iter().all(|(rows, cells)| {
            cells
                .chunks(rows.length as usize)
                .zip(rows.ranges())
                .all(|(row, place)| output.get(place) == Some(row))
        })
    }

    fn add(
        &mut self,
        parts: &Parts,
        blocks: Plane<'_>,
        codec: Codec,
        flip_y: bool,
        rows: Rows,
    ) -> Result<()> {
        let mut cells = try_zeroed(rows.length * u64::from(rows.count))?;
        parts.decode_plane(blocks, codec.options(), Destination::new(&mut cells).flip_y(flip_y))?;
        self.0.push((rows, cells));
        Ok(())
    }
}

impl std::fmt::Debug for ExpectedOutput {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        formatter.debug_struct("ExpectedOutput").finish_non_exhaustive()
    }
}
