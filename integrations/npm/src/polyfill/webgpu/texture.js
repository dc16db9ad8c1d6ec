// A BC texture, which is a real one of texels or of other blocks.

import { BcnError } from "../../error.js";
import { blocksOf, bytesOf, cellsAlong, rowBytes } from "../../formats.js";
import { formatName } from "../../job.js";
import { TextureUsage } from "../../webgpu/flags.js";
import { aligned } from "../../webgpu/scratch.js";
import { Blanks, levelSizes } from "../blanks.js";
import { BC_FORMATS, labelFor } from "./emulation.js";
import { SLICED_3D } from "./features.js";
import { checkDescriptor, count, readSize } from "./rules.js";

/** @import { Cells, Format } from "../../types.js" */
/** @import { Box } from "../blanks.js" */
/** @import { Emulation } from "./emulation.js" */
/** @import { Reason } from "./rules.js" */

const { COPY_SRC, COPY_DST, TEXTURE_BINDING } = TextureUsage;
const BAND_BYTES = 1 << 20;

/**
 * The page's descriptor, but for some members. It may have inherited the others.
 * @template {object} T
 * @param {T} descriptor
 * @param {object} changes
 * @returns {T}
 */
export const amended = (descriptor, changes) => Object.setPrototypeOf({ ...changes }, descriptor);

/**
 * Makes an invalid object, with an error that has the reason.
 * @template {{ label: string }} T
 * @param {(label: string) => T} create
 * @param {string} reason
 * @param {string} [label] The page's.
 */
export const invalid = (create, reason, label = "") => Object.assign(create(labelFor(reason)), { label });

export class Texture {
  /** @type {number[][]} Of each level. An invalid texture has none. */
  #sizes = [];
  /** @type {GPUTexture[]} With `COPY_SRC`, a texture for each level that has a texel for each block. */
  #kept = [];
  /** @type {Cells | undefined} */
  #cells;
  /** @type {Blanks | undefined} */
  #blanks;

  /**
   * @param {Emulation} emulation
   * @param {GPUTextureDescriptor} descriptor
   * @param {{ format: Format, isSrgb: boolean }} bc What its format is.
   */
  constructor(emulation, descriptor, { format, isSrgb }) {
    const { device } = emulation.host;
    const [size, levels, isVolume] = [readSize(descriptor.size), count(descriptor.mipLevelCount ?? 1), descriptor.dimension === "3d"];
    this.emulation = emulation;
    this.format = format;
    this.name = `${descriptor.format}`;
    this.usage = count(descriptor.usage);
    this.viewFormats = Array.from(descriptor.viewFormats ?? [], String);

    let choice;
    let reason = checkDescriptor(amended(descriptor, { viewFormats: this.viewFormats }), size, format, emulation.features.has(SLICED_3D));
    try {
      choice = reason ? undefined : emulation.choose({ format, width: size[0], height: size[1], images: size[2], levels, isVolume });
    } catch (error) {
      if (!(error instanceof BcnError)) throw error;
      reason = error.message;
    }
    if (!choice) {
      const create = (/** @type {string} */ label) => device.createTexture(amended(descriptor, { label, size, format: "rgba8unorm", viewFormats: [], usage: 0 }));
      this.handle = invalid(create, `${reason}`, descriptor.label);
      return;
    }

    this.#cells = choice.cells;
    this.#sizes = levelSizes(size, levels, isVolume);
    const [viewFormats, usage] = [this.viewFormats.map((name) => this.#realName(name)), (this.usage & TEXTURE_BINDING) | COPY_DST];
    this.handle = device.createTexture(amended(descriptor, { size, format: formatName(choice.cells, isSrgb), viewFormats, usage }));
    this.#blanks = new Blanks(format, choice.output, this.#sizes);
    if (!this.#blanks.isEmpty) emulation.blank.add(this);

    const bcBytes = this.#sizes.reduce((sum, size) => sum + bytesOf(blocksOf(format), size), 0);
    this.account = emulation.account.openFor(this.handle);
    this.account.add({ bytes: choice.byteLength + (this.usage & COPY_SRC ? bcBytes : 0), bcBytes });
    if (this.usage & COPY_SRC) emulation.own(() => (this.#kept = this.#sizes.map((size) => this.#createKept(size))));
  }

  /**
   * A level's size up to the end of its blocks, if there is such a level.
   * @param {number} level
   */
  paddedSize(level) {
    const size = this.#sizes.at(level);
    return size && [...this.#inBlocks(size).slice(0, 2).map((blocks) => 4 * blocks), size[2]];
  }

  /**
   * Where the blocks of a box are kept, and its size there.
   * @param {Box} box
   */
  kept({ level, origin, size }) {
    const texture = this.#kept.at(level);
    return texture && { place: { texture, origin: this.#inBlocks(origin) }, size: this.#inBlocks(size) };
  }

  /** @param {GPUTextureViewDescriptor} descriptor */
  createView(descriptor) {
    const { format = this.name, usage = 0 } = descriptor;
    /** @type {Reason} */
    const reason =
      (`${format}` !== this.name && !this.viewFormats.includes(`${format}`) && `${format} is not among the texture's view formats`) ||
      ((usage & ~this.usage) > 0 && "a view cannot have a usage that its texture lacks");
    if (reason) return invalid((label) => this.handle.createView({ label, mipLevelCount: 0 }), reason, descriptor.label);
    // The real texture's other usages mean nothing to a view.
    return this.handle.createView(amended(descriptor, { format: this.#realName(`${format}`), usage: usage && (usage & TEXTURE_BINDING || COPY_DST) }));
  }

  /** @param {Box} [box] What the queue is about to write. Without it, all zeros that are still due are written. */
  writeZeros(box) {
    const [blanks, cells, { device, scratch }] = [this.#blanks, this.#cells, this.emulation.host];
    const images = (box ? blanks?.takeUnder(box) : blanks?.takeAll()) ?? [];
    if (!blanks || !cells || !images.length) return;
    // All cells are the same, so one short buffer serves every band of every level.
    const [side, bytesPerRow] = [cells.hasBlocks ? 4 : 1, aligned(rowBytes(cells, this.#sizes[0][0]))];
    const bandRows = Math.min(Math.ceil(BAND_BYTES / bytesPerRow), cellsAlong(cells, this.#sizes[0][1]));
    scratch.submit((encoder) => {
      const { buffer, offset } = scratch.take(encoder, "blocks", bandRows * bytesPerRow);
      device.queue.writeBuffer(buffer, offset, blanks.cells(bandRows * bytesPerRow));
      for (const { level, origin: [, , z], size } of images) {
        const [across, down] = size.map((texels) => cellsAlong(cells, texels));
        for (let row = 0; row < down; row += bandRows) {
          const place = { texture: this.handle, mipLevel: level, origin: [0, side * row, z] };
          encoder.copyBufferToTexture({ buffer, offset, bytesPerRow }, place, [side * across, side * Math.min(bandRows, down - row)]);
        }
      }
    });
  }

  /** The page has destroyed it. */
  free() {
    this.#kept.forEach((texture) => texture.destroy());
    this.emulation.blank.delete(this);
    this.account?.close();
  }

  /** @param {string} name Of a BC format. */
  #realName(name) {
    return this.#cells && formatName(this.#cells, Boolean(BC_FORMATS.get(name)?.isSrgb));
  }

  /** @param {number[]} texels */
  #inBlocks([x, y, z]) {
    return [cellsAlong(blocksOf(this.format), x), cellsAlong(blocksOf(this.format), y), z];
  }

  /** @param {number[]} size */
  #createKept(size) {
    const format = blocksOf(this.format).bytesPerCell === 8 ? "rg32uint" : "rgba32uint";
    const { label, dimension } = this.handle;
    return this.emulation.host.device.createTexture({ label, dimension, size: this.#inBlocks(size), format, usage: COPY_SRC | COPY_DST });
  }
}
