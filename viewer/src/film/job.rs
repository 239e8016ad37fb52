//! A film that is being made in the background.

use std::path::PathBuf;
use std::sync::Arc;

use tokio::sync::oneshot;

use super::encoder;
use super::error::{Result, encoder_error};
use super::spec::{Film, Progress};
use crate::render::GpuContext;

/// A film that is being made beside the viewer.
#[derive(Debug)]
pub(crate) struct FilmJob {
    pub progress: Arc<Progress>,
    outcome: oneshot::Receiver<Result<PathBuf>>,
}

impl FilmJob {
    /// `gpu` is the viewer's own device, which a browser must share with the film.
    pub(crate) fn start(film: Film, file: PathBuf, gpu: Option<GpuContext>) -> Self {
        let progress = Arc::<Progress>::default();
        let (reply, outcome) = oneshot::channel();
        let shared = Arc::clone(&progress);
        encoder::in_background(gpu, async move |gpu| {
            let _ = reply.send(async { film.render_to(gpu?, &file, &shared).await }.await);
        });
        Self { progress, outcome }
    }

    /// Returns the file or the error, once the film is over.
    pub(crate) fn outcome(&mut self) -> Option<Result<PathBuf>> {
        match self.outcome.try_recv() {
            Err(oneshot::error::TryRecvError::Closed) => {
                Some(Err(encoder_error("it stopped with no word")))
            }
            other => other.ok(),
        }
    }
}
