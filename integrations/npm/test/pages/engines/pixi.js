/* global PIXI */
import { pixelsOf } from "../pixels.js";
import { SQUARES, newCanvas, urlOf } from "./layout.js";

// What `pixi.js/dds` and `pixi.js/ktx2` do. They need a bundler.
PIXI.extensions.add(PIXI.loadDDS, PIXI.loadKTX2, PIXI.detectCompressed, PIXI.resolveCompressedTextureUrl);
const transcoder = `${location.origin}/node_modules/pixi.js/transcoders/ktx/libktx`;
PIXI.setKTXTranscoderPath({ jsUrl: `${transcoder}.js`, wasmUrl: `${transcoder}.wasm` });

const canvas = newCanvas();
let renderer;

/** Gives the context or the device. */
export async function start(api) {
  const choice = api === "WebGPU" ? { preference: "webgpu" } : { preference: "webgl", preferWebGLVersion: api === "WebGL 1" ? 1 : 2 };
  renderer = await PIXI.autoDetectRenderer({ canvas, width: 128, height: 64, background: 0x406080, ...choice });
  return renderer.gl ?? renderer.gpu.device;
}

export async function draw(name) {
  const texture = await PIXI.Assets.load(urlOf(name));
  const stage = new PIXI.Container();
  for (const { left, side } of SQUARES) stage.addChild(new PIXI.Sprite({ texture, x: left, width: side, height: side }));
  renderer.render(stage);
  return pixelsOf(canvas);
}

const isNotBc = (format) => !format.startsWith("bc");

/** The variant that the resolver picks. This must come before any load. */
export async function variant(withSetting) {
  if (withSetting) {
    const extension = { type: PIXI.ExtensionType.DetectionParser, priority: -9 };
    PIXI.extensions.add({ extension, test: async () => true, add: async (formats) => formats.filter(isNotBc) });
  }
  await PIXI.Assets.init();
  PIXI.Assets.add({ alias: "both", src: "picture.{bc7,astc,etc2}.ktx" });
  return PIXI.Assets.resolver.resolve("both").format;
}

/** The format that UASTC becomes. The worker keeps the list of formats that comes with its first file. */
export async function transcoded(withSetting) {
  const url = urlOf("uastc.ktx2");
  if (withSetting) await PIXI.loadKTX2onWorker(url, (await PIXI.getSupportedTextureFormats()).filter(isNotBc));
  return (await PIXI.Assets.load(url)).source.format;
}
