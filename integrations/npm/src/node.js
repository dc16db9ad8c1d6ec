/**
 * One of Node's own modules, or nothing in a browser. Unlike an import, no bundler tries to follow it.
 * @param {string} name
 * @returns {any}
 */
export function nodeModule(name) {
  return /** @type {any} */ (globalThis).process?.getBuiltinModule?.(name);
}
