// Vite 7's development server moves a dependency's modules to its cache, and leaves the wasm and the worker behind.
// But it leaves an import in its place if that ends as an asset's name does. Other tools ignore the query, as
// long as they have no loader for that kind of asset.

// @ts-expect-error tsc does not.
import * as inPlace from "./locate.js?in-place.webmanifest";

export const { WASM_URLS, startWorker } = /** @type {typeof import("./locate.js")} */ (inPlace);
