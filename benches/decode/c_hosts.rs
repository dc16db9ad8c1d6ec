//! A large texture through the C library's host for this API, against the same through wgpu.

use std::io::{BufRead, BufReader, Write};
use std::process::{Command, Stdio};

use bcn_wgpu::{Format, Route, TextureOptions};

use crate::gpu::Gpu;
use crate::timing::{medians, timed};
use crate::{SIDE, blocks};

/// `program` is built from `integrations/c/benches/hosts.c`.
pub fn report(gpu: &Gpu, program: &str, formats: &[Format], rounds: usize) {
    println!("| format | wgpu, ms | C, ms | C / wgpu |\n|{}", "---|".repeat(4));
    for &format in formats {
        let (blocks, file) = (blocks::real(format), tempfile::NamedTempFile::new().unwrap());
        std::fs::write(&file, &blocks).unwrap();
        let mut command = Command::new(program);
        command.arg(gpu.device.adapter_info().backend.to_str()).arg(file.path());
        command.args([format as u32 + 1, SIDE].map(|number| number.to_string()));
        let mut child =
            command.stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().expect("--c-hosts names a program");
        let (mut turns, mut answers) =
            (child.stdin.take().unwrap(), BufReader::new(child.stdout.take().unwrap()).lines());

        let image = blocks::image(format, &blocks, SIDE, 1);
        let in_wgpu = timed(|| {
            gpu.decoder.create_texture(&image, TextureOptions::new().route(Route::Kernels)).unwrap();
            gpu.wait();
        });
        let in_c = Box::new(move || {
            writeln!(turns).unwrap();
            answers.next().expect("the host has failed").unwrap().parse().unwrap()
        });
        let times = medians(&mut [in_wgpu, in_c], rounds);
        child.wait().unwrap();
        let (wgpu, c) = (1e3 * times[0], 1e3 * times[1]);
        println!("| {format} | {wgpu:.1} | {c:.1} | {:.2} |", c / wgpu);
    }
}
