//! The layers of the source: modules form no cycle, and the packages stand on the documented interface.

use std::collections::{BTreeMap, BTreeSet};

/// The text of each Rust file below a folder, by its path from there without the extension.
fn sources(folder: &str) -> BTreeMap<String, String> {
    let mut files = crate::shaders::read_all(folder);
    files.retain(|name, _| !name.split('/').any(|part| part == "tests"));
    files
}

fn names(text: &str) -> impl Iterator<Item = &str> {
    text.split(|letter: char| !letter.is_alphanumeric() && letter != '_').filter(|name| !name.is_empty())
}

/// Its lines but for comments, up to its own tests.
fn code(text: &str) -> String {
    let lines = text.split("#[cfg(test)]\nmod tests {").next().unwrap().lines();
    lines.filter(|line| !line.trim_start().starts_with("//")).collect::<Vec<_>>().join("\n")
}

#[test]
fn the_packages_use_nothing_that_is_hidden() {
    // The tool's `Container::Astc` has the name of an output.
    let keywords = ["pub", "fn", "mod", "Astc"];
    let library = sources("src");
    let after_marks = library.values().flat_map(|text| text.split("#[doc(hidden)]").skip(1));
    let items =
        after_marks.map(|rest| rest.lines().skip(1).find(|line| !line.trim().starts_with('#')).unwrap());
    let hidden: BTreeSet<_> = items
        .filter_map(|item| names(item.split('(').next()?).find(|name| !keywords.contains(name)))
        .collect();
    assert!(hidden.contains("internal") && hidden.contains("parse_as"));
    for folder in ["npm/wasm", "c", "bevy/src"] {
        for (name, text) in sources(&format!("integrations/{folder}"))
            .iter()
            .filter(|(_, text)| text.contains("use bcn_wgpu"))
        {
            let code = code(text);
            let used: Vec<_> = names(&code).filter(|name| hidden.contains(name) && *name != "new").collect();
            assert!(used.is_empty(), "{folder}/{name} uses {used:?}");
        }
    }
}

/// The longest start of a path that is one of the files.
fn file_of<'a>(path: &[&str], files: &'a BTreeMap<String, String>) -> Option<&'a str> {
    let find = |name: String| Some(files.get_key_value(&name)?.0.as_str());
    (1..=path.len()).rev().find_map(|length| find(path[..length].join("/")))
}

#[test]
fn no_files_import_each_other() {
    for (root, prefix) in [("src", "bin/"), ("src/bin/bcn", "-")] {
        let mut files = sources(root);
        files.retain(|name, _| !name.starts_with(prefix));
        let mut imports: BTreeMap<&str, BTreeSet<&str>> = BTreeMap::new();
        for (name, text) in &files {
            let (code, module) = (code(text), Vec::from_iter(name.trim_end_matches("/mod").split('/')));
            let targets = imports.entry(name).or_default();
            for (start, base) in [("crate::", &[][..]), ("super::", &module[..module.len() - 1])] {
                for rest in code.split(start).skip(1) {
                    let end = rest
                        .find(|letter: char| !letter.is_alphanumeric() && !"_:".contains(letter))
                        .unwrap();
                    let path = [base, &Vec::from_iter(names(&rest[..end]))].concat();
                    let list =
                        rest[end..].strip_prefix('{').map_or("", |list| list.split('}').next().unwrap());
                    let paths = names(list).chain([""]).map(|last| [&path[..], &[last]].concat());
                    targets.extend(
                        paths.filter_map(|path| file_of(&path, &files)).filter(|target| target != name),
                    );
                }
            }
        }
        assert!(imports.values().flatten().count() > files.len());
        // A file that imports none of those that are left is in no cycle.
        loop {
            let left: BTreeSet<_> = imports.keys().copied().collect();
            imports.retain(|_, targets| !targets.is_disjoint(&left));
            if imports.len() == left.len() {
                break;
            }
        }
        assert!(imports.is_empty(), "these are in a cycle, or lead to one: {:?}", imports.keys());
    }
}
