// @ts-check
// Writes the package's two classic scripts, and the one function of fflate that the polyfill needs.

import { readFileSync, writeFileSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { build } from "rolldown";

const inPackage = (/** @type {string} */ path) => fileURLToPath(new URL(`../${path}`, import.meta.url));
const [{ name, version, license }, fflate] = [JSON.parse(readFileSync(inPackage("package.json"), "utf8")), readFileSync(inPackage("node_modules/fflate/LICENSE"), "utf8")];

await build({
  input: inPackage("scripts/inflate.js"),
  platform: "browser",
  output: { file: inPackage("generated/inflate.js"), minify: true, postBanner: `/*! fflate\n${fflate}*/` },
});
writeFileSync(inPackage("generated/inflate.d.ts"), "export function inflateSync(bytes: Uint8Array): Uint8Array<ArrayBuffer>;\n");

for (const [entry, file] of [["script-exact.js", "polyfill.js"], ["script-compress.js", "polyfill-compress.js"]]) {
  await build({
    input: inPackage(`src/polyfill/${entry}`),
    platform: "browser",
    output: { file: inPackage(file), format: "iife", strict: true, minify: true, postBanner: `/*! ${name} ${version}, ${license} */` },
  });
}
