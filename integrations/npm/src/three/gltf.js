import { fetchFile } from "./fetch.js";
import { USE } from "./loader.js";

/** @import { Texture } from "three" */
/** @import { GLTFLoaderPlugin, GLTFParser } from "three/addons/loaders/GLTFLoader.js" */
/** @import { BcnLoader } from "./loader.js" */

const NAME = "MSFT_texture_dds";
/** Of these slots, three reads only red. */
const RED_SLOTS = ["occlusionTexture", "clearcoatTexture", "transmissionTexture", "iridescenceTexture"];
/** glTF's numbers for the filters that read no mips. */
const [NEAREST, LINEAR] = [9728, 9729];

/**
 * The slots that a part of the materials has a texture in.
 * @param {unknown} part
 * @returns {{ slot: string, index: number }[]}
 */
const slotsIn = (part) =>
  Object.entries(part instanceof Object ? part : {}).flatMap(([slot, value]) => (value?.index === undefined ? slotsIn(value) : [{ slot, index: value.index }]));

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

    const { json } = parser;
    const imageOf = (/** @type {number} */ index) => json.textures?.[index]?.extensions?.[NAME]?.source;

    /**
     * @param {string} url
     * @param {number} index Of the first texture that has the image.
     */
    async function load(url, index) {
      const { manager, requestHeader } = parser.options;
      const bytes = await fetchFile(url, { manager, requestHeader, withCredentials: parser.fileLoader.withCredentials, path: "" });
      // The parser shares a texture among the images of one name.
      const nameOf = (/** @type {number} */ other) => json.images[imageOf(other)]?.uri ?? imageOf(other);
      const slots = slotsIn(json.materials).filter((use) => nameOf(use.index) === nameOf(index));
      const isReadAsRed = slots.length > 0 && slots.every(({ slot }) => RED_SLOTS.includes(slot));
      // The parser sets this later, when meeting it would stall a frame.
      const generateMipmaps = ![NEAREST, LINEAR].includes(json.samplers?.[json.textures[index].sampler]?.minFilter);
      // glTF counts v from the top.
      const options = { flipY: false, [USE]: { isReadAsRed, settings: { generateMipmaps } } };
      return loader.parseAsync(bytes, options);
    }

    /**
     * @param {number} index
     * @param {number} image
     */
    async function loadTexture(index, image) {
      /** @type {any} */
      const imageLoader = {
        /** @type {(url: string, onLoad: (texture: Texture) => void, _: unknown, onError: (error: unknown) => void) => void} */
        load: (url, onLoad, _, onError) => load(url, index).then(onLoad, (error) => onError(errors.set(image, error).get(image))),
      };
      const texture = await parser.loadTextureImage(index, image, imageLoader);
      if (texture) return texture;
      if (json.textures[index].source === undefined) throw errors.get(image);
      return parser.loadTexture(index);
    }

    return {
      name: NAME,
      loadTexture(index) {
        const image = imageOf(index);
        return image === undefined ? null : loadTexture(index, image);
      },
    };
  };
}
