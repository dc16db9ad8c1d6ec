// A context with BC, and a way to see its textures.

export const EXTENSIONS = ["WEBGL_compressed_texture_s3tc", "WEBGL_compressed_texture_s3tc_srgb", "EXT_texture_compression_rgtc", "EXT_texture_compression_bptc"];
export const FORMATS = {
  0x83f0: "bc1", 0x83f1: "bc1", 0x83f2: "bc2", 0x83f3: "bc3", 0x8c4c: "bc1 srgb", 0x8c4d: "bc1 srgb", 0x8c4e: "bc2 srgb", 0x8c4f: "bc3 srgb",
  0x8dbb: "bc4", 0x8dbc: "bc4", 0x8dbd: "bc5", 0x8dbe: "bc5", 0x8e8c: "bc7", 0x8e8d: "bc7 srgb", 0x8e8e: "bc6", 0x8e8f: "bc6",
};
export const CODES = Object.keys(FORMATS).map(Number);

export const lengthOf = (code, width, height, depth = 1) => Math.ceil(width / 4) * Math.ceil(height / 4) * depth * (/bc[14]/.test(FORMATS[code]) ? 8 : 16);
/** Decoders round BC1-BC5 differently, and sRGB doubles that. */
export const slackOf = (name) => (/bc[67]/.test(name) ? 1 : /srgb/.test(name) ? 3 : 2);

export function createContext(version, extensions = EXTENSIONS) {
  const gl = (globalThis.document?.createElement("canvas") ?? new OffscreenCanvas(300, 150)).getContext(version === 1 ? "webgl" : "webgl2");
  if (!gl) throw new Error(`no WebGL ${version}`);
  for (const name of extensions) if (!gl.getExtension(name)) throw new Error(`no ${name}`);
  return gl;
}

export function errorsOf(gl) {
  const names = [];
  for (let code; (code = gl.getError()); ) names.push(["INVALID_ENUM", "INVALID_VALUE", "INVALID_OPERATION", "INVALID_FRAMEBUFFER_OPERATION"].find((name) => gl[name] === code) ?? code);
  return names.sort();
}

const SAMPLERS = {
  0x0de1: ["sampler2D", "uv"],
  0x8513: ["samplerCube", "direction(2.0 * uv - 1.0)"],
  0x8c1a: ["sampler2DArray", "vec3(uv, z)"],
  0x806f: ["sampler3D", "vec3(uv, (z + 0.5) / size.z)"],
};
const programs = new WeakMap();

function createProgram(gl, target) {
  const [[sampler, place], isNew] = [SAMPLERS[target], "texStorage2D" in gl];
  const version = isNew ? "#version 300 es\n" : "";
  const sources = [
    [gl.VERTEX_SHADER, `${version}${isNew ? "in" : "attribute"} vec4 corner; void main() { gl_Position = corner; }`],
    [gl.FRAGMENT_SHADER, `${version}precision highp float; uniform highp ${sampler} image; uniform vec3 size; uniform float z; ${isNew ? "out vec4 color;" : ""}
      vec3 direction(vec2 p) {
        return z < 0.5 ? vec3(1, -p.y, -p.x) : z < 1.5 ? vec3(-1, -p.y, p.x) : z < 2.5 ? vec3(p.x, 1, p.y) : z < 3.5 ? vec3(p.x, -1, -p.y) : z < 4.5 ? vec3(p.x, -p.y, 1) : vec3(-p.x, -p.y, -1);
      }
      void main() {
        vec2 uv = gl_FragCoord.xy / size.xy;
        vec4 texel = ${isNew ? "texture" : sampler.replace("sampler", "texture")}(image, ${place});
        ${isNew ? "color" : "gl_FragColor"} = 0.5 + 0.5 * sign(texel) * (0.75 * min(abs(texel), 1.0) + log2(max(abs(texel), 1.0)) / 64.0);
      }`],
  ];
  const program = gl.createProgram();
  for (const [kind, source] of sources) {
    const shader = gl.createShader(kind);
    gl.shaderSource(shader, source);
    gl.compileShader(shader);
    gl.attachShader(program, shader);
  }
  gl.linkProgram(program);
  if (!gl.getProgramParameter(program, gl.LINK_STATUS)) throw new Error(gl.getAttachedShaders(program).map((shader) => gl.getShaderInfoLog(shader)).join());
  return program;
}

/** What a shader reads from the bound texture when it is drawn at this size. -1..1 becomes 32..223, and HDR goes on from there. */
export function sample(gl, target, [width, height, depth]) {
  const cache = programs.get(gl) ?? {};
  programs.set(gl, cache);
  const program = (cache[target] ??= createProgram(gl, target));
  const [framebuffer, texels] = [gl.getParameter(gl.FRAMEBUFFER_BINDING), new Uint8Array(4 * width * height * depth)];
  gl.bindFramebuffer(gl.FRAMEBUFFER, null);
  gl.bindBuffer(gl.ARRAY_BUFFER, (cache.corners ??= gl.createBuffer()));
  gl.bufferData(gl.ARRAY_BUFFER, Float32Array.of(-1, -1, 3, -1, -1, 3), gl.STATIC_DRAW);
  gl.vertexAttribPointer(0, 2, gl.FLOAT, false, 0, 0);
  gl.enableVertexAttribArray(0);
  gl.useProgram(program);
  gl.viewport(0, 0, width, height);
  gl.uniform1i(gl.getUniformLocation(program, "image"), gl.getParameter(gl.ACTIVE_TEXTURE) - gl.TEXTURE0);
  gl.uniform3f(gl.getUniformLocation(program, "size"), width, height, depth);
  for (let z = 0; z < depth; z++) {
    gl.uniform1f(gl.getUniformLocation(program, "z"), z);
    gl.drawArrays(gl.TRIANGLES, 0, 3);
    gl.readPixels(0, 0, width, height, gl.RGBA, gl.UNSIGNED_BYTE, texels.subarray(4 * width * height * z));
  }
  gl.bindFramebuffer(gl.FRAMEBUFFER, framebuffer);
  return texels;
}

export function createTexture(gl, target, minFilter = gl.NEAREST) {
  const texture = gl.createTexture();
  gl.bindTexture(target, texture);
  gl.texParameteri(target, gl.TEXTURE_MIN_FILTER, minFilter);
  gl.texParameteri(target, gl.TEXTURE_MAG_FILTER, gl.NEAREST);
  for (const name of [gl.TEXTURE_WRAP_S, gl.TEXTURE_WRAP_T]) gl.texParameteri(target, name, gl.CLAMP_TO_EDGE);
  return texture;
}

export const drop = (gl) => gl.getExtension("WEBGL_lose_context").loseContext();
