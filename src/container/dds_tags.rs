//! What writers of DDS files say about their channels, in fields that were meant for other things.

use crate::format::ColorSpace;
use crate::metadata::{Channel, Metadata, Warning};

/// BC3 with its channels moved about, in ways that have no agreed meaning.
const SWIZZLE_CODES: [&str; 10] =
    ["A2D5", "xGBR", "RxBG", "RBxG", "xRBG", "RGxB", "xGxR", "GXRB", "GRXB", "BRGX"];

/// Such a code is the FourCC, or stands in the bit count.
pub(super) fn channel_orders() -> impl Iterator<Item = &'static str> {
    SWIZZLE_CODES.into_iter().chain(["RXGB"])
}

pub(super) fn read_channel_order(code: [u8; 4], metadata: &mut Metadata) {
    if &code == b"RXGB" {
        metadata.swizzle = Some([Channel::Alpha, Channel::Green, Channel::Blue, Channel::One]);
    }
    let known = SWIZZLE_CODES.into_iter().find(|known| known.as_bytes() == code);
    let warning = known.map(|four_cc| Warning::UnknownSwizzle { four_cc });
    if let Some(warning) = warning.filter(|warning| !metadata.warnings.contains(warning)) {
        metadata.warnings.push(warning);
    }
}

/// NVIDIA's tools sign a reserved word, and have two flags of their own in the pixel format.
pub(super) fn read_nvidia_tag(
    reserved: [u32; 11],
    format_flags: u32,
    may_be_srgb: bool,
    metadata: &mut Metadata,
) {
    const SRGB: u32 = 0x4000_0000;
    const NORMAL_MAP: u32 = 0x8000_0000;
    let is_signed_by = |tag: &[u8; 4]| reserved.contains(&u32::from_le_bytes(*tag));
    if !is_signed_by(b"NVTT") && !is_signed_by(b"NVT3") {
        return;
    }
    metadata.normal_map = format_flags & NORMAL_MAP != 0;
    if format_flags & SRGB != 0 && may_be_srgb {
        metadata.relabel(ColorSpace::Srgb);
    }
    // In the newer tools `RXGB` exchanges red and alpha. In older games it has no alpha.
    if let Some([.., alpha]) = metadata.swizzle.as_mut().filter(|_| is_signed_by(b"NVT3")) {
        *alpha = Channel::Red;
    }
}

/// GIMP signs the first reserved words, and names its encoding in the fourth.
pub(super) fn read_gimp_tag(reserved: [u32; 11], metadata: &mut Metadata) {
    let [first, second, _version, tag, ..] = reserved.map(u32::to_le_bytes);
    let name = match (&first, &second, &tag) {
        (b"GIMP", b"-DDS", b"YCG1") => "YCoCg",
        (b"GIMP", b"-DDS", b"YCG2") => "scaled YCoCg",
        (b"GIMP", b"-DDS", b"AEXP") => "AEXP, with an exponent in alpha",
        _ => return,
    };
    metadata.warnings.push(Warning::EncodedColors { name });
}
