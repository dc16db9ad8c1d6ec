// Files that are not BC, through three's own loaders.

import { CompressedCubeTexture, CompressedTexture, DataTexture, LinearFilter, LinearMipmapLinearFilter, RGBAFormat, TextureLoader } from "three";
import { BcnError } from "../error.js";

/** @import { Texture } from "three" */
/** @import { KTX2Loader } from "three/addons/loaders/KTX2Loader.js" */

/**
 * Rejects with our own `refusal` if three cannot read the file either.
 * @param {Uint8Array} file
 * @param {BcnError} refusal
 * @param {() => Promise<KTX2Loader>} getKtx2Loader
 * @returns {Promise<Texture>} Its `flipY` is true if it can be turned.
 */
export async function loadForeign(file, refusal, getKtx2Loader) {
  const start = String.fromCharCode(...file.subarray(0, 7));
  // Its own buffer, which these loaders read from the start.
  const { buffer } = new Uint8Array(file);
  try {
    if (start.endsWith("KTX 20")) return await loadAsUrl(await getKtx2Loader(), buffer);
    // The `load` of these two never calls back if the file is cut short.
    if (start.startsWith("DDS")) return fromLevels(new (await import("three/addons/loaders/DDSLoader.js")).DDSLoader().parse(buffer, true));
    if (start.endsWith("KTX 11")) return fromLevels(new (await import("three/addons/loaders/KTXLoader.js")).KTXLoader().parse(buffer, true));
    return await loadAsUrl(new TextureLoader(), buffer);
  } catch (error) {
    if (error instanceof RangeError) throw new BcnError("damaged", "the file is too short for its header", error);
    refusal.cause = error;
    throw refusal;
  }
}

/**
 * @param {{ loadAsync: (url: string) => Promise<Texture> }} loader
 * @param {ArrayBuffer} buffer
 */
async function loadAsUrl(loader, buffer) {
  const url = URL.createObjectURL(new Blob([buffer]));
  return loader.loadAsync(url).finally(() => URL.revokeObjectURL(url));
}

/**
 * @param {any} parsed What `DDSLoader` or `KTXLoader` read.
 * @returns {Texture}
 */
function fromLevels({ width, height, format, mipmaps, mipmapCount, isCubemap }) {
  if (!format) throw new Error("three.js cannot read its format");
  const settings = { minFilter: mipmapCount === 1 ? LinearFilter : LinearMipmapLinearFilter, magFilter: LinearFilter, needsUpdate: true };
  if (isCubemap) {
    const faces = [0, 1, 2, 3, 4, 5].map((face) => ({ width, height, format, mipmaps: mipmaps.slice(face * mipmapCount, (face + 1) * mipmapCount) }));
    return Object.assign(new CompressedCubeTexture(faces, format), settings);
  }
  if (format !== RGBAFormat) return Object.assign(new CompressedTexture(mipmaps, width, height, format), settings);
  // On WebGPU three turns only the first level, so it must make the others anew.
  return Object.assign(new DataTexture(mipmaps[0].data, width, height), settings, { flipY: true, generateMipmaps: mipmapCount > 1 });
}
