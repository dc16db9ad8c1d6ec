//! This build's kernels against those that another build of `bcn` exports.

use std::process::Command;

use bcn_wgpu::{DecodeOptions, Format, Output, reference, shader};
use wgpu::BufferUsages;

use crate::gpu::Gpu;
use crate::rivals::{self, Rival};
use crate::timing::{medians, timed};
use crate::{SIDE, blocks};

const OUTPUTS: [(Output, &str); 3] =
    [(Output::Default, "default"), (Output::Norm16, "norm16"), (Output::Float16, "float16")];

pub fn report(gpu: &Gpu, other_bcn: &str, formats: &[Format], rounds: usize) {
    println!("| format | texels | theirs, Mtexel/s | ours | ours / theirs |\n|{}", "---|".repeat(5));
    for &format in formats {
        let is_ramps = format.decoded_format(Default::default(), DecodeOptions::new()).components() < 4;
        for &(output, texels) in &OUTPUTS[..if is_ramps { 3 } else { 1 }] {
            let options = DecodeOptions::new().output(output);
            let kernels =
                [export(other_bcn, format, texels), (shader::wgsl(format, options), shader::tables(format))];
            let [theirs, ours] = measure(gpu, format, options, kernels, rounds);
            println!("| {format} | {texels} | {theirs:.0} | {ours:.0} | {:.2} |", ours / theirs);
        }
    }
}

/// A kernel's source, and its tables if it has any.
type Kernel = (String, Option<Vec<u8>>);

fn export(bcn: &str, format: Format, texels: &str) -> Kernel {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("kernel.wgsl");
    let mut command = Command::new(bcn);
    command.args(["shader", &format.to_string(), "--texels", texels, "-o"]).arg(&path);
    assert!(command.output().expect("--against names a program").status.success(), "{bcn} exports no kernel");
    (std::fs::read_to_string(&path).unwrap(), std::fs::read(path.with_extension("tables.bin")).ok())
}

/// Each kernel is bound as `docs/kernels.md` says, and followed by the copy into a texture.
fn measure(
    gpu: &Gpu,
    format: Format,
    options: DecodeOptions,
    kernels: [Kernel; 2],
    rounds: usize,
) -> [f64; 2] {
    let blocks = blocks::real(format);
    let expected = reference::decode(&blocks::image(format, &blocks, SIDE, 1), options).unwrap();
    // Any texture with texels of this size will do for the copy, and these need no feature.
    let stand_in = if options == DecodeOptions::new() { options } else { options.output(Output::Float16) };
    let output = rivals::Output::new(gpu, format, stand_in);

    let row_bytes = expected.len() as u32 / SIDE;
    let spans_across = (row_bytes / 16).min(SIDE / 4);
    let grid = [SIDE / 4, SIDE / 4, 0, SIDE / 4, 0, spans_across, 0, 0];
    let grid = gpu.buffer_with(bytemuck::cast_slice(&grid), BufferUsages::UNIFORM);
    let blocks = gpu.buffer_with(&blocks, BufferUsages::STORAGE);
    let rivals = kernels.map(|(source, tables)| {
        let tables = tables.map(|bytes| gpu.buffer_with(&bytes, BufferUsages::UNIFORM));
        let buffers = [&grid, &blocks, &output.texels].into_iter().chain(&tables);
        let resources = buffers.map(wgpu::Buffer::as_entire_binding);
        let rival = Rival::new(gpu, &source, resources, &output, [spans_across / 16, SIDE / 16]);
        rival.run();
        assert!(gpu.read(&output.texels) == expected, "a {format} kernel is wrong");
        rival
    });
    let times = medians(&mut rivals.each_ref().map(|rival| timed(|| rival.run())), rounds);
    [0, 1].map(|kernel| f64::from(SIDE * SIDE) / times[kernel] / 1e6)
}
