// The library's table of formats. It needs no wasm.

import { FORMATS } from "../generated/formats.js";
import { BcnError } from "./error.js";

/** @import { Cells, Format, Output, Route } from "./types.js" */

const TABLE = /** @type {Record<Format, Record<string, Cells>>} */ (FORMATS);

export const ALL_FORMATS = /** @type {Format[]} */ (Object.keys(TABLE));

/** @param {Format} format */
function rowOf(format) {
  if (Object.hasOwn(TABLE, format)) return TABLE[format];
  throw new BcnError("bad-argument", `format is "${format}", but must be one of ${ALL_FORMATS.join(", ")}`);
}

/** @param {Format} format */
export const blocksOf = (format) => rowOf(format).blocks;

/**
 * What blocks of a format end as.
 * @param {Format} format
 * @param {{ route?: Route, output: Output }} way
 */
export const cellsOf = (format, { route, output }) => rowOf(format)[route === "native" ? route : output];

/**
 * The way from blocks of a format into a texture, if there is one.
 * @param {Format} format
 * @param {string} textureFormat By WebGPU's name.
 * @returns {{ route: Route, output: Output }}
 */
export function wayInto(format, textureFormat) {
  const ways = Object.entries(rowOf(format)).filter(([name]) => name !== "blocks");
  const [name] = ways.find(([, cells]) => cells.formats.includes(textureFormat)) ?? [];
  if (name) return name === "native" ? { route: name, output: "default" } : { route: "kernels", output: /** @type {Output} */ (name) };
  const names = new Set(ways.flatMap(([, cells]) => cells.formats));
  throw new BcnError("bad-argument", `${format} cannot fill a texture of ${textureFormat}, but only one of ${[...names].join(", ")}`);
}

/**
 * The cells that a length in texels takes.
 * @param {Cells} cells
 * @param {number} texels
 */
export const cellsAlong = ({ hasBlocks }, texels) => (hasBlocks ? Math.ceil(texels / 4) : texels);

/**
 * @param {Cells} cells
 * @param {number} width In texels.
 */
export const rowBytes = (cells, width) => cellsAlong(cells, width) * cells.bytesPerCell;

/**
 * Without padding.
 * @param {Cells} cells
 * @param {number[]} size In texels and images.
 */
export const bytesOf = (cells, [width, height, images]) => rowBytes(cells, width) * cellsAlong(cells, height) * images;
