import { fetchFile } from "./fetch.js";

/** @import { Texture } from "three" */
/** @import { GLTFLoaderPlugin, GLTFParser } from "three/addons/loaders/GLTFLoader.js" */
/** @import { BcnLoader } from "./loader.js" */

const NAME = "MSFT_texture_dds";

/**
 * Reads `MSFT_texture_dds`: `gltfLoader.register(gltfPlugin(bcnLoader))`. If the DDS file fails, a texture's
 * plain image is loaded; without one, the model rejects.
 * @param {BcnLoader} loader
 * @returns {(parser: GLTFParser) => GLTFLoaderPlugin}
 */
export function gltfPlugin(loader) {
  return (parser) => {
    /** @type {Map<number, unknown>} By image. The parser would drop the error, and the texture with it. */
    const errors = new Map();

    /**
     * @param {string} url
     */
    async function load(url) {
      const { manager, requestHeader } = parser.options;
      const bytes = await fetchFile(url, { manager, requestHeader, withCredentials: parser.fileLoader.withCredentials, path: "" });
      // glTF counts v from the top.
      return loader.parseAsync(bytes, { flipY: false });
    }

    /**
     * @param {number} index
     * @param {number} image
     */
    async function loadTexture(index, image) {
      /** @type {any} */
      const imageLoader = {
        /** @type {(url: string, onLoad: (texture: Texture) => void, _: unknown, onError: (error: unknown) => void) => void} */
        load: (url, onLoad, _, onError) => load(url).then(onLoad, (error) => onError(errors.set(image, error).get(image))),
      };
      const texture = await parser.loadTextureImage(index, image, imageLoader);
      if (texture) return texture;
      if (parser.json.textures[index].source === undefined) throw errors.get(image);
      return parser.loadTexture(index);
    }

    return {
      name: NAME,
      loadTexture(index) {
        const image = parser.json.textures[index].extensions?.[NAME]?.source;
        return image === undefined ? null : loadTexture(index, image);
      },
    };
  };
}
