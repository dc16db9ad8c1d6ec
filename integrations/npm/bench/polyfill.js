// @ts-check
// Prints what the polyfill adds to an upload of 2048x2048 texels, in Chromium with its BC hidden.

import { readFileSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { root, sample } from "../../../tests/web/pictures.js";
import { openSite } from "../../../tests/web/site.js";

const folder = fileURLToPath(new URL("..", import.meta.url));
const blocksOf = (/** @type {string} */ name) => readFileSync(sample(name)).subarray(148, 148 + (1 << 16));
// The second half of a block of BC3 is one of BC1.
const samples = { bc1: Buffer.from(blocksOf("postcard_bc3.dds").filter((_, at) => at % 16 >= 8)).toString("base64"), bc7: blocksOf("emblem_bc7.dds").toString("base64") };

for (const name of process.argv.length > 2 ? process.argv.slice(2) : ["polyfill.js", "polyfill-compress.js"]) {
  const script = ["test/pages/polyfill/hide-bc.js", name].map((path) => readFileSync(`${folder}/${path}`, "utf8")).join(";");
  const site = await openSite({ webgpu: true, folders: [folder, `${root}/tests/web`], start: "blank.html", scripts: [script] });
  const { wait, rows } = await site.page.evaluate(async ({ samples, compress }) => {
    /** @type {typeof import("./uploads.js")} */
    const { measure } = await import(`${location.origin}/bench/uploads.js`);
    return measure(samples, compress);
  }, { samples, compress: name.includes("compress") });
  await site.close();
  console.log(`\n${name}, on SwiftShader: \`requestDevice\` takes ${wait.toFixed(0)} ms.\n`);
  console.log("| Format | Call | ms | Over the direct call |\n|---|---|---|---|");
  for (const row of rows) console.log(`| ${row.format} | ${row.call} | ${row.milliseconds.toFixed(0)} | ${row.ratio.toFixed(2)} |`);
  site.problems.forEach((problem) => console.error(problem));
}
