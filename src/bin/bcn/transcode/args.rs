//! The arguments of `bcn transcode`.

use std::num::NonZeroU32;
use std::path::PathBuf;

use bcn_wgpu::write::Writer;
use bcn_wgpu::{DecodeOptions, Layout, Metadata, Output};

use crate::bare_blocks::BareBlocks;
use crate::convert::Flags;
use crate::input;
use crate::usage::output_parser;

#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  bcn transcode wall.dds -o wall.ktx2 --color-space srgb
  bcn transcode textures/ -o phone/
  bcn transcode textures/ -o old-phone/ --target etc2
  bcn transcode textures/ -o pack/ --to ktx --color-space linear --max-levels 7
  bcn transcode textures/ -o phone/ --color-space srgb --exclude '*_rough.dds'
  bcn transcode dump.bin --format bc3 --size 256x256 -o dump.ktx2
  bcn transcode sky.dds -o sky.ktx2 --target astc-hdr

The PSNR is against the exact decode. docs/compressed.md says what to expect,
and docs/texture-packs.md has a command for each emulator.")]
pub struct Args {
    /// DDS, KTX or KTX2 files, patterns, folders, or - for standard input
    #[arg(required = true, value_name = "FILE")]
    pub inputs: Vec<PathBuf>,
    /// A file of one of the kinds below, a folder, or - for standard output
    #[arg(short, long, value_name = "OUT")]
    pub output: PathBuf,
    /// The kind of output [default: by OUT's extension; ktx2 for a folder or -]
    #[arg(long, value_enum, value_name = "KIND")]
    pub to: Option<Kind>,
    /// The format to write [default: astc, eac or rgb9e5, by the source]. Negative values of BC6H become 0
    #[arg(long, value_parser = output_parser(Output::is_target))]
    pub target: Option<Output>,
    /// Make BC1 etc2, which is half the size of astc and loses more
    #[arg(long)]
    pub as_small_as_bc: bool,
    /// Reverse the order of the rows. The file then says that its first row is the top
    #[arg(long)]
    pub flip: bool,
    /// Take BC1's transparent texels as opaque black, as bc1rgb does
    #[arg(long)]
    pub opaque_bc1: bool,
    /// Leave out this many of the largest mip levels. The last one always stays
    #[arg(long, value_name = "N", default_value_t = 0)]
    pub skip_levels: u32,
    /// Keep only this many mip levels, from the largest that is left
    #[arg(long, value_name = "N")]
    pub max_levels: Option<NonZeroU32>,
    /// How to label the colours, whose values stay the same [default: as the source says, or else linear]
    #[arg(long, value_enum, value_name = "SPACE")]
    pub color_space: Option<Label>,
    #[command(flatten)]
    pub flags: Flags,
    #[command(flatten)]
    pub bare_blocks: BareBlocks,
    #[command(flatten)]
    pub limits: input::Limits,
}

#[derive(Clone, Copy, PartialEq, clap::ValueEnum)]
pub enum Kind {
    /// Every target and shape
    Ktx2,
    /// KTX 1: every target, but no swizzle or alpha mode
    Ktx,
    /// astc or rgb9e5, under a DX10 header
    Dds,
    /// One level of astc or astc-hdr
    Astc,
}

#[derive(Clone, Copy, PartialEq, clap::ValueEnum)]
pub enum Label {
    /// For pictures
    Srgb,
    /// For data, and for loaders that take nothing else
    Linear,
}

impl Kind {
    pub fn extension(self) -> &'static str {
        match self {
            Self::Ktx2 => "ktx2",
            Self::Ktx => "ktx",
            Self::Dds => "dds",
            Self::Astc => "astc",
        }
    }

    pub fn writer(self, layout: Layout, metadata: &Metadata, target: Output) -> bcn_wgpu::Result<Writer> {
        let writer = match self {
            Self::Ktx2 => Writer::ktx2,
            Self::Ktx => Writer::ktx,
            Self::Dds => Writer::dds,
            Self::Astc => Writer::astc,
        };
        writer(layout, metadata, DecodeOptions::new().output(target))
    }
}
