//! Nothing is lost, whatever goes wrong.

use super::Sandbox;
use crate::builders::{DDS, Dds};
use crate::noise;

/// With `big.dds`, which decodes to 16 MiB, and `old.png` and `old.raw`.
fn sandbox() -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox.write("big.dds", &Dds { width: 2048, height: 2048, ..DDS }.with(&noise(2 << 20, 1)));
    sandbox.write("old.png", b"precious");
    sandbox.write("old.raw", b"precious");
    sandbox
}

fn assert_untouched(sandbox: &Sandbox) {
    assert_eq!(sandbox.files(""), ["big.dds", "old.png", "old.raw"]);
    assert_eq!([sandbox.read("old.png"), sandbox.read("old.raw")], [b"precious"; 2]);
    assert_eq!(sandbox.read("big.dds").len(), 128 + (2 << 20));
}

#[test]
fn a_file_is_replaced_only_with_force_and_only_by_a_success() {
    let sandbox = sandbox();
    assert!(sandbox.fails("decode big.dds -o old.raw", 1).contains("--force"));
    sandbox.fails("decode old.png -o old.raw --force", 1);
    sandbox.fails("decode missing.dds -o old.raw --force", 1);
    assert!(sandbox.fails("decode big.dds -o ./big.dds --force", 1).contains("never overwritten"));
    assert!(sandbox.fails("decode big.dds -o old.raw/below/a.png", 1).contains("cannot write"));
    assert!(
        sandbox.fails("decode big.dds -o old.raw --force --max-decoded 15M", 1).contains("--max-decoded")
    );
    assert_untouched(&sandbox);
    sandbox.ok("decode big.dds -o old.raw --force");
    assert_eq!(sandbox.read("old.raw").len(), 16 << 20);
}

#[test]
fn all_writes_nothing_if_one_name_is_taken() {
    let sandbox = Sandbox::new();
    sandbox.write("a.dds", &Dds { mips: 2, ..DDS }.with(&[0; 40]));
    sandbox.write("a_mip1.png", b"precious");
    sandbox.fails("decode a.dds -o a.png --all", 1);
    assert_eq!(sandbox.files(""), ["a.dds", "a_mip1.png"]);
}

#[cfg(target_os = "linux")]
mod on_linux {
    use super::*;
    use crate::builders::{KTX, Ktx, zstandard_bomb};

    #[test]
    fn an_input_is_not_reached_through_a_link_or_a_redirection() {
        let sandbox = sandbox();
        let run = sandbox.shell("ln -s big.dds link.dds; $BCN decode big.dds -o link.dds -f; rm link.dds; $BCN decode - -o big.dds -f < big.dds");
        assert_eq!(run.stderr.matches("never overwritten").count(), 2);
        assert_untouched(&sandbox);
    }

    #[test]
    fn a_full_disk_and_a_closed_pipe_end_cleanly() {
        let sandbox = sandbox();
        for kind in ["png", "tga", "jpg", "webp", "tif", "raw", "exr", "dds", "old-dds"] {
            let decode = format!("$BCN decode big.dds --engine cpu --to {kind} --force -o");
            let too_large = sandbox.shell(&format!("ulimit -f 64; {decode} old.png"));
            let full = sandbox.shell(&format!("{decode} - > /dev/full"));
            let closed = sandbox.shell(&format!("set -o pipefail; {decode} - | head -c 1"));
            assert_eq!([too_large.status, full.status, closed.status], [1, 1, 0], "{kind}");
            assert!(full.stderr.contains("No space left") && !closed.stderr.contains("error"));
        }
        assert_untouched(&sandbox);
    }

    #[test]
    fn an_interrupted_run_leaves_nothing_behind() {
        let sandbox = sandbox();
        // A sparse file of 1 GiB decoded, so that the run is still writing when the signal comes.
        let header = Dds { width: 16384, height: 16384, ..DDS }.with(&[]);
        sandbox.write("huge.dds", &header);
        let run = sandbox.shell(
            "truncate -s 129M huge.dds; $BCN decode huge.dds -o old.png --engine cpu --force & \
             until compgen -G '.bcn-*' > /dev/null || ! kill -0 $!; do :; done; kill $!; wait $!; status=$?; rm huge.dds; exit $status",
        );
        assert_eq!(run.status, 130);
        assert_untouched(&sandbox);
    }

    #[test]
    fn a_signal_ends_the_run_unless_it_was_to_be_ignored() {
        let sandbox = sandbox();
        for (setting, signal, status) in [
            ("--default-signal", "HUP", 130),
            ("--default-signal", "INT", 130),
            ("nohup", "HUP", 0),
            ("--ignore-signal=INT", "INT", 0),
        ] {
            // The tool opens the pipe after it has set its handlers, and then waits on it.
            let run = sandbox.shell(&format!(
                "mkfifo pipe; env {setting} $BCN decode pipe -o /dev/null --to raw --engine cpu & \
                 exec 3> pipe; kill -{signal} $!; (({status} == 0)) && cat big.dds >&3 && exec 3>&-; wait $!; status=$?; rm pipe; exit $status"
            ));
            assert_eq!(run.status, status, "{setting} {signal}: {}", run.stderr);
        }
    }

    #[test]
    fn a_batch_fits_its_address_space() {
        let sandbox = Sandbox::new();
        let file = Dds { width: 4096, height: 4096, four_cc: *b"DXT5", ..DDS }.with(&[7; 16].repeat(1 << 20));
        (0..3).for_each(|number| sandbox.write(&format!("in/{number}.dds"), &file));
        for (mebibytes, threads) in [(240, 2), (1000, 16)] {
            for (command, kind) in [("decode", "png"), ("transcode", "ktx2")] {
                let line = format!(
                    "ulimit -v {}; RAYON_NUM_THREADS={threads} $BCN {command} in -o {kind}{threads}",
                    mebibytes << 10
                );
                let run = sandbox.shell(&line);
                assert_eq!(run.status, 0, "{line}: {}", run.stderr);
                assert_eq!(
                    sandbox.files(&format!("{kind}{threads}")),
                    [0, 1, 2].map(|number| format!("{number}.{kind}"))
                );
            }
        }
    }

    #[test]
    fn a_huge_value_is_carried_over_or_refused() {
        let sandbox = Sandbox::new();
        let value = "v".repeat(100_000_000);
        sandbox
            .write("in", &Ktx { format: 133, key_values: &[("huge", &value)], ..KTX }.version_2(&[&[0; 32]]));
        let transcode = |mebibytes: u32| {
            sandbox.shell(&format!("ulimit -v {}; $BCN transcode in -o out.ktx2", mebibytes << 10))
        };
        for mebibytes in [160, 200] {
            let run = transcode(mebibytes);
            assert!(
                run.status == 1 && run.stderr.contains("out of memory") && sandbox.files("") == ["in"],
                "{}",
                run.stderr
            );
        }
        assert_eq!(transcode(500).status, 0);
        let written = ktx2::Reader::new(sandbox.read("out.ktx2")).unwrap();
        assert!(written.key_value_data().any(|(key, found)| key == "huge" && found.len() == value.len() + 1));
    }

    #[test]
    fn a_picture_too_large_for_memory_is_streamed_or_refused() {
        let sandbox = Sandbox::new();
        // Transparent texels, so that the picture has 256 MiB.
        let blocks = [0, 0, 0, 0, 255, 255, 255, 255].repeat(2048 * 2048);
        sandbox.write("in.dds", &Dds { width: 8192, height: 8192, ..DDS }.with(&blocks));
        for (kind, is_streamed) in [("tga", true), ("tif", true), ("webp", false), ("exr", false)] {
            let run = sandbox.shell(&format!("ulimit -v 512000; $BCN decode in.dds -o out/a.{kind}"));
            assert_eq!(
                (run.status, run.stderr.contains("out of memory")),
                (i32::from(!is_streamed), !is_streamed)
            );
        }
        assert_eq!(sandbox.files("out"), ["a.tga", "a.tif"]);
    }

    #[test]
    fn lying_headers_are_refused_in_little_memory() {
        let sandbox = Sandbox::new();
        let gigabyte = Ktx { format: 145, width: 32768, height: 32768, scheme: 2, ..KTX };
        let cases = [
            (Dds { width: 32768, height: 32768, ..DDS }.with(&[0; 64]), "too short"),
            (Dds { width: 1 << 20, height: 1 << 20, ..DDS }.with(&[0; 64]), "over the limit"),
            (gigabyte.version_2_stored(&[(zstandard_bomb(2), 1 << 30)]), "but needs"),
            (
                Ktx { width: 64, height: 64, ..gigabyte }
                    .version_2_stored(&[(zstandard_bomb(1 << 16), 4096)]),
                "inflates past",
            ),
            (
                Ktx { width: 16384, height: 16384, ..gigabyte }
                    .version_2_stored(&[(zstandard_bomb(1 << 16), 1 << 28)]),
                "inflates past",
            ),
        ];
        // Its window is 128 MiB.
        let mut wide = zstandard_bomb(1100);
        wide[5] = 17 << 3;
        let small = Ktx { width: 4, height: 4, ..gigabyte }.version_2_stored(&[(wide, 16)]);
        for (file, cause) in cases.into_iter().chain([(small, "inflates past")]) {
            sandbox.write("in", &file);
            let run = sandbox.shell("ulimit -v 120000; $BCN decode in -o out.png");
            assert!(run.status == 1 && run.stderr.contains(cause), "{}", run.stderr);
        }
    }
}
