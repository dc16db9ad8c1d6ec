//! KTX 1. The largest level comes first, and each follows its size.

use super::{Piece, Writer, khronos, losses, to_bytes};
use crate::container::ktx::MAGIC;
use crate::error::{Error, Result};
use crate::format::Codec;
use crate::layout::{Layout, Shape};
use crate::metadata::{Container, KeyValue, Metadata};

const BYTE_ORDER_MARK: u32 = 0x0403_0201;

pub(super) fn writer(layout: Layout<Codec>, metadata: &Metadata) -> Result<Writer> {
    let codec = layout.format();
    let cannot_hold = |what: &str| Error::mismatch(format!("KTX 1 cannot hold {what}"));
    if matches!(layout.shape(), Shape::PartialCube(_)) {
        return Err(cannot_hold("a cube with missing faces"));
    }
    let internal_format =
        codec.cell_format().gl.get(metadata.color_space).filter(|_| codec.output.is_target());
    let internal_format = internal_format.ok_or_else(|| cannot_hold("decoded texels here"))?;
    let ([gl_format, gl_type], base_format) =
        (codec.cell_format().gl_upload().unwrap_or_default(), codec.cell_format().gl_base_format());
    let format =
        [BYTE_ORDER_MARK, gl_type, khronos::type_size(codec), gl_format, internal_format, base_format];
    let (mut body, key_value_bytes) = khronos::key_values(entries(layout, metadata))?;
    let fields = to_bytes(&[&format[..], &khronos::counts(layout), &[key_value_bytes]].concat());

    for level in 0..layout.mip_level_count() {
        let size =
            if layout.shape() == Shape::Cube { layout.image_bytes(level) } else { layout.level_bytes(level) };
        body.push(Piece::Word(size.try_into().map_err(|_| cannot_hold("so large a level"))?));
        body.extend(layout.plane_indices().filter(|index| index.level == level).map(Piece::Plane));
    }
    let losses = losses::of(Container::Ktx, layout, metadata);
    Ok(Writer { header: [MAGIC, &fields].concat(), body, losses })
}

fn entries(layout: Layout<Codec>, metadata: &Metadata) -> Vec<KeyValue> {
    let axes = "STR".chars().zip(khronos::orientation(layout, metadata));
    let orientation =
        axes.map(|(axis, direction)| format!("{axis}={direction}")).collect::<Vec<_>>().join(",");
    let others = metadata.khronos.entries.iter().filter(|entry| !entry.is_reserved()).cloned();
    [khronos::text_entry("KTXorientation", &orientation)].into_iter().chain(others).collect()
}
