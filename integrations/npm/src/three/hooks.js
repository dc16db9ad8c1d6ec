// Taking over the uploads of a loader's renderer.
//
// To three, a BcnTexture is a plain texture whose texels are decoded when it reads them. So it works in any renderer,
// and what three and its users make of its format does not depend on the device. A loader's own renderer never reads
// those texels: it makes the GPU's texture and sets its sampler, and the storage and the contents come from us.
// three has no public hook for that, so these wrap its calls, and leave all other textures alone. Where a later
// version lacks what they wrap, it reads the plain texels too.

/** @import { Prepared } from "./contents.js" */

/**
 * @typedef {object} Claim
 * @property {string} key It changes when the GPU's texture must.
 * @property {boolean} isSrgb
 * @property {() => Prepared} upload
 */

/** @typedef {(texture: any) => Claim | undefined} ClaimOf */

const hooked = new WeakSet();
/** @type {WeakMap<object, string>} The key of what each of the GPU's textures holds. */
const filled = new WeakMap();

/** @param {any} renderer It is initialised. */
export function canTakeUploads({ isWebGLRenderer, properties, backend, _textures }) {
  if (isWebGLRenderer) return Boolean(properties?.get);
  const ofApi = backend?.gl ? backend.state?.bindTexture && backend.textureUtils?.setTextureParameters : backend?.device;
  return Boolean(ofApi && _textures?.get && ["get", "createTexture", "updateTexture", "destroyTexture", "generateMipmaps"].every((name) => backend[name]));
}

/**
 * @param {any} renderer
 * @param {ClaimOf} claimOf Gives nothing for a texture that is three's to upload.
 */
export function takeUploads(renderer, claimOf) {
  if (hooked.has(renderer)) return;
  hooked.add(renderer);
  if (!renderer.isWebGLRenderer) return hookBackend(renderer, claimOf);
  hookWebGlRenderer(renderer, claimOf);
  // By then it has made its records anew.
  renderer.domElement.addEventListener("webglcontextrestored", () => hookWebGlRenderer(renderer, claimOf));
}

/**
 * An upload fetches the texture's record and then its source's, and ends with `onUpdate`.
 * @param {any} renderer
 * @param {ClaimOf} claimOf
 */
function hookWebGlRenderer(renderer, claimOf) {
  const { get } = renderer.properties;
  /** @type {WeakRef<any> | undefined} */
  let latest;
  renderer.properties.get = (/** @type {any} */ object) => {
    if (object.isBcnTexture && get(object).__version !== object.version) latest = new WeakRef(object);
    const texture = object.isTexture || object.isMaterial ? undefined : latest?.deref();
    const claim = object === texture?.source && claimOf(texture);
    const handle = claim && get(texture).__webglTexture;
    if (!claim || !handle || !("dataReady" in object && "mipmapsAutoUpdate" in texture && "onUpdate" in texture)) return get(object);

    const { onUpdate } = texture;
    const undo = [
      withoutStorage(renderer.getContext()),
      override(texture.source, { dataReady: false }),
      override(texture, {
        mipmapsAutoUpdate: false,
        onUpdate() {
          undo.forEach((restore) => restore());
          const upload = filled.has(handle) ? undefined : claim.upload();
          upload?.fill({ isSrgb: claim.isSrgb, levels: upload.levels });
          filled.set(handle, claim.key);
          onUpdate?.call(texture, texture);
        },
      }),
    ];
    // Without a record of the source, it always goes on to `onUpdate`.
    return {};
  };
}

/**
 * @param {any} renderer A `WebGPURenderer`, on either backend.
 * @param {ClaimOf} anyClaimOf
 */
function hookBackend(renderer, anyClaimOf) {
  const { backend } = renderer;
  const { createTexture, updateTexture, generateMipmaps } = backend;
  const handleOf = (/** @type {any} */ texture) => backend.get(texture)[backend.gl ? "textureGPU" : "texture"];
  let hasHandles = true;
  /** @type {ClaimOf} */
  const claimOf = (texture) => (hasHandles ? anyClaimOf(texture) : undefined);
  /** @type {WeakSet<object>} The GPU's textures that wait for three's mips. */
  const lackMips = new WeakSet();

  backend.createTexture = (/** @type {any} */ texture, /** @type {object} */ options) => {
    const claim = claimOf(texture);
    if (!claim) return createTexture.call(backend, texture, options);
    const upload = claim.upload();
    // A compressed texture gets no usage that its format cannot have.
    const restore = backend.gl ? withoutStorage(backend.gl) : override(texture, { internalFormat: upload.format?.(claim.isSrgb), isCompressedTexture: !upload.levels });
    try {
      createTexture.call(backend, texture, { ...options, levels: upload.levels ?? upload.job.layout.levels });
    } finally {
      restore();
    }
    const handle = handleOf(texture);
    if (!handle) {
      hasHandles = false;
      backend.destroyTexture(texture);
      return createTexture.call(backend, texture, options);
    }
    upload.fill({ isSrgb: claim.isSrgb, levels: upload.levels }, handle);
    filled.set(handle, claim.key);
    if (upload.levels && !backend.gl) lackMips.add(handle);
  };

  backend.updateTexture = (/** @type {any} */ texture, /** @type {object} */ options) => {
    const claim = claimOf(texture);
    if (!claim) return updateTexture.call(backend, texture, options);
    if (filled.get(handleOf(texture)) !== claim.key) {
      // The other way up, it may need another format. The new generation has three bind the new texture.
      backend.destroyTexture(texture);
      backend.createTexture(texture, options);
      renderer._textures.get(texture).generation = texture.version;
    } else if (backend.gl) {
      const { glTextureType, textureGPU } = backend.get(texture);
      backend.state.bindTexture(glTextureType, textureGPU);
      backend.textureUtils.setTextureParameters(glTextureType, texture);
    }
  };

  backend.generateMipmaps = (/** @type {any} */ texture) => {
    if (!claimOf(texture) || lackMips.delete(handleOf(texture))) generateMipmaps.call(backend, texture);
  };
}

/** @param {WebGL2RenderingContext} gl */
const withoutStorage = (gl) => override(gl, { texStorage2D() {}, texStorage3D() {} });

/**
 * Gives a function that restores the old values.
 * @param {any} object
 * @param {object} values
 */
function override(object, values) {
  const old = Object.keys(values).map((name) => ({ name, wasOwn: Object.hasOwn(object, name), value: object[name] }));
  Object.assign(object, values);
  return () => old.forEach(({ name, wasOwn, value }) => (wasOwn ? (object[name] = value) : delete object[name]));
}
