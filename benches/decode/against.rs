//! This build's kernels against those that another build of `bcn` exports.

use std::process::Command;

use bcn_wgpu::{DecodeOptions, Format, Output, reference, shader};
use wgpu::BufferUsages;

use crate::gpu::Gpu;
use crate::rivals::{self, Rival};
use crate::timing::{medians, timed};
use crate::{SIDE, blocks};

pub fn report(gpu: &Gpu, other_bcn: &str, formats: &[Format], rounds: usize) {
    println!("| format | output | theirs, Mtexel/s | ours | ours / theirs |\n|{}", "---|".repeat(5));
    for &format in formats {
        for &output in Output::ALL.iter().filter(|&&output| format.has_output(output)) {
            let options = DecodeOptions::new().output(output);
            let Some(theirs) = export(other_bcn, format, output) else { continue };
            let ours = (shader::wgsl(format, options), shader::tables_for(format, options));
            let [theirs, ours] = measure(gpu, format, options, [theirs, ours], rounds);
            println!("| {format} | {output} | {theirs:.0} | {ours:.0} | {:.2} |", ours / theirs);
        }
    }
}

/// A kernel's source, and its tables if it has any.
type Kernel = (String, Option<Vec<u8>>);

/// An older build may lack an output.
fn export(bcn: &str, format: Format, output: Output) -> Option<Kernel> {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("kernel.wgsl");
    let mut command = Command::new(bcn);
    command.args(["shader", &format.to_string(), "--texels", &output.to_string(), "-o"]).arg(&path);
    command.output().expect("--against names a program");
    Some((std::fs::read_to_string(&path).ok()?, std::fs::read(path.with_extension("tables.bin")).ok()))
}

/// Each kernel is bound as `docs/kernels.md` says. Its output stays in the buffer.
fn measure(
    gpu: &Gpu,
    format: Format,
    options: DecodeOptions,
    kernels: [Kernel; 2],
    rounds: usize,
) -> [f64; 2] {
    let blocks = blocks::real(format);
    let expected = reference::decode(&blocks::image(format, &blocks, SIDE, 1), options).unwrap();
    let texels = gpu.buffer(expected.len() as u64, BufferUsages::STORAGE | BufferUsages::COPY_SRC);
    let output = rivals::Output { texels, texture: None };

    let (cell_side, _) = format.decoded_format(Default::default(), options).block_dimensions();
    let row_bytes = expected.len() as u32 / (SIDE / cell_side);
    let spans_across = (row_bytes / 16).min(SIDE / 4);
    let grid = [SIDE / 4, SIDE / 4, 0, SIDE / 4, 0, spans_across, 0, 0];
    let grid = gpu.buffer_with(bytemuck::cast_slice(&grid), BufferUsages::UNIFORM);
    let blocks = gpu.buffer_with(&blocks, BufferUsages::STORAGE);
    let rivals = kernels.map(|(source, tables)| {
        let tables = tables.map(|bytes| gpu.buffer_with(&bytes, BufferUsages::UNIFORM));
        let buffers = [&grid, &blocks, &output.texels].into_iter().chain(&tables);
        let resources = buffers.map(wgpu::Buffer::as_entire_binding);
        Rival::new(gpu, &source, resources, &output, [spans_across / 16, SIDE / 16])
    });
    // Another build may transcode to other bytes.
    rivals[1].run();
    assert!(gpu.read(&output.texels) == expected, "our {format} kernel is wrong");
    let times = medians(&mut rivals.each_ref().map(|rival| timed(|| rival.run())), rounds);
    [0, 1].map(|kernel| f64::from(SIDE * SIDE) / times[kernel] / 1e6)
}
