//! The `bcn` tool, run as a user runs it. Nothing here needs an adapter.

mod batches;
mod commands;
mod containers;
mod flags;
mod old_headers;
mod packs;
mod pictures;
mod reopening;
mod resuming;
mod safety;
mod transcode;
mod uncompressed;

use std::path::PathBuf;
use std::process::Command;

/// An empty folder in which `bcn` runs.
pub struct Sandbox(tempfile::TempDir);

pub struct Run {
    pub status: i32,
    pub stdout: Vec<u8>,
    pub stderr: String,
}

impl Run {
    pub fn of(command: &mut Command) -> Self {
        let output = command.output().unwrap();
        let stderr = String::from_utf8(output.stderr).unwrap();
        assert!(!stderr.contains("panicked"), "{stderr}");
        Self { status: output.status.code().expect("killed by a signal"), stdout: output.stdout, stderr }
    }

    pub fn text(&self) -> &str {
        std::str::from_utf8(&self.stdout).unwrap()
    }
}

impl Sandbox {
    pub fn new() -> Self {
        Self(tempfile::tempdir().unwrap())
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn write(&self, name: &str, bytes: &[u8]) {
        std::fs::create_dir_all(self.path(name).parent().unwrap()).unwrap();
        std::fs::write(self.path(name), bytes).unwrap();
    }

    pub fn read(&self, name: &str) -> Vec<u8> {
        std::fs::read(self.path(name)).unwrap()
    }

    pub fn picture(&self, name: &str) -> image::DynamicImage {
        let reader = image::ImageReader::open(self.path(name)).unwrap();
        if !name.ends_with(".png") {
            return reader.decode().unwrap();
        }
        // The tool's `image` has no PNG of its own.
        let mut png = png::Decoder::new(reader.into_inner()).read_info().unwrap();
        let mut bytes = vec![0; png.output_buffer_size().unwrap()];
        let png::OutputInfo { width, height, color_type, bit_depth, .. } =
            png.next_frame(&mut bytes).unwrap();
        let words = || bytes.as_chunks().0.iter().map(|&word| u16::from_be_bytes(word)).collect();
        match color_type.samples() {
            1 if bit_depth == png::BitDepth::Sixteen => image::DynamicImage::ImageLuma16(
                image::ImageBuffer::from_raw(width, height, words()).unwrap(),
            ),
            3 if bit_depth == png::BitDepth::Sixteen => {
                image::DynamicImage::ImageRgb16(image::ImageBuffer::from_raw(width, height, words()).unwrap())
            }
            4 if bit_depth == png::BitDepth::Sixteen => image::DynamicImage::ImageRgba16(
                image::ImageBuffer::from_raw(width, height, words()).unwrap(),
            ),
            1 => image::GrayImage::from_raw(width, height, bytes).unwrap().into(),
            3 => image::RgbImage::from_raw(width, height, bytes).unwrap().into(),
            _ => image::RgbaImage::from_raw(width, height, bytes).unwrap().into(),
        }
    }

    /// What `bcn info --json` says of a file.
    pub fn facts(&self, name: &str) -> serde_json::Value {
        serde_json::from_slice(&self.ok(&format!("info {name} --json")).stdout).unwrap()
    }

    /// Every file below a folder, sorted.
    pub fn files(&self, folder: &str) -> Vec<String> {
        let root = self.path(folder);
        let entries = walkdir::WalkDir::new(&root)
            .sort_by_file_name()
            .into_iter()
            .flatten()
            .filter(|entry| entry.file_type().is_file());
        entries
            .map(|entry| entry.path().strip_prefix(&root).unwrap().to_string_lossy().replace('\\', "/"))
            .collect()
    }

    /// `arguments` is split at spaces. `decode` and `transcode` take the CPU engine unless they name one.
    pub fn command(&self, arguments: &str) -> Command {
        let mut command = Command::new(env!("CARGO_BIN_EXE_bcn"));
        command.current_dir(self.0.path()).args(arguments.split(' '));
        if ["decode", "transcode"].iter().any(|name| arguments.starts_with(name))
            && !arguments.contains("--engine")
        {
            command.args(["--engine", "cpu"]);
        }
        command
    }

    /// Runs a shell line, in which `$BCN` is the tool.
    #[cfg(unix)]
    pub fn shell(&self, line: &str) -> Run {
        Run::of(
            Command::new("bash")
                .args(["-c", line])
                .current_dir(self.0.path())
                .env("BCN", env!("CARGO_BIN_EXE_bcn")),
        )
    }

    pub fn run(&self, arguments: &str) -> Run {
        Run::of(&mut self.command(arguments))
    }

    pub fn ok(&self, arguments: &str) -> Run {
        let run = self.run(arguments);
        assert_eq!(run.status, 0, "bcn {arguments}: {}", run.stderr);
        run
    }

    /// Returns standard error.
    pub fn fails(&self, arguments: &str, status: i32) -> String {
        let run = self.run(arguments);
        assert_eq!(run.status, status, "bcn {arguments}: {}", run.stderr);
        run.stderr
    }
}
