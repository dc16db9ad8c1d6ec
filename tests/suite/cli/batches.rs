//! Many files in one run.

use super::Sandbox;
use crate::builders::{DDS, Dds, GREEN, KTX, Ktx, RED, solid};

fn dds(color: u16) -> Vec<u8> {
    DDS.with(&solid(color).repeat(4))
}

#[test]
fn the_tree_is_kept_and_a_bad_file_stops_nothing() {
    let sandbox = Sandbox::new();
    for name in ["in/a.dds", "in/deep/er/B.DDS", "in/with space.v2.dds", "in/notes.txt"] {
        sandbox.write(name, &dds(RED));
    }
    sandbox.write("in/bad/cut.dds", &dds(RED)[..140]);
    let messages = sandbox.fails("decode in -o out", 1);
    assert_eq!(sandbox.files("out"), ["a.png", "deep/er/B.png", "with space.v2.png"]);
    assert!(
        messages.contains("cut.dds: the file is too short") && messages.ends_with("3 converted, 1 failed\n")
    );
    assert_eq!(messages.matches("engine:").count(), 1);
    assert!(sandbox.fails("decode in -o out", 1).ends_with("0 converted, 4 failed\n"));
}

#[test]
fn inputs_with_one_name_get_outputs_of_their_own() {
    let sandbox = Sandbox::new();
    sandbox.write("x/a.dds", &dds(RED));
    sandbox.write("x/a.ktx2", &Ktx { format: 133, ..KTX }.version_2(&[&solid(GREEN).repeat(4)]));
    sandbox.write("y/a.dds", &dds(GREEN));
    sandbox.ok("decode x/a.dds x/a.ktx2 y/a.dds -o files --to raw --force");
    assert_eq!(sandbox.files("files"), ["a.dds.2.raw", "a.dds.raw", "a.ktx2.raw"]);
    assert_eq!((sandbox.read("files/a.dds.raw")[0], sandbox.read("files/a.ktx2.raw")[0]), (255, 0));
    sandbox.ok("decode x y -o folders");
    assert_eq!(sandbox.files("folders"), ["x/a.dds.png", "x/a.ktx2.png", "y/a.png"]);
}

#[test]
fn a_generated_name_never_replaces_another_output() {
    let sandbox = Sandbox::new();
    sandbox.write("in/a.dds", &Dds { mips: 2, ..DDS }.with(&[0; 40]));
    sandbox.write("in/a_mip1.dds", &dds(RED));
    assert!(sandbox.fails("decode in -o out --all --force", 1).contains("the output of another file too"));
}

#[test]
fn an_output_folder_inside_the_input_is_not_read() {
    let sandbox = Sandbox::new();
    sandbox.write("a.dds", &dds(RED));
    for _ in 0..2 {
        sandbox.ok("decode . -o out --to dds --force");
    }
    assert_eq!(sandbox.files(""), ["a.dds", "out/a.dds"]);
    assert!(sandbox.fails("decode . -o . --to dds --force", 1).contains("never overwritten"));
}

#[test]
#[cfg(target_os = "linux")]
fn names_that_are_not_text_work_and_never_reach_the_terminal_raw() {
    use std::os::unix::ffi::OsStrExt;
    let sandbox = Sandbox::new();
    sandbox.write("in/\x1B[2J\n\u{9B}\u{202E}.dds", b"junk");
    std::fs::write(sandbox.path("in").join(std::ffi::OsStr::from_bytes(b"caf\xE9.dds")), dds(RED)).unwrap();
    let messages = sandbox.fails("decode in -o out", 1) + &sandbox.fails("info a \x1B[2J", 2);
    assert!(sandbox.path("out").join(std::ffi::OsStr::from_bytes(b"caf\xE9.png")).exists());
    assert!(messages.contains("\\u{1b}[2J\\n") && !messages.contains(['\x1B', '\u{9B}', '\u{202E}']));
}
