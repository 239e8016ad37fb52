// What the viewer asks of its page. `viewer/src/device/browser.rs` is the other side.

/** A device at rest reports nothing by itself, and its boat would be shown as silent. */
const ASK_FOR_POSITION_MS = 20_000;
/** Graphics that are lost again this soon after starting will not be mended by starting again. */
const SETTLED_MS = 20_000;

/**
 * @template {HTMLElement} T
 * @param {string} id
 * @param {new () => T} type
 * @returns {T}
 */
export function element(id, type) {
  const found = document.getElementById(id);
  if (!(found instanceof type)) {
    throw new Error(`the page has no ${id}`);
  }
  return found;
}

/** @param {string} why Shown in place of the viewer. */
export function fail(why) {
  element("splash", HTMLElement).hidden = false;
  element("progress", HTMLElement).hidden = true;
  element("news", HTMLElement).textContent = why;
  element("outline", HTMLElement).replaceChildren();
  const again = element("again", HTMLButtonElement);
  again.hidden = false;
  again.onclick = () => location.reload();
}

/** Phones take a hidden page's graphics away. The URL holds the view, so it comes back as it was. */
export function recover() {
  fail("The browser took the graphics away from Abeam.");
  if (document.hidden) {
    document.addEventListener("visibilitychange", () => location.reload(), { once: true });
  } else if (performance.now() > SETTLED_MS) {
    location.reload();
  }
}

/**
 * @param {string} key
 * @returns {string | undefined}
 */
export function recall(key) {
  try {
    return localStorage.getItem(`abeam/${key}`) ?? undefined;
  } catch {
    return undefined;
  }
}

/**
 * Where storage is forbidden or full, the value lasts only as long as the page.
 * @param {string} key
 * @param {string | undefined} value
 */
export function remember(key, value) {
  try {
    if (value === undefined) {
      localStorage.removeItem(`abeam/${key}`);
    } else {
      localStorage.setItem(`abeam/${key}`, value);
    }
  } catch (error) {
    console.warn(error);
  }
}

/** @returns {string} */
export function fragment() {
  return location.hash.slice(1);
}

/** @param {string} text */
export function setFragment(text) {
  history.replaceState(null, "", `#${text}`);
}

/** @param {string} text */
export function setTitle(text) {
  document.title = text;
}

/** @param {boolean} isNight */
export function setNight(isNight) {
  document.body.classList.toggle("night", isNight);
}

/**
 * @param {string} accept
 * @returns {Promise<File | undefined>}
 */
export function chooseFile(accept) {
  const input = Object.assign(document.createElement("input"), { type: "file", accept });
  return new Promise((resolve) => {
    input.onchange = input.oncancel = () => resolve(input.files?.[0]);
    input.click();
  });
}

/**
 * @param {string} name
 * @param {BlobPart} bytes
 */
export function saveFile(name, bytes) {
  const href = URL.createObjectURL(new Blob([bytes]));
  Object.assign(document.createElement("a"), { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}

/**
 * @param {(reading: Float64Array) => void} onFix
 *   Given the time, latitude, longitude, error, speed and course, with NaN for what is unknown.
 * @param {(isForbidden: boolean) => void} onTrouble
 * @returns {() => void} A function that stops the watch.
 */
export function watchPosition(onFix, onTrouble) {
  let isWatching = true;
  /** @param {GeolocationPosition} position */
  const found = ({ timestamp, coords: { latitude, longitude, accuracy, speed, heading } }) =>
    isWatching &&
    onFix(Float64Array.of(timestamp, latitude, longitude, accuracy, speed ?? NaN, heading ?? NaN));
  /** @param {GeolocationPositionError} error */
  const lost = (error) => isWatching && onTrouble(error.code === error.PERMISSION_DENIED);
  const options = { enableHighAccuracy: true };
  const watch = navigator.geolocation.watchPosition(found, lost, options);
  const timer = setInterval(
    () => navigator.geolocation.getCurrentPosition(found, lost, options),
    ASK_FOR_POSITION_MS,
  );

  // A page gets no positions once the screen has gone dark.
  /** @type {WakeLockSentinel | undefined} */
  let lock;
  const stayAwake = async () => (lock = await navigator.wakeLock?.request().catch(() => undefined));
  stayAwake();
  document.addEventListener("visibilitychange", stayAwake);
  return () => {
    isWatching = false;
    navigator.geolocation.clearWatch(watch);
    clearInterval(timer);
    document.removeEventListener("visibilitychange", stayAwake);
    lock?.release();
  };
}
