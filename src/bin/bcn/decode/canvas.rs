//! A picture's texels in the order of the eye: upright, with a cube's faces in their cross.

use anyhow::Result;
use bcn_wgpu::{DecodeOptions, Image, Plane, PlaneIndex};

use super::select::Part;
use crate::convert::engine::{Engine, row_bytes, strips};
use crate::picture::Rgba;

/// The face in each cell, as seen from inside the cube: +Y above and -Y below -X, +Z, +X, -Z.
const CROSS: [[Option<u32>; 4]; 3] =
    [[None, Some(2), None, None], [Some(1), Some(4), Some(0), Some(5)], [None, Some(3), None, None]];

/// A grid of planes of one size, some of them absent.
pub struct Canvas<'a> {
    engine: &'a Engine,
    cells: Vec<Vec<Option<Plane<'a>>>>,
    /// Any one of the planes.
    model: Plane<'a>,
    options: DecodeOptions,
    texel_bytes: usize,
    bottom_up: bool,
    right_to_left: bool,
}

impl<'a> Canvas<'a> {
    pub fn new(engine: &'a Engine, image: &'a Image<'_>, part: Part, options: DecodeOptions) -> Result<Self> {
        let index = match part {
            Part::Plane(index) | Part::Cross(index) => index,
            Part::Whole => PlaneIndex::default(),
        };
        let model = image.plane(index)?;
        let face = |face: Option<u32>| image.plane(PlaneIndex { face: face?, ..index }).ok();
        let cells = match part {
            Part::Cross(_) => CROSS.map(|row| row.map(face).to_vec()).to_vec(),
            _ => vec![vec![Some(model)]],
        };
        let texel_bytes = (row_bytes(model, options) / u64::from(model.width())) as usize;
        let (bottom_up, right_to_left) = (image.metadata().bottom_up, image.metadata().right_to_left);
        Ok(Self { engine, cells, model, options, texel_bytes, bottom_up, right_to_left })
    }

    pub fn size(&self) -> [u32; 2] {
        [self.model.width() * self.cells[0].len() as u32, self.model.height() * self.cells.len() as u32]
    }

    pub fn has_gaps(&self) -> bool {
        self.cells.len() > 1
    }

    /// Visits each cell's part of each row, from the top left. `None` is a row of an absent cell.
    pub fn for_each_run(&self, mut visit: impl FnMut(Option<&[u8]>) -> Result<()>) -> Result<()> {
        let row_bytes = self.row_bytes();
        let upright =
            |count: usize| (0..count).map(move |at| if self.bottom_up { count - 1 - at } else { at });
        let model = strips(self.model, self.options)?;
        for cells in &self.cells {
            let cells = cells.iter().map(|cell| cell.map(|plane| strips(plane, self.options)).transpose());
            let cells = cells.collect::<Result<Vec<_>>>()?;
            for strip in upright(model.len()) {
                let decoded = cells
                    .iter()
                    .map(|cell| cell.as_ref().map(|strips| self.decode(strips[strip])).transpose());
                let decoded = decoded.collect::<Result<Vec<_>>>()?;
                for row in upright(model[strip].height() as usize) {
                    decoded.iter().try_for_each(|texels| {
                        visit(texels.as_ref().map(|texels| &texels[row * row_bytes..][..row_bytes]))
                    })?;
                }
            }
        }
        Ok(())
    }

    /// The colour of each texel of a run. An absent cell is transparent black.
    pub fn colors(&self, run: Option<&[u8]>, color_of: impl Fn(&[u8]) -> Rgba) -> impl Iterator<Item = Rgba> {
        let starts = (0..self.row_bytes()).step_by(self.texel_bytes);
        starts.map(move |start| run.map_or([0.0; 4], |texels| color_of(&texels[start..])))
    }

    fn row_bytes(&self) -> usize {
        self.model.width() as usize * self.texel_bytes
    }

    fn decode(&self, strip: Plane<'_>) -> Result<Vec<u8>> {
        let mut texels = self.engine.decode(strip, self.options)?;
        if self.right_to_left {
            for row in texels.chunks_mut(self.row_bytes()) {
                row.reverse();
                row.chunks_mut(self.texel_bytes).for_each(<[u8]>::reverse);
            }
        }
        Ok(texels)
    }
}
