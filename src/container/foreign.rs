//! Names for the files and formats that are refused, so that the error can say what they are.

use crate::error::Error;

/// Every API lists ASTC's block sizes in this order.
const ASTC_BLOCKS: [&str; 14] = [
    "4x4", "5x4", "5x5", "6x5", "6x6", "8x5", "8x6", "8x8", "10x5", "10x6", "10x8", "10x10", "12x10", "12x12",
];

impl Error {
    /// Whether one of the names below says that the file is in a format for phones.
    #[doc(hidden)] // For the tool.
    pub fn is_of_format_for_phones(&self) -> bool {
        let name = match self {
            // An unknown FourCC is the file's own text.
            Self::UnsupportedFormat { name, .. } if !name.starts_with("FourCC") => name,
            Self::UnknownContainer { found } => *found,
            _ => return false,
        };
        ["ASTC", "ETC", "Basis Universal", "PVRTC", "ATC"].iter().any(|family| name.contains(family))
    }
}

pub(super) fn file_kind(bytes: &[u8]) -> &'static str {
    const SIGNATURES: [(&[u8], &str); 19] = [
        (b"version https://git-lfs", "a Git LFS pointer (`git lfs pull` fetches the file)"),
        (b"\x89PNG", "a PNG image"),
        (b"\xFF\xD8\xFF", "a JPEG image"),
        (b"GIF8", "a GIF image"),
        (b"BM", "a BMP image"),
        (b"II*\0", "a TIFF image"),
        (b"MM\0*", "a TIFF image"),
        (b"8BPS", "a Photoshop image"),
        (b"v/1\x01", "an OpenEXR image"),
        (b"#?RADIANCE", "a Radiance HDR image"),
        (b"\x13\xAB\xA1\x5C", "an ASTC file"),
        (b"PKM ", "an ETC file in a PKM container"),
        (b"PVR\x03", "a PVR file"),
        (b"sB\x13\0", "a Basis Universal file"),
        (b"VTF\0", "a Valve VTF file"),
        (b"BLP", "a Blizzard BLP file"),
        (b"Hx", "a crunch CRN file"),
        (b"PK\x03\x04", "a ZIP archive"),
        (b"\x1F\x8B", "a gzip archive"),
    ];
    if bytes.is_empty() {
        return "an empty file";
    }
    if bytes.starts_with(b"RIFF") && bytes.get(8..12) == Some(b"WEBP") {
        return "a WebP image";
    }
    let known = SIGNATURES.iter().find(|(signature, _)| bytes.starts_with(signature));
    known.map_or("a file of unknown kind", |(_, kind)| kind)
}

fn named(name: impl Into<String>) -> Error {
    Error::unsupported_format(name.into())
}

fn astc(index: u32) -> Error {
    named(format!("ASTC {}", ASTC_BLOCKS[index as usize]))
}

fn uncompressed(channels: &str) -> Error {
    Error::UnsupportedFormat { name: format!("uncompressed {channels}"), is_uncompressed: true }
}

pub(super) fn dxgi_format(code: u32) -> Error {
    let is_integer =
        matches!(code, 3 | 4 | 7 | 8 | 12 | 14 | 25 | 30 | 32 | 36 | 38 | 50 | 52 | 57 | 59 | 62 | 64);
    let uncompressed =
        |channels: &str| uncompressed(&[channels, if is_integer { " integers" } else { "" }].concat());
    match code {
        1..=4 => uncompressed("RGBA32"),
        5..=8 => uncompressed("RGB32"),
        9..=14 => uncompressed("RGBA16"),
        23..=25 => uncompressed("RGB10A2"),
        26 => uncompressed("RG11B10"),
        27..=32 => uncompressed("RGBA8"),
        33..=38 => uncompressed("RG16"),
        48..=52 => uncompressed("RG8"),
        53..=59 => uncompressed("R16"),
        60..=64 => uncompressed("R8"),
        67 => uncompressed("RGB9E5"),
        87 | 88 | 90..=93 => uncompressed("BGRA8"),
        133..=188 => astc((code - 133) / 4),
        _ if (1..=132).contains(&code) => uncompressed(&format!("DXGI format {code}")),
        _ => named(format!("DXGI format {code}")),
    }
}

pub(super) fn dds_pixel_format(flags: u32, four_cc: [u8; 4], bit_count: u32, masks: [u32; 4]) -> Error {
    const DDPF_FOURCC: u32 = 4;
    const DDPF_RGB: u32 = 0x40;
    const DDPF_YUV: u32 = 0x200;
    const DDPF_ANY_PALETTE: u32 = 0x1828;
    const DDPF_ANY_BUMP: u32 = 0xC_0000;
    let code = u32::from_le_bytes(four_cc);
    match (&four_cc, code) {
        _ if code == 0 || flags & DDPF_FOURCC == 0 => match (bit_count, masks) {
            _ if flags & DDPF_ANY_PALETTE != 0 => {
                uncompressed(&format!("{bit_count}-bit texels with a palette"))
            }
            _ if flags & DDPF_ANY_BUMP != 0 => uncompressed(&format!("{bit_count}-bit bump texels")),
            _ if flags & DDPF_YUV != 0 => uncompressed("YUV"),
            _ if flags & DDPF_RGB == 0 => uncompressed(&format!("{bit_count}-bit texels")),
            (32, [0xFF, ..]) => uncompressed("RGBA8"),
            (32, [0xFF_0000, ..]) => uncompressed("BGRA8"),
            (24, _) => uncompressed("RGB8"),
            _ => uncompressed(&format!("{bit_count}-bit texels")),
        },
        (b"ETC " | b"ETC1", _) => named("ETC1"),
        (b"ETC2" | b"ET2A", _) => named("ETC2"),
        (b"ATC " | b"ATCA" | b"ATCI", _) => named("ATC"),
        (b"RGBG" | b"GRGB" | b"YUY2" | b"UYVY", _) => uncompressed(&four_cc.escape_ascii().to_string()),
        (_, 21 | 22) => uncompressed("BGRA8"),
        (_, 36 | 110 | 113) => uncompressed("RGBA16"),
        (_, 116) => uncompressed("RGBA32"),
        (_, ..=255) => uncompressed(&format!("Direct3D 9 format {code}")),
        _ => named(format!("FourCC \"{}\"", four_cc.escape_ascii())),
    }
}

pub(super) fn gl_format(code: u32) -> Error {
    match code {
        0x1907 | 0x8051 | 0x8C41 => uncompressed("RGB8"),
        0x1908 | 0x8058 | 0x8C43 => uncompressed("RGBA8"),
        0x1909 | 0x8040 | 0x8229 => uncompressed("R8"),
        0x822B => uncompressed("RG8"),
        0x805B | 0x881A => uncompressed("RGBA16"),
        0x8054 | 0x881B => uncompressed("RGB16"),
        0x8814 => uncompressed("RGBA32"),
        0x8815 => uncompressed("RGB32"),
        0x8C3D => uncompressed("RGB9E5"),
        0x8D64 => named("ETC1"),
        0x9270..=0x9273 => named("ETC2 EAC"),
        0x9274..=0x9279 => named("ETC2"),
        0x93B0..=0x93BD => astc(code - 0x93B0),
        0x93D0..=0x93DD => astc(code - 0x93D0),
        0x8C00..=0x8C03 | 0x8A54..=0x8A57 | 0x9137 | 0x9138 => named("PVRTC"),
        0x8C92 | 0x8C93 | 0x87EE => named("ATC"),
        _ => named(format!("OpenGL format {code:#06X}")),
    }
}

pub(super) fn vulkan_format(code: u32, color_model: u8) -> Error {
    match (code, color_model) {
        (0, 163) => named("Basis Universal ETC1S"),
        (0, 166) => named("Basis Universal UASTC"),
        (0, 167 | 168) => named("Basis Universal UASTC HDR"),
        (9..=15, _) => uncompressed("R8"),
        (16..=22, _) => uncompressed("RG8"),
        (23..=36, _) => uncompressed("RGB8"),
        (37..=43 | 51..=57, _) => uncompressed("RGBA8"),
        (44..=50, _) => uncompressed("BGRA8"),
        (91..=97, _) => uncompressed("RGBA16"),
        (107..=109, _) => uncompressed("RGBA32"),
        (123, _) => uncompressed("RGB9E5"),
        (1..=130, _) => uncompressed(&format!("Vulkan format {code}")),
        (147..=152, _) => named("ETC2"),
        (153..=156, _) => named("ETC2 EAC"),
        (157..=184, _) => astc((code - 157) / 2),
        (1_000_066_000..=1_000_066_013, _) => {
            named(format!("ASTC {} HDR", ASTC_BLOCKS[code as usize - 1_000_066_000]))
        }
        (1_000_054_000..=1_000_054_007, _) => named("PVRTC"),
        _ => named(format!("Vulkan format {code}")),
    }
}
