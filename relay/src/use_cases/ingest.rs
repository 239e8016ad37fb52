//! The way in for fixes. Each format's adapter yields a [`Fix`], which goes from here to the live boat, the
//! store, the boat's races and its logbook.

use std::sync::Arc;

use abeam_nav::instruments::undo_week_rollover;
use abeam_nav::{Fix, Time};
use abeam_protocol::BoatId;
use abeam_protocol::api::FixOutcome;

use crate::domains::Domains;
use crate::domains::fleet::QueuedFixes;
use crate::domains::logbook::Logbook;
use crate::foundations::error::Result;

/// A phone that is less sure than this has its place from a mast or a Wi-Fi network ashore.
const WORST_ACCURACY_M: f64 = 500.0;

/// One report from a phone's app.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct PhoneFix {
    pub fix: Fix,
    pub accuracy_m: Option<f64>,
}

/// Moves the live boat at once, and says what each fix did, in time order. The future resolves when all of
/// them are stored for good. It fails at once if the boat has been deleted.
pub(crate) fn admit(
    domains: &Domains,
    boat: BoatId,
    fixes: Vec<Fix>,
    now: Time,
) -> Result<(Vec<FixOutcome>, impl Future<Output = Result<()>> + use<>)> {
    let (outcomes, queued) = domains.fleet.admit(boat, fixes, now)?;
    let count = queued.fixes.len() as u64;
    let counter = domains.metrics.fixes_stored.clone();
    let earliest = queued.fixes.first().filter(|fix| Logbook::is_late(fix, now));
    let late = earliest.map(|fix| (Arc::clone(&domains.logbook), fix.time));
    let stored = pass_to_races(domains, queued);
    let acknowledged = async move {
        stored.await?;
        counter.inc_by(count);
        match late {
            // It is boxed so that the future of a live fix stays small.
            Some((logbook, time)) => Box::pin(logbook.note_late_fixes(boat, time)).await,
            None => Ok(()),
        }
    };
    Ok((outcomes, acknowledged))
}

/// Gives new fixes to the races that their boat is in. The future resolves when they are stored.
pub(crate) fn pass_to_races(
    domains: &Domains,
    queued: QueuedFixes,
) -> impl Future<Output = Result<()>> + use<> {
    domains.regattas.hear(queued.boat, &queued.fixes);
    domains.regattas.share_with_peers(queued.boat, &queued.fixes);
    queued.stored
}

/// A phone resends a report until it gets success, so this fails only if a good fix could not be stored.
/// Any other failure would jam the phone's queue.
pub(crate) async fn take_phone_report(
    domains: &Domains,
    boat: BoatId,
    report: Option<PhoneFix>,
    now: Time,
) -> Result<FixOutcome> {
    let fleet = &domains.fleet;
    let dismiss = |outcome| {
        fleet.count_report(boat, outcome);
        Ok(outcome)
    };
    let Some(PhoneFix { mut fix, accuracy_m }) = report else {
        return dismiss(FixOutcome::NoPosition);
    };
    if accuracy_m.is_some_and(|metres| metres > WORST_ACCURACY_M) {
        return dismiss(FixOutcome::Implausible);
    }
    fix.time = undo_week_rollover(fix.time, now);
    if let Err(rejection) = fleet.check_fix(boat, fix, now) {
        return Ok(rejection.outcome());
    }
    if fleet.has_stored(boat, fix.time).await? {
        return dismiss(FixOutcome::Duplicate);
    }
    let (outcomes, stored) = admit(domains, boat, vec![fix], now)?;
    stored.await?;
    Ok(outcomes.first().copied().unwrap_or(FixOutcome::Late))
}
