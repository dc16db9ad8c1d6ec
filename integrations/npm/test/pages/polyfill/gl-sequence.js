// Seeded calls of WebGL, valid and invalid, with a log of all that a page can see of them.

import { CODES, FORMATS, createContext, createTexture, drop, errorsOf, lengthOf, sample, slackOf } from "./gl-tools.js";
import { Random, flatBlocks } from "./random.js";

const STORE = ["UNPACK_ALIGNMENT", "UNPACK_FLIP_Y_WEBGL", "UNPACK_PREMULTIPLY_ALPHA_WEBGL", "UNPACK_ROW_LENGTH", "UNPACK_IMAGE_HEIGHT", "UNPACK_SKIP_PIXELS", "UNPACK_SKIP_ROWS", "UNPACK_SKIP_IMAGES"];
const BINDINGS = ["TEXTURE_BINDING_2D", "TEXTURE_BINDING_CUBE_MAP", "TEXTURE_BINDING_3D", "TEXTURE_BINDING_2D_ARRAY", "PIXEL_UNPACK_BUFFER_BINDING", "FRAMEBUFFER_BINDING", "READ_FRAMEBUFFER_BINDING"];
/** ASTC and ETC2, which the polyfill may enable for itself but not for the page. */
const PHONE_CODES = [0x93b0, 0x9278];

/** Firefox has some rules of its own, where the polyfill has Chromium's. So there, those calls are left out. */
const isFirefox = navigator.userAgent.includes("Firefox");

class Sequence {
  log = [];
  objects = [null];

  constructor(version, seed, isFlat) {
    Object.assign(this, { gl: createContext(version), random: new Random(seed), isNew: version === 2, isFlat });
    this.framebuffer = this.named(this.gl.createFramebuffer());
    this.buffer = this.named(this.gl.createBuffer());
    this.newTexture();
  }

  named = (object) => (this.objects.push(object), object);
  has = (name) => name in this.gl;

  call(name, ...parameters) {
    const { gl } = this;
    const show = (value) => (ArrayBuffer.isView(value) ? `${value.constructor.name}(${value.length})` : value instanceof Object ? `#${this.objects.indexOf(value)}` : value > 3000 && value < 40000 ? `0x${value.toString(16)}` : value);
    let result;
    try {
      result = show(gl[name](...parameters));
    } catch (error) {
      result = error.name;
    }
    const { code, size, target } = this.texture;
    this.log.push({ what: `${name}(${parameters.map(show).join(", ")}) on ${show(target)} ${show(code)} ${size}`, result: [result, ...errorsOf(gl)] });
  }

  newTexture() {
    const { gl, random } = this;
    if (this.texture) this.look();
    if (this.texture && random.chance(0.5)) gl.deleteTexture(this.texture.handle);
    gl.activeTexture(gl.TEXTURE0 + random.below(3));
    const target = random.pick([gl.TEXTURE_2D, gl.TEXTURE_2D, gl.TEXTURE_CUBE_MAP, ...(this.isNew ? [gl.TEXTURE_2D_ARRAY, gl.TEXTURE_3D] : [])]);
    const [is3d, isCube] = [target === gl.TEXTURE_2D_ARRAY || target === gl.TEXTURE_3D, target === gl.TEXTURE_CUBE_MAP];
    const [width, height] = [0, 1].map(() => random.pick([4, 8, 8, 12, 16, 20]));
    const code = random.pick(target === gl.TEXTURE_3D && random.chance(0.8) ? CODES.filter((code) => /bc[67]/.test(FORMATS[code])) : this.codesFor(is3d));
    this.texture = { handle: this.named(createTexture(gl, target)), target, is3d, isCube, code, size: [width, isCube ? width : height, is3d ? 1 + random.below(4) : 1] };
    if (this.isNew && random.chance(0.4)) this.storage();
    else for (let face = 0; face < (isCube ? 6 : 1); face++) this.image(0, face);
  }

  codesFor = (is3d) => CODES.filter((code) => !(isFirefox && is3d && /bc[45]/.test(FORMATS[code])));
  levelSize = (level) => this.texture.size.map((side, axis) => (axis < 2 || this.texture.target === this.gl.TEXTURE_3D ? Math.max(side >> level, 1) : side));

  /** The arguments of a call for a whole image. */
  place(level = this.random.pick([0, 0, 1, 2, 3]), face = this.random.below(6)) {
    const [{ target, isCube, code }, [width, height, depth]] = [this.texture, this.levelSize(level)];
    return { target: isCube ? this.gl.TEXTURE_CUBE_MAP_POSITIVE_X + face : target, level, code, x: 0, y: 0, z: 0, width, height, depth, border: 0, extra: 0 };
  }

  region() {
    const place = this.place();
    const [[x, width], [y, height], z] = [this.random.span(place.width), this.random.span(place.height), this.random.below(place.depth)];
    return { ...place, x, y, z, width: Math.min(width, place.width - x), height: Math.min(height, place.height - y), depth: 1 + this.random.below(place.depth - z) };
  }

  spoil(values, names) {
    const { gl } = this;
    const sides = [-4, isFirefox ? -1 : 0, 1, 2, 3, 4, 6, 8, 24, 1 << 20];
    const offsets = [-4, 1, 2, 4, 24, 2 ** 31 - 4];
    const odd = {
      target: [0, gl.TEXTURE_2D, gl.TEXTURE_CUBE_MAP, gl.TEXTURE_CUBE_MAP_NEGATIVE_Y, 0x806f, 0x8c1a],
      level: [-1, 0, 1, 5, 40, ...(isFirefox ? [] : [13, 14])],
      // The faces of a cube are not mixed: see the manual.
      code: [0, gl.RGBA, ...PHONE_CODES, ...(this.texture.isCube ? [] : [0, 1].map(() => this.random.pick(this.codesFor(this.texture.is3d))))],
      width: sides, height: sides, depth: [-1, 0, 5, 1 << 20], x: offsets, y: offsets, z: [-1, 1, 9], border: [1], extra: [-8, -1, 1, 8],
    };
    return this.random.spoil(values, Object.fromEntries(names.split(" ").map((name) => [name, odd[name]])));
  }

  /** Makes the call with the blocks in one of its overloads. */
  upload(name, parameters, { target, code, width, height, depth, extra }) {
    const { gl, random } = this;
    const length = Math.min(Math.max(lengthOf(code, width, height, this.texture.is3d ? depth : 1) + extra, 0), 1 << 16);
    const blocks = this.isFlat ? flatBlocks(random, 8 * Math.ceil(length / 8), FORMATS[code]).subarray(0, length) : random.bytes(length);
    const padded = new Uint8Array(length + 16);
    padded.set(blocks, 8);
    // With a buffer, Chromium overlooks that no texture is bound.
    const hasTexture = !this.isUnbound && (this.texture.isCube ? target > gl.TEXTURE_CUBE_MAP && target < 0x8600 : target === this.texture.target);
    // And of a call with two faults, it then reports the range and not the format that is not enabled.
    const buffers = hasTexture && !PHONE_CODES.includes(code) ? ["buffer", "buffer"] : [];
    const form = random.pick(["bytes", "bytes", "view", "words", "null", ...(this.isNew ? ["offset", "range", ...buffers] : [])]);
    const isBound = this.isNew && (form === "buffer") !== random.chance(0.05);
    if (isBound) gl.bindBuffer(gl.PIXEL_UNPACK_BUFFER, this.buffer);
    if (isBound) gl.bufferData(gl.PIXEL_UNPACK_BUFFER, padded, gl.STATIC_DRAW);
    const offset = random.spoil({ offset: 8 }, { offset: [-8, 17, 1 << 20] }, 0.1).offset;
    const last = {
      bytes: [blocks],
      view: [new DataView(padded.buffer, 8, length)],
      words: [new Uint32Array(padded.buffer, 8, length >> 2)],
      null: [random.chance(0.2) ? null : blocks],
      offset: [padded.subarray(0, length + 8), offset],
      range: [padded, offset, length],
      buffer: [length, offset],
    };
    this.call(name, ...parameters, ...last[form]);
    this.state();
    if (isBound) gl.bindBuffer(gl.PIXEL_UNPACK_BUFFER, null);
  }

  image(...where) {
    this.texture.hasLevels = true;
    const call = this.spoil(this.place(...where), "target level code width height depth border extra");
    const { target, level, code, width, height, depth, border } = call;
    if (this.texture.is3d) this.upload("compressedTexImage3D", [target, level, code, width, height, depth, border], call);
    else this.upload("compressedTexImage2D", [target, level, code, width, height, border], call);
  }

  subImage() {
    const call = this.spoil(this.region(), "target level code x y z width height depth extra");
    const { target, level, code, x, y, z, width, height, depth } = call;
    if (this.texture.is3d) this.upload("compressedTexSubImage3D", [target, level, x, y, z, width, height, depth, code], call);
    else this.upload("compressedTexSubImage2D", [target, level, x, y, width, height, code], call);
  }

  storage(format = this.texture.code) {
    // Firefox keeps the levels from before, beyond those of the storage.
    if (!this.isNew || (isFirefox && this.texture.hasLevels)) return;
    const whole = { ...this.place(0), target: this.texture.target, level: 1 + this.random.below(4), code: format };
    const { target, level, code, width, height, depth } = this.spoil(whole, "target level code width height depth");
    if (this.texture.is3d) this.call("texStorage3D", target, level, code, width, height, depth);
    else this.call("texStorage2D", target, level, code, width, height);
  }

  /** What a compressed image forbids, or what replaces one. */
  other() {
    const { gl, random, texture } = this;
    const [{ RGBA, UNSIGNED_BYTE }, whole, { target, level, x, y, z, width, height, depth }] = [gl, this.place(), this.spoil(this.region(), "target level x y width height")];
    const texels = random.bytes(1 << 14);
    const calls = [
      () => this.call("generateMipmap", texture.target),
      () => this.storage(gl.RGBA8),
      () => (texture.is3d ? this.call("texSubImage3D", target, level, x, y, z, width, height, depth, RGBA, UNSIGNED_BYTE, texels) : this.call("texSubImage2D", target, level, x, y, width, height, RGBA, UNSIGNED_BYTE, texels)),
      () => (texture.is3d ? this.call("copyTexSubImage3D", target, level, x, y, z, 0, 0, width, height) : this.call("copyTexSubImage2D", target, level, x, y, 0, 0, width, height)),
      () => texture.is3d || this.call("texSubImage2D", whole.target, whole.level, 0, 0, RGBA, UNSIGNED_BYTE, new ImageData(1, 1)),
      () => texture.is3d || this.call("texImage2D", whole.target, whole.level, texture.code, whole.width, whole.height, 0, RGBA, UNSIGNED_BYTE, null),
      () => texture.is3d || this.call("copyTexImage2D", whole.target, whole.level, texture.isCube ? texture.code : random.pick([RGBA, texture.code]), 0, 0, whole.width, whole.height, 0),
      () => texture.isCube || (texture.is3d ? this.call("texImage3D", whole.target, whole.level, RGBA, whole.width, whole.height, whole.depth, 0, RGBA, UNSIGNED_BYTE, texels) : this.call("texImage2D", whole.target, whole.level, RGBA, whole.width, whole.height, random.below(2), RGBA, UNSIGNED_BYTE, texels)),
    ];
    gl.clear(gl.COLOR_BUFFER_BIT);
    texture.hasLevels = true;
    random.pick(calls)();
  }

  pixelStore() {
    const name = this.random.pick(STORE.filter(this.has));
    this.call("pixelStorei", this.gl[name], this.random.pick(/WEBGL/.test(name) ? [0, 1, true] : [-1, 0, 1, 2, 3, 8]));
  }

  /** The attachment stays, so that later calls change an attached texture. */
  attach() {
    if (isFirefox && this.texture.is3d) return;
    const [{ gl, texture }, { target, level }] = [this, this.place(this.isNew ? undefined : 0)];
    gl.bindFramebuffer(gl.FRAMEBUFFER, this.framebuffer);
    if (texture.is3d) this.call("framebufferTextureLayer", gl.FRAMEBUFFER, gl.COLOR_ATTACHMENT0, texture.handle, level, 0);
    else this.call("framebufferTexture2D", gl.FRAMEBUFFER, gl.COLOR_ATTACHMENT0, target, texture.handle, level);
    // Chromium would report an attachment that it has refused.
    if (this.log.at(-1).result.length > 1) gl.framebufferTexture2D(gl.FRAMEBUFFER, gl.COLOR_ATTACHMENT0, gl.TEXTURE_2D, null, 0);
    this.render();
  }

  render() {
    const { gl } = this;
    gl.bindFramebuffer(gl.FRAMEBUFFER, this.framebuffer);
    this.call("checkFramebufferStatus", gl.FRAMEBUFFER);
    this.call("getFramebufferAttachmentParameter", gl.FRAMEBUFFER, gl.COLOR_ATTACHMENT0, gl.FRAMEBUFFER_ATTACHMENT_OBJECT_NAME);
    this.call("clear", gl.COLOR_BUFFER_BIT);
    this.call("readPixels", 0, 0, 1, 1, gl.RGBA, gl.UNSIGNED_BYTE, new Uint8Array(4));
    gl.bindFramebuffer(gl.FRAMEBUFFER, null);
  }

  state() {
    const { gl } = this;
    const result = [...STORE.filter(this.has).map((name) => gl.getParameter(gl[name])), ...BINDINGS.filter(this.has).map((name) => this.objects.indexOf(gl.getParameter(gl[name])))];
    this.log.push({ what: "the state", result });
  }

  /** WebGL 1 cannot sample one level of an incomplete chain. */
  look() {
    const { gl, texture } = this;
    const limit = (base, max) => this.isNew && [gl.texParameteri(texture.target, gl.TEXTURE_BASE_LEVEL, base), gl.texParameteri(texture.target, gl.TEXTURE_MAX_LEVEL, max)];
    for (let level = 0; level < (this.isNew ? 4 : 1); level++) {
      const [width, height, depth] = this.levelSize(level);
      limit(level, level);
      const texels = sample(gl, texture.target, [width, height, texture.isCube ? 6 : depth]);
      this.log.push({ what: `level ${level} of 0x${texture.target.toString(16)} in 0x${texture.code.toString(16)}, ${texture.size}`, texels, slack: slackOf("srgb") });
    }
    limit(0, 1000);
    this.log.push({ what: "drawing", result: errorsOf(gl) });
  }

  unbound() {
    this.gl.bindTexture(this.texture.target, null);
    this.isUnbound = true;
    this[this.random.pick(["image", "subImage", "storage"])]();
    this.isUnbound = false;
    this.gl.bindTexture(this.texture.target, this.texture.handle);
  }
}

const STEPS = { newTexture: 3, image: 6, subImage: 10, storage: 1, other: 5, pixelStore: 3, attach: 1, render: 1, look: 1, unbound: 1 };

export function run(version, seed, length, isFlat = false) {
  const sequence = new Sequence(version, seed, isFlat);
  const names = Object.entries(STEPS).flatMap(([name, weight]) => Array(weight).fill(name));
  for (let step = 0; step < length; step++) sequence[sequence.random.pick(names)]();
  sequence.look();
  drop(sequence.gl);
  return sequence.log;
}
