//! Naming the parts of the library that a program needs, so that the linker drops the rest.

use std::fmt;

use crate::decode::planes;
use crate::decode::ramp::{Float16, Norm16};
use crate::destination::{Destination, RowsMut};
use crate::error::{Error, Result};
use crate::format::{Codec, DecodeOptions, Format, HasCells, Output};
use crate::plane::Plane;
use crate::shader::Recipe;
use crate::transcode::{astc, eac, etc2};
use crate::turn;

const OUTPUTS: usize = Output::ALL.len();

/// The outputs whose code a program links, on the CPU and as kernels.
///
/// [`Decoder::new`](crate::Decoder::new) and the functions of [`reference`](mod@crate::reference) and
/// [`shader`](crate::shader) link all of them. A program that calls none of those gets only the parts that it names.
/// Name them in a `const`, so that the choice is made before the linker runs.
///
/// ```no_run
/// use bcn_wgpu::{Decoder, FileLimits, Image, Output, Parts, TextureOptions, wgpu};
///
/// const PARTS: Parts = Parts::DECODERS.with(Output::Etc2);
///
/// # fn load(device: &wgpu::Device, queue: &wgpu::Queue, bytes: &[u8]) -> bcn_wgpu::Result<()> {
/// let decoder = Decoder::with_parts(device, queue, &PARTS);
/// let image = Image::parse_dds(bytes, FileLimits::new())?;
/// decoder.create_texture(&image, TextureOptions::new().keep_compressed(true))?;
/// # Ok(())
/// # }
/// ```
///
/// Where the library chooses, it passes over what is left out. Asking for that by name is [`Error::Mismatch`].
#[derive(Clone, Copy)]
pub struct Parts {
    /// By output.
    on_the_cpu: [Option<Fill>; OUTPUTS],
    kernels: [Option<Recipe>; OUTPUTS],
    turning: Option<Turning>,
}

/// Writes the cells of a plane.
type Fill = fn(Plane<'_>, RowsMut<'_>);

/// The functions of `turn` that others need.
#[derive(Clone, Copy)]
pub(crate) struct Turning {
    pub is_exact: fn(Plane<'_>) -> bool,
    pub flip_y: fn(Plane<'_>) -> Result<Vec<u8>>,
    turn_run: fn(Plane<'_>, &[u8], &mut [u8]) -> bool,
}

impl Parts {
    /// Nothing, as a start.
    pub const NONE: Self = Self { on_the_cpu: [None; OUTPUTS], kernels: [None; OUTPUTS], turning: None };

    /// Exact decoding of every format, to [`Output::Default`].
    pub const DECODERS: Self = Self::NONE.with(Output::Default);

    /// Everything, in this and in every later release.
    pub const ALL: Self = {
        let (mut parts, mut number) = (Self::NONE.with_turning(), 0);
        while number < OUTPUTS {
            (parts, number) = (parts.with(Output::ALL[number]), number + 1);
        }
        parts
    };

    /// Adds an output, for all formats that have it.
    #[must_use]
    pub const fn with(mut self, output: Output) -> Self {
        self.kernels[output as usize] = Some(Recipe::of(output));
        self.on_the_cpu[output as usize] = Some(match output {
            Output::Default => planes::to_default,
            Output::Norm16 => planes::to_wide::<Norm16>,
            Output::Float16 => planes::to_wide::<Float16>,
            Output::Rgba8 => planes::to_rgba8,
            Output::Rgb9e5 => planes::to_rgb9e5,
            Output::Astc => astc::to_ldr,
            Output::AstcHdr => astc::to_hdr,
            Output::Eac => eac::to_eac,
            Output::Etc2 => etc2::to_etc2,
        });
        self
    }

    /// Adds the turning of blocks. Without it, a texture with [`flip_y`](crate::TextureOptions::flip_y) is always
    /// made of texels.
    #[must_use]
    pub const fn with_turning(mut self) -> Self {
        self.turning = Some(Turning {
            is_exact: turn::is_exact,
            flip_y: |plane| Ok(plane.flip_y()?.0),
            turn_run: turn::turn_run,
        });
        self
    }

    /// Leaves out the kernels, for a program that needs only the CPU, or has the kernels from elsewhere. Call it last.
    #[must_use]
    pub const fn without_kernels(mut self) -> Self {
        self.kernels = [None; OUTPUTS];
        self
    }

    /// As [`reference::decode_plane`](crate::reference::decode_plane).
    ///
    /// # Errors
    ///
    /// As that function, and [`Error::Mismatch`] if it needs a part that is left out.
    pub fn decode_plane(
        &self,
        plane: Plane<'_>,
        options: DecodeOptions,
        destination: Destination<'_>,
    ) -> Result<()> {
        let codec = Codec::new(plane.format(), options);
        let (fill, turns_blocks) = (self.fill(codec)?, destination.flip_y && codec.is_compressed());
        let rows = destination.rows(codec.cell(), [plane.width(), plane.height()])?;
        if turns_blocks {
            plane.check_flip_y()?;
            turn_and_fill(self.turning()?, fill, codec, plane, rows);
        } else {
            fill(plane, rows);
        }
        Ok(())
    }

    /// The code of [`shader::wgsl`](crate::shader::wgsl), without its comments and indentation.
    ///
    /// # Errors
    ///
    /// [`Error::Mismatch`] if that kernel is left out.
    pub fn wgsl(&self, format: Format, options: DecodeOptions) -> Result<String> {
        let codec = Codec::new(format, options);
        Ok(self.recipe(codec)?.code(codec))
    }

    /// As [`shader::tables_for`](crate::shader::tables_for).
    ///
    /// # Errors
    ///
    /// [`Error::Mismatch`] if that kernel is left out.
    pub fn tables(&self, format: Format, options: DecodeOptions) -> Result<Option<Vec<u8>>> {
        Ok(self.recipe(Codec::new(format, options))?.table_bytes(format))
    }

    pub(crate) fn has(&self, output: Output) -> bool {
        self.on_the_cpu[output as usize].is_some()
    }

    pub(crate) fn has_all_kernels(&self) -> bool {
        self.on_the_cpu.iter().zip(&self.kernels).all(|(fill, recipe)| fill.is_some() == recipe.is_some())
    }

    pub(crate) fn turning(&self) -> Result<Turning> {
        self.turning.ok_or_else(|| left_out("the turning of blocks"))
    }

    pub(crate) fn fill(&self, codec: Codec) -> Result<Fill> {
        self.on_the_cpu[codec.output as usize].ok_or_else(|| output_left_out(codec.output))
    }

    fn recipe(&self, codec: Codec) -> Result<Recipe> {
        self.kernels[codec.output as usize].ok_or_else(|| left_out(format_args!("the {codec} kernel")))
    }
}

/// Lists its outputs.
impl fmt::Debug for Parts {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.debug_list().entries(Output::ALL.iter().filter(|&&output| self.has(output))).finish()
    }
}

pub(crate) fn left_out(part: impl fmt::Display) -> Error {
    Error::mismatch(format!("{part} is not among this program's `Parts`"))
}

pub(crate) fn output_left_out(output: Output) -> Error {
    left_out(format_args!("the output \"{output}\""))
}

/// A run of blocks at a time is turned on the stack.
fn turn_and_fill(turning: Turning, fill: Fill, codec: Codec, plane: Plane<'_>, rows: RowsMut<'_>) {
    const RUN_BLOCKS: usize = 128;
    let (block_bytes, cell_bytes) = (codec.block_bytes() as usize, codec.cell().bytes as usize);
    let mut scratch = [0; RUN_BLOCKS * 16];
    for (blocks, row) in plane.block_rows().zip(rows) {
        for (blocks, cells) in
            blocks.chunks(RUN_BLOCKS * block_bytes).zip(row.chunks_mut(RUN_BLOCKS * cell_bytes))
        {
            let (turned, width) = (&mut scratch[..blocks.len()], 4 * (blocks.len() / block_bytes) as u32);
            (turning.turn_run)(plane, blocks, turned);
            let run = Plane::new(codec.format, [width, 4], turned, blocks.len() as u64);
            let length = cells.len();
            fill(run, RowsMut::tight(cells, length));
        }
    }
}
