import { BcnLoader, gltfPlugin } from "bcn-wgpu/three";
import * as THREE from "three";
import { DDSLoader } from "three/addons/loaders/DDSLoader.js";
import { GLTFLoader } from "three/addons/loaders/GLTFLoader.js";
import { KTX2Loader } from "three/addons/loaders/KTX2Loader.js";
import { texture as sample, uv } from "three/tsl";
import { MeshBasicNodeMaterial, WebGPURenderer } from "three/webgpu";
import { DIRECTIONS, fetchBytes, pixelsOf, skyLevels } from "./pixels.js";

let renderer, loaders;
const front = new THREE.OrthographicCamera(-1, 1, 1, -1, -1, 1);
const quad = (material) => new THREE.Scene().add(new THREE.Mesh(new THREE.PlaneGeometry(2, 2), material));

function shoot(scene, camera = front, size = [128, 64]) {
  renderer.setSize(...size);
  renderer.render(scene, camera);
  return pixelsOf(renderer.domElement);
}

const load = (name, by = "bcn") => loaders[by].setPath("/files/").loadAsync(name);
const result = (texture, pixels) => ({ pixels, how: texture.bcn && `${texture.bcn.route} ${texture.bcn.output}`, colorSpace: texture.colorSpace });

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
    renderer = kind === "WebGLRenderer" ? new THREE.WebGLRenderer() : new WebGPURenderer({ forceWebGL: kind.endsWith("WebGL") });
    // Made before `init`, as a user may.
    loaders = { bcn: new BcnLoader(renderer), compress: new BcnLoader(renderer, { compress: true }), png: new THREE.TextureLoader(), dds: new DDSLoader() };
    await renderer.init?.();
    loaders.ktx2 = new KTX2Loader().detectSupport(renderer);
    return renderer.backend?.isWebGPUBackend ?? false;
  },

  /** Everything is set after loading, as on a texture from a PNG file. */
  async picture(name, by, { repeat, clone, again, ...settings } = {}) {
    let map = await load(name, by);
    const loaded = result(map);
    Object.assign(map, { minFilter: THREE.LinearFilter, magFilter: THREE.LinearFilter, generateMipmaps: false }, settings);
    if (repeat) Object.assign(map, { wrapS: THREE.RepeatWrapping, wrapT: THREE.RepeatWrapping }).repeat.set(...repeat);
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
    return { ...loaded, pixels: shoot(scene, front, size), updates };
  },

  async bumps(name, by) {
    const normalMap = Object.assign(await load(name, by), { minFilter: THREE.LinearFilter });
    const light = new THREE.DirectionalLight(0xffffff, 3);
    light.position.set(0.3, 1, 0.6);
    return result(normalMap, shoot(quad(new THREE.MeshStandardMaterial({ normalMap })).add(light)));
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
    const texture = Object.assign(await loadCube(name, by), settings);
    const scene = Object.assign(new THREE.Scene(), { [use]: texture });
    if (use === "environment") scene.add(new THREE.Mesh(new THREE.SphereGeometry(1.3), new THREE.MeshStandardMaterial({ metalness: 1, roughness: 0.3 })));
    const shots = DIRECTIONS.map((direction) => {
      const camera = new THREE.PerspectiveCamera(100);
      camera.position.set(...direction);
      camera.lookAt(0, 0, 0);
      return atob(shoot(scene, camera, [96, 96]));
    });
    return result(texture, btoa(shots.join("")));
  },

  async model(name) {
    const { scene } = await new GLTFLoader().register(gltfPlugin(loaders.bcn)).loadAsync(`/files/${name}`);
    return result(scene.children[0].material.map, shoot(scene));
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
