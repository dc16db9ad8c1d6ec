// The four copies, where a BC texture has a part in them.
//
// Each begins with a real copy of no texels. By that the browser checks what we cannot see: the encoder's state, and
// whether the texture and the buffer are valid, alive and of this device.

import { BcnError } from "../../error.js";
import { blocksOf, cellsAlong, rowBytes } from "../../formats.js";
import { toArray } from "../../wasm.js";
import { BufferUsage } from "../../webgpu/flags.js";
import { recordBlocks, writeBlocks } from "../../webgpu/regions.js";
import { aligned } from "../../webgpu/scratch.js";
import { checkBox, checkBufferLayout, checkCopyWithin, checkLayout, readBox, readLayout } from "./rules.js";

/** @import { Box } from "../blanks.js" */
/** @import { DataLayout, Reason } from "./rules.js" */
/** @import { Texture } from "./texture.js" */

const NO_TEXELS = [0, 0, 0];

/** @param {GPUTexelCopyTextureInfo} place */
const corner = ({ texture, aspect }) => ({ texture, aspect });

/**
 * @param {Texture} texture
 * @param {Box} box
 * @param {DataLayout} layout
 */
const blocksFor = ({ format }, { size: [width, height, images] }, layout) => ({ format, width, height, images, ...layout });

/**
 * @param {Texture} texture
 * @param {Box} box
 */
const destinationFor = ({ handle }, { level, origin }) => ({ texture: handle, mipLevel: level, origin });

/** @param {Box} box */
const isEmpty = ({ size }) => size.includes(0);

/**
 * @param {Texture} texture
 * @returns {Reason}
 */
const checkReadable = ({ handle }) => "textureBindingViewDimension" in handle && Boolean(handle.textureBindingViewDimension) && "in compatibility mode, a BC texture cannot be copied from";

/**
 * @param {GPUQueue} queue
 * @param {Texture} texture
 * @param {any[]} parameters The page's.
 */
export function writeTexture(queue, texture, [destination, data, dataLayout, size]) {
  const [{ emulation, format }, box, layout] = [texture, readBox(destination, size), readLayout(dataLayout ?? {})];
  const reason = checkBox(texture, box, "COPY_DST") || checkLayout(format, layout, box.size, data.byteLength);
  if (reason) return emulation.refuse(reason);
  queue.writeTexture(corner(destination), data, {}, NO_TEXELS);
  if (isEmpty(box) || texture.account?.isClosed || queue !== emulation.host.device.queue || (destination.aspect ?? "all") !== "all") return;

  emulation.own(() => {
    texture.writeZeros(box);
    writeBlocks(emulation.host, { ...blocksFor(texture, box, layout), data: toArray(data) }, destinationFor(texture, box));
    const kept = texture.kept(box);
    if (kept) queue.writeTexture(kept.place, data, layout, kept.size);
  });
  emulation.host.scratch.releaseWhenIdle();
}

/**
 * @param {GPUCommandEncoder} encoder
 * @param {Texture} texture
 * @param {any[]} parameters
 */
export function copyBufferToTexture(encoder, texture, [source, destination, size]) {
  const [{ emulation, format }, box, layout, { buffer }] = [texture, readBox(destination, size), readLayout(source), source];
  encoder.copyBufferToTexture({ buffer }, corner(destination), NO_TEXELS);
  const reason = checkBox(texture, box, "COPY_DST") || checkBufferLayout(format, layout) || checkLayout(format, layout, box.size, buffer.size);
  if (reason) return emulation.refuse(reason, encoder);
  if (!isEmpty(box) && buffer.usage & BufferUsage.COPY_SRC) emulation.own(() => decode(encoder, buffer, layout, texture, box));
}

/**
 * The browser checks the rest, since its rules for the kept texels are those for blocks.
 * @param {GPUCommandEncoder} encoder
 * @param {Texture} texture
 * @param {any[]} parameters
 */
export function copyTextureToBuffer(encoder, texture, [source, destination, size]) {
  const box = readBox(source, size);
  const [reason, kept] = [checkBox(texture, box, "COPY_SRC") || checkReadable(texture), texture.kept(box)];
  if (reason || !kept) return texture.emulation.refuse(reason || "the texture is invalid", encoder);
  encoder.copyTextureToBuffer({ ...kept.place, aspect: source.aspect }, destination, kept.size);
}

/**
 * The blocks are decoded again, since the source has no texels for what lies past a small level's edge.
 * @param {GPUCommandEncoder} encoder
 * @param {Texture} from
 * @param {Texture} to
 * @param {any[]} parameters
 */
export function copyTextureToTexture(encoder, from, to, [source, destination, size]) {
  const [{ emulation, format }, fromBox, toBox] = [to, readBox(source, size), readBox(destination, size)];
  const kept = from.kept(fromBox);
  const reason =
    (from.format !== format && "the formats of a copy may differ only in sRGB") ||
    checkBox(from, fromBox, "COPY_SRC") ||
    checkBox(to, toBox, "COPY_DST") ||
    checkReadable(from) ||
    (from === to && checkCopyWithin(from, fromBox, toBox));
  if (reason || !kept) return emulation.refuse(reason || "the texture is invalid", encoder);

  const [width, height, depth] = toBox.size;
  const layout = { offset: 0, bytesPerRow: aligned(rowBytes(blocksOf(format), width)), rowsPerImage: cellsAlong(blocksOf(format), height) };
  const buffer = emulation.own(() => emulation.host.scratch.take(encoder, "copied", Math.max(layout.bytesPerRow * layout.rowsPerImage * depth, 1)).buffer);
  if (!buffer) return;
  encoder.copyTextureToBuffer({ ...kept.place, aspect: source.aspect }, { buffer, ...layout }, kept.size);
  encoder.copyBufferToTexture({ buffer }, corner(destination), NO_TEXELS);
  if (!isEmpty(toBox)) emulation.own(() => decode(encoder, buffer, layout, to, toBox));
}

/**
 * @param {GPUCommandEncoder} encoder
 * @param {GPUBuffer} buffer
 * @param {DataLayout} layout
 * @param {Texture} texture
 * @param {Box} box
 */
function decode(encoder, buffer, layout, texture, box) {
  const kept = texture.kept(box);
  if (kept) encoder.copyBufferToTexture({ buffer, ...layout }, kept.place, kept.size);
  try {
    recordBlocks(texture.emulation.host, encoder, { ...blocksFor(texture, box, layout), buffer }, destinationFor(texture, box));
  } catch (error) {
    if (!(error instanceof BcnError)) throw error;
    // The driver has miscompiled the kernel, and the CPU cannot read a buffer in time.
    if (error.code !== "device-lost") texture.emulation.refuse(error.message, encoder);
  }
}
