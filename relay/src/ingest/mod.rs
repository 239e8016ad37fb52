//! The way in for fixes: each format's adapter yields a [`Fix`], which is admitted here.

mod journal;
pub mod osmand;

use abeam_nav::{Fix, Time};
use abeam_protocol::{BoatId, limits};

pub use self::journal::Journal;
use crate::app::App;
use crate::error::Result;

/// Why a fix that is well formed is not taken.
#[derive(Debug, Clone, PartialEq, thiserror::Error)]
pub enum Objection {
    #[error("{time} is in the future; the relay's clock says {now}")]
    Future { time: Time, now: Time },
    #[error("the relay is sailing this boat; stop its simulation first")]
    Simulating,
}

impl App {
    pub fn check_fix(&self, boat: BoatId, fix: Fix, now: Time) -> Result<Fix, Objection> {
        if fix.time > now + limits::CLOCK_LEAD {
            return Err(Objection::Future { time: fix.time, now });
        }
        if self.fleet.is_simulating(boat) { Err(Objection::Simulating) } else { Ok(fix) }
    }

    /// Shows the newest of the fixes at once. The future resolves when all are stored for good.
    pub fn admit(&self, boat: BoatId, fixes: Vec<Fix>) -> impl Future<Output = Result<()>> + use<> {
        // Reversed because `max_by_key` takes the last of equals, and the store keeps the first.
        if let Some(newest) = fixes.iter().rev().max_by_key(|fix| fix.time) {
            self.move_boat(boat, *newest);
        }
        let (count, counter) = (fixes.len() as u64, self.metrics.fixes_stored.clone());
        let stored = self.journal.append(fixes.into_iter().map(|fix| (boat, fix)).collect());
        async move {
            stored.await?;
            counter.inc_by(count);
            Ok(())
        }
    }
}
