//! The way in for fixes: each format's adapter yields a [`Fix`], which is admitted here.

mod journal;
pub mod osmand;
pub mod owntracks;
mod phones;
mod traffic;
mod upload;

use abeam_nav::{Fix, Time, plausibility};
use abeam_protocol::api::Outcome;
use abeam_protocol::{BoatId, limits};
use futures_util::future::OptionFuture;

pub use self::journal::Journal;
pub use self::phones::PhoneFix;
pub use self::traffic::Traffic;
pub use self::upload::bad_file;
use crate::app::App;
use crate::error::Result;

/// Why a fix that is well formed is not even stored.
#[derive(Debug, Clone, PartialEq, thiserror::Error)]
pub enum Objection {
    #[error("{time} is in the future; the relay's clock says {now}")]
    Future { time: Time, now: Time },
    #[error("0, 0 is what a receiver with no position reports")]
    NullIsland,
    #[error("the relay is sailing this boat; stop its simulation first")]
    Simulating,
}

impl Objection {
    fn outcome(&self) -> Outcome {
        match self {
            Self::Future { .. } => Outcome::Future,
            Self::NullIsland => Outcome::NoPosition,
            Self::Simulating => Outcome::Implausible,
        }
    }
}

impl App {
    pub fn check_fix(&self, boat: BoatId, fix: Fix, now: Time) -> Result<Fix, Objection> {
        let objection = if fix.time > now + limits::CLOCK_LEAD {
            Objection::Future { time: fix.time, now }
        } else if plausibility::is_null_island(&fix) {
            Objection::NullIsland
        } else if self.fleet.is_simulating(boat) {
            Objection::Simulating
        } else {
            return Ok(fix);
        };
        self.count_report(boat, objection.outcome());
        Err(objection)
    }

    /// Every fix that is to be stored goes by here. The future resolves when they are.
    pub fn record(&self, fixes: Vec<(BoatId, Fix)>) -> impl Future<Output = Result<()>> + use<> {
        let stored = self.journal.append(fixes.clone());
        self.regattas.hear(&fixes);
        self.share_with_races(&fixes);
        stored
    }

    /// Moves the live boat at once, and says what each fix did, in time order. The future resolves
    /// when all of them are stored for good: a spike is stored too, and is judged again with hindsight.
    pub fn admit(
        &self,
        boat: BoatId,
        mut fixes: Vec<Fix>,
    ) -> (Vec<Outcome>, impl Future<Output = Result<()>> + use<>) {
        fixes.sort_by_key(|fix| fix.time);
        let outcomes = self.move_boat(boat, &fixes);
        outcomes.iter().for_each(|&outcome| self.count_report(boat, outcome));
        let (count, counter) = (fixes.len() as u64, self.metrics.fixes_stored.clone());
        let amended = fixes.first().map(|fix| self.amend_logbook_if_late(boat, fix.time));
        let stored = self.record(fixes.into_iter().map(|fix| (boat, fix)).collect());
        let counted = async move {
            stored.await?;
            counter.inc_by(count);
            OptionFuture::from(amended.flatten()).await.unwrap_or(Ok(()))
        };
        (outcomes, counted)
    }
}
