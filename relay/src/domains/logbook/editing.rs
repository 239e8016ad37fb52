//! What an owner decides about their trips: where they start and end, their names, and who sees them.

use std::ops::RangeInclusive;

use abeam_nav::Time;
use abeam_protocol::api::{self, NewTrip, TripChanges};
use abeam_protocol::{BoatId, Secret, TripId, UserId, limits};

use super::Logbook;
use super::record::Trip;
use crate::foundations::checks;
use crate::foundations::error::{Error, Result};
use crate::foundations::ids::new_id;
use crate::foundations::records::{Batch, Guard};
use crate::foundations::secrets::Digest;

impl Logbook {
    pub(crate) async fn start(
        &self,
        user: UserId,
        boat: BoatId,
        id: TripId,
        new: NewTrip,
        now: Time,
    ) -> Result<api::Trip> {
        let guard = self.accounts.lock(user).await?;
        self.fleet.check_owner(user, boat)?;
        if let Some(made_before) = self.records.get::<Trip>(id).await? {
            return self.body(&made_before, true);
        }
        let from = new.from.unwrap_or(now);
        if new.to.is_some_and(|to| to < from) {
            return Err(Error::invalid("to", "must not be earlier than from"));
        }
        if new.to.unwrap_or(from) > now + limits::CLOCK_LEAD {
            let field = if new.to.is_some() { "to" } else { "from" };
            return Err(Error::invalid(field, "must not be in the future"));
        }
        let trip = Trip {
            name: checks::label(&new.name)?,
            is_pinned: true,
            is_open: new.to.is_none(),
            ..Trip::new(id, user, boat, (from, new.to.unwrap_or(from)))
        };
        let others = self.trips_of(user).await?;
        checks::room(others.len(), limits::TRIPS_PER_USER, "trips")?;
        if others.iter().any(|other| other.is_pinned && !other.is_deleted && other.overlaps(&trip))
        {
            return Err(Error::conflict(
                "this boat has another trip then; end that one, or delete it",
            ));
        }
        self.pin(&guard, trip, |other| other.is_pinned, now).await
    }

    /// Makes one trip of a span that has just been uploaded, and of any trips that it touches.
    pub(crate) async fn import(
        &self,
        user: UserId,
        boat: BoatId,
        span: (Time, Time),
        now: Time,
    ) -> Result<api::Trip> {
        let guard = self.accounts.lock(user).await?;
        self.fleet.check_owner(user, boat)?;
        let new = Trip::new(TripId(new_id()), user, boat, span);
        let others = self.trips_of(user).await?;
        checks::room(others.len(), limits::TRIPS_PER_USER, "trips")?;
        let known = others.into_iter().find(|other| !other.is_deleted && other.overlaps(&new));
        let trip = known.map_or(new, |known| Trip {
            from: known.from.min(span.0),
            to: known.to.max(span.1),
            is_open: known.is_open && known.is_pinned,
            ..known
        });
        self.pin(&guard, trip, |_| true, now).await
    }

    pub(crate) async fn end(&self, user: UserId, id: TripId, now: Time) -> Result<api::Trip> {
        let (guard, trip) = self.lock_own(user, id).await?;
        if !trip.is_open {
            return self.body(&trip, true);
        }
        self.pin(&guard, Trip { to: now.max(trip.to), is_open: false, ..trip }, |_| true, now).await
    }

    pub(crate) async fn merge(
        &self,
        user: UserId,
        id: TripId,
        with: TripId,
        now: Time,
    ) -> Result<api::Trip> {
        let (guard, mut trip) = self.lock_own(user, id).await?;
        let other = self.records.get::<Trip>(with).await?;
        let other = other.filter(|other| other.boat == trip.boat && !other.is_deleted);
        let other =
            other.ok_or_else(|| Error::invalid("with", "must be a trip of the same boat"))?;
        trip.from = trip.from.min(other.from);
        trip.to = trip.to.max(other.to);
        trip.is_open = [&trip, &other].iter().any(|part| part.is_open && part.is_pinned);
        self.pin(&guard, trip, |_| true, now).await
    }

    pub(crate) async fn edit(
        &self,
        user: UserId,
        id: TripId,
        changes: TripChanges,
    ) -> Result<api::Trip> {
        let (guard, mut trip) = self.lock_own(user, id).await?;
        trip.name = changes.name.map_or(Ok(trip.name), |name| checks::label(&name))?;
        trip.is_shared = changes.shared_with_friends.unwrap_or(trip.is_shared);
        self.records.put(&guard, &mut trip).await?;
        self.body(&trip, true)
    }

    /// With no key, no link to the trip works.
    pub(crate) async fn set_link(
        &self,
        user: UserId,
        id: TripId,
        key: Option<&Secret>,
    ) -> Result<()> {
        let (guard, mut trip) = self.lock_own(user, id).await?;
        trip.link = key.map(Digest::of);
        self.records.put(&guard, &mut trip).await
    }

    /// Leaves a blank in the trip's place, so that its fixes are not made a trip again. Returns its boat
    /// and its span.
    pub(crate) async fn delete(
        &self,
        batch: &mut Batch,
        owner: &Guard<UserId>,
        id: TripId,
        now: Time,
    ) -> Result<(BoatId, RangeInclusive<Time>)> {
        let trip = self.own(owner.key(), id).await?;
        let to = if trip.is_open { now.max(trip.to) } else { trip.to };
        trip.photos.iter().for_each(|photo| batch.delete_blobs(photo.id));
        let blank = Trip::new(id, trip.owner, trip.boat, (trip.from, to));
        batch.put(
            owner,
            &mut Trip { revision: trip.revision, is_pinned: true, is_deleted: true, ..blank },
        );
        Ok((trip.boat, trip.from..=to))
    }

    /// Deletes all that the logbook holds for a boat.
    pub(crate) async fn delete_all_of(&self, owner: &Guard<UserId>, boat: BoatId) -> Result<()> {
        for trip in self.trips_of(owner.key()).await?.iter().filter(|trip| trip.boat == boat) {
            let mut batch = Batch::new();
            trip.photos.iter().for_each(|photo| batch.delete_blobs(photo.id));
            batch.delete(owner, trip);
            self.records.commit(batch).await?;
        }
        self.delete_bookmark(owner, boat).await?;
        self.clear_amendments(boat).await
    }

    /// Fixes a trip's ends where they are. It takes in each trip that it overlaps and that `joins` accepts.
    async fn pin(
        &self,
        owner: &Guard<UserId>,
        mut trip: Trip,
        joins: fn(&Trip) -> bool,
        now: Time,
    ) -> Result<api::Trip> {
        trip.is_pinned = true;
        let mut others = self.trips_of(trip.owner).await?;
        others.retain(|other| other.id != trip.id && other.overlaps(&trip) && joins(other));
        for other in others.iter().filter(|other| !other.is_deleted) {
            trip.from = trip.from.min(other.from);
            trip.to = trip.to.max(other.to);
            trip.is_open |= other.is_open && other.is_pinned;
            trip.absorb(other);
        }
        let mut batch = Batch::new();
        self.note_track_change(&mut batch, trip.boat, trip.from);
        batch.put(owner, &mut trip);
        others.iter().for_each(|other| batch.delete(owner, other));
        self.records.commit(batch).await?;

        self.derive_trips(owner, trip.boat, now).await?;
        self.body(&self.records.get(trip.id).await?.unwrap_or(trip), true)
    }
}
