//! Keeps a boat's trips in step with its fixes. It is done when they are read, and costs ingest nothing.
//!
//! A bookmark says when that was last done. A fix that comes too late for the next reading to look
//! back to it leaves an amendment in the store, before it is acknowledged.

use std::time::Duration;

use abeam_nav::Time;
use abeam_nav::trip::{Log, Splitter};
use abeam_protocol::{BoatId, TripId, UserId};
use futures_util::future::BoxFuture;
use serde::{Deserialize, Serialize};

use super::Trip;
use crate::app::App;
use crate::attempts::fresh_id;
use crate::clock;
use crate::error::Result;
use crate::store::{Kind, Record, Scan};

const LATE: Duration = Duration::from_hours(1);
const DAY_MS: i64 = 86_400_000;

/// The boat's trips are right up to this time, but for any amendments.
#[derive(Serialize, Deserialize)]
struct Bookmark {
    boat: BoatId,
    time: Time,
}

/// The boat's fixes have changed on or after this day. A whole day's late fixes leave only one.
#[derive(Serialize, Deserialize)]
struct Amendment {
    boat: BoatId,
    day: Time,
}

impl Record for Bookmark {
    const KIND: Kind = Kind::Bookmarks;

    fn key(&self) -> String {
        self.boat.to_string()
    }

    fn owner(&self) -> Option<UserId> {
        None
    }
}

impl Record for Amendment {
    const KIND: Kind = Kind::Amendments;

    fn key(&self) -> String {
        format!("{}/{}", self.boat, self.day.unix_ms() / DAY_MS)
    }

    fn owner(&self) -> Option<UserId> {
        None
    }
}

impl App {
    /// It is to be awaited once the fixes have changed.
    pub fn amend_logbook(&self, boat: BoatId, from: Time) -> BoxFuture<'static, Result<()>> {
        let (store, day) =
            (self.store.clone(), Time::from_unix_ms(from.unix_ms().div_euclid(DAY_MS) * DAY_MS));
        Box::pin(async move { Ok(store.put(&Amendment { boat, day }).await?) })
    }

    pub fn amend_logbook_if_late(
        &self,
        boat: BoatId,
        from: Time,
    ) -> Option<BoxFuture<'static, Result<()>>> {
        (from + LATE < clock::now()).then(|| self.amend_logbook(boat, from))
    }

    pub(super) async fn forget_splitting(&self, boat: BoatId) -> Result<()> {
        self.store.delete_all::<Amendment>(Scan::under(boat)).await?;
        Ok(self.store.delete(&Bookmark { boat, time: Time::MIN }).await?)
    }

    pub async fn write_up_all(&self, owner: UserId) -> Result<()> {
        for boat in self.fleet.owned_by(owner) {
            let _turn = self.turn_of(owner).await?;
            self.write_up(owner, boat).await?;
        }
        Ok(())
    }

    /// The caller holds the owner's turn.
    pub(super) async fn write_up(&self, owner: UserId, boat: BoatId) -> Result<()> {
        let (now, amendments) =
            (clock::now(), self.store.all::<Amendment>(Scan::under(boat)).await?);
        let marked = self.store.get::<Bookmark>(boat).await?.map_or(Time::MIN, |it| it.time);
        let newest = self.store.last_fixes(boat, Time::MAX, 1).await?.pop();
        if amendments.is_empty() && newest.is_none_or(|it| it.time + Splitter::REST < marked) {
            return Ok(());
        }
        // The bookmark goes back first, so that a failure from here on leaves the work still to do.
        let changed = amendments.iter().map(|it| it.day).fold(marked - LATE, Time::min);
        if !amendments.is_empty() {
            self.store.put(&Bookmark { boat, time: changed }).await?;
        }
        for amendment in &amendments {
            self.store.delete(amendment).await?;
        }
        self.split(owner, boat, changed - Splitter::LONGEST_SILENCE, now).await?;
        Ok(self.store.put(&Bookmark { boat, time: now }).await?)
    }

    /// Derives afresh every trip that reaches to `since`. Each keeps its id, and what was written in it.
    async fn split(&self, owner: UserId, boat: BoatId, since: Time, now: Time) -> Result<()> {
        let mut before = self.trips_of(owner).await?;
        before.retain(|it| it.boat == boat && it.claim().1 >= since);
        before.sort_by_key(|it| it.from);
        let (mut trips, mut loose): (Vec<_>, Vec<_>) =
            before.iter().cloned().partition(|it| it.is_pinned);

        let mut splitter = Splitter::default();
        let mut from = loose.first().map_or(since, |it| it.from.min(since));
        for (starts, ends) in trips.iter().map(Trip::claim).chain([(Time::MAX, Time::MAX)]) {
            if from < starts {
                self.walk_track(boat, (from, starts.plus_ms(-1)), |fix, _| splitter.add(fix))
                    .await?;
                splitter.interrupt();
            }
            from = from.max(ends.plus_ms(1));
        }
        for span in splitter.finish() {
            let found = Trip::new(TripId(fresh_id()), owner, boat, span);
            let parts =
                loose.extract_if(.., |it| it.overlaps(&found)).reduce(|mut first, other| {
                    first.absorb(&other);
                    first
                });
            trips.push(Trip { from: span.0, to: span.1, ..parts.unwrap_or(found) });
        }
        for orphan in loose.into_iter().filter(Trip::is_written_in) {
            match trips.iter_mut().find(|it| !it.is_deleted && it.overlaps(&orphan)) {
                Some(heir) => heir.absorb(&orphan),
                None => trips.push(Trip { is_pinned: true, is_open: false, ..orphan }),
            }
        }

        let latest = trips.iter().map(|it| it.from).max();
        for trip in trips.iter_mut().filter(|it| !it.is_deleted) {
            let mut log = Log::default();
            self.walk_track(boat, trip.claim(), |fix, _| log.add(fix)).await?;
            trip.figures = log.figures().into();
            trip.to = log.span().map_or(trip.to, |it| it.1.max(trip.to));
            if !trip.is_pinned {
                trip.is_open = Some(trip.from) == latest && now < trip.to + Splitter::REST;
            }
            if !before.contains(trip) {
                self.store.put(trip).await?;
            }
        }
        for gone in before.iter().filter(|it| trips.iter().all(|kept| kept.id != it.id)) {
            self.store.delete(gone).await?;
        }
        Ok(())
    }
}
