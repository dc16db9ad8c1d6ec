// The viewer in a real window, on an X server of its own.

import assert from "node:assert/strict";
import { spawn } from "node:child_process";
import { once } from "node:events";
import { mkdtempSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { test } from "node:test";
import { reference, sample, shows, target, waitToSee } from "./pictures.js";

/** Xvfb keeps its screen in an XWD file: a header, a colour map, then BGRX pixels. */
function readScreen(path) {
  const file = readFileSync(path);
  const field = (number) => file.readUInt32BE(4 * number);
  const [width, height] = [field(4), field(5)];
  const data = file.subarray(field(0) + 12 * field(19));
  for (let at = 0; at < 4 * width * height; at += 4) [data[at], data[at + 2]] = [data[at + 2], data[at]];
  return { width, height, data };
}

async function openWindow(context, args, backend) {
  const folder = mkdtempSync(`${tmpdir()}/bcn-window-`);
  const server = spawn("Xvfb", ["-displayfd", "1", "-screen", "0", "1200x760x24", "-nolisten", "tcp", "-fbdir", folder]);
  const [display] = await once(server.stdout, "data");
  const env = { ...process.env, DISPLAY: `:${Number(display)}`, WAYLAND_DISPLAY: undefined, WGPU_BACKEND: backend };
  const viewer = spawn(`${target}/debug/examples/viewer`, args, { env, stdio: "inherit" });
  context.after(async () => {
    for (const child of [viewer, server]) {
      if (child.kill()) await once(child, "exit");
    }
    rmSync(folder, { recursive: true });
  });
  return () => {
    assert.equal(viewer.exitCode, null, "the viewer has exited");
    return readScreen(`${folder}/Xvfb_screen0`);
  };
}

test("with no file, the window shows the first sample", async (context) => {
  const screenshot = await openWindow(context, [], "vulkan");
  await waitToSee(screenshot, reference(readFileSync(sample("emblem_bc7.dds"))));
  assert.ok(!shows(screenshot(), reference(readFileSync(sample("tiles_bc5.dds")))), "the comparison can fail");
});

test("on GL, the window shows the file that it is given", async (context) => {
  const screenshot = await openWindow(context, [sample("postcard_bc3.dds")], "gl");
  const postcard = reference(readFileSync(sample("postcard_bc3.dds")));
  await waitToSee(screenshot, postcard);
  postcard.data[postcard.data.findIndex((alpha, at) => at % 4 === 3 && alpha < 64)] = 192;
  assert.ok(!shows(screenshot(), postcard), "the comparison sees one wrong alpha");
});
