//! Compiles every kernel's MSL as C++, and runs it under the sanitizers. This is clang, and not Apple's compiler.

use std::fs;
use std::path::Path;
use std::process::Command;

use bcn_wgpu::plan::{Budget, Place, Transfer};
use bcn_wgpu::shader::{self, Language};
use bcn_wgpu::{DecodeOptions, DeviceProfile, Format, Output, Parts, conformance, wgpu};
use rayon::prelude::*;

const HERE: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/metal");

/// MSL gives an array of any length the length 1, so bounds are left to the address sanitizer.
const FLAGS: &str = "-std=c++20 -fdeclspec -O1 -Wno-unknown-attributes \
    -fsanitize=undefined,address -fno-sanitize=array-bounds,object-size -fno-sanitize-recover=all";

fn run(command: &mut Command) -> Result<(), String> {
    let output = command.output().map_err(|error| format!("{command:?}: {error}"))?;
    if output.status.success() { Ok(()) } else { Err(String::from_utf8_lossy(&output.stderr).into()) }
}

fn check(folder: &Path, format: Format, options: DecodeOptions) -> Result<(), String> {
    let write = |name: &str, bytes: &[u8]| fs::write(folder.join(name), bytes).unwrap();
    let source = shader::translate(shader::wgsl(format, options), Language::Msl).unwrap();
    write("kernel.metal", &source);
    let slots = str::from_utf8(&source).unwrap().split("[[buffer(").skip(1);
    let buffers = Vec::from_iter(slots.map(|slot| format!("buffer[{}]", &slot[..1]))).join(",");
    run(Command::new(std::env::var("CLANG").unwrap_or("clang++".into()))
        .current_dir(folder)
        .args(FLAGS.split_whitespace())
        .arg(format!("-DBUFFERS={buffers}"))
        .args(["-I", ".", "-I", HERE, "-o", "dispatch", &format!("{HERE}/dispatch.cpp")]))?;

    let image = conformance::quick_image(format);
    let (plane, memory) = (image.plane(Default::default()).unwrap(), Place::Memory { offset: 0, pitch: 0 });
    let transfer = Transfer::new(format, [plane.width(), plane.height()], memory, memory).options(options);
    let profile = DeviceProfile::new(wgpu::Features::empty(), wgpu::Limits::defaults());
    let plan = profile.plan_regions([transfer], Budget::new()).unwrap();
    let [pass] = plan.passes() else { panic!("these few blocks take one pass") };
    let [dispatch] = pass.dispatches[..] else { panic!("and one dispatch") };

    let mut input = vec![0; pass.staging_bytes as usize];
    pass.stage(&Parts::ALL, |_| plane.bytes(), &mut input).unwrap();
    write("0", dispatch.grid.map(u32::to_le_bytes).as_flattened());
    write("1", &input);
    write("2", &vec![0xA5; pass.output_bytes as usize]);
    write("3", &shader::tables_for(format, options).unwrap_or_default());
    write("4", &[0; 8]);
    let invocations = [16 * dispatch.workgroups[0], 4 * dispatch.workgroups[1]];
    run(Command::new(folder.join("dispatch"))
        .current_dir(folder)
        .args(invocations.map(|count| count.to_string())))?;

    let expected = pass.expected_output(&Parts::ALL, |_| plane.bytes()).unwrap();
    expected
        .matches(&fs::read(folder.join("2")).unwrap())
        .then_some(())
        .ok_or("it differs from the CPU".into())
}

#[test]
fn every_kernel_is_valid_cpp_and_equals_the_cpu() {
    let outputs =
        |format: Format| Output::ALL.iter().copied().filter(move |&output| format.has_output(output));
    let kernels = Vec::from_iter(
        Format::ALL.iter().flat_map(|&format| outputs(format).map(move |output| (format, output))),
    );
    let failures = kernels.par_iter().with_max_len(1).filter_map(|&(format, output)| {
        let result = check(tempfile::tempdir().unwrap().path(), format, DecodeOptions::new().output(output));
        result.err().map(|reason| format!("{format} to {output}: {reason}\n"))
    });
    let failures: String = failures.collect();
    assert!(failures.is_empty(), "{failures}");
    println!("{} kernels equal the CPU", kernels.len());
}
