// A new BC texture has blocks of zeros. In BC1 and BC6H those are opaque, unlike texels of zeros, and in ASTC zeros are
// an error. So their cells are written, but only where the page does not soon write its own.

import { chooseFormat, convert } from "../convert.js";
import { blocksOf, cellsOf } from "../formats.js";
import { allocate } from "../job.js";

/** @import { Format, Output } from "../types.js" */

/**
 * A part of one level, in texels. Its depth counts layers, faces or slices.
 * @typedef {{ level: number, origin: number[], size: number[] }} Box
 */

/** @type {Map<string, Uint8Array>} */
const blankCells = new Map();

/**
 * A block of zeros has one colour, so all its cells are this one.
 * @param {Format} format
 * @param {Output} output
 */
function blankCell(format, output) {
  const [key, block] = [`${format} ${output}`, { format, width: 4, height: 4, data: new Uint8Array(blocksOf(format).bytesPerCell) }];
  const cell = blankCells.get(key) ?? new Uint8Array(convert(block, chooseFormat(block, { output })).data.buffer, 0, cellsOf(format, { output }).bytesPerCell);
  blankCells.set(key, cell);
  return cell;
}

/** The images of a texture that are still to get their zeros. */
export class Blanks {
  /** @type {Map<string, Box>} */
  #images = new Map();
  /** @type {Uint8Array} */
  #cell;

  /**
   * @param {Format} format
   * @param {Output} output
   * @param {number[][]} sizes Of each level.
   */
  constructor(format, output, sizes) {
    this.#cell = blankCell(format, output);
    if (this.#cell.every((byte) => byte === 0)) return;
    sizes.forEach(([width, height, depth], level) => {
      for (let z = 0; z < depth; z++) this.#images.set(`${level} ${z}`, { level, origin: [0, 0, z], size: [width, height, 1] });
    });
  }

  /** @param {number} length In bytes. */
  cells(length) {
    const cells = allocate(length);
    cells.set(this.#cell);
    for (let filled = this.#cell.length; filled < length; filled *= 2) cells.copyWithin(filled, 0, filled);
    return cells;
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
