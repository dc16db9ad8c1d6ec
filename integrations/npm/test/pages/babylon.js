import { FreeCamera } from "@babylonjs/core/Cameras/freeCamera.js";
import { Constants } from "@babylonjs/core/Engines/constants.js";
import { Engine } from "@babylonjs/core/Engines/engine.js";
import { EngineStore } from "@babylonjs/core/Engines/engineStore.js";
import { WebGPUEngine } from "@babylonjs/core/Engines/webgpuEngine.js";
import "@babylonjs/core/Engines/WebGPU/Extensions/index.js";
import "@babylonjs/core/Engines/Extensions/engine.prefilteredCubeTexture.js";
import "@babylonjs/core/Engines/Extensions/engine.rawTexture.js";
import { DirectionalLight } from "@babylonjs/core/Lights/directionalLight.js";
import { PBRMaterial } from "@babylonjs/core/Materials/PBR/pbrMaterial.js";
import { StandardMaterial } from "@babylonjs/core/Materials/standardMaterial.js";
import { CubeTexture } from "@babylonjs/core/Materials/Textures/cubeTexture.js";
import { unregisterTextureLoader } from "@babylonjs/core/Materials/Textures/Loaders/textureLoaderManager.js";
import { RawCubeTexture } from "@babylonjs/core/Materials/Textures/rawCubeTexture.js";
import { Texture } from "@babylonjs/core/Materials/Textures/texture.js";
import { Vector3 } from "@babylonjs/core/Maths/math.vector.js";
import { CreateBox } from "@babylonjs/core/Meshes/Builders/boxBuilder.js";
import { CreatePlane } from "@babylonjs/core/Meshes/Builders/planeBuilder.js";
import { CreateSphere } from "@babylonjs/core/Meshes/Builders/sphereBuilder.js";
import { Scene } from "@babylonjs/core/scene.js";
import { registerBcnLoader, setWasmUrl } from "bcn-wgpu/babylon";
import { DIRECTIONS, pixelsOf, skyLevels } from "./pixels.js";

const canvas = document.body.appendChild(document.createElement("canvas"));
let engine;
EngineStore.UseFallbackTexture = false;

/** The formats of the textures that were last made on the GPU. */
const formats = [];
const { createTexture } = GPUDevice.prototype;
GPUDevice.prototype.createTexture = function (descriptor) {
  formats.push(descriptor.format);
  return createTexture.call(this, descriptor);
};
for (const name of ["texStorage2D", "texImage2D"]) {
  const original = WebGL2RenderingContext.prototype[name];
  WebGL2RenderingContext.prototype[name] = function (...parameters) {
    if (name === "texStorage2D" || parameters[2] === this.LUMINANCE) formats.push(parameters[2]);
    return original.apply(this, parameters);
  };
}

function loading(create) {
  return new Promise((resolve, reject) => {
    const texture = create({ onLoad: () => resolve(texture), onError: (message, cause) => reject({ code: cause?.code, message: cause?.message ?? message }) });
  });
}

function shoot(scene, size) {
  engine.setSize(...size);
  engine.beginFrame();
  scene.render();
  engine.endFrame();
  return pixelsOf(canvas);
}

const pause = (milliseconds) => new Promise((wake) => setTimeout(wake, milliseconds));

async function inScene(options, work) {
  registerBcnLoader(options);
  const scene = new Scene(engine);
  try {
    return await work(scene, new FreeCamera("", new Vector3(0, 0, -2), scene));
  } finally {
    scene.dispose();
  }
}

function quad(scene, camera, material) {
  Object.assign(camera, { mode: FreeCamera.ORTHOGRAPHIC_CAMERA, orthoLeft: -1, orthoRight: 1, orthoTop: 1, orthoBottom: -1 });
  CreatePlane("", { size: 2 }, scene).material = material;
}

async function loadCube(name, scene) {
  if (name === "sky.raw") {
    const [{ side, faces }] = await skyLevels();
    const texture = new RawCubeTexture(scene, faces, side, Constants.TEXTUREFORMAT_RGBA, Constants.TEXTURETYPE_HALF_FLOAT, false, false, Texture.BILINEAR_SAMPLINGMODE);
    return Object.assign(texture, { gammaSpace: false });
  }
  if (name === "prefiltered") {
    return loading((events) => new CubeTexture("/files/sky.dds", scene, { prefiltered: true, createPolynomials: true, ...events }));
  }
  if (!name.startsWith("faces")) return loading((events) => new CubeTexture(`/files/${name}`, scene, { noMipmap: true, ...events }));
  // Babylon takes six pictures in the order +X, +Y, +Z, and six DDS files in the order of the faces.
  const order = name.endsWith("png") ? [0, 2, 4, 1, 3, 5] : [0, 1, 2, 3, 4, 5];
  const files = order.map((face) => `/files/${name.replace("s.", `${face}.`)}`);
  return loading((events) => new CubeTexture(files[0], scene, { files, noMipmap: true, ...events }));
}

window.steps = {
  async start(kind, hasBc) {
    const requiredFeatures = ["astc", "etc2", ...(hasBc ? ["bc"] : [])].map((name) => `texture-compression-${name}`);
    if (hasBc) requiredFeatures.push("texture-component-swizzle");
    const options = { antialias: false, doNotHandleContextLost: true };
    engine = kind === "WebGPU" ? new WebGPUEngine(canvas, { ...options, deviceDescriptor: { requiredFeatures } }) : new Engine(canvas, false, options);
    await engine.initAsync?.();
  },

  picture: (name, { compress, asSmallAsBc, orientation, channels, isPbr, isUnaided, isClone, vOffset = 0, ...options } = {}) =>
    inScene({ compress, asSmallAsBc, orientation, channels }, async (scene, camera) => {
      if (isUnaided) unregisterTextureLoader(".dds");
      const settings = { samplingMode: Texture.LINEAR_LINEAR, ...options };
      const loaded = await loading((events) => Object.assign(new Texture(`/files/${name}`, scene, { ...settings, ...events }), { vOffset }));
      const texture = isClone ? loaded.clone() : loaded;
      const format = formats.at(-1);
      const standard = () => Object.assign(new StandardMaterial("", scene), { emissiveTexture: texture, opacityTexture: texture, disableLighting: true });
      quad(scene, camera, isPbr ? Object.assign(new PBRMaterial("", scene), { albedoTexture: texture, unlit: true }) : standard());
      await scene.whenReadyAsync();
      const { width, height } = texture.getSize();
      return { format, width: Math.max(width, 128), pixels: shoot(scene, [Math.max(width, 128), Math.max(height, 64)]) };
    }),

  /** A lit quad with the texture in one slot of a PBR material. */
  slot: (name, slot, options = {}) =>
    inScene(options, async (scene, camera) => {
      const texture = await loading((events) => new Texture(`/files/${name}`, scene, { noMipmap: true, ...events }));
      const format = formats.at(-1);
      texture.getAlphaFromRGB = slot === "opacityTexture";
      const metal = slot === "metallicTexture" && { metallic: 1, useMetallnessFromMetallicTextureBlue: true, useRoughnessFromMetallicTextureAlpha: false };
      quad(scene, camera, Object.assign(new PBRMaterial("", scene), { metallic: 0, roughness: 0.7, [slot]: texture }, metal));
      new DirectionalLight("", new Vector3(-0.3, -1, 0.6), scene).intensity = 3;
      await scene.whenReadyAsync();
      return { format, pixels: shoot(scene, [128, 64]) };
    }),

  disposedWhileLoading: () =>
    inScene({}, async (scene) => {
      for (const delay of [0, 5, 20]) {
        const textures = [new Texture("/files/emblem.dds", scene), new CubeTexture("/files/sky.dds", scene)];
        await pause(delay);
        textures.forEach((texture) => texture.dispose());
      }
      await Promise.race([scene.whenReadyAsync(), pause(30_000)]);
      return scene.getWaitingItemsCount();
    }),

  isCached: (name) =>
    inScene({}, async (scene) => {
      const first = await loading((events) => new Texture(`/files/${name}`, scene, events));
      return new Texture(`/files/${name}`, scene).getInternalTexture() === first.getInternalTexture();
    }),

  async scratchGoes() {
    const count = () => [...window.live].filter((resource) => /^bcn (blocks|texels)/.test(resource.label)).length;
    await window.steps.picture("bc7.dds");
    const atFirst = count();
    for (let tries = 0; tries < 500 && count(); tries++) await pause(20);
    return [atFirst, count()];
  },

  /** How many answers workers gave for a cube. */
  async fromWorkers(name) {
    window.crossed.received = [];
    await inScene({}, (scene) => loadCube(name, scene));
    return window.crossed.received.length;
  },

  setWasmUrl,

  /** `use` is "skybox", or "diffuse" for the light that it gives. */
  cube: (name, use, { compress } = {}) =>
    inScene({ compress }, async (scene, camera) => {
      const texture = await loadCube(name, scene);
      const format = formats.at(-1);
      if (use === "skybox") {
        texture.coordinatesMode = Texture.SKYBOX_MODE;
        const material = Object.assign(new PBRMaterial("", scene), { reflectionTexture: texture, backFaceCulling: false, disableLighting: true, microSurface: 1 });
        CreateBox("", { size: 100 }, scene).material = material;
      } else {
        scene.environmentTexture = texture;
        CreateSphere("", { diameter: 2.4 }, scene).material = Object.assign(new PBRMaterial("", scene), { metallic: 0, roughness: 1, metallicF0Factor: 0 });
      }
      Object.assign(camera, { fov: 1.75, minZ: 0.1 });
      await scene.whenReadyAsync();
      const shots = DIRECTIONS.map((direction) => {
        camera.position.set(...direction);
        camera.setTarget(Vector3.Zero());
        return atob(shoot(scene, [96, 96]));
      });
      return { format, width: 96, pixels: btoa(shots.join("")) };
    }),

  failure: (step, ...parameters) => window.steps[step](...parameters).catch((error) => error),

  churn: () =>
    inScene({}, async (scene, camera) => {
      const [material, sizes] = [new StandardMaterial("", scene), []];
      quad(scene, camera, material);
      for (let count = 0; count < 200; count++) {
        // One in ten is disposed while it loads.
        if (count % 10 === 0) new Texture("/files/bc1.dds", scene).dispose();
        material.emissiveTexture = await loading((events) => new Texture("/files/bc7.dds", scene, events));
        shoot(scene, [16, 16]);
        sizes.push([[...window.live].filter((resource) => !(resource instanceof GPUBuffer) || resource.label.startsWith("bcn")).length, window.wasmBytes()]);
        material.emissiveTexture.dispose();
      }
      return [sizes[29], sizes.at(-1)];
    }),

  async loseDevice() {
    if (!engine.isWebGPU) return engine._gl.getExtension("WEBGL_lose_context").loseContext();
    engine._device.destroy();
    await engine._device.lost;
  },
};
