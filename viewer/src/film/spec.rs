//! What to film, and the loop that draws and encodes its frames.

use std::ops::RangeInclusive;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicU32, Ordering};

use abeam_client::{Api, TripQuery};
use abeam_nav::coast::Pack;
use abeam_protocol::{Secret, TripId};

use super::encoder::Encoder;
use super::error::{FilmError, Result};
use super::frames::FilmRenderer;
use super::script::FilmScript;
use super::{FRAMES_A_SECOND, LENGTHS_S};
use crate::format::Units;
use crate::land::{CoastSource, Elevation};
use crate::models::OwnModel;
use crate::offscreen::OffscreenRenderer;
use crate::render::GpuContext;
use crate::scene::Quality;
use crate::trip::TripData;

/// What to film, and how. It never shows what is in the privacy zones of the trip's owner.
#[derive(Debug, Clone)]
pub struct Film {
    pub(super) api: Api,
    trip: TripId,
    key: Option<Secret>,
    /// Width and height in pixels.
    pub size: [u32; 2],
    /// The film's length. By default it is from 20 to 30 seconds, by how much there is to show.
    pub seconds: Option<f64>,
    /// By default, the quality is low on a software driver, and otherwise high.
    pub quality: Option<Quality>,
    /// Whether the title shows the date. Switch it off for a track whose date is made up.
    pub shows_date: bool,
    /// Where the heights of the land come from. With none, they are made up.
    pub elevation: Option<Elevation>,
    pub own_model: Option<Arc<OwnModel>>,
    pub(crate) coast: Option<CoastSource>,
    pub(crate) units: Units,
}

impl Film {
    pub const SECONDS: RangeInclusive<f64> = LENGTHS_S;

    pub const SHAPES: [([u32; 2], &str); 3] =
        [([1280, 720], "Landscape"), ([720, 1280], "Portrait"), ([960, 960], "Square")];

    /// Makes the film of a trip, with the default settings. `key` is the secret key in the trip's
    /// share link.
    pub fn of(api: Api, trip: TripId, key: Option<Secret>) -> Self {
        Self {
            api,
            trip,
            key,
            size: Self::SHAPES[0].0,
            shows_date: true,
            seconds: None,
            quality: None,
            elevation: None,
            own_model: None,
            coast: None,
            units: Units::default(),
        }
    }

    /// Gives the film a coast. Without one there is no land.
    pub fn use_coast(&mut self, pack: Arc<Pack>) {
        self.coast = Some(CoastSource::Pack(pack));
    }

    pub fn check_size([width, height]: [u32; 2]) -> Result<()> {
        let fits = (64..=2160).contains(&width.min(height)) && width.max(height) <= 3840;
        (fits && width % 2 == 0 && height % 2 == 0).then_some(()).ok_or(FilmError::Size)
    }

    /// Writes an MP4 file, which appears only once it is whole. It keeps its thread busy.
    #[cfg(not(target_arch = "wasm32"))]
    pub async fn save(&self, file: &Path, progress: &Progress) -> Result<()> {
        self.render_to(crate::offscreen::open_gpu().await?, file, progress).await.map(drop)
    }

    /// Draws and encodes the film. Returns the file's name, whose extension is the encoder's
    /// choice.
    pub(super) async fn render_to(
        &self,
        gpu: GpuContext,
        file: &Path,
        progress: &Progress,
    ) -> Result<PathBuf> {
        Self::check_size(self.size)?;
        self.seconds
            .is_none_or(|seconds| Self::SECONDS.contains(&seconds))
            .then_some(())
            .ok_or(FilmError::Length)?;
        let mut query = TripQuery::default();
        query.key = self.key.clone();
        query.shared = true;
        let trip_data = TripData::load(self.api.clone(), self.trip, query).await?;
        let script = FilmScript::of(&trip_data, self.seconds, self.units, self.shows_date)?;
        let frames = (script.seconds * f64::from(FRAMES_A_SECOND)).round() as u32;

        let is_software = gpu.adapter.get_info().device_type == wgpu::DeviceType::Cpu;
        let quality =
            self.quality.unwrap_or(if is_software { Quality::Low } else { Quality::High });

        let mut encoder = Encoder::start(file, self.size, frames).await?;
        let offscreen = OffscreenRenderer::on(gpu, self.size, quality, true)?;
        let mut renderer = FilmRenderer::new(self, &trip_data, &script, offscreen).await?;
        for frame in 0..frames {
            if progress.is_cancelled.load(Ordering::Relaxed) {
                return Err(FilmError::Cancelled);
            }
            encoder
                .add(&renderer.frame(f64::from(frame) / f64::from(FRAMES_A_SECOND)).await?)
                .await?;
            progress.thousandths.store(1000 * (frame + 1) / frames, Ordering::Relaxed);
        }
        encoder.finish().await
    }
}

/// How far a film has got, and the way to stop it.
#[derive(Debug, Default)]
pub struct Progress {
    thousandths: AtomicU32,
    is_cancelled: AtomicBool,
}

impl Progress {
    pub fn percent(&self) -> u32 {
        self.thousandths.load(Ordering::Relaxed) / 10
    }

    pub fn cancel(&self) {
        self.is_cancelled.store(true, Ordering::Relaxed);
    }
}
