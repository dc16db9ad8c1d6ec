// Filling the textures of Babylon's two engines. It has no public way to their devices.

import { Constants } from "@babylonjs/core/Engines/constants.js";
import { fillBoundTexture, internalFormat, preparePlanes, webGlProfile } from "../webgl.js";
import { WebGpuBackend } from "../webgpu/backend.js";
import { TextureUsage } from "../webgpu/flags.js";

/** @import { InternalTexture } from "@babylonjs/core/Materials/Textures/internalTexture.js" */
/** @import { Job, Profile } from "../types.js" */

/**
 * `prepare` gives the last step, or nothing if the texture was disposed meanwhile.
 * @typedef {{ profile: () => Profile, prepare: (job: Job, texture: InternalTexture) => Promise<(() => void) | undefined> }} Filler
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
    async prepare(job, texture) {
      // For `readPixels`.
      const usage = TextureUsage.COPY_SRC;
      const filled = await backend.createTexture(job, await backend.prepare(job), { usage, label: texture.label });
      /** @type {any} */
      const hardware = texture._hardwareTexture;
      if (!hardware) return void filled.destroy();
      describe(texture, job);
      hardware.set(filled);
      hardware.format = hardware.originalFormat = filled.format;
      // Babylon's own view would assume one level, or a full chain.
      hardware.createView({ dimension: job.info.shape });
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
    async prepare(job, texture) {
      const planes = await preparePlanes(gl, job);
      if (!texture._hardwareTexture) return undefined;
      describe(texture, job);
      return () => {
        const target = texture.isCube ? gl.TEXTURE_CUBE_MAP : gl.TEXTURE_2D;
        engine._bindTextureDirectly(target, texture, true);
        gl.texStorage2D(target, job.levels, internalFormat(job, job.isSrgb), job.width, job.height);
        fillBoundTexture(gl, job, planes, job.isSrgb);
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
  texture.type = job.format === "rgba16float" ? Constants.TEXTURETYPE_HALF_FLOAT : Constants.TEXTURETYPE_UNSIGNED_BYTE;
}
