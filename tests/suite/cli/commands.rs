//! Arguments, exit statuses, and the smaller commands.

use bcn_wgpu::{Format, Image};
use serde_json::{Value, json};

use super::{Run, Sandbox};
use crate::builders::{DDS, Dds};
use crate::{decode, flat, from_blocks, noise};

#[test]
fn wrong_usage_is_status_2() {
    let sandbox = Sandbox::new();
    sandbox.write("a.dds", &DDS.with(&[0; 32]));
    for arguments in [
        "frobnicate",
        "decode a.dds",
        "decode a.dds -o a.gif",
        "decode a.dds -o a.png --engine abacus",
        "decode a.dds -o a.png --format bc7",
        "decode a.dds -o a.png --format bc7 --size 0x4",
        "decode a.dds -o a.png --exposure NaN",
        "decode a.dds -o a.raw --cross",
        "decode a.dds -o - --all",
        "decode a.dds a.dds -o a.png",
        "decode a.dds - -o out",
        "shader bc8",
    ] {
        assert!(sandbox.fails(arguments, 2).starts_with("error: "));
    }
    assert_eq!(sandbox.files(""), ["a.dds"]);
}

#[test]
fn without_an_adapter_auto_uses_the_reference_and_gpu_fails() {
    let sandbox = Sandbox::new();
    sandbox.write("a.dds", &DDS.with(&[0; 32]));
    // No build of the tool has this backend.
    let run = |arguments| Run::of(sandbox.command(arguments).env("WGPU_BACKEND", "webgpu"));
    let auto = run("decode a.dds -o auto.png --engine auto");
    assert_eq!((auto.status, auto.stderr.lines().count()), (0, 1));
    assert!(auto.stderr.contains("engine: cpu") && auto.stderr.contains("driver"));
    assert_eq!(run("decode a.dds -o gpu.png --engine gpu").status, 1);
    assert_eq!(
        Run::of(sandbox.command("decode a.dds -o gpu.png --engine gpu").env("WGPU_ADAPTER_NAME", "abacus"))
            .status,
        1
    );
    assert_eq!(sandbox.files(""), ["a.dds", "auto.png"]);
}

#[test]
fn bare_blocks_and_standard_streams() {
    let sandbox = Sandbox::new();
    let data = noise(200, 1);
    sandbox.write("dump.bin", &data);
    let mut command = sandbox.command("decode - -o - --to raw --format bc7 --size 7x6 --offset 0x11");
    let run = Run::of(command.stdin(std::fs::File::open(sandbox.path("dump.bin")).unwrap()));
    assert_eq!(run.stdout, decode(&from_blocks(flat(Format::Bc7, 7, 6), &data[17..])));
    assert!(
        sandbox
            .fails("decode dump.bin -o a.png --format bc7 --size 16x16", 1)
            .contains("256 bytes needed, 200 found")
    );
}

#[test]
fn the_container_is_told_by_its_bytes_and_warnings_are_shown() {
    let sandbox = Sandbox::new();
    let file = Dds { mips: 4, ..DDS }.with(&noise(41, 1));
    sandbox.write("a.ktx2", &file);
    let run = sandbox.ok("decode a.ktx2 -o a.RAW");
    assert_eq!(sandbox.read("a.RAW"), decode(&Image::parse(&file).unwrap()));
    assert!(run.stderr.contains("warning: a.ktx2: the file ends early"));
    assert!(sandbox.ok("info a.ktx2").text().contains("2 of its 4 levels"));

    let facts: Value = serde_json::from_slice(&sandbox.ok("info a.ktx2 --json").stdout).unwrap();
    let expected = json!({
        "file": "a.ktx2", "container": "DDS", "format": "bc1", "shape": "2d", "width": 8, "height": 8, "depth": 1,
        "layers": 1, "faces": 1, "face_names": [], "mips": 2, "color_space": "linear", "alpha_mode": "straight",
        "bottom_up": false, "right_to_left": false, "swizzle": null, "normal_map": false, "compressed_bytes": 40,
        "decoded_bytes": 320, "warnings": ["the file ends early: 2 of its 4 levels are complete"],
    });
    assert_eq!(facts, expected);
}

/// `bcn shader` has naga validate each kernel with no capabilities before it translates it.
#[test]
fn every_kernel_translates_to_every_language() {
    let sandbox = Sandbox::new();
    let marks: [(&str, &[u8]); 5] = [
        ("wgsl", b"@compute"),
        ("spirv", b"\x03\x02\x23\x07"),
        ("msl", b"[[buffer(2)]]"),
        ("hlsl", b"register(u2)"),
        ("glsl", b"#version 310 es"),
    ];
    for format in Format::ALL {
        let decoded = ["default", "norm16", "float16"].map(String::from);
        for texels in decoded.into_iter().chain(format.targets().iter().map(ToString::to_string)) {
            for (language, mark) in marks {
                let kernel =
                    sandbox.ok(&format!("shader {format} --texels {texels} --lang {language}")).stdout;
                assert!(
                    kernel.windows(mark.len()).any(|window| window == mark),
                    "{format} {texels} {language}"
                );
            }
        }
    }
}

#[test]
fn kernels_keep_the_portability_rules_that_a_search_can_check() {
    let transcoders =
        crate::transcode::transcoders().map(|(format, target)| (format, crate::DEFAULT.output(target)));
    for (format, options) in crate::codecs().into_iter().chain(transcoders) {
        let source = bcn_wgpu::shader::wgsl(format, options);
        let everywhere =
            ["f32", "f16", "pack4x8", "pack2x16", "extractBits", "switch", "var<private>", "array("];
        // A transcoder tries several encodings with one copy of the code.
        let loops = ["loop", "for ("]
            .into_iter()
            .filter(|_| !format.decoded_format(Default::default(), options).is_compressed());
        for banned in everywhere.into_iter().chain(loops) {
            assert!(
                !source.lines().any(|line| !line.trim().starts_with("//") && line.contains(banned)),
                "{format} uses {banned}"
            );
        }
    }
}

#[test]
fn stored_reports_open_whole() {
    let sandbox = Sandbox::new();
    let stored = include_str!("../../data/report-v1.json");
    let report: bcn_wgpu::conformance::Report = serde_json::from_str(stored).unwrap();
    assert_eq!(serde_json::to_value(report).unwrap(), serde_json::from_str::<Value>(stored).unwrap());

    let other = stored.replace("within-tolerance", "exact").replace('\n', "\r\n");
    sandbox.write("a.json", stored.as_bytes());
    sandbox.write(
        "utf16.json",
        &format!("\u{FEFF}{other}").encode_utf16().flat_map(u16::to_le_bytes).collect::<Vec<_>>(),
    );
    sandbox.write("newer.json", br#"{"version": 2}"#);
    sandbox.write("other.json", b"[]");
    assert!(!sandbox.ok("conform --compare a.json a.json").text().contains("differs"));
    assert!(sandbox.ok("conform --compare a.json utf16.json").text().contains("differs"));
    assert!(sandbox.fails("conform --compare a.json newer.json", 1).contains("newer bcn"));
    assert!(sandbox.fails("conform --compare a.json other.json", 1).contains("not a report"));
}

#[test]
fn help_has_examples_and_completions_know_the_flags() {
    let sandbox = Sandbox::new();
    for command in
        ["--help", "decode --help", "transcode --help", "info --help", "conform --help", "shader --help"]
    {
        assert!(sandbox.ok(command).text().contains("Examples:"));
    }
    assert!(sandbox.ok("completions bash").text().contains("--normal-z"));
}

#[test]
fn a_large_file_from_cryengine_is_refused_only_if_it_is_split() {
    let sandbox = Sandbox::new();
    let mut file = Dds { width: 1024, height: 1024, ..DDS }.with(&vec![0; 1 << 19]);
    file[124..128].copy_from_slice(b"FYRC");
    sandbox.write("whole", &file);
    sandbox.write("split", &file[..1 << 17]);
    assert_eq!(sandbox.facts("whole")["width"], 1024);
    assert!(sandbox.fails("info split", 1).contains("CryEngine"));
}
