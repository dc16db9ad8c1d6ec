import * as THREE from "three";
import { DDSLoader } from "three/addons/loaders/DDSLoader.js";
import { WebGPURenderer } from "three/webgpu";
import { DIRECTIONS, pixelsOf } from "../pixels.js";
import { SQUARES, newCanvas, urlOf } from "./layout.js";

const canvas = newCanvas();
let renderer;

/** Gives the context or the device. */
export async function start(api) {
  renderer = api === "WebGPU" ? await new WebGPURenderer({ canvas }).init() : new THREE.WebGLRenderer({ canvas });
  return renderer.backend?.device ?? renderer.getContext();
}

function shoot(scene, camera) {
  renderer.render(scene, camera);
  return pixelsOf(canvas);
}

export async function draw(name) {
  const map = await new DDSLoader().loadAsync(urlOf(name));
  if (name.includes("srgb")) map.colorSpace = THREE.SRGBColorSpace;
  const scene = Object.assign(new THREE.Scene(), { background: new THREE.Color(0x406080) });
  if (name.includes("cube")) {
    // DDSLoader leaves it to the page to say that this is a cube.
    scene.background = Object.assign(new THREE.CompressedCubeTexture(map.image, map.format), { needsUpdate: true });
    const camera = new THREE.PerspectiveCamera(120, 2);
    return btoa(DIRECTIONS.map((direction) => (camera.lookAt(...direction), atob(shoot(scene, camera)))).join(""));
  }
  const material = new THREE.MeshBasicMaterial({ map, transparent: true });
  for (const { left, side } of SQUARES) scene.add(new THREE.Mesh(new THREE.PlaneGeometry(side, side).translate(left + side / 2, -side / 2, 0), material));
  return shoot(scene, new THREE.OrthographicCamera(0, 128, 0, -64, -1, 1));
}
