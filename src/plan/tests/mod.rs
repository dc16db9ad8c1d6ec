//! Plans, run without a GPU.

mod host;
mod regions;

use proptest::prelude::*;
use proptest::test_runner::RngSeed;
use wgpu::{Backend, Features, Limits};

use super::rules::Workarounds;
use super::*;
use crate::format::{Codec, DecodeOptions, Format, HasCells, Output};
use crate::{Layout, Packing, Plane, Shape};
use host::{on_the_cpu, run, upside_down_if};

fn any_codec() -> impl Strategy<Value = Codec> {
    // The other transcoders are slow, and have cells of the same sizes.
    let is_quick = |codec: &Codec| {
        codec.output != Output::AstcHdr && (codec.output != Output::Astc || codec.format == Format::Bc1)
    };
    let all =
        Format::ALL.iter().flat_map(|&format| format.outputs().map(move |output| Codec { format, output }));
    prop::sample::select(
        all.filter(is_quick).filter(|codec| codec.format != Format::Bc1Rgb).collect::<Vec<_>>(),
    )
}

fn any_budget() -> impl Strategy<Value = Budget> {
    let costs = prop_oneof![0.0..0.002, Just(f64::INFINITY)];
    (11u32..22, prop_oneof![1u32..5, Just(u32::MAX)], costs, any::<bool>()).prop_map(
        |(log, bands, cost, is_staged)| {
            let mut budget = Budget::new().pass_bytes(1 << log).bands_per_pass(bands).pass_cost(cost);
            budget.stages_cpu_output = is_staged;
            budget
        },
    )
}

fn any_profile() -> impl Strategy<Value = DeviceProfile> {
    (12u32..24, 4u32..40, any::<bool>()).prop_map(|(log, workgroups, is_gl)| {
        let limits = Limits {
            max_storage_buffer_binding_size: 1 << log,
            max_compute_workgroups_per_dimension: workgroups,
            ..Limits::defaults()
        };
        DeviceProfile::new(Features::all(), limits).with_api(if is_gl {
            Backend::Gl
        } else {
            Backend::Vulkan
        })
    })
}

proptest! {
    #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(1), failure_persistence: None, cases: 600, ..ProptestConfig::default() })]

    #[test]
    fn the_steps_fill_the_texture_within_the_budget(
        codec in any_codec(),
        route in prop::sample::select(&[Route::Kernels, Route::Kernels, Route::Reference, Route::Native][..]),
        size in [1u32..400, 1u32..90],
        shape in prop::sample::select(&[Shape::D2, Shape::D2Array(3), Shape::D3(3)][..]),
        (skipped, flip_y) in (0u32..2, any::<bool>()),
        (budget, profile) in (any_budget(), any_profile()),
    ) {
        let codec = if route == Route::Native { Codec { output: Output::Default, ..codec } } else { codec };
        let has_blocks = route == Route::Native || codec.is_compressed();
        let [width, height] = size.map(|side| if has_blocks { side.next_multiple_of(8) } else { side });
        let height = if has_blocks && flip_y { height.next_power_of_two() } else { height };
        let shape = if has_blocks && shape == Shape::D3(3) { Shape::D2 } else { shape };
        let layout = Layout::new(codec.format, width, height, shape, 1).unwrap().with_levels(9);
        let mut bytes = vec![0; 3 * layout.compressed_bytes() as usize];
        fastrand::Rng::with_seed(1).fill(&mut bytes);
        let image = Image::from_blocks(&bytes, layout, Packing::new().offset(8).row_alignment(24)).unwrap();
        let options = TextureOptions::new().route(route).decode(codec.options()).skip_levels(skipped);
        let options = options.flip_y(flip_y).has_mirrors(true);

        let blueprint = profile.blueprint(&image, options).unwrap();
        let plan = profile.plan(&image, options, budget).unwrap();
        let kept = image.planes().filter(|(index, _)| index.level >= blueprint.skipped_levels());
        let expected = kept.map(|(index, plane)| {
            let size = [plane.width(), plane.height()];
            let blocks = match has_blocks && flip_y {
                true => plane.flip_y().unwrap().0,
                false => plane.block_rows().flatten().copied().collect(),
            };
            let cells = match route {
                Route::Native => blocks,
                _ => on_the_cpu(codec, size, &blocks, codec.format.cell().row_bytes(size[0])),
            };
            let cells = upside_down_if(flip_y && !has_blocks, cells, codec.cell().row_bytes(size[0]));
            ((index.level - blueprint.skipped_levels(), index.layer + index.slice), cells)
        });
        let blocks_of = |(_, plane): (_, Plane<'_>)| match blueprint.flips_blocks() {
            true => plane.flip_y().unwrap().0,
            false => plane.bytes().to_vec(),
        };
        let planes: Vec<_> = image.planes().map(blocks_of).collect();
        prop_assert!(run(&plan, &profile, &planes, blueprint.descriptor()) == expected.collect());
        for pass in &plan.passes {
            prop_assert!(pass.output_bytes.max(2 * pass.input_bytes) <= budget.pass_bytes);
            prop_assert!(pass.copies.len() + pass.uploads.len() <= budget.bands_per_pass as usize);
        }
    }
}

fn to_texture(format: Format, output: Output, size: [u32; 2]) -> Transfer {
    let (from, to) = (Place::Memory { offset: 0, pitch: 0 }, Place::Texture { mip_level: 0, origin: [0; 3] });
    Transfer::new(format, size, from, to).options(DecodeOptions::new().output(output))
}

#[test]
fn batches_end_by_cost_and_by_their_count_of_passes() {
    let profile = DeviceProfile::new(Features::all(), Limits::defaults());
    let lengths = |transfers, budget| {
        profile.plan_regions(transfers, budget).unwrap().batches().map(<[_]>::len).collect::<Vec<_>>()
    };
    // The second kernel's pass shares a batch with what is left of the first's.
    let mixed = vec![
        to_texture(Format::Bc7, Output::Astc, [1024, 1280]),
        to_texture(Format::Bc1, Output::Default, [64, 64]),
    ];
    assert_eq!(lengths(mixed, Budget::new()), [1, 1, 2]);
    assert_eq!(
        lengths(vec![to_texture(Format::Bc7, Output::Default, [64, 2800])], Budget::new().pass_bytes(1024)),
        [300, 300, 100]
    );
    assert_eq!(lengths(Vec::new(), Budget::new()), [0; 0]);
}

#[test]
fn a_recording_that_would_lose_the_device_is_refused() {
    let workarounds = Workarounds { max_pending_passes: Some(10), ..Workarounds::default() };
    let metal = DeviceProfile { workarounds, ..DeviceProfile::new(Features::all(), Limits::defaults()) };
    let plan = |rows: u32, is_callers| {
        metal.plan_regions(
            vec![to_texture(Format::Bc7, Output::Default, [64, 4 * rows])],
            Budget::for_encoder(1024, is_callers),
        )
    };
    assert!(plan(10, true).is_ok() && plan(11, false).is_ok());
    assert!(matches!(plan(11, true), Err(crate::Error::DeviceLimit { value: 11, .. })));
}
