//! `bcn_plan`: the library's steps.

use std::ffi::c_void;
use std::sync::Arc;

use bcn_wgpu::plan::{self, Budget, Holder, Pass, Transfer};
use bcn_wgpu::wgpu::{Features, Limits};
use bcn_wgpu::{DecodeOptions, DeviceProfile, Output, Parts, Route, conformance};

use crate::arguments::{In, Out, Place, buffer, bytes, check_size, create, given, null, pick};
use crate::device::Choice;
use crate::failure::{Failure, Result, Status, guarded};
use crate::formats::{Conversion, format_number, to_format};
use crate::image::{Image, another_share};
use crate::structs;

/// The kernels are in objects of their own.
const PARTS: &Parts = &Parts::ALL.without_kernels();

/// By `bcn_source`.
const INPUT: u32 = 0;
const OUTPUT: u32 = 1;
const REGION: u32 = 2;

pub struct Plan {
    pub sources: Sources,
    pub steps: plan::Plan,
}

/// The memory of each transfer.
pub enum Sources {
    Image {
        image: Arc<Image>,
        turned: Vec<Vec<u8>>,
    },
    /// The caller keeps it as long as the plan.
    Regions(Vec<&'static [u8]>),
}

impl Plan {
    pub fn into_handle(self) -> *const Self {
        Box::into_raw(Box::new(self))
    }

    fn blocks(&self, number: usize) -> &[u8] {
        match &self.sources {
            Sources::Image { image, turned } => {
                let unturned = || image.plane(number).map_or(&[][..], |(_, plane)| plane.bytes());
                turned.get(number).map_or_else(unturned, Vec::as_slice)
            }
            Sources::Regions(memory) => memory[number],
        }
    }
}

fn find(plan: Option<&Plan>, pass: usize) -> Result<(&Plan, &Pass)> {
    let plan = plan.ok_or_else(|| null("plan"))?;
    Ok((plan, pick(plan.steps.passes(), pass, "pass")?))
}

#[unsafe(no_mangle)]
unsafe extern "C" fn bcn_plan_create(
    image: *const Image,
    device: In<structs::Device>,
    options: In<structs::Options>,
    texture: Out<structs::Texture>,
    pass_count: Place<'_, usize>,
    plan: Place<'_, *const Plan>,
) -> Status {
    let make = || {
        let pass_count = pass_count.ok_or_else(|| null("pass_count"))?;
        // SAFETY: The image is the caller's.
        let (source, device, options) =
            (unsafe { another_share(image) }?, device.read()?, options.or_defaults()?);
        let Choice { profile, blueprint, texture: chosen } =
            Choice::new(source.image.layout(), Some(&source.image), &device, &options)?;
        let budget =
            given(options.pass_size).map_or(Budget::new(), |bytes| Budget::new().pass_bytes(bytes as u64));
        let steps = profile.plan_regions(blueprint.transfers(&source.image)?, budget)?;
        let turned = blueprint.turned_blocks(&source.image, PARTS)?;
        texture.write(chosen)?;
        pass_count.write(steps.passes().len());
        Ok(Plan { sources: Sources::Image { image: source, turned }, steps }.into_handle())
    };
    guarded(|| create(plan, "plan", make))
}

#[unsafe(no_mangle)]
extern "C" fn bcn_plan_for_check(format: u32, output: u32, plan: Place<'_, *const Plan>) -> Status {
    const MEMORY: plan::Place = plan::Place::Memory { offset: 0, pitch: 0 };
    let make = || {
        let format = to_format(format)?;
        let options = Conversion::new(format, output)?.options();
        let options =
            options.ok_or_else(|| Failure(Status::Unsupported, "native blocks need no kernel".into()))?;
        let image = Image::new(conformance::quick_image(format));
        let size = [image.image.layout().width(), image.image.layout().height()];
        let least_device = DeviceProfile::new(Features::empty(), Limits::downlevel_defaults());
        let transfers = vec![Transfer::new(format, size, MEMORY, MEMORY).options(options)];
        let steps = least_device.plan_regions(transfers, Budget::new())?;
        Ok(Plan { sources: Sources::Image { image, turned: Vec::new() }, steps }.into_handle())
    };
    guarded(|| create(plan, "plan", make))
}

#[unsafe(no_mangle)]
extern "C" fn bcn_plan_free(_plan: Option<Box<Plan>>) {}

#[unsafe(no_mangle)]
extern "C" fn bcn_plan_pass(plan: Option<&Plan>, pass: usize, description: Out<structs::Pass>) -> Status {
    guarded(|| {
        let (_, pass) = find(plan, pass)?;
        let (format, options) = pass.kernel();
        let output =
            Output::ALL.iter().copied().find(|&output| DecodeOptions::new().output(output) == options);
        description.write(structs::Pass {
            struct_size: 0,
            input_size: pass.staging_bytes as usize,
            output_size: pass.output_bytes as usize,
            dispatch_count: pass.dispatches.len() as u32,
            copy_count: (pass.copies.len() + pass.uploads.len()) as u32,
            batch: pass.batch,
            format: format_number(format),
            output: Conversion { format, output: output.filter(|_| pass.route != Route::Native) }
                .output_number(),
            cost: pass.cost(),
        })
    })
}

#[unsafe(no_mangle)]
unsafe extern "C" fn bcn_plan_stage(
    plan: Option<&Plan>,
    pass: usize,
    input: *mut c_void,
    size: usize,
) -> Status {
    guarded(|| {
        let (plan, pass) = find(plan, pass)?;
        if pass.staging_bytes == 0 {
            return Ok(());
        }
        // SAFETY: The buffer is the caller's, for the whole call.
        let input = unsafe { buffer(input, size, pass.staging_bytes as usize, "input") }?;
        Ok(pass.stage(PARTS, |plane| plan.blocks(plane), input)?)
    })
}

#[unsafe(no_mangle)]
extern "C" fn bcn_plan_dispatch(
    plan: Option<&Plan>,
    pass: usize,
    number: u32,
    dispatch: Out<structs::Dispatch>,
) -> Status {
    guarded(|| {
        let step = pick(&find(plan, pass)?.1.dispatches, number as usize, "dispatch")?;
        dispatch.write(structs::Dispatch {
            struct_size: 0,
            input_offset: step.input.offset as usize,
            input_size: step.input.size as usize,
            output_offset: step.output.offset as usize,
            output_size: step.output.size as usize,
            grid: step.grid,
            workgroups: step.workgroups,
            source: if step.input.plane.is_some() { REGION } else { INPUT },
            region: step.input.plane.unwrap_or(0) as u32,
        })
    })
}

#[unsafe(no_mangle)]
extern "C" fn bcn_plan_copy(
    plan: Option<&Plan>,
    pass: usize,
    number: u32,
    copy: Out<structs::TextureCopy>,
) -> Status {
    guarded(|| {
        let (pass, number) = (find(plan, pass)?.1, number as usize);
        // A pass's uploads are staged, so that a host has only copies to make.
        let (source, plane, rows, place, [width, height]) = if pass.uploads.is_empty() {
            let copy = pick(&pass.copies, number, "copy")?;
            let source = if copy.buffer == Holder::Source { REGION } else { OUTPUT };
            (source, copy.plane, copy.rows, copy.region, copy.size)
        } else {
            let upload = pick(&pass.uploads, number, "copy")?;
            (INPUT, upload.plane, upload.staged, upload.region, upload.size)
        };
        let (offset, pitch, level, [x, y, z], region) =
            (rows.offset as usize, rows.pitch as usize, place.mip_level, place.origin, plane as u32);
        copy.write(structs::TextureCopy {
            struct_size: 0,
            offset,
            pitch,
            level,
            x,
            y,
            z,
            width,
            height,
            source,
            region,
        })
    })
}

#[unsafe(no_mangle)]
unsafe extern "C" fn bcn_plan_verify(
    plan: Option<&Plan>,
    pass: usize,
    output: *const c_void,
    size: usize,
) -> Status {
    guarded(|| {
        let (plan, pass) = find(plan, pass)?;
        // SAFETY: The buffer is the caller's, for the whole call.
        let output = unsafe { bytes(output, size, "output") }?;
        check_size("output", pass.output_bytes as usize, size)?;
        if pass.dispatches.is_empty()
            || pass.expected_output(PARTS, |plane| plan.blocks(plane))?.matches(output)
        {
            return Ok(());
        }
        let (format, options) = pass.kernel();
        let cells = format.output_cell_format(options);
        Err(Failure(
            Status::FaultyKernel,
            format!("the kernel from {format} to {cells} differs from the CPU"),
        ))
    })
}
