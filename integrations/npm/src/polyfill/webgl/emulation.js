// All that is kept for a context that lacks some of BC, until it is lost.

import { chooseForWebGl } from "../../convert.js";
import { cellsOf } from "../../formats.js";
import { isWebGl2, webGlProfile } from "../../webgl/context.js";
import { Account } from "../memory.js";
import { compression, mayOffer } from "../settings.js";
import { Attachments, whileBound } from "./attachments.js";
import { BINDINGS, INVALID_ENUM, TEXTURE_2D, TEXTURE_2D_ARRAY, TEXTURE_3D, TEXTURE_CUBE_MAP, bindTarget, hasDepth } from "./constants.js";
import { Errors, demand } from "./errors.js";
import { extensionObject } from "./extensions.js";
import { Texture } from "./texture.js";
import { Unpacking } from "./unpacking.js";

/** @import { Context } from "../../webgl/context.js" */
/** @import { Extension, GlFormat } from "./extensions.js" */

const [ASTC, ETC2] = ["WEBGL_compressed_texture_astc", "WEBGL_compressed_texture_etc"];

export class Emulation {
  /** @type {Map<Extension, object>} */
  #enabled = new Map();
  /** @type {Map<number, GlFormat & { hasVolumes: boolean }>} Those of the enabled extensions, by their codes. */
  formats = new Map();
  /** @type {Map<string, number[]>} The formats of each extension that we have enabled, and the page has not. */
  #borrowed = new Map();
  /** @type {WeakMap<WebGLTexture, Texture>} */
  textures = new WeakMap();
  /** @type {WeakSet<WebGLTexture>} Those that have had no `texStorage`, as far as we have seen all their calls. */
  mutable = new WeakSet();
  /** @type {Map<string, ReturnType<typeof chooseForWebGl>>} */
  #choices = new Map();
  #compression = compression();
  #native;
  /** The extensions in whose formats textures may stay compressed. */
  #targets;
  account = new Account();

  /** @param {Context} gl */
  constructor(gl) {
    this.gl = gl;
    this.#native = gl.getSupportedExtensions() ?? [];
    this.errors = new Errors(gl);
    this.unpacking = new Unpacking(gl);
    this.attachments = new Attachments(gl, this.textures);
    /** @type {Record<number, number>} The longest side, by target. */
    this.limits = { [TEXTURE_2D]: gl.getParameter(gl.MAX_TEXTURE_SIZE), [TEXTURE_CUBE_MAP]: gl.getParameter(gl.MAX_CUBE_MAP_TEXTURE_SIZE) };
    this.mostLayers = isWebGl2(gl) ? gl.getParameter(gl.MAX_ARRAY_TEXTURE_LAYERS) : 1;
    if (isWebGl2(gl)) Object.assign(this.limits, { [TEXTURE_2D_ARRAY]: this.limits[TEXTURE_2D], [TEXTURE_3D]: gl.getParameter(gl.MAX_3D_TEXTURE_SIZE) });
    this.#targets = [ASTC, ETC2].filter((name) => this.#compression.compress && this.#native.includes(name) && (name !== ASTC || this.#writesPartsOfAstc()));
  }

  /**
   * WebGL 1 can hold some of the formats only with other extensions.
   * @param {Extension} extension One that the context lacks.
   */
  offers(extension) {
    const canHold = (/** @type {GlFormat} */ format) => this.#choose(format, false).extensions.every((name) => this.#native.includes(name));
    return this.#enabled.has(extension) || (mayOffer(extension.name) && extension.formats.every(canHold));
  }

  /** @param {Extension} extension */
  enable(extension) {
    if (!this.#enabled.has(extension)) this.#enabled.set(extension, extensionObject(extension));
    extension.formats.forEach((format) => this.formats.set(format.code, { ...format, hasVolumes: extension.hasVolumes }));
    return this.#enabled.get(extension);
  }

  /** @param {number} code */
  hides(code) {
    return [...this.#borrowed.values()].some((codes) => codes.includes(code));
  }

  /** @param {(name: string) => boolean} isNamed Tells the extension that the page has now enabled itself. */
  reveal(isNamed) {
    for (const name of this.#borrowed.keys()) if (isNamed(name)) this.#borrowed.set(name, []);
  }

  /**
   * Ours, if a call's format is one of those.
   * @param {number} code
   */
  format(code) {
    demand(!this.hides(code), INVALID_ENUM, "the format's extension is not enabled");
    return this.formats.get(code);
  }

  /**
   * What all levels of a format become. The context is made ready for that.
   * @param {GlFormat} glFormat
   * @param {number} target
   */
  choice(glFormat, target) {
    const { choice, extensions } = this.#choose(glFormat, target === TEXTURE_3D);
    extensions.forEach((name) => this.#borrow(name));
    return choice;
  }

  /**
   * @param {number} target Any number.
   * @returns {WebGLTexture | null}
   */
  bound(target) {
    const binding = BINDINGS[bindTarget(target)];
    return binding && (isWebGl2(this.gl) || !hasDepth(target)) ? this.gl.getParameter(binding) : null;
  }

  /**
   * The bound texture, if we know anything of it.
   * @param {number} target
   */
  known(target) {
    const handle = this.bound(target);
    return handle ? this.textures.get(handle) : undefined;
  }

  /**
   * Of the bound texture. The browser is asked only where we cannot know, as that waits for the GPU process.
   * @param {number} target
   */
  isImmutable(target) {
    const [{ gl }, handle] = [this, this.bound(target)];
    if (!handle || !isWebGl2(gl) || this.mutable.has(handle)) return false;
    if (gl.getTexParameter(bindTarget(target), gl.TEXTURE_IMMUTABLE_FORMAT)) return true;
    this.mutable.add(handle);
    return false;
  }

  /**
   * @param {WebGLTexture} handle
   * @param {number} target
   */
  texture(handle, target) {
    const texture = this.textures.get(handle) ?? new Texture(bindTarget(target), this.account.openFor(handle));
    this.textures.set(handle, texture);
    return texture;
  }

  /**
   * @param {GlFormat} glFormat
   * @param {boolean} isVolume
   */
  #choose({ code, format, isSrgb }, isVolume) {
    const key = `${code} ${isVolume}`;
    const hasExtension = (/** @type {string} */ name) => this.#targets.includes(name);
    const request = { ...this.#compression, colorSpace: /** @type {"srgb" | "linear"} */ (isSrgb ? "srgb" : "linear") };
    const chosen = this.#choices.get(key) ?? chooseForWebGl(this.gl, { format, width: 4, height: 4, isVolume }, request, webGlProfile(this.gl, hasExtension));
    this.#choices.set(key, chosen);
    return chosen;
  }

  /** Firefox writes ASTC only in whole levels, and a page may write BC in any blocks. */
  #writesPartsOfAstc() {
    const [{ gl }, { glFormats: [code], bytesPerCell }] = [this, cellsOf("bc7", { output: "astc" })];
    const [handle, blocks] = [gl.createTexture(), new Uint8Array(2 * bytesPerCell)];
    const write = () => {
      gl.compressedTexImage2D(TEXTURE_2D, 0, code, 8, 4, 0, blocks);
      gl.compressedTexSubImage2D(TEXTURE_2D, 0, 0, 0, 4, 4, code, blocks.subarray(bytesPerCell));
    };
    this.#borrow(ASTC);
    const succeeds = this.errors.tries(() => whileBound(gl, TEXTURE_2D, handle, () => this.unpacking.during(write)));
    gl.deleteTexture(handle);
    return succeeds;
  }

  /** @param {string} name */
  #borrow(name) {
    if (this.#borrowed.has(name)) return;
    const listed = () => /** @type {number[]} */ ([...this.gl.getParameter(this.gl.COMPRESSED_TEXTURE_FORMATS)]);
    const before = listed();
    this.gl.getExtension(name);
    this.#borrowed.set(name, listed().filter((code) => !before.includes(code)));
  }
}
