//! `bcn_region`: the library's transfers.

use bcn_wgpu::plan::{self, Budget, Region, Transfer};
use bcn_wgpu::wgpu::{Features, Limits};
use bcn_wgpu::{DeviceProfile, Layout, Route, Shape, TextureOptions};

use crate::arguments::{In, Place, bytes, check_size, create, given, null, reserved, switch, unknown};
use crate::device::{ROUTES, profile};
use crate::failure::{Failure, Result, Status, guarded};
use crate::formats::{Conversion, to_format};
use crate::plan::{Plan, Sources};
use crate::structs;

/// Its texture exists, so nothing that a device could lack is asked about again.
fn any_device() -> DeviceProfile {
    let limits = Limits {
        max_texture_dimension_2d: u32::MAX,
        max_texture_dimension_3d: u32::MAX,
        max_texture_array_layers: u32::MAX,
        ..Limits::downlevel_defaults()
    };
    DeviceProfile::new(Features::all(), limits).with_api(bcn_wgpu::wgpu::Backend::Vulkan)
}

/// The options that choose this very texture again.
fn options_of(texture: &structs::Texture) -> Result<TextureOptions<'static>> {
    let route = ROUTES.get(texture.route as usize).copied().flatten();
    let route = route.ok_or_else(|| unknown("route that a bcn_texture can have", texture.route))?;
    let conversion = Conversion::new(to_format(texture.format)?, texture.output)?;
    if conversion.output.is_none() != (route == Route::Native) {
        return Err(Failure::argument("BCN_OUTPUT_NATIVE and the native route go together".into()));
    }
    let flip_y = switch(texture.flip_y, "flip_y")?;
    if flip_y && conversion.cells().cell_side() > 1 {
        return Err(Failure(Status::Unsupported, "a region of a compressed texture cannot be turned".into()));
    }
    let options = TextureOptions::new().route(route).flip_y(flip_y).uses_transparent_entry(false);
    Ok(options.decode(conversion.options().unwrap_or_default()))
}

/// With the memory that it reads.
fn to_transfer(region: &structs::Region, any_device: &DeviceProfile) -> Result<(Transfer, &'static [u8])> {
    const VOLUME: u32 = 4;
    reserved(region.reserved as usize)?;
    let texture = In(region.texture).read()?;
    let shape =
        if texture.shape == VOLUME { Shape::D3(texture.depth) } else { Shape::D2Array(texture.layers) };
    let layout =
        Layout::new(to_format(texture.format)?, texture.width, texture.height, shape, texture.levels)?;

    let (offset, pitch) = (region.offset as u64, region.pitch as u64);
    let (from, memory) = match switch(region.in_buffer, "in_buffer")? {
        true => (plan::Place::Buffer { offset, pitch }, &[][..]),
        false => {
            // SAFETY: The caller keeps the blocks as long as the plan.
            let blocks = unsafe { bytes(region.blocks, region.size, "blocks") }?;
            (plan::Place::Memory { offset, pitch }, blocks)
        }
    };
    let to = Region::new(region.level, [region.x, region.y, region.z], [region.width, region.height]);
    let transfer = any_device.choose(layout, options_of(&texture)?)?.transfer(from, to)?;
    check_size("size", usize::try_from(transfer.source_bytes()?).unwrap_or(usize::MAX), region.size)?;
    Ok((transfer, memory))
}

fn to_budget(stated: structs::Budget) -> Result<Budget> {
    reserved(stated.reserved)?;
    if stated.pass_cost.is_nan() || stated.pass_cost < 0.0 {
        return Err(Failure::argument("`pass_cost` must be a number from 0 up".into()));
    }
    let mut budget = Budget::new();
    budget = given(stated.pass_size).map_or(budget, |bytes| budget.pass_bytes(bytes as u64));
    budget = given(stated.pass_steps)
        .map_or(budget, |steps| budget.bands_per_pass(steps.try_into().unwrap_or(u32::MAX)));
    Ok(given(stated.pass_cost).map_or(budget, |cost| budget.pass_cost(cost)))
}

#[unsafe(no_mangle)]
extern "C" fn bcn_region_cost(region: In<structs::Region>, cost: Place<'_, f64>) -> Status {
    guarded(|| {
        let (transfer, _) = to_transfer(&region.read()?, &any_device())?;
        cost.ok_or_else(|| null("cost"))?.write(transfer.cost());
        Ok(())
    })
}

#[unsafe(no_mangle)]
extern "C" fn bcn_plan_regions(
    regions: In<structs::Region>,
    count: usize,
    device: In<structs::Device>,
    budget: In<structs::Budget>,
    pass_count: Place<'_, usize>,
    plan: Place<'_, *const Plan>,
) -> Status {
    let make = || {
        let (pass_count, any_device) = (pass_count.ok_or_else(|| null("pass_count"))?, any_device());
        let (mut transfers, mut memory) = (Vec::new(), Vec::new());
        for (number, region) in regions.read_all(count)?.iter().enumerate() {
            let numbered = |Failure(status, message)| Failure(status, format!("region {number}: {message}"));
            let (transfer, blocks) = to_transfer(region, &any_device).map_err(numbered)?;
            transfers.push(transfer);
            memory.push(blocks);
        }
        let budget = to_budget(budget.or_defaults()?)?;
        let steps = profile(&device.read()?, Features::all())?.plan_regions(transfers, budget)?;
        pass_count.write(steps.passes().len());
        Ok(Plan { sources: Sources::Regions(memory), steps }.into_handle())
    };
    guarded(|| create(plan, "plan", make))
}
