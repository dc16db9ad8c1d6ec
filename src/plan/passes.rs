//! From the transfers of one kernel to their steps.

use super::bounds::{Budget, bounds_of};
use super::options::Route;
use super::profile::DeviceProfile;
use super::sheets::{Band, Sheet, Stack, pack};
use super::steps::{Binding, Copy, Dispatch, Pass, Region, Rows, Stage, Upload};
use super::transfer::{Place, Transfer};
use crate::error::{Error, Result};
use crate::format::{Cell, HasCells};
use crate::layout::{blocks, strided_bytes};
use crate::shader::WORKGROUP_SIZE;

/// The transfers have one codec and one route.
pub(super) fn plan_group(
    profile: &DeviceProfile,
    mut transfers: Vec<Transfer>,
    budget: Budget,
    passes: &mut Vec<Pass>,
) -> Result<()> {
    let route = transfers[0].route;
    if route == Route::Native || (route == Route::Reference && !budget.stages_cpu_output) {
        plan_uploads(&transfers, budget, passes);
        return Ok(());
    }
    let bounds = bounds_of(profile, &transfers, budget)?;

    // wgpu's GL backend copies compressed rows from a buffer only if they have no padding, and a buffer's rows are a
    // multiple of 256 bytes. So there, bands are cut to that, and narrower planes go through the CPU and the queue.
    let is_narrow = |transfer: &mut Transfer| {
        bounds.fill_rows
            && matches!(transfer.to, Place::Texture { .. })
            && blocks(transfer.size[0]) < bounds.alignment
    };
    let narrow =
        transfers.extract_if(.., is_narrow).map(|transfer| Transfer { route: Route::Reference, ..transfer });
    let narrow: Vec<_> = narrow.collect();
    if !narrow.iter().all(Transfer::is_upload) {
        return Err(Error::unsupported(
            "on GL, a region of a compressed texture that is under 16 blocks wide (32 if they have 8 bytes, or \
             come from an Rg32Uint texture) can be written only from Source::Bytes",
        ));
    }
    plan_uploads(&narrow, budget, passes);

    let alignment = profile.limits.min_storage_buffer_offset_alignment.into();
    for stack in pack(transfers.iter().map(|transfer| transfer.size), bounds) {
        passes.push(plan_stack(&transfers, &stack, alignment));
    }
    Ok(())
}

/// Each plane is cut into bands of whole rows, and a pass takes as many as its budget holds.
fn plan_uploads(transfers: &[Transfer], budget: Budget, passes: &mut Vec<Pass>) {
    // What the last pass can still take.
    let (mut bytes_left, mut bands_left) = (0, 0);
    for transfer in transfers {
        let Transfer { plane, codec, route, size: [width, height], from, to, flips_texels } = *transfer;
        let (Place::Host { offset, pitch }, Place::Texture { mip_level, origin }) = (from, to) else {
            unreachable!("only a kernel reaches other places");
        };
        let cell = transfer.cell();
        let block_row_bytes = cell.row_bytes(width) * u64::from(cell.down(4));
        let band_height = 4 * (budget.pass_bytes / block_row_bytes).clamp(1, blocks(height).into()) as u32;
        for y in (0..height).step_by(band_height as usize) {
            let size = [width, band_height.min(height - y)];
            let from = Rows::of(codec.format.cell(), (offset, pitch), [0, y], size);
            let corner = transfer.destination([0, y], size);
            let cells = Rows::of(cell, (0, cell.row_bytes(width)), corner, size);
            let bytes = cells.length * u64::from(cells.count);
            if bytes > bytes_left || bands_left == 0 {
                passes.push(Pass::new(codec, route, flips_texels));
                (bytes_left, bands_left) = (budget.pass_bytes, budget.bands_per_pass);
            }
            (bytes_left, bands_left) = (bytes_left.saturating_sub(bytes), bands_left - 1);
            let region = Region::of(mip_level, origin, corner, cell.padded(size));
            passes.last_mut().expect("one was pushed").uploads.push(Upload {
                plane,
                size,
                from,
                cells,
                region,
            });
        }
    }
}

/// The input and the output buffer both hold the stack's sheets, one in blocks and the other in cells.
///
/// Texels are turned by writing the whole sheet from its last row up, which turns each band and moves it.
fn plan_stack(transfers: &[Transfer], stack: &Stack, alignment: u64) -> Pass {
    let Transfer { codec, route, flips_texels, .. } = transfers[0];
    let (mut pass, block, cell) = (Pass::new(codec, route, flips_texels), codec.format.cell(), codec.cell());
    for sheet in &stack.sheets {
        let shares_dispatch = !sheet.bands.iter().any(|band| transfers[band.plane].is_bound_directly());
        for &Band { plane, origin, size, place } in &sheet.bands {
            let transfer @ Transfer { plane, from, to, .. } = transfers[plane];
            let [x, y] = place.map(|blocks| 4 * blocks);
            let output_y = if flips_texels { 4 * sheet.size[1] - y - size[1] } else { y };
            let mut input = (on_sheet(sheet, block, [x, y], size), None);
            let mut output = (on_sheet(sheet, cell, [x, output_y], size), None);
            match from {
                Place::Host { offset, pitch } => {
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
                    pass.fetches.push(Copy { plane, rows: input.0, region });
                }
            }
            match to {
                Place::Host { offset, pitch } => {
                    let to = Rows::of(cell, (offset, pitch), origin, size);
                    pass.reads.push(Stage { plane, size, from: output.0, to });
                }
                Place::Buffer { offset, pitch } => {
                    output = (Rows::of(cell, (offset, pitch), origin, size), Some(plane))
                }
                Place::Texture { mip_level, origin: first } => {
                    let region =
                        Region::of(mip_level, first, transfer.destination(origin, size), cell.padded(size));
                    pass.copies.push(Copy { plane, rows: output.0, region });
                }
            }
            if !shares_dispatch {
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
    pass.output_bytes = if_used(pass.copies.len() + pass.reads.len() > 0, codec.output_block_bytes());
    pass.cost = if_used(route == Route::Kernels, codec.block_cost());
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
