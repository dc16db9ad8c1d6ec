// The hooks on WebGL 1 and 2. No draw and no bind is among them.

import { BcnError } from "../../error.js";
import { hook, unhooked } from "../hooks.js";
import { mayOffer } from "../settings.js";
import { INVALID_OPERATION } from "./constants.js";
import { Emulation } from "./emulation.js";
import { Refusal, demand } from "./errors.js";
import { EXTENSIONS } from "./extensions.js";
import { defineOther, generateMipmap, storeOther, writeOther } from "./others.js";
import { demandTexture } from "./rules.js";
import { sourceOf } from "./sources.js";
import { compressedTexImage, compressedTexSubImage, texStorage } from "./uploads.js";

/** @import { Context } from "../../webgl/context.js" */
/** @import { Hook } from "../hooks.js" */
/** @typedef {(emulation: Emulation, parameters: any[], browser: () => any) => any} Emulated */

const OUT_OF_MEMORY = 0x505;

/** @type {WeakMap<Context, Emulation>} */
const emulations = new WeakMap();

/** @param {Context} gl It is not lost. */
function emulationFor(gl) {
  const emulation = emulations.get(gl) ?? new Emulation(gl);
  if (!emulations.has(gl)) {
    emulations.set(gl, emulation);
    // A restored context has no extensions and no textures. Capturing comes before the page's own listeners.
    const forget = () => [emulations.delete(gl), emulation.account.close()];
    gl.canvas.addEventListener("webglcontextlost", forget, { capture: true, once: true });
  }
  return emulation;
}

/**
 * @param {Context} gl
 * @param {string[]} native
 */
const offeredBy = (gl, native) => EXTENSIONS.filter((extension) => !native.includes(extension.name) && mayOffer(extension.name) && emulationFor(gl).offers(extension)).map(({ name }) => name);

/** @type {Record<string, Hook<Context>>} */
const OFFERS = {
  getSupportedExtensions(gl, _, browser) {
    const native = browser();
    return native && [...native, ...offeredBy(gl, native)];
  },

  getExtension(gl, [name], browser) {
    const native = browser();
    const isNamed = (/** @type {string} */ known) => known.toLowerCase() === `${name}`.toLowerCase();
    emulations.get(gl)?.reveal(isNamed);
    const extension = !native && !gl.isContextLost() && EXTENSIONS.find((known) => isNamed(known.name));
    return extension && (emulations.has(gl) || mayOffer(extension.name)) && emulationFor(gl).offers(extension) ? emulationFor(gl).enable(extension) : native;
  },
};

/**
 * The hooks that have a form for 2D and one for 3D.
 * @param {number} axes
 * @returns {Record<string, Emulated>}
 */
function hooksFor(axes) {
  const is3d = axes === 3;
  /** So many parameters from `at` on, as WebGL converts them. In 2D the last is `flat`. */
  const vector = (/** @type {any[]} */ parameters, /** @type {number} */ at, /** @type {number} */ flat) => [0, 1, 2].map((axis) => (axis < axes ? parameters[at + axis] | 0 : flat));
  const place = (/** @type {any[]} */ parameters) => ({ is3d, target: parameters[0] >>> 0, level: parameters[1] | 0 });
  const region = (/** @type {any[]} */ parameters) => ({ ...place(parameters), origin: vector(parameters, 2, 0), size: vector(parameters, 2 + axes, 1) });
  const whole = (/** @type {any[]} */ parameters) => ({ ...place(parameters), origin: [0, 0, 0], size: vector(parameters, 3, 1) });
  /** @type {Emulated} */
  const define = (emulation, [target, level], browser) => defineOther(emulation, target >>> 0, level | 0, browser);

  return {
    [`compressedTexImage${axes}D`]: (emulation, parameters, browser) => {
      const [glFormat, source] = [emulation.format(parameters[2] >>> 0), sourceOf(emulation.gl, parameters.slice(4 + axes))];
      if (!glFormat || !source) return define(emulation, parameters, browser);
      compressedTexImage(emulation, { ...whole(parameters), glFormat }, parameters[3 + axes] | 0, source);
    },
    [`compressedTexSubImage${axes}D`]: (emulation, parameters, browser) => {
      const [code, source] = [parameters[2 + 2 * axes] >>> 0, sourceOf(emulation.gl, parameters.slice(3 + 2 * axes))];
      const glFormat = emulation.format(code);
      if (glFormat && source) return compressedTexSubImage(emulation, { ...region(parameters), glFormat }, source);
      // The browser would take only the format that the blocks have become.
      const { target, level } = place(parameters);
      const choice = emulation.known(target)?.image(target, level)?.choice;
      const isStandIn = source && choice?.isCompressed && choice.gl.internalFormat === code;
      return isStandIn ? writeOther(emulation, place(parameters), region(parameters).size, browser) : browser();
    },
    [`texStorage${axes}D`]: (emulation, parameters, browser) => {
      const glFormat = parameters.length >= 3 + axes && emulation.format(parameters[2] >>> 0);
      return glFormat ? texStorage(emulation, { ...whole(parameters), glFormat }) : storeOther(emulation, parameters[0] >>> 0, browser);
    },
    [`texImage${axes}D`]: (emulation, parameters, browser) => {
      if (!emulation.formats.has(parameters[2] >>> 0)) return define(emulation, parameters, browser);
      demandTexture(emulation, place(parameters));
      throw new Refusal(INVALID_OPERATION, "this call takes no compressed format");
    },
    [`copyTexImage${axes}D`]: define,
    [`texSubImage${axes}D`]: (emulation, parameters, browser) => {
      // The shortest form takes its size from a picture.
      const { origin, size } = { ...region(parameters), ...(parameters.length === 7 && { size: [0, 0, 0] }) };
      writeOther(emulation, place(parameters), [...origin, ...size, ...origin.map((start, axis) => (start + size[axis]) | 0)], browser);
    },
    [`copyTexSubImage${axes}D`]: (emulation, parameters, browser) => writeOther(emulation, place(parameters), parameters.slice(4 + axes, 6 + axes), browser),
  };
}

/** @type {Record<string, Emulated>} They run only in a context that is found to lack some of BC. */
const EMULATED = {
  ...hooksFor(2),
  ...hooksFor(3),
  generateMipmap: (emulation, [target], browser) => generateMipmap(emulation, target >>> 0, browser),
  getError: ({ errors }) => errors.take(),

  getParameter(emulation, [name], browser) {
    if (name >>> 0 !== emulation.gl.COMPRESSED_TEXTURE_FORMATS) return browser();
    return Uint32Array.from([...browser().filter((/** @type {number} */ code) => !emulation.hides(code)), ...emulation.formats.keys()]);
  },

  pixelStorei({ unpacking }, [name, value], browser) {
    browser();
    unpacking.note(name >>> 0, value | 0);
  },

  createTexture({ mutable }, _, browser) {
    const handle = browser();
    mutable.add(handle);
    return handle;
  },

  deleteTexture({ textures, attachments }, [handle], browser) {
    browser();
    textures.get(handle)?.account.close();
    textures.delete(handle);
    attachments.delete(handle);
  },

  framebufferTexture2D({ attachments }, [bindPoint, point, target, handle, level], browser) {
    browser();
    if (handle) attachments.note(bindPoint, handle, { point, target, level, layer: 0 });
  },

  framebufferTextureLayer({ attachments, textures }, [bindPoint, point, handle, level, layer], browser) {
    demand(!textures.get(handle)?.image(0, level), INVALID_OPERATION, "a compressed layer cannot be attached");
    browser();
    if (handle) attachments.note(bindPoint, handle, { point, target: 0, level, layer });
  },

  getFramebufferAttachmentParameter: ({ attachments }, _, browser) => attachments.original(browser()),
};

/**
 * @param {string} method
 * @param {Emulated} emulated
 * @returns {Hook<Context>}
 */
const whereLacking = (method, emulated) => (gl, parameters, browser) => {
  const emulation = emulations.get(gl);
  if (!emulation || gl.isContextLost()) return browser();
  try {
    return emulated(emulation, parameters, browser);
  } catch (error) {
    const isOutOfMemory = error instanceof BcnError && error.code === "out-of-memory";
    if (!isOutOfMemory && !(error instanceof Refusal)) throw error;
    emulation.errors.raise(method, error instanceof Refusal ? error : new Refusal(OUT_OF_MEMORY, error.message));
  }
};

export function hookWebGl() {
  const hooks = Object.fromEntries(Object.entries(EMULATED).map(([method, emulated]) => [method, whereLacking(method, emulated)]));
  for (const className of ["WebGLRenderingContext", "WebGL2RenderingContext"]) hook(className, { ...OFFERS, ...hooks });
}

/** @param {Context} gl */
export function webGlState(gl) {
  return unhooked(() => {
    const native = gl.getSupportedExtensions();
    return { native: native ?? [], emulated: native ? offeredBy(gl, native) : [], memory: emulations.get(gl)?.account };
  });
}
