// Taking over the uploads of a loader's renderer.
//
// To three, a BcnTexture is a plain texture whose texels are decoded when it reads them. So it works in any renderer,
// and what three and its users make of its format does not depend on the device. A loader's own renderer never reads
// those texels: it makes the GPU's texture and sets its sampler, and the storage and the contents come from us.
// three has no public hook for that, so these wrap its calls, and leave all other textures alone.

/** @import { Upload } from "./fillers.js" */

/**
 * @typedef {object} Claim
 * @property {string} key It changes when the GPU's texture must.
 * @property {boolean} isSrgb
 * @property {() => Upload} upload
 */

/** @typedef {(texture: any) => Claim | undefined} ClaimOf */

const hooked = new WeakSet();
/** @type {WeakMap<object, string>} The key of what each of the GPU's textures holds. */
const filled = new WeakMap();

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
    if (!claim) return get(object);

    const [{ onUpdate }, handle] = [texture, get(texture).__webglTexture];
    const undo = [
      withoutStorage(renderer.getContext()),
      override(texture.source, { dataReady: false }),
      override(texture, {
        mipmapsAutoUpdate: false,
        onUpdate() {
          undo.forEach((restore) => restore());
          if (!filled.has(handle)) claim.upload().fill(claim.isSrgb);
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
 * @param {ClaimOf} claimOf
 */
function hookBackend(renderer, claimOf) {
  const { backend } = renderer;
  const { createTexture, updateTexture, generateMipmaps } = backend;
  const handleOf = (/** @type {any} */ texture) => backend.get(texture)[backend.gl ? "textureGPU" : "texture"];

  backend.createTexture = (/** @type {any} */ texture, /** @type {object} */ options) => {
    const claim = claimOf(texture);
    if (!claim) return createTexture.call(backend, texture, options);
    const upload = claim.upload();
    // A compressed texture gets no usage that its format cannot have.
    const restore = backend.gl ? withoutStorage(backend.gl) : override(texture, { internalFormat: upload.format?.(claim.isSrgb), isCompressedTexture: true });
    try {
      createTexture.call(backend, texture, { ...options, levels: upload.job.layout.levels });
    } finally {
      restore();
    }
    upload.fill(claim.isSrgb, handleOf(texture));
    filled.set(handleOf(texture), claim.key);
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

  backend.generateMipmaps = (/** @type {any} */ texture) => claimOf(texture) ?? generateMipmaps.call(backend, texture);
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
