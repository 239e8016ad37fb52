//! A trip as a short video.
//!
//! A `script` chooses the shots, and `frames` draws any moment of it off screen, from `cameras` and
//! `cards`. Each frame goes straight to the platform's encoder, so none is kept.

mod cameras;
mod cards;
#[cfg_attr(not(target_arch = "wasm32"), path = "native.rs")]
#[cfg_attr(target_arch = "wasm32", path = "browser.rs")]
mod encoder;
mod error;
mod frames;
mod job;
mod mp4;
mod script;
mod spec;

pub use self::error::FilmError;
pub(crate) use self::job::FilmJob;
pub use self::spec::{Film, Progress};

const FRAMES_A_SECOND: u32 = 30;
/// The shortest and the longest that a film may be.
const LENGTHS_S: std::ops::RangeInclusive<f64> = 1.0..=600.0;
