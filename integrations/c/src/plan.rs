//! `bcn_plan`: the library's steps.

use std::ffi::c_void;
use std::sync::Arc;

use bcn_wgpu::Parts;
use bcn_wgpu::plan::{self, Budget, Pass};

use crate::arguments::{In, Out, Place, buffer, bytes, check_size, create, given, null, pick};
use crate::device::Choice;
use crate::failure::{Failure, Result, Status, guarded};
use crate::image::{Image, another_share};
use crate::structs;

/// The kernels are in objects of their own.
const PARTS: &Parts = &Parts::ALL.without_kernels();

pub struct Plan {
    source: Arc<Image>,
    turned: Vec<Vec<u8>>,
    steps: plan::Plan,
}

impl Plan {
    fn blocks(&self, plane: usize) -> &[u8] {
        let unturned = || self.source.plane(plane).map_or(&[][..], |(_, plane)| plane.bytes());
        self.turned.get(plane).map_or_else(unturned, Vec::as_slice)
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
        let Choice { profile, blueprint, texture: chosen } = Choice::new(&source.image, &device, &options)?;
        let budget =
            given(options.pass_size).map_or(Budget::new(), |bytes| Budget::new().pass_bytes(bytes as u64));
        let steps = profile.plan_regions(blueprint.transfers(&source.image)?, budget)?;
        let turned = blueprint.turned_blocks(&source.image, PARTS)?;
        texture.write(chosen)?;
        pass_count.write(steps.passes().len());
        Ok(Box::into_raw(Box::new(Plan { source, turned, steps })).cast_const())
    };
    guarded(|| create(plan, "plan", make))
}

#[unsafe(no_mangle)]
extern "C" fn bcn_plan_free(_plan: Option<Box<Plan>>) {}

#[unsafe(no_mangle)]
extern "C" fn bcn_plan_pass(plan: Option<&Plan>, pass: usize, description: Out<structs::Pass>) -> Status {
    guarded(|| {
        let (_, pass) = find(plan, pass)?;
        description.write(structs::Pass {
            struct_size: 0,
            input_size: pass.staging_bytes as usize,
            output_size: pass.output_bytes as usize,
            dispatch_count: pass.dispatches.len() as u32,
            copy_count: (pass.copies.len() + pass.uploads.len()) as u32,
            batch: pass.batch,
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
        let (rows, region, [width, height]) = match pass.uploads.is_empty() {
            true => pick(&pass.copies, number, "copy").map(|copy| (copy.rows, copy.region, copy.size))?,
            false => pick(&pass.uploads, number, "copy")
                .map(|upload| (upload.staged, upload.region, upload.size))?,
        };
        let (offset, pitch, level, [x, y, z]) =
            (rows.offset as usize, rows.pitch as usize, region.mip_level, region.origin);
        copy.write(structs::TextureCopy { struct_size: 0, offset, pitch, level, x, y, z, width, height })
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
