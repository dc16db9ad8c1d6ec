//! The commands that use an adapter.

use bcn_wgpu::Image;
use serde_json::Value;

use crate::builders::{DDS, Dds};
use crate::cli::Sandbox;
use crate::{decode, device, noise, sample};

#[test]
fn the_gpu_engine_names_its_adapter_and_equals_the_reference() {
    let sandbox = Sandbox::new();
    // Wider than any texture, and taller than one strip.
    let wide = Dds { width: 65536, height: 261, mips: 3, four_cc: *b"BC7L", ..DDS }.with(&noise(24 << 20, 1));
    for file in [std::fs::read(sample("sky_bc6h.dds")).unwrap(), wide] {
        sandbox.write("in.dds", &file);
        for engine in ["gpu", "auto"] {
            let run = sandbox.ok(&format!("decode in.dds -o - --to raw --engine {engine}"));
            assert!(
                run.stderr.contains("engine: gpu") && run.stderr.contains(&device::adapter().get_info().name)
            );
            assert!(run.stdout == decode(&Image::parse(&file).unwrap()));
        }
    }
}

#[test]
fn both_engines_transcode_to_the_same_file() {
    let sandbox = Sandbox::new();
    // More than one core's task.
    sandbox.write("in.dds", &Dds { width: 1030, height: 301, mips: 11, ..DDS }.with(&noise(1 << 18, 1)));
    let [gpu, cpu] =
        ["gpu", "cpu"].map(|engine| sandbox.ok(&format!("transcode in.dds -o - --engine {engine}")));
    assert!(gpu.stderr.contains("engine: gpu") && gpu.stdout.len() > 300_000 && gpu.stdout == cpu.stdout);
}

#[test]
fn devices_lists_the_adapter() {
    assert!(Sandbox::new().ok("devices").text().contains(&device::adapter().get_info().name));
}

#[test]
fn conform_writes_json_and_a_page_and_strict_follows_the_sampler() {
    let sandbox = Sandbox::new();
    sandbox.write("<b>.dds", &std::fs::read(sample("tiles_bc5.dds")).unwrap());
    let run = sandbox.ok("conform <b>.dds --json --html report.html");
    let report: Value = serde_json::from_slice(&run.stdout).unwrap();
    let entry = &report["formats"][0];
    assert_eq!(
        (&report["version"], &entry["format"], &entry["compute"]["mismatches"]),
        (&1.into(), &"bc5u".into(), &0.into())
    );

    let page = String::from_utf8(sandbox.read("report.html")).unwrap();
    assert!(
        page.contains("&lt;b&gt;.dds")
            && !page.contains("<b>")
            && page.matches("data:image/png").count() == 3
    );
    assert_eq!(
        sandbox.run("conform <b>.dds --strict").status,
        i32::from(entry["native"]["status"] == "outside-tolerance")
    );
    assert!(sandbox.fails("conform <b>.dds --html report.html", 1).contains("--force"));

    sandbox.write("all.json", &sandbox.ok("conform --format bc1 --seed 9 --all-adapters --json").stdout);
    let all: Value = serde_json::from_slice(&sandbox.read("all.json")).unwrap();
    let (bc1, astc) = (&all[0]["formats"][0], &all[0]["formats"][0]["transcode"]["astc"]);
    assert_eq!((&astc["blocks"], &astc["mismatches"]), (&bc1["compute"]["blocks"], &0.into()));
    assert_eq!(entry["transcode"]["eac"]["mismatches"], 0);
    sandbox.write("one.json", &run.stdout);
    assert!(sandbox.ok("conform --compare one.json all.json").text().contains("not checked"));
}

#[test]
fn a_successful_run_prints_no_error_without_a_runtime_folder() {
    let sandbox = Sandbox::new();
    let mut command = sandbox.command("decode -o out.png --engine gpu");
    let run = crate::cli::Run::of(
        command.arg(sample("tiles_bc5.dds")).env_remove("XDG_RUNTIME_DIR").env_remove("WAYLAND_DISPLAY"),
    );
    assert!(run.status == 0 && !run.stderr.lines().any(|line| line.starts_with("error")), "{}", run.stderr);
}

/// Mesa writes the GLSL that it is given to one folder, and prefers what it finds in another.
#[cfg(target_os = "linux")]
#[test]
fn on_a_driver_that_miscompiles_or_refuses_auto_is_right_and_gpu_fails() {
    let sandbox = Sandbox::new();
    let file = Dds { width: 64, height: 64, mips: 3, ..DDS }.with(&noise(1 << 13, 1));
    sandbox.write("in/a.dds", &file);
    sandbox.write("in/b.dds", &file);
    let on_mesa = |arguments: &str, variable: &str| {
        let mut command = sandbox.command(arguments);
        command.env_remove("WGPU_ADAPTER_NAME").env(variable, sandbox.path("glsl"));
        crate::cli::Run::of(command.envs([
            ("WGPU_BACKEND", "gl"),
            ("LIBGL_ALWAYS_SOFTWARE", "1"),
            ("MESA_SHADER_CACHE_DISABLE", "true"),
        ]))
    };
    std::fs::create_dir(sandbox.path("glsl")).unwrap();
    assert_eq!(on_mesa("decode in/a.dds -o right.raw --engine gpu", "MESA_SHADER_DUMP_PATH").status, 0);
    let sources = sandbox.files("glsl").into_iter().map(|name| format!("glsl/{name}"));
    let sources = sources.map(|name| (String::from_utf8(sandbox.read(&name)).unwrap(), name));
    let (source, name) =
        sources.into_iter().find(|(source, _)| source.contains("21846u")).expect("no kernel was dumped");

    for (fault, cause) in
        [("21000u", "gives wrong results on llvmpipe"), ("no such name", "cannot be built on llvmpipe")]
    {
        sandbox.write(&name, source.replace("21846u", fault).as_bytes());
        let run = |arguments| on_mesa(arguments, "MESA_SHADER_READ_PATH");
        let auto = run("decode in -o out/ --to raw --force --engine auto");
        assert_eq!((auto.status, auto.stderr.matches(cause).count()), (0, 1), "{}", auto.stderr);
        assert!(
            ["out/a.raw", "out/b.raw"].iter().all(|path| sandbox.read(path) == sandbox.read("right.raw"))
        );

        let forced = run("decode in/a.dds -o forced.raw --engine gpu");
        assert!(
            forced.status == 1 && forced.stderr.contains(&format!("the bc1 kernel {cause}")),
            "{}",
            forced.stderr
        );
        assert!(!sandbox.path("forced.raw").exists());

        let conform = run("conform in/a.dds");
        assert!(conform.status == 1 && conform.text().contains("The kernels DIFFER"), "{}", conform.text());
        assert_eq!(conform.text().contains("cannot be built"), cause.starts_with("cannot"));
    }
}
