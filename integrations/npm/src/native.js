// How the package sees through its own polyfill, which another copy of it may have installed.

/** The key of a mark on each WebGL extension that the polyfill makes up. */
export const EMULATED = Symbol.for("bcn-wgpu.emulated");

/** The key of the browser's own features, on each set of features that the polyfill makes up. */
export const NATIVE_FEATURES = Symbol.for("bcn-wgpu.native-features");

/**
 * @param {GPUDevice | GPUAdapter} owner
 * @returns {GPUSupportedFeatures}
 */
export const nativeFeatures = ({ features }) => Reflect.get(features, NATIVE_FEATURES) ?? features;

/**
 * It enables the extension, too.
 * @param {WebGLRenderingContext | WebGL2RenderingContext} gl
 * @param {string} name
 */
export function hasNativeExtension(gl, name) {
  const extension = gl.getExtension(name);
  return Boolean(extension && !extension[EMULATED]);
}
