import { registerTextureLoader, unregisterTextureLoader } from "@babylonjs/core/Materials/Textures/Loaders/textureLoaderManager.js";
import { loadWasm } from "../wasm.js";
import { TextureLoader } from "./loader.js";

/**
 * @typedef {object} LoaderOptions
 * @property {boolean} [compress] Gives up exactness for ASTC, EAC or RGB9E5, where the device lacks BC.
 * @property {number} [skipLevels] Leaves out so many of the largest levels, as are those too large for the device.
 * @property {boolean} [selfCheck] Unless it is `false`, each kernel is compared with the CPU before its first use.
 */

/**
 * From now on, `Texture` and `CubeTexture` read BC1-BC7 from DDS, KTX and KTX2 files, in every engine.
 * @param {LoaderOptions} [options]
 */
export function registerBcnLoader(options = {}) {
  const dds = async () => new (await import("@babylonjs/core/Materials/Textures/Loaders/ddsTextureLoader.js"))._DDSTextureLoader();
  const ktx = async () => new (await import("@babylonjs/core/Materials/Textures/Loaders/ktxTextureLoader.js"))._KTXTextureLoader();
  for (const [extension, babylonLoader] of Object.entries({ ".dds": dds, ".ktx": ktx, ".ktx2": ktx })) {
    unregisterTextureLoader(extension);
    registerTextureLoader(extension, async () => {
      // Babylon does not catch a rejection here, so each texture gets the error.
      const [fallback, wasmError] = await Promise.all([babylonLoader(), loadWasm().catch((error) => error)]);
      return new TextureLoader(options, fallback, wasmError);
    });
  }
}
