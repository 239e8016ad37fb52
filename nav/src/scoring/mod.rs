//! Scoring by the low point system of the racing rules' Appendix A, all in integers.

mod handicap;
mod race;
mod series;

use std::fmt;

pub use self::handicap::Rating;
pub use self::race::{Finish, Placing, UnplacedRule, score_race};
pub use self::series::{Score, SeriesTotal, score_series};

/// A score in tenths of a point, which is as fine as the rules go.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Points(pub u32);

impl Points {
    pub fn whole(points: usize) -> Self {
        Self(10 * points as u32)
    }
}

impl From<Points> for f64 {
    fn from(Points(tenths): Points) -> Self {
        Self::from(tenths) / 10.0
    }
}

impl fmt::Display for Points {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f64::from(*self).fmt(f)
    }
}

/// The former name of [`UnplacedRule`].
#[deprecated(note = "renamed to `UnplacedRule`")]
pub type Scoring = UnplacedRule;
/// The former name of [`SeriesTotal`].
#[deprecated(note = "renamed to `SeriesTotal`")]
pub type Total = SeriesTotal;

#[cfg(test)]
mod tests;
