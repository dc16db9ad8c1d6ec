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
    let messages = sandbox.fails("decode in -o out", 1)
        + &sandbox.fails("devices \x1B[2J", 2)
        + &sandbox.fails("info in", 1);
    assert!(sandbox.path("out").join(std::ffi::OsStr::from_bytes(b"caf\xE9.png")).exists());
    assert!(messages.contains("\\u{1b}[2J\\n") && !messages.contains(['\x1B', '\u{9B}', '\u{202E}']));
}

#[test]
fn skip_existing_resumes_and_touches_nothing() {
    let sandbox = Sandbox::new();
    for name in ["a", "b", "c"] {
        sandbox.write(&format!("in/{name}.dds"), &Dds { mips: 2, ..DDS }.with(&[0; 40]));
    }
    for (command, old) in [("decode", "a.png"), ("decode --all", "a_mip1.png"), ("transcode", "a.ktx2")] {
        let folder = command.replace(' ', "");
        sandbox.write(&format!("{folder}/{old}"), b"old");
        let run = || sandbox.ok(&format!("{command} in -o {folder} --skip-existing")).stderr;
        let is_partly_done = command.ends_with("all");
        assert!(run().ends_with(if is_partly_done {
            "3 converted, 0 failed\n"
        } else {
            "2 converted, 0 failed, 1 already there\n"
        }));
        assert!(run().ends_with("0 converted, 0 failed, 3 already there\n"));
        assert_eq!(sandbox.files(&folder).len(), if is_partly_done { 6 } else { 3 });
        assert_eq!(sandbox.read(&format!("{folder}/{old}")), b"old");
    }
    assert!(
        sandbox.ok("decode in/a.dds -o decode/a.png --skip-existing").stderr.contains("its output exists")
    );
    sandbox.fails("decode in -o decode --skip-existing --force", 2);
}

#[test]
fn the_end_counts_failures_by_cause_and_quiet_prints_only_those() {
    let sandbox = Sandbox::new();
    sandbox.write("in/good.dds", &Dds { mips: 9, ..DDS }.with(&[0; 56]));
    assert_eq!(sandbox.ok("decode in -o first --quiet").stderr, "");
    sandbox.write("in/cut1.dds", &dds(RED)[..140]);
    sandbox.write("in/cut2.dds", &dds(RED)[..150]);
    sandbox.write("in/photo.dds", b"\x89PNG");
    let causes = "failures by cause:\n      2  cut short (in/cut1.dds and others)\n      1  not a texture, but a PNG image (in/photo.dds)\n";
    let messages = sandbox.fails("decode in -o second", 1).replace('\\', "/");
    assert!(
        messages.ends_with(&format!(
            "from 1 of the files; --all writes every one\n{causes}1 converted, 3 failed\n"
        )),
        "{messages}"
    );
    let quiet = sandbox.fails("decode in -o third -q", 1).replace('\\', "/");
    assert_eq!(
        quiet.strip_suffix(causes).unwrap().lines().map(|line| &line[..6]).collect::<Vec<_>>(),
        ["error:"; 3]
    );
    assert!(sandbox.fails("decode in -o third", 1).contains("1  the output exists; --skip-existing"));
}

#[test]
fn a_flag_that_does_not_apply_to_a_file_is_passed_over() {
    let sandbox = Sandbox::new();
    sandbox.write("in/flat.dds", &dds(RED));
    sandbox.write("in/cube.dds", &Dds { caps2: 0xFE00, mips: 2, ..DDS }.with(&[0; 240]));
    sandbox.ok("decode in -o out --cross --mip 1 --layer 3 --slice 2");
    assert_eq!(["out/flat.png", "out/cube.png"].map(|name| sandbox.picture(name).width()), [8, 16]);
    sandbox.ok("decode in -o faces --face nz");
    sandbox.ok("transcode in -o phone --target eac");
    assert!(sandbox.fails("decode in -o none --mip 2", 1).ends_with("1 converted, 1 failed\n"));
    assert!(sandbox.fails("decode in/flat.dds -o flat.png --cross", 1).contains("need a cube"));
}

#[test]
fn patterns_are_expanded_and_folders_are_made() {
    let sandbox = Sandbox::new();
    for name in ["in/a.dds", "in/b.dds", "in/c.ktx", "in/[a].dds"] {
        sandbox.write(name, &dds(RED));
    }
    sandbox.ok("decode in/?.dds -o deep/er/");
    assert_eq!(sandbox.files("deep/er"), ["a.png", "b.png"]);
    sandbox.ok("decode in/[a].dds -o new/folder/one.png");
    assert_eq!(sandbox.files("new"), ["folder/one.png"]);
    assert!(sandbox.fails("decode in/*.ktx2 -o none/", 1).contains("*.ktx2: cannot open"));
    for command in ["decode", "transcode"] {
        assert!(sandbox.fails(&format!("{command} in/a.dds -o pictures"), 2).contains("write pictures/"));
    }
}

#[test]
fn info_gives_a_line_for_each_file_and_the_memory_of_all() {
    let sandbox = Sandbox::new();
    sandbox.write("in/a.dds", &dds(RED));
    sandbox.write("in/odd.dds", &Dds { width: 6, ..DDS }.with(&[0; 32]));
    sandbox.write("hdr.dds", &Dds { four_cc: *b"BC6H", ..DDS }.with(&[0; 64]));
    let report: serde_json::Value =
        serde_json::from_slice(&sandbox.ok("info in *.dds --json").stdout).unwrap();
    let totals = serde_json::json!({
        "compressed_bytes": 128,
        "decoded_bytes": 256 + 192 + 512,
        "kept_compressed_bytes": 64 + 192 + 256,
        "as_small_as_bc_bytes": 32 + 192 + 256,
    });
    assert_eq!((&report["totals"], &report["files"][2]["format"]), (&totals, &"bc6hu".into()));

    let run = sandbox.run("info in hdr.dds missing.dds");
    let lines: Vec<_> =
        run.text().lines().map(|line| line.split_whitespace().collect::<Vec<_>>().join(" ")).collect();
    assert_eq!(
        lines[3..],
        ["64 B 512 B 256 B 256 B bc6hu 8x8, 1 level hdr.dds", "128 B 960 B 512 B 480 B in all, 3 files"]
    );
    assert!(run.status == 1 && run.stderr.contains("error: missing.dds"));
}
