// A framebuffer with a compressed image is incomplete. So in place of texels that stand for such an image, a
// framebuffer gets a texture with no image at all. The browser then refuses draws and reads, and we need not see them.

import { isWebGl2 } from "../../webgl/context.js";
import { BINDINGS } from "./constants.js";

/** @import { Context } from "../../webgl/context.js" */
/** @import { Texture } from "./texture.js" */

/**
 * @typedef {object} Attachment
 * @property {WeakRef<WebGLFramebuffer>} framebuffer
 * @property {number} point
 * @property {number} target Of the image, or 0 for a layer.
 * @property {number} level
 * @property {number} layer
 */

export class Attachments {
  #gl;
  #textures;
  /** @type {WeakMap<WebGLTexture, Attachment[]>} Where each texture was put. It may have been replaced there since. */
  #places = new WeakMap();
  /** @type {WeakMap<WebGLTexture, WebGLTexture>} */
  #empties = new WeakMap();
  /** @type {WeakMap<WebGLTexture, WebGLTexture>} The reverse. */
  #originals = new WeakMap();

  /**
   * @param {Context} gl
   * @param {WeakMap<WebGLTexture, Texture>} textures
   */
  constructor(gl, textures) {
    this.#gl = gl;
    this.#textures = textures;
  }

  /**
   * Follows a call that attaches a texture, whether that has succeeded or not.
   * @param {number} bindPoint
   * @param {WebGLTexture} handle
   * @param {Omit<Attachment, "framebuffer">} place
   */
  note(bindPoint, handle, place) {
    const gl = this.#gl;
    const framebuffer = gl.getParameter(isWebGl2(gl) && bindPoint === gl.READ_FRAMEBUFFER ? gl.READ_FRAMEBUFFER_BINDING : gl.FRAMEBUFFER_BINDING);
    if (!framebuffer) return;
    const isOther = (/** @type {Attachment} */ old) => old.framebuffer.deref() !== framebuffer || old.point !== place.point;
    const others = this.#places.get(handle)?.filter((old) => isOther(old) && old.framebuffer.deref()) ?? [];
    this.#places.set(handle, [...others, { ...place, framebuffer: new WeakRef(framebuffer) }]);
    if (this.#textures.get(handle)?.hasImages) this.update(handle);
  }

  /** @param {WebGLTexture} handle It has gained or lost a compressed image. */
  update(handle) {
    const [gl, texture] = [this.#gl, this.#textures.get(handle)];
    for (const { framebuffer: reference, point, target, level, layer } of this.#places.get(handle) ?? []) {
      const framebuffer = reference.deref();
      if (!texture || !framebuffer || !gl.isFramebuffer(framebuffer)) continue;
      const [bindPoint, bound] = [isWebGl2(gl) ? gl.DRAW_FRAMEBUFFER : gl.FRAMEBUFFER, gl.getParameter(gl.FRAMEBUFFER_BINDING)];
      gl.bindFramebuffer(bindPoint, framebuffer);
      const ask = (/** @type {number} */ name) => gl.getFramebufferAttachmentParameter(bindPoint, point, name);
      const attached = ask(gl.FRAMEBUFFER_ATTACHMENT_OBJECT_TYPE) === gl.TEXTURE && ask(gl.FRAMEBUFFER_ATTACHMENT_OBJECT_NAME);
      const wanted = texture.image(target, level) ? this.#emptyFor(handle, texture.target) : handle;
      if (this.original(attached) === handle && attached !== wanted) {
        if (isWebGl2(gl) && !target) gl.framebufferTextureLayer(bindPoint, point, wanted, level, layer);
        else gl.framebufferTexture2D(bindPoint, point, target, wanted, level);
      }
      gl.bindFramebuffer(bindPoint, bound);
    }
  }

  /**
   * The page's texture, for one that stands in for it. Anything else comes back as it is.
   * @param {any} value
   */
  original(value) {
    return this.#originals.get(value) ?? value;
  }

  /** @param {WebGLTexture} handle */
  delete(handle) {
    this.#gl.deleteTexture(this.#empties.get(handle) ?? null);
  }

  /**
   * @param {WebGLTexture} handle
   * @param {number} target
   */
  #emptyFor(handle, target) {
    const gl = this.#gl;
    let empty = this.#empties.get(handle);
    if (!empty) {
      empty = gl.createTexture();
      // Only that gives it its kind.
      whileBound(gl, target, empty, () => {});
      this.#empties.set(handle, empty);
      this.#originals.set(empty, handle);
    }
    return empty;
  }
}

/**
 * @param {Context} gl
 * @param {number} target
 * @param {WebGLTexture} handle
 * @param {() => void} calls
 */
export function whileBound(gl, target, handle, calls) {
  const bound = gl.getParameter(BINDINGS[target]);
  gl.bindTexture(target, handle);
  try {
    calls();
  } finally {
    gl.bindTexture(target, bound);
  }
}
