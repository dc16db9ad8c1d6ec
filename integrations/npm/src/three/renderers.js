// Filling the textures of three's two renderers, one of which has two backends.

import { ColorManagement, SRGBTransfer } from "three";
import { TEXELS, fillBoundTexture, preparePlanes, webGlProfile } from "../webgl.js";
import { WebGpuBackend } from "../webgpu/backend.js";

/** @import { Texture } from "three" */
/** @import { Job, Profile } from "../types.js" */
/** @import { Contents } from "./texture.js" */
/** @typedef {{ profile: () => Profile, prepare: (job: Job) => Promise<Contents>, releaseScratch?: () => void }} Filler */

/** The GPU's textures that hold their contents. three also calls `onUpdate` when only a sampler changes. */
const filled = new WeakSet();

/**
 * @param {any} renderer
 * @param {boolean} [selfCheck]
 * @returns {Promise<Filler>}
 */
export async function createFiller(renderer, selfCheck) {
  if (renderer.isWebGLRenderer) {
    return webGlFiller(renderer.getContext(), (texture) => renderer.properties.get(texture).__webglTexture);
  }
  await renderer.init();
  const { backend } = renderer;
  if (backend.isWebGLBackend) return webGlFiller(backend.gl, (texture) => backend.get(texture).textureGPU);

  const ours = new WebGpuBackend(backend.device, { selfCheck });
  return {
    profile: () => ours.profile,
    async prepare(job) {
      const { route, slices } = await ours.prepare(job, { isAtOnce: true });
      const fill = once((texture) => backend.get(texture).texture, (_, target) => slices.forEach((slice) => slice(target)));
      return { route, fill, internalFormat: job.hasSrgb ? undefined : job.format };
    },
    releaseScratch: () => ours.releaseScratch(),
  };
}

/**
 * @param {WebGL2RenderingContext} gl
 * @param {(texture: Texture) => WebGLTexture} handleOf
 * @returns {Filler}
 */
function webGlFiller(gl, handleOf) {
  return {
    profile: () => webGlProfile(gl),
    async prepare(job) {
      const planes = await preparePlanes(gl, job);
      // A texture that three has just allocated is still bound.
      const fill = once(handleOf, ({ colorSpace }) => {
        fillBoundTexture(gl, job, planes, ColorManagement.getTransfer(colorSpace) === SRGBTransfer);
      });
      return { route: job.route, fill, internalFormat: job.format.endsWith("8snorm") ? TEXELS[job.format][0] : undefined };
    },
  };
}

/**
 * @template {object} Handle
 * @param {(texture: Texture) => Handle | undefined} handleOf
 * @param {(texture: Texture, handle: Handle) => void} fill
 */
function once(handleOf, fill) {
  return (/** @type {Texture} */ texture) => {
    const handle = handleOf(texture);
    if (!handle || filled.has(handle)) return;
    filled.add(handle);
    fill(texture, handle);
  };
}
