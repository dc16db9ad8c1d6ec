// The built site in headless Chromium, served on 127.0.0.1.

import { once } from "node:events";
import { existsSync, readFileSync, statSync } from "node:fs";
import { createServer } from "node:http";
import { delimiter, extname, join } from "node:path";
import { chromium } from "playwright-core";
import { PNG } from "pngjs";
import { target } from "./pictures.js";

const TYPES = { ".html": "text/html", ".js": "text/javascript", ".wasm": "application/wasm" };
const QUIET = ["--disable-background-networking", "--disable-component-update", "--disable-sync", "--disable-quic", "--no-first-run"];
const WEBGL = ["--use-angle=swiftshader", "--enable-unsafe-swiftshader"];
const WEBGPU = ["--enable-unsafe-webgpu", "--enable-features=Vulkan", "--use-vulkan=swiftshader", "--use-webgpu-adapter=swiftshader"];

function findChromium() {
  const folders = process.env.PATH.split(delimiter);
  const candidates = ["chromium", "chromium-browser", "google-chrome"].flatMap((name) => folders.map((folder) => join(folder, name)));
  const found = process.env.CHROMIUM ?? candidates.find((path) => existsSync(path));
  if (!found) throw new Error("no Chromium on PATH; set CHROMIUM");
  return found;
}

/** `handlers` answer for their own paths. */
export async function serve(folders, handlers = {}) {
  const server = createServer((request, response) => {
    const { pathname } = new URL(request.url, "http://127.0.0.1");
    if (Object.hasOwn(handlers, pathname)) return handlers[pathname](request, response);
    const path = folders.map((folder) => folder + pathname).find((path) => statSync(path, { throwIfNoEntry: false })?.isFile());
    if (!path) return response.writeHead(404).end();
    response.writeHead(200, { "content-type": TYPES[extname(path)] ?? "application/octet-stream" }).end(readFileSync(path));
  });
  await once(server.listen(0, "127.0.0.1").unref(), "listening");
  return server;
}

/** Serves `folders`, unless `origin` has a server already. `problems` collects console errors and warnings, and any request that leaves the site. */
export async function openSite({ webgpu, folders = [`${target}/site`], start = "index.html", query = "", scripts = /** @type {unknown[]} */ ([]), origin = "", ...options }) {
  const server = await serve(folders);
  origin ||= `http://127.0.0.1:${server.address().port}`;

  const browser = await chromium.launch({ executablePath: findChromium(), args: [...QUIET, ...WEBGL, ...(webgpu ? WEBGPU : [])] });
  const page = await browser.newPage({ viewport: { width: 1100, height: 620 }, ...options });
  page.setDefaultTimeout(300_000);
  for (const script of scripts) await page.addInitScript(script);
  if (!webgpu) await page.addInitScript(() => delete Navigator.prototype.gpu);

  // Playwright starts to intercept file choosers only a moment after the first listener is added. One
  // that is added beside a key press can lose that race, and the chooser then opens unseen.
  page.on("filechooser", () => {});

  const problems = [];
  page.on("pageerror", (error) => problems.push(error.message));
  page.on("request", (request) => request.url().includes(origin) || request.url().startsWith("data:") || problems.push(`requested ${request.url()}`));
  page.on("console", (message) => {
    // WebGPU and WebGL report validation errors as warnings.
    const isProblem = message.type() === "error" || (message.type() === "warning" && !message.text().includes("Performance"));
    if (isProblem) problems.push(message.text());
  });
  await page.goto(`${origin}/${start}${query}`);

  return {
    page,
    problems,
    status: (text) => page.locator("#status", { hasText: text }).waitFor({ state: "attached" }),
    screenshot: async () => PNG.sync.read(await page.screenshot()),
    close: () => browser.close().finally(() => server.close()),
  };
}
