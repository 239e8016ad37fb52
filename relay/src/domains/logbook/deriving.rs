//! Keeps a boat's trips in step with its fixes. It is done when they are read, and costs ingest nothing.
//!
//! A bookmark says when that was last done. A fix that comes too late for the next reading to look
//! back to it leaves an amendment in the store, before it is acknowledged.

use std::time::Duration;

use abeam_nav::trip::{TripMeter, TripSplitter};
use abeam_nav::{Fix, Time};
use abeam_protocol::{BoatId, TripId, UserId};
use serde::{Deserialize, Serialize};

use super::{Logbook, Trip};
use crate::foundations::error::Result;
use crate::foundations::ids::new_id;
use crate::foundations::records::{Batch, Guard, GuardedBy, Marker, Revised};
use crate::foundations::store::{Kind, Record, Scan};

/// Deriving looks back this far past the bookmark, so only an older fix needs an amendment.
const LATE: Duration = Duration::from_hours(1);
const DAY_MS: i64 = 86_400_000;

/// The bookmark: the boat's trips are right up to this time, but for any amendments.
#[derive(Serialize, Deserialize)]
struct TripsDerivedUntil {
    boat: BoatId,
    time: Time,
    #[serde(default)]
    revision: u64,
}

/// An amendment: the boat's fixes have changed on or after this day. A whole day's late fixes leave only one.
#[derive(Serialize, Deserialize)]
struct StaleTripDay {
    boat: BoatId,
    day: Time,
}

impl Record for TripsDerivedUntil {
    const KIND: Kind = Kind::Bookmarks;

    fn key(&self) -> String {
        self.boat.to_string()
    }

    fn owner(&self) -> Option<UserId> {
        None
    }
}

/// A bookmark does not name its boat's owner, whose lock it is written under.
impl GuardedBy<UserId> for TripsDerivedUntil {
    fn is_guarded_by(&self, _: UserId) -> bool {
        true
    }
}

impl Revised for TripsDerivedUntil {
    fn revision_mut(&mut self) -> &mut u64 {
        &mut self.revision
    }
}

impl Record for StaleTripDay {
    const KIND: Kind = Kind::Amendments;

    fn key(&self) -> String {
        format!("{}/{}", self.boat, self.day.unix_ms() / DAY_MS)
    }

    fn owner(&self) -> Option<UserId> {
        None
    }
}

impl Marker for StaleTripDay {}

impl Logbook {
    /// Says that a boat's fixes have changed from a time on, so that its trips are derived again.
    pub(crate) fn note_track_change(&self, batch: &mut Batch, boat: BoatId, from: Time) {
        let day = Time::from_unix_ms(from.unix_ms().div_euclid(DAY_MS) * DAY_MS);
        batch.set_marker(&StaleTripDay { boat, day });
    }

    /// Whether a fix is too old for the next reading to look back to it.
    pub(crate) fn is_late(fix: &Fix, now: Time) -> bool {
        fix.time + LATE < now
    }

    /// Call this once late fixes are in the store, and before they are acknowledged.
    pub(crate) async fn note_late_fixes(&self, boat: BoatId, earliest: Time) -> Result<()> {
        let mut batch = Batch::new();
        self.note_track_change(&mut batch, boat, earliest);
        self.records.commit(batch).await?;
        if self.fleet.exists(boat) { Ok(()) } else { self.clear_amendments(boat).await }
    }

    /// Removes the amendments of a boat that has been deleted.
    pub(crate) async fn clear_amendments(&self, boat: BoatId) -> Result<()> {
        let mut batch = Batch::new();
        for amendment in self.records.all::<StaleTripDay>(Scan::under(boat)).await? {
            batch.clear_marker(&amendment);
        }
        self.records.commit(batch).await
    }

    pub(super) async fn delete_bookmark(&self, owner: &Guard<UserId>, boat: BoatId) -> Result<()> {
        match self.records.get::<TripsDerivedUntil>(boat).await? {
            Some(bookmark) => self.records.delete(owner, &bookmark).await,
            None => Ok(()),
        }
    }

    pub(super) async fn derive_all_trips(&self, owner: UserId, now: Time) -> Result<()> {
        for boat in self.fleet.owned_by(owner) {
            self.derive_trips(&self.accounts.lock(owner).await?, boat, now).await?;
        }
        Ok(())
    }

    /// The bookmark moves forward last, so work that is cut short is done again at the next reading.
    pub(super) async fn derive_trips(
        &self,
        owner: &Guard<UserId>,
        boat: BoatId,
        now: Time,
    ) -> Result<()> {
        let amendments = self.records.all::<StaleTripDay>(Scan::under(boat)).await?;
        let bookmark = self.records.get(boat).await?;
        let mut bookmark =
            bookmark.unwrap_or(TripsDerivedUntil { boat, time: Time::MIN, revision: 0 });
        let newest = self.records.last_fixes(boat, Time::MAX, 1).await?.pop();
        let is_current = amendments.is_empty()
            && newest.is_none_or(|fix| fix.time + TripSplitter::REST < bookmark.time);
        if is_current || !self.fleet.exists(boat) {
            return Ok(());
        }
        let changed =
            amendments.iter().map(|amendment| amendment.day).fold(bookmark.time - LATE, Time::min);
        if !amendments.is_empty() {
            let mut batch = Batch::new();
            bookmark.time = changed;
            batch.put(owner, &mut bookmark);
            amendments.iter().for_each(|amendment| batch.clear_marker(amendment));
            self.records.commit(batch).await?;
        }
        self.derive_since(owner, boat, changed - TripSplitter::LONGEST_SILENCE, now).await?;
        self.records.put(owner, &mut TripsDerivedUntil { time: now, ..bookmark }).await
    }

    /// Derives afresh every trip that reaches to `since`. Each keeps its id, and what was written in it.
    async fn derive_since(
        &self,
        owner: &Guard<UserId>,
        boat: BoatId,
        since: Time,
        now: Time,
    ) -> Result<()> {
        let mut before = self.trips_of(owner.key()).await?;
        before.retain(|trip| trip.boat == boat && trip.span().1 >= since);
        before.sort_by_key(|trip| trip.from);
        let (mut trips, mut unpinned): (Vec<_>, Vec<_>) =
            before.iter().cloned().partition(|trip| trip.is_pinned);

        let from = unpinned.first().map_or(since, |first| first.from.min(since));
        for span in self.find_spans(boat, from, &trips, now).await? {
            let found = Trip::new(TripId(new_id()), owner.key(), boat, span);
            let parts = unpinned.extract_if(.., |trip| trip.overlaps(&found));
            let joined = parts.reduce(|mut first, other| {
                first.absorb(&other);
                first
            });
            trips.push(Trip { from: span.0, to: span.1, ..joined.unwrap_or(found) });
        }
        for orphan in unpinned.into_iter().filter(Trip::has_owners_additions) {
            match trips.iter_mut().find(|trip| !trip.is_deleted && trip.overlaps(&orphan)) {
                Some(heir) => heir.absorb(&orphan),
                None => trips.push(Trip { is_pinned: true, is_open: false, ..orphan }),
            }
        }

        let latest = trips.iter().map(|trip| trip.from).max();
        for trip in trips.iter_mut().filter(|trip| !trip.is_deleted) {
            let mut log = TripMeter::default();
            self.fleet.walk_track(boat, trip.span(), now, |fix, _| log.add(fix)).await?;
            trip.figures = log.figures().into();
            trip.to = log.span().map_or(trip.to, |(_, last)| last.max(trip.to));
            if !trip.is_pinned {
                trip.is_open = Some(trip.from) == latest && now < trip.to + TripSplitter::REST;
            }
            if !before.contains(trip) {
                self.records.put(owner, trip).await?;
            }
        }
        for gone in before.iter().filter(|old| trips.iter().all(|kept| kept.id != old.id)) {
            self.records.delete(owner, gone).await?;
        }
        Ok(())
    }

    /// Finds when the boat was under way from a time on, outside its `pinned` trips, which are in order.
    async fn find_spans(
        &self,
        boat: BoatId,
        mut from: Time,
        pinned: &[Trip],
        now: Time,
    ) -> Result<Vec<(Time, Time)>> {
        let mut splitter = TripSplitter::default();
        for (starts, ends) in pinned.iter().map(Trip::span).chain([(Time::MAX, Time::MAX)]) {
            if from < starts {
                let gap = (from, starts.plus_ms(-1));
                self.fleet.walk_track(boat, gap, now, |fix, _| splitter.add(fix)).await?;
                splitter.interrupt();
            }
            from = from.max(ends.plus_ms(1));
        }
        Ok(splitter.finish())
    }
}
