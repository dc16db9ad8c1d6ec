//! The `.astc` file of Arm's encoder, which holds one level of an image or a volume.

use super::{Piece, Writer, losses};
use crate::container::astc::{BLOCK_SIZE, MAGIC};
use crate::error::{Error, Result};
use crate::format::{Codec, Encoding};
use crate::layout::Layout;
use crate::metadata::{Container, Metadata};

pub(super) fn writer(layout: Layout<Codec>, metadata: &Metadata) -> Result<Writer> {
    let (output, size) = (layout.format().output, layout.level_size(0));
    let refuse = |what: &str| Err(Error::mismatch(format!("an .astc file cannot hold {what}")));
    if !matches!(output.row().encoding, Encoding::Astc | Encoding::AstcHdr) {
        return refuse(&output.to_string());
    }
    if layout.is_cube() || layout.layer_count() > 1 {
        return refuse(if layout.is_cube() { "a cube" } else { "an array" });
    }
    if size.iter().any(|side| side >> 24 != 0) {
        return refuse("so large an image");
    }
    let sides = size.map(|side| side.to_le_bytes()[..3].to_vec()).concat();
    Ok(Writer {
        header: [MAGIC, &BLOCK_SIZE, &sides].concat(),
        body: layout.with_levels(1).plane_indices().map(Piece::Plane).collect(),
        losses: losses::of(Container::Astc, layout, metadata),
    })
}
