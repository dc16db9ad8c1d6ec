//! The files of each kernel. There is a function for each output, so that a program links only those that it names.

use super::files::*;
use crate::format::Format::{self, *};
use crate::format::Output;

/// The files that no other one imports: the entry point, and those that supply what it and its imports leave open.
pub(crate) type Roots = Vec<&'static File>;

/// The function that gives them for each format that has this output.
pub(crate) const fn roots_for(output: Output) -> fn(Format) -> Roots {
    match output {
        Output::Default => default_roots,
        Output::Norm16 | Output::Float16 => wide_ramp_roots,
        Output::Rgba8 => rgba8_roots,
        Output::Rgb9e5 => rgb9e5_roots,
        Output::Astc => astc_roots,
        Output::AstcHdr => astc_hdr_roots,
        Output::Eac => eac_roots,
        Output::Etc2 => etc2_roots,
    }
}

fn default_roots(format: Format) -> Roots {
    match format {
        Bc1 | Bc1Rgb => vec![&DECODE_BC1, &DECODE_MAIN],
        Bc2 => vec![&DECODE_BC2, &DECODE_MAIN],
        Bc3 => vec![&DECODE_BC3, &DECODE_MAIN],
        Bc4Unorm | Bc4Snorm => vec![&DECODE_BC4_8BIT, &DECODE_MAIN],
        Bc5Unorm | Bc5Snorm => vec![&DECODE_BC5_8BIT, &DECODE_MAIN],
        Bc6hUfloat | Bc6hFloat => vec![&DECODE_BC6H_TABLES, &DECODE_BC6H_FLOAT16, &DECODE_MAIN],
        Bc7 => vec![&DECODE_BC7_TABLES, &DECODE_BC7, &DECODE_MAIN],
    }
}

fn wide_ramp_roots(format: Format) -> Roots {
    vec![
        if matches!(format, Bc4Unorm | Bc4Snorm) { &DECODE_BC4_16BIT } else { &DECODE_BC5_16BIT },
        &DECODE_MAIN,
    ]
}

fn rgba8_roots(format: Format) -> Roots {
    vec![
        if matches!(format, Bc4Unorm | Bc4Snorm) { &DECODE_BC4_RGBA8 } else { &DECODE_BC5_RGBA8 },
        &DECODE_MAIN,
    ]
}

fn rgb9e5_roots(_: Format) -> Roots {
    vec![&DECODE_BC6H_TABLES, &DECODE_BC6H_RGB9E5, &DECODE_MAIN]
}

fn astc_roots(format: Format) -> Roots {
    match format {
        Bc1 | Bc1Rgb => vec![&TRANSCODE_ASTC_BC1, &TRANSCODE_MAIN],
        Bc2 => vec![&DECODE_BC2, &TRANSCODE_ASTC_BC2_BC3, &TRANSCODE_MAIN],
        Bc3 => vec![&DECODE_BC3, &TRANSCODE_ASTC_BC2_BC3, &TRANSCODE_MAIN],
        _ => vec![&TRANSCODE_ASTC_BC7, &TRANSCODE_MAIN],
    }
}

fn astc_hdr_roots(_: Format) -> Roots {
    vec![&TRANSCODE_ASTC_BC6H, &TRANSCODE_MAIN]
}

fn eac_roots(format: Format) -> Roots {
    let is_bc4 = matches!(format, Bc4Unorm | Bc4Snorm);
    let loader = if is_bc4 { &TRANSCODE_HALVES_TWO_BLOCKS } else { &TRANSCODE_HALVES_ONE_BLOCK };
    vec![loader, &TRANSCODE_HALVES_RAMPS, &TRANSCODE_MAIN]
}

fn etc2_roots(format: Format) -> Roots {
    match format {
        Bc2 => vec![&TRANSCODE_EAC_ALPHAS, &TRANSCODE_HALVES_BC2, &TRANSCODE_MAIN],
        Bc3 => vec![&TRANSCODE_HALVES_BC3, &TRANSCODE_MAIN],
        Bc7 => vec![&DECODE_BC7_TABLES, &TRANSCODE_EAC_ALPHAS, &TRANSCODE_HALVES_BC7, &TRANSCODE_MAIN],
        _ => vec![&TRANSCODE_HALVES_COLORS, &TRANSCODE_MAIN],
    }
}
