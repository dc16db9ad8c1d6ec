// Bare blocks into a region of the caller's texture, at once.

import { planesOfBlocks, toLayout } from "../bare.js";
import { placeUpload } from "../cpu.js";
import { BcnError } from "../error.js";
import { blocksOf, cellsAlong, cellsOf, rowBytes, wayInto } from "../formats.js";
import { plan } from "../plan.js";
import { checkCounts } from "../wasm.js";
import { BYTES_PER_WRITE, slicesFor } from "./fill.js";
import { BufferUsage, TextureUsage } from "./flags.js";
import { recordCopies, recordPass } from "./pass.js";
import { aligned } from "./scratch.js";

/** @import { Pass } from "../plan.js" */
/** @import { Blocks, BlocksInBuffer, Destination, Route, Work } from "../types.js" */
/** @import { Host } from "./host.js" */

/**
 * The three numbers of an origin or a size, in either of WebGPU's forms.
 * @param {any} value
 * @param {string[]} names
 * @param {number} otherwise
 * @returns {number[]}
 */
export function threeOf(value, names, otherwise) {
  const list = value?.[Symbol.iterator] ? [...value] : names.map((name) => value?.[name]);
  return names.map((_, axis) => list[axis] ?? otherwise);
}

/**
 * Through the queue, in as many submissions as the scratch memory makes it.
 * @param {Host} host
 * @param {Blocks | BlocksInBuffer} blocks
 * @param {Destination} destination
 * @returns {Route}
 */
export function writeBlocks(host, blocks, destination) {
  const work = workFor(host, blocks, destination);
  if (work.buffer) {
    host.scratch.submit((encoder) => record(host, encoder, work, destination.texture));
    return work.route;
  }
  const { route, slices } = slicesFor(host, work);
  slices.forEach((slice) => slice(destination.texture));
  return route;
}

/**
 * @param {Host} host
 * @param {GPUCommandEncoder} encoder
 * @param {Blocks | BlocksInBuffer} blocks
 * @param {Destination} destination
 * @returns {Route}
 */
export const recordBlocks = (host, encoder, blocks, destination) => record(host, encoder, workFor(host, blocks, destination), destination.texture);

/**
 * @param {Host} host
 * @param {GPUCommandEncoder} encoder
 * @param {Work} work
 * @param {GPUTexture} texture
 * @returns {Route}
 */
function record(host, encoder, work, texture) {
  const { scratch, profile } = host;
  const kernel = work.route === "kernels" && host.kernelNow(work);
  const passesOf = (/** @type {Work} */ work, /** @type {Route} */ route, passBytes = scratch.budget) => plan(work, { device: profile, route, fillsTexture: true, passBytes });

  if (kernel && "pipeline" in kernel) {
    // This checks the arguments before any command is recorded.
    let [bound, passes] = [work, passesOf(work, "kernels")];
    if (work.buffer && !(work.buffer.usage & BufferUsage.STORAGE)) {
      bound = copiedToStorage(host, encoder, work, work.buffer);
      passes = passesOf(bound, "kernels");
    }
    for (const pass of passes) recordCopies(encoder, recordPass(scratch, encoder, bound, kernel, pass), pass.copies, texture);
    return "kernels";
  }

  const route = work.route === "native" ? "native" : "reference";
  if (work.buffer && route === "reference") {
    throw new BcnError("unsupported", `blocks in a GPUBuffer need their kernel, but ${kernel ? kernel.message : `\`warmUp(["${work.layout.format}"], { output: "${work.output}" })\` has not finished`}`);
  }
  for (const pass of passesOf(work, route, BYTES_PER_WRITE)) {
    if (work.buffer) recordCopies(encoder, work.buffer, pass.copies, texture);
    else recordUploads(host, encoder, work, pass, texture);
  }
  return route;
}

/**
 * The texture's format tells the output. Its kernel is built in the background, if it is new.
 * @param {Host} host
 * @param {Blocks | BlocksInBuffer} blocks
 * @param {Destination} destination
 * @returns {Work}
 */
function workFor(host, blocks, destination) {
  host.guard.check();
  const { texture, mipLevel = 0, origin } = destination ?? {};
  if (!texture?.createView) throw new BcnError("bad-argument", "the destination comes after the blocks, and is `{ texture }` with a GPUTexture");
  if (!(texture.usage & TextureUsage.COPY_DST)) throw new BcnError("bad-argument", "the destination's texture needs COPY_DST");
  const [x, y, z] = threeOf(origin, ["x", "y", "z"], 0);
  checkCounts({ mipLevel, "origin.x": x, "origin.y": y, "origin.z": z });

  const { width, height, depthOrArrayLayers: images, mipLevelCount: levels } = texture;
  const layout = toLayout({ format: blocks?.format, width, height, images, levels, isVolume: texture.dimension === "3d" });
  const way = wayInto(layout.format, texture.format);
  const planes = planesOfBlocks(blocks).map((plane) => ({ ...plane, level: mipLevel, x, y, z: z + plane.z }));
  const work = { layout, ...way, hasBlocks: cellsOf(layout.format, way).hasBlocks, planes, buffer: sourceBuffer(blocks, way.route) };
  if (way.route === "kernels" && !host.kernelNow(work)) host.kernel(work).catch(() => {});
  return work;
}

/**
 * @param {Blocks | BlocksInBuffer} blocks
 * @param {Route} route
 */
function sourceBuffer(blocks, route) {
  if (!("buffer" in blocks)) return undefined;
  const isNative = route === "native";
  if (blocks.buffer?.usage & (BufferUsage.COPY_SRC | (isNative ? 0 : BufferUsage.STORAGE))) return blocks.buffer;
  throw new BcnError("bad-argument", `buffer must be a GPUBuffer with COPY_SRC${isNative ? ", as the texture is native" : " or STORAGE"}`);
}

/**
 * The same work, from a buffer that a kernel can bind.
 * @param {Host} host
 * @param {GPUCommandEncoder} encoder
 * @param {Work} work
 * @param {GPUBuffer} source
 * @returns {Work}
 */
function copiedToStorage({ scratch }, encoder, work, source) {
  const [cells, { offset: start = 0 }] = [blocksOf(work.layout.format), work.planes[0]];
  const { offset = 0, pitch = 0, width, height } = work.planes[work.planes.length - 1];
  const length = offset + (cellsAlong(cells, height) - 1) * pitch + rowBytes(cells, width) - start;
  const { buffer } = scratch.take(encoder, "copied", length);
  encoder.copyBufferToBuffer(source, start, buffer, 0, length);
  return { ...work, buffer, planes: work.planes.map((plane) => ({ ...plane, offset: (plane.offset ?? 0) - start })) };
}

/**
 * Cells that the CPU has go through a buffer, since a write to the queue would come before the encoder's commands.
 * @param {Host} host
 * @param {GPUCommandEncoder} encoder
 * @param {Work} work
 * @param {Pass} pass
 * @param {GPUTexture} texture
 */
function recordUploads({ device, scratch }, encoder, work, pass, texture) {
  for (const upload of pass.uploads) {
    const rows = { ...upload.cells, offset: 0, pitch: aligned(upload.cells.length) };
    const cells = new Uint8Array(rows.count * rows.pitch);
    placeUpload(work, upload, cells, rows);
    const { buffer, offset } = scratch.take(encoder, "blocks", cells.length);
    device.queue.writeBuffer(buffer, offset, cells);
    recordCopies(encoder, buffer, [{ rows: { ...rows, offset }, region: upload.region }], texture);
  }
}
