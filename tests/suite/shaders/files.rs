//! What the shader files say of themselves is true: that it imports just what it uses, and that it has a twin.

use std::collections::{BTreeMap, BTreeSet};
use std::path::Path;

use bcn_wgpu::{Parts, shader};

use crate::DEFAULT;

/// The helpers below this line have no twin.
const ONLY_IN_THE_KERNEL: &str = "// ---- Only in the kernel: ";

/// The text of each file below a folder, by its path from there without the extension.
pub fn read_all(folder: &str) -> BTreeMap<String, String> {
    let root = Path::new(env!("CARGO_MANIFEST_DIR")).join(folder);
    let files = walkdir::WalkDir::new(&root).into_iter().map(|entry| entry.unwrap().into_path());
    let read = |path: std::path::PathBuf| {
        let name = path.strip_prefix(&root).unwrap().with_extension("").to_string_lossy().replace('\\', "/");
        (name, String::from_utf8_lossy(&std::fs::read(path).unwrap()).into_owned())
    };
    files.filter(|path| path.is_file()).map(read).collect()
}

fn is_in_name(letter: char) -> bool {
    letter.is_alphanumeric() || letter == '_'
}

fn first_name(text: &str) -> &str {
    text.split(|letter| !is_in_name(letter)).next().unwrap()
}

fn declared(text: &str) -> BTreeSet<&str> {
    let name_of = |line| {
        let line: &str = line;
        let after_keyword =
            ["fn ", "struct ", "const ", "alias "].iter().find_map(|keyword| line.strip_prefix(keyword));
        after_keyword.or_else(|| Some(line.strip_prefix("@group")?.split_once("> ")?.1)).map(first_name)
    };
    text.lines().filter_map(name_of).collect()
}

/// The functions, types, constants and bindings that it names. Locals start in lower case, and are never called.
fn used(text: &str) -> BTreeSet<&str> {
    let mut names = BTreeSet::new();
    for code in text.lines().map(|line| line.split("//").next().unwrap()) {
        let is_start = |at: &usize| !code[..*at].ends_with(|before| is_in_name(before) || before == '.');
        for rest in (0..code.len()).filter(is_start).map(|at| &code[at..]) {
            let name = first_name(rest);
            let is_binding =
                ["grid.", "tables.", "blocks[", "spans["].iter().any(|binding| rest.starts_with(binding));
            if is_binding || name.starts_with(char::is_uppercase) || rest[name.len()..].starts_with('(') {
                names.insert(name);
            }
        }
    }
    names
}

/// The files that declare the names which it uses, and the names that different kernels have from different files.
fn needs_of<'a>(
    text: &'a str,
    files: &'a BTreeMap<String, String>,
    kernels: &'a [String],
) -> [BTreeSet<&'a str>; 2] {
    let mut homes: BTreeMap<&str, BTreeSet<Option<&str>>> = BTreeMap::new();
    for kernel in kernels.iter().filter(|kernel| kernel.contains(text)) {
        let parts: Vec<_> = files
            .iter()
            .filter(|(_, part)| kernel.contains(*part))
            .map(|(path, part)| (path, declared(part)))
            .collect();
        for name in &(&used(text) & &declared(kernel)) - &declared(text) {
            let home = parts.iter().find(|(_, names)| names.contains(name));
            homes.entry(name).or_default().insert(home.map(|(path, _)| path.as_str()));
        }
    }
    let (mut needed, mut supplied) = (BTreeSet::new(), BTreeSet::new());
    for (name, homes) in homes {
        match Vec::from_iter(homes)[..] {
            [Some(path)] => needed.insert(path),
            _ => supplied.insert(name),
        };
    }
    [needed, supplied]
}

/// WGSL has one scope, so a file could lean on what another imports. That would hide a cycle from `build.rs`.
#[test]
fn each_shader_imports_what_it_uses_and_no_more() {
    let mut files = read_all("shaders");
    files.remove("read_sampler");
    files.values_mut().for_each(|text| *text = text.replace("#import ", "// Imports "));
    let kernels: Vec<_> =
        crate::kernels().map(|(format, output)| shader::wgsl(format, DEFAULT.output(output))).collect();
    let mut wrong = String::new();
    for (path, text) in &files {
        assert!(kernels.iter().any(|kernel| kernel.contains(text)), "no kernel has {path}");
        let imports = text.lines().filter_map(|line| line.strip_prefix("// Imports "));
        let supplies = text.lines().filter_map(|line| line.strip_prefix("// Each kernel supplies "));
        let stated =
            [imports.collect(), supplies.flat_map(|names| names.split('`').skip(1).step_by(2)).collect()];
        let needs = needs_of(text, &files, &kernels);
        if needs != stated {
            wrong += &format!("{path}: {needs:?}\n");
        }
    }
    assert!(wrong.is_empty(), "these must import, and say that each kernel supplies:\n{wrong}");
}

#[test]
fn a_decoder_builds_the_exported_code_without_its_comments() {
    let words = |source: &str| {
        let code = source.lines().map(|line| line.split("//").next().unwrap());
        code.flat_map(str::split_whitespace).map(String::from).collect::<Vec<_>>()
    };
    for (format, options) in crate::kernels().map(|(format, output)| (format, DEFAULT.output(output))) {
        let code = Parts::ALL.wgsl(format, options).unwrap();
        assert!(
            !code.contains("//") && words(&code) == words(&shader::wgsl(format, options)),
            "{format} {options:?}"
        );
        assert_eq!(Parts::ALL.tables(format, options).unwrap(), shader::tables_for(format, options));
    }
}

#[test]
fn each_transcoding_shader_has_a_twin_with_its_functions() {
    let (mut shaders, mut twins) = (read_all("shaders/transcode"), read_all("src/transcode"));
    // These only load, bind and store.
    shaders.retain(|name, _| {
        !["main", "store_block", "halves/", "astc/tables/"].iter().any(|start| name.starts_with(start))
    });
    // And these only bring blocks to the lanes.
    twins.retain(|name, _| !name.ends_with("mod") && !["queue", "etc2/source"].contains(&name.as_str()));
    assert_eq!(Vec::from_iter(shaders.keys()), Vec::from_iter(twins.keys()));
    let mut wrong = Vec::new();
    for (name, shader) in &shaders {
        let (shared, helpers) = shader.split_once(ONLY_IN_THE_KERNEL).unwrap_or((shader, ""));
        for (text, has_twin) in [(shared, true), (helpers, false)] {
            for function in text.lines().filter_map(|line| line.strip_prefix("fn ")).map(first_name) {
                if twins[name].split("fn ").any(|rest| first_name(rest) == function) != has_twin {
                    wrong.push(format!("{function} in {name}"));
                }
            }
        }
    }
    assert!(wrong.is_empty(), "these are on the wrong side of the line: {wrong:#?}");
}
