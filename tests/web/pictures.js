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

/** Whether the screen shows every opaque pixel of the picture, somewhere, at a whole zoom. */
export function shows(screen, picture, slack = SLACK) {
  const opaque = [];
  for (let at = 0; at < picture.width * picture.height; at++) {
    if (picture.data[4 * at + 3] === 255) opaque.push(at);
  }
  if (opaque.length < 1000) throw new Error("too few opaque pixels to compare");
  // Scattered pixels come first, and rule a wrong place out at once.
  const pixels = [...Array.from({ length: 64 }, (_, n) => opaque[(n * 7919) % opaque.length]), ...opaque];

  for (let zoom = 1; zoom <= 8; zoom++) {
    for (let top = 0; top + zoom * picture.height <= screen.height; top++) {
      for (let left = 0; left + zoom * picture.width <= screen.width; left++) {
        const matches = (at) => {
          const [x, y] = [left + zoom * (at % picture.width), top + zoom * Math.floor(at / picture.width)];
          const isNear = (channel) => Math.abs(screen.data[4 * (y * screen.width + x) + channel] - picture.data[4 * at + channel]) <= slack;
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
