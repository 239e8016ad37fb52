//! Encoding with what the browser has. `web/film.js` is the other side.

use std::path::{Path, PathBuf};

use image::RgbaImage;
use js_sys::Uint8Array;
use wasm_bindgen::prelude::*;

use super::FRAMES_A_SECOND;
use super::error::{FilmError, Result, encoder_error};
use super::mp4::Muxer;
use crate::offscreen::StillError;
use crate::render::GpuContext;

/// Half a minute at 1280×720 comes to under 16 MB, which messengers take.
const BITS_A_PIXEL: f64 = 0.14;

#[wasm_bindgen(raw_module = "./film.js")]
extern "C" {
    type Recorder;
    type Chunk;

    #[wasm_bindgen(js_name = startRecorder, catch)]
    async fn start_recorder(
        width: u32,
        height: u32,
        rate: u32,
        bits: u32,
    ) -> std::result::Result<JsValue, JsValue>;
    #[wasm_bindgen(method, getter, js_name = needsMuxer)]
    fn needs_muxer(this: &Recorder) -> bool;
    #[wasm_bindgen(method, catch)]
    async fn add(this: &Recorder, pixels: Uint8Array) -> std::result::Result<JsValue, JsValue>;
    #[wasm_bindgen(method, catch)]
    async fn flush(this: &Recorder) -> std::result::Result<JsValue, JsValue>;
    #[wasm_bindgen(method)]
    fn take(this: &Recorder) -> Option<Chunk>;
    #[wasm_bindgen(method)]
    fn keep(this: &Recorder, bytes: &[u8]);
    #[wasm_bindgen(method)]
    fn save(this: &Recorder, stem: &str, head: &[u8]) -> String;
    #[wasm_bindgen(method)]
    fn close(this: &Recorder);

    #[wasm_bindgen(method, getter)]
    fn bytes(this: &Chunk) -> Vec<u8>;
    #[wasm_bindgen(method, getter, js_name = isKey)]
    fn is_key(this: &Chunk) -> bool;
}

pub(super) struct Encoder {
    recorder: Recorder,
    /// This is `None` where the browser makes the whole file.
    muxer: Option<Muxer>,
    stem: String,
}

impl Encoder {
    pub(super) async fn start(path: &Path, [width, height]: [u32; 2], frames: u32) -> Result<Self> {
        let bits_a_second =
            ((BITS_A_PIXEL * f64::from(width * height * FRAMES_A_SECOND)) as u32).max(500_000);
        let recorder = start_recorder(width, height, FRAMES_A_SECOND, bits_a_second).await;
        let recorder: Recorder = recorder.map_err(thrown)?.unchecked_into();
        let muxer = recorder.needs_muxer().then(|| Muxer::new(frames)).transpose()?;
        Ok(Self { recorder, muxer, stem: path.with_extension("").display().to_string() })
    }

    pub(super) async fn add(&mut self, picture: &RgbaImage) -> Result<()> {
        self.recorder.add(picture.as_raw()[..].into()).await.map_err(thrown)?;
        self.mux()
    }

    pub(super) async fn finish(mut self) -> Result<PathBuf> {
        self.recorder.flush().await.map_err(thrown)?;
        self.mux()?;
        let head = self.muxer.take().map(Muxer::finish).transpose()?;
        Ok(self.recorder.save(&self.stem, &head.unwrap_or_default()).into())
    }

    fn mux(&mut self) -> Result<()> {
        while let Some((chunk, muxer)) = self.recorder.take().zip(self.muxer.as_mut()) {
            self.recorder.keep(&muxer.add(&chunk.bytes(), chunk.is_key())?);
        }
        Ok(())
    }
}

impl Drop for Encoder {
    fn drop(&mut self) {
        self.recorder.close();
    }
}

fn thrown(error: JsValue) -> FilmError {
    encoder_error(error.unchecked_into::<js_sys::Error>().message().as_string().unwrap_or_default())
}

/// Runs the work on the viewer's own device, as a web page has only one. The film's frames go
/// between the viewer's.
pub(super) fn in_background(
    gpu: Option<GpuContext>,
    work: impl AsyncFnOnce(Result<GpuContext>) + 'static,
) {
    abeam_client::platform::spawn(async { work(gpu.ok_or(StillError::NoAdapter.into())).await });
}
