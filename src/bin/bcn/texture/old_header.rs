//! What the flags, bit count and masks of an old DDS header mean, as real tools write them.

use dds::Format;
use dds::header::{Dx9Header, Dx9PixelFormat, MaskPixelFormat, PixelFormatFlags as Flags};

use super::coding::{Coding, OtherFormat};
use super::masks::Masks;

const PALETTE_OF_256: Flags = Flags::from_bits_retain(0x20);
/// Palettes of 2, 4 and 16 colours, and YUV.
const UNREAD: Flags = Flags::from_bits_retain(0x1A08);
const BUMP_LUMINANCE: Flags = Flags::from_bits_retain(0x4_0000);

/// For a header without a FourCC. It gives nothing where no reading is likely.
pub fn identify(flags: Flags, stated_bits: u32, stated_masks: [u32; 4]) -> Option<OtherFormat> {
    let has = |wanted| flags.intersects(wanted);
    if has(UNREAD) {
        return None;
    }
    if has(PALETTE_OF_256) {
        let coding = Coding::Palette { has_alpha_byte: stated_bits == 16 };
        return matches!(stated_bits, 0 | 8 | 16).then_some(coding.into());
    }
    let used_bits = stated_masks.into_iter().max()?.checked_ilog2().map_or(0, |top| top + 1);
    let bits = if stated_bits == 0 { used_bits.next_multiple_of(8) } else { stated_bits };
    let rgb_bit_count = bits.try_into().ok()?;
    let channels @ [red, green, blue, alpha] = repaired_masks(flags, bits, stated_masks)?;
    let signed_channels = match () {
        _ if has(BUMP_LUMINANCE) => 2,
        _ if has(Flags::BUMP_DUDV) => 4 - usize::from(has(Flags::ALPHAPIXELS)),
        _ => 0,
    };

    // The header that a careful writer would have given.
    let is_grey = red == green;
    let mut flags = match signed_channels {
        0 if red | green | blue == 0 => Flags::ALPHA,
        0 if is_grey => Flags::LUMINANCE,
        0 => Flags::RGB,
        _ => flags & (BUMP_LUMINANCE | Flags::BUMP_DUDV | Flags::ALPHAPIXELS),
    };
    if alpha != 0 && flags.intersects(Flags::LUMINANCE | Flags::RGB) {
        flags |= Flags::ALPHAPIXELS;
    }
    let [g_bit_mask, b_bit_mask] = if is_grey { [0, 0] } else { [green, blue] };
    let careful =
        MaskPixelFormat { flags, rgb_bit_count, r_bit_mask: red, g_bit_mask, b_bit_mask, a_bit_mask: alpha };
    let known = Format::from_header(&Dx9Header::new_image(1, 1, Dx9PixelFormat::Mask(careful)).into());

    let has_red_alone = has(Flags::RGB) && !has(Flags::LUMINANCE) && stated_masks[1] | stated_masks[2] == 0;
    let coding = match known {
        _ if has_red_alone && red == u32::MAX => Coding::of(Format::R32_FLOAT)?,
        // The crate takes grey with alpha for red and green.
        Ok(format) if !flags.contains(Flags::LUMINANCE_ALPHA) => Coding::of(format)?,
        _ => Coding::Masked(Masks {
            channels: channels.map(u128::from),
            signed_channels,
            texel_bytes: bits as usize / 8,
        }),
    };
    let doubt = match known {
        _ if has_red_alone && red == u32::MAX => {
            Some("a mask of 32 bits could hold integers, and is read as floats")
        }
        _ if has_red_alone && red != 0 => {
            Some("the header has a mask for red alone, which is taken for grey")
        }
        Ok(Format::R10G10B10A2_UNORM) => {
            Some("D3DX writes these masks the wrong way round, so red and blue are exchanged")
        }
        _ if stated_bits == 0 && bits == 24 => {
            Some("the header has no bit count; it is taken as 24, and could be 32")
        }
        _ => None,
    };
    Some(OtherFormat { coding, doubt })
}

/// Grey gets the same mask in all three colours.
fn repaired_masks(flags: Flags, bits: u32, [red, green, blue, alpha]: [u32; 4]) -> Option<[u32; 4]> {
    let (has, all) = (|wanted| flags.intersects(wanted), u32::MAX >> (32 - bits));
    let is_inside = |mask: u32| mask & !all == 0;
    let is_sound = |mask: u32| mask != 0 && is_inside(mask);
    let is_bump = has(BUMP_LUMINANCE | Flags::BUMP_DUDV);
    let has_alpha = has(Flags::ALPHAPIXELS | Flags::ALPHA | Flags::BUMP_DUDV);
    let has_one_color = red != 0 && (green | blue == 0 || (green == red && blue == red));
    let colors = if has(Flags::ALPHA) && !has(Flags::RGB | Flags::LUMINANCE) && !is_bump {
        [0; 3]
    } else if !is_bump && (has(Flags::LUMINANCE) || has_one_color) {
        // Pillow's masks lie outside the texel. Grey is then all of it, or the half below alpha.
        let usual = if has_alpha && bits > 8 { all >> (bits / 2) } else { all };
        [if is_sound(red) { red } else { usual }; 3]
    } else {
        Some([red, green, blue]).filter(|_| is_sound(red | green | blue))?
    };
    let alpha = match alpha {
        _ if !has_alpha => 0,
        // The bits that the colours leave.
        _ if !is_inside(alpha) || (alpha == 0 && colors == [0; 3]) => {
            all & !(colors[0] | colors[1] | colors[2])
        }
        sound => sound,
    };
    Some([colors[0], colors[1], colors[2], alpha])
}
