// Installing the polyfill, once for all its copies in a page.

import { BcnError, warnOnce } from "../error.js";
import { total } from "./memory.js";
import { settings } from "./settings.js";
import { EXTENSIONS } from "./webgl/extensions.js";
import { hookWebGl, webGlState } from "./webgl/index.js";
import { FEATURES } from "./webgpu/features.js";
import { hookWebGpu, webGpuState } from "./webgpu/index.js";

/** @import { Code } from "./code.js" */

/**
 * @typedef {"WEBGL_compressed_texture_s3tc" | "WEBGL_compressed_texture_s3tc_srgb" | "EXT_texture_compression_rgtc"
 *   | "EXT_texture_compression_bptc" | "texture-compression-bc" | "texture-compression-bc-sliced-3d"} ExtensionName
 */

/**
 * @typedef {object} PolyfillOptions
 * @property {readonly ExtensionName[]} [extensions] The WebGL extensions and WebGPU features to offer where they are lacking.
 *   By default that is all six.
 * @property {boolean} [compress] Gives up exactness for ASTC, ETC2, EAC or RGB9E5.
 * @property {boolean} [asSmallAsBc] Like `compress`, but BC1 becomes ETC2, which is half the size of ASTC and loses far more.
 */

/**
 * @typedef {object} Report
 * @property {string[]} native The BC extensions or features that the browser has itself.
 * @property {string[]} emulated Those that the polyfill adds.
 * @property {number} bytes The memory of the polyfill's live textures, without what a driver adds.
 * @property {number} bcBytes What they would take as BC.
 */

/** @typedef {WebGLRenderingContext | WebGL2RenderingContext | GPUDevice | GPUAdapter} Owner */

const NAMES = /** @type {ExtensionName[]} */ ([...EXTENSIONS.map(({ name }) => name), ...FEATURES]);
/** Where the first copy leaves its functions for later ones. */
const INSTALLED = Symbol.for("bcn-wgpu.polyfill");

const own = {
  /**
   * @param {PolyfillOptions} options
   * @param {Code} [transcoders]
   */
  configure({ extensions = NAMES, compress, asSmallAsBc = false }, transcoders) {
    Object.assign(settings, { offered: [...extensions], compress: Boolean(compress || asSmallAsBc), asSmallAsBc, transcoders: transcoders ?? settings.transcoders });
  },

  /**
   * @param {Owner} owner
   * @returns {Report}
   */
  report(owner) {
    const { native, emulated, memory } = "features" in owner ? webGpuState(owner) : webGlState(owner);
    return { native: NAMES.filter((name) => native.includes(name)), emulated, bytes: memory?.bytes ?? 0, bcBytes: memory?.bcBytes ?? 0 };
  },

  memory: () => ({ ...total }),
};

/** @returns {typeof own} */
const installed = () => Reflect.get(globalThis, INSTALLED) ?? own;

/**
 * @param {PolyfillOptions} options
 * @param {Code} [transcoders]
 */
export function installWith(options, transcoders) {
  const { extensions = NAMES } = options;
  const unknown = Array.isArray(extensions) ? extensions.find((name) => !NAMES.includes(name)) : extensions;
  if (unknown !== undefined) throw new BcnError("bad-argument", `extensions has "${unknown}", but must be an array with some of ${NAMES.join(", ")}`);
  if (!(INSTALLED in globalThis)) {
    Object.defineProperty(globalThis, INSTALLED, { value: own });
    hookWebGl();
    hookWebGpu();
  }
  // Each copy has its own wasm, so it cannot use the transcoders of another.
  const isFirst = installed() === own;
  if (transcoders && !isFirst) warnOnce("another copy of the polyfill was installed first, and only that one's transcoders are used");
  installed().configure(options, isFirst ? transcoders : undefined);
}

/**
 * Tells which of BC's extensions or features are native there, and how much memory the rest have taken.
 * @param {Owner} owner A WebGL context, a `GPUDevice` or a `GPUAdapter`.
 */
export function report(owner) {
  if (!(owner instanceof Object && ("features" in owner || "getExtension" in owner))) throw new BcnError("bad-argument", "report takes a WebGL context, a GPUDevice or a GPUAdapter");
  return installed().report(owner);
}

/** The `bytes` and `bcBytes` of all contexts and devices together. */
export const memory = () => installed().memory();
