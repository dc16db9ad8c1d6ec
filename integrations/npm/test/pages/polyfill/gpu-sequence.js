// Seeded calls of WebGPU, valid and invalid, with a log of all that a page can see of them.

import { slackOf } from "./gl-tools.js";
import { FORMATS, blockBytes, createDevice, errorsOf, levelSize, read, sample } from "./gpu-tools.js";
import { Random, flatBlocks } from "./random.js";

const { COPY_SRC, COPY_DST, TEXTURE_BINDING, STORAGE_BINDING, RENDER_ATTACHMENT } = GPUTextureUsage;
const ATTRIBUTES = ["format", "usage", "width", "height", "depthOrArrayLayers", "mipLevelCount", "sampleCount", "dimension", "label"];
const twinOf = (format) => (format.endsWith("srgb") ? format.slice(0, -5) : /rgba/.test(format) ? `${format}-srgb` : format);
const describe = (value) => JSON.stringify(value, (_, part) => (part instanceof GPUTexture ? ATTRIBUTES.map((name) => part[name]).join() : part));

class Sequence {
  log = [];
  textures = [];
  /** Those that can be sampled. SwiftShader's own BC ignores a view's format, so no other is tried. */
  visible = new Set();
  /** The buffers that waiting copies write. */
  outputs = [];

  constructor(device, seed, isFlat) {
    Object.assign(this, { device, random: new Random(seed), isFlat, encoder: device.createCommandEncoder() });
    this.format = this.random.pick(FORMATS);
    this.plain = device.createTexture({ size: [32, 32, 4], format: "rgba8unorm", usage: COPY_SRC | COPY_DST });
  }

  async call(what, calls) {
    const errors = await errorsOf(this.device, calls);
    this.log.push({ what, result: errors.map((error) => error.constructor.name) });
    return errors.length === 0;
  }

  async newTexture() {
    const { random, device } = this;
    const format = random.chance(0.8) ? random.pick([this.format, twinOf(this.format)]) : random.pick(FORMATS);
    const [width, height, depth] = [random.pick([4, 8, 12, 20, 32]), random.pick([4, 8, 12, 20]), 1 + random.below(3)];
    const descriptor = random.spoil(
      {
        label: "the page's", format, dimension: random.pick([undefined, "2d", "3d"]), mipLevelCount: 1 + random.below(3),
        size: random.pick([[width, height, depth], { width, height, depthOrArrayLayers: depth }, [width, height]]),
        usage: TEXTURE_BINDING | COPY_DST | random.pick([0, COPY_SRC, COPY_SRC]), viewFormats: random.pick([undefined, [twinOf(format)]]),
      },
      {
        size: [[6, 4], [4], [0, 4], [4, 4, 0], [1 << 16, 4], [4, 4, 4000], [-4, 4]], mipLevelCount: [0, 7, -1], dimension: ["1d"], sampleCount: [0, 4],
        usage: [0, TEXTURE_BINDING, COPY_SRC, COPY_DST | COPY_SRC, RENDER_ATTACHMENT | TEXTURE_BINDING, STORAGE_BINDING, 1 << 12],
        viewFormats: [["rgba8unorm"], [random.pick(FORMATS)]], format: ["rgba8unorm"],
      },
      0.2,
    );
    let texture;
    const isValid = await this.call(`createTexture ${describe(descriptor)}`, () => (texture = device.createTexture(descriptor)));
    if (!texture) return;
    this.log.push({ what: "its attributes", result: describe(texture) });
    if (!isValid && random.chance(0.5)) return;
    this.textures.push(texture);
    if (isValid && texture.usage & TEXTURE_BINDING && /^bc/.test(texture.format)) this.visible.add(texture);
  }

  /** A place in a texture, and a size that fits there. */
  box(texture = this.random.pick(this.textures.slice(-4)) ?? this.plain) {
    const { random } = this;
    const mipLevel = random.below(Math.min(texture.mipLevelCount, 3));
    const room = levelSize(texture, mipLevel).map((side) => Math.min(side, 32));
    const [[x, width], [y, height], z] = [random.span(room[0]), random.span(room[1]), random.below(room[2])];
    return { texture, mipLevel, x, y, z, width, height, depth: 1 + random.below(Math.min(room[2] - z, 3)) };
  }

  /** The three arguments of a copy between a texture and rows of blocks, and the length of those. */
  copy(alignment) {
    const [{ random }, box] = [this, this.box()];
    const bytes = blockBytes(box.texture.format);
    const [rows, length] = [box.height / 4, (box.width / 4) * bytes];
    const bytesPerRow = alignment * (Math.ceil(length / alignment) + random.pick([0, 0, 1]));
    const layout = { offset: random.pick([0, 0, 16, 48, 272]), bytesPerRow, rowsPerImage: rows + random.pick([0, 0, 2]), extra: 0 };
    const total = layout.offset + ((box.depth - 1) * layout.rowsPerImage + rows - 1) * bytesPerRow + length;
    const { texture, mipLevel, x, y, z, aspect, width, height, depth, extra, ...rest } = random.spoil(
      { ...box, ...layout },
      { ...this.oddities(), offset: [4, 8, 1 << 20], bytesPerRow: [undefined, 0, 8, 100, 264], rowsPerImage: [undefined, 0, 1], extra: [-4, 16] },
      this.isFlat ? 0 : 0.25,
    );
    const place = { texture, mipLevel, aspect, origin: random.pick([[x, y, z], { x, y, z }]) };
    return { place, layout: rest, size: random.pick([[width, height, depth], { width, height, depthOrArrayLayers: depth }]), total: total + extra };
  }

  oddities = () => ({ mipLevel: [3, 40, -1], x: [2, 4, 64], y: [1, 4], z: [1, 9], width: [0, 2, 64], height: [0, 1, 64], depth: [0, 9], aspect: ["depth-only"] });
  blocks = (length, { format }) => (this.isFlat ? flatBlocks(this.random, length, format) : this.random.bytes(length));

  writeTexture() {
    const { place, layout, size, total } = this.copy(this.isFlat ? 16 : 1);
    const blocks = this.blocks(total, place.texture);
    const data = this.random.pick([blocks, blocks.buffer, new DataView(Uint8Array.of(9, ...blocks).buffer, 1)]);
    return this.call(`writeTexture ${describe([place, total, layout, size])}`, () => {
      this.device.queue.writeTexture(place, data, layout, size);
      blocks.fill(0);
    });
  }

  buffer(size, usage) {
    const { random } = this;
    const { COPY_SRC, COPY_DST, STORAGE, UNIFORM } = GPUBufferUsage;
    const buffer = this.device.createBuffer({ size: 4 * Math.ceil(Math.max(size, 0) / 4), usage: random.chance(0.03) ? UNIFORM | (COPY_SRC | COPY_DST) & ~usage : COPY_SRC | COPY_DST | random.pick([0, STORAGE]) });
    if (random.chance(0.02)) buffer.destroy();
    return buffer;
  }

  /** The blocks reach the buffer only after the copy is recorded. */
  async copyBufferToTexture() {
    const { place, layout, size, total } = this.copy(256);
    const buffer = this.buffer(total, GPUBufferUsage.COPY_SRC);
    await this.call(`copyBufferToTexture ${describe([layout, buffer.size, place, size])}`, () => this.encoder.copyBufferToTexture({ buffer, ...layout }, place, size));
    await this.call("writeBuffer", () => this.device.queue.writeBuffer(buffer, 0, this.blocks(buffer.size, place.texture)));
  }

  copyTextureToBuffer() {
    const { place, layout, size, total } = this.copy(256);
    const buffer = this.buffer(total, GPUBufferUsage.COPY_DST);
    if (buffer.usage & GPUBufferUsage.COPY_SRC) this.outputs.push(buffer);
    return this.call(`copyTextureToBuffer ${describe([place, layout, buffer.size, size])}`, () => this.encoder.copyTextureToBuffer(place, { buffer, ...layout }, size));
  }

  copyTextureToTexture() {
    const [from, to] = [0, 1].map(() => this.random.spoil(this.box(), { ...this.oddities(), texture: [this.plain] }, 0.1));
    const size = ["width", "height", "depth"].map((side) => Math.min(from[side], to[side]));
    const [source, destination] = [from, to].map(({ texture, mipLevel, aspect, x, y, z }) => ({ texture, mipLevel, aspect, origin: [x, y, z] }));
    return this.call(`copyTextureToTexture ${describe([source, destination, size])}`, () => this.encoder.copyTextureToTexture(source, destination, size));
  }

  createView() {
    const { texture } = this.box();
    const descriptor = { format: this.random.pick([undefined, texture.format, twinOf(texture.format), "rgba8unorm"]), usage: this.random.pick([0, 0, TEXTURE_BINDING, COPY_SRC, COPY_DST]), baseMipLevel: this.random.below(2) };
    return this.call(`createView ${describe([texture, descriptor])}`, () => texture.createView(descriptor));
  }

  destroy() {
    const { texture } = this.box();
    if (texture !== this.plain) texture.destroy();
    this.visible.delete(texture);
  }

  /** The encoder before this one may still be waiting. */
  async submit() {
    const { device, encoder, waiting = [] } = this;
    let commands;
    await this.call("finish", () => (commands = encoder.finish()));
    this.encoder = device.createCommandEncoder();
    if (this.random.chance(0.05)) await this.call("a finished encoder", () => encoder.copyTextureToTexture({ texture: this.box().texture }, { texture: this.box().texture }, [4, 4]));
    this.waiting = this.random.chance(0.2) ? [commands] : [];
    for (const one of [...(this.waiting.length ? [] : [commands]), ...waiting]) await this.call("submit", () => device.queue.submit([one]));
    for (const buffer of this.outputs.splice(0)) {
      device.pushErrorScope("validation");
      this.log.push({ what: "the blocks in a buffer", result: [...(await read(device, buffer))].join() });
      await device.popErrorScope();
    }
  }

  async look() {
    for (const texture of [...this.visible].slice(-4)) {
      for (let level = 0; level < texture.mipLevelCount; level++) {
        this.log.push({ what: `level ${level} of ${describe(texture)}`, texels: await sample(this.device, texture, level), slack: slackOf(texture.format) });
      }
    }
  }
}

const STEPS = { newTexture: 4, writeTexture: 8, copyBufferToTexture: 5, copyTextureToBuffer: 3, copyTextureToTexture: 4, createView: 2, destroy: 0.5, submit: 10, look: 1.5 };
let device;

export async function run(seed, length, isFlat = false) {
  const sequence = new Sequence((device ??= await createDevice()), seed, isFlat);
  const names = Object.entries(STEPS).flatMap(([name, weight]) => Array(2 * weight).fill(name));
  for (const name of ["newTexture", "newTexture", ...Array.from({ length }, () => sequence.random.pick(names)), "submit", "look"]) await sequence[name]();
  sequence.textures.forEach((texture) => texture.destroy());
  return sequence.log;
}
