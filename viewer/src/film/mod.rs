//! A trip as a short video.
//!
//! A `script` chooses the shots. The `projector` draws any moment of it off screen, from `cameras`
//! and `cards`. Each frame goes straight to the platform's encoder, so none is kept.

mod cameras;
mod cards;
#[cfg_attr(not(target_arch = "wasm32"), path = "native.rs")]
#[cfg_attr(target_arch = "wasm32", path = "browser.rs")]
mod here;
mod mp4;
mod projector;
mod script;

use std::ops::RangeInclusive;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicU32, Ordering};

use abeam_client::{Api, ApiError, Telling};
use abeam_nav::coast::Pack;
use abeam_protocol::{Secret, TripId};
use tokio::sync::oneshot;

use self::here::Encoder;
use self::projector::Projector;
use self::script::Script;
use crate::land::Coast;
use crate::studio::{Easel, Studio};
use crate::trip::Voyage;
use crate::words::Units;
use crate::{Elevation, OwnModel, Quality, StillError};

const FRAMES_A_SECOND: u32 = 30;

#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum FilmError {
    #[error("a film needs a track of at least two fixes, and this trip has {}", ["none that can be shown", "only one"][*.0])]
    TooFewFixes(usize),
    #[error(
        "a film's sides must be even numbers of at least 64 pixels, and it can be no larger than 3840 by 2160"
    )]
    Size,
    #[error("a film can last from {} to {} seconds", Film::SECONDS.start(), Film::SECONDS.end())]
    Length,
    #[error("one of the trip's photos cannot be read")]
    Photo,
    #[error("the coast did not come from the relay")]
    Coast,
    #[error("the film cannot be encoded: {0}")]
    Encoder(String),
    #[error("cannot write {}: {}", .0.display(), .1)]
    File(PathBuf, std::io::Error),
    #[error("the film was cancelled")]
    Cancelled,
    #[error(transparent)]
    Relay(#[from] ApiError),
    #[error(transparent)]
    Graphics(#[from] StillError),
}

type Result<T> = std::result::Result<T, FilmError>;

/// What to film, and how. It never shows what is in the privacy zones of the trip's owner.
#[derive(Debug, Clone)]
pub struct Film {
    api: Api,
    trip: TripId,
    key: Option<Secret>,
    /// Width and height in pixels.
    pub size: [u32; 2],
    /// By default from 20 to 30, by how much there is to show.
    pub seconds: Option<f64>,
    /// By default low on a software driver, and otherwise high.
    pub quality: Option<Quality>,
    /// Off for a track whose date is made up.
    pub shows_date: bool,
    /// With none, the land's heights are made up.
    pub elevation: Option<Elevation>,
    pub own_model: Option<Arc<OwnModel>>,
    pub(crate) coast: Option<Coast>,
    pub(crate) units: Units,
}

impl Film {
    pub const SECONDS: RangeInclusive<f64> = 1.0..=600.0;

    pub const SHAPES: [([u32; 2], &str); 3] =
        [([1280, 720], "Landscape"), ([720, 1280], "Portrait"), ([960, 960], "Square")];

    /// `key` is that of a link to the trip.
    pub fn of(api: Api, trip: TripId, key: Option<Secret>) -> Self {
        let (seconds, quality, elevation, own_model, coast, units) = Default::default();
        Self {
            api,
            trip,
            key,
            size: Self::SHAPES[0].0,
            shows_date: true,
            seconds,
            quality,
            elevation,
            own_model,
            coast,
            units,
        }
    }

    /// Without this there is no land.
    pub fn use_coast(&mut self, pack: Arc<Pack>) {
        self.coast = Some(Coast::Pack(pack));
    }

    pub fn check_size([width, height]: [u32; 2]) -> Result<()> {
        let fits = (64..=2160).contains(&width.min(height)) && width.max(height) <= 3840;
        (fits && width % 2 == 0 && height % 2 == 0).then_some(()).ok_or(FilmError::Size)
    }

    /// Writes an MP4 file, which appears only once it is whole. It keeps its thread busy.
    #[cfg(not(target_arch = "wasm32"))]
    pub async fn save(&self, file: &Path, progress: &Progress) -> Result<()> {
        self.shoot(Easel::find().await?, file, progress).await.map(drop)
    }

    /// Gives the file's name, whose extension is the encoder's choice.
    async fn shoot(&self, easel: Easel, file: &Path, progress: &Progress) -> Result<PathBuf> {
        Self::check_size(self.size)?;
        self.seconds
            .is_none_or(|it| Self::SECONDS.contains(&it))
            .then_some(())
            .ok_or(FilmError::Length)?;
        let mut telling = Telling::default();
        (telling.key, telling.shared) = (self.key.clone(), true);
        let voyage = Voyage::load(self.api.clone(), self.trip, telling).await?;
        let script = Script::of(&voyage, self.seconds, self.units, self.shows_date)?;
        let frames = (script.seconds * f64::from(FRAMES_A_SECOND)).round() as u32;

        let is_software = easel.0.get_info().device_type == wgpu::DeviceType::Cpu;
        let quality =
            self.quality.unwrap_or(if is_software { Quality::Low } else { Quality::High });

        let mut encoder = Encoder::start(file, self.size, frames).await?;
        let studio = Studio::on(easel, self.size, quality, true)?;
        let mut projector = Projector::new(self, &voyage, &script, studio).await?;
        for frame in 0..frames {
            if progress.is_cancelled.load(Ordering::Relaxed) {
                return Err(FilmError::Cancelled);
            }
            encoder
                .add(&projector.frame(f64::from(frame) / f64::from(FRAMES_A_SECOND)).await?)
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

/// A film that is being made beside the viewer.
#[derive(Debug)]
pub struct Filming {
    pub progress: Arc<Progress>,
    outcome: oneshot::Receiver<Result<PathBuf>>,
}

impl Filming {
    pub fn start(film: Film, file: PathBuf, easel: Easel) -> Self {
        let (progress, (reply, outcome)) = (Arc::<Progress>::default(), oneshot::channel());
        let shared = Arc::clone(&progress);
        here::in_background(easel, async move |easel| {
            let _ = reply.send(async { film.shoot(easel?, &file, &shared).await }.await);
        });
        Self { progress, outcome }
    }

    /// Once it is over.
    pub fn outcome(&mut self) -> Option<Result<PathBuf>> {
        match self.outcome.try_recv() {
            Err(oneshot::error::TryRecvError::Closed) => {
                Some(Err(encoding("it stopped with no word")))
            }
            other => other.ok(),
        }
    }
}

fn encoding(error: impl ToString) -> FilmError {
    FilmError::Encoder(error.to_string())
}
