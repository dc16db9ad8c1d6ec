//! From the transfers of one kernel to their steps.

use super::bounds::{Budget, bounds_of};
use super::options::Route;
use super::profile::DeviceProfile;
use super::sheets::{Band, Sheet, Stack, pack};
use super::steps::{Binding, Copy, Dispatch, Holder, Pass, Region, Rows, Stage, Upload};
use super::transfer::{Place, Transfer};
use crate::error::{Error, Result};
use crate::format::{Cell, HasCells, strided_bytes};
use crate::layout::blocks;
use crate::shader::WORKGROUP_SIZE;

/// The start of each upload's cells in a staging buffer, in bytes. It suits every cell, and what each API asks of a copy.
const UPLOAD_ALIGNMENT: u64 = 16;

/// The transfers have one codec and one route.
pub(super) fn plan_group(
    profile: &DeviceProfile,
    mut transfers: Vec<Transfer>,
    budget: Budget,
    passes: &mut Vec<Pass>,
) -> Result<()> {
    let route = transfers[0].route;
    if route == Route::Native || (route == Route::Reference && !budget.stages_cpu_output) {
        plan_uploads(
            &take(&mut transfers, &|transfer| matches!(transfer.from, Place::Memory { .. })),
            budget,
            passes,
        );
        let in_buffers = take(&mut transfers, &|transfer| matches!(transfer.from, Place::Buffer { .. }));
        plan_native_copies(profile, &in_buffers, budget, passes);
        if transfers.is_empty() {
            return Ok(());
        }
    }
    let bounds = bounds_of(profile, &transfers, budget)?;

    // The rows of a sheet are a multiple of 256 bytes. Where they must have no padding, bands are cut to that, and
    // narrower regions go through the CPU.
    let mut narrow = take(&mut transfers, &|transfer| {
        bounds.fill_rows
            && matches!(transfer.to, Place::Texture { .. })
            && blocks(transfer.size[0]) < bounds.alignment
    });
    if !narrow.iter().all(Transfer::is_upload) {
        return Err(Error::unsupported(
            "on GL, a region of a compressed texture that is under 16 blocks wide (32 if they have 8 bytes, or \
             come from an Rg32Uint texture) can be written only from memory, as from Source::Bytes",
        ));
    }
    narrow.iter_mut().for_each(|transfer| transfer.route = Route::Reference);
    plan_uploads(&narrow, budget, passes);

    let alignment = profile.limits.min_storage_buffer_offset_alignment.into();
    for stack in pack(transfers.iter().map(|transfer| transfer.size), bounds) {
        passes.push(plan_stack(&transfers, &stack, alignment));
    }
    Ok(())
}

pub(super) fn take(transfers: &mut Vec<Transfer>, is_taken: &dyn Fn(&Transfer) -> bool) -> Vec<Transfer> {
    transfers.extract_if(.., |transfer| is_taken(transfer)).collect()
}

/// Each transfer is cut into bands of whole rows, and a pass takes as many as its budget holds.
fn plan_uploads(transfers: &[Transfer], budget: Budget, passes: &mut Vec<Pass>) {
    // What the last pass can still take.
    let (mut blocks_left, mut bytes_left, mut bands_left) = (0, 0, 0);
    for transfer in transfers {
        let Transfer { codec, route, size: [width, height], from, to, flips_texels, .. } = *transfer;
        let Place::Memory { offset, pitch } = from else { unreachable!("an upload starts in memory") };
        let (cell, affordable) = (transfer.cell(), budget.affordable_blocks(codec, route));
        let row_bytes = cell.row_bytes(width);
        let (destination, mip_level, origin) = match to {
            Place::Texture { mip_level, origin } => ((0, row_bytes), mip_level, origin),
            Place::Memory { offset, pitch } | Place::Buffer { offset, pitch } => ((offset, pitch), 0, [0; 3]),
        };
        let block_rows = (budget.pass_bytes / (row_bytes * u64::from(cell.down(4))))
            .min(affordable / u64::from(blocks(width)));
        let band_height = 4 * block_rows.clamp(1, blocks(height).into()) as u32;
        for y in (0..height).step_by(band_height as usize) {
            let size = [width, band_height.min(height - y)];
            let (bytes, count) = (
                row_bytes * u64::from(cell.down(size[1])),
                u64::from(blocks(width)) * u64::from(blocks(size[1])),
            );
            if count > blocks_left || bytes > bytes_left || bands_left == 0 {
                passes.push(Pass::new(codec, route, flips_texels));
                (blocks_left, bytes_left, bands_left) =
                    (affordable, budget.pass_bytes, budget.bands_per_pass);
            }
            (blocks_left, bytes_left) = (blocks_left.saturating_sub(count), bytes_left.saturating_sub(bytes));
            bands_left -= 1;

            let (pass, corner) =
                (passes.last_mut().expect("one was pushed"), transfer.destination([0, y], size));
            let start = pass.staging_bytes.next_multiple_of(UPLOAD_ALIGNMENT);
            pass.staging_bytes = start + bytes;
            pass.work += if route == Route::Native { 0 } else { count * codec.block_cost() };
            pass.uploads.push(Upload {
                plane: transfer.plane(),
                size,
                from: Rows::of(codec.format.cell(), (offset, pitch), [0, y], size),
                cells: Rows::of(cell, destination, corner, size),
                staged: Rows::of(cell, (start, row_bytes), [0, 0], size),
                region: Region::of(mip_level, origin, corner, cell.padded(size)),
            });
        }
    }
}

/// Native blocks go straight from the caller's buffer. At a pitch that a copy cannot have, each row is a copy.
fn plan_native_copies(
    profile: &DeviceProfile,
    transfers: &[Transfer],
    budget: Budget,
    passes: &mut Vec<Pass>,
) {
    let mut copies = Vec::new();
    for transfer in transfers {
        let (Place::Buffer { offset, pitch }, Place::Texture { mip_level, origin }) =
            (transfer.from, transfer.to)
        else {
            unreachable!("native blocks go to a texture");
        };
        let (block, [width, height]) = (transfer.cell(), transfer.size);
        let is_aligned = pitch.is_multiple_of(wgpu::COPY_BYTES_PER_ROW_ALIGNMENT.into());
        let is_one_copy = (is_aligned || profile.rules.allows_any_pitch)
            && (pitch == block.row_bytes(width) || !profile.rules.needs_unpadded_block_rows);
        let band_height = if is_one_copy { height } else { 4 };
        for y in (0..height).step_by(band_height as usize) {
            let size = [width, band_height.min(height - y)];
            let rows = Rows::of(block, (offset, pitch), [0, y], size);
            let rows = if is_one_copy { rows } else { Rows { pitch: rows.length, ..rows } };
            let region = Region::of(mip_level, origin, [0, y], block.padded(size));
            copies.push(Copy { plane: transfer.plane(), buffer: Holder::Source, rows, region, size });
        }
    }
    for copies in copies.chunks(budget.bands_per_pass as usize) {
        passes.push(Pass { copies: copies.to_vec(), ..Pass::new(transfers[0].codec, Route::Native, false) });
    }
}

/// The input and the output buffer both hold the stack's sheets, one in blocks and the other in cells.
///
/// Native blocks are here only if they are fetched, and then go on from the input buffer.
///
/// Texels are turned by writing the whole sheet from its last row up, which turns each band and moves it.
fn plan_stack(transfers: &[Transfer], stack: &Stack, alignment: u64) -> Pass {
    let Transfer { codec, route, flips_texels, .. } = transfers[0];
    let (mut pass, block, cell) =
        (Pass::new(codec, route, flips_texels), codec.format.cell(), transfers[0].cell());
    let buffer = if route == Route::Native { Holder::Input } else { Holder::Output };
    for sheet in &stack.sheets {
        let shares_dispatch = !sheet.bands.iter().any(|band| transfers[band.plane].is_bound_directly());
        for &Band { plane, origin, size, place } in &sheet.bands {
            let transfer @ Transfer { from, to, .. } = transfers[plane];
            let plane = transfer.plane();
            let [x, y] = place.map(|blocks| 4 * blocks);
            let output_y = if flips_texels { 4 * sheet.size[1] - y - size[1] } else { y };
            let mut input = (on_sheet(sheet, block, [x, y], size), None);
            let mut output = (on_sheet(sheet, cell, [x, output_y], size), None);
            match from {
                Place::Memory { offset, pitch } => {
                    let from = Rows::of(block, (offset, pitch), origin, size);
                    match route {
                        Route::Kernels => pass.stages.push(Stage { plane, size, from, to: input.0 }),
                        _ => pass.decodes.push(Stage { plane, size, from, to: output.0 }),
                    }
                }
                Place::Buffer { offset, pitch } => {
                    input = (Rows::of(block, (offset, pitch), origin, size), Some(plane))
                }
                Place::Texture { mip_level, origin: first } => {
                    let region = Region::of(mip_level, first, origin.map(blocks), size.map(blocks));
                    pass.fetches.push(Copy {
                        plane,
                        buffer: Holder::Input,
                        rows: input.0,
                        region,
                        size: region.size,
                    });
                }
            }
            match to {
                Place::Memory { offset, pitch } => {
                    let to = Rows::of(cell, (offset, pitch), transfer.destination(origin, size), size);
                    pass.reads.push(Stage { plane, size, from: output.0, to });
                }
                Place::Buffer { offset, pitch } => {
                    output = (Rows::of(cell, (offset, pitch), origin, size), Some(plane))
                }
                Place::Texture { mip_level, origin: first } => {
                    let region =
                        Region::of(mip_level, first, transfer.destination(origin, size), cell.padded(size));
                    pass.copies.push(Copy { plane, buffer, rows: output.0, region, size });
                }
            }
            if !shares_dispatch {
                if flips_texels {
                    // The kernel also writes the rows that pad the last blocks, and turned, those come first.
                    output.0.offset -= u64::from(size[1].next_multiple_of(4) - size[1]) * output.0.pitch;
                }
                pass.dispatches.push(dispatch(&pass, size.map(blocks), input, output, alignment));
            }
        }
        if shares_dispatch && route == Route::Kernels {
            let [input, output] = [block, cell].map(|cell| (on_sheet(sheet, cell, [0, 0], [4, 4]), None));
            pass.dispatches.push(dispatch(&pass, sheet.size, input, output, alignment));
        }
    }

    let if_used = |is_used: bool, per_block: u64| if is_used { stack.area() * per_block } else { 0 };
    pass.input_bytes = if_used(pass.stages.len() + pass.fetches.len() > 0, codec.block_bytes());
    if route != Route::Native {
        pass.output_bytes = if_used(pass.copies.len() + pass.reads.len() > 0, codec.output_block_bytes());
        pass.work = stack.area() * codec.block_cost();
    }
    pass.staging_bytes = if_used(!pass.stages.is_empty(), codec.block_bytes());
    pass
}

/// The rows of `size` texels whose top left one is at `corner`, in a buffer of such cells.
fn on_sheet(sheet: &Sheet, cell: Cell, corner: [u32; 2], size: [u32; 2]) -> Rows {
    let start = sheet.start * cell.row_bytes(4) * u64::from(cell.down(4));
    Rows::of(cell, (start, u64::from(sheet.pitch) * cell.row_bytes(4)), corner, size)
}

/// The first row of a grid, and the plane whose own buffer has it, if any.
type GridStart = (Rows, Option<usize>);

/// `size` is in blocks.
fn dispatch(
    &Pass { codec, flips_texels, .. }: &Pass,
    size: [u32; 2],
    input: GridStart,
    output: GridStart,
    alignment: u64,
) -> Dispatch {
    // A binding starts at an aligned offset. The grid's offset and pitch count elements from there.
    let bind =
        |(Rows { offset, pitch, .. }, plane): GridStart, [across, down]: [u32; 2], element_bytes: u64| {
            let lead = offset % alignment;
            let size = lead + strided_bytes(down.into(), pitch, u64::from(across) * element_bytes);
            (
                Binding { offset: offset - lead, size, plane },
                [lead, pitch].map(|bytes| (bytes / element_bytes) as u32),
            )
        };
    let [across, down] = size;
    let spans = codec.spans(across);
    let (input, [block_offset, block_pitch]) = bind(input, size, codec.block_bytes());
    let (output, [mut span_offset, mut span_pitch]) =
        bind(output, [spans, down * codec.rows_per_block()], codec.span_bytes());
    if flips_texels {
        // The kernel's arithmetic wraps, so this pitch steps backwards.
        (span_offset, span_pitch) = (span_offset + (4 * down - 1) * span_pitch, span_pitch.wrapping_neg());
    }
    Dispatch {
        grid: [across, down, block_offset, block_pitch, span_offset, span_pitch, 0, 0],
        input,
        output,
        workgroups: [spans.div_ceil(WORKGROUP_SIZE[0]), down.div_ceil(WORKGROUP_SIZE[1])],
    }
}
