//! Makes a Rust static of each kernel file in `shaders/`, for `src/shader`.
//!
//! A static refers to those of the files that its own imports, so a linker keeps only what a program's kernels need.

use std::collections::BTreeMap;
use std::fmt::Write;
use std::path::{Path, PathBuf};
use std::{env, fs};

/// The text of each file, by the name under which others import it.
type Files = BTreeMap<String, String>;

fn main() {
    println!("cargo::rerun-if-changed=shaders");
    if env::var("CARGO_PKG_NAME").is_ok_and(|name| name.ends_with("-31")) {
        println!("cargo::rustc-cfg=wgpu_31");
    }
    let has = |variable, word| env::var(variable).is_ok_and(|list| list.split(',').any(|item| item == word));
    let has_vectors = !has("CARGO_CFG_TARGET_FAMILY", "wasm") || has("CARGO_CFG_TARGET_FEATURE", "simd128");
    // The transcoders force their vector code inline. Without vectors, each copy would be spelled out lane by lane. And
    // without optimisation, the stack frames would take megabytes.
    if has_vectors && !has("OPT_LEVEL", "0") {
        println!("cargo::rustc-cfg=inlines_vectors");
    }
    let mut files = Files::new();
    read_folder(Path::new("shaders"), "", &mut files);
    files.remove("read_sampler");

    let (mut statics, mut texts) = (String::new(), Vec::new());
    for (number, (name, text)) in files.iter().enumerate() {
        check_imports(&files, &mut vec![name]);
        let imports: Vec<_> = imports_of(text).map(|import| format!("&{}", static_name(import))).collect();
        let (name, code, imports) = (static_name(name), code_of(text), imports.join(", "));
        writeln!(
            statics,
            "pub static {name}: File = File {{ number: {number}, code: {code:?}, imports: &[{imports}] }};"
        )
        .unwrap();
        texts.push(text.replace("#import ", "// Imports "));
    }
    writeln!(statics, "pub static WITH_COMMENTS: [&str; {}] = {texts:?};", texts.len()).unwrap();
    fs::write(PathBuf::from(env::var_os("OUT_DIR").unwrap()).join("files.rs"), statics).unwrap();
}

fn read_folder(folder: &Path, prefix: &str, files: &mut Files) {
    for path in fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path()) {
        let name = format!("{prefix}{}", path.file_stem().unwrap().display());
        if path.is_dir() {
            read_folder(&path, &format!("{name}/"), files);
        } else if path.extension().is_some_and(|extension| extension == "wgsl") {
            files.insert(name, fs::read_to_string(path).unwrap());
        }
    }
}

fn imports_of(text: &str) -> impl Iterator<Item = &str> {
    text.lines().filter_map(|line| line.strip_prefix("#import "))
}

/// Each file of `chain` imports the next. This goes on from the last.
fn check_imports<'a>(files: &'a Files, chain: &mut Vec<&'a str>) {
    for import in imports_of(&files[chain[chain.len() - 1]]) {
        assert!(
            files.contains_key(import),
            "{} imports {import}, which is no shader",
            chain[chain.len() - 1]
        );
        assert!(!chain.contains(&import), "these shaders form a cycle: {} -> {import}", chain.join(" -> "));
        chain.push(import);
        check_imports(files, chain);
        chain.pop();
    }
}

/// `decode/bc7` is `DECODE_BC7`.
fn static_name(name: &str) -> String {
    name.to_uppercase().replace('/', "_")
}

/// Without imports, comments, indentation and empty lines.
fn code_of(text: &str) -> String {
    let lines = text.lines().map(|line| line.split_once("//").map_or(line, |(code, _)| code).trim());
    lines.filter(|line| !line.is_empty() && !line.starts_with('#')).flat_map(|line| [line, "\n"]).collect()
}
