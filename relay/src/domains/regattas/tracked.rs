//! The races that somebody has lately asked about, and the way that new fixes reach their engines.

use std::collections::BTreeSet;
use std::mem;
use std::sync::Arc;
use std::time::Duration;

use abeam_nav::{Fix, Time};
use abeam_protocol::{BoatId, RaceId};
use parking_lot::Mutex;

use super::Regattas;
use super::broadcast::RaceSnapshot;
use super::engine::{AnalysedRace, RaceEngine};
use super::race::Race;
use crate::foundations::error::{Error, Result};

/// An engine that nobody has asked about for this long is dropped.
const IDLE: Duration = Duration::from_mins(10);
/// Past so many unread fixes, their boats are read from the store again instead.
const MOST_PENDING_FIXES: usize = 100_000;

#[derive(Debug, Default)]
pub(super) struct TrackedRace {
    pending: Mutex<PendingInput>,
    engine: Arc<tokio::sync::Mutex<Option<RaceEngine>>>,
    /// Each [`RaceSubscription`] holds a clone of this.
    pub subscribers: Arc<()>,
    /// The race's one [`Broadcast`] holds this lock.
    pub broadcast: Arc<tokio::sync::Mutex<()>>,
    /// What has come from the relay that drives the race, and is not yet on this relay's stream.
    pub from_driver: Mutex<Option<RaceSnapshot>>,
}

/// What has happened since the engine was last read.
#[derive(Debug, Default)]
struct PendingInput {
    fixes: Vec<(BoatId, Fix)>,
    /// The boats whose stored track, or whose owner's zones or standing, have changed.
    stale: BTreeSet<BoatId>,
    last_asked: Option<Time>,
    has_engine: bool,
    /// When the engine last found that the race ended.
    ends: Option<Time>,
}

impl TrackedRace {
    pub(super) fn is_watched(&self) -> bool {
        Arc::strong_count(&self.subscribers) > 1
    }

    pub(super) fn has_engine(&self) -> bool {
        self.pending.lock().has_engine
    }
}

impl Regattas {
    /// Takes fixes that are already in the journal or the store, so that an engine gets each either from
    /// there or from here.
    pub(crate) fn hear(&self, boat: BoatId, new: &[Fix]) {
        for (race, tracked) in self.tracked_with(boat) {
            let PendingInput { fixes, stale, has_engine: true, .. } = &mut *tracked.pending.lock()
            else {
                continue;
            };
            fixes.extend(new.iter().filter(|fix| race.area.holds(fix)).map(|&fix| (boat, fix)));
            if fixes.len() > MOST_PENDING_FIXES {
                stale.extend(mem::take(fixes).into_iter().map(|(boat, _)| boat));
            }
        }
    }

    /// Has the engines read a boat's track again, because what may be shown of its past has changed.
    pub(crate) fn mark_stale(&self, boat: BoatId) {
        for (_, tracked) in self.tracked_with(boat) {
            tracked.pending.lock().stale.insert(boat);
        }
    }

    pub(crate) fn drop_idle_engines(&self, now: Time) {
        self.tracked.retain(|_, tracked| {
            tracked.is_watched()
                || tracked.pending.lock().last_asked.is_some_and(|time| time + IDLE > now)
        });
    }

    /// When the race ended, if an engine has found that.
    pub(super) fn known_end(&self, id: RaceId) -> Option<Time> {
        self.tracked.get(&id)?.pending.lock().ends
    }

    pub(super) fn track(&self, id: RaceId, now: Time) -> Arc<TrackedRace> {
        let tracked = Arc::clone(&self.tracked.entry(id).or_default());
        tracked.pending.lock().last_asked = Some(now);
        tracked
    }

    /// Brings a race's engine up to date, and reads it off the async threads.
    pub(super) async fn view_race<T: Send + 'static>(
        &self,
        id: RaceId,
        now: Time,
        read: impl FnOnce(&AnalysedRace<'_>) -> T + Send + 'static,
    ) -> Result<T> {
        self.visible_race(id)?;
        let tracked = self.track(id, now);
        let mut slot = Arc::clone(&tracked.engine).lock_owned().await;
        let (regatta, race) = self.visible_race(id)?;
        let (fixes, stale) = {
            let mut pending = tracked.pending.lock();
            pending.has_engine = true;
            (mem::take(&mut pending.fixes), mem::take(&mut pending.stale))
        };
        // If this fails or is dropped there is no engine, and the next reader starts afresh.
        let mut engine = RaceEngine::renewed(slot.take(), &regatta, &race, &stale, now);
        self.feed(&mut engine, &regatta, &fixes).await?;
        let work = move || {
            let view = slot.insert(engine).view(&regatta, &race);
            tracked.pending.lock().ends = view.analysis.ends();
            read(&view)
        };
        tokio::task::spawn_blocking(work).await.map_err(Error::internal)
    }

    fn tracked_with(&self, boat: BoatId) -> Vec<(Arc<Race>, Arc<TrackedRace>)> {
        let regattas = self.with_boat(boat);
        let races = regattas.iter().flat_map(|regatta| &regatta.races);
        races
            .filter_map(|(id, race)| Some((Arc::clone(race), Arc::clone(&*self.tracked.get(id)?))))
            .collect()
    }
}
