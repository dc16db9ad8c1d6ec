// The files that the engines load in the tests, each with PNG files or raw texels of the same texture.

import { mkdirSync, writeFileSync } from "node:fs";
import { bcn as tool } from "../../../tests/web/pictures.js";
import { dds, ktx, ktx2, noise, project, readSample } from "./support.js";

export const PICTURES = ["emblem.dds", "bc7.dds", "bc1.dds", "bc2.dds", "bc3.dds", "short.dds", "odd.dds", "zlib-ktx2.dds", "bottom-up-bc1.ktx", "bottom-up-bc7.ktx", "one-layer.ktx2", "unmirrored.dds"];

/** A rectangle of one of a square sample's levels, by whole blocks. */
function crop(file, [left, top], [width, height], { blockBytes = 16, skip = 0, level = 0 } = {}) {
  const acrossAt = (level) => Math.ceil((file.readUInt32LE(16) >> level) / 4);
  const across = acrossAt(level);
  for (let larger = 0; larger < level; larger++) skip += 16 * acrossAt(larger) ** 2;
  const blocks = [];
  for (let y = top / 4; y < Math.ceil((top + height) / 4); y++) {
    for (let x = left / 4; x < Math.ceil((left + width) / 4); x++) {
      blocks.push(file.subarray(148 + 16 * (y * across + x) + skip).subarray(0, blockBytes));
    }
  }
  return Buffer.concat(blocks);
}

/** BC7 in which each block whose shape may lack a mirror image is replaced by the one before it. */
function withMirrors(blocks) {
  for (let at = 16; at < blocks.length; at += 16) {
    const start = blocks.readUInt16LE(at);
    const mode = Math.log2(start & -start);
    const hasLateShape = [1, 3, 7].includes(mode) && (start >> (mode + 1)) & 32;
    if (mode === 0 || mode === 2 || hasLateShape) blocks.copy(blocks, at, at - 16, at);
  }
  return blocks;
}

/** 128x64 texels of a sample, with the levels below them. */
const withLevels = (file, format) => {
  const blocks = Buffer.concat([0, 1, 2, 3, 4, 5].map((level) => crop(file, [128 >> level, 128 >> level], [128 >> level, 64 >> level], { level })));
  return dds({ format, width: 128, height: 64, levels: 6, blocks: format === "bc7" ? withMirrors(blocks) : blocks });
};

/** The same ramps, with their endpoints as signed bytes. */
const signed = (blocks) => blocks.map((byte, at) => (at % 8 < 2 ? byte ^ 0x80 : byte));

/** Old-style and uncompressed, as the engines' own loaders read it. */
function plainDds({ width, height }, rgba) {
  const bgra = rgba.map((_, at) => rgba[at % 2 ? at : at ^ 2]);
  const file = Buffer.concat([dds({ format: "bc1", width, height }).subarray(0, 128), bgra]);
  [0x41, 0, 32, 0xff0000, 0xff00, 0xff, 0xff000000].forEach((word, index) => file.writeUInt32LE(word, 80 + 4 * index));
  return file;
}

const UNLIT = { pbrMetallicRoughness: { baseColorTexture: { index: 0 } }, extensions: { KHR_materials_unlit: {} } };

function gltf(image, plain, { material = UNLIT, minFilter = 9729 } = {}) {
  const quad = Buffer.from(Float32Array.of(-1, -1, 0, 1, -1, 0, -1, 1, 0, 1, 1, 0, 0, 1, 1, 1, 0, 0, 1, 0).buffer);
  const extension = image && { MSFT_texture_dds: { source: 1 } };
  return JSON.stringify({
    asset: { version: "2.0" },
    extensionsUsed: ["KHR_materials_unlit", "MSFT_texture_dds"],
    extensionsRequired: plain ? [] : ["MSFT_texture_dds"],
    scenes: [{ nodes: [0] }],
    scene: 0,
    nodes: [{ mesh: 0 }],
    meshes: [{ primitives: [{ attributes: { POSITION: 0, TEXCOORD_0: 1 }, mode: 5, material: 0 }] }],
    materials: [material],
    samplers: [{ minFilter }],
    textures: [{ source: plain ? 0 : undefined, sampler: 0, extensions: extension }],
    images: [{ uri: plain ?? "" }, { uri: image }],
    buffers: [{ byteLength: 80, uri: `data:application/octet-stream;base64,${quad.toString("base64")}` }],
    bufferViews: [{ buffer: 0, byteLength: 48 }, { buffer: 0, byteOffset: 48, byteLength: 32 }],
    accessors: [
      { bufferView: 0, componentType: 5126, count: 4, type: "VEC3", min: [-1, -1, 0], max: [1, 1, 0] },
      { bufferView: 1, componentType: 5126, count: 4, type: "VEC2" },
    ],
  });
}

export function writeFiles() {
  mkdirSync(`${project}/files`, { recursive: true });
  const write = (name, bytes) => writeFileSync(`${project}/files/${name}`, bytes);
  const convert = (file, ...flags) => tool(["decode", "-", "-o", "-", "--engine", "cpu", ...flags], file);
  const transcode = (file, ...flags) => tool(["transcode", "-", "-o", "-", "--engine", "cpu", ...flags], file);
  const [emblem, postcard, tiles, sky] = ["emblem_bc7", "postcard_bc3", "tiles_bc5", "sky_bc6h"].map((name) => readSample(`${name}.dds`));
  const size = { width: 128, height: 64 };
  const colors = crop(postcard, [40, 24], [128, 64], { blockBytes: 8, skip: 8 });
  const normals = crop(tiles, [0, 0], [128, 64]);
  const heights = crop(tiles, [20, 12], [128, 64], { blockBytes: 8, skip: 8 });
  // Among so many random blocks, some have no mirror image.
  const unmirrored = Buffer.concat([crop(emblem, [100, 60], [128, 60]), noise(512)]);

  // None but the first says that it is sRGB.
  const pictures = {
    "emblem.dds": emblem,
    "bc7.dds": dds({ format: "bc7", ...size, blocks: withMirrors(crop(emblem, [100, 60], [128, 64])) }),
    "bc1.dds": dds({ format: "bc1", ...size, blocks: colors }),
    "bc2.dds": dds({ format: "bc2", width: 16, height: 8, blocks: noise(128) }),
    "bc3.dds": dds({ format: "bc3", width: 16, height: 8, blocks: noise(128) }),
    "short.dds": dds({ format: "bc3", width: 8, height: 3, blocks: noise(32, 2) }),
    "odd.dds": dds({ format: "bc3", width: 123, height: 61, blocks: crop(postcard, [40, 24], [123, 61]) }),
    "bottom-up-bc1.ktx": ktx({ glFormat: 0x83f1, ...size, blocks: colors, bottomUp: true }),
    "bottom-up-bc7.ktx": ktx({ glFormat: 0x8e8c, ...size, blocks: crop(emblem, [100, 60], [128, 64]), bottomUp: true }),
    "one-layer.ktx2": ktx2({ vkFormat: 133, ...size, blocks: colors }),
    // Its name gives no warning that it needs the inflaters.
    "zlib-ktx2.dds": ktx2({ vkFormat: 133, ...size, blocks: colors, zlib: true }),
    "unmirrored.dds": dds({ format: "bc7", ...size, blocks: unmirrored }),
    "levels.dds": withLevels(emblem, "bc7"),
    "bc4u.dds": dds({ format: "bc4u", ...size, blocks: heights }),
    "bc4s.dds": dds({ format: "bc4s", ...size, blocks: signed(heights) }),
    "bc5u.dds": dds({ format: "bc5u", ...size, blocks: normals }),
    "bc5s.dds": dds({ format: "bc5s", ...size, blocks: signed(normals) }),
  };
  const bc3 = dds({ format: "bc3", ...size, blocks: noise(8192) });
  pictures["alpha.dds"] = bc3;
  pictures["rxgb.dds"] = Buffer.concat([bc3.subarray(0, 84), Buffer.from("RXGB"), bc3.subarray(88, 128), bc3.subarray(148)]);
  const withAlphaMode = (file, mode) => Buffer.concat([file.subarray(0, 144), Buffer.of(mode), file.subarray(145)]);
  write("premultiplied.dds", withAlphaMode(bc3, 2));
  pictures["called-opaque.dds"] = withAlphaMode(bc3, 3);
  pictures["opaque.dds"] = withAlphaMode(dds({ format: "bc3", ...size, blocks: noise(8192).map((byte, at) => (at % 16 < 2 ? 255 : at % 16 < 8 ? 0 : byte)) }), 3);
  for (const [name, file] of Object.entries(pictures)) {
    write(name, file);
    write(`${name}.png`, convert(file, ...(name.startsWith("bc5") ? ["--normal-z"] : [])));
  }
  write("bc5u-stored.png", convert(pictures["bc5u.dds"]));
  const equirect = withLevels(sky, "bc6hu");
  write("equirect.dds", equirect);
  write("equirect.raw", convert(equirect, "--to", "raw", "--mip", "0"));

  const faces = [0, 1, 2, 3, 4, 5].map((face) => crop(postcard, [32 + 40 * face, 96 + 4 * face], [32, 32]));
  const cube = dds({ format: "bc3", width: 32, height: 32, cube: true, blocks: Buffer.concat(faces) });
  write("cube.dds", cube);
  write("array.dds", dds({ format: "bc3", width: 32, height: 32, layers: 6, blocks: Buffer.concat(faces) }));
  write("array.raw", convert(cube, "--to", "raw"));
  for (const [face, blocks] of faces.entries()) {
    write(`face${face}.dds`, dds({ format: "bc3", width: 32, height: 32, blocks }));
    write(`face${face}.png`, convert(cube, "--face", `${face}`));
  }

  write("sky.dds", sky);
  write("sky.raw", convert(sky, "--to", "raw"));
  const side = sky.readUInt32LE(16);
  const hdr = dds({ format: "bc6hu", width: side, height: side, blocks: crop(sky, [0, 0], [side, side]) });
  write("hdr.dds", hdr);
  for (const [name, file] of Object.entries({ emblem, hdr, cube, tiles: pictures["bc5u.dds"] })) write(`${name}.ktx2`, transcode(file));
  write("etc2.ktx2", transcode(pictures["bc1.dds"], "--as-small-as-bc", "--color-space", "srgb"));
  write("astc-hdr.ktx2", transcode(sky, "--target", "astc-hdr"));

  const plain = plainDds(size, convert(pictures["bc1.dds"], "--to", "raw"));
  write("plain.dds", plain);
  write("plain.dds.png", convert(pictures["bc1.dds"]));
  write("cut-plain.dds", plain.subarray(0, 1000));
  write("etc.dds", dds({ format: "bc1", width: 4, height: 4, dxgi: 200 }));
  write("cut.dds", emblem.subarray(0, 1000));
  write("volume.dds", dds({ format: "bc1", width: 4, height: 4, depth: 2 }));

  write("png.gltf", gltf(undefined, "bc1.dds.png"));
  write("bc1.gltf", gltf("bc1.dds", "bc7.dds.png"));
  write("bc7.gltf", gltf(`data:image/vnd-ms.dds;base64,${pictures["bc7.dds"].toString("base64")}`));
  write("bc7-png.gltf", gltf(undefined, "bc7.dds.png"));
  write("named.gltf", gltf(undefined, "bc1.dds"));
  const occlusion = { pbrMetallicRoughness: { metallicFactor: 0 }, occlusionTexture: { index: 0 } };
  const variants = {
    mips: ["alpha.dds", { minFilter: 9987 }],
    occlusion: ["bc4u.dds", { material: occlusion }],
    rough: ["bc4u.dds", { material: { ...occlusion, pbrMetallicRoughness: { metallicFactor: 0, baseColorTexture: { index: 0 } } } }],
  };
  for (const [name, [image, options]] of Object.entries(variants)) {
    write(`${name}.gltf`, gltf(image, undefined, options));
    write(`${name}-png.gltf`, gltf(undefined, `${image}.png`, options));
  }
  write("cut.gltf", gltf("cut.dds"));
  write("cut-with-png.gltf", gltf("cut.dds", "bc1.dds.png"));
}
