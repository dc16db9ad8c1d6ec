// Standing between a page and the browser's methods.

/**
 * @template Self
 * @typedef {(self: Self, parameters: any[], browser: (parameters?: any[]) => any) => any} Hook `browser` makes the
 *   call that was hooked, by default with the page's parameters.
 */

let isOwnCall = false;

/**
 * While `calls` runs, no hook does, so it sees the browser as it is.
 * @template T
 * @param {() => T} calls
 */
export function unhooked(calls) {
  const wasOwnCall = isOwnCall;
  isOwnCall = true;
  try {
    return calls();
  } finally {
    isOwnCall = wasOwnCall;
  }
}

/**
 * Hooks those of these methods and getters that a class has. Each hook runs `unhooked`.
 * @template Self
 * @param {string} className The browser may lack it.
 * @param {Record<string, Hook<Self>>} hooks
 */
export function hook(className, hooks) {
  const prototype = Reflect.get(globalThis, className)?.prototype ?? {};
  for (const [name, stand] of Object.entries(hooks)) {
    const property = Object.getOwnPropertyDescriptor(prototype, name);
    if (!property) continue;
    const original = property.get ?? property.value;
    /**
     * @this {Self}
     * @param {any[]} parameters
     */
    const hooked = function (...parameters) {
      if (isOwnCall) return original.apply(this, parameters);
      return unhooked(() => stand(this, parameters, (changed = parameters) => original.apply(this, changed)));
    };
    Object.defineProperties(hooked, { name: { value: original.name }, length: { value: original.length } });
    Object.defineProperty(prototype, name, property.get ? { get: hooked } : { value: hooked });
  }
}
