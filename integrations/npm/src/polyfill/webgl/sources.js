// Where an upload's blocks are, in each of its overloads.

import { isWebGl2 } from "../../webgl/context.js";
import { INVALID_OPERATION, INVALID_VALUE } from "./constants.js";
import { demand } from "./errors.js";
import { unpackBuffer } from "./unpacking.js";

/** @import { Context } from "../../webgl/context.js" */

/**
 * Each step may refuse the call, and the browser has rules of its own between them.
 * @typedef {object} Source
 * @property {() => void} checkBinding
 * @property {() => number} length
 * @property {() => void} checkRange
 * @property {() => Uint8Array} read
 */

/**
 * @param {Context} gl
 * @param {any[]} parameters The call's last, from the data on.
 * @returns {Source | undefined} Nothing, if they fit no overload.
 */
export function sourceOf(gl, parameters) {
  const [first, second, third] = parameters;
  if (ArrayBuffer.isView(first)) return isWebGl2(gl) ? inView(gl, first, second >>> 0, third >>> 0) : inView(gl, first, 0, 0);
  return isWebGl2(gl) && parameters.length === 2 ? inBuffer(gl, first | 0, Math.trunc(second) || 0) : undefined;
}

/**
 * @param {Context} gl
 * @param {ArrayBufferView & { BYTES_PER_ELEMENT?: number }} view
 * @param {number} offset In its elements.
 * @param {number} count The same, or 0 for all the rest.
 * @returns {Source}
 */
function inView(gl, view, offset, count) {
  const start = offset * (view.BYTES_PER_ELEMENT ?? 1);
  const length = count ? count * (view.BYTES_PER_ELEMENT ?? 1) : view.byteLength - start;
  return {
    checkBinding: () => demand(!unpackBuffer(gl), INVALID_OPERATION, "a buffer is bound to PIXEL_UNPACK_BUFFER"),
    length() {
      demand(length >= 0 && start + length <= view.byteLength, INVALID_VALUE, "srcOffset or srcLengthOverride is out of range");
      return length;
    },
    checkRange() {},
    read: () => new Uint8Array(view.buffer, view.byteOffset + start, length),
  };
}

/**
 * @param {WebGL2RenderingContext} gl
 * @param {number} length
 * @param {number} offset
 * @returns {Source}
 */
function inBuffer(gl, length, offset) {
  return {
    checkBinding: () => demand(unpackBuffer(gl), INVALID_OPERATION, "no buffer is bound to PIXEL_UNPACK_BUFFER"),
    length: () => length,
    checkRange() {
      const size = gl.getBufferParameter(gl.PIXEL_UNPACK_BUFFER, gl.BUFFER_SIZE);
      demand(offset >= 0 && offset + length <= size, INVALID_OPERATION, "the blocks leave the unpack buffer");
    },
    read() {
      const bytes = new Uint8Array(length);
      gl.getBufferSubData(gl.PIXEL_UNPACK_BUFFER, offset, bytes);
      return bytes;
    },
  };
}
