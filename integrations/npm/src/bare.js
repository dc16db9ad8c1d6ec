// Blocks that are in no file, as the library's layouts and planes.

import { BcnError } from "./error.js";
import { blocksOf, cellsAlong, cellsOf, rowBytes } from "./formats.js";
import { checkCounts, choose, toArray } from "./wasm.js";

/** @import { BlockLayout, Blocks, BlocksInBuffer, Layout, Rectangle, Request } from "./types.js" */

/** More than any texture has. Each is a plane, so an absurd count must not get that far. */
const MOST_IMAGES = 1 << 16;

/**
 * @param {BlockLayout} layout
 * @returns {Layout}
 */
export function toLayout(layout) {
  if (!layout) throw new BcnError("bad-argument", "the blocks need an object with their format, width and height");
  const { format, width, height, images = 1, levels = 1, isVolume } = layout;
  blocksOf(format);
  checkCounts({ width, height, images, levels });
  const shape = isVolume ? "3d" : images === 1 ? "2d" : "2d-array";
  return { format, width, height, shape, depth: isVolume ? images : 1, layers: isVolume ? 1 : images, faces: [0], levels };
}

/**
 * The library's choice, with the format of its cells.
 * @param {BlockLayout} layout
 * @param {Request} request
 */
export function chooseCells(layout, request) {
  const way = choose(toLayout(layout), request);
  const cells = cellsOf(layout.format, way);
  return { ...way, cells, isSrgb: request.colorSpace === "srgb" && cells.hasSrgb };
}

/**
 * A plane for each image. The plan checks that they lie in their source.
 * @param {Blocks | BlocksInBuffer} blocks
 * @returns {Rectangle[]}
 */
export function planesOfBlocks(blocks) {
  const { format, width, height, images = 1 } = blocks;
  const [cells, data] = [blocksOf(format), "buffer" in blocks ? new Uint8Array() : toArray(blocks.data, "data")];
  const rows = cellsAlong(cells, height);
  const { offset = 0, bytesPerRow = rowBytes(cells, width), rowsPerImage = rows } = blocks;
  checkCounts({ width, height, images, offset, bytesPerRow, rowsPerImage });
  if (images < 1 || images > MOST_IMAGES) throw new BcnError("bad-argument", `images is ${images}, but must be from 1 to ${MOST_IMAGES}`);
  if (rowsPerImage < rows) throw new BcnError("bad-argument", `rowsPerImage is ${rowsPerImage}, but an image has ${rows} rows of blocks`);
  const pitch = bytesPerRow || rowBytes(cells, width);
  return Array.from({ length: images }, (_, z) => ({ level: 0, z, width, height, data, pitch, offset: offset + z * rowsPerImage * pitch }));
}
