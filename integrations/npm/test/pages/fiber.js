import { createRoot, extend, useLoader, useThree } from "@react-three/fiber";
import { BcnLoader } from "bcn-wgpu/three";
import { Suspense, createElement, useEffect } from "react";
import * as THREE from "three";
import { pixelsOf } from "./pixels.js";

extend(THREE);
const canvas = document.body.appendChild(document.createElement("canvas"));
const root = createRoot(canvas);
await root.configure({ orthographic: true, flat: true, frameloop: "never", dpr: 1, size: { width: 128, height: 64, top: 0, left: 0 } });

/** `useLoader` keeps one loader for each class, and the plain one must not hear of the renderer. */
class ToldLoader extends BcnLoader {}

function Picture({ url, isTold, onDrawn }) {
  const { gl, scene, camera } = useThree();
  const map = useLoader(url.endsWith(".png") ? THREE.TextureLoader : isTold ? ToldLoader : BcnLoader, url, (loader) => isTold && loader.detectSupport(gl));
  useEffect(() => {
    gl.render(scene, camera);
    onDrawn({ pixels: pixelsOf(canvas), route: map.bcn?.route });
  });
  return createElement("mesh", null, createElement("planeGeometry", { args: [128, 64] }), createElement("meshBasicMaterial", { map }));
}

window.steps = {
  picture: (name, isTold) =>
    new Promise((onDrawn, reject) => {
      window.onerror = reject;
      const url = `/files/${name}${isTold ? "?told" : ""}`;
      root.render(createElement(Suspense, { key: `${url} ${isTold}` }, createElement(Picture, { url, isTold, onDrawn })));
    }),
};
