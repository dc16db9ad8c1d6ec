//! What a source can say, and a container may be unable to.

use crate::format::{Codec, ColorSpace, Format};
use crate::layout::{Layout, Shape};
use crate::metadata::{AlphaMode, Container, Metadata};

/// Whether the blocks have an alpha that is not to be shown. Without one there is nothing to say.
pub(super) fn ignores_alpha(codec: Codec, metadata: &Metadata) -> bool {
    metadata.alpha_mode == AlphaMode::Opaque
        && matches!(codec.format, Format::Bc1 | Format::Bc2 | Format::Bc3 | Format::Bc7)
}

/// A sentence for each thing that a file of this container loses.
pub(super) fn of(container: Container, layout: Layout<Codec>, metadata: &Metadata) -> Vec<&'static str> {
    use Container::*;
    macro_rules! cannot {
        ($what:literal) => {
            match container {
                Dds => concat!("DDS cannot ", $what),
                Ktx => concat!("KTX 1 cannot ", $what),
                Ktx2 => concat!("KTX2 cannot ", $what),
                Astc => concat!("an .astc file cannot ", $what),
            }
        };
    }
    let (alpha, khronos) = (metadata.alpha_mode, &metadata.khronos);
    let is_srgb = metadata.color_space == ColorSpace::Srgb && layout.format().cell_format().has_srgb();
    let is_turned = metadata.bottom_up || metadata.right_to_left || khronos.grows_outward;
    let has_ktx2_keys = khronos.entries.iter().any(|entry| entry.is_reserved());
    // Whether the source has it, the containers that hold it, and what the others say.
    #[rustfmt::skip]
    let facts: [(bool, &[Container], &str); 13] = [
        (layout.mip_level_count() > 1, &[Dds, Ktx, Ktx2], cannot!("hold mip levels; only the largest is written")),
        (matches!(layout.shape(), Shape::PartialCube(_)), &[Ktx2], cannot!("leave faces out; those that the cube lacks are zero")),
        (is_srgb, &[Dds, Ktx, Ktx2], cannot!("record that the colours are sRGB")),
        (khronos.primaries.is_some() || khronos.transfer.is_some(), &[Ktx2], cannot!("record the colour primaries and transfer function")),
        (is_turned, &[Ktx, Ktx2], cannot!("record the orientation; texels stay in stored order")),
        (is_turned && layout.is_cube(), &[Dds, Ktx, Astc], cannot!("record a cube's orientation; texels stay in stored order")),
        (metadata.swizzle.is_some(), &[Ktx2], cannot!("record the swizzle; channels stay as stored")),
        (alpha == AlphaMode::Premultiplied, &[Dds, Ktx2], cannot!("record that alpha is premultiplied")),
        (ignores_alpha(layout.format(), metadata), &[Dds, Ktx2], cannot!("record that alpha is to be ignored")),
        (alpha == AlphaMode::Custom, &[Dds], cannot!("record that alpha is data, and not opacity")),
        (metadata.normal_map, &[], cannot!("record that this is a normal map")),
        (!khronos.entries.is_empty(), &[Ktx, Ktx2], cannot!("hold the source's key-value data")),
        (has_ktx2_keys, &[Dds, Ktx2, Astc], cannot!("hold keys that KTX2 defines, such as KTXanimData")),
    ];
    let is_lost = |(applies, holders, _): &(bool, &[Container], _)| *applies && !holders.contains(&container);
    facts.into_iter().filter(is_lost).map(|(.., sentence)| sentence).collect()
}
