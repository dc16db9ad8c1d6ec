// What WebGPU demands of BC textures and their copies. Each rule gives the reason why it is broken, or nothing.

import { blocksOf, cellsAlong, rowBytes } from "../../formats.js";
import { TextureUsage } from "../../webgpu/flags.js";
import { threeOf } from "../../webgpu/regions.js";

/** @import { Format } from "../../types.js" */
/** @import { Box } from "../blanks.js" */
/** @import { Texture } from "./texture.js" */
/** @typedef {string | false | undefined} Reason */
/** @typedef {{ offset: number, bytesPerRow?: number, rowsPerImage?: number }} DataLayout */

const { COPY_SRC, COPY_DST, TEXTURE_BINDING } = TextureUsage;
const COPY_PITCH_ALIGNMENT = 256;

/**
 * Converts a number as the browser does.
 * @param {any} value
 */
export function count(value, most = 2 ** 32 - 1) {
  const number = Math.trunc(value) + 0;
  if (number >= 0 && number <= most) return number;
  throw new TypeError(`${value} is outside the range of this unsigned number`);
}

/** @param {any} size */
export const readSize = (size) => threeOf(size, ["width", "height", "depthOrArrayLayers"], 1).map((side) => count(side));

/**
 * @param {GPUTexelCopyTextureInfo} place
 * @param {any} size
 * @returns {Box}
 */
export function readBox({ mipLevel = 0, origin }, size) {
  return { level: count(mipLevel), origin: threeOf(origin, ["x", "y", "z"], 0).map((start) => count(start)), size: readSize(size) };
}

/**
 * @param {GPUTexelCopyBufferLayout} layout
 * @returns {DataLayout}
 */
export function readLayout({ offset = 0, bytesPerRow, rowsPerImage }) {
  const ifGiven = (/** @type {any} */ value) => (value === undefined ? value : count(value));
  return { offset: count(offset, Number.MAX_SAFE_INTEGER), bytesPerRow: ifGiven(bytesPerRow), rowsPerImage: ifGiven(rowsPerImage) };
}

/**
 * The library has the rules on limits and levels.
 * @param {GPUTextureDescriptor} descriptor
 * @param {number[]} size
 * @param {Format} format
 * @param {boolean} hasVolumes
 * @returns {Reason}
 */
export function checkDescriptor({ dimension = "2d", sampleCount = 1, usage, viewFormats = [] }, [width, height], format, hasVolumes) {
  return (
    (dimension === "1d" && "a BC texture cannot be 1D") ||
    (dimension === "3d" && !hasVolumes && "a 3D BC texture needs the feature texture-compression-bc-sliced-3d") ||
    (count(sampleCount) !== 1 && "a BC texture cannot be multisampled") ||
    ((width % 4 > 0 || height % 4 > 0) && `the size of a BC texture must be a multiple of 4, and is ${width}x${height}`) ||
    ((!count(usage) || (usage & ~(COPY_SRC | COPY_DST | TEXTURE_BINDING)) > 0) && "a BC texture needs a usage, and can only be copied and sampled") ||
    ([...viewFormats].some((name) => !blocksOf(format).formats.includes(name)) && "a view format may differ from the texture's only in sRGB")
  );
}

/**
 * @param {Texture} texture
 * @param {Box} box
 * @param {"COPY_SRC" | "COPY_DST"} usage
 * @returns {Reason}
 */
export function checkBox(texture, { level, origin, size }, usage) {
  const room = texture.paddedSize(level);
  return (
    (!(texture.usage & TextureUsage[usage]) && `the texture lacks the usage ${usage}`) ||
    (!room && `the texture is invalid, or has no level ${level}`) ||
    ([origin[0], origin[1], size[0], size[1]].some((texels) => texels % 4) && "the origin and the size of a copy must be whole blocks of 4x4 texels") ||
    (room?.some((side, axis) => origin[axis] + size[axis] > side) && `the copy leaves level ${level}, which is ${room.join("x")} in whole blocks`)
  );
}

/**
 * @param {Format} format
 * @param {DataLayout} layout
 * @param {number[]} size
 * @param {number} available The bytes of the source.
 * @returns {Reason}
 */
export function checkLayout(format, { offset, bytesPerRow, rowsPerImage }, [width, height, depth], available) {
  const [length, rows] = [rowBytes(blocksOf(format), width), cellsAlong(blocksOf(format), height)];
  const lastImage = rows && (rows - 1) * (bytesPerRow ?? 0) + length;
  const needed = depth && (depth - 1) * (bytesPerRow ?? 0) * (rowsPerImage ?? 0) + lastImage;
  return (
    (bytesPerRow === undefined && (rows > 1 || depth > 1) && "bytesPerRow is missing") ||
    (rowsPerImage === undefined && depth > 1 && "rowsPerImage is missing") ||
    ((bytesPerRow ?? length) < length && `bytesPerRow is ${bytesPerRow}, but a row of blocks takes ${length}`) ||
    ((rowsPerImage ?? rows) < rows && `rowsPerImage is ${rowsPerImage}, but the copy has ${rows} rows of blocks`) ||
    (offset + needed > available && `the blocks end at byte ${offset + needed}, but their source has only ${available}`)
  );
}

/**
 * @param {Format} format
 * @param {DataLayout} layout
 * @returns {Reason}
 */
export function checkBufferLayout(format, { offset, bytesPerRow = 0 }) {
  return (
    (bytesPerRow % COPY_PITCH_ALIGNMENT > 0 && `bytesPerRow is ${bytesPerRow}, but must be a multiple of ${COPY_PITCH_ALIGNMENT}`) ||
    (offset % blocksOf(format).bytesPerCell > 0 && `the offset is ${offset}, but must be a multiple of a block's size`)
  );
}

/**
 * @param {Texture} texture
 * @param {Box} from
 * @param {Box} to
 * @returns {Reason}
 */
export function checkCopyWithin({ handle }, from, to) {
  const sharesLayers = Math.abs(from.origin[2] - to.origin[2]) < from.size[2];
  return from.level === to.level && (handle.dimension === "3d" || sharesLayers) && "a copy within a texture must go to another level or layer";
}
