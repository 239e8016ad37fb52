//! What all phone apps have in common: one report a request, resent until it gets success.

use abeam_nav::Fix;
use abeam_nav::instruments::undo_week_rollover;
use abeam_protocol::BoatId;
use abeam_protocol::api::Outcome;

use crate::app::App;
use crate::clock;
use crate::error::Result;

/// A phone that is less sure than this has its place from a mast or a Wi-Fi network ashore.
const WORST_ACCURACY_M: f64 = 500.0;

#[derive(Debug, Clone, Copy, PartialEq)]
pub struct PhoneFix {
    pub fix: Fix,
    pub accuracy_m: Option<f64>,
}

impl App {
    /// It fails only if a good fix could not be stored. Any other failure would jam the phone's queue.
    pub async fn take_report(&self, boat: BoatId, report: Option<PhoneFix>) -> Result<Outcome> {
        let dismiss = |outcome| {
            self.count_report(boat, outcome);
            Ok(outcome)
        };
        let Some(PhoneFix { mut fix, accuracy_m }) = report else {
            return dismiss(Outcome::NoPosition);
        };
        if accuracy_m.is_some_and(|metres| metres > WORST_ACCURACY_M) {
            return dismiss(Outcome::Implausible);
        }
        let now = clock::now();
        fix.time = undo_week_rollover(fix.time, now);
        if let Err(objection) = self.check_fix(boat, fix, now) {
            return Ok(objection.outcome());
        }
        let is_old = self.fleet.newest(boat).is_some_and(|newest| fix.time <= newest.time);
        if is_old && !self.store.track(boat, fix.time, fix.time, 1).await?.is_empty() {
            return dismiss(Outcome::Duplicate);
        }
        let (outcomes, stored) = self.admit(boat, vec![fix]);
        stored.await?;
        Ok(outcomes.first().copied().unwrap_or(Outcome::Late))
    }
}
