//! The arguments of `bcn decode`.

use std::path::PathBuf;

use bcn_wgpu::Channel;

use crate::bare_blocks::BareBlocks;
use crate::convert::Flags;
use crate::input;
use crate::texture::FACE_NAMES;

#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  bcn decode wall.dds -o wall.png
  bcn decode sky.ktx2 -o sky.png --cross --exposure -1
  bcn decode sky.ktx2 -o sky.exr --all            sky_mip0_px.exr, sky_mip0_nx.exr, ...
  bcn decode normals.dds -o normals.png --normal-z --bits 16
  bcn decode textures/ more.dds -o pictures/ --to tga --skip-existing
  bcn decode '*.dds' -o pictures/ --flip --swizzle rgb1
  bcn decode dump.bin --format bc7 --size 256x256 --offset 64 -o dump.png
  cat wall.dds | bcn decode - -o - --to raw > wall.raw")]
pub struct Args {
    /// DDS, KTX, KTX2 or .astc files, patterns, folders, or - for standard input
    #[arg(required = true, value_name = "FILE")]
    pub inputs: Vec<PathBuf>,
    /// A file of one of the kinds below, a folder, or - for standard output
    #[arg(short, long, value_name = "OUT")]
    pub output: PathBuf,
    /// The kind of output [default: by OUT's extension; png for a folder or -]
    #[arg(long, value_enum, value_name = "KIND")]
    pub to: Option<Kind>,
    #[command(flatten)]
    pub flags: Flags,

    /// The mip level; 0 is the largest
    #[arg(long, value_name = "N", help_heading = "Choosing images")]
    pub mip: Option<u32>,
    /// The layer of an array
    #[arg(long, value_name = "N", help_heading = "Choosing images")]
    pub layer: Option<u32>,
    /// The face of a cube: px, nx, py, ny, pz, nz, or 0 to 5
    #[arg(long, value_parser = parse_face, allow_hyphen_values = true, help_heading = "Choosing images")]
    pub face: Option<u32>,
    /// The slice of a volume
    #[arg(long, value_name = "N", help_heading = "Choosing images")]
    pub slice: Option<u32>,
    /// Write every image that the options above allow, each to a file of its own
    #[arg(long, help_heading = "Choosing images")]
    pub all: bool,
    /// Like --all, but the largest level gets no _mip0, as in Dolphin's texture packs
    #[arg(long, help_heading = "Choosing images")]
    pub dolphin_names: bool,
    /// Write a cube's faces as one cross
    #[arg(long, conflicts_with = "face", help_heading = "Choosing images")]
    pub cross: bool,

    /// Brighten (or darken) HDR textures by this many stops
    #[arg(long, value_name = "STOPS", default_value_t = 0.0, value_parser = parse_exposure)]
    #[arg(allow_negative_numbers = true, help_heading = "Pictures")]
    pub exposure: f32,
    /// Take floats as data, such as heights: 0 to 1 fills the picture's range
    #[arg(long, help_heading = "Pictures")]
    pub no_tone_map: bool,
    /// Write an alpha channel even if it is opaque throughout
    #[arg(long, help_heading = "Pictures")]
    pub keep_alpha: bool,
    /// Rebuild a normal's Z: in BC5, and in BC3 with X in alpha (in a batch, if the file says so)
    #[arg(long, help_heading = "Pictures")]
    pub normal_z: bool,
    /// Where red, green, blue and alpha come from: four of rgba01, such as rgb1
    #[arg(long, value_name = "CHANNELS", value_parser = parse_swizzle, help_heading = "Pictures")]
    pub swizzle: Option<[Channel; 4]>,
    /// Turn the picture upside down, as Unity's textures need
    #[arg(long, help_heading = "Pictures")]
    pub flip: bool,
    /// Bits per channel in PNG, TIFF, DDS and raw output, for texels that have more than 8
    #[arg(long, value_enum, default_value_t = Bits::Eight, help_heading = "Pictures")]
    pub bits: Bits,

    #[command(flatten)]
    pub bare_blocks: BareBlocks,
    #[command(flatten)]
    pub limits: input::Limits,
}

#[derive(Clone, Copy, PartialEq, clap::ValueEnum)]
pub enum Kind {
    /// A picture, as its author meant it
    Png,
    /// The same, in 8 bits
    Tga,
    /// The same, with some loss and no alpha
    #[value(alias = "jpeg")]
    Jpg,
    /// The same, in 8 bits with no loss
    Webp,
    /// The same, uncompressed
    #[value(alias = "tiff")]
    Tif,
    /// A picture in linear floats; exact for BC6H
    Exr,
    /// Uncompressed, with every level and layer
    Dds,
    /// RGBA8 pictures of every level and face, in a DDS file without a DX10 header
    OldDds,
    /// Every texel as stored, with no header
    Raw,
}

#[derive(Clone, Copy, PartialEq, clap::ValueEnum)]
pub enum Bits {
    #[value(name = "8")]
    Eight,
    #[value(name = "16")]
    Sixteen,
}

impl Kind {
    pub fn extension(self) -> &'static str {
        match self {
            Self::Png => "png",
            Self::Tga => "tga",
            Self::Jpg => "jpg",
            Self::Webp => "webp",
            Self::Tif => "tif",
            Self::Exr => "exr",
            Self::Dds | Self::OldDds => "dds",
            Self::Raw => "raw",
        }
    }

    pub fn holds_many_images(self) -> bool {
        matches!(self, Self::Dds | Self::OldDds | Self::Raw)
    }
}

impl Args {
    pub fn writes_all(&self) -> bool {
        self.all || self.dolphin_names
    }
}

fn parse_face(text: &str) -> Result<u32, String> {
    let name = text.to_ascii_lowercase().replace('+', "p").replace('-', "n");
    let face = (0..6).find(|face: &u32| name == FACE_NAMES[*face as usize] || name == face.to_string());
    face.ok_or_else(|| "expected px, nx, py, ny, pz, nz, or 0 to 5".into())
}

fn parse_swizzle(text: &str) -> Result<[Channel; 4], String> {
    use Channel::*;
    let named = |letter: char| {
        [Red, Green, Blue, Alpha, Zero, One].into_iter().find(|it| it.letter() == letter.to_ascii_lowercase())
    };
    let channels: Option<Vec<_>> = text.chars().map(named).collect();
    channels
        .and_then(|channels| channels.try_into().ok())
        .ok_or_else(|| "expected four of rgba01, such as rgb1".into())
}

fn parse_exposure(text: &str) -> Result<f32, String> {
    text.parse()
        .ok()
        .filter(|stops: &f32| stops.abs() <= 64.0)
        .ok_or_else(|| "expected a number from -64 to 64".into())
}
