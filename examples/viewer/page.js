// @ts-check
// What the page does around the wasm: it starts it, says when that cannot go on, and holds its frames.

const status = /** @type {HTMLElement} */ (document.getElementById("status"));
const canvas = /** @type {HTMLCanvasElement} */ (document.getElementById("canvas"));

let [hasEnded, isHeld, webGpuName] = [false, false, ""];
/** @type {FrameRequestCallback[]} */
const heldFrames = [];
const requestFrame = window.requestAnimationFrame.bind(window);
window.requestAnimationFrame = (draw) => requestFrame((time) => (isHeld || hasEnded ? heldFrames.push(draw) : draw(time)));

/** @param {() => Promise<{ default: () => Promise<unknown> }>} importViewer */
export async function start(importViewer) {
  canvas.addEventListener("webglcontextlost", deviceLost);
  // A panic ends the wasm.
  window.addEventListener("error", () => end("The viewer has stopped. Reload the page to start it again."));
  try {
    const info = (await navigator.gpu?.requestAdapter({ powerPreference: "high-performance" }))?.info;
    webGpuName = info ? [info.vendor, info.architecture, info.device, info.description].filter(Boolean).join(" ") : "";
    await (await importViewer()).default();
  } catch {
    end("The viewer could not be loaded. Check the connection, and reload the page.");
  }
}

export function started() {
  if (!hasEnded) status.className = "offscreen";
  canvas.focus();
}

/** @param {string} sentence It takes the viewer's place. The first cause stays. */
export function end(sentence) {
  if (hasEnded) return;
  [hasEnded, canvas.hidden, status.className, status.textContent] = [true, true, "", sentence];
}

export function deviceLost() {
  end("The browser took the GPU away, as it may from a tab in the background. Reload the page to go on.");
}

/**
 * Mirrors the canvas for screen readers.
 * @param {string} news They read it out.
 * @param {string} details
 */
export function announce(news, details) {
  if (!hasEnded && status.textContent !== news) status.textContent = news;
  /** @type {HTMLElement} */ (document.getElementById("details")).textContent = details;
}

/** @param {boolean} shouldHold */
export function holdFrames(shouldHold) {
  isHeld = shouldHold;
  if (!isHeld) heldFrames.splice(0).forEach((draw) => window.requestAnimationFrame(draw));
}

/** wgpu passes on only the description, which browsers leave empty. */
export const adapterName = () => webGpuName;
