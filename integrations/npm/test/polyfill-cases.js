// The WebGL cases of the polyfill, for Chromium and for Firefox. Each is the arguments of `compare` in oracle.js.

export const [EXACT, COMPRESSED] = ["script=polyfill.js", "script=polyfill-compress.js"];
const BOTH = [[1], [2]];

/** More can be asked for, as with BCN_SEEDS=500. */
export const seeds = (count) => Array.from({ length: process.env.BCN_SEEDS ?? count }, (_, seed) => seed);

export const WEBGL_CASES = {
  "random calls of WebGL 1": [EXACT, "gl-sequence", "run", seeds(12).map((seed) => [1, seed, 80])],
  "random calls of WebGL 2": [EXACT, "gl-sequence", "run", seeds(16).map((seed) => [2, seed, 80])],
  "random calls, kept compressed": [COMPRESSED, "gl-sequence", "run", seeds(8).map((seed) => [1 + (seed % 2), seed, 80, true]), { meanSlack: 2 }],
  "the extensions and their formats": [EXACT, "gl-cases", "extensions", BOTH],
  "the extensions that compression needs stay hidden": [COMPRESSED, "gl-cases", "extensions", BOTH],
  "a browser with S3TC, but not in sRGB": [`${EXACT}&keep=s3tc$`, "gl-cases", "chains", BOTH],
  "whole chains in every format": [EXACT, "gl-cases", "chains", BOTH],
  "a lost context": [EXACT, "gl-cases", "lostContext", BOTH],
  "large storage starts as zero blocks": [EXACT, "gl-cases", "largeStorage", [[0x83f1], [0x8e8f]]],
  "storage from before the extension": [EXACT, "gl-cases", "storageBeforeTheExtension", [[]]],
  "in a worker": [EXACT, "gl-cases", "inWorker", [[]]],
  "CpuDecoder's choices for a context": [EXACT, "gl-cases", "byHand", BOTH],
};
