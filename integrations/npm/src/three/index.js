export { setWasmUrl } from "../load.js";
export { gltfPlugin } from "./gltf.js";
export { BcnLoader } from "./loader.js";
export { BcnTexture } from "./texture.js";

/** @typedef {import("./loader.js").LoaderOptions} LoaderOptions */
/** @typedef {import("./loader.js").LoadedTexture} LoadedTexture */
