// What the random calls of WebGL do not reach. The first of these give logs, as those do.

import { CODES, EXTENSIONS, FORMATS, createContext, createTexture, drop, errorsOf, lengthOf, sample, slackOf } from "./gl-tools.js";
import { Random } from "./random.js";

const upload = (gl, code, side, level = 0) => gl.compressedTexImage2D(gl.TEXTURE_2D, level, code, side, side, 0, new Random(code + level).bytes(lengthOf(code, side, side)));
const picture = (gl, what, code, side) => ({ what, texels: sample(gl, gl.TEXTURE_2D, [side, side, 1]), slack: slackOf(FORMATS[code]) });

export function extensions(version) {
  const gl = createContext(version, []);
  const formats = () => [...gl.getParameter(gl.COMPRESSED_TEXTURE_FORMATS)].sort();
  const log = [{ what: "the list", result: gl.getSupportedExtensions().filter((name) => EXTENSIONS.includes(name)).sort() }];
  createTexture(gl, gl.TEXTURE_2D);
  for (const name of EXTENSIONS) {
    const extension = gl.getExtension(name.toUpperCase());
    const constants = [];
    for (const key in extension) constants.push([key, extension[key]]);
    log.push({ what: name, result: [constants.sort(), extension === gl.getExtension(name)] });
    for (const code of CODES) log.push({ what: `0x${code.toString(16)} after ${name}`, result: [upload(gl, code, 4), errorsOf(gl), formats()] });
  }
  gl.getExtension("WEBGL_compressed_texture_astc");
  return [...log, { what: "with ASTC", result: formats() }];
}

/** The size of the drawing picks the level. */
export function chains(version) {
  const gl = createContext(version);
  return CODES.flatMap((code) => {
    const sides = [16, 8, 4, 2, 1];
    createTexture(gl, gl.TEXTURE_2D, gl.NEAREST_MIPMAP_NEAREST);
    sides.forEach((side, level) => upload(gl, code, side, level));
    return sides.map((side) => picture(gl, `${side} texels of 0x${code.toString(16)}`, code, side));
  });
}

export async function lostContext(version) {
  const gl = createContext(version);
  const [loser, log] = [gl.getExtension("WEBGL_lose_context"), []];
  const next = (name) => new Promise((wake) => gl.canvas.addEventListener(name, (event) => [event.preventDefault(), event.stopImmediatePropagation(), setTimeout(wake)]));
  const tryUpload = (what) => log.push({ what, result: [createTexture(gl, gl.TEXTURE_2D) && upload(gl, 0x83f3, 8), errorsOf(gl)] });
  gl.pixelStorei(gl.UNPACK_FLIP_Y_WEBGL, true);
  tryUpload("before");
  await Promise.all([next("webglcontextlost"), loser.loseContext()]);
  tryUpload("lost");
  log.push({ what: "no extensions", result: [gl.getSupportedExtensions(), gl.getExtension(EXTENSIONS[0])] });
  await Promise.all([next("webglcontextrestored"), loser.restoreContext()]);
  tryUpload("restored, without the extension");
  gl.getExtension(EXTENSIONS[0]);
  tryUpload("with it");
  return [...log, { what: "flipping", result: gl.getParameter(gl.UNPACK_FLIP_Y_WEBGL) }, picture(gl, "restored", 0x83f3, 8)];
}

/** One texture gets a corner, and another nothing. The page has moved on by the time that gets its zeros. */
export async function largeStorage(code) {
  const gl = createContext(2);
  const textures = [0, 1].map(() => [createTexture(gl, gl.TEXTURE_2D), gl.texStorage2D(gl.TEXTURE_2D, 1, code, 132, 132)][0]);
  gl.compressedTexSubImage2D(gl.TEXTURE_2D, 0, 0, 0, 8, 8, code, new Random(1).bytes(lengthOf(code, 8, 8)));
  const log = [picture(gl, "with a corner", code, 132)];
  await null;
  log.push({ what: "the binding", result: textures.indexOf(gl.getParameter(gl.TEXTURE_BINDING_2D)) });
  gl.bindTexture(gl.TEXTURE_2D, textures[0]);
  return [...log, picture(gl, "never written", code, 132)];
}

export function storageBeforeTheExtension() {
  const gl = createContext(2, []);
  createTexture(gl, gl.TEXTURE_2D);
  gl.texStorage2D(gl.TEXTURE_2D, 1, gl.RGBA8, 4, 4);
  gl.getExtension(EXTENSIONS[0]);
  const log = [{ what: "compressed", result: [upload(gl, 0x83f3, 4), errorsOf(gl)] }];
  gl.texSubImage2D(gl.TEXTURE_2D, 0, 0, 0, 4, 4, gl.RGBA, gl.UNSIGNED_BYTE, new Uint8Array(64));
  return [...log, { what: "plain", result: errorsOf(gl) }];
}

export async function inWorker() {
  const script = new URLSearchParams(location.search).get("script");
  const [here, scripts] = [new URL(".", location), script ? ["hide-bc.js", `/node_modules/bcn-wgpu/${script}`] : []];
  const code = `importScripts(...${JSON.stringify(scripts.map((path) => new URL(path, here)))});
    const gl = new OffscreenCanvas(1, 1).getContext("webgl2");
    const isOffered = Boolean(gl.getExtension("EXT_texture_compression_bptc"));
    import("${here}gl-cases.js").then(({ chains }) => postMessage([{ what: "at once", result: isOffered }, ...chains(2)]));`;
  const worker = new Worker(URL.createObjectURL(new Blob([code])));
  return (await new Promise((resolve, reject) => Object.assign(worker, { onmessage: resolve, onerror: reject }))).data;
}

/** The reports after each step. */
export function reports(options) {
  globalThis.bcnPolyfill.install(options);
  const [gl, { report, memory }] = [createContext(2, []), globalThis.bcnPolyfill];
  const [first, before] = [report(gl), memory().bytes];
  const enabled = EXTENSIONS.filter((name) => gl.getExtension(name));
  const texture = createTexture(gl, gl.TEXTURE_2D);
  [0x8e8c, 0x8e8c, 0x83f1].forEach((code) => upload(gl, code, 16, code === 0x83f1 ? 1 : 0));
  const [{ bytes, bcBytes }, added] = [report(gl), memory().bytes - before];
  gl.deleteTexture(texture);
  const left = report(gl).bytes;
  drop(gl);
  globalThis.bcnPolyfill.install();
  return { native: first.native, emulated: first.emulated, enabled, bytes, bcBytes, added, left };
}

/** The names of the methods that are no longer the browser's. */
export function hooked() {
  const classes = ["WebGLRenderingContext", "WebGL2RenderingContext", "GPURenderPassEncoder", "GPUComputePassEncoder", "GPURenderBundleEncoder", "GPUCommandEncoder"];
  const isHooked = ([, { value }]) => typeof value === "function" && !`${value}`.includes("[native code]");
  return classes.flatMap((name) => Object.entries(Object.getOwnPropertyDescriptors(globalThis[name].prototype)).filter(isHooked).map(([method]) => method));
}

/** The package's own `CpuDecoder` fills a chain, in place of the extension. */
export async function byHand(version, options) {
  const cpu = await (await import("/node_modules/bcn-wgpu/src/index.js")).CpuDecoder.create({ transcoders: true });
  const gl = createContext(version, []);
  const names = { 0x83f1: "bc1", 0x8c4f: "bc3", 0x8dbb: "bc4u", 0x8dbe: "bc5s", 0x8e8f: "bc6hu", 0x8e8c: "bc7" };
  gl.pixelStorei(gl.UNPACK_ALIGNMENT, 1);
  return Object.entries(names).flatMap(([code, format]) => {
    const choice = cpu.choose({ format, width: 8, height: 8 }, { context: gl, colorSpace: /srgb/.test(FORMATS[code]) ? "srgb" : "linear", ...options });
    const sides = [8, 4, 2, 1];
    createTexture(gl, gl.TEXTURE_2D, gl.NEAREST_MIPMAP_NEAREST);
    sides.forEach((side, level) => {
      const { data } = cpu.decodeBlocks({ format, width: side, height: side, data: new Random(level).bytes(lengthOf(code, side, side)) }, choice);
      if (choice.isCompressed) gl.compressedTexImage2D(gl.TEXTURE_2D, level, choice.gl.internalFormat, side, side, 0, data);
      else gl.texImage2D(gl.TEXTURE_2D, level, choice.gl.internalFormat, side, side, 0, choice.gl.format, choice.gl.type, data);
    });
    return sides.map((side) => ({ ...picture(gl, `${side} texels of ${format}`, code, side), route: choice.route }));
  });
}
