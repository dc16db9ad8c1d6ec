// @ts-check
// Writes the library's kernels as a module: without comments, with short names, and with each declaration once.
// The tests compare every one of them with the wasm.
//
//     node write-kernels.js KERNELS.mjs FOLDER

import { writeFileSync } from "node:fs";
import { pathToFileURL } from "node:url";

const [source, folder] = process.argv.slice(2);
/** @type {string[]} */
const list = (await import(pathToFileURL(source).href)).kernels();

/**
 * @param {string} text
 * @param {RegExp} pattern
 */
const captures = (text, pattern) => new Set(Array.from(text.matchAll(pattern), (match) => match[1] ?? match[2]));

/**
 * No word of WGSL's own is one letter, or a letter and a digit, or so short with a capital.
 * @param {string} first
 * @param {number} rank
 */
const shortName = (first, rank) => String.fromCharCode(first.charCodeAt(0) + (rank % 26)) + (rank < 26 ? "" : (Math.floor(rank / 26) - 1).toString(36));

/**
 * A function's parameters and variables become a, b, c and so on.
 * @param {string} declaration
 */
function renameLocals(declaration) {
  if (!/\bfn /.test(declaration)) return declaration;
  const locals = [...captures(declaration, /\b(?:let|var) (\w+)|\b(?!default)(\w+): /g)];
  // After a dot it is a field, and before a bracket a function.
  return declaration.replace(/(?<![.\w])\w+\b(?!\()/g, (word) => (locals.includes(word) ? shortName("a", locals.indexOf(word)) : word));
}

/**
 * All other names that the kernels declare, the shortest for the commonest.
 * @param {string} wgsl
 */
function globalNames(wgsl) {
  const declared = captures(wgsl, /\b(?:fn|struct|alias|const|var<[^>]*>) (\w+)|^ +(\w+): /gm);
  const [called, callable] = [captures(wgsl, /(\w+)\(/g), captures(wgsl, /\b(?:fn|struct|alias) (\w+)/g)];
  // A field can share its name with a local, a swizzle or a built-in function.
  const isFree = (/** @type {string} */ name) => !/^([a-z]\d?|[rgbaxyzw]{2,4}|main|default)$/.test(name) && (callable.has(name) || !called.has(name));
  const counted = [...declared].filter(isFree).map((name) => ({ name, count: wgsl.split(new RegExp(`\\b${name}\\b`)).length }));
  return new Map(counted.sort((a, b) => b.count - a.count).map(({ name }, rank) => [name, shortName("A", rank)]));
}

/**
 * A space stays between words, and between operators that could join, as in `a - -b` and `> =`.
 * @param {string} wgsl
 */
const squeeze = (wgsl) => wgsl.replace(/\s+/g, " ").trim().replace(/ ?([(){}[\],;:]) ?/g, "$1").replace(/(?<=\w) (?=\W)|(?<=\W) (?=\w)/g, "");

/** @type {string[]} */
const parts = [];
/** @type {Record<string, number[]>} */
const kernels = {};
for (let at = 0; at < list.length; at += 3) {
  const [format, output, wgsl] = list.slice(at, at + 3);
  // A declaration starts in the first column, after an empty line.
  const declarations = wgsl.replace(/^ *\/\/.*\n| *\/\/.*/gm, "").split(/\n\n+(?=\S)/).filter((text) => text.trim());
  kernels[`${format} ${output}`] = declarations.map(renameLocals).map((part) => (parts.includes(part) ? parts.indexOf(part) : parts.push(part) - 1));
}
const names = globalNames(parts.join("\n"));
const shortParts = parts.map((part) => squeeze(part.replace(/\w+/g, (word) => names.get(word) ?? word)));

writeFileSync(
  `${folder}/kernels.js`,
  `const PARTS = ${JSON.stringify(shortParts)};
const KERNELS = ${JSON.stringify(kernels)};
export const wgsl = (format, output) => KERNELS[format + " " + output].map((part) => PARTS[part]).join("\\n");
`,
);
writeFileSync(`${folder}/kernels.d.ts`, "export function wgsl(format: string, output: string): string;\n");
