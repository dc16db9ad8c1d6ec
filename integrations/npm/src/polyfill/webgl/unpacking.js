// The page's pixel-store state, which compressed uploads ignore and ours would not.

import { isWebGl2 } from "../../webgl/context.js";

/** @import { Context } from "../../webgl/context.js" */

export class Unpacking {
  #gl;
  /** @type {Map<number, number>} What our rows need. */
  #ours;
  /** @type {Map<number, number>} It is kept here, since `getParameter` would wait for the GPU process. */
  #pages = new Map();

  /** @param {Context} gl */
  constructor(gl) {
    const zeros = [gl.UNPACK_FLIP_Y_WEBGL, gl.UNPACK_PREMULTIPLY_ALPHA_WEBGL];
    const more = isWebGl2(gl) ? [gl.UNPACK_ROW_LENGTH, gl.UNPACK_IMAGE_HEIGHT, gl.UNPACK_SKIP_PIXELS, gl.UNPACK_SKIP_ROWS, gl.UNPACK_SKIP_IMAGES] : [];
    this.#gl = gl;
    this.#ours = new Map([...zeros, ...more].map((name) => [name, 0]));
    this.#ours.set(gl.UNPACK_ALIGNMENT, 1);
  }

  /**
   * Follows a call of `pixelStorei`. After one that may have failed, the browser is asked again.
   * @param {number} name
   * @param {number} value
   */
  note(name, value) {
    const isValid = name === this.#gl.UNPACK_ALIGNMENT ? [1, 2, 4, 8].includes(value) : value >= 0;
    if (isValid) this.#pages.set(name, value);
    else this.#pages.delete(name);
  }

  /** @param {() => void} uploads They read tight rows, from memory. */
  during(uploads) {
    const gl = this.#gl;
    const buffer = unpackBuffer(gl);
    const changes = [...this.#ours].map(([name, ours]) => ({ name, ours, pages: this.#page(name) })).filter(({ ours, pages }) => ours !== pages);
    changes.forEach(({ name, ours }) => gl.pixelStorei(name, ours));
    if (buffer && isWebGl2(gl)) gl.bindBuffer(gl.PIXEL_UNPACK_BUFFER, null);
    try {
      uploads();
    } finally {
      changes.forEach(({ name, pages }) => gl.pixelStorei(name, pages));
      if (buffer && isWebGl2(gl)) gl.bindBuffer(gl.PIXEL_UNPACK_BUFFER, buffer);
    }
  }

  /** @param {number} name */
  #page(name) {
    const value = this.#pages.get(name) ?? Number(this.#gl.getParameter(name));
    this.#pages.set(name, value);
    return value;
  }
}

/**
 * @param {Context} gl
 * @returns {WebGLBuffer | null}
 */
export const unpackBuffer = (gl) => (isWebGl2(gl) ? gl.getParameter(gl.PIXEL_UNPACK_BUFFER_BINDING) : null);
