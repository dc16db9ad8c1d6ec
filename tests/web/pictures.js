// Comparing screenshots with what the CPU reference decodes.

import { execFileSync } from "node:child_process";
import { setTimeout as sleep } from "node:timers/promises";
import { fileURLToPath } from "node:url";
import { PNG } from "pngjs";

export const root = fileURLToPath(new URL("../..", import.meta.url));
export const target = process.env.CARGO_TARGET_DIR ?? `${root}/target`;
export const sample = (name) => `${root}/examples/assets/${name}`;

/** Runs the tool, and returns its standard output. */
export function bcn(args, input) {
  return execFileSync(`${target}/debug/bcn`, args, { input, stdio: "pipe", maxBuffer: 1 << 28 });
}

export function reference(bytes, ...flags) {
  return PNG.sync.read(bcn(["decode", "-", "-o", "-", "--engine", "cpu", ...flags], bytes));
}

/** Drivers approximate the sRGB curve and the tone map by up to this many steps of 255. */
const SLACK = 2;

/** The grey of the viewer's chequered ground. */
const ground = (x, y) => 255 * ((Math.floor(x / 12) ^ Math.floor(y / 12)) & 1 ? 0.42 : 0.32);

/** Whether the screen shows every pixel of the picture over that ground, somewhere, at a whole zoom. */
export function shows(screen, picture, slack = SLACK) {
  // Between the arms of a cube's cross there are no texels, and so no ground.
  const isTexel = (at) => !picture.isCross || picture.data[4 * at + 3] > 0;
  const all = Array.from({ length: picture.width * picture.height }, (_, at) => at).filter(isTexel);
  const opaque = all.filter((at) => picture.data[4 * at + 3] === 255);
  if (opaque.length < 1000) throw new Error("too few opaque pixels to find the picture by");
  // Scattered pixels come first, and rule a wrong place out at once.
  const pixels = [...Array.from({ length: 64 }, (_, n) => opaque[(n * 7919) % opaque.length]), ...all];

  for (let zoom = 1; zoom <= 8; zoom++) {
    for (let top = 0; top + zoom * picture.height <= screen.height; top++) {
      for (let left = 0; left + zoom * picture.width <= screen.width; left++) {
        const matches = (at) => {
          const [x, y] = [left + zoom * (at % picture.width), top + zoom * Math.floor(at / picture.width)];
          const alpha = picture.data[4 * at + 3] / 255;
          const expected = (channel) => alpha * picture.data[4 * at + channel] + (1 - alpha) * ground(x, y);
          const isNear = (channel) => Math.abs(screen.data[4 * (y * screen.width + x) + channel] - expected(channel)) <= slack;
          return isNear(0) && isNear(1) && isNear(2);
        };
        if (pixels.every(matches)) return true;
      }
    }
  }
  return false;
}

/** Takes screenshots until one shows the picture. */
export async function waitToSee(screenshot, picture, slack) {
  for (let attempt = 0; attempt < 60; attempt++) {
    if (shows(await screenshot(), picture, slack)) return;
    await sleep(500);
  }
  throw new Error("the picture never appeared");
}
