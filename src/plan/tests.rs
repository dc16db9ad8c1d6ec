//! A host of byte vectors runs plans, with the CPU in the kernels' place.

use std::collections::BTreeMap;

use proptest::prelude::*;
use proptest::test_runner::RngSeed;
use wgpu::{Features, Limits};

use super::options::Route;
use super::*;
use crate::format::{Codec, DecodeOptions, Format, HasCells, Output};
use crate::{Layout, Packing, Plane, Shape, reference};

/// What no step has written.
const BLANK: u8 = 0xA5;

/// A texture's cells by level and layer, with no padding.
type Texture = BTreeMap<(u32, u32), Vec<u8>>;

fn copy_rows(source: &[u8], from: Rows, target: &mut [u8], to: Rows) {
    assert_eq!((from.count, from.length), (to.count, to.length));
    from.ranges().zip(to.ranges()).for_each(|(from, to)| target[to].copy_from_slice(&source[from]));
}

fn on_the_cpu(codec: Codec, size: [u32; 2], bytes: &[u8], pitch: u64) -> Vec<u8> {
    reference::decode(&Plane::new(codec.format, size, bytes, pitch).into(), codec.options()).unwrap()
}

fn upside_down_if(is_turned: bool, texels: Vec<u8>, row_bytes: u64) -> Vec<u8> {
    if is_turned { texels.rchunks(row_bytes as usize).flatten().copied().collect() } else { texels }
}

/// As `docs/kernels.md` describes it. An access outside a binding panics.
fn run_kernel(codec: Codec, dispatch: &Dispatch, limits: &Limits, input: &[u8], output: &mut [u8]) {
    let [across, down, block_offset, block_pitch, span_offset, span_pitch, ..] = dispatch.grid;
    let spans = codec.spans(across);
    assert_eq!(dispatch.workgroups, [spans.div_ceil(16), down.div_ceil(4)]);
    assert!(dispatch.workgroups.iter().all(|&count| count <= limits.max_compute_workgroups_per_dimension));
    let [from, to] = [dispatch.input, dispatch.output].map(|Binding { offset, size, .. }| {
        assert!(offset.is_multiple_of(256) && size <= limits.max_storage_buffer_binding_size);
        offset as usize..(offset + size) as usize
    });
    let blocks = &input[from][block_offset as usize * codec.block_bytes() as usize..];
    let cells =
        on_the_cpu(codec, [4 * across, 4 * down], blocks, u64::from(block_pitch) * codec.block_bytes());
    for (y, row) in (0..).zip(cells.chunks(codec.cell().row_bytes(4 * across) as usize)) {
        let start =
            span_offset.wrapping_add(span_pitch.wrapping_mul(y)) as usize * codec.span_bytes() as usize;
        let whole_spans = &mut output[to.clone()][start..][..spans as usize * codec.span_bytes() as usize];
        whole_spans.fill(BLANK);
        whole_spans[..row.len()].copy_from_slice(row);
    }
}

fn run(
    plan: &Plan,
    profile: &DeviceProfile,
    planes: &[Vec<u8>],
    descriptor: &wgpu::TextureDescriptor<'_>,
) -> Texture {
    let (side, bytes) =
        (descriptor.format.block_dimensions().0, descriptor.format.block_copy_size(None).unwrap());
    let cell = crate::format::Cell { size: [side; 2], bytes, luma_bytes: 0 };
    let mut texture = Texture::new();
    let mut write = |source: &[u8], from: Rows, Region { mip_level, origin: [x, y, z], size }: Region| {
        let level = descriptor.mip_level_size(mip_level).unwrap();
        let pitch = cell.row_bytes(level.width);
        let cells = texture
            .entry((mip_level, z))
            .or_insert_with(|| vec![BLANK; pitch as usize * cell.down(level.height) as usize]);
        assert!(
            [x, y, size[0], size[1]].iter().all(|edge| edge % side == 0)
                && cell.row_bytes(x + size[0]) <= pitch
        );
        copy_rows(source, from, cells, Rows::of(cell, (0, pitch), [x, y], size));
    };
    for pass in plan.batches().flatten() {
        let [mut input, mut output] =
            [pass.input_bytes, pass.output_bytes].map(|bytes| vec![BLANK; bytes as usize]);
        for stage in &pass.stages {
            copy_rows(&planes[stage.plane], stage.from, &mut input, stage.to);
        }
        for dispatch in &pass.dispatches {
            run_kernel(pass.codec, dispatch, &profile.limits, &input, &mut output);
        }
        for &Stage { plane, size, from, to } in &pass.decodes {
            let cells = on_the_cpu(pass.codec, size, &planes[plane][from.offset as usize..], from.pitch);
            copy_rows(
                &upside_down_if(pass.flips_texels, cells, to.length),
                Rows { offset: 0, pitch: to.length, ..to },
                &mut output,
                to,
            );
        }
        for copy in &pass.copies {
            assert!(copy.rows.pitch.is_multiple_of(256));
            assert!(!(profile.is_gl && side == 4) || copy.rows.pitch == copy.rows.length);
            write(&output, copy.rows, copy.region);
        }
        for &Upload { plane, size, from, cells, region } in &pass.uploads {
            if pass.route == Route::Native {
                write(&planes[plane], from, region);
            } else {
                let decoded =
                    on_the_cpu(pass.codec, size, &planes[plane][from.offset as usize..], from.pitch);
                write(
                    &upside_down_if(pass.flips_texels, decoded, cells.length),
                    Rows { offset: 0, ..cells },
                    region,
                );
            }
        }
    }
    texture
}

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
    (11u32..22, prop_oneof![1u32..5, Just(u32::MAX)], any::<bool>()).prop_map(
        |(log, bands, stages_cpu_output)| Budget {
            stages_cpu_output,
            ..Budget::new().pass_bytes(1 << log).bands_per_pass(bands)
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
        DeviceProfile { is_gl, ..DeviceProfile::new(Features::all(), limits) }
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
    let place = Place::Texture { mip_level: 0, origin: [0; 3] };
    Transfer::new(0, (format, DecodeOptions::new().output(output)), Route::Kernels, size, place)
}

#[test]
fn batches_end_by_cost_and_by_their_count_of_passes() {
    let profile = DeviceProfile::new(Features::all(), Limits::defaults());
    let lengths = |transfers, budget| {
        profile.plan_transfers(transfers, budget).unwrap().batches().map(<[_]>::len).collect::<Vec<_>>()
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
    let metal =
        DeviceProfile { max_pending_passes: 10, ..DeviceProfile::new(Features::all(), Limits::defaults()) };
    let plan = |rows: u32, is_callers| {
        metal.plan_transfers(
            vec![to_texture(Format::Bc7, Output::Default, [64, 4 * rows])],
            Budget::for_encoder(1024, is_callers),
        )
    };
    assert!(plan(10, true).is_ok() && plan(11, false).is_ok());
    assert!(matches!(plan(11, true), Err(crate::Error::DeviceLimit { value: 11, .. })));
}
