//! Admitting fixes: judging each, moving the live boat, and queueing them for the store.

use std::cmp::Ordering;

use abeam_nav::{Fix, Time, plausibility};
use abeam_protocol::api::FixOutcome;
use abeam_protocol::{BoatId, limits};
use futures_util::FutureExt;
use futures_util::future::BoxFuture;

use super::Fleet;
use super::state::BoatInMemory;
use crate::foundations::error::{Error, Result};

/// Why a fix that is well formed is not even stored.
#[derive(Debug, Clone, PartialEq, thiserror::Error)]
pub(crate) enum FixRejection {
    #[error("{time} is in the future; the relay's clock says {now}")]
    Future { time: Time, now: Time },
    #[error("0, 0 is what a receiver with no position reports")]
    NullIsland,
    #[error("the relay is sailing this boat; stop its simulation first")]
    Simulating,
}

impl FixRejection {
    pub(crate) fn outcome(&self) -> FixOutcome {
        match self {
            Self::Future { .. } => FixOutcome::Future,
            Self::NullIsland => FixOutcome::NoPosition,
            Self::Simulating => FixOutcome::Implausible,
        }
    }
}

/// One boat's fixes that are in the journal, in time order.
#[must_use = "the races that the boat is in must hear of these"]
pub(crate) struct QueuedFixes {
    pub boat: BoatId,
    pub fixes: Vec<Fix>,
    /// This resolves when they are stored for good. Dropping it does not stop that.
    pub stored: BoxFuture<'static, Result<()>>,
}

impl Fleet {
    pub(crate) fn check_fix(&self, boat: BoatId, fix: Fix, now: Time) -> Result<Fix, FixRejection> {
        let rejection = if fix.time > now + limits::CLOCK_LEAD {
            FixRejection::Future { time: fix.time, now }
        } else if plausibility::is_null_island(&fix) {
            FixRejection::NullIsland
        } else if self.simulated.contains(&boat) {
            FixRejection::Simulating
        } else {
            return Ok(fix);
        };
        self.count_report(boat, rejection.outcome());
        Err(rejection)
    }

    /// Moves the live boat through those of the fixes that are new and believable, and says what each did,
    /// in time order. All are stored: a spike is judged again with hindsight when the track is read.
    pub(crate) fn admit(
        &self,
        id: BoatId,
        mut fixes: Vec<Fix>,
        now: Time,
    ) -> Result<(Vec<FixOutcome>, QueuedFixes)> {
        fixes.sort_by_key(|fix| fix.time);
        let mut state = self.boats.get_mut(&id).ok_or_else(|| Error::no_such("boat"))?;
        let outcomes: Vec<_> = fixes.iter().map(|&fix| self.judge(&mut state, fix)).collect();
        for same in outcomes.chunk_by(|one, next| one == next) {
            self.count(&mut state, same[0], same.len() as u64);
        }
        if outcomes.contains(&FixOutcome::Live) {
            self.announce(&mut state, now);
        }
        if fixes.iter().any(|fix| fix.readings.wind.is_some()) {
            self.anemometers.insert(id);
        }
        Ok((outcomes, self.queue(&state, fixes)))
    }

    /// Whether the store already has a fix of the boat's for that time.
    pub(crate) async fn has_stored(&self, boat: BoatId, time: Time) -> Result<bool> {
        let is_old = self.newest(boat).is_some_and(|newest| time <= newest.time);
        Ok(is_old && !self.records.track(boat, time, time, 1).await?.is_empty())
    }

    pub(crate) fn count_report(&self, id: BoatId, outcome: FixOutcome) {
        if let Some(mut state) = self.boats.get_mut(&id) {
            self.count(&mut state, outcome, 1);
        }
    }

    /// This is the only way into the journal, and it needs the boat's state to be borrowed. Deleting a boat
    /// removes that state and then empties the journal, so no fix can be stored after its boat has gone.
    pub(super) fn queue(&self, state: &BoatInMemory, fixes: Vec<Fix>) -> QueuedFixes {
        let boat = state.boat.id;
        let stored = self.journal.append(fixes.iter().map(|&fix| (boat, fix)).collect()).boxed();
        QueuedFixes { boat, fixes, stored }
    }

    fn judge(&self, state: &mut BoatInMemory, fix: Fix) -> FixOutcome {
        match state.newest.map(|newest| fix.time.cmp(&newest.time)) {
            Some(Ordering::Less) => FixOutcome::Late,
            Some(Ordering::Equal) => FixOutcome::Duplicate,
            _ if !state.boat.simulated && !state.spike_filter.believes(fix) => {
                FixOutcome::Implausible
            }
            _ => {
                state.take_own_fix(fix);
                self.navigate(state, fix);
                FixOutcome::Live
            }
        }
    }

    fn count(&self, state: &mut BoatInMemory, outcome: FixOutcome, reports: u64) {
        self.metrics.reports.get_or_create(&[("outcome", outcome.as_str())]).inc_by(reports);
        *state.reports.entry(outcome).or_default() += reports;
    }
}
