//! The library's plan, as numbers. `../src/plan.js` names them.

use bcn_wgpu::plan::{Budget, Copy, Dispatch, Pass, Place, Region, Rows, Stage, Transfer, Upload};
use bcn_wgpu::{DecodeOptions, DeviceProfile, TextureOptions};
use wasm_bindgen::prelude::*;

use crate::failure::Failure;
use crate::names::{parse_output, parse_route};
use crate::object::object;
use crate::request::{Device, Layout};

/// The passes that take each plane of `planes` from its source: into a texture of the layout, or else into an array.
#[wasm_bindgen]
#[expect(clippy::too_many_arguments, reason = "an object would need a getter for each")]
pub fn plan(
    device: Option<Device>,
    layout: &Layout,
    planes: &[f64],
    is_in_buffer: bool,
    route: &str,
    output: &str,
    flips_texels: bool,
    fills_texture: bool,
    pass_bytes: f64,
    bands_per_pass: u32,
) -> Result<Vec<JsValue>, Failure> {
    let (layout, route, decode) =
        (layout.read()?, parse_route(route)?, DecodeOptions::new().output(parse_output(output)?));
    let profile = device.map_or_else(DeviceProfile::without_device, |device| device.profile(layout.format()));
    // `open` has looked at the blocks, and JavaScript has turned them if that was needed.
    let options =
        TextureOptions::new().route(route).decode(decode).flip_y(flips_texels).uses_transparent_entry(false);
    let texture = fills_texture.then(|| profile.choose(layout, options)).transpose()?;

    let mut transfers = Vec::new();
    for plane in planes.as_chunks().0 {
        let [level, x, y, z, width, height, offset, pitch, source_bytes, cell_pitch] =
            plane.map(|it| it as u64);
        let from =
            if is_in_buffer { Place::Buffer { offset, pitch } } else { Place::Memory { offset, pitch } };
        let region = Region::new(level as u32, [x as u32, y as u32, z as u32], [width as u32, height as u32]);
        let transfer = match &texture {
            Some(texture) => texture.transfer(from, without_padding(region, layout))?,
            None => {
                let to = Place::Memory { offset: 0, pitch: cell_pitch };
                let transfer = Transfer::new(layout.format(), region.size, from, to);
                transfer.options(decode).route(route).flip_texels(flips_texels)
            }
        };
        let needed = transfer.source_bytes()?;
        if needed > source_bytes {
            let message =
                format!("the blocks end at byte {needed}, but their source has only {source_bytes}");
            return Err(Failure::bad_argument(message));
        }
        transfers.push(transfer);
    }
    let budget = Budget::new().pass_bytes(pass_bytes as u64).bands_per_pass(bands_per_pass);
    Ok(profile.plan_regions(transfers, budget)?.passes().iter().map(describe).collect())
}

/// WebGPU counts the texels that pad a level's last blocks, and a texture of texels has none.
fn without_padding(region: Region, layout: bcn_wgpu::Layout) -> Region {
    let level_size = layout.level_size(region.mip_level.min(layout.mip_level_count() - 1));
    let size = [0, 1].map(|axis| {
        let (length, room) = (region.size[axis], level_size[axis].saturating_sub(region.origin[axis]));
        if length.div_ceil(4) == room.div_ceil(4) { length.min(room) } else { length }
    });
    Region::new(region.mip_level, region.origin, size)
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
