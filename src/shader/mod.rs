//! The kernels as standalone WGSL, for use without wgpu.
//!
//! `docs/kernels.md` gives their bindings and dispatch.

mod tables;

use crate::format::{Codec, DecodeOptions, Format, Output};

/// Twin of `@workgroup_size` in shaders/decode/main.wgsl.
pub(crate) const WORKGROUP_SIZE: [u32; 2] = [16, 4];

macro_rules! files {
    ($folder:literal: $($name:literal),*) => {
        &[$(include_str!(concat!("../../shaders/", $folder, "/", $name, ".wgsl"))),*]
    };
}

/// The complete source of a kernel. Its entry point is `main`.
pub fn wgsl(format: Format, options: DecodeOptions) -> String {
    source(Codec::new(format, options))
}

/// The contents of the uniform buffer at binding 3, which only BC6H and BC7 have.
pub fn tables(format: Format) -> Option<Vec<u8>> {
    let entries = match format {
        Format::Bc6hUfloat | Format::Bc6hFloat => tables::bc6h(),
        Format::Bc7 => tables::bc7(),
        _ => return None,
    };
    Some(entries.as_flattened().iter().flat_map(|word| word.to_le_bytes()).collect())
}

pub(crate) fn source(Codec { format, output }: Codec) -> String {
    use Format::*;
    let is_precise = output != Output::Default;
    let files: &[&str] = match format {
        Bc1 | Bc1Rgb => files!("decode": "color", "bc1"),
        Bc2 => files!("decode": "color", "bc2"),
        Bc3 => files!("decode": "color", "ramp", "ramp_8bit", "bc3"),
        Bc4Unorm | Bc4Snorm if is_precise => files!("decode": "ramp", "ramp_16bit", "bc4_16bit"),
        Bc4Unorm | Bc4Snorm => files!("decode": "ramp", "ramp_8bit", "bc4_8bit"),
        Bc5Unorm | Bc5Snorm if is_precise => files!("decode": "ramp", "ramp_16bit", "bc5_16bit"),
        Bc5Unorm | Bc5Snorm => files!("decode": "ramp", "ramp_8bit", "bc5_8bit"),
        Bc6hUfloat | Bc6hFloat => files!("decode": "indices", "bc6h"),
        Bc7 => files!("decode": "indices", "bc7"),
    };
    let switches = format!(
        "// The {format} kernel of bcn-wgpu (MIT OR Apache-2.0).\n\n\
         const SIGNED = {};\nconst NEVER_TRANSPARENT = {};\nconst FLOAT16 = {};\nconst CHECK_EACH_ROW = {};\n",
        format.is_signed(),
        format == Bc1Rgb,
        output == Output::Float16,
        format.is_bptc(),
    );
    [&[switches.as_str()], files, files!(".": "grid"), files!("decode": "main")].concat().join("\n")
}
