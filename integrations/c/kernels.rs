//! Writes every kernel in one language as a C source file. CMake runs it on the machine that builds.
//!
//! Each language is then an object of its own, which a linker leaves out unless a program names it.

use std::error::Error;
use std::fmt::Write;

use bcn_wgpu::shader::{self, Language, translate};
use bcn_wgpu::{DecodeOptions, Format, Output};

/// Twin of `Language` and `Entry` in src/kernels.rs.
const TYPES: &str = "\
#include \"bcn.h\"

struct entry { uint32_t format, output; const void *code; size_t code_size; const void *tables; size_t tables_size; };
struct bcn_language { const struct entry *entries; size_t count; };
";

fn main() -> Result<(), Box<dyn Error + Send + Sync>> {
    let arguments: Vec<_> = std::env::args_os().skip(1).collect();
    let [name, path] = &arguments[..] else { return Err("usage: c_kernels LANGUAGE FILE".into()) };
    let (name, language) = match name.to_str() {
        Some(name @ "spirv") => (name, Language::Spirv),
        Some(name @ "glsl") => (name, Language::Glsl),
        Some(name @ "msl") => (name, Language::Msl),
        Some(name @ "wgsl") => (name, Language::Wgsl),
        _ => return Err("the languages are spirv, glsl, msl and wgsl".into()),
    };

    let (mut arrays, mut entries) = (Arrays::default(), String::new());
    for (format_number, &format) in (1..).zip(Format::ALL) {
        for (output_number, &output) in
            Output::ALL.iter().enumerate().filter(|(_, it)| format.has_output(**it))
        {
            let options = DecodeOptions::new().output(output);
            let code = arrays.add(translate(shader::wgsl(format, options), language)?);
            let tables =
                shader::tables_for(format, options).map_or("NULL, 0".into(), |bytes| arrays.add(bytes));
            writeln!(entries, "    {{{format_number}, {output_number}, {code}, {tables}}},")?;
        }
    }
    let source = format!(
        "{TYPES}\n{}\nstatic const struct entry entries[] = {{\n{entries}}};\n\n\
         const bcn_language *bcn_{name}(void) {{\n    \
         static const bcn_language language = {{entries, sizeof entries / sizeof *entries}};\n    \
         return &language;\n}}\n",
        arrays.source,
    );
    Ok(std::fs::write(path, source)?)
}

#[derive(Default)]
struct Arrays {
    known: Vec<Vec<u8>>,
    source: String,
}

impl Arrays {
    /// Gives its name and its size. Words are aligned, and compile faster than bytes. At least one 0 follows the bytes.
    fn add(&mut self, bytes: Vec<u8>) -> String {
        let (size, number) =
            (bytes.len(), self.known.iter().position(|known| *known == bytes).unwrap_or(self.known.len()));
        if number == self.known.len() {
            let padded = [&bytes[..], &[0; 4]].concat();
            let line = |words: &[[u8; 4]]| {
                String::from_iter(words.iter().map(|&word| format!("{}u,", u32::from_le_bytes(word))))
            };
            let lines: Vec<_> = padded.as_chunks().0.chunks(16).map(line).collect();
            self.source +=
                &format!("static const uint32_t data_{number}[] = {{\n{}\n}};\n", lines.join("\n"));
            self.known.push(bytes);
        }
        format!("data_{number}, {size}")
    }
}
