// The commands of one pass of the plan.

import { copyRows } from "../plan.js";
import { ALIGNMENT } from "./scratch.js";

/** @import { Pass, Region, Rows } from "../plan.js" */
/** @import { Work } from "../types.js" */
/** @import { Kernel } from "./kernels.js" */
/** @import { Scratch } from "./scratch.js" */

const GRID_BYTES = 32;

/**
 * Records a pass's kernel, and gives the buffer that then has its output.
 * @param {Scratch} scratch
 * @param {GPUCommandEncoder} encoder
 * @param {Work} work
 * @param {Kernel} kernel
 * @param {Pass} pass
 */
export function recordPass(scratch, encoder, work, { pipeline, layout, tables }, pass) {
  const [{ device }, dispatches] = [scratch, [...pass.dispatches]];
  const grids = scratch.take(encoder, "grids", dispatches.length * ALIGNMENT);
  const blocks = work.buffer ? { buffer: work.buffer, offset: 0 } : scratch.take(encoder, "blocks", pass.inputBytes);
  const cells = scratch.take(encoder, "texels", pass.outputBytes).buffer;
  for (const stage of pass.stages) {
    copyRows(stage, work.planes[stage.plane].data, (run, offset) => device.queue.writeBuffer(blocks.buffer, blocks.offset + offset, run));
  }

  const compute = encoder.beginComputePass({ label: "bcn decode" });
  compute.setPipeline(pipeline);
  for (const [number, { grid, input, output, workgroups }] of dispatches.entries()) {
    const offset = grids.offset + number * ALIGNMENT;
    device.queue.writeBuffer(grids.buffer, offset, Uint32Array.from(grid));
    /** @type {GPUBufferBinding[]} */
    const resources = [
      { buffer: grids.buffer, offset, size: GRID_BYTES },
      { buffer: blocks.buffer, offset: blocks.offset + input.offset, size: input.size },
      { buffer: cells, ...output },
    ];
    if (tables) resources.push({ buffer: tables });
    compute.setBindGroup(0, device.createBindGroup({ layout, entries: resources.map((resource, binding) => ({ binding, resource })) }));
    compute.dispatchWorkgroups(workgroups[0], workgroups[1]);
  }
  compute.end();
  return cells;
}

/**
 * @param {GPUCommandEncoder} encoder
 * @param {GPUBuffer} buffer
 * @param {Iterable<{ rows: Rows, region: Region }>} copies
 * @param {GPUTexture} texture
 */
export function recordCopies(encoder, buffer, copies, texture) {
  for (const { rows, region } of copies) {
    // A single row may have a pitch that WebGPU would refuse.
    const bytesPerRow = rows.count > 1 ? rows.pitch : undefined;
    encoder.copyBufferToTexture({ buffer, offset: rows.offset, bytesPerRow }, place(texture, region), region.size);
  }
}

/**
 * @param {GPUTexture} texture
 * @param {Region} region
 */
export const place = (texture, { mipLevel, origin }) => ({ texture, mipLevel, origin });
