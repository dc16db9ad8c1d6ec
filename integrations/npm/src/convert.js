// Bare blocks on the CPU, at once: choosing what they become, and making that.

import { chooseCells, planesOfBlocks, toLayout } from "./bare.js";
import { placeUpload } from "./cpu.js";
import { BcnError } from "./error.js";
import { bytesOf, cellsAlong, cellsOf, rowBytes } from "./formats.js";
import { allocate, formatName } from "./job.js";
import { planForCpu } from "./plan.js";
import { checkCounts, toArray } from "./wasm.js";
import { asValues, checkWebGl1, extensionsFor, fitsWebGl1, glConstants, inWebGl1, isWebGl2, webGlProfile } from "./webgl/context.js";

/** @import { Upload } from "./plan.js" */
/** @import { BlockLayout, Blocks, Bytes, Cells, Choice, Format, Profile, Request, Work } from "./types.js" */
/** @import { Context } from "./webgl/context.js" */

const HALF_FLOAT_ONE = 0x3c00;

/** @param {string} name Of some texels. WebGL 1 gets them with all four channels. */
const widened = (name) => /** @type {Choice["format"]} */ (name.replace(/^rg?(?=\d)/, "rgba"));

/**
 * @param {BlockLayout} layout
 * @param {Request} request
 * @returns {Choice}
 */
export function chooseFormat(layout, request) {
  const { cells, isSrgb, ...way } = chooseCells(layout, request);
  return { ...way, format: /** @type {Choice["format"]} */ (formatName(cells, isSrgb)), gl: glConstants(cells, isSrgb), isCompressed: cells.hasBlocks };
}

/**
 * The context must have those extensions enabled.
 * @param {Context} gl
 * @param {BlockLayout} layout
 * @param {Request} request
 * @param {Profile} [device]
 * @returns {{ choice: Choice, extensions: string[] }}
 */
export function chooseForWebGl(gl, layout, request, device = webGlProfile(gl)) {
  if (!isWebGl2(gl)) checkWebGl1(toLayout(layout));
  let choice = chooseFormat(layout, { ...request, device });
  const cells = () => cellsOf(layout.format, choice);
  if (isWebGl2(gl) || choice.isCompressed) return { choice, extensions: extensionsFor(cells().feature, layout.format) ?? [] };
  if (!fitsWebGl1(cells())) choice = chooseFormat(layout, { device, route: "reference", output: "float16" });
  const { gl: constants, extensions } = inWebGl1(cells(), choice.format.endsWith("srgb"));
  return { choice: { ...choice, format: widened(choice.format), gl: constants, byteLength: (choice.byteLength / cells().channels) * 4 }, extensions };
}

/**
 * The cells that the library makes for a choice, and those that the caller gets.
 * @param {Format} format
 * @param {Choice} choice
 */
export function cellsOfChoice(format, choice) {
  const made = cellsOf(format, choice);
  if (made?.formats.includes(choice.format)) return { made, given: made };
  if (!made?.formats.map(widened).includes(choice.format)) throw new BcnError("bad-argument", `the choice is ${choice.format}, which ${format} cannot become`);
  return { made, given: { ...made, channels: 4, bytesPerCell: (made.bytesPerCell / made.channels) * 4 } };
}

/**
 * @param {Blocks} blocks
 * @param {Choice} choice
 * @param {{ into?: Bytes, bytesPerRow?: number }} [options]
 * @returns {{ data: ReturnType<typeof asValues>, bytesPerRow: number }} `data` ends with the last cell.
 */
export function convert(blocks, choice, options = {}) {
  const layout = toLayout(blocks && { ...blocks, levels: 1 });
  const [{ width, height, images = 1 }, { made, given }] = [blocks, cellsOfChoice(layout.format, choice)];
  const [length, rows, isWidened] = [rowBytes(given, width), cellsAlong(given, height), made !== given];
  const { into, bytesPerRow = length } = options;
  checkCounts({ bytesPerRow });
  if (bytesPerRow % (given.hasBlocks ? 1 : given.bytesPerCell)) throw new BcnError("bad-argument", `bytesPerRow is ${bytesPerRow}, but must be whole texels of ${choice.format}`);
  if (bytesPerRow < length) throw new BcnError("bad-argument", `bytesPerRow is ${bytesPerRow}, but a row of ${choice.format} takes ${length}`);

  const cellPitch = isWidened ? rowBytes(made, width) : bytesPerRow;
  const isNative = choice.route === "native";
  const planes = planesOfBlocks(blocks).map((plane) => ({ ...plane, cellPitch: isNative ? 0 : cellPitch }));
  /** @type {Work} */
  const work = { layout, route: choice.route, output: choice.output, hasBlocks: made.hasBlocks, planes };
  // Every argument is checked before a byte is written.
  const passes = planForCpu(work);
  const bytes = roomFor((images * rows - 1) * bytesPerRow + length, into);
  const data = asValues(bytes, choice.gl.type);

  const cells = isWidened ? allocate(bytesOf(made, [width, height, images])) : bytes;
  for (const pass of passes) {
    for (const upload of pass.uploads) {
      const to = isNative ? blockRows(upload, made, cellPitch) : upload.cells;
      placeUpload(work, upload, cells.subarray(upload.plane * rows * cellPitch), to);
    }
  }
  if (isWidened) widen(asValues(cells, choice.gl.type), made.channels, width, data, bytesPerRow / data.BYTES_PER_ELEMENT);
  return { data, bytesPerRow };
}

/**
 * The plan is for the CPU's cells, so it does not place blocks that stay as they are.
 * @param {Upload} upload
 * @param {Cells} cells
 * @param {number} pitch
 */
const blockRows = ({ from, region }, cells, pitch) => ({ ...from, offset: cellsAlong(cells, region.origin[1]) * pitch, pitch });

/**
 * @param {number} length
 * @param {Bytes} [into]
 */
function roomFor(length, into) {
  if (into === undefined) return allocate(length);
  const bytes = toArray(into, "into");
  if (bytes.length < length) throw new BcnError("bad-argument", `into has ${bytes.length} bytes, but the result takes ${length}`);
  return bytes.subarray(0, length);
}

/**
 * Adds the channels that a sampler would: 0 for green and blue, and 1 for alpha.
 * @param {ReturnType<typeof asValues>} narrow
 * @param {number} channels One or two.
 * @param {number} width
 * @param {ReturnType<typeof asValues>} wide
 * @param {number} pitch Of `wide`, in its values.
 */
function widen(narrow, channels, width, wide, pitch) {
  const one = wide.BYTES_PER_ELEMENT === 1 ? 255 : HALF_FLOAT_ONE;
  for (let from = 0, row = 0; from < narrow.length; row += pitch) {
    for (let to = row; to < row + 4 * width; from += channels, to += 4) {
      wide[to] = narrow[from];
      wide[to + 1] = channels > 1 ? narrow[from + 1] : 0;
      wide[to + 2] = 0;
      wide[to + 3] = one;
    }
  }
}
