// The room that the table stands in: the camera's picture, and how the device is held.
// Both go only to the viewer in this page. `viewer/src/device/camera.rs` is the other side.

/** The picture is cut down to this, because each one is copied on its way to the GPU. */
const MOST_PIXELS_A_SIDE = 960;

const REFUSED = "The camera was refused, so the table has a plain backdrop. Allow it in the browser's settings for this site.";
const MISSING = "This page can find no camera, so the table has a plain backdrop. It needs one, and an address that starts with https.";
const UNANCHORED = "This device cannot anchor the table, so it turns with the device.";

/** TypeScript's library knows nothing of WebXR. @type {any} */
const xr = window;

export class Room {
  /** How the device is held, as the numbers that `DevicePose::read` takes. */
  pose = new Float32Array();
  offersAnchor = false;

  /** @type {string | undefined} */
  #trouble;
  /** @type {{width: number, data: Uint8Array} | undefined} */
  #picture;
  /** @type {MediaStream | undefined} */
  #stream;
  /** @type {any} */
  #session;
  #video = Object.assign(document.createElement("video"), { muted: true, playsInline: true });
  #canvas = document.createElement("canvas");
  #closed = new AbortController();

  constructor() {
    this.#startCamera();
    // Safari gives the angles only once it has asked.
    xr.DeviceOrientationEvent?.requestPermission?.().catch(console.warn);
    window.addEventListener("deviceorientation", (event) => this.#turn(event), { signal: this.#closed.signal });
    xr.navigator.xr?.isSessionSupported("immersive-ar").then(
      (/** @type {boolean} */ isOffered) => (this.offersAnchor = isOffered),
      console.warn,
    );
  }

  async #startCamera() {
    try {
      this.#stream = await navigator.mediaDevices.getUserMedia({ video: { facingMode: "environment" } });
    } catch (error) {
      this.#trouble = error instanceof DOMException && error.name === "NotAllowedError" ? REFUSED : MISSING;
      return;
    }
    if (this.#closed.signal.aborted || this.#session) {
      return this.#stopCamera();
    }
    this.#video.srcObject = this.#stream;
    this.#video.play().catch(console.warn);
  }

  #stopCamera() {
    this.#stream?.getTracks().forEach((track) => track.stop());
    this.#video.srcObject = null;
  }

  /** @param {DeviceOrientationEvent} event */
  #turn({ alpha, beta, gamma }) {
    if (alpha !== null && beta !== null && gamma !== null && !this.#session) {
      this.pose = Float32Array.of(alpha, beta, gamma, screen.orientation?.angle ?? 0);
    }
  }

  takeTrouble() {
    const trouble = this.#trouble;
    this.#trouble = undefined;
    return trouble;
  }

  takePicture() {
    const { videoWidth, videoHeight, readyState } = this.#video;
    const context = this.#canvas.getContext("2d", { willReadFrequently: true });
    if (context && readyState >= HTMLMediaElement.HAVE_CURRENT_DATA) {
      const [width, height] = fitted(videoWidth, videoHeight);
      Object.assign(this.#canvas, { width, height });
      context.drawImage(this.#video, 0, 0, width, height);
      return { width, data: new Uint8Array(context.getImageData(0, 0, width, height).data.buffer) };
    }
    const picture = this.#picture;
    this.#picture = undefined;
    return picture;
  }

  /** The page stays on the screen as WebXR's overlay, and takes the pose and the picture from it. */
  async anchor() {
    this.offersAnchor = false;
    this.#stopCamera();
    try {
      const requiredFeatures = ["hit-test", "dom-overlay", "camera-access"];
      const options = { requiredFeatures, domOverlay: { root: document.body } };
      this.#session = await xr.navigator.xr.requestSession("immersive-ar", options);
      await this.#track(this.#session);
      this.offersAnchor = true;
    } catch (error) {
      console.warn(error);
      this.#trouble = UNANCHORED;
      this.#session?.end().catch(console.warn);
    }
    this.#session = undefined;
    if (!this.#closed.signal.aborted) {
      this.#startCamera();
    }
  }

  /** Reads the pose and the picture until the session ends. @param {any} session */
  async #track(session) {
    const ended = new Promise((resolve) => session.addEventListener("end", resolve));
    const gl = /** @type {WebGL2RenderingContext} */ (
      document.createElement("canvas").getContext("webgl2", { xrCompatible: true })
    );
    session.updateRenderState({ baseLayer: new xr.XRWebGLLayer(session, gl) });
    const [binding, read] = [new xr.XRWebGLBinding(session, gl), textureReader(gl)];
    const space = await session.requestReferenceSpace("local");
    const probe = await session.requestHitTestSource({ space: await session.requestReferenceSpace("viewer") });

    /** @param {number} _time @param {any} frame */
    const follow = (_time, frame) => {
      session.requestAnimationFrame(follow);
      const view = frame.getViewerPose(space)?.views[0];
      if (view?.camera) {
        const { position: at, orientation: turn } = view.transform;
        const surface = frame.getHitTestResults(probe)[0]?.getPose(space)?.transform.position.y ?? NaN;
        const halfHeight = 1 / view.projectionMatrix[5];
        this.pose = Float32Array.of(at.x, at.y, at.z, turn.x, turn.y, turn.z, turn.w, halfHeight, surface);
        this.#picture = read(binding.getCameraImage(view.camera), view.camera);
      }
    };
    session.requestAnimationFrame(follow);
    await ended;
  }

  close() {
    this.#closed.abort();
    this.#stopCamera();
    this.#session?.end().catch(console.warn);
  }
}

/**
 * @param {number} width
 * @param {number} height
 */
function fitted(width, height) {
  const scale = Math.min(1, MOST_PIXELS_A_SIDE / Math.max(width, height));
  return [width, height].map((side) => Math.max(1, Math.round(side * scale)));
}

/**
 * Returns a function that reads a texture back, cut down and with its top row first.
 * @param {WebGL2RenderingContext} gl
 */
function textureReader(gl) {
  const [whole, small, store] = [gl.createFramebuffer(), gl.createFramebuffer(), gl.createRenderbuffer()];
  gl.bindRenderbuffer(gl.RENDERBUFFER, store);
  gl.renderbufferStorage(gl.RENDERBUFFER, gl.RGBA8, MOST_PIXELS_A_SIDE, MOST_PIXELS_A_SIDE);
  gl.bindFramebuffer(gl.FRAMEBUFFER, small);
  gl.framebufferRenderbuffer(gl.FRAMEBUFFER, gl.COLOR_ATTACHMENT0, gl.RENDERBUFFER, store);
  return (/** @type {WebGLTexture} */ texture, /** @type {{width: number, height: number}} */ size) => {
    const [width, height] = fitted(size.width, size.height);
    gl.bindFramebuffer(gl.READ_FRAMEBUFFER, whole);
    gl.framebufferTexture2D(gl.READ_FRAMEBUFFER, gl.COLOR_ATTACHMENT0, gl.TEXTURE_2D, texture, 0);
    gl.bindFramebuffer(gl.DRAW_FRAMEBUFFER, small);
    gl.blitFramebuffer(0, 0, size.width, size.height, 0, height, width, 0, gl.COLOR_BUFFER_BIT, gl.LINEAR);
    gl.bindFramebuffer(gl.READ_FRAMEBUFFER, small);
    const data = new Uint8Array(4 * width * height);
    gl.readPixels(0, 0, width, height, gl.RGBA, gl.UNSIGNED_BYTE, data);
    return { width, data };
  };
}
