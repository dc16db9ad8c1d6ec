// Recording a pass, in buffers that later passes use again.
//
// A pass holds its buffers until its commands are submitted. So any number can be pending, in anyone's encoders, and
// each takes effect at its place among the other commands.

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
  /** @type {Map<string, GPUBuffer>} Those that no pass holds, by label. */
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
   * Submits what `record` puts into a new encoder.
   * @param {(encoder: GPUCommandEncoder, held: GPUBuffer[]) => void} record
   */
  submit(record) {
    const [encoder, held] = [this.device.createCommandEncoder({ label: "bcn" }), /** @type {GPUBuffer[]} */ ([])];
    try {
      record(encoder, held);
      this.device.queue.submit([encoder.finish()]);
    } finally {
      this.giveBack(held);
    }
  }

  /**
   * Records a pass's kernel, and gives the buffer that then has its output.
   * @param {GPUCommandEncoder} encoder
   * @param {GPUBuffer[]} held It gets the buffers to give back once the encoder is submitted or dropped.
   * @param {Job} job
   * @param {Kernel} kernel
   * @param {Pass} pass
   */
  record(encoder, held, job, { pipeline, layout, tables }, pass) {
    const { COPY_SRC, COPY_DST, STORAGE, UNIFORM } = BufferUsage;
    const [device, gridBytes] = [this.device, BANDS_PER_PASS * GRID_STRIDE];
    const grids = this.#take("bcn grids", gridBytes, gridBytes, UNIFORM | COPY_DST);
    const blocks = this.#take("bcn blocks", pass.inputBytes, this.budget / 2, STORAGE | COPY_DST);
    const cells = this.#take("bcn texels", pass.outputBytes, this.budget, STORAGE | COPY_SRC);
    held.push(grids, blocks, cells);
    for (const stage of pass.stages) {
      copyRows(stage, job.planes[stage.plane].data, (run, offset) => device.queue.writeBuffer(blocks, offset, run));
    }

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
    return cells;
  }

  /** @param {GPUBuffer[]} held */
  giveBack(held) {
    for (const buffer of held) {
      this.#buffers.get(buffer.label)?.destroy();
      this.#buffers.set(buffer.label, buffer);
    }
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
  #take(label, size, share, usage) {
    const old = this.#buffers.get(label);
    this.#buffers.delete(label);
    if (old && old.size >= size) return old;
    old?.destroy();
    return this.device.createBuffer({ label, usage, size: Math.min(2 ** Math.ceil(Math.log2(size)), share) });
  }
}
