//! Square tiles of blocks, which a CPU decodes one after the other into the same memory.

use std::hint::black_box;

use bcn_wgpu::{DecodeOptions, Format, Image, reference};

use crate::blocks;
use crate::timing::{Contender, timed};

#[derive(Clone, Copy)]
pub struct Tiles<'a> {
    pub format: Format,
    pub blocks: &'a [u8],
    /// In texels.
    pub side: u32,
}

impl<'a> Tiles<'a> {
    fn bytes_each(self) -> usize {
        ((self.side / 4).pow(2) * self.format.block_bytes()) as usize
    }

    pub fn count(self) -> usize {
        self.blocks.len() / self.bytes_each()
    }

    pub fn blocks_of(self, tile: usize) -> &'a [u8] {
        &self.blocks[tile * self.bytes_each()..][..self.bytes_each()]
    }

    pub fn image(self, tile: usize) -> Image<'a> {
        blocks::image(self.format, self.blocks_of(tile), self.side, 1)
    }

    /// Our CPU code.
    pub fn reference(self, options: DecodeOptions) -> Contender<'a> {
        let images: Vec<_> = (0..self.count()).map(|tile| self.image(tile)).collect();
        let mut output = reference::decode(&images[0], options).unwrap();
        timed(move || {
            for image in &images {
                reference::decode_into(image, options, black_box(&mut output)).unwrap();
            }
        })
    }
}
