//! The two calls that take no blocks.

use super::host::{BLANK, SOURCE_SIDE, Texture, copy_rows};
use super::*;
use crate::{ColorSpace, Error, Parts, PlaneIndex};

fn phone(features: Features) -> DeviceProfile {
    DeviceProfile::new(features, Limits::downlevel_defaults())
}

fn flat(format: Format, side: u32) -> Layout {
    Layout::new(format, side, side, Shape::D2, 1).unwrap()
}

/// A kind of source, the blocks before the first, and those that pad each row.
fn any_source() -> impl Strategy<Value = (u8, u32, u32)> {
    (0u8..3, 0u32..9, prop_oneof![0u32..3, Just(u32::MAX)])
}

proptest! {
    #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(1), failure_persistence: None, cases: 800, ..ProptestConfig::default() })]

    /// Each region has a layer of its own, and the rest of that must stay blank.
    #[test]
    fn regions_from_any_source_reach_their_place_and_no_other(
        codec in any_codec(),
        route in prop::sample::select(&[Route::Kernels, Route::Kernels, Route::Reference, Route::Native][..]),
        regions in prop::collection::vec(([0u32..60, 0u32..30], [1u32..300, 1u32..40], any_source()), 1..5),
        flip_y in any::<bool>(),
        (budget, profile) in (any_budget(), any_profile()),
    ) {
        const LEVEL: [u32; 2] = [301, 67];
        let codec = if route == Route::Native { Codec { output: Output::Default, ..codec } } else { codec };
        let layout = Layout::new(codec.format, 2 * LEVEL[0], 2 * LEVEL[1], Shape::D2Array(4), 2).unwrap();
        let flip_y = flip_y && route != Route::Native && !codec.is_compressed();
        let options = TextureOptions::new().route(route).decode(codec.options()).flip_y(flip_y);
        let blueprint = profile.choose(layout, options).unwrap();
        let (block, cell) = (codec.format.cell(), blueprint.cell_format().cell());

        let (mut transfers, mut sources, mut expected) = (Vec::new(), Vec::new(), Texture::new());
        let mut is_narrow_on_the_gpu = false;
        for (z, (origin, size, (kind, lead, padding))) in (0..).zip(regions) {
            let origin = cell.padded(origin);
            let size = [0, 1].map(|axis| cell.padded(size)[axis].min(LEVEL[axis] - origin[axis]));
            let (offset, row_bytes) = (u64::from(lead * block.bytes), block.row_bytes(size[0]));
            let pitch = if padding == u32::MAX { row_bytes.next_multiple_of(256) } else { row_bytes + u64::from(padding * block.bytes) };
            let (from, pitch) = match if route == Route::Reference { 0 } else { kind } {
                0 => (Place::Memory { offset, pitch: if padding == 0 { 0 } else { pitch } }, pitch),
                1 => (Place::Buffer { offset, pitch }, pitch),
                _ => (Place::Texture { mip_level: 0, origin: [lead, 0, 0] }, block.row_bytes(4 * SOURCE_SIDE)),
            };
            is_narrow_on_the_gpu |= !matches!(from, Place::Memory { .. }) && size[0] <= 4 * 31;
            let mut source = vec![0; (offset + block.bytes_at_pitch(size, pitch).unwrap()) as usize];
            fastrand::Rng::with_seed(z.into()).fill(&mut source);

            let blocks = &source[offset as usize..];
            let cells = match route {
                Route::Native => Plane::new(codec.format, size, blocks, pitch).block_rows().flatten().copied().collect(),
                _ => upside_down_if(flip_y, on_the_cpu(codec, size, blocks, pitch), cell.row_bytes(size[0])),
            };
            let mut level = vec![BLANK; cell.row_bytes(LEVEL[0]) as usize * cell.down(LEVEL[1]) as usize];
            let rows = |width, corner| Rows::of(cell, (0, cell.row_bytes(width)), corner, size);
            copy_rows(&cells, rows(size[0], [0, 0]), &mut level, rows(LEVEL[0], origin));
            expected.insert((1, z), level);
            transfers.push(blueprint.transfer(from, Region::new(1, [origin[0], origin[1], z], size)).unwrap());
            sources.push(source);
        }
        match profile.plan_regions(transfers, budget) {
            Ok(plan) => prop_assert!(run(&plan, &profile, &sources, blueprint.descriptor()) == expected),
            Err(error) => {
                let is_known = profile.rules.needs_unpadded_block_rows && cell.size == [4, 4] && is_narrow_on_the_gpu;
                prop_assert!(is_known && error.to_string().contains("only from memory"), "{error}");
            }
        }
    }
}

#[test]
fn without_the_blocks_the_choice_is_right_for_any() {
    let desktop = phone(Features::TEXTURE_COMPRESSION_BC);
    let route = |format, options| desktop.choose(flat(format, 8), options).unwrap().route();
    let (plain, turned) = (TextureOptions::new(), TextureOptions::new().flip_y(true));
    assert_eq!([route(Format::Bc1, plain), route(Format::Bc1Rgb, plain)], [Route::Native, Route::Kernels]);
    assert_eq!([route(Format::Bc3, turned), route(Format::Bc7, turned)], [Route::Native, Route::Kernels]);
    assert_eq!(route(Format::Bc7, turned.has_mirrors(true)), Route::Native);

    let opaque = plain.uses_transparent_entry(false).color_space(ColorSpace::Srgb);
    let cells = desktop.choose(flat(Format::Bc1Rgb, 8), opaque).unwrap().cell_format();
    assert_eq!(cells.to_string(), "bc1-rgba-unorm-srgb");
    assert_eq!([cells.vulkan(), cells.dxgi(), cells.gl(), cells.metal()], [134, 72, 0x8C4D, 131].map(Some));
}

#[test]
fn vulkan_gl_and_metal_keep_partial_blocks_compressed() {
    for (api, output) in [
        (Backend::Vulkan, Output::Astc),
        (Backend::Gl, Output::Astc),
        (Backend::Metal, Output::Astc),
        (Backend::Dx12, Output::Default),
        (Backend::BrowserWebGpu, Output::Default),
    ] {
        let profile = phone(Features::TEXTURE_COMPRESSION_ASTC).with_api(api);
        let blueprint = profile.choose(flat(Format::Bc7, 10), TextureOptions::new().keep_compressed(true));
        assert_eq!(blueprint.unwrap().output(), output, "{api}");
    }
}

#[test]
fn a_choice_passes_over_the_parts_that_are_left_out() {
    const PARTS: Parts = Parts::DECODERS.with(Output::Etc2);
    let profile =
        phone(Features::TEXTURE_COMPRESSION_ASTC | Features::TEXTURE_COMPRESSION_ETC2).with_parts(&PARTS);
    let output =
        |format, options| profile.choose(flat(format, 8), options).map(|blueprint| blueprint.output());
    let small = TextureOptions::new().keep_compressed(true);
    assert_eq!(
        [output(Format::Bc3, small), output(Format::Bc4Unorm, small)],
        [Ok(Output::Etc2), Ok(Output::Default)]
    );
    assert_eq!(output(Format::Bc3, small.flip_y(true)), Ok(Output::Default));
    let refusal = output(Format::Bc3, small.decode(DecodeOptions::new().output(Output::Astc))).unwrap_err();
    assert_eq!(refusal.to_string(), "the output \"astc\" is not among this program's `Parts`");
}

#[test]
fn passes_keep_to_a_cost_on_the_kernels_and_on_the_cpu() {
    for route in [Route::Kernels, Route::Reference] {
        let transfer = to_texture(Format::Bc7, Output::Astc, [1024, 1024]).route(route);
        let costs = |cost| {
            let plan = phone(Features::all()).plan_regions([transfer], Budget::new().pass_cost(cost));
            plan.unwrap().passes().iter().map(Pass::cost).collect::<Vec<_>>()
        };
        assert_eq!((transfer.cost(), costs(0.25)), (2.0, vec![0.25; 8]));
        assert_eq!([costs(0.0).len(), costs(f64::NAN).len()], [256; 2], "a row of blocks each");
    }
}

#[test]
fn a_bad_region_is_an_error_that_names_its_cause() {
    let profile = phone(Features::TEXTURE_COMPRESSION_ASTC);
    let blueprint =
        profile.choose(flat(Format::Bc7, 64), TextureOptions::new().keep_compressed(true)).unwrap();
    let (memory, corner) = (Place::Memory { offset: 0, pitch: 0 }, Region::new(0, [0; 3], [8, 8]));
    let from = |place| blueprint.transfer(place, corner);
    let to = |mip_level, origin, size| blueprint.transfer(memory, Region::new(mip_level, origin, size));
    let far = Place::Texture { mip_level: 0, origin: [u32::MAX, 0, 0] };
    for (transfer, cause) in [
        (to(1, [0; 3], [4, 4]), "the mip level is 1"),
        (to(0, [0, 0, 1], [4, 4]), "the layer or slice is 1"),
        (to(0, [60, 0, 0], [8, 4]), "right edge is 68"),
        (to(0, [0, u32::MAX, 0], [4, u32::MAX]), "bottom edge is 8589934590"),
        (to(0, [2, 0, 0], [6, 4]), "left edge is 2"),
        (to(0, [0; 3], [4, 6]), "bottom edge is 6"),
        (to(0, [0; 3], [0, 4]), "a region is 0 by 4 texels"),
        (from(Place::Memory { offset: 0, pitch: 31 }), "the source's pitch is 31"),
        (from(Place::Memory { offset: u64::MAX, pitch: 0 }), "the source's offset is"),
        (from(Place::Buffer { offset: 8, pitch: 0 }), "the source's offset is 8"),
        (from(Place::Buffer { offset: 0, pitch: 40 }), "the source's pitch is 40"),
        (from(Place::Buffer { offset: 0, pitch: 1 << 63 }), "can be at most"),
        (from(far), "left edge is 4294967295"),
        (
            from(Place::Buffer { offset: 0, pitch: 0 }).map(|it| it.route(Route::Reference)),
            "the CPU cannot read",
        ),
        (from(memory).map(|it| it.flip_texels(true)), "only texels"),
        (from(memory).map(|it| it.route(Route::Native)), "not those of the blueprint's texture"),
        (from(memory).map(|it| it.options(DecodeOptions::new())), "not those of the blueprint's texture"),
        (Ok(to_texture(Format::Bc1, Output::Etc2, [4, 4])), "no texture format"),
        (Ok(to_texture(Format::Bc1, Output::Default, [4, 4]).route(Route::Native)), "no texture format"),
        (Ok(Transfer::new(Format::Bc1, [4, 4], memory, memory).route(Route::Native)), "only to a texture"),
    ] {
        let error =
            transfer.and_then(|transfer| profile.plan_regions([transfer], Budget::new())).unwrap_err();
        assert!(error.to_string().contains(cause), "{error}");
    }
    let on_no_device = DeviceProfile::without_device().plan_regions(from(memory), Budget::new());
    assert!(matches!(on_no_device, Err(Error::Unsupported { .. })));

    let plan = profile.plan_regions(from(memory), Budget::new()).unwrap();
    let stage = |source: &[u8], room| plan.passes()[0].stage(&Parts::ALL, |_| source, &mut vec![0; room]);
    assert!(matches!(stage(&[0; 63], 512), Err(Error::TooShort { what: "the source", needed: 64, .. })));
    assert!(matches!(stage(&[0; 64], 511), Err(Error::TooShort { needed: 512, .. })));
    assert_eq!(stage(&[0; 64], 512), Ok(()));
}

#[test]
fn a_blueprint_has_a_region_for_each_of_its_planes_and_for_no_other() {
    let layout = Layout::new(Format::Bc1, 16, 16, Shape::CubeArray(2), 3).unwrap();
    let blueprint = phone(Features::empty()).choose(layout, TextureOptions::new().skip_levels(1)).unwrap();
    let last = blueprint.layout().plane_indices().last().unwrap();
    assert_eq!(blueprint.region(last), Ok(Region::new(1, [0, 0, 11], [4, 4])));
    for index in [
        PlaneIndex { level: 2, ..last },
        PlaneIndex { layer: u32::MAX, ..last },
        PlaneIndex { slice: 1, ..last },
    ] {
        assert!(matches!(blueprint.region(index), Err(Error::OutOfRange { .. })));
    }
}

#[test]
fn a_transfer_tells_how_far_it_reaches() {
    let (from, offset, pitch) = (Place::Memory { offset: 3, pitch: 50 }, 32, 0);
    let to = |place| Transfer::new(Format::Bc4Unorm, [20, 5], from, place);
    assert_eq!(to(from).source_bytes(), Ok(3 + 50 + 40));
    assert_eq!(to(Place::Memory { offset, pitch }).destination_bytes(), Ok(32 + 20 * 5));
    assert_eq!(to(Place::Buffer { offset, pitch }).destination_bytes(), Ok(32 + 32 * 8));
    let error = to(Place::Buffer { offset: 4, pitch }).destination_bytes().unwrap_err();
    assert!(error.to_string().starts_with("the destination's offset is 4"), "{error}");
}

#[test]
fn a_pass_without_a_kernel_cannot_pass_for_a_checked_one() {
    let transfer = to_texture(Format::Bc1, Output::Default, [4, 4]).route(Route::Reference);
    let plan = phone(Features::empty()).plan_regions([transfer], Budget::new()).unwrap();
    assert!(matches!(
        plan.passes()[0].expected_output(&Parts::ALL, |_| &[0; 8]),
        Err(Error::Mismatch { .. })
    ));
}

#[test]
fn an_alignment_that_no_device_has_rules_the_kernels_out() {
    for (min_storage_buffer_offset_alignment, route) in
        [(0, Route::Reference), (24, Route::Reference), (4, Route::Kernels)]
    {
        let limits = Limits { min_storage_buffer_offset_alignment, ..Limits::downlevel_defaults() };
        let blueprint =
            DeviceProfile::new(Features::empty(), limits).choose(flat(Format::Bc1, 8), TextureOptions::new());
        assert_eq!(blueprint.unwrap().route(), route);
    }
}
