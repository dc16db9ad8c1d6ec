// The buffers that all decodes share, and running a pass in them.
//
// A pass is written, decoded and copied out in one go, so decodes that overlap cannot disturb each other.

import { BANDS_PER_PASS, copyRows } from "../plan.js";
import { BufferUsage } from "./flags.js";

/** @import { Job } from "../types.js" */
/** @import { Kernel } from "./kernels.js" */
/** @import { Pass } from "../plan.js" */

/** No device aligns uniforms to more. */
const GRID_STRIDE = 256;
const GRID_BYTES = 32;
const IDLE_MILLISECONDS = 1000;

export class Scratch {
  /** @type {Map<string, GPUBuffer>} */
  #buffers = new Map();
  /** @type {any} */
  #timer;

  /**
   * @param {GPUDevice} device
   * @param {number} limit Half is for the output buffer, a quarter for the input buffer, and the rest for grids and reading back.
   */
  constructor(device, limit) {
    this.device = device;
    const { maxBufferSize, maxStorageBufferBindingSize } = device.limits;
    /** The most bytes of output in a pass. */
    this.budget = Math.floor(Math.min(limit / 2, maxBufferSize, maxStorageBufferBindingSize) / 256) * 256;
  }

  /**
   * Decodes a pass, and submits it with what `copyOut` records.
   * @param {Job} job
   * @param {Kernel} kernel
   * @param {Pass} pass
   * @param {(encoder: GPUCommandEncoder, output: GPUBuffer) => void} copyOut
   */
  run(job, { pipeline, layout, tables }, pass, copyOut) {
    const { COPY_SRC, COPY_DST, STORAGE, UNIFORM } = BufferUsage;
    const [device, gridBytes] = [this.device, BANDS_PER_PASS * GRID_STRIDE];
    const grids = this.#get("bcn grids", gridBytes, gridBytes, UNIFORM | COPY_DST);
    const blocks = this.#get("bcn blocks", pass.inputBytes, this.budget / 2, STORAGE | COPY_DST);
    const cells = this.#get("bcn texels", pass.outputBytes, this.budget, STORAGE | COPY_SRC);
    for (const stage of pass.stages) {
      copyRows(stage, job.planes[stage.plane].data, (run, offset) => device.queue.writeBuffer(blocks, offset, run));
    }

    const encoder = device.createCommandEncoder({ label: "bcn" });
    const compute = encoder.beginComputePass({ label: "bcn decode" });
    compute.setPipeline(pipeline);
    let offset = 0;
    for (const { grid, input, output, workgroups } of pass.dispatches) {
      device.queue.writeBuffer(grids, offset, Uint32Array.from(grid));
      /** @type {GPUBufferBinding[]} */
      const resources = [{ buffer: grids, offset, size: GRID_BYTES }, { buffer: blocks, ...input }, { buffer: cells, ...output }];
      if (tables) resources.push({ buffer: tables });
      compute.setBindGroup(0, device.createBindGroup({ layout, entries: resources.map((resource, binding) => ({ binding, resource })) }));
      compute.dispatchWorkgroups(workgroups[0], workgroups[1]);
      offset += GRID_STRIDE;
    }
    compute.end();
    copyOut(encoder, cells);
    device.queue.submit([encoder.finish()]);
  }

  /** Releases the buffers, unless this is called again soon. */
  releaseWhenIdle() {
    clearTimeout(this.#timer);
    this.#timer = setTimeout(() => this.release(), IDLE_MILLISECONDS);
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
