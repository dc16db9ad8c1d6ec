// Follows the steps of bcn.h on Dawn, word for word, with the plans of steps.c. BCN_STEPS names that program.

import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { test } from "node:test";
import { create, globals } from "../../npm/node_modules/webgpu/index.js";

const { GPUBufferUsage: Buffers, GPUTextureUsage: Textures, GPUMapMode } = globals;
const [INPUT, VOLUME] = [0, 4];

const plans = execFileSync(process.env.BCN_STEPS, ["steps.bin"], { encoding: "utf8", maxBuffer: 1 << 26 }).trim().split("\n").map(JSON.parse);
const file = readFileSync("steps.bin");
const bytesOf = ([start, end]) => file.subarray(start, end);
const pipelines = new Map();

function bufferOf(device, range, usage) {
  const buffer = device.createBuffer({ size: range[1] - range[0], usage: usage | Buffers.COPY_DST });
  device.queue.writeBuffer(buffer, 0, bytesOf(range));
  return buffer;
}

function dispatch(device, encoder, plan, dispatches, sources) {
  const code = bytesOf(plan.code).toString();
  if (!pipelines.has(code)) pipelines.set(code, device.createComputePipeline({ layout: "auto", compute: { module: device.createShaderModule({ code }) } }));
  const [pipeline, pass] = [pipelines.get(code), encoder.beginComputePass()];
  pass.setPipeline(pipeline);
  for (const step of dispatches) {
    const resources = [
      { buffer: bufferOf(device, step.grid, Buffers.UNIFORM) },
      { buffer: sources[step.source], offset: step.input_offset, size: step.input_size },
      { buffer: sources[1], offset: step.output_offset, size: step.output_size },
      ...(plan.tables ? [{ buffer: bufferOf(device, plan.tables, Buffers.UNIFORM) }] : []),
    ];
    pass.setBindGroup(0, device.createBindGroup({ layout: pipeline.getBindGroupLayout(0), entries: resources.map((resource, binding) => ({ binding, resource })) }));
    pass.dispatchWorkgroups(...step.workgroups);
  }
  pass.end();
}

const inWholeCells = ({ side }, texels) => Math.ceil(texels / side) * side;

function follow(device, plan, texture) {
  const usage = Buffers.STORAGE | Buffers.COPY_SRC;
  const output = device.createBuffer({ size: Math.max(...plan.passes.map((pass) => pass.output_size)), usage });
  const ours = bufferOf(device, plan.buffer, usage);
  for (const batch of new Set(plan.passes.map((pass) => pass.batch))) {
    const encoder = device.createCommandEncoder();
    for (const pass of plan.passes.filter((pass) => pass.batch === batch)) {
      const sources = [pass.dispatches.length && bufferOf(device, pass.input, usage), output, ours];
      if (pass.dispatches.length) dispatch(device, encoder, plan, pass.dispatches, sources);
      for (const { source, offset, pitch, level, origin, width, height } of pass.copies) {
        const [to, size] = [{ texture, mipLevel: level, origin }, [inWholeCells(plan, width), inWholeCells(plan, height)]];
        const rows = { offset, bytesPerRow: size[1] > plan.side ? pitch : undefined };
        if (source === INPUT) device.queue.writeTexture(to, bytesOf(pass.input), rows, size);
        else encoder.copyBufferToTexture({ buffer: sources[source], ...rows }, to, size);
      }
    }
    device.queue.submit([encoder.finish()]);
  }
}

async function read(device, plan, texture, mipLevel, depth) {
  const [width, height] = [plan.width, plan.height].map((side) => inWholeCells(plan, Math.max(side >> mipLevel, 1)));
  const [length, rowsPerImage] = [(width / plan.side) * plan.size, height / plan.side];
  const bytesPerRow = Math.ceil(length / 256) * 256;
  const buffer = device.createBuffer({ size: bytesPerRow * rowsPerImage * depth, usage: Buffers.MAP_READ | Buffers.COPY_DST });
  const encoder = device.createCommandEncoder();
  encoder.copyTextureToBuffer({ texture, mipLevel }, { buffer, bytesPerRow, rowsPerImage }, [width, height, depth]);
  device.queue.submit([encoder.finish()]);
  await buffer.mapAsync(GPUMapMode.READ);
  const padded = Buffer.from(buffer.getMappedRange());
  return Buffer.concat(Array.from({ length: rowsPerImage * depth }, (_, row) => padded.subarray(row * bytesPerRow, row * bytesPerRow + length)));
}

test("the header's steps are legal on WebGPU, and give the CPU's bytes", async () => {
  const gpu = create([]);
  const adapter = await gpu.requestAdapter();
  const device = await adapter.requestDevice({ requiredFeatures: ["bc", "astc", "etc2"].map((name) => `texture-compression-${name}`) });
  for (const [number, plan] of plans.entries()) {
    const { format, width, height, depth, layers, levels, shape } = plan;
    device.pushErrorScope("validation");
    const usage = Textures.COPY_DST | Textures.COPY_SRC;
    const texture = device.createTexture({ format, size: [width, height, depth * layers], mipLevelCount: levels.length, dimension: shape === VOLUME ? "3d" : "2d", usage });
    follow(device, plan, texture);
    assert.equal((await device.popErrorScope())?.message, undefined);
    for (const [level, { cells, depth }] of levels.entries()) {
      assert.ok(bytesOf(cells).equals(await read(device, plan, texture, level, depth)), `plan ${number}, ${format}, level ${level}`);
    }
  }
  device.destroy();
  const large = plans.at(-1).passes;
  assert.ok(large.length > 1 && large[0].batch === large[1].batch, "no two passes share a batch");
  assert.equal(new Set(plans.flatMap((plan) => plan.passes.flatMap((pass) => pass.copies.map((copy) => copy.source)))).size, 3);
  assert.ok(gpu);
});
