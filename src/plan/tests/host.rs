//! A host of byte vectors, with the CPU in the kernels' place. An access outside any of them panics.

use std::collections::BTreeMap;

use wgpu::Limits;

use crate::format::{Cell, Codec, HasCells};
use crate::plan::{Binding, Dispatch, Holder, Plan, Region, Rows, Stage};
use crate::{DeviceProfile, Parts, Plane, Route, reference};

/// What no step has written.
pub const BLANK: u8 = 0xA5;

/// A texture's cells by level and layer, with no padding.
pub type Texture = BTreeMap<(u32, u32), Vec<u8>>;

pub fn copy_rows(source: &[u8], from: Rows, target: &mut [u8], to: Rows) {
    assert_eq!((from.count, from.length), (to.count, to.length));
    from.ranges().zip(to.ranges()).for_each(|(from, to)| target[to].copy_from_slice(&source[from]));
}

pub fn on_the_cpu(codec: Codec, size: [u32; 2], bytes: &[u8], pitch: u64) -> Vec<u8> {
    reference::decode(&Plane::new(codec.format, size, bytes, pitch).into(), codec.options()).unwrap()
}

pub fn upside_down_if(is_turned: bool, texels: Vec<u8>, row_bytes: u64) -> Vec<u8> {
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

/// The texels across and down of a source texture.
pub const SOURCE_SIDE: u32 = 128;

/// `sources` has the memory, buffer or texture of each transfer.
pub fn run(
    plan: &Plan,
    profile: &DeviceProfile,
    sources: &[Vec<u8>],
    descriptor: &wgpu::TextureDescriptor<'_>,
) -> Texture {
    let (side, bytes) =
        (descriptor.format.block_dimensions().0, descriptor.format.block_copy_size(None).unwrap());
    let cell = Cell { size: [side; 2], bytes, luma_bytes: 0 };
    let mut texture = Texture::new();
    let mut write = |source: &[u8],
                     from: Rows,
                     Region { mip_level, origin: [x, y, z], size }: Region,
                     unrounded: [u32; 2]| {
        let level = descriptor.mip_level_size(mip_level).unwrap();
        let pitch = cell.row_bytes(level.width);
        let cells = texture
            .entry((mip_level, z))
            .or_insert_with(|| vec![BLANK; pitch as usize * cell.down(level.height) as usize]);
        assert!([x, y, size[0], size[1]].iter().all(|edge| edge % side == 0));
        assert_eq!(unrounded, [size[0].min(level.width - x), size[1].min(level.height - y)]);
        copy_rows(source, from, cells, Rows::of(cell, (0, pitch), [x, y], size));
    };
    for pass in plan.batches().flatten() {
        let [mut staging, mut input, mut output] = [pass.staging_bytes, pass.input_bytes, pass.output_bytes]
            .map(|bytes| vec![BLANK; bytes as usize]);
        pass.stage(&Parts::ALL, |plane| &sources[plane], &mut staging).unwrap();
        if !pass.stages.is_empty() {
            input.copy_from_slice(&staging);
        }
        for fetch in &pass.fetches {
            let texel = Cell { size: [1, 1], ..pass.codec.format.cell() };
            let Region { origin: [x, y, _], size, .. } = fetch.region;
            assert!(fetch.rows.pitch.is_multiple_of(256));
            copy_rows(
                &sources[fetch.plane],
                Rows::of(texel, (0, texel.row_bytes(SOURCE_SIDE)), [x, y], size),
                &mut input,
                fetch.rows,
            );
        }
        for dispatch in &pass.dispatches {
            let blocks = dispatch.input.plane.map_or(&input, |plane| &sources[plane]);
            run_kernel(pass.codec, dispatch, &profile.limits, blocks, &mut output);
        }
        if let (Route::Kernels, Ok(expected)) =
            (pass.route, pass.expected_output(&Parts::ALL, |plane| &sources[plane]))
        {
            let mut spoiled = output.clone();
            spoiled[pass.copies.last().unwrap().rows.ranges().last().unwrap().end - 1] ^= 1;
            assert!(expected.matches(&output) && !expected.matches(&spoiled) && !expected.matches(&[]));
        }
        for &Stage { plane, size, from, to } in &pass.decodes {
            let cells = on_the_cpu(pass.codec, size, &sources[plane][from.offset as usize..], from.pitch);
            let cells = upside_down_if(pass.flips_texels, cells, to.length);
            copy_rows(&cells, Rows { offset: 0, pitch: to.length, ..to }, &mut output, to);
        }
        for copy in &pass.copies {
            let is_free = profile.rules.allows_any_pitch && copy.buffer == Holder::Source;
            assert!(copy.rows.pitch.is_multiple_of(256) || copy.rows.count == 1 || is_free);
            assert!(copy.rows.offset.is_multiple_of(bytes.into()));
            assert!(
                !(profile.rules.needs_unpadded_block_rows && side == 4)
                    || copy.rows.pitch == copy.rows.length
            );
            let buffer = match copy.buffer {
                Holder::Input => &input,
                Holder::Output => &output,
                Holder::Source => &sources[copy.plane],
            };
            write(buffer, copy.rows, copy.region, copy.size);
        }
        for upload in &pass.uploads {
            assert!(upload.staged.offset.is_multiple_of(16) && upload.staged.pitch == upload.staged.length);
            write(&staging, upload.staged, upload.region, upload.size);
        }
    }
    texture
}
