/// <reference path="./ambient.d.ts" preserve="true" />

export { CpuDecoder } from "./cpu-decoder.js";
export { decode, inspect } from "./decode.js";
export { Decoder } from "./decoder.js";
export { BcnError } from "./error.js";
export { setWasmUrl } from "./load.js";

/** @typedef {import("./cpu-decoder.js").DecodedBlocks} DecodedBlocks */
/** @typedef {import("./decode.js").DecodedImage} DecodedImage */
/** @typedef {import("./decode.js").DecodeOptions} DecodeOptions */
/** @typedef {import("./decoder.js").DecodedTexture} DecodedTexture */
/** @typedef {import("./decoder.js").DecoderOptions} DecoderOptions */
/** @typedef {import("./decoder.js").TextureOptions} TextureOptions */
/** @typedef {import("./error.js").ErrorCode} ErrorCode */
/** @typedef {import("./types.js").BlockLayout} BlockLayout */
/** @typedef {import("./types.js").Blocks} Blocks */
/** @typedef {import("./types.js").BlocksInBuffer} BlocksInBuffer */
/** @typedef {import("./types.js").Choice} Choice */
/** @typedef {import("./types.js").ChoiceOptions} ChoiceOptions */
/** @typedef {import("./types.js").ColorSpace} ColorSpace */
/** @typedef {import("./types.js").FileInfo} FileInfo */
/** @typedef {import("./types.js").Format} Format */
/** @typedef {import("./types.js").KernelFault} KernelFault */
/** @typedef {import("./types.js").Level} Level */
/** @typedef {import("./types.js").Output} Output */
/** @typedef {import("./types.js").Route} Route */
/** @typedef {import("./types.js").TextureFormat} TextureFormat */
/** @typedef {import("./types.js").Destination} Destination */
