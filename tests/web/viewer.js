// Driving the viewer's page.

import { readFileSync } from "node:fs";

/** Each file is a name and its bytes. */
export async function choose({ page }, ...files) {
  const [chooser] = await Promise.all([page.waitForEvent("filechooser"), page.keyboard.press("o")]);
  await chooser.setFiles(files.map(([name, buffer]) => ({ name, mimeType: "application/octet-stream", buffer })));
}

export async function testDevice(site) {
  await site.status("Showing");
  await site.page.keyboard.press("t");
  await site.status(/this device|failed/);
  const [download] = await Promise.all([site.page.waitForEvent("download"), site.page.keyboard.press("s")]);
  return readFileSync(await download.path());
}

/** Waits until the panels say so, and gives the pattern's groups. */
export async function says({ page }, pattern) {
  const found = await page.waitForFunction((source) => document.getElementById("details").textContent.match(source), pattern.source, { polling: 50 });
  return (await found.jsonValue()).slice(1);
}

/** Runs in the page. The pointer never rests. */
export function fidget() {
  let step = 0;
  const move = (type, Kind) => document.getElementById("canvas")?.dispatchEvent(new Kind(type, { clientX: 300 + (step++ % 97), clientY: 300, bubbles: true }));
  setInterval(() => [move("pointermove", PointerEvent), move("mousemove", MouseEvent)], 4);
}
