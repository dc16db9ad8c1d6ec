//! The kernels' source, through naga and with no GPU.

mod check_blocks;
mod files;
mod machine;
mod rules;

use std::sync::LazyLock;

use bcn_wgpu::{DecodeOptions, Format, Image, Output, conformance, reference, shader};
use naga::valid::{Capabilities, FunctionInfo, ModuleInfo, ValidationFlags, Validator};
use rayon::prelude::*;

use crate::{DEFAULT, blocks, flat, from_blocks};
pub use files::read_all;
use machine::Findings;

pub struct Kernel {
    source: String,
    module: naga::Module,
    info: ModuleInfo,
}

impl Kernel {
    /// It must need no optional feature.
    fn parse(source: String) -> Self {
        let module = naga::front::wgsl::parse_str(&source);
        let module = module.unwrap_or_else(|error| panic!("{}", error.emit_to_string(&source)));
        let info = Validator::new(ValidationFlags::all(), Capabilities::empty()).validate(&module);
        let info = info.unwrap_or_else(|error| panic!("{}", error.emit_to_string(&source)));
        Self { source, module, info }
    }

    /// The entry point comes last.
    fn functions(&self) -> impl Iterator<Item = (&naga::Function, &FunctionInfo)> {
        let others = self.module.functions.iter().map(|(handle, function)| (function, &self.info[handle]));
        others.chain([(&self.module.entry_points[0].function, self.info.get_entry_point(0))])
    }

    /// The name of the function at an offset, and the source from there to the end of the line.
    fn quote(&self, offset: usize) -> String {
        let function = self.source[..offset].rsplit("fn ").next().unwrap().split('(').next().unwrap();
        format!("{function}: {}", self.source[offset..].lines().next().unwrap())
    }
}

/// A kernel, and what the machine found while it ran the blocks of the self-check.
struct Run {
    format: Format,
    output: Output,
    kernel: Kernel,
    findings: Findings,
}

static RUNS: LazyLock<Vec<Run>> = LazyLock::new(|| {
    let run = |(format, output)| {
        let options = DEFAULT.output(output);
        let kernel = Kernel::parse(shader::wgsl(format, options));
        let findings = run_on(&kernel, &conformance::quick_image(format), options);
        Run { format, output, kernel, findings }
    };
    crate::kernels().collect::<Vec<_>>().into_par_iter().with_max_len(1).map(run).collect()
});

/// Runs the image's blocks as one row, and one invocation past its end. The result must be the reference's,
/// which checks the machine too.
fn run_on(kernel: &Kernel, image: &Image<'_>, options: DecodeOptions) -> Findings {
    let (format, blocks) = (image.layout().format(), blocks(image));
    // Whole spans.
    let count = blocks.len() as u32 / format.block_bytes() / 4 * 4;
    let row = from_blocks(flat(format, 4 * count, 4), &blocks);
    let expected = reference::decode(&row, options).unwrap();

    let rows = if format.decoded_format(Default::default(), options).is_compressed() { 1 } else { 4 };
    let spans = (expected.len() as u32 / rows / 16).min(count);
    let words =
        |bytes: &[u8]| bytes.as_chunks().0.iter().map(|word| u32::from_le_bytes(*word)).collect::<Vec<_>>();
    let tables = shader::tables_for(format, options).unwrap_or_default();
    let mut bindings =
        [vec![count, 1, 0, count, 0, spans], words(&blocks), vec![0; expected.len() / 4], words(&tables)];
    let findings = machine::run(kernel, &mut bindings, spans + 1);
    assert!(bindings[2] == words(&expected), "{format} {options:?}");
    findings
}
