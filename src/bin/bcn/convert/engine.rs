//! Decoding or transcoding planes on the GPU or on all cores, a strip at a time.

use std::io::Write;
use std::sync::OnceLock;

use anyhow::{Result, anyhow};
use bcn_wgpu::{DecodeOptions, Decoder, Error, Image, Plane, reference};
use parking_lot::Mutex;
use rayon::prelude::*;

use crate::{device, terminal};

/// The decoded bytes of a large plane that are in memory at once.
pub const STRIP_BYTES: u64 = 8 << 20;
/// An image up to this size goes to the GPU in one piece.
const WHOLE_IMAGE_BYTES: u64 = 64 << 20;
/// The decoded bytes that one core takes at a time.
const TASK_BYTES: u64 = 128 << 10;

#[derive(Clone, Copy, PartialEq, clap::ValueEnum)]
pub enum EngineChoice {
    /// The kernels where an adapter runs them rightly, otherwise the CPU
    Auto,
    /// The kernels, or fail
    Gpu,
    /// The reference, on all cores
    Cpu,
}

pub enum Engine {
    Gpu(Box<Gpu>),
    Cpu,
}

pub struct Gpu {
    /// Files take turns: wgpu's GL backend gives up on a context that another thread holds for long.
    decoder: Mutex<Decoder>,
    is_forced: bool,
}

/// Opens the device only once there is something to decode, so that a bad file is refused at once.
pub struct LazyEngine {
    choice: EngineChoice,
    engine: OnceLock<Result<Engine>>,
}

impl LazyEngine {
    pub fn new(choice: EngineChoice) -> Self {
        Self { choice, engine: OnceLock::new() }
    }

    pub fn get(&self) -> Result<&Engine> {
        self.engine.get_or_init(|| Engine::open(self.choice)).as_ref().map_err(|error| anyhow!("{error:#}"))
    }
}

impl Engine {
    fn open(choice: EngineChoice) -> Result<Self> {
        if choice == EngineChoice::Cpu {
            terminal::note("engine: cpu (reference decoder)");
            return Ok(Self::Cpu);
        }
        match device::open_for_kernels() {
            Ok((decoder, adapter)) => {
                terminal::note(format_args!("engine: gpu, on {adapter}"));
                Ok(Self::Gpu(Box::new(Gpu {
                    decoder: Mutex::new(decoder),
                    is_forced: choice == EngineChoice::Gpu,
                })))
            }
            Err(error) if choice == EngineChoice::Auto => {
                terminal::note(format_args!("engine: cpu (reference decoder): {error:#}"));
                Ok(Self::Cpu)
            }
            Err(error) => Err(error),
        }
    }

    pub fn decode(&self, plane: Plane<'_>, options: DecodeOptions) -> Result<Vec<u8>> {
        if let Some(texels) = self.on_the_gpu(&plane.into(), options)? {
            return Ok(texels);
        }
        let tasks = cut(plane, options, TASK_BYTES)?;
        let mut texels = vec![0; decoded_bytes(plane, options) as usize];
        let outputs = texels.par_chunks_mut(decoded_bytes(tasks[0], options) as usize);
        outputs
            .zip(tasks)
            .try_for_each(|(texels, task)| reference::decode_into(&task.into(), options, texels))?;
        Ok(texels)
    }

    /// Writes every plane's texels as stored.
    pub fn write_all(&self, image: &Image<'_>, options: DecodeOptions, writer: &mut dyn Write) -> Result<()> {
        // Thousands of small planes would each wait for the device.
        if image.layout().decoded_bytes(options) <= WHOLE_IMAGE_BYTES
            && let Some(texels) = self.on_the_gpu(image, options)?
        {
            return Ok(writer.write_all(&texels)?);
        }
        image.planes().try_for_each(|(_, plane)| self.write(plane, options, writer))
    }

    /// Writes a plane's texels as stored.
    pub fn write(&self, plane: Plane<'_>, options: DecodeOptions, writer: &mut dyn Write) -> Result<()> {
        cut(plane, options, STRIP_BYTES)?
            .into_iter()
            .try_for_each(|strip| Ok(writer.write_all(&self.decode(strip, options)?)?))
    }

    /// Gives nothing where the CPU is to do it.
    fn on_the_gpu(&self, image: &Image<'_>, options: DecodeOptions) -> Result<Option<Vec<u8>>> {
        let Self::Gpu(gpu) = self else { return Ok(None) };
        let decoder = gpu.decoder.lock();
        let known_faults = decoder.kernel_faults().len();
        match decoder.read_texels_blocking(image, options) {
            Err(fault @ Error::FaultyKernel { .. }) if !gpu.is_forced => {
                if decoder.kernel_faults().len() > known_faults {
                    terminal::note(format_args!("warning: the CPU takes over, because {fault}"));
                }
                Ok(None)
            }
            result => Ok(Some(result?)),
        }
    }
}

fn cut(plane: Plane<'_>, options: DecodeOptions, bytes: u64) -> Result<Vec<Plane<'_>>> {
    let block_row = plane.crop([0, 0], [plane.width(), plane.height().min(4)])?;
    let rows = 4 * (bytes / decoded_bytes(block_row, options)).max(1) as u32;
    let crop = |y| Ok(plane.crop([0, y], [plane.width(), rows.min(plane.height() - y)])?);
    (0..plane.height()).step_by(rows as usize).map(crop).collect()
}

pub fn decoded_bytes(plane: Plane<'_>, options: DecodeOptions) -> u64 {
    Image::from(plane).layout().decoded_bytes(options)
}
