import { registerTextureLoader, unregisterTextureLoader } from "@babylonjs/core/Materials/Textures/Loaders/textureLoaderManager.js";
import { checkOptions } from "../engine.js";
import { loadWasm } from "../load.js";
import { TextureLoader } from "./loader.js";

export { setWasmUrl } from "../load.js";

/** @typedef {import("../engine.js").EngineOptions} LoaderOptions */

/**
 * From now on, `Texture` and `CubeTexture` read BC1-BC7 from DDS, KTX and KTX2 files, in every engine.
 * @param {LoaderOptions} [options]
 */
export function registerBcnLoader(options = {}) {
  checkOptions(options);
  const dds = async () => new (await import("@babylonjs/core/Materials/Textures/Loaders/ddsTextureLoader.js"))._DDSTextureLoader();
  const ktx = async () => new (await import("@babylonjs/core/Materials/Textures/Loaders/ktxTextureLoader.js"))._KTXTextureLoader();
  for (const [extension, babylonLoader] of Object.entries({ ".dds": dds, ".ktx": ktx, ".ktx2": ktx })) {
    unregisterTextureLoader(extension);
    registerTextureLoader(extension, async () => {
      // Once Babylon shows the file, a loader that waits can no longer tell why it failed.
      const wasm = loadWasm(extension === ".dds" ? undefined : "inflaters");
      // Babylon does not catch a rejection here, so each texture gets the error.
      const [fallback, wasmError] = await Promise.all([babylonLoader(), wasm.then(() => {}, (error) => error)]);
      return new TextureLoader(options, fallback, wasmError);
    });
  }
}
