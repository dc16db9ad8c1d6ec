//! Any device, texture, budget and regions through the planner. It must refuse them, or give steps that stay inside
//! their buffers and regions, and cover those. `tests/run fuzz` runs it.

#![no_main]

use bcn_wgpu::plan::{Budget, Holder, Pass, Place, Region, Rows, Transfer};
use bcn_wgpu::wgpu::{Backend, Features, Limits};
use bcn_wgpu::{
    Blueprint, DecodeOptions, Decoder, DeviceProfile, Format, Layout, Output, Parts, Route, Shape,
    TextureOptions,
};
use libfuzzer_sys::arbitrary::{Result, Unstructured};

/// The most bytes of a source that is really made, and staged.
const SMALL_SOURCE: u64 = 4 << 10;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let _ = check(&mut Unstructured::new(bytes));
});

fn check(input: &mut Unstructured<'_>) -> Result<()> {
    let (profile, limits) = profile(input)?;
    let (format, count) = (*input.choose(Format::ALL)?, number(input)? as u32);
    let shape = *input.choose(&[
        Shape::D2,
        Shape::D2Array(count),
        Shape::Cube,
        Shape::CubeArray(count),
        Shape::D3(count),
    ])?;
    let layout =
        Layout::new(format, number(input)? as u32, number(input)? as u32, shape, input.int_in_range(1..=4)?);
    let options = options(input)?;
    let Ok(blueprint) = layout.and_then(|layout| profile.choose(layout, options)) else { return Ok(()) };

    let (mut transfers, mut regions) = (Vec::new(), Vec::new());
    for _ in 0..input.int_in_range(1..=4)? {
        // A larger one could take millions of steps.
        let size = [input.int_in_range(0..=600)?, input.int_in_range(0..=80)?];
        let region = Region::new(input.int_in_range(0..=4)?, origin(input)?, size);
        let from = place(input)?;
        let transfer = match input.ratio(1, 4)? {
            true => Ok(Transfer::new(format, size, from, place(input)?).options(blueprint.kernel().1)),
            false => blueprint.transfer(from, region).inspect(|_| regions.push((transfers.len(), region))),
        };
        transfers.extend(transfer);
    }
    let budget = match input.arbitrary()? {
        true => Budget::new().pass_bytes(number(input)?).bands_per_pass(number(input)? as u32),
        false => Budget::new().pass_cost(input.arbitrary()?),
    };
    let Ok(plan) = profile.plan_regions(transfers.clone(), budget) else { return Ok(()) };
    plan.passes().iter().for_each(|pass| check_buffers(pass, &transfers, &limits));
    regions.into_iter().for_each(|(number, region)| check_cover(plan.passes(), &blueprint, number, region));
    Ok(())
}

/// Small, or near a power of 2.
fn number(input: &mut Unstructured<'_>) -> Result<u64> {
    Ok(match input.int_in_range(0..=3)? {
        0 => input.int_in_range(0..=16)?,
        1 => 4 * input.int_in_range(0..=255)?,
        2 => 1 << input.int_in_range(0..=63)?,
        _ => (1u64 << input.int_in_range(0..=63)?).wrapping_add_signed(input.int_in_range(-2..=2)?),
    })
}

fn origin(input: &mut Unstructured<'_>) -> Result<[u32; 3]> {
    Ok([number(input)?, number(input)?, number(input)?].map(|at| at as u32))
}

fn place(input: &mut Unstructured<'_>) -> Result<Place> {
    Ok(match input.int_in_range(0..=2)? {
        0 => Place::Memory { offset: number(input)?, pitch: number(input)? },
        1 => Place::Buffer { offset: number(input)?, pitch: number(input)? },
        _ => Place::Texture { mip_level: number(input)? as u32, origin: origin(input)? },
    })
}

fn profile(input: &mut Unstructured<'_>) -> Result<(DeviceProfile, Limits)> {
    let mut limits = Limits::downlevel_defaults();
    for _ in 0..input.int_in_range(0..=3)? {
        let value = number(input)?;
        match input.int_in_range(0..=4)? {
            0 => limits.max_buffer_size = value,
            1 => limits.max_storage_buffer_binding_size = value,
            2 => limits.max_compute_workgroups_per_dimension = value as u32,
            3 => limits.max_texture_dimension_2d = value as u32,
            _ => limits.min_storage_buffer_offset_alignment = value as u32,
        }
    }
    let every = Decoder::COMPRESSION_FEATURES | Features::TEXTURE_FORMAT_16BIT_NORM;
    let features = *input.choose(&[every, every - Features::TEXTURE_COMPRESSION_BC, Features::empty()])?;
    let api = *input.choose(&[Backend::BrowserWebGpu, Backend::Vulkan, Backend::Gl, Backend::Metal])?;
    Ok((DeviceProfile::new(features, limits.clone()).with_api(api), limits))
}

fn options(input: &mut Unstructured<'_>) -> Result<TextureOptions<'static>> {
    let options = TextureOptions::new()
        .decode(DecodeOptions::new().output(*input.choose(Output::ALL)?))
        .keep_compressed(input.arbitrary()?)
        .flip_y(input.arbitrary()?)
        .fit_device(input.arbitrary()?)
        .skip_levels(input.int_in_range(0..=2)?);
    let route = input.choose(&[None, Some(Route::Native), Some(Route::Kernels), Some(Route::Reference)])?;
    Ok(route.map_or(options, |route| options.route(route)))
}

fn end(rows: Rows) -> u64 {
    rows.offset + u64::from(rows.count - 1) * rows.pitch + rows.length
}

fn check_buffers(pass: &Pass, transfers: &[Transfer], limits: &Limits) {
    let source = |number: usize| transfers[number].source_bytes().unwrap();
    let destination = |number: usize| transfers[number].destination_bytes().unwrap();
    assert!(pass.input_bytes.max(pass.output_bytes) <= limits.max_buffer_size);
    assert!(pass.stages.iter().all(|it| end(it.from) <= source(it.plane) && end(it.to) <= pass.input_bytes));
    assert!(pass.fetches.iter().all(|it| end(it.rows) <= pass.input_bytes));
    assert!(
        pass.reads.iter().all(|it| end(it.from) <= pass.output_bytes && end(it.to) <= destination(it.plane))
    );
    assert!(
        pass.uploads
            .iter()
            .all(|it| end(it.from) <= source(it.plane) && end(it.staged) <= pass.staging_bytes)
    );
    for copy in &pass.copies {
        let length = match copy.buffer {
            Holder::Source => source(copy.plane),
            Holder::Input => pass.input_bytes,
            _ => pass.output_bytes,
        };
        assert!(end(copy.rows) <= length);
    }
    for step in &pass.dispatches {
        assert!(
            step.workgroups
                .iter()
                .all(|count| (1..=limits.max_compute_workgroups_per_dimension).contains(count))
        );
        let lengths = [
            step.input.plane.map_or(pass.input_bytes, source),
            step.output.plane.map_or(pass.output_bytes, destination),
        ];
        for (binding, length) in [step.input, step.output].into_iter().zip(lengths) {
            assert!(
                binding.offset + binding.size <= length
                    && binding.size <= limits.max_storage_buffer_binding_size
            );
            assert!(binding.offset.is_multiple_of(limits.min_storage_buffer_offset_alignment.into()));
        }
        // A kernel counts in blocks from the start of its binding, so the first must lie at a whole one.
        let ([across, down, first, pitch, ..], block) =
            (step.grid.map(u64::from), pass.kernel().0.block_bytes());
        assert_eq!((first + (down - 1) * pitch + across) * u64::from(block), step.input.size);
    }
    if (0..transfers.len()).all(|number| source(number) <= SMALL_SOURCE) {
        let (memory, mut staging) = ([0; SMALL_SOURCE as usize], vec![0; pass.staging_bytes as usize]);
        pass.stage(&Parts::ALL, |number| &memory[..source(number) as usize], &mut staging).unwrap();
    }
}

/// The steps of a transfer write each texel of its region that the level has, and no other.
fn check_cover(passes: &[Pass], blueprint: &Blueprint<'_>, number: usize, region: Region) {
    let level = blueprint.layout().level_size(region.mip_level);
    let [width, height] =
        [0, 1].map(|axis| region.size[axis].min(level[axis] - region.origin[axis]) as usize);
    let mut is_written = vec![false; width * height];
    for pass in passes {
        let copies = pass.copies.iter().map(|it| (it.plane, it.region, it.size));
        let steps = copies.chain(pass.uploads.iter().map(|it| (it.plane, it.region, it.size)));
        for (_, part, [across, down]) in steps.filter(|&(plane, ..)| plane == number) {
            assert_eq!((part.mip_level, part.origin[2]), (region.mip_level, region.origin[2]));
            let [left, top] = [0, 1].map(|axis| (part.origin[axis] - region.origin[axis]) as usize);
            for y in top..top + down as usize {
                is_written[y * width..][..width][left..][..across as usize].fill(true);
            }
        }
    }
    assert!(!is_written.contains(&false));
}
