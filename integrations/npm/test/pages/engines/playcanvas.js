/* global pc */
import { DIRECTIONS, pixelsOf } from "../pixels.js";
import { SQUARES, newCanvas, urlOf } from "./layout.js";

const canvas = newCanvas();
let app, device;

/** Gives the context or the device. */
export async function start(api) {
  device = await pc.createGraphicsDevice(canvas, { deviceTypes: [api === "WebGPU" ? "webgpu" : "webgl2"], antialias: false });
  app = new pc.Application(canvas, { graphicsDevice: device });
  return device.wgpu ?? device.gl;
}

function load(file, data) {
  const asset = new pc.Asset(file.url, "texture", file, data);
  app.assets.add(asset);
  return new Promise((resolve, reject) => {
    asset.once("load", () => resolve(asset.resource));
    asset.once("error", reject);
    app.assets.load(asset);
  });
}

function add(scene, component, settings) {
  const entity = new pc.Entity();
  entity.addComponent(component, settings);
  scene.addChild(entity);
  return entity;
}

function shoot() {
  app.render();
  return pixelsOf(canvas);
}

export async function draw(name) {
  const texture = await load({ url: urlOf(name) }, { srgb: name.includes("srgb") });
  for (const old of [...app.root.children]) old.destroy();
  app.scene.skybox = texture.cubemap ? texture : null;
  if (texture.cubemap) {
    const camera = add(app.root, "camera", { fov: 120 });
    return btoa(DIRECTIONS.map((direction) => (camera.lookAt(...direction), atob(shoot()))).join(""));
  }
  add(app.root, "camera", { projection: pc.PROJECTION_ORTHOGRAPHIC, orthoHeight: 32, clearColor: new pc.Color(0.25, 0.375, 0.5) }).setPosition(64, -32, 1);
  const settings = { useLighting: false, useSkybox: false, emissive: pc.Color.WHITE, emissiveMap: texture, opacityMap: texture, blendType: pc.BLEND_NORMAL };
  const material = Object.assign(new pc.StandardMaterial(), settings);
  for (const { left, side } of SQUARES) {
    const square = add(app.root, "render", { type: "plane", material });
    square.setPosition(left + side / 2, -side / 2, 0);
    square.setEulerAngles(90, 0, 0);
    square.setLocalScale(side, 1, side);
  }
  return shoot();
}

const formatOf = (texture) => pc.pixelFormatInfo.get(texture.format).name;

/** The format that an asset with both variants gets. */
export async function variant(withSetting) {
  const file = { url: urlOf("none.png"), variants: { dxt: { url: urlOf("bc1.dds") }, etc2: { url: urlOf("etc2.ktx") } } };
  if (withSetting && file.variants.etc2 && device.extCompressedTextureETC) delete file.variants.dxt;
  return formatOf(await load(file));
}

/** The format that UASTC becomes. PlayCanvas's package has no transcoder, and three's is the same library. */
export async function transcoded(withSetting, { hasAstc }) {
  const glueUrl = "/node_modules/three/examples/jsm/libs/basis/basis_transcoder.js";
  const setting = withSetting && { rgbaPriority: ["astc", "etc2", "dxt"] };
  pc.basisInitialize({ glueUrl, wasmUrl: glueUrl.replace(/js$/, "wasm"), ...setting });
  if (!hasAstc) device.extCompressedTextureASTC = null;
  return formatOf(await load({ url: urlOf(`uastc.ktx2?${hasAstc}`) }));
}
