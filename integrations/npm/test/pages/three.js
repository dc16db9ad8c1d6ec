import { BcnLoader, gltfPlugin } from "bcn-wgpu/three";
import * as THREE from "three";
import { GLTFExporter } from "three/addons/exporters/GLTFExporter.js";
import { GLTFLoader } from "three/addons/loaders/GLTFLoader.js";
import { KTX2Loader } from "three/addons/loaders/KTX2Loader.js";
import { MTLLoader } from "three/addons/loaders/MTLLoader.js";
import * as WebGLTextureUtils from "three/addons/utils/WebGLTextureUtils.js";
import { texture as sample, uv } from "three/tsl";
import { MeshBasicNodeMaterial, WebGPURenderer } from "three/webgpu";
import { DIRECTIONS, fetchBytes, pixelsOf, skyLevels } from "./pixels.js";

let renderer, loaders;
const others = {};
const newRenderer = (kind) => (kind === "WebGLRenderer" ? new THREE.WebGLRenderer() : new WebGPURenderer({ forceWebGL: kind.endsWith("WebGL") }));
const front = new THREE.OrthographicCamera(-1, 1, 1, -1, -1, 1);
const quad = (material) => new THREE.Scene().add(new THREE.Mesh(new THREE.PlaneGeometry(2, 2), material));

function shoot(scene, camera = front, size = [128, 64], by = renderer) {
  by.setSize(...size);
  by.render(scene, camera);
  return pixelsOf(by.domElement);
}

function lit(material) {
  const light = new THREE.DirectionalLight(0xffffff, 3);
  light.position.set(0.3, 1, 0.6);
  return Object.assign(quad(material).add(light), { background: new THREE.Color(0x406080) });
}

/** Two views from the middle of a cube. */
function lookAround(scene) {
  const shots = DIRECTIONS.map((direction) => {
    const camera = new THREE.PerspectiveCamera(100);
    camera.position.set(...direction);
    camera.lookAt(0, 0, 0);
    return atob(shoot(scene, camera, [128, 128]));
  });
  return btoa(shots.join(""));
}

/** What makes each slot show. */
const SLOTS = {
  alphaMap: { transparent: true },
  metalnessMap: { metalness: 1, roughness: 0.2 },
  roughnessMap: { metalness: 1 },
  emissiveMap: { emissive: 0xffffff, color: 0 },
  bumpMap: { bumpScale: 3 },
  clearcoatNormalMap: { clearcoat: 1, clearcoatRoughness: 0.4, color: 0x202020 },
  anisotropyMap: { anisotropy: 1, metalness: 1, roughness: 0.5 },
};

const READERS = {
  objectSpace: (normalMap) => new THREE.MeshStandardMaterial({ normalMap, normalMapType: THREE.ObjectSpaceNormalMap }),
  normalMaterial: (normalMap) => new THREE.MeshNormalMaterial({ normalMap }),
  ownShader: (map) =>
    renderer.isWebGLRenderer
      ? new THREE.ShaderMaterial({
          transparent: true,
          uniforms: { map: { value: map } },
          vertexShader: "varying vec2 at; void main() { at = uv; gl_Position = vec4(position, 1); }",
          fragmentShader: "uniform sampler2D map; varying vec2 at; void main() { gl_FragColor = texture(map, at); }",
        })
      : new MeshBasicNodeMaterial({ colorNode: sample(map, uv()), transparent: true }),
};

async function loadSky(name, by) {
  if (name !== "equirect.raw") return loadCube(name, by);
  const texture = new THREE.DataTexture(new Uint16Array(await fetchBytes(name)), 128, 64, THREE.RGBAFormat, THREE.HalfFloatType);
  const filters = { minFilter: THREE.LinearMipmapLinearFilter, magFilter: THREE.LinearFilter, generateMipmaps: true };
  return Object.assign(texture, filters, { flipY: true, needsUpdate: true });
}

const pause = (milliseconds) => new Promise((wake) => setTimeout(wake, milliseconds));
const scratchBuffers = () => [...window.live].filter((resource) => /^bcn (blocks|texels)/.test(resource.label));

async function whenScratchIsGone() {
  for (let tries = 0; tries < 500 && scratchBuffers().length; tries++) await pause(20);
}

const load = (name, by = "bcn") => loaders[by].setPath("/files/").loadAsync(name);
const result = (texture, pixels) => ({ pixels, how: texture.bcn && `${texture.bcn.route} ${texture.bcn.output}`, bytes: texture.bcn?.byteLength, colorSpace: texture.colorSpace });

async function loadCube(name, by) {
  if (name === "faces") return new THREE.CubeTextureLoader().setPath("/files/").loadAsync([0, 1, 2, 3, 4, 5].map((face) => `face${face}.png`));
  if (name !== "sky.raw") return load(name, by);
  const levels = await skyLevels();
  const images = [0, 1, 2, 3, 4, 5].map((face) => {
    const mipmaps = levels.map(({ side, faces }) => ({ width: side, height: side, data: faces[face] }));
    return { ...mipmaps[0], mipmaps };
  });
  return Object.assign(new THREE.CompressedCubeTexture(images, THREE.RGBAFormat, THREE.HalfFloatType), { needsUpdate: true });
}

window.steps = {
  async start(kind) {
    renderer = newRenderer(kind);
    // Made before `init`, as a user may.
    loaders = {
      bcn: new BcnLoader(renderer),
      compress: new BcnLoader(renderer, { compress: true }),
      small: new BcnLoader(renderer, { asSmallAsBc: true }),
      stored: new BcnLoader(renderer, { channels: "stored", orientation: "stored" }),
      storedSmall: new BcnLoader(renderer, { channels: "stored", compress: true }),
      storedChannels: new BcnLoader(renderer, { channels: "stored" }),
      alone: new BcnLoader(),
      png: new THREE.TextureLoader(),
    };
    await renderer.init?.();
    loaders.ktx2 = new KTX2Loader().detectSupport(renderer);
    return renderer.backend?.isWebGPUBackend ?? false;
  },

  startWithoutBc(kind) {
    const { getExtension, getSupportedExtensions } = WebGL2RenderingContext.prototype;
    const isOffered = (name) => !/s3tc|rgtc|bptc/.test(name);
    Object.assign(WebGL2RenderingContext.prototype, {
      getExtension(name) {
        return isOffered(name) ? getExtension.call(this, name) : null;
      },
      getSupportedExtensions() {
        return getSupportedExtensions.call(this).filter(isOffered);
      },
    });
    return window.steps.start(kind);
  },

  hasSwizzle: () => renderer.backend?.device?.features.has("texture-component-swizzle") ?? false,

  /** The texture in one of `READERS`. It must serialise as any other. */
  async read(name, by, reader) {
    const texture = await load(name, by);
    if (texture.toJSON().mapping !== THREE.UVMapping) throw new Error("its mapping is no constant");
    return result(texture, shoot(lit(READERS[reader](texture))));
  },

  /** One material, drawn with each of the files in turn. */
  async swap(names, by, slot) {
    const [material, shots] = [new THREE.MeshStandardMaterial({ transparent: true }), []];
    const scene = lit(material);
    for (const [at, name] of names.entries()) {
      material[slot] = await (at % 3 && by !== "png" ? load(name, by) : load(`${name}.png`, "png"));
      shots.push(atob(shoot(scene)));
    }
    return { pixels: btoa(shots.join("")) };
  },

  /** A quarter of its size, with the settings made when `slot` would make them. */
  async small(name, by, when, settings) {
    let map;
    const loading = new Promise((resolve) => (map = loaders[by].setPath("/files/").load(name, resolve)));
    const scene = quad(new THREE.MeshBasicMaterial({ map }));
    if (when === "early") Object.assign(map, settings);
    await loading;
    if (when === "late") shoot(scene);
    // three makes no new storage for a PNG file that gains levels.
    Object.assign(map, settings, { needsUpdate: when === "late" });
    if (when === "late" && by === "png") map.dispose();
    const pixels = shoot(scene, front, [32, 16]);
    return { ...result(map, pixels), width: 32 };
  },

  /** A loader for a renderer whose internals have moved. */
  async unhooked(kind, name) {
    const other = newRenderer(kind);
    await other.init?.();
    const hidden = new Proxy(other, { get: (target, key) => (["properties", "_textures"].includes(key) ? undefined : target[key]?.bind?.(target) ?? target[key]) });
    const map = await new BcnLoader(hidden).loadAsync(`/files/${name}`);
    return result(map, shoot(quad(new THREE.MeshBasicMaterial({ map })), front, [128, 64], other));
  },

  /** Everything is set after loading, as on a texture from a PNG file. */
  async picture(name, by, { repeat, clone, again, matrix, ...settings } = {}) {
    let map = await load(name, by);
    const loaded = result(map);
    Object.assign(map, { minFilter: THREE.LinearFilter, magFilter: THREE.LinearFilter, generateMipmaps: false }, settings);
    if (repeat) Object.assign(map, { wrapS: THREE.RepeatWrapping, wrapT: THREE.RepeatWrapping }).repeat.set(...repeat);
    if (matrix) Object.assign(map, { matrixAutoUpdate: false }).matrix.setUvTransform(...matrix);
    if (clone) map = map.clone();
    const scene = quad(new THREE.MeshBasicMaterial({ map, transparent: true }));
    scene.background = new THREE.Color(0x406080);
    // No smaller than the picture, because a PNG file has no levels.
    const size = [Math.max(map.image.width, 128), Math.max(map.image.height, 64)];
    let updates = 0;
    map.onUpdate = () => updates++;
    if (again) {
      shoot(scene);
      map.needsUpdate = true;
      shoot(scene);
      map.dispose();
      scene.children[0].material.needsUpdate = true;
    }
    return { ...loaded, pixels: shoot(scene, front, size), updates, width: size[0] };
  },

  /**
   * A lit quad with the texture in one slot. The settings are made "early", before the file has come; "drawn", which is
   * the same with a frame before it comes; "loaded"; or "late", after a frame with the texture.
   */
  async slot(name, by, slot, when = "loaded", settings = {}) {
    let texture;
    const loading = new Promise((resolve, reject) => (texture = loaders[by].setPath("/files/").load(name, resolve, undefined, reject)));
    const material = new THREE.MeshPhysicalMaterial({ [slot]: texture, roughness: 0.7, ...SLOTS[slot] });
    const scene = lit(material);
    if (when === "early" || when === "drawn") Object.assign(texture, settings);
    if (when === "drawn") shoot(scene);
    if ((await loading) !== texture) throw new Error("onLoad got another texture");
    if (when === "late") shoot(scene);
    Object.assign(texture, settings, { needsUpdate: when === "late" });
    const pixels = shoot(scene);
    return result(texture, pixels);
  },

  async turnedLate(name, by, isLate) {
    const map = await loaders[by].parseAsync(await fetchBytes(name), { flipY: isLate });
    return result(map, shoot(quad(new THREE.MeshBasicMaterial({ map: Object.assign(map, { flipY: false }) }))));
  },

  /** A clone that is made before the file has come, and is the other way up, beside its original. */
  async twins(name, by) {
    let map;
    const loading = new Promise((resolve) => (map = loaders[by].setPath("/files/").load(name, resolve)));
    const clone = Object.assign(map.clone(), { flipY: false });
    await loading;
    const shots = [map, clone, map].map((map) => atob(shoot(quad(new THREE.MeshBasicMaterial({ map })))));
    return result(map, btoa(shots.join("")));
  },

  async earlyCube() {
    const scene = new THREE.Scene();
    await new Promise((resolve) => {
      scene.background = loaders.bcn.setPath("/files/").load("cube.dds", resolve);
      lookAround(scene);
    });
    return renderer.isWebGLRenderer && result(scene.background, lookAround(scene));
  },

  /** Draws before and after the context is lost and restored. */
  async restored(name, by) {
    const map = await load(name, by);
    const scene = quad(new THREE.MeshBasicMaterial({ map }));
    shoot(scene);
    const extension = renderer.getContext().getExtension("WEBGL_lose_context");
    for (const [call, event] of [["loseContext", "webglcontextlost"], ["restoreContext", "webglcontextrestored"]]) {
      const happened = new Promise((resolve) => renderer.domElement.addEventListener(event, resolve, { once: true }));
      extension[call]();
      await happened.then(() => pause(0));
    }
    return result(map, shoot(scene));
  },

  async mtl(color, normals) {
    const manager = new THREE.LoadingManager();
    manager.addHandler(/\.dds$/, new BcnLoader(renderer, { manager }));
    const loaded = new Promise((resolve) => (manager.onLoad = resolve));
    const material = new MTLLoader(manager).parse(`newmtl a\nKd 1 1 1\nmap_Kd ${color}\nnorm ${normals}`, "/files/").create("a");
    const scene = lit(material);
    shoot(scene);
    await loaded;
    return result(material.map, shoot(scene));
  },

  /** Draws with the loader's renderer, with another, and with the first again. */
  async elsewhere(name, by, slot, otherKind) {
    const texture = await load(name, by);
    const scene = lit(new THREE.MeshStandardMaterial({ [slot]: texture, ...SLOTS[slot] }));
    await (others[otherKind] ??= newRenderer(otherKind)).init?.();
    const shots = [renderer, others[otherKind], renderer].map((by) => atob(shoot(scene, front, [128, 64], by)));
    return result(texture, btoa(shots.join("")));
  },

  async exported(name, by, slot = "map") {
    const map = Object.assign(await load(name, by), slot === "map" && { colorSpace: THREE.SRGBColorSpace });
    const scene = lit(new THREE.MeshStandardMaterial({ [slot]: map }));
    shoot(scene);
    const light = scene.children.pop();
    const glb = await new GLTFExporter().setTextureUtils(WebGLTextureUtils).parseAsync(scene, { binary: true });
    return result(map, shoot((await new GLTFLoader().parseAsync(glb, "")).scene.add(light)));
  },

  async aborted(whose) {
    const manager = new THREE.LoadingManager();
    const loader = new BcnLoader(renderer, { manager });
    const loads = [loader.parseAsync(await fetchBytes("sky.dds")), loader.loadAsync("/files/bc3.dds")];
    ({ loader, manager })[whose].abort();
    const codes = (await Promise.allSettled(loads)).map((outcome) => outcome.reason?.code);
    return [...codes, (await loader.loadAsync("/files/bc1.dds")).image.width];
  },

  /** Loads from a small part of a large buffer, and keeps the texture. */
  async keep(name, isDrawn) {
    const file = new Uint8Array(await fetchBytes(name));
    const model = new Uint8Array(20 << 20);
    model.set(file, 1000);
    window.crossed = { sent: [], received: [] };
    window.kept = await loaders.bcn.parseAsync(model.subarray(1000, 1000 + file.length));
    if (isDrawn) shoot(quad(new THREE.MeshBasicMaterial({ map: window.kept })));
    else window.kept.dispose();
    return { sent: window.crossed.sent.reduce((a, b) => a + b, 0), received: window.crossed.received.length, file: file.length };
  },

  keptTexels: () => window.crossed.received.filter((buffer) => buffer.deref()).length,
  plainly: async (name) => ({ pixels: shoot(quad(new THREE.MeshBasicMaterial({ map: name ? await load(name, "png") : window.kept.clone() }))) }),

  /** The next scratch buffer does not fit. Gives the picture once the error has been heard, and a later one. */
  async outOfMemory(name) {
    const { createBuffer } = GPUDevice.prototype;
    const map = await load(name);
    loaders.bcn.dispose();
    await pause(0);
    GPUDevice.prototype.createBuffer = function (descriptor) {
      const isRefused = descriptor.label === "bcn texels";
      if (isRefused) GPUDevice.prototype.createBuffer = createBuffer;
      return createBuffer.call(this, isRefused ? { ...descriptor, usage: 0 } : descriptor);
    };
    const scene = quad(new THREE.MeshBasicMaterial({ map }));
    const empty = shoot(scene);
    let pixels = empty;
    for (let tries = 0; tries < 500 && pixels === empty; tries++) pixels = await pause(20).then(() => shoot(scene));
    return result(map, pixels);
  },

  async scratchGoes() {
    await whenScratchIsGone();
    await window.steps.picture("bc7.dds");
    const count = scratchBuffers().length;
    await whenScratchIsGone();
    return [count, scratchBuffers().length];
  },

  async layer(name, by) {
    const map = name.endsWith("raw") ? new THREE.DataArrayTexture(new Uint8Array(await fetchBytes(name)), 32, 32, 6) : await load(name, by);
    Object.assign(map, { minFilter: THREE.NearestFilter, magFilter: THREE.NearestFilter, needsUpdate: true });
    const material = renderer.isWebGLRenderer
      ? new THREE.ShaderMaterial({
          uniforms: { map: { value: map } },
          vertexShader: "varying vec2 at; void main() { at = uv; gl_Position = vec4(position, 1); }",
          fragmentShader: "uniform highp sampler2DArray map; varying vec2 at; void main() { gl_FragColor = vec4(texture(map, vec3(at, 4)).rgb, 1); }",
        })
      : new MeshBasicNodeMaterial({ colorNode: sample(map, uv()).depth(4).rgb });
    return result(map, shoot(quad(material)));
  },

  /** `use` is "background" or "environment". */
  async cube(name, by, use, settings = {}) {
    const texture = Object.assign(await loadSky(name, by), settings);
    const scene = Object.assign(new THREE.Scene(), { [use]: texture });
    if (use === "environment") scene.add(new THREE.Mesh(new THREE.SphereGeometry(1.3), new THREE.MeshStandardMaterial({ metalness: 1, roughness: 0.3 })));
    const pixels = lookAround(scene);
    return result(texture, pixels);
  },

  async model(name, slot = "map", size = [128, 64]) {
    const manager = new THREE.LoadingManager();
    manager.addHandler(/\.dds$/i, new BcnLoader(renderer, { manager }));
    const { scene } = await new GLTFLoader(manager).register(gltfPlugin(loaders.bcn)).loadAsync(`/files/${name}`);
    const pixels = shoot(scene.add(new THREE.AmbientLight(0xffffff, 3)), front, size);
    return { ...result(scene.children[0].material[slot], pixels), width: size[0] };
  },

  /** From now on, a driver that cannot compile our kernels. */
  breakKernels() {
    GPUDevice.prototype.createComputePipelineAsync = () => Promise.reject(new Error("no"));
    loaders.bcn = new BcnLoader(renderer);
  },

  async parseKtx2(name) {
    const { format, image, isCubeTexture } = await load(name, "ktx2");
    return { isAstc: format === THREE.RGBA_ASTC_4x4_Format, isCubeTexture, levels: image[0].mipmaps.length };
  },

  failure: (step, ...parameters) => window.steps[step](...parameters).catch(({ code, message }) => ({ code, message })),

  async waitsForDecoding() {
    let isLoaded = false;
    const manager = new THREE.LoadingManager();
    new BcnLoader(renderer, { manager }).load("/files/emblem.dds", () => (isLoaded = true));
    return new Promise((resolve) => (manager.onLoad = () => resolve(isLoaded)));
  },

  async churn() {
    const [material, sizes] = [new THREE.MeshBasicMaterial(), []];
    const scene = quad(material);
    await whenScratchIsGone();
    for (let count = 0; count < 200; count++) {
      material.map = await load("bc7.dds");
      renderer.render(scene, front);
      material.map.dispose();
      sizes.push([window.live.size, window.wasmBytes()]);
    }
    return [sizes[5], sizes.at(-1)];
  },

  async loseDevice() {
    const device = renderer.backend?.device;
    renderer.onDeviceLost = () => {};
    if (!device) return renderer.getContext().getExtension("WEBGL_lose_context").loseContext();
    device.destroy();
    await device.lost;
  },
};

// For a browser that nothing drives.
if (location.search === "?alone") {
  const results = [];
  for (const [step, ...parameters] of await (await fetch("/steps")).json()) results.push(await window.steps[step](...parameters).catch((error) => `${error}`));
  await fetch("/steps", { method: "POST", body: JSON.stringify(results) });
}
