//! The library's plan, as numbers. `../src/plan.js` names them.

use bcn_wgpu::internal::{Place, Transfer};
use bcn_wgpu::plan::{Budget, Copy, Dispatch, Pass, Region, Rows, Stage, Upload};
use bcn_wgpu::wgpu::{Features, Limits};
use bcn_wgpu::{DecodeOptions, DeviceProfile, Format, Route};
use wasm_bindgen::JsValue;

use crate::failure::Failure;
use crate::object::object;

/// `planes` has the level, layer, width and height of each. With `is_read`, the cells go to host memory.
pub fn passes(
    kernel @ (format, options): (Format, DecodeOptions),
    route: Route,
    is_read: bool,
    flips_texels: bool,
    planes: &[u32],
    budget: Budget,
) -> Result<Vec<JsValue>, Failure> {
    let transfer = |(plane, &[mip_level, z, width, height]): (usize, &[u32; 4])| {
        let to = match is_read {
            true => {
                Place::Host { offset: 0, pitch: format.output_cell_format(options).cell().row_bytes(width) }
            }
            false => Place::Texture { mip_level, origin: [0, 0, z] },
        };
        let mut transfer = Transfer::new(plane, kernel, route, [width, height], to);
        transfer.flips_texels = flips_texels;
        transfer
    };
    // Every WebGPU device has these limits on buffers and workgroups.
    let profile = DeviceProfile::new(Features::empty(), Limits::downlevel_defaults());
    let plan =
        profile.plan_transfers(planes.as_chunks().0.iter().enumerate().map(transfer).collect(), budget)?;
    Ok(plan.batches().flatten().map(describe).collect())
}

fn describe(pass: &Pass) -> JsValue {
    object! {
        inputBytes: pass.input_bytes as f64,
        outputBytes: pass.output_bytes as f64,
        stages: numbers(&pass.stages, stage),
        dispatches: numbers(&pass.dispatches, dispatch),
        copies: numbers(&pass.copies, copy),
        reads: numbers(&pass.reads, stage),
        uploads: numbers(&pass.uploads, upload),
    }
}

/// One array for all steps of a kind, as thousands of objects would stall the page.
fn numbers<Step>(steps: &[Step], write: fn(&Step, &mut Numbers)) -> Vec<f64> {
    let mut numbers = Numbers(Vec::new());
    steps.iter().for_each(|step| write(step, &mut numbers));
    numbers.0
}

struct Numbers(Vec<f64>);

impl Numbers {
    fn add(&mut self, values: &[u64]) -> &mut Self {
        self.0.extend(values.iter().map(|&value| value as f64));
        self
    }

    fn words(&mut self, values: &[u32]) -> &mut Self {
        self.0.extend(values.iter().copied().map(f64::from));
        self
    }

    fn rows(&mut self, rows: Rows) -> &mut Self {
        self.add(&[rows.offset, rows.pitch, rows.length, rows.count.into()])
    }

    fn region(&mut self, region: Region) {
        self.words(&[region.mip_level]).words(&region.origin).words(&region.size);
    }
}

fn stage(step: &Stage, numbers: &mut Numbers) {
    numbers.words(&[step.plane as u32]).rows(step.from).rows(step.to);
}

fn dispatch(Dispatch { grid, input, output, workgroups, .. }: &Dispatch, numbers: &mut Numbers) {
    numbers.words(grid).add(&[input.offset, input.size, output.offset, output.size]).words(workgroups);
}

fn copy(step: &Copy, numbers: &mut Numbers) {
    numbers.rows(step.rows).region(step.region);
}

fn upload(step: &Upload, numbers: &mut Numbers) {
    numbers
        .words(&[step.plane as u32])
        .words(&step.size)
        .rows(step.from)
        .rows(step.cells)
        .region(step.region);
}
