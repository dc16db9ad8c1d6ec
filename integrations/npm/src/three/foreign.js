// Files that are not BC, through three's own loaders.

import { TextureLoader } from "three";

/** @import { Loader, Texture } from "three" */
/** @import { KTX2Loader } from "three/addons/loaders/KTX2Loader.js" */
/** @import { BcnError } from "../error.js" */

/**
 * Rejects with our own `refusal` if three cannot read the file either.
 * @param {Uint8Array} file
 * @param {BcnError} refusal
 * @param {() => Promise<KTX2Loader>} getKtx2Loader
 */
export async function loadForeign(file, refusal, getKtx2Loader) {
  const url = URL.createObjectURL(new Blob([file.slice()]));
  try {
    const loader = refusal.code === "unknown-container" ? new TextureLoader() : await loaderFor(file, getKtx2Loader);
    const texture = await loader.loadAsync(url);
    // The DDS and KTX loaders give a texture without a format for what they cannot read.
    if (texture.format) return texture;
  } catch (error) {
    refusal.cause = error;
  } finally {
    URL.revokeObjectURL(url);
  }
  throw refusal;
}

/**
 * @param {Uint8Array} file It is in one of the three containers.
 * @param {() => Promise<KTX2Loader>} getKtx2Loader
 * @returns {Promise<Loader<Texture, any>>}
 */
async function loaderFor(file, getKtx2Loader) {
  const start = String.fromCharCode(...file.subarray(0, 7));
  if (start.startsWith("DDS")) return new (await import("three/addons/loaders/DDSLoader.js")).DDSLoader();
  if (start.endsWith("KTX 11")) return new (await import("three/addons/loaders/KTXLoader.js")).KTXLoader();
  return getKtx2Loader();
}
