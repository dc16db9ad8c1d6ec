//! The kernels as standalone WGSL, for use without wgpu.
//!
//! `docs/kernels.md` gives their bindings and dispatch.

mod astc_tables;
mod tables;
#[cfg(feature = "translate")]
pub(crate) mod translate;

use crate::format::{Codec, DecodeOptions, Format, Output};

/// Twin of `@workgroup_size` in shaders/*/main.wgsl.
pub(crate) const WORKGROUP_SIZE: [u32; 2] = [16, 4];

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
    let decoding = match codec.format {
        Format::Bc6hUfloat | Format::Bc6hFloat => tables::bc6h(),
        Format::Bc7 => tables::bc7(),
        _ => Vec::new(),
    };
    let entries = match codec.output {
        Output::Default
        | Output::Norm16
        | Output::Float16
        | Output::Rgba8
        | Output::Eac
        | Output::Etc2
        | Output::Rgb9e5 => decoding,
        Output::Astc if codec.format == Format::Bc7 => {
            [astc_tables::common(), astc_tables::likely_patterns(), decoding, astc_tables::nearest_patterns()]
                .concat()
        }
        Output::Astc if matches!(codec.format, Format::Bc2 | Format::Bc3) => {
            [astc_tables::common(), astc_tables::likely_patterns()].concat()
        }
        Output::Astc => [astc_tables::common(), astc_tables::partition_index()].concat(),
        Output::AstcHdr => {
            let patterns = astc_tables::nearest_patterns()[..32].to_vec();
            [astc_tables::common(), decoding, patterns, astc_tables::hdr_layouts()].concat()
        }
    };
    (!entries.is_empty()).then(|| entries.as_flattened().iter().flat_map(|word| word.to_le_bytes()).collect())
}

/// What a device must allow a uniform binding to be for this kernel, in bytes.
pub(crate) fn uniform_limit(codec: Codec) -> u64 {
    match codec.output {
        Output::Default
        | Output::Norm16
        | Output::Float16
        | Output::Rgba8
        | Output::Eac
        | Output::Etc2
        | Output::Rgb9e5 => 2 << 10,
        // Every WebGPU and GLES device allows so much.
        Output::Astc | Output::AstcHdr => 16 << 10,
    }
}

pub(crate) fn source(codec: Codec) -> String {
    let Codec { format, output } = codec;
    let target = if output.is_target() { format!(" to {output}") } else { String::new() };
    let files = match output {
        Output::Default if format.is_bc6h() => {
            decoder(codec, files!("decode": "bc6h_tables", "bc6h_float16"))
        }
        Output::Default if format == Format::Bc7 => decoder(codec, files!("decode": "bc7_tables")),
        Output::Default | Output::Norm16 | Output::Float16 | Output::Rgba8 => decoder(codec, &[]),
        Output::Rgb9e5 => decoder(codec, files!("decode": "bc6h_tables", "bc6h_rgb9e5")),
        Output::Astc | Output::AstcHdr => astc_transcoder(format),
        Output::Eac | Output::Etc2 => halves_transcoder(format),
    };
    let switches = format!(
        "// The {format}{target} kernel of bcn-wgpu (MIT OR Apache-2.0).\n\n\
         const SIGNED = {};\nconst NEVER_TRANSPARENT = {};\nconst HAS_ALPHA_BLOCK = {};\n\
         const FLOAT16 = {};\nconst CHECK_EACH_ROW = {};\n",
        format.is_signed(),
        format == Format::Bc1Rgb,
        matches!(format, Format::Bc2 | Format::Bc3),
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
        Bc4Unorm | Bc4Snorm if output == Output::Rgba8 => {
            files!("decode": "ramp", "ramp_8bit", "ramp_unsigned", "bc4_rgba8")
        }
        Bc4Unorm | Bc4Snorm if is_precise => files!("decode": "ramp", "ramp_16bit", "bc4_16bit"),
        Bc4Unorm | Bc4Snorm => files!("decode": "ramp", "ramp_8bit", "bc4_8bit"),
        Bc5Unorm | Bc5Snorm if output == Output::Rgba8 => {
            files!("decode": "ramp", "ramp_8bit", "ramp_unsigned", "bc5_rgba8")
        }
        Bc5Unorm | Bc5Snorm if is_precise => files!("decode": "ramp", "ramp_16bit", "bc5_16bit"),
        Bc5Unorm | Bc5Snorm => files!("decode": "ramp", "ramp_8bit", "bc5_8bit"),
        Bc6hUfloat | Bc6hFloat => files!("decode": "indices", "bc6h"),
        Bc7 => files!("decode": "indices", "bc7"),
    };
    files.to_vec()
}

fn decoder(codec: Codec, extras: &[&'static str]) -> Vec<&'static str> {
    let bits: &[&str] = if codec.format.is_bptc() { files!(".": "bits") } else { &[] };
    [bits, &row_decoder(codec), extras, files!("decode": "main")].concat()
}

fn astc_transcoder(format: Format) -> Vec<&'static str> {
    let packer = files!("transcode": "divide", "digits", "ranges", "lines", "sequence", "pack");
    let chooser = match format {
        Format::Bc1 | Format::Bc1Rgb => {
            files!("transcode": "endpoints", "partition_search", "four_colors", "bc1")
        }
        Format::Bc2 | Format::Bc3 => {
            files!("transcode": "endpoints", "four_colors", "range_options", "patterns", "points", "bc2_bc3")
        }
        Format::Bc7 => {
            files!("transcode": "endpoints", "range_options", "patterns", "texels", "cuts", "search", "bc7")
        }
        Format::Bc6hUfloat | Format::Bc6hFloat => {
            files!("transcode": "texels", "hdr_endpoints", "hdr_texels", "bc6h")
        }
        _ => unreachable!("the table of outputs gives ASTC to no other format"),
    };
    let fitter =
        if format.block_bytes() == 16 { files!("transcode": "regress", "weights", "pins") } else { &[] };
    let rows = row_decoder(Codec { format, output: Output::Default });
    [
        files!(".": "bits", "store_block", "astc_tables"),
        &rows,
        packer,
        fitter,
        chooser,
        files!("transcode": "main"),
    ]
    .concat()
}

/// EAC and ETC2 are made 8 bytes at a time.
fn halves_transcoder(format: Format) -> Vec<&'static str> {
    let loader = if format.block_bytes() == 8 {
        files!("halves": "two_blocks")
    } else {
        files!("halves": "one_block")
    };
    let eac = files!(".": "decode/ramp", "transcode/eac");
    let (ramp, nibbles) = (files!("transcode/eac": "ramp"), files!("transcode/eac": "nibbles"));
    let etc2 = files!("transcode": "etc2/palette", "etc2/groups", "etc2/planar", "etc2/pack", "etc2");
    let etc2 = &[files!(".": "bits", "decode/color"), etc2].concat();
    let halves = match format {
        Format::Bc1 | Format::Bc1Rgb => [etc2, files!("halves": "colors")].concat(),
        Format::Bc2 => [eac, nibbles, etc2, files!("halves": "alpha_and_colors")].concat(),
        Format::Bc3 => [eac, ramp, etc2, files!("halves": "alpha_and_colors")].concat(),
        _ => [eac, ramp, files!("halves": "ramps")].concat(),
    };
    [files!(".": "store_block", "halves/words"), loader, &halves, files!("transcode": "main")].concat()
}
