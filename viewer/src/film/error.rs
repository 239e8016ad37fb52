//! Why a film can fail.

use std::path::PathBuf;

use abeam_client::ApiError;

use super::LENGTHS_S;
use crate::offscreen::StillError;

/// Why a film could not be made.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum FilmError {
    #[error("a film needs a track of at least two fixes, and this trip has {}", ["none that can be shown", "only one"][*.0])]
    TooFewFixes(usize),
    #[error(
        "a film's sides must be even numbers of at least 64 pixels, and it can be no larger than 3840 by 2160"
    )]
    Size,
    #[error("a film can last from {} to {} seconds", LENGTHS_S.start(), LENGTHS_S.end())]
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

pub(super) type Result<T> = std::result::Result<T, FilmError>;

pub(super) fn encoder_error(error: impl ToString) -> FilmError {
    FilmError::Encoder(error.to_string())
}
