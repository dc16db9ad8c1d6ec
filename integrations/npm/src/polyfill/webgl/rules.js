// What WebGL demands of calls with a BC format. Where a call breaks several rules, their order gives Chromium's error.

import { blocksOf, bytesOf } from "../../formats.js";
import { isPowerOfTwo, isWebGl2 } from "../../webgl/context.js";
import { CUBE_FACES, INVALID_ENUM, INVALID_OPERATION, INVALID_VALUE, TEXTURE_2D, TEXTURE_2D_ARRAY, TEXTURE_3D, TEXTURE_CUBE_MAP, bindTarget, hasDepth } from "./constants.js";
import { demand } from "./errors.js";

/** @import { Emulation } from "./emulation.js" */
/** @import { GlFormat } from "./extensions.js" */
/** @import { Image } from "./texture.js" */

/**
 * A call, in the same terms for 2D and 3D.
 * @typedef {object} Call
 * @property {boolean} is3d Whether the method is one for 3D.
 * @property {number} target
 * @property {number} level For `texStorage`, the count of levels.
 * @property {GlFormat & { hasVolumes: boolean }} glFormat
 * @property {number[]} origin
 * @property {number[]} size
 */

/**
 * @param {Emulation} emulation
 * @param {{ is3d: boolean, target: number }} call
 * @param {number[]} flatTargets Those that the method for 2D takes.
 */
export function demandTexture(emulation, { is3d, target }, flatTargets = [TEXTURE_2D, ...CUBE_FACES]) {
  demand(is3d ? hasDepth(target) : flatTargets.includes(target), INVALID_ENUM, "invalid target");
  const handle = emulation.bound(target);
  demand(handle, INVALID_OPERATION, "no texture is bound to the target");
  return handle;
}

/**
 * @param {Emulation} emulation
 * @param {Call} call
 * @param {number} border
 */
export function checkImage(emulation, call, border) {
  const { level, size } = call;
  demand(Math.min(level, ...size) >= 0, INVALID_VALUE, "the level or a size is negative");
  demand(border === 0, INVALID_VALUE, "the border is not 0");
  checkNewImage(emulation, call, level);
  demand(isWebGl2(emulation.gl) || level === 0 || size.includes(0) || size.every(isPowerOfTwo), INVALID_VALUE, "in WebGL 1, only sizes that are powers of two have levels");
  checkWholeBlocks(size, level);
}

/**
 * Gives the bound texture.
 * @param {Emulation} emulation
 * @param {Call} call
 */
export function checkStorage(emulation, call) {
  const { target, level: levels, size } = call;
  demand(Math.min(levels, ...size) >= 0, INVALID_VALUE, "a size or the count of levels is negative");
  const handle = demandTexture(emulation, call, [TEXTURE_2D, TEXTURE_CUBE_MAP]);
  checkNewImage(emulation, call, 0);
  demand(Math.min(levels, ...size) > 0, INVALID_VALUE, "a size or the count of levels is 0");
  const longest = Math.max(...size.slice(0, target === TEXTURE_3D ? 3 : 2));
  demand(levels <= 32 - Math.clz32(longest), INVALID_OPERATION, "too many levels for this size");
  checkWholeBlocks(size, 0);
  return handle;
}

/**
 * Gives the image that the call writes.
 * @param {Emulation} emulation
 * @param {Call} call
 * @returns {Image}
 */
export function checkSubImage(emulation, { target, level, glFormat, origin, size }) {
  demand(Math.min(level, ...size) >= 0, INVALID_VALUE, "the level or a size is negative");
  longestSide(emulation, target, level);
  const image = emulation.known(target)?.image(target, level);
  demand(image, INVALID_OPERATION, "the level does not have this format");
  demand(image.size.every((side, axis) => origin[axis] >= 0 && origin[axis] + size[axis] <= side), INVALID_VALUE, "the region leaves the level");
  demand(image.glFormat.code === glFormat.code, INVALID_OPERATION, "the level does not have this format");
  const isWholeBlocks = (/** @type {number} */ axis) => origin[axis] % 4 === 0 && (size[axis] % 4 === 0 || origin[axis] + size[axis] === image.size[axis]);
  demand(isWholeBlocks(0) && isWholeBlocks(1), INVALID_OPERATION, "the region's edges must lie between blocks, or on the level's edges");
  return image;
}

/**
 * @param {Call} call
 * @param {number} length
 */
export function checkLength({ glFormat, size }, length) {
  const needed = bytesOf(blocksOf(glFormat.format), size);
  demand(length === needed, INVALID_VALUE, `the data has ${length} bytes, but this size takes ${needed}`);
}

/**
 * @param {Emulation} emulation
 * @param {number} target
 * @param {number} level
 */
function longestSide({ limits }, target, level) {
  const longest = level < 32 ? limits[bindTarget(target)] >> level : 0;
  demand(longest > 0, INVALID_VALUE, "no texture has this level");
  return longest;
}

/**
 * @param {Emulation} emulation
 * @param {Call} call
 * @param {number} level
 */
function checkNewImage(emulation, { target, glFormat, size: [width, height, depth] }, level) {
  demand(!emulation.isImmutable(target), INVALID_OPERATION, "the texture is immutable");
  demand(target !== TEXTURE_3D || glFormat.hasVolumes, INVALID_OPERATION, "this format has no 3D textures");
  const longest = longestSide(emulation, target, level);
  demand(Math.max(width, height) <= longest && depth <= (target === TEXTURE_2D_ARRAY ? emulation.mostLayers : longest), INVALID_VALUE, "the size is too large");
  demand(bindTarget(target) !== TEXTURE_CUBE_MAP || width === height, INVALID_VALUE, "the faces of a cube must be square");
}

/**
 * @param {number[]} size
 * @param {number} level
 */
function checkWholeBlocks([width, height], level) {
  demand((width << level) % 4 === 0 && (height << level) % 4 === 0, INVALID_OPERATION, "the size of the first level must be a multiple of 4");
}
