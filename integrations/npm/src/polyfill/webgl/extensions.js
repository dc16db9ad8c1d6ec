// The four extensions, as their specifications name them.

import { blocksOf } from "../../formats.js";
import { EMULATED } from "../../native.js";

/** @import { Format } from "../../types.js" */
/** @typedef {{ constant: string, code: number, format: Format, isSrgb: boolean }} GlFormat */
/** @typedef {{ name: string, className: string, formats: GlFormat[], hasVolumes: boolean }} Extension */

/**
 * @param {string} name
 * @param {string} className
 * @param {Record<string, Format>} constants Without what all their names begin and end with.
 * @returns {Extension}
 */
function extension(name, className, constants, hasVolumes = false) {
  const formats = Object.entries(constants).map(([middle, format]) => {
    const isSrgb = middle.startsWith("SRGB");
    return { constant: `COMPRESSED_${middle}_EXT`, code: blocksOf(format).glFormats[Number(isSrgb)], format, isSrgb };
  });
  return { name, className, formats, hasVolumes };
}

export const EXTENSIONS = [
  extension("WEBGL_compressed_texture_s3tc", "WebGLCompressedTextureS3TC", {
    RGB_S3TC_DXT1: "bc1rgb",
    RGBA_S3TC_DXT1: "bc1",
    RGBA_S3TC_DXT3: "bc2",
    RGBA_S3TC_DXT5: "bc3",
  }),
  extension("WEBGL_compressed_texture_s3tc_srgb", "WebGLCompressedTextureS3TCsRGB", {
    SRGB_S3TC_DXT1: "bc1rgb",
    SRGB_ALPHA_S3TC_DXT1: "bc1",
    SRGB_ALPHA_S3TC_DXT3: "bc2",
    SRGB_ALPHA_S3TC_DXT5: "bc3",
  }),
  extension("EXT_texture_compression_rgtc", "EXTTextureCompressionRGTC", {
    RED_RGTC1: "bc4u",
    SIGNED_RED_RGTC1: "bc4s",
    RED_GREEN_RGTC2: "bc5u",
    SIGNED_RED_GREEN_RGTC2: "bc5s",
  }),
  extension(
    "EXT_texture_compression_bptc",
    "EXTTextureCompressionBPTC",
    { RGBA_BPTC_UNORM: "bc7", SRGB_ALPHA_BPTC_UNORM: "bc7", RGB_BPTC_SIGNED_FLOAT: "bc6hs", RGB_BPTC_UNSIGNED_FLOAT: "bc6hu" },
    true,
  ),
];

/**
 * What `getExtension` gives. Like the browser's, it has its constants in its prototype.
 * @param {Extension} extension
 * @returns {object}
 */
export function extensionObject({ className, formats }) {
  const constants = Object.fromEntries(formats.map(({ constant, code }) => [constant, code]));
  return Object.create(Object.freeze({ ...constants, [Symbol.toStringTag]: className, [EMULATED]: true }));
}
