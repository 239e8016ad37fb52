// Keeps the viewer's files, so that it opens with no signal. It never keeps the API's answers.

const SCRIPTS = ["boot.js", "film.js", "outline.js", "page.js", "room.js", "viewer.js"];
const FILES = [...SCRIPTS, "viewer_bg.wasm", "style.css", "icon.svg"];
/** On a weak signal, the page that is kept is used after this long. */
const PATIENCE_MS = 3000;

const worker = /** @type {ServiceWorkerGlobalScope} */ (/** @type {unknown} */ (self));
const home = worker.registration.scope;
/** The URL of one build's folder. Its cache has the same name. */
const app = new URL(worker.location.href).searchParams.get("app") ?? home;

async function keepFiles() {
  const cache = await caches.open(app);
  await cache.addAll([home, ...FILES.map((file) => app + file)]);
  await worker.skipWaiting();
}

async function dropOlderBuilds() {
  const older = (await caches.keys()).filter((name) => name.startsWith(home) && name !== app);
  await Promise.all(older.map((name) => caches.delete(name)));
}

/**
 * Fetches the relay's page if it can be had, so that a new build is noticed.
 * @param {Request} request
 * @returns {Promise<Response>}
 */
async function frontPage(request) {
  const kept = await caches.match(home, { ignoreVary: true });
  if (!kept) {
    return fetch(request);
  }
  const reply = await fetch(request, { signal: AbortSignal.timeout(PATIENCE_MS) }).catch(() => kept);
  return reply.ok ? reply : kept;
}

worker.addEventListener("install", (event) => event.waitUntil(keepFiles()));
worker.addEventListener("activate", (event) => event.waitUntil(dropOlderBuilds()));
worker.addEventListener("fetch", (event) => {
  const { request } = event;
  if (request.url.split(/[?#]/)[0] === home) {
    event.respondWith(frontPage(request));
  } else if (request.url.startsWith(app)) {
    event.respondWith(caches.match(request, { ignoreVary: true }).then((kept) => kept ?? fetch(request)));
  }
});
