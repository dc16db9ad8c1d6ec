// @ts-check
import { BcnLoader } from "bcn-wgpu/three";
import * as THREE from "three/webgpu";
import { OrbitControls } from "three/addons/controls/OrbitControls.js";

const flags = new URLSearchParams(location.search);
const renderer = new THREE.WebGPURenderer({ antialias: true, forceWebGL: flags.has("webgl") });
renderer.toneMapping = THREE.NeutralToneMapping;
document.body.append(renderer.domElement);

const loader = new BcnLoader(renderer, { compress: flags.has("compress") });
const names = ["sky_bc6h.dds", "tiles_bc5.dds", "emblem_bc7.dds"];
const textures = await Promise.all(names.map((name) => loader.loadAsync(name)));
const [sky, normalMap, map] = textures;

const scene = new THREE.Scene();
scene.background = scene.environment = sky;
scene.backgroundRotation.y = scene.environmentRotation.y = 0.8;
normalMap.wrapS = normalMap.wrapT = THREE.RepeatWrapping;
normalMap.repeat.set(4, 2);
const ball = new THREE.Mesh(new THREE.SphereGeometry(1, 64, 32), new THREE.MeshStandardMaterial({ normalMap, color: 0xd8a070, metalness: 0.7, roughness: 0.3 }));
const sign = new THREE.Mesh(new THREE.PlaneGeometry(2, 2), new THREE.MeshStandardMaterial({ map, transparent: true, side: THREE.DoubleSide }));
const sun = new THREE.DirectionalLight(0xffffff, 2);
[ball.position.x, sign.position.x] = [-1.2, 1.2];
sun.position.set(-1, 2, 3);
scene.add(ball, sign, sun);

const camera = new THREE.PerspectiveCamera(50);
function draw() {
  camera.aspect = innerWidth / innerHeight;
  // Both fit an upright phone too.
  camera.zoom = Math.min(camera.aspect / 1.3, 1);
  camera.updateProjectionMatrix();
  renderer.setSize(innerWidth, innerHeight);
  renderer.render(scene, camera);
}
camera.position.set(0, 0.3, 4.2);
new OrbitControls(camera, renderer.domElement).addEventListener("change", draw);
addEventListener("resize", draw);
draw();

for (const [index, texture] of textures.entries()) {
  const { route, output, byteLength } = /** @type {import("bcn-wgpu/three").BcnTexture} */ (texture).bcn ?? { byteLength: 0 };
  const row = document.querySelector("table")?.insertRow();
  for (const text of [names[index], route, output, `${Math.round(byteLength / 1024)} KiB`]) row?.insertCell().append(`${text}`);
}
