//! The kernels as standalone source, for use without wgpu.
//!
//! `docs/kernels.md` gives their bindings and dispatch.

mod astc_tables;
mod files;
mod roots;
mod tables;
#[cfg(feature = "translate")]
mod translate;

#[cfg(feature = "translate")]
pub use translate::{Language, translate};

use crate::format::{Codec, DecodeOptions, Format, Output};
use files::File;
use roots::{Roots, roots_for};
use tables::Entry;

/// Twin of `@workgroup_size` in shaders/*/main.wgsl.
pub(crate) const WORKGROUP_SIZE: [u32; 2] = [16, 4];

/// The complete source of a kernel, with its comments. Its entry point is `main`.
///
/// [`Parts::wgsl`](crate::Parts::wgsl) gives the same code without them, and adds far less to a program.
pub fn wgsl(format: Format, options: DecodeOptions) -> String {
    let codec = Codec::new(format, options);
    let target = if codec.output.is_target() { format!(" to {}", codec.output) } else { String::new() };
    let source = Recipe::of(codec.output).assemble(codec, File::with_comments);
    format!("// The {format}{target} kernel of bcn-wgpu (MIT OR Apache-2.0).\n\n{source}")
}

/// The contents of the uniform buffer at binding 3 of a decoding kernel. Only BC6H and BC7 have one.
pub fn tables(format: Format) -> Option<Vec<u8>> {
    tables::to_bytes(&tables::for_decoding(format))
}

/// Like [`tables()`], for any kernel. All kernels that give ASTC have tables.
pub fn tables_for(format: Format, options: DecodeOptions) -> Option<Vec<u8>> {
    tables::to_bytes(&entries_for(Codec::new(format, options).output)(format))
}

const fn entries_for(output: Output) -> fn(Format) -> Vec<Entry> {
    match output {
        Output::Astc => astc_tables::for_ldr,
        Output::AstcHdr => astc_tables::for_hdr,
        _ => tables::for_decoding,
    }
}

/// What the kernels of one output are made of.
#[derive(Clone, Copy)]
pub(crate) struct Recipe {
    roots: fn(Format) -> Roots,
    tables: fn(Format) -> Vec<Entry>,
}

impl Recipe {
    pub const fn of(output: Output) -> Self {
        Self { roots: roots_for(output), tables: entries_for(output) }
    }

    pub fn code(&self, codec: Codec) -> String {
        self.assemble(codec, File::code)
    }

    pub fn table_bytes(&self, format: Format) -> Option<Vec<u8>> {
        tables::to_bytes(&(self.tables)(format))
    }

    fn assemble(&self, Codec { format, output }: Codec, text_of: fn(&File) -> &'static str) -> String {
        let mut source = format!(
            "const SIGNED = {};\nconst NEVER_TRANSPARENT = {};\nconst HAS_ALPHA_BLOCK = {};\n\
             const FLOAT16 = {};\nconst CHECK_EACH_ROW = {};\n",
            format.is_signed(),
            format == Format::Bc1Rgb,
            matches!(format, Format::Bc2 | Format::Bc3 | Format::Bc7),
            output == Output::Float16,
            format.is_bptc(),
        );
        let mut files = Vec::new();
        (self.roots)(format).iter().for_each(|root| root.add_to(&mut files));
        source.extend(files.into_iter().flat_map(|file| ["\n", text_of(file)]));
        source
    }
}
