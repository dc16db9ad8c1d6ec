//! Which images of a texture are written, and under which names.

use anyhow::{Result, bail};
use bcn_wgpu::{Layout, PlaneIndex};

use super::args::{Args, Kind};
use crate::convert::Remark;
use crate::texture::{AnyFormat, FACE_NAMES, Texture};

/// What one output file holds.
#[derive(Clone, Copy)]
pub enum Part {
    Whole,
    Plane(PlaneIndex),
    /// The faces of this level and layer.
    Cross(PlaneIndex),
}

impl Part {
    pub fn plane(self) -> Option<PlaneIndex> {
        match self {
            Self::Whole => None,
            Self::Plane(index) | Self::Cross(index) => Some(index),
        }
    }
}

pub struct Selection {
    /// With the ending that each adds to the output's name.
    pub parts: Vec<(Part, String)>,
    /// Says so if images were left out.
    pub note: Option<Remark>,
}

pub fn select(texture: &Texture<'_>, args: &Args, kind: Kind, is_batch: bool) -> Result<Selection> {
    let layout = texture.layout();
    let if_it_has = |choice: Option<u32>, has_several: bool| choice.filter(|_| has_several || !is_batch);
    let wanted @ [mip, layer, face, slice] = [
        if_it_has(args.mip, layout.mip_level_count() > 1),
        if_it_has(args.layer, layout.layer_count() > 1),
        if_it_has(args.face, layout.is_cube()),
        if_it_has(args.slice, layout.depth() > 1),
    ];
    let cross = args.cross && (layout.is_cube() || !is_batch);
    if kind.holds_many_images() && !args.writes_all() && wanted == [None; 4] {
        return Ok(Selection { parts: vec![(Part::Whole, String::new())], note: None });
    }
    if !layout.is_cube() && (cross || face.is_some_and(|face| face > 0)) {
        bail!("--cross and --face need a cube, and this is {layout}");
    }

    let first_face = layout.faces().next().unwrap_or(0);
    let first = PlaneIndex {
        level: mip.unwrap_or(0),
        layer: layer.unwrap_or(0),
        face: face.unwrap_or(first_face),
        slice: slice.unwrap_or(0),
    };
    layout.check_plane(first)?;

    let part = if cross { Part::Cross } else { Part::Plane };
    let candidates = layout.plane_indices().filter(|index| !cross || index.face == first_face);
    let labels = |index| labels(layout, index, cross);
    if args.writes_all() {
        let is_wanted = |&PlaneIndex { level, layer, face, slice }: &PlaneIndex| {
            wanted
                .iter()
                .zip([level, layer, face, slice])
                .all(|(wanted, value)| wanted.is_none_or(|wanted| wanted == value))
        };
        let ending = |index| {
            labels(index)
                .iter()
                .filter(|label| !(args.dolphin_names && *label == "mip 0"))
                .map(|label| format!("_{}", label.replace("face ", "").replace(' ', "")))
                .collect()
        };
        let parts = candidates.filter(is_wanted).map(|index| (part(index), ending(index))).collect();
        return Ok(Selection { parts, note: None });
    }
    let count = candidates.count();
    let note = Remark::Note {
        text: format!("wrote 1 of {count} images ({}); --all writes every one", labels(first).join(", ")),
        summary: "wrote only one image from {} of the files; --all writes every one",
    };
    Ok(Selection { parts: vec![(part(first), String::new())], note: (count > 1).then_some(note) })
}

/// Names the coordinates of which the texture has more than one.
fn labels(layout: Layout<AnyFormat>, index: PlaneIndex, is_cross: bool) -> Vec<String> {
    let all = [
        (layout.mip_level_count() > 1, format!("mip {}", index.level)),
        (layout.layer_count() > 1, format!("layer {}", index.layer)),
        (layout.is_cube() && !is_cross, format!("face {}", FACE_NAMES[index.face as usize])),
        (layout.depth() > 1, format!("slice {}", index.slice)),
    ];
    all.into_iter().filter_map(|(applies, label)| applies.then_some(label)).collect()
}

/// Whether one of those could give this part of a file's name.
pub fn is_label(text: &str) -> bool {
    let word = text.trim_end_matches(|letter: char| letter.is_ascii_digit());
    FACE_NAMES.contains(&text) || (word != text && ["mip", "layer", "slice"].contains(&word))
}
