//! `bcn_plan`: the library's steps, and those of them that are the CPU's.

use std::ffi::c_void;
use std::sync::Arc;

use bcn_wgpu::plan::{self, Budget, Pass, Region, Rows, Upload};
use bcn_wgpu::{Destination, Plane};

use crate::arguments::{In, Out, Place, buffer, bytes, check_size, create, given, null, pick};
use crate::decode::Work;
use crate::device::Choice;
use crate::failure::{Failure, Result, Status, guarded};
use crate::formats::Conversion;
use crate::image::{Image, another_share};
use crate::structs;

/// In bytes. It suits every cell, and what each API asks of a copy from a buffer.
const UPLOAD_ALIGNMENT: usize = 16;

pub struct Plan {
    source: Arc<Image>,
    conversion: Conversion,
    texture: structs::Texture,
    /// The blocks of each plane that is kept, where the steps read them turned.
    turned: Vec<Vec<u8>>,
    steps: plan::Plan,
    /// One for each pass.
    stagings: Vec<Staging>,
}

/// A pass's uploads lie one after another in the input buffer, so that a host has only copies to make.
struct Staging {
    batch: usize,
    input_size: usize,
    uploads: Vec<Rows>,
}

impl Staging {
    fn new(batch: usize, pass: &Pass) -> Self {
        let mut input_size = pass.input_bytes as usize;
        let place = |&Upload { mut cells, .. }: &Upload| {
            cells.offset = input_size.next_multiple_of(UPLOAD_ALIGNMENT) as u64;
            input_size = (cells.offset + cells.pitch * u64::from(cells.count)) as usize;
            cells
        };
        Self { batch, uploads: pass.uploads.iter().map(place).collect(), input_size }
    }
}

impl Plan {
    fn new(source: Arc<Image>, device: &structs::Device, wanted: &structs::Options) -> Result<Self> {
        let Choice { profile, blueprint, conversion, texture } = Choice::new(&source.image, device, wanted)?;
        let budget =
            given(wanted.pass_size).map_or(Budget::new(), |bytes| Budget::new().pass_bytes(bytes as u64));
        let steps = profile.plan_of(&blueprint, &source.image, budget)?;
        let mut stagings = Vec::new();
        for (number, batch) in steps.batches().enumerate() {
            stagings.extend(batch.iter().map(|pass| Staging::new(number, pass)));
        }
        let mut turned = Vec::new();
        if blueprint.flips_blocks() {
            for (index, plane) in source.image.planes() {
                turned.push(if index.level < blueprint.skipped_levels() {
                    Vec::new()
                } else {
                    plane.flip_y()?.0
                });
            }
        }
        Ok(Self { source, conversion, texture, turned, steps, stagings })
    }

    /// What a step reads.
    fn blocks(&self, plane: usize, size: [u32; 2], from: Rows) -> Result<Plane<'_>> {
        let image = &self.source.image;
        let bytes = match self.turned.get(plane) {
            Some(turned) => turned,
            None => self.source.plane(plane)?.1.bytes(),
        };
        Ok(Plane::from_blocks(
            &bytes[from.offset as usize..],
            image.layout().format(),
            size,
            from.pitch as usize,
        )?)
    }

    fn stage(&self, pass: &Pass, staging: &Staging, input: &mut [u8]) -> Result {
        for stage in &pass.stages {
            let place = Destination::new(&mut input[stage.to.offset as usize..])
                .bytes_per_row(stage.to.pitch as usize);
            self.blocks(stage.plane, stage.size, stage.from)?.copy_to(place)?;
        }
        for (upload, rows) in pass.uploads.iter().zip(&staging.uploads) {
            let blocks = self.blocks(upload.plane, upload.size, upload.from)?;
            let work = Work {
                blocks,
                conversion: self.conversion,
                pitch: rows.pitch as usize,
                flip_y: pass.flips_texels,
            };
            work.run(&mut input[rows.offset as usize..])?;
        }
        Ok(())
    }

    /// Each stage has one copy.
    fn verify(&self, pass: &Pass, output: &[u8]) -> Result {
        for (stage, plan::Copy { rows, .. }) in pass.stages.iter().zip(&pass.copies) {
            let blocks = self.blocks(stage.plane, stage.size, stage.from)?;
            let work = Work {
                blocks,
                conversion: self.conversion,
                pitch: rows.length as usize,
                flip_y: pass.flips_texels,
            };
            let mut expected = vec![0; work.size()?];
            work.run(&mut expected)?;
            if !expected.chunks(work.pitch).eq(rows.ranges().map(|row| &output[row])) {
                let (format, output) = (work.conversion.format, work.conversion.cells().webgpu);
                return Err(Failure(
                    Status::FaultyKernel,
                    format!("the kernel from {format} to {output} differs from the CPU"),
                ));
            }
        }
        Ok(())
    }
}

fn find(plan: Option<&Plan>, pass: usize) -> Result<(&Plan, &Pass, &Staging)> {
    let plan = plan.ok_or_else(|| null("plan"))?;
    Ok((plan, pick(plan.steps.passes(), pass, "pass")?, &plan.stagings[pass]))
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
        let plan = Plan::new(unsafe { another_share(image) }?, &device.read()?, &options.or_defaults()?)?;
        texture.write(plan.texture)?;
        pass_count.write(plan.stagings.len());
        Ok(Box::into_raw(Box::new(plan)).cast_const())
    };
    guarded(|| create(plan, "plan", make))
}

#[unsafe(no_mangle)]
extern "C" fn bcn_plan_free(_plan: Option<Box<Plan>>) {}

#[unsafe(no_mangle)]
extern "C" fn bcn_plan_pass(plan: Option<&Plan>, pass: usize, description: Out<structs::Pass>) -> Status {
    guarded(|| {
        let (_, pass, staging) = find(plan, pass)?;
        description.write(structs::Pass {
            struct_size: 0,
            input_size: staging.input_size,
            output_size: pass.output_bytes as usize,
            dispatch_count: pass.dispatches.len() as u32,
            copy_count: (pass.copies.len() + pass.uploads.len()) as u32,
            batch: staging.batch,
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
        let (plan, pass, staging) = find(plan, pass)?;
        // SAFETY: The buffer is the caller's, for the whole call.
        plan.stage(pass, staging, unsafe { buffer(input, size, staging.input_size, "input") }?)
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
        let ((Plan { source, texture, .. }, pass, staging), number) = (find(plan, pass)?, number as usize);
        let (rows, region) = match staging.uploads.is_empty() {
            true => pick(&pass.copies, number, "copy").map(|copy| (copy.rows, copy.region))?,
            false => (*pick(&staging.uploads, number, "copy")?, pass.uploads[number].region),
        };
        let Region { mip_level, origin: [x, y, z], size, .. } = region;
        let [right, bottom, _] = source.image.layout().level_size(texture.skipped_levels + mip_level);
        copy.write(structs::TextureCopy {
            struct_size: 0,
            offset: rows.offset as usize,
            pitch: rows.pitch as usize,
            level: mip_level,
            x,
            y,
            z,
            width: size[0].min(right - x),
            height: size[1].min(bottom - y),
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
        let (plan, pass, _) = find(plan, pass)?;
        // SAFETY: The buffer is the caller's, for the whole call.
        let output = unsafe { bytes(output, size, "output") }?;
        check_size("output", pass.output_bytes as usize, size)?;
        plan.verify(pass, output)
    })
}
