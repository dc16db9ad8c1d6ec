//! Batches that run again, and inputs that want one name.

use super::Sandbox;
use crate::builders::{BLUE, DDS, Dds, GREEN, KTX, Ktx, RED, solid};
use crate::noise;

fn dds(color: u16) -> Vec<u8> {
    DDS.with(&solid(color).repeat(4))
}

#[test]
fn a_numbered_output_counts_as_done_only_if_it_is_this_files() {
    let sandbox = Sandbox::new();
    sandbox.write("x/a.dds", &dds(RED));
    sandbox.write("y/a.dds", &dds(GREEN));
    let resume = "decode */a.dds -o out --skip-existing";
    sandbox.ok(resume);
    assert!(sandbox.ok(resume).stderr.ends_with("0 converted, 0 failed, 2 already there\n"));

    let before = sandbox.read("out/a.dds.png");
    sandbox.write("w/a.dds", &dds(BLUE));
    let messages = sandbox.fails(resume, 1).replace('\\', "/");
    assert!(
        messages.contains("error: w/a.dds: out/a.dds.png exists, but is not what this file gives"),
        "{messages}"
    );
    assert_eq!(sandbox.read("out/a.dds.png"), before);
}

#[test]
fn a_levels_own_file_wins_in_dolphins_names_and_is_named_otherwise() {
    let sandbox = Sandbox::new();
    sandbox.write("in/a.dds", &Dds { mips: 3, ..DDS }.with(&solid(RED).repeat(6)));
    sandbox.ok("decode in -o earlier --dolphin-names");
    // Large, so that it would lose a race.
    sandbox.write(
        "in/a_mip1.dds",
        &Dds { width: 1024, height: 1024, ..DDS }.with(&solid(GREEN).repeat(1 << 16)),
    );
    for flag in ["", " --force"] {
        let messages = sandbox.ok(&format!("decode in -o out --dolphin-names{flag}")).stderr;
        assert!(messages.contains("a_mip1.png comes from that level's own file"), "{messages}");
        assert_eq!(sandbox.files("out"), ["a.png", "a_mip1.png", "a_mip2.png"]);
        assert_eq!(sandbox.picture("out/a_mip1.png").width(), 1024);
    }
    assert!(
        sandbox.ok("decode in -o out --dolphin-names --skip-existing").stderr.ends_with("2 already there\n")
    );
    assert!(
        sandbox
            .fails("decode in -o earlier --dolphin-names --skip-existing", 1)
            .contains("a_mip1.dds: earlier")
    );
    for _ in 0..2 {
        let messages = sandbox.fails("decode in -o all --all --skip-existing", 1).replace('\\', "/");
        assert!(
            messages.contains("in/a.dds: all/a_mip1.png is the output of another file too"),
            "{messages}"
        );
    }
}

#[test]
fn a_folder_can_be_transcoded_into_itself_again() {
    let sandbox = Sandbox::new();
    sandbox.write("in/a.dds", &dds(RED));
    sandbox.write("in/hdr.dds", &Dds { four_cc: *b"BC6H", ..DDS }.with(&noise(64, 1)));
    sandbox.write("in/astc.ktx2", &Ktx { format: 165, ..KTX }.version_2(&[&[0; 64]]));
    sandbox.write("in/basis.ktx2", &Ktx { color_model: 166, ..KTX }.version_2(&[&[0; 64]]));
    sandbox.write("in/etc.ktx2", &Ktx { format: 147, ..KTX }.version_2(&[&[0; 32]]));
    let transcode = "transcode in -o in --to ktx";
    assert!(
        sandbox
            .ok(transcode)
            .stderr
            .ends_with("2 converted, 0 failed, 3 passed over as in a phone's format already\n")
    );
    let (files, red) = (sandbox.files("in"), sandbox.read("in/a.ktx"));
    for flag in ["", " --skip-existing"] {
        let messages = sandbox.ok(&format!("{transcode}{flag}")).stderr;
        assert!(
            messages.ends_with("0 failed, 5 passed over as in a phone's format already, 2 already there\n"),
            "{messages}"
        );
    }
    sandbox.write("in/a.dds", &dds(GREEN));
    assert!(sandbox.fails(transcode, 1).contains("--force") && sandbox.read("in/a.ktx") == red);
    sandbox.ok(&format!("{transcode} --force"));
    assert!(sandbox.read("in/a.ktx") != red && sandbox.files("in") == files);

    // A file that the tool would not have written is still an input.
    sandbox.write("in/basis.dds", &dds(RED));
    sandbox.ok("transcode in -o in --force");
    assert!(
        sandbox.path("in/basis.dds.ktx2").exists()
            && sandbox.fails("info in/basis.ktx2", 1).contains("Basis")
    );
}

#[test]
fn excluded_files_keep_their_names_for_a_second_run() {
    let sandbox = Sandbox::new();
    for name in ["wall.dds", "wall_rough.dds", "masks/a.dds", "deep/masks/b.dds"] {
        sandbox.write(&format!("rough/{name}"), &dds(RED));
    }
    sandbox.write("rough/wall.ktx2", &Ktx { format: 133, ..KTX }.version_2(&[&[0; 32]]));
    let folder = sandbox.path("rough");
    let mut first = sandbox.command("transcode -o out --color-space srgb --exclude *rough* --exclude masks/ --exclude *.ktx2 --exclude none");
    let messages = super::Run::of(first.arg(folder)).stderr;
    assert!(
        messages.contains("--exclude none matches no file")
            && messages.ends_with("1 converted, 0 failed, 4 excluded\n"),
        "{messages}"
    );
    sandbox.ok("transcode rough -o out --color-space linear --skip-existing");
    let spaces = Vec::from_iter(
        sandbox.files("out").iter().map(|name| sandbox.facts(&format!("out/{name}"))["color_space"].clone()),
    );
    assert_eq!(sandbox.files("out")[2], "wall.dds.ktx2");
    assert_eq!(spaces, ["linear", "linear", "srgb", "linear", "linear"]);
    assert!(
        sandbox
            .ok("decode rough -o pictures --exclude deep/**/*.dds")
            .stderr
            .ends_with("4 converted, 0 failed, 1 excluded\n")
    );
    sandbox.ok("decode rough/**/*.dds -o flat --exclude masks/ --exclude ./*ROUGH*");
    assert_eq!(sandbox.files("flat"), ["wall.png"]);
}

#[test]
#[cfg(unix)]
fn a_pattern_finds_each_file_once_through_links() {
    let sandbox = Sandbox::new();
    for name in ["in/a.dds", "in/sub/b.dds", "in/.hidden/c.dds", "outside/d.dds"] {
        sandbox.write(name, &dds(RED));
    }
    sandbox.shell("ln -s . in/loop; ln -s .. in/sub/up; ln -s sub in/again; ln -s ../outside in/out");
    sandbox.ok("decode in/**/*.dds -o all/");
    assert_eq!(sandbox.files("all"), ["a.png", "b.png", "d.png"]);
    sandbox.ok("decode **/sub/*.dds -o one/");
    assert_eq!(sandbox.files("one"), ["b.png"]);
}
