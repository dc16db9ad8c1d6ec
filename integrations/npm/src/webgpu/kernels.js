// Compiling kernels in the background.

import { kernelTables } from "../wasm.js";
import { BufferUsage } from "./flags.js";

/** @import { Work } from "../types.js" */
/** @typedef {{ pipeline: GPUComputePipeline, layout: GPUBindGroupLayout, tables?: GPUBuffer }} Kernel */

/**
 * Gives the driver's message if it refuses.
 * @param {GPUDevice} device
 * @param {Work} work
 * @param {string} code
 * @returns {Promise<Kernel | string>}
 */
export async function buildKernel(device, work, code) {
  const label = `bcn ${work.layout.format} to ${work.output}`;
  // A bad module makes the pipeline fail too, which is where we hear of it.
  device.pushErrorScope("validation");
  const module = device.createShaderModule({ label, code });
  device.popErrorScope().catch(() => {});
  const pipeline = await device.createComputePipelineAsync({ label, layout: "auto", compute: { module } }).catch((error) => `${error.message}`);
  if (typeof pipeline === "string") return pipeline;

  const [layout, bytes] = [pipeline.getBindGroupLayout(0), kernelTables(work)];
  if (!bytes) return { pipeline, layout };
  const tables = device.createBuffer({ label: "bcn tables", size: bytes.length, usage: BufferUsage.UNIFORM | BufferUsage.COPY_DST });
  device.queue.writeBuffer(tables, 0, bytes);
  return { pipeline, layout, tables };
}
