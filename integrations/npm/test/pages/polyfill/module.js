import "/node_modules/bcn-wgpu/src/index.js";
import { install, report } from "/node_modules/bcn-wgpu/src/polyfill/index.js";
import { createContext } from "./gl-tools.js";

function bytesOfABlock() {
  const gl = createContext(2, []);
  if (!gl.getExtension("EXT_texture_compression_bptc")) return "none";
  gl.bindTexture(gl.TEXTURE_2D, gl.createTexture());
  gl.compressedTexImage2D(gl.TEXTURE_2D, 0, 0x8e8c, 4, 4, 0, new Uint8Array(16));
  return report(gl).bytes;
}

const results = [bytesOfABlock()];
install();
results.push(bytesOfABlock());
await install({ compress: true });
window.results = [...results, bytesOfABlock()];
