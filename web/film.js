// Encodes a film's frames. `viewer/src/film/browser.rs` is the other side.

import { saveFile } from "./page.js";

/** H.264 at level 4.0: Baseline, which everything plays, and then Main and High. */
const CODECS = ["avc1.420028", "avc1.4d0028", "avc1.640028"];

/** What a browser with none of those may be able to record, the best first. */
const RECORDINGS = ["video/mp4;codecs=avc1", "video/webm;codecs=vp9", "video/webm", "video/mp4"];

/** @param {number} ms */
const sleep = (ms) => new Promise((resolve) => setTimeout(resolve, ms));

/** @type {VideoColorSpaceInit} */
const BT_601 = { matrix: "smpte170m", primaries: "bt709", transfer: "bt709", fullRange: false };

/**
 * Converts a frame to YUV. Left to itself, a browser would use the full range of values, which some players wash out.
 * @param {Uint8Array} rgba
 * @param {number} width
 */
function toI420(rgba, width) {
  const count = rgba.length / 4;
  const planes = new Uint8Array(1.5 * count);
  for (let pixel = 0, at = 0; pixel < count; pixel++, at += 4) {
    planes[pixel] = 16.5 + 0.2568 * rgba[at] + 0.5041 * rgba[at + 1] + 0.0979 * rgba[at + 2];
  }
  const mean = (/** @type {number} */ at) => (rgba[at] + rgba[at + 4] + rgba[at + 4 * width] + rgba[at + 4 * width + 4]) / 4;
  for (let block = 0; block < count / 4; block++) {
    const at = 8 * (block + (width / 2) * Math.floor(block / (width / 2)));
    const [red, green, blue] = [mean(at), mean(at + 1), mean(at + 2)];
    planes[count + block] = 128.5 - 0.1482 * red - 0.291 * green + 0.4392 * blue;
    planes[1.25 * count + block] = 128.5 + 0.4392 * red - 0.3678 * green - 0.0714 * blue;
  }
  return planes;
}

class Recorder {
  /** The file so far. A browser can move blobs out of memory. @type {Blob[]} */
  parts = [];
  /** Frames that are waiting for the muxer. @type {{bytes: Uint8Array, isKey: boolean}[]} */
  chunks = [];
  /** @type {Error | undefined} */
  failure;
  extension = "mp4";

  take() {
    return this.chunks.shift();
  }

  /** @param {Uint8Array<ArrayBuffer>} bytes */
  keep(bytes) {
    this.parts.push(new Blob([bytes]));
  }

  /**
   * @param {string} stem
   * @param {Uint8Array<ArrayBuffer>} head
   * @returns {string} The file's name.
   */
  save(stem, head) {
    const name = `${stem}.${this.extension}`;
    saveFile(name, new Blob([head, ...this.parts]));
    return name;
  }

  check() {
    if (this.failure) {
      throw this.failure;
    }
  }
}

/** Encodes with WebCodecs, which is told the time of each frame. */
class WebCodecsEncoder extends Recorder {
  needsMuxer = true;
  frames = 0;

  /** @param {VideoEncoderConfig & {framerate: number}} config */
  constructor(config) {
    super();
    this.config = config;
    this.encoder = new VideoEncoder({
      output: (chunk) => {
        const bytes = new Uint8Array(chunk.byteLength);
        chunk.copyTo(bytes);
        this.chunks.push({ bytes, isKey: chunk.type === "key" });
      },
      error: (error) => (this.failure = error),
    });
    this.encoder.configure(config);
  }

  /** @param {Uint8Array<ArrayBuffer>} pixels */
  async add(pixels) {
    this.check();
    const { width: codedWidth, height: codedHeight, framerate } = this.config;
    const timestamp = Math.round((1e6 * this.frames) / framerate);
    const planes = toI420(pixels, codedWidth);
    const frame = new VideoFrame(planes, { format: "I420", codedWidth, codedHeight, timestamp, colorSpace: BT_601 });
    this.encoder.encode(frame, { keyFrame: this.frames++ % (2 * framerate) === 0 });
    frame.close();
    while (this.encoder.encodeQueueSize > 2 && !this.failure) {
      await sleep(4);
    }
  }

  async flush() {
    this.check();
    await this.encoder.flush();
  }

  close() {
    if (this.encoder.state !== "closed") {
      this.encoder.close();
    }
  }
}

/** Encodes with MediaRecorder, which goes by the clock, and so is paused while each frame is drawn. */
class MediaRecorderEncoder extends Recorder {
  needsMuxer = false;
  /** How much longer the film should be by now than it has run for. */
  owedMs = 0;

  /**
   * @param {VideoEncoderConfig & {framerate: number}} config
   * @param {string} mimeType
   */
  constructor({ width, height, framerate, bitrate }, mimeType) {
    super();
    this.frameMs = 1000 / framerate;
    this.extension = mimeType.includes("webm") ? "webm" : "mp4";
    this.canvas = Object.assign(document.createElement("canvas"), { width, height });
    this.context = this.canvas.getContext("2d", { willReadFrequently: true });
    this.tape = new MediaRecorder(this.canvas.captureStream(), { mimeType, videoBitsPerSecond: bitrate });
    this.tape.ondataavailable = ({ data }) => this.parts.push(data);
    this.tape.onerror = () => (this.failure = new Error("the browser's recorder failed"));
  }

  /** @param {Uint8Array<ArrayBuffer>} pixels */
  async add(pixels) {
    this.check();
    this.owedMs += this.frameMs;
    // On a slow device each frame runs over, and some are left out to keep the film to its length.
    if (this.owedMs <= 0) {
      return;
    }
    const started = performance.now();
    if (this.tape.state === "inactive") {
      this.tape.start(1000);
    } else {
      this.tape.resume();
    }
    this.context?.putImageData(new ImageData(new Uint8ClampedArray(pixels.buffer), this.canvas.width), 0, 0);
    await new Promise(requestAnimationFrame);
    await sleep(Math.max(8, this.owedMs - (performance.now() - started)));
    this.tape.pause();
    this.owedMs -= performance.now() - started;
  }

  async flush() {
    this.check();
    await new Promise((resolve) => {
      this.tape.onstop = resolve;
      this.tape.stop();
    });
  }

  close() {
    this.tape.stop();
    this.tape.stream.getTracks().forEach((track) => track.stop());
  }
}

/**
 * @param {number} width
 * @param {number} height
 * @param {number} framerate
 * @param {number} bitrate
 * @returns {Promise<WebCodecsEncoder | MediaRecorderEncoder>}
 */
export async function startRecorder(width, height, framerate, bitrate) {
  const avc = /** @type {const} */ ({ format: "annexb" });
  const configs = CODECS.map((codec) => ({ codec, width, height, framerate, bitrate, avc }));
  for (const config of "VideoEncoder" in window ? configs : []) {
    if ((await VideoEncoder.isConfigSupported(config)).supported) {
      return new WebCodecsEncoder(config);
    }
  }
  const mimeType = RECORDINGS.find((it) => "MediaRecorder" in window && MediaRecorder.isTypeSupported(it));
  if (!mimeType) {
    throw new Error("this browser cannot record video");
  }
  return new MediaRecorderEncoder(configs[0], mimeType);
}
