// Compiling kernels in the background.

import { fetchFailed } from "../error.js";
import { kernelTables } from "../wasm.js";
import { BufferUsage } from "./flags.js";

/** @import { Job } from "../types.js" */
/** @typedef {{ pipeline: GPUComputePipeline, layout: GPUBindGroupLayout, tables?: GPUBuffer }} Kernel */

/**
 * Gives the driver's message if it refuses.
 * @param {GPUDevice} device
 * @param {Job} job
 * @returns {Promise<Kernel | string>}
 */
export async function buildKernel(device, job) {
  const { layout: { format }, output } = job;
  // A page that has BC, or no WebGPU, fetches neither.
  const loading = job.hasBlocks ? import("../../generated/transcoder-kernels.js") : import("../../generated/kernels.js");
  const { wgsl } = await loading.catch((error) => {
    throw fetchFailed("the kernels", error);
  });
  const label = `bcn ${format} to ${output}`;
  const code = wgsl(format, output);
  // A bad module makes the pipeline fail too, which is where we hear of it.
  device.pushErrorScope("validation");
  const module = device.createShaderModule({ label, code });
  device.popErrorScope().catch(() => {});
  const pipeline = await device.createComputePipelineAsync({ label, layout: "auto", compute: { module } }).catch((error) => `${error.message}`);
  if (typeof pipeline === "string") return pipeline;

  const [layout, bytes] = [pipeline.getBindGroupLayout(0), kernelTables(job)];
  if (!bytes) return { pipeline, layout };
  const tables = device.createBuffer({ label: "bcn tables", size: bytes.length, usage: BufferUsage.UNIFORM | BufferUsage.COPY_DST });
  device.queue.writeBuffer(tables, 0, bytes);
  return { pipeline, layout, tables };
}
