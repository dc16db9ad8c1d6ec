//! A picture in strips from the top, with a cube's faces in their cross.

use std::cell::OnceCell;

use anyhow::{Context, Result, ensure};
use bcn_wgpu::PlaneIndex;
use bcn_wgpu::picture::{PictureOptions, Rules};
use image::{ColorType, DynamicImage};
use wgpu::TextureFormat::{self, R16Float, R32Float, Rg16Float, Rgba16Float, Rgba32Float};

use super::args::Args;
use super::select::Part;
use crate::convert::engine::{Engine, STRIP_BYTES};
use crate::texture::Texture;

/// The face in each place, as seen from inside the cube: +Y above and -Y below -X, +Z, +X, -Z.
const CROSS: [[Option<u32>; 4]; 3] =
    [[None, Some(2), None, None], [Some(1), Some(4), Some(0), Some(5)], [None, Some(3), None, None]];

/// A grid of planes of one size, some of them absent.
pub struct Canvas<'a> {
    engine: &'a Engine,
    texture: &'a Texture<'a>,
    options: PictureOptions,
    texels: TextureFormat,
    keeps_alpha: bool,
    pub rules: Rules,
    /// Whether the texels are half floats.
    pub has_halves: bool,
    faces: Vec<Vec<Option<PlaneIndex>>>,
    face_size: [u32; 2],
    strip_rows: u32,
    /// Most pictures are one strip, which is decoded once however often it is visited.
    only_strip: OnceCell<DynamicImage>,
}

impl<'a> Canvas<'a> {
    pub fn new(
        engine: &'a Engine,
        texture: &'a Texture<'_>,
        part: Part,
        options: PictureOptions,
        args: &Args,
    ) -> Result<Self> {
        let (rules, texels) = match texture {
            Texture::Bc(image) => {
                let texels =
                    image.layout().format().decoded_format(Default::default(), options.decode_options());
                (Rules::of_image(image, options), texels)
            }
            Texture::Other(file) => {
                let texels = file.layout.format().coding.texel_format(options.is_linear());
                let rules = Rules::new(texels, &file.metadata, options);
                (rules.context("there are no picture rules for these texels")?, texels)
            }
        };
        let has_halves = matches!(texels, R16Float | Rg16Float | Rgba16Float);

        let layout = texture.layout();
        let index = part.plane().unwrap_or_default();
        let face = |face: Option<u32>| {
            Some(PlaneIndex { face: face?, ..index }).filter(|&it| layout.check_plane(it).is_ok())
        };
        let mut faces = match part {
            Part::Cross(_) => CROSS.map(|row| row.map(face).to_vec()).to_vec(),
            _ => vec![vec![Some(index)]],
        };
        if args.flip {
            faces.reverse();
        }
        let [width, height, _] = layout.level_size(index.level);
        let texel_bytes =
            texels.block_copy_size(None).unwrap_or(4).max(rules.color_type().bytes_per_pixel().into());
        let strip_rows = 4 * (STRIP_BYTES / (4 * u64::from(width) * u64::from(texel_bytes))).max(1) as u32;
        Ok(Self {
            engine,
            texture,
            options,
            texels,
            keeps_alpha: args.keep_alpha,
            rules,
            has_halves,
            faces,
            face_size: [width, height],
            strip_rows,
            only_strip: OnceCell::new(),
        })
    }

    pub fn size(&self) -> [u32; 2] {
        [self.face_size[0] * self.faces[0].len() as u32, self.face_size[1] * self.faces.len() as u32]
    }

    pub fn pixel_count(&self) -> u64 {
        self.size().map(u64::from).iter().product()
    }

    pub fn check_side(&self, kind: &str, longest: u32) -> Result<()> {
        ensure!(
            self.size().iter().all(|&side| side <= longest),
            "{kind} holds at most {longest} pixels a side"
        );
        Ok(())
    }

    /// A cross has alpha for its absent faces.
    pub fn color_type(&self) -> ColorType {
        let color = self.rules.color_type();
        with_alpha(color, color.has_alpha() || self.faces.len() > 1 || self.keeps_alpha)
    }

    /// Without an alpha channel that would say nothing.
    pub fn least_color_type(&self) -> Result<ColorType> {
        Ok(with_alpha(self.color_type(), self.keeps_alpha || !self.is_opaque()?))
    }

    pub fn is_opaque(&self) -> Result<bool> {
        let color = self.color_type();
        if !color.has_alpha() || self.faces.len() > 1 {
            return Ok(!color.has_alpha());
        }
        let pixel_bytes = usize::from(color.bytes_per_pixel());
        let is_one = |pixel: &[u8]| pixel[pixel_bytes / 4 * 3..].iter().all(|&byte| byte == 0xFF);
        for top in self.strip_tops() {
            let index = self.faces[0][0].context("the picture has no plane")?;
            if !self.with_strip(index, top, |strip| strip.as_bytes().chunks_exact(pixel_bytes).all(is_one))? {
                return Ok(false);
            }
        }
        Ok(true)
    }

    /// Whether the texels are floats, and some colour times `gain` lies outside 0..1.
    pub fn is_clipped(&self, gain: f32) -> Result<bool> {
        if !self.has_halves && !matches!(self.texels, R32Float | Rgba32Float) {
            return Ok(false);
        }
        let rules = Rules::new(self.texels, self.texture.metadata(), PictureOptions::new().linear(true));
        let rules = rules.context("there are no picture rules for these texels")?;
        for &index in self.faces.iter().flatten().flatten() {
            for top in self.strip_tops() {
                let floats = rules.apply(self.read_strip(index, top)?, self.face_size[0])?;
                let pixels = floats.as_bytes().chunks_exact(floats.color().bytes_per_pixel().into());
                let mut colors = pixels.flat_map(|pixel| &pixel.as_chunks().0[..3]);
                if colors.any(|&value| !(0.0..=1.0).contains(&(f32::from_ne_bytes(value) * gain))) {
                    return Ok(true);
                }
            }
        }
        Ok(false)
    }

    /// Visits each face's part of each row, from the top left, in this machine's byte order. `color` is the
    /// canvas's own, with or without alpha. An absent face is transparent black.
    pub fn for_each_run(&self, color: ColorType, mut visit: impl FnMut(&[u8]) -> Result<()>) -> Result<()> {
        let row_bytes = self.face_size[0] as usize * usize::from(color.bytes_per_pixel());
        let absent = vec![0; row_bytes];
        for faces in &self.faces {
            for top in self.strip_tops() {
                let strip = |index| self.with_strip(index, top, |strip| converted(strip, color));
                let strips =
                    faces.iter().map(|face| face.map(strip).transpose()).collect::<Result<Vec<_>>>()?;
                for row in 0..self.strip_rows.min(self.face_size[1] - top) as usize {
                    for strip in &strips {
                        visit(
                            strip.as_ref().map_or(&absent, |bytes| &bytes[row * row_bytes..][..row_bytes]),
                        )?;
                    }
                }
            }
        }
        Ok(())
    }

    /// The first stored row of each strip, in the order of the picture.
    fn strip_tops(&self) -> Vec<u32> {
        let tops = (0..self.face_size[1]).step_by(self.strip_rows as usize);
        if self.rules.turns_over() { tops.rev().collect() } else { tops.collect() }
    }

    fn with_strip<T>(
        &self,
        index: PlaneIndex,
        top: u32,
        visit: impl FnOnce(&DynamicImage) -> T,
    ) -> Result<T> {
        if let Some(strip) = self.only_strip.get() {
            return Ok(visit(strip));
        }
        let strip = self.rules.apply(self.read_strip(index, top)?, self.face_size[0])?;
        let is_only = strip.height() == self.face_size[1] && self.faces.len() == 1;
        Ok(if is_only { visit(self.only_strip.get_or_init(|| strip)) } else { visit(&strip) })
    }

    fn read_strip(&self, index: PlaneIndex, top: u32) -> Result<Vec<u8>> {
        let size @ [_, rows] = [self.face_size[0], self.strip_rows.min(self.face_size[1] - top)];
        match self.texture {
            Texture::Bc(image) => {
                self.engine.decode(image.plane(index)?.crop([0, top], size)?, self.options.decode_options())
            }
            Texture::Other(file) => file.read(index, top..top + rows, self.options.is_linear()),
        }
    }
}

pub fn with_alpha(color: ColorType, has_alpha: bool) -> ColorType {
    match (color.bytes_per_pixel() / color.channel_count(), has_alpha) {
        _ if color.has_alpha() == has_alpha => color,
        (1, false) => ColorType::Rgb8,
        (1, true) => ColorType::Rgba8,
        (2, false) => ColorType::Rgb16,
        (2, true) => ColorType::Rgba16,
        (_, false) => ColorType::Rgb32F,
        (_, true) => ColorType::Rgba32F,
    }
}

/// Adds or drops alpha. The `image` crate's own conversions would clamp floats.
fn converted(strip: &DynamicImage, color: ColorType) -> Vec<u8> {
    let (bytes, from) = (strip.as_bytes(), strip.color());
    if (from, color) == (ColorType::Rgba8, ColorType::Rgb8) {
        return bytes
            .as_chunks()
            .0
            .iter()
            .map(|&[red, green, blue, _]| [red, green, blue])
            .collect::<Vec<_>>()
            .into_flattened();
    }
    if from == color {
        return bytes.to_vec();
    }
    let value_bytes = usize::from(color.bytes_per_pixel() / color.channel_count());
    let one = if value_bytes == 4 { 1f32.to_ne_bytes() } else { [0xFF; 4] };
    let mut result = Vec::new();
    for pixel in bytes.chunks_exact(from.bytes_per_pixel().into()) {
        // Grey stands for all three colours.
        result.extend(pixel.iter().cycle().take(3 * value_bytes));
        result.extend(&one[..if color.has_alpha() { value_bytes } else { 0 }]);
    }
    result
}
