//! The kernels as standalone WGSL, for use without wgpu.
//!
//! `docs/kernels.md` gives their bindings and dispatch.

mod astc_tables;
mod tables;

use crate::format::{Codec, DecodeOptions, Format, Output};

/// Twin of `@workgroup_size` in shaders/*/main.wgsl.
pub(crate) const WORKGROUP_SIZE: [u32; 2] = [16, 4];

/// No kernel binds more, and every WebGPU and GLES device allows so much.
pub(crate) const LARGEST_TABLES: u64 = 16 << 10;

macro_rules! files {
    ($folder:literal: $($name:literal),*) => {
        &[$(include_str!(concat!("../../shaders/", $folder, "/", $name, ".wgsl"))),*][..]
    };
}

/// The complete source of a kernel. Its entry point is `main`.
pub fn wgsl(format: Format, options: DecodeOptions) -> String {
    source(Codec::new(format, options))
}

/// The contents of the uniform buffer at binding 3 of a decoding kernel. Only BC6H and BC7 have one.
pub fn tables(format: Format) -> Option<Vec<u8>> {
    tables_for(format, DecodeOptions::new())
}

/// Like [`tables`], for any kernel. All kernels that give ASTC have tables.
pub fn tables_for(format: Format, options: DecodeOptions) -> Option<Vec<u8>> {
    table_bytes(Codec::new(format, options))
}

pub(crate) fn table_bytes(codec: Codec) -> Option<Vec<u8>> {
    let entries = match (codec.format, codec.output) {
        (Format::Bc7, Output::Astc) => {
            [astc_tables::common(), tables::bc7(), astc_tables::nearest_patterns()].concat()
        }
        (_, Output::Astc) => [astc_tables::common(), astc_tables::covers()].concat(),
        (_, Output::AstcHdr) => {
            let patterns = astc_tables::nearest_patterns()[..32].to_vec();
            [astc_tables::common(), tables::bc6h(), patterns, astc_tables::hdr_layouts()].concat()
        }
        (Format::Bc6hUfloat | Format::Bc6hFloat, _) => tables::bc6h(),
        (Format::Bc7, _) => tables::bc7(),
        _ => return None,
    };
    Some(entries.as_flattened().iter().flat_map(|word| word.to_le_bytes()).collect())
}

pub(crate) fn source(codec: Codec) -> String {
    let Codec { format, output } = codec;
    let job = if format.targets().contains(&output) { format!(" to {output}") } else { String::new() };
    let files = match output {
        Output::Astc | Output::AstcHdr => astc_transcoder(format),
        Output::Eac => eac_transcoder(format),
        _ => decoder(codec),
    };
    let switches = format!(
        "// The {format}{job} kernel of bcn-wgpu (MIT OR Apache-2.0).\n\n\
         const SIGNED = {};\nconst NEVER_TRANSPARENT = {};\nconst FLOAT16 = {};\nconst CHECK_EACH_ROW = {};\n",
        format.is_signed(),
        format == Format::Bc1Rgb,
        output == Output::Float16,
        format.is_bptc(),
    );
    [&[switches.as_str()], files!(".": "grid", "vectors"), &files].concat().join("\n")
}

/// The files that give `read_header` and `decode_row`, or in BC6H `row_halves`.
fn row_decoder(Codec { format, output }: Codec) -> Vec<&'static str> {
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
    files.to_vec()
}

fn decoder(codec: Codec) -> Vec<&'static str> {
    let extras: &[&str] = match (codec.format, codec.output) {
        (_, Output::Rgb9e5) => files!("decode": "bc6h_tables", "bc6h_rgb9e5"),
        (Format::Bc6hUfloat | Format::Bc6hFloat, _) => files!("decode": "bc6h_tables", "bc6h_float16"),
        (Format::Bc7, _) => files!("decode": "bc7_tables"),
        _ => &[],
    };
    let bits: &[&str] = if codec.format.is_bptc() { files!(".": "bits") } else { &[] };
    [bits, &row_decoder(codec), extras, files!("decode": "main")].concat()
}

fn astc_transcoder(format: Format) -> Vec<&'static str> {
    let packer = files!("transcode": "tables", "divide", "digits", "ranges", "lines", "sequence", "pack");
    let chooser = match format {
        Format::Bc1 | Format::Bc1Rgb => files!("transcode": "endpoints", "covers", "four_colors", "bc1"),
        Format::Bc2 | Format::Bc3 => {
            files!("transcode": "endpoints", "covers", "four_colors", "menus", "regress", "points", "bc2_bc3")
        }
        Format::Bc7 => files!("transcode": "endpoints", "menus", "regress", "texels", "search", "bc7"),
        _ => files!("transcode": "hdr_endpoints", "hdr_texels", "bc6h"),
    };
    let rows = row_decoder(Codec { format, output: Output::Default });
    [files!(".": "bits"), &rows, packer, chooser, files!("transcode": "main")].concat()
}

fn eac_transcoder(format: Format) -> Vec<&'static str> {
    let loader =
        if format.block_bytes() == 8 { files!("transcode": "bc4") } else { files!("transcode": "bc5") };
    [files!("decode": "ramp"), loader, files!("transcode": "eac", "main")].concat()
}
