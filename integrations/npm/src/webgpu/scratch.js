// The buffers that all decodes share, and running a pass in them.
//
// A pass is written, decoded and copied out in one go, so decodes that overlap cannot disturb each other.

import { BufferUsage } from "./flags.js";
import { BANDS_PER_PASS, spanOf } from "./plan.js";

/** @import { Job } from "../types.js" */
/** @import { Kernel } from "./kernels.js" */
/** @import { Pass } from "./plan.js" */

const WORKGROUP_SIZE = [16, 4];
/** No device aligns uniforms to more. */
const GRID_STRIDE = 256;
const GRID_BYTES = 32;

export class Scratch {
  /** @type {Map<string, GPUBuffer>} */
  #buffers = new Map();

  /**
   * @param {GPUDevice} device
   * @param {number} limit Half is for spans, a quarter for blocks, and the rest for grids and reading back.
   */
  constructor(device, limit) {
    this.device = device;
    const { maxBufferSize, maxStorageBufferBindingSize } = device.limits;
    /** The most bytes of spans in a pass. */
    this.budget = Math.floor(Math.min(limit / 2, maxBufferSize, maxStorageBufferBindingSize) / 256) * 256;
  }

  /**
   * Decodes a pass, and submits it with what `copyOut` records.
   * @param {Job} job
   * @param {Kernel} kernel
   * @param {Pass} pass
   * @param {(encoder: GPUCommandEncoder, spans: GPUBuffer) => void} copyOut
   */
  run(job, { pipeline, layout, tables }, pass, copyOut) {
    const { COPY_SRC, COPY_DST, STORAGE, UNIFORM } = BufferUsage;
    const [device, span, gridBytes] = [this.device, spanOf(job), BANDS_PER_PASS * GRID_STRIDE];
    const grids = this.#get("bcn grids", gridBytes, gridBytes, UNIFORM | COPY_DST);
    const blocks = this.#get("bcn blocks", pass.blockBytes, this.budget / 2, STORAGE | COPY_DST);
    const spans = this.#get("bcn texels", pass.spanBytes, this.budget, STORAGE | COPY_SRC);

    const words = new Uint32Array((pass.bands.length * GRID_STRIDE) / 4);
    const encoder = device.createCommandEncoder({ label: "bcn" });
    const compute = encoder.beginComputePass({ label: "bcn decode" });
    compute.setPipeline(pipeline);
    for (const [index, band] of pass.bands.entries()) {
      const [across, down, offset] = [Math.ceil(band.width / 4), Math.ceil(band.height / 4), index * GRID_STRIDE];
      // Twin of `Grid` in shaders/grid.wgsl.
      const grid = [across, down, band.blockOffset / job.blockBytes, across, band.spanOffset / span.bytes, band.pitch / span.bytes];
      words.set(grid, offset / 4);
      device.queue.writeBuffer(blocks, band.blockOffset, band.data);

      const resources = [{ buffer: grids, offset, size: GRID_BYTES }, { buffer: blocks }, { buffer: spans }];
      if (tables) resources.push({ buffer: tables });
      const entries = resources.map((resource, binding) => ({ binding, resource }));
      compute.setBindGroup(0, device.createBindGroup({ layout, entries }));
      compute.dispatchWorkgroups(Math.ceil(across / span.blocks / WORKGROUP_SIZE[0]), Math.ceil(down / WORKGROUP_SIZE[1]));
    }
    compute.end();
    copyOut(encoder, spans);
    device.queue.writeBuffer(grids, 0, words);
    device.queue.submit([encoder.finish()]);
  }

  /** Work that is already submitted still completes. */
  release() {
    this.#buffers.forEach((buffer) => buffer.destroy());
    this.#buffers.clear();
  }

  /**
   * @param {string} label
   * @param {number} size
   * @param {number} share
   * @param {number} usage
   */
  #get(label, size, share, usage) {
    const old = this.#buffers.get(label);
    if (old && old.size >= size) return old;
    old?.destroy();
    const buffer = this.device.createBuffer({ label, usage, size: Math.min(2 ** Math.ceil(Math.log2(size)), share) });
    this.#buffers.set(label, buffer);
    return buffer;
  }
}
