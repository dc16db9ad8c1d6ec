// A new BC texture has blocks of zeros. In BC1 and BC6H those are opaque, unlike texels of zeros, and in ASTC zeros are
// an error. So they are written like any other blocks, but only where the page does not soon write its own.

import { chooseConversion, convert } from "../convert.js";
import { blocksOf, bytesOf } from "../formats.js";

/** @import { Blocks, Format, Output } from "../types.js" */

/**
 * A part of one level, in texels. Its depth counts layers, faces or slices.
 * @typedef {{ level: number, origin: number[], size: number[] }} Box
 */

/** @type {Map<string, boolean>} */
const startsRight = new Map();

/**
 * @param {Format} format
 * @param {Output} output
 */
function zerosStayZeros(format, output) {
  const key = `${format} ${output}`;
  if (!startsRight.has(key)) {
    const block = zeros(format, [4, 4, 1]);
    startsRight.set(key, convert(block, chooseConversion(block, { output })).data.every((value) => value === 0));
  }
  return startsRight.get(key);
}

/**
 * @param {Format} format
 * @param {number[]} size
 * @returns {Blocks}
 */
export function zeros(format, size) {
  const [width, height, images] = size;
  return { format, width, height, images, data: new Uint8Array(bytesOf(blocksOf(format), size)) };
}

/** The images of a texture that are still to get their zeros. */
export class Blanks {
  /** @type {Map<string, Box>} */
  #images = new Map();

  /**
   * @param {Format} format
   * @param {Output} output
   * @param {number[][]} sizes Of each level.
   */
  constructor(format, output, sizes) {
    if (zerosStayZeros(format, output)) return;
    sizes.forEach(([width, height, depth], level) => {
      for (let z = 0; z < depth; z++) this.#images.set(`${level} ${z}`, { level, origin: [0, 0, z], size: [width, height, 1] });
    });
  }

  get isEmpty() {
    return this.#images.size === 0;
  }

  /**
   * Gives those that need their zeros before this box is written, and forgets all that it touches.
   * @param {Box} box
   */
  takeUnder({ level, origin, size }) {
    const touched = [];
    for (let z = origin[2]; z < origin[2] + size[2]; z++) {
      const image = this.#images.get(`${level} ${z}`);
      this.#images.delete(`${level} ${z}`);
      if (image && (size[0] < image.size[0] || size[1] < image.size[1])) touched.push(image);
    }
    return touched;
  }

  takeAll() {
    const all = [...this.#images.values()];
    this.#images.clear();
    return all;
  }
}

/**
 * @param {number[]} size
 * @param {number} levels
 * @param {boolean} isVolume
 */
export function levelSizes(size, levels, isVolume) {
  return Array.from({ length: levels }, (_, level) => size.map((side, axis) => (axis < 2 || isVolume ? Math.max(side >> level, 1) : side)));
}
