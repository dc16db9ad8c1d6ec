//! What the shader files say of themselves is true: which files each needs, and that it has a twin.

use std::collections::{BTreeMap, BTreeSet};
use std::path::Path;

use bcn_wgpu::shader;

use crate::DEFAULT;

/// The helpers below this line have no twin.
const ONLY_IN_THE_KERNEL: &str = "// ---- Only in the kernel: ";

/// The text of each file below a folder, by its path from there without the extension.
fn read_all(folder: &str) -> BTreeMap<String, String> {
    let root = Path::new(env!("CARGO_MANIFEST_DIR")).join(folder);
    let files = walkdir::WalkDir::new(&root).into_iter().map(|entry| entry.unwrap().into_path());
    let read = |path: std::path::PathBuf| {
        let name = path.strip_prefix(&root).unwrap().with_extension("").to_string_lossy().replace('\\', "/");
        (name, std::fs::read_to_string(path).unwrap())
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

/// A name is in a file that this one needs, unless different kernels have it from different files.
fn needs_of(text: &str, files: &BTreeMap<String, String>, kernels: &[String]) -> String {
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
    let (mut needed, mut supplied) = (BTreeSet::new(), Vec::new());
    for (name, homes) in homes {
        match Vec::from_iter(homes)[..] {
            [Some(path)] => _ = needed.insert(path),
            _ => supplied.push(format!("`{name}`")),
        }
    }
    let needed = if needed.is_empty() { "no other file".into() } else { Vec::from_iter(needed).join(", ") };
    let supplied = if supplied.is_empty() {
        String::new()
    } else {
        format!(" Each kernel supplies {}.", supplied.join(", "))
    };
    format!("Needs: {needed}.{supplied}")
}

#[test]
fn each_shader_says_at_its_top_what_it_needs() {
    let mut files = read_all("shaders");
    files.remove("read_sampler");
    let kernels: Vec<_> =
        crate::kernels().map(|(format, output)| shader::wgsl(format, DEFAULT.output(output))).collect();
    let mut wrong = String::new();
    for (path, text) in &files {
        assert!(kernels.iter().any(|kernel| kernel.contains(text)), "no kernel has {path}");
        let opening: Vec<_> = text.lines().map_while(|line| line.strip_prefix("//")).map(str::trim).collect();
        let needs = needs_of(text, &files, &kernels);
        if !opening.join(" ").ends_with(&needs) {
            wrong += &format!("{path}: {needs}\n");
        }
    }
    assert!(wrong.is_empty(), "these openings must end so:\n{wrong}");
}

#[test]
fn each_transcoding_shader_has_a_twin_with_its_functions() {
    let (mut shaders, mut twins) = (read_all("shaders/transcode"), read_all("src/transcode"));
    assert!(shaders.remove("main").and(twins.remove("mod")).is_some());
    assert_eq!(Vec::from_iter(shaders.keys()), Vec::from_iter(twins.keys()));
    let mut wrong = Vec::new();
    for (name, shader) in &shaders {
        let (shared, helpers) = shader.split_once(ONLY_IN_THE_KERNEL).unwrap_or((shader, ""));
        for (text, has_twin) in [(shared, true), (helpers, false)] {
            for function in text.lines().filter_map(|line| line.strip_prefix("fn ")).map(first_name) {
                if twins[name].contains(&format!("fn {function}(")) != has_twin {
                    wrong.push(format!("{function} in {name}"));
                }
            }
        }
    }
    assert!(wrong.is_empty(), "these are on the wrong side of the line: {wrong:#?}");
}
