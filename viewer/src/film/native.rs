//! Encoding with OpenH264, into a file.

use std::fs::File;
use std::io::{self, Seek, Write};
use std::path::{Path, PathBuf};

use image::RgbaImage;
use openh264::OpenH264API;
use openh264::encoder::{
    EncoderConfig, FrameRate, FrameType, IntraFramePeriod, RateControlMode, SpsPpsStrategy,
    VuiConfig,
};
use openh264::formats::{RgbaSliceU8, YUVBuffer};

use super::FRAMES_A_SECOND;
use super::error::{FilmError, Result, encoder_error};
use super::mp4::Muxer;
use crate::offscreen::open_gpu;
use crate::render::GpuContext;

pub(super) struct Encoder {
    codec: openh264::encoder::Encoder,
    muxer: Muxer,
    /// This scratch file has no name, so nothing is left of it however the program ends.
    frames: File,
    path: PathBuf,
}

impl Encoder {
    pub(super) async fn start(path: &Path, _size: [u32; 2], frames: u32) -> Result<Self> {
        let config = EncoderConfig::new()
            // An even quality. To hold a bit rate, OpenH264 would have to skip frames.
            .rate_control_mode(RateControlMode::Off)
            .max_frame_rate(FrameRate::from_hz(FRAMES_A_SECOND as f32))
            .intra_frame_period(IntraFramePeriod::from_num_frames(2 * FRAMES_A_SECOND))
            .sps_pps_strategy(SpsPpsStrategy::ConstantId)
            .skip_frames(false)
            .vui(VuiConfig::bt601());
        let scratch = if path.is_dir() {
            Err(io::ErrorKind::IsADirectory.into())
        } else {
            tempfile::tempfile_in(folder_of(path))
        };
        Ok(Self {
            codec: openh264::encoder::Encoder::with_api_config(OpenH264API::from_source(), config)
                .map_err(encoder_error)?,
            muxer: Muxer::new(frames)?,
            frames: scratch.map_err(|error| FilmError::File(path.into(), error))?,
            path: path.into(),
        })
    }

    pub(super) async fn add(&mut self, picture: &RgbaImage) -> Result<()> {
        let pixels =
            RgbaSliceU8::new(picture, (picture.width() as usize, picture.height() as usize));
        let coded =
            self.codec.encode(&YUVBuffer::from_rgba8_source(pixels)).map_err(encoder_error)?;
        let bytes = self.muxer.add(&coded.to_vec(), coded.frame_type() == FrameType::IDR)?;
        self.frames.write_all(&bytes).map_err(|error| FilmError::File(self.path.clone(), error))
    }

    pub(super) async fn finish(self) -> Result<PathBuf> {
        let head = self.muxer.finish()?;
        let mut frames = self.frames;
        let path = self.path;
        let mut write = || {
            let mut file = tempfile::Builder::new()
                .make_in(folder_of(&path), |scratch_path| File::create_new(scratch_path))?;
            file.write_all(&head)?;
            frames.rewind()?;
            io::copy(&mut frames, &mut file)?;
            file.as_file().sync_all()?;
            file.persist(&path).map_err(|failure| failure.error)
        };
        write().map_err(|error| FilmError::File(path.clone(), error))?;
        Ok(path)
    }
}

fn folder_of(path: &Path) -> &Path {
    path.parent().filter(|parent| !parent.as_os_str().is_empty()).unwrap_or(Path::new("."))
}

/// Runs the work on a thread and a device of its own, so that the window's frames never wait for
/// the film's.
pub(super) fn in_background(
    _: Option<GpuContext>,
    work: impl AsyncFnOnce(Result<GpuContext>) + Send + 'static,
) {
    let runtime = tokio::runtime::Handle::current();
    std::thread::spawn(move || {
        runtime.block_on(async { work(open_gpu().await.map_err(Into::into)).await })
    });
}
