// Compiling kernels in the background.

import { kernelTables } from "../wasm.js";
import { fetchFailed } from "../error.js";
import { BufferUsage } from "./flags.js";

/** @import { Job } from "../types.js" */
/** @typedef {{ pipeline: GPUComputePipeline, layout: GPUBindGroupLayout, tables?: GPUBuffer }} Kernel */

/**
 * Gives nothing if the driver cannot compile it.
 * @param {GPUDevice} device
 * @param {Job} job
 * @returns {Promise<Kernel | undefined>}
 */
export async function buildKernel(device, { info: { format }, output }) {
  // A page that has BC, or no WebGPU, never fetches them.
  const { wgsl } = await import("../../generated/kernels.js").catch((error) => {
    throw fetchFailed("the kernels", error);
  });
  const label = `bcn ${format} to ${output}`;
  const module = device.createShaderModule({ label, code: wgsl(format, output) });
  const pipeline = await device.createComputePipelineAsync({ label, layout: "auto", compute: { module } }).catch(() => {});
  if (!pipeline) return undefined;

  const [layout, bytes] = [pipeline.getBindGroupLayout(0), kernelTables(format, output)];
  if (!bytes) return { pipeline, layout };
  const tables = device.createBuffer({ label: "bcn tables", size: bytes.length, usage: BufferUsage.UNIFORM | BufferUsage.COPY_DST });
  device.queue.writeBuffer(tables, 0, bytes);
  return { pipeline, layout, tables };
}
