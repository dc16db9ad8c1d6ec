//! What a file is to become: its target, its levels and its labels.

use anyhow::{Result, ensure};
use bcn_wgpu::write::Writer;
use bcn_wgpu::{ColorSpace, DecodeOptions, Format, Image, Layout, Metadata, Output, PlaneIndex};

use super::args::{Args, Kind, Label};
use crate::convert::{Remark, Skipped};
use crate::device::PHONE_FEATURES;
use crate::usage::check_target;

pub struct Plan {
    pub target: Output,
    /// Of the levels that are written.
    pub layout: Layout,
    /// The source's number for the first of them.
    pub first_level: u32,
    pub flips: bool,
    /// Whether the target is blocks, and not texels.
    pub has_blocks: bool,
    pub file: Writer,
    pub remarks: Vec<Remark>,
}

impl Plan {
    pub fn new(image: &Image<'_>, args: &Args, kind: Kind, is_batch: bool) -> Result<Self> {
        let mut remarks = Vec::from_iter(image.metadata().warnings.iter().map(Remark::warning));
        let format = match image.layout().format() {
            Format::Bc1 if args.opaque_bc1 => Format::Bc1Rgb,
            format => format,
        };
        let source = image.layout().skip_levels(args.skip_levels);
        let first_level = image.layout().mip_level_count() - source.mip_level_count();
        let target = choose_target(format, args, kind, is_batch, &mut remarks)?;
        let has_blocks = texture_format(format, target).is_compressed();
        let with_levels = |count| Layout::new(format, source.width(), source.height(), source.shape(), count);

        let mut levels = source.mip_level_count().min(args.max_levels.map_or(u32::MAX, u32::from));
        let can_turn = |level| {
            let plane = image.plane(first_plane(source, first_level + level));
            !has_blocks || plane.is_ok_and(|plane| plane.check_flip_y().is_ok())
        };
        let stuck_level = (0..levels).find(|&level| !can_turn(level));
        if let Some(level) = stuck_level.filter(|_| args.flip) {
            let (number, height) = (first_level + level, source.level_size(level)[1]);
            let reason = format!(
                "--flip cannot turn blocks in level {number}, whose height of {height} is no multiple of 4"
            );
            ensure!(level > 0, reason);
            remarks.push(Remark::warning(format!("{reason}; it and the smaller levels are left out")));
            levels = level;
        }
        // KTX2 allows only top-down cubes.
        let must_turn = kind == Kind::Ktx2 && source.is_cube() && image.metadata().bottom_up;
        let flips = args.flip || (must_turn && stuck_level.is_none());

        let mut metadata = labels(image, args, kind, is_batch, &mut remarks);
        metadata.bottom_up &= !flips;
        let file = kind.writer(
            with_levels(levels)?.with_format(labelled_format(image, format, target)),
            &metadata,
            target,
        )?;
        remarks.extend(file.losses().iter().map(Remark::warning));
        let has_whole_blocks = source.width().is_multiple_of(4) && source.height().is_multiple_of(4);
        if kind == Kind::Ktx2 && has_blocks && !has_whole_blocks {
            remarks.push(Remark::warning(
                "WebGPU loads only compressed textures whose sides are multiples of 4",
            ));
        }
        let layout = with_levels(if kind == Kind::Astc { 1 } else { levels })?;
        Ok(Self { target, layout, first_level, flips, has_blocks, file, remarks })
    }
}

/// A partial cube may lack its first face.
fn first_plane(layout: Layout, level: u32) -> PlaneIndex {
    PlaneIndex { level, face: layout.faces().next().unwrap_or(0), ..PlaneIndex::default() }
}

fn choose_target(
    format: Format,
    args: &Args,
    kind: Kind,
    is_batch: bool,
    remarks: &mut Vec<Remark>,
) -> Result<Output> {
    const LOSES_NEGATIVES: &str =
        "signed BC6H would lose its negative values; --target rgb9e5 or astc-hdr makes them 0";
    let suits = |&target: &Output| {
        PHONE_FEATURES.contains(texture_format(format, target).required_features())
            || (kind == Kind::Astc && target == Output::AstcHdr)
    };
    let named = args.target.filter(|&target| !is_batch || format.has_output(target));
    let preferred = || format.preferred_targets(args.as_small_as_bc).find(suits);
    let target = named.or_else(preferred).ok_or(Skipped(LOSES_NEGATIVES))?;
    check_target(format, target)?;
    if let Some(asked) = args.target.filter(|&asked| asked != target) {
        remarks.push(Remark::CountedWarning {
            text: format!("{format} cannot become {asked}, and became {target}"),
            summary: "{} of the files cannot become the --target, and got their own format's",
        });
    }
    Ok(target)
}

fn labels(image: &Image<'_>, args: &Args, kind: Kind, is_batch: bool, remarks: &mut Vec<Remark>) -> Metadata {
    let (format, mut metadata) = (image.layout().format(), image.metadata().clone());
    let is_picture = format.cell_format().has_srgb() && !metadata.normal_map;
    match args.color_space {
        Some(Label::Linear) => metadata.relabel(ColorSpace::Linear),
        Some(Label::Srgb) if is_batch && !is_picture => {}
        Some(Label::Srgb) if format.cell_format().has_srgb() => metadata.relabel(ColorSpace::Srgb),
        Some(Label::Srgb) => remarks.push(Remark::warning(format!("{format} has no sRGB form, and stays linear"))),
        None if is_picture && !metadata.states_color_space && kind != Kind::Astc => remarks.push(Remark::Note {
            text: "the file states no colour space, and is labelled linear; pictures need --color-space srgb".into(),
            summary: "{} of the files state no colour space, and are labelled linear; pictures need --color-space srgb",
        }),
        None => {}
    }
    metadata
}

/// BC1 without holes has the same blocks in ETC2 RGB8 as in RGB8A1, and more loaders read RGB8.
fn labelled_format(image: &Image<'_>, format: Format, target: Output) -> Format {
    let is_opaque = (format, target) == (Format::Bc1, Output::Etc2)
        && !image.planes().any(|(_, plane)| plane.uses_transparent_entry());
    if is_opaque { Format::Bc1Rgb } else { format }
}

fn texture_format(format: Format, target: Output) -> wgpu::TextureFormat {
    format.decoded_format(ColorSpace::Linear, DecodeOptions::new().output(target))
}
