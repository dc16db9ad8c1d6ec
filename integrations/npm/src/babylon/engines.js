// Filling the textures of Babylon's two engines. It has no public way to their devices.

import { Constants } from "@babylonjs/core/Engines/constants.js";
import { webGlProfile } from "../webgl/context.js";
import { fillBoundTexture, preparePlanes } from "../webgl/fill.js";
import { WebGpuBackend } from "../webgpu/backend.js";
import { TextureUsage } from "../webgpu/flags.js";

/** @import { InternalTexture } from "@babylonjs/core/Materials/Textures/internalTexture.js" */
/** @import { Means } from "../engine.js" */
/** @import { Job, Profile } from "../types.js" */

/**
 * @typedef {object} Filler
 * @property {() => Profile} profile
 * @property {Means["grey"]} grey
 * @property {(job: Job, texture: InternalTexture) => Promise<(() => void) | undefined>} prepare Gives the last step, or
 *   nothing if the texture was disposed meanwhile.
 */

/** @type {WeakMap<GPUDevice, Filler>} An engine gets a new device when it loses one. */
const fillers = new WeakMap();

/**
 * Gives nothing for WebGL 1, and for an engine that draws nothing.
 * @param {any} engine
 * @param {boolean} [selfCheck]
 */
export function fillerFor(engine, selfCheck) {
  if (!engine.isWebGPU) return engine._gl && engine.webGLVersion === 2 ? webGlFiller(engine) : undefined;
  if (!fillers.has(engine._device)) fillers.set(engine._device, webGpuFiller(engine, selfCheck));
  return fillers.get(engine._device);
}

/**
 * @param {any} engine
 * @param {boolean} [selfCheck]
 * @returns {Filler}
 */
function webGpuFiller(engine, selfCheck) {
  const backend = new WebGpuBackend(engine._device, { selfCheck });
  engine.onDisposeObservable.addOnce(() => backend.destroy());
  return {
    profile() {
      backend.guard.check();
      return backend.profile;
    },
    grey: engine._device.features.has("texture-component-swizzle") ? "swizzle" : undefined,
    async prepare(job, texture) {
      // For `readPixels`.
      const usage = TextureUsage.COPY_SRC;
      const filled = await backend.createTexture(job, await backend.prepare(job), { usage, label: texture.label });
      backend.scratch.releaseWhenIdle();
      /** @type {any} */
      const hardware = texture._hardwareTexture;
      if (!hardware) return void filled.destroy();
      describe(texture, job);
      hardware.set(filled);
      hardware.format = hardware.originalFormat = filled.format;
      // Babylon's own view would assume one level, or a full chain.
      hardware.createView({ dimension: job.shape, ...(job.grey && { swizzle: "rrr1" }) });
      return () => {};
    },
  };
}

/**
 * @param {any} engine
 * @returns {Filler}
 */
function webGlFiller(engine) {
  /** @type {WebGL2RenderingContext} */
  const gl = engine._gl;
  return {
    profile: () => webGlProfile(gl),
    grey: "luminance",
    async prepare(job, texture) {
      const planes = await preparePlanes(gl, job);
      if (!texture._hardwareTexture) return undefined;
      describe(texture, job);
      return () => {
        const target = texture.isCube ? gl.TEXTURE_CUBE_MAP : gl.TEXTURE_2D;
        engine._bindTextureDirectly(target, texture, true);
        fillBoundTexture(gl, job, planes, job);
      };
    },
  };
}

/**
 * @param {InternalTexture} texture
 * @param {Job} job
 */
function describe(texture, job) {
  texture.format = Constants.TEXTUREFORMAT_RGBA;
  texture.type = job.formats[0] === "rgba16float" ? Constants.TEXTURETYPE_HALF_FLOAT : Constants.TEXTURETYPE_UNSIGNED_BYTE;
}
