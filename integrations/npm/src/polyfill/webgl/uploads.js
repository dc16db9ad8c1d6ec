// The calls that make and fill BC textures. Each throws a `Refusal` before it changes anything.

import { cellsOfChoice, convert } from "../../convert.js";
import { bytesOf } from "../../formats.js";
import { allocate } from "../../job.js";
import { asValues, isWebGl2 } from "../../webgl/context.js";
import { Blanks, levelSizes } from "../blanks.js";
import { unhooked } from "../hooks.js";
import { whileBound } from "./attachments.js";
import { CUBE_FACES, TEXTURE_3D, TEXTURE_CUBE_MAP, hasDepth } from "./constants.js";
import { checkImage, checkLength, checkStorage, checkSubImage, demandTexture } from "./rules.js";

/** @import { Box } from "../blanks.js" */
/** @import { Emulation } from "./emulation.js" */
/** @import { Call } from "./rules.js" */
/** @import { Source } from "./sources.js" */
/** @import { Image, Texture } from "./texture.js" */

/** Up to so many texels, it costs little to write a new texture's zeros at once. */
const FEW_TEXELS = 128 * 128;

/** @type {WeakRef<Uint8Array> | undefined} A new array for each upload would cost as much as decoding BC1 does. */
let lastRoom;

/**
 * @param {Emulation} emulation
 * @param {Call} call
 * @param {number} border
 * @param {Source} source
 */
export function compressedTexImage(emulation, call, border, source) {
  source.checkBinding();
  const handle = demandTexture(emulation, call);
  const length = source.length();
  checkImage(emulation, call, border);
  checkLength(call, length);
  source.checkRange();

  const { target, level, glFormat, size } = call;
  const image = { glFormat, size, choice: emulation.choice(glFormat, target) };
  const { internalFormat, format, type } = image.choice.gl;
  const [gl, data] = [/** @type {any} */ (emulation.gl), decoded(image, size, source.read())];
  // WebGL 1 takes an empty level of blocks, but none of texels.
  const sides = data || level === 0 || isWebGl2(gl) ? size.slice(0, call.is3d ? 3 : 2) : [1, 1];
  emulation.unpacking.during(() => {
    if (image.choice.isCompressed) gl[`compressedTexImage${sides.length}D`](target, level, internalFormat, ...sides, 0, data);
    else gl[`texImage${sides.length}D`](target, level, internalFormat, ...sides, 0, format, type, data);
  });
  emulation.texture(handle, target).define(target, level, image);
  emulation.attachments.update(handle);
}

/**
 * @param {Emulation} emulation
 * @param {Call} call
 * @param {Source} source
 */
export function compressedTexSubImage(emulation, call, source) {
  source.checkBinding();
  const handle = demandTexture(emulation, call);
  const length = source.length();
  const image = checkSubImage(emulation, call);
  checkLength(call, length);
  source.checkRange();
  if (length === 0) return;

  const { target, level, origin, size } = call;
  const texture = emulation.texture(handle, target);
  const box = { level, origin: CUBE_FACES.includes(target) ? [origin[0], origin[1], CUBE_FACES.indexOf(target)] : origin, size };
  writeZeros(emulation, texture, texture.blanks?.takeUnder(box));
  write(emulation, texture, image, box, decoded(image, size, source.read()));
}

/**
 * @param {Emulation} emulation
 * @param {Call} call
 */
export function texStorage(emulation, call) {
  const handle = checkStorage(emulation, call);
  const { target, level: levels, glFormat, size } = call;
  const [gl, choice, sides] = [/** @type {any} */ (emulation.gl), emulation.choice(glFormat, target), size.slice(0, call.is3d ? 3 : 2)];
  gl[`texStorage${sides.length}D`](target, levels, choice.gl.internalFormat, ...sides);

  const [texture, sizes] = [emulation.texture(handle, target), levelSizes(size, levels, target === TEXTURE_3D)];
  const targets = target === TEXTURE_CUBE_MAP ? CUBE_FACES : [target];
  texture.forgetLevels();
  emulation.mutable.delete(handle);
  sizes.forEach((size, level) => targets.forEach((target) => texture.define(target, level, { glFormat, size, choice })));
  emulation.attachments.update(handle);

  const blanks = new Blanks(glFormat.format, choice.output, sizes.map(([width, height, depth]) => [width, height, depth * targets.length]));
  texture.blanks = blanks;
  if (size[0] * size[1] * size[2] <= FEW_TEXELS) return writeZeros(emulation, texture, blanks.takeAll());
  // Nearly every page fills its texture in the same task.
  queueMicrotask(() => {
    if (blanks.isEmpty || texture.account.isClosed || gl.isContextLost()) return;
    unhooked(() => whileBound(gl, target, handle, () => writeZeros(emulation, texture, blanks.takeAll())));
  });
}

/**
 * @param {Emulation} emulation
 * @param {Texture} texture It is bound.
 * @param {Box[]} boxes
 */
function writeZeros(emulation, texture, boxes = []) {
  const [image, { blanks }] = [texture.image(CUBE_FACES[0], 0), texture];
  if (!image || !blanks) return;
  const { given } = cellsOfChoice(image.glFormat.format, image.choice);
  boxes.forEach((box) => write(emulation, texture, image, box, asValues(blanks.cells(bytesOf(given, box.size)), image.choice.gl.type)));
}

/**
 * @param {Emulation} emulation
 * @param {Texture} texture It is bound.
 * @param {Image} image
 * @param {Box} box
 * @param {ArrayBufferView | null} cells
 */
function write(emulation, texture, { choice }, { level, origin, size }, cells) {
  const [gl, { format, type }, axes] = [/** @type {any} */ (emulation.gl), choice.gl, hasDepth(texture.target) ? 3 : 2];
  const place = [texture.target === TEXTURE_CUBE_MAP ? CUBE_FACES[origin[2]] : texture.target, level, ...origin.slice(0, axes), ...size.slice(0, axes)];
  emulation.unpacking.during(() => {
    if (choice.isCompressed) gl[`compressedTexSubImage${axes}D`](...place, format, cells);
    else gl[`texSubImage${axes}D`](...place, format, type, cells);
  });
}

/**
 * The cells of some blocks. They are valid until the next call.
 * @param {Image} image
 * @param {number[]} size
 * @param {Uint8Array} data
 */
function decoded({ glFormat: { format }, choice }, size, data) {
  const [[width, height, images], length] = [size, bytesOf(cellsOfChoice(format, choice).given, size)];
  if (length === 0) return choice.isCompressed ? new Uint8Array() : null;
  let into = lastRoom?.deref();
  if (!into || into.length < length) lastRoom = new WeakRef((into = allocate(length)));
  return convert({ format, width, height, images, data }, choice, { into }).data;
}
