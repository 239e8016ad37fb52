// Downloads the viewer behind a progress bar, and starts it.

import { element, fail, recover } from "./page.js";
import load, { start } from "./viewer.js";

const NO_GRAPHICS =
  "Abeam needs WebGL2 or WebGPU, and this browser offers neither. " +
  "Switch on its hardware acceleration, or try another browser or device.";

const { kind, bytes } = document.body.dataset;
const relay = new URL("../../", import.meta.url);

/** @returns {Promise<Response>} The program, which moves the bar as it is read. */
async function download() {
  const reply = await fetch(new URL("viewer_bg.wasm", import.meta.url));
  if (!reply.ok || !reply.body) {
    throw new Error(`the relay answered ${reply.status}`);
  }
  const bar = element("progress", HTMLProgressElement);
  bar.max = Number(bytes);
  /** @type {TransformStream<Uint8Array, Uint8Array>} */
  const counter = new TransformStream({
    transform(chunk, onwards) {
      bar.value += chunk.length;
      onwards.enqueue(chunk);
    },
  });
  return new Response(reply.body.pipeThrough(counter), { headers: reply.headers });
}

/** Lets the page be put on a home screen, and open with no signal. */
function offerInstallation() {
  const href = new URL("app.webmanifest", import.meta.url).href;
  document.head.append(Object.assign(document.createElement("link"), { rel: "manifest", href }));
  const worker = new URL("worker.js", relay);
  worker.searchParams.set("app", new URL(".", import.meta.url).href);
  // Over plain HTTP or in a private window there is no service worker, and the page works only online.
  navigator.serviceWorker?.register(worker).catch(console.warn);
}

/**
 * When a browser only pretends to be a phone, it measures the canvas in the pixels of the real screen,
 * and all would be drawn too large. Without this measure, the viewer works the size out itself.
 */
function distrustDevicePixels() {
  Reflect.deleteProperty(ResizeObserverEntry.prototype, "devicePixelContentBoxSize");
}

async function boot() {
  if (Number.isInteger(devicePixelRatio) || navigator.maxTouchPoints > 0) {
    distrustDevicePixels();
  }
  const canvas = element("sea", HTMLCanvasElement);
  try {
    await load({ module_or_path: await download() });
  } catch (error) {
    console.warn(error);
    return fail("Abeam could not be downloaded. Check the connection, and try again.");
  }
  element("news", HTMLElement).textContent = "Starting…";
  canvas.addEventListener("webglcontextlost", recover);
  canvas.addEventListener("pointerup", () => canvas.focus({ preventScroll: true }));
  // The viewer takes Escape for going back, and so the browser must not.
  canvas.addEventListener("keydown", (event) => event.key === "Escape" && event.preventDefault());
  try {
    await start(canvas, kind === "link" ? location.href : relay.href, kind !== "app");
  } catch (error) {
    console.warn(error);
    return fail(NO_GRAPHICS);
  }
  if (kind !== "embed" && window.top === window) {
    canvas.focus();
  }
  if (kind === "app") {
    offerInstallation();
  }
}

// A panic in the viewer arrives as a RuntimeError.
window.addEventListener("error", ({ error }) => {
  if (error instanceof WebAssembly.RuntimeError) {
    fail("Abeam has stopped because of a fault of its own. What you had saved is safe.");
  }
});
await boot();
