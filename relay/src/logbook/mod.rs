//! The logbook: each boat's track as trips, with what their owner adds to them.
//!
//! A trip is only a span of time. Its figures are derived from the fixes, when someone asks.

mod album;
mod company;
mod exif;
mod record;
mod splitting;
mod story;

use std::cmp::Reverse;

use abeam_nav::Time;
use abeam_protocol::api::{self, NewTrip, TripBoat, TripChanges, TripPage};
use abeam_protocol::{BoatId, Secret, TripId, UserId, limits};

use self::record::Trip;
use crate::access::{Audience, Onlooker, may_see};
use crate::app::App;
use crate::attempts::Attempt;
use crate::error::{Error, Result};
use crate::paging::Paging;
use crate::secrets::Digest;
use crate::store::Scan;
use crate::turns::Turn;
use crate::{checks, clock};

const HOUR_MS: i64 = 3_600_000;

/// Someone who asks for a trip.
#[derive(Debug, Clone)]
pub struct Reader {
    pub onlooker: Onlooker,
    /// That of a link.
    pub key: Option<Secret>,
}

impl App {
    /// The user's own, and those that friends share.
    pub async fn list_trips(&self, user: UserId, paging: &Paging) -> Result<TripPage> {
        self.write_up_all(user).await?;
        let mut of_friends = Scan::everything().tagged([Trip::SHARED]);
        of_friends.owners = Some(self.relations.circle(user).filter(|&it| it != user).collect());
        let mut trips = self.trips_of(user).await?;
        trips.extend(self.store.all::<Trip>(of_friends).await?);

        let reader = Reader { onlooker: Onlooker::User(user), key: None };
        let shown = trips.iter().filter(|it| self.may_read(&reader, it));
        let mut trips: Vec<_> =
            shown.filter_map(|it| self.trip_body(it, it.owner == user).ok()).collect();
        let key =
            |it: &api::Trip| format!("{:016x}{}", it.from.unix_ms() - Time::MIN.unix_ms(), it.id);
        trips.retain(|it| paging.after.as_ref().is_none_or(|after| key(it) < *after));
        trips.sort_by_key(|it| Reverse((it.from, it.id)));
        let has_more = trips.drain(paging.limit.min(trips.len())..).count() > 0;
        let next = trips.last().filter(|_| has_more).map(|it| paging.path_after(&key(it)));
        Ok(TripPage::new(trips, next))
    }

    pub async fn start_trip(
        &self,
        user: UserId,
        boat: BoatId,
        id: TripId,
        new: NewTrip,
    ) -> Result<api::Trip> {
        let (_turn, now) = (self.turn_of(user).await?, clock::now());
        self.check_owner(user, boat)?;
        if let Some(made_before) = self.store.get::<Trip>(id).await? {
            return self.trip_body(&made_before, true);
        }
        let from = new.from.unwrap_or(now);
        if new.to.is_some_and(|to| to < from) {
            return Err(Error::invalid("to", "must not be earlier than from"));
        }
        if new.to.unwrap_or(from) > now + limits::CLOCK_LEAD {
            return Err(Error::invalid(
                if new.to.is_some() { "to" } else { "from" },
                "must not be in the future",
            ));
        }
        let mut trip = Trip::new(id, user, boat, (from, new.to.unwrap_or(from)));
        (trip.name, trip.is_pinned, trip.is_open) =
            (checks::label(&new.name)?, true, new.to.is_none());
        let others = self.trips_of(user).await?;
        checks::room(others.len(), limits::TRIPS_PER_USER, "trips")?;
        if others.iter().any(|it| it.is_pinned && !it.is_deleted && it.overlaps(&trip)) {
            return Err(Error::conflict(
                "this boat has another trip then; end that one, or delete it",
            ));
        }
        self.pin(trip, |it| it.is_pinned).await
    }

    /// Makes one trip of a span that has just been uploaded, and of any trips that it touches.
    pub async fn import_trip(
        &self,
        user: UserId,
        boat: BoatId,
        span: (Time, Time),
    ) -> Result<api::Trip> {
        let _turn = self.turn_of(user).await?;
        let (new, others) =
            (Trip::new(TripId(Attempt::first()?.id), user, boat, span), self.trips_of(user).await?);
        checks::room(others.len(), limits::TRIPS_PER_USER, "trips")?;
        let known = others.into_iter().find(|it| !it.is_deleted && it.overlaps(&new));
        let trip = known.map_or(new, |it| Trip {
            from: it.from.min(span.0),
            to: it.to.max(span.1),
            is_open: it.is_open && it.is_pinned,
            ..it
        });
        self.pin(trip, |_| true).await
    }

    pub async fn end_trip(&self, user: UserId, id: TripId) -> Result<api::Trip> {
        let (_turn, mut trip) = self.hold_trip(user, id).await?;
        if !trip.is_open {
            return self.trip_body(&trip, true);
        }
        (trip.to, trip.is_open) = (clock::now().max(trip.to), false);
        self.pin(trip, |_| true).await
    }

    pub async fn merge_trips(&self, user: UserId, id: TripId, with: TripId) -> Result<api::Trip> {
        let (_turn, mut trip) = self.hold_trip(user, id).await?;
        let other =
            self.store.get::<Trip>(with).await?.filter(|it| it.boat == trip.boat && !it.is_deleted);
        let other =
            other.ok_or_else(|| Error::invalid("with", "must be a trip of the same boat"))?;
        (trip.from, trip.to) = (trip.from.min(other.from), trip.to.max(other.to));
        trip.is_open = [&trip, &other].iter().any(|it| it.is_open && it.is_pinned);
        self.pin(trip, |_| true).await
    }

    pub async fn change_trip(
        &self,
        user: UserId,
        id: TripId,
        changes: TripChanges,
    ) -> Result<api::Trip> {
        let (_turn, mut trip) = self.hold_trip(user, id).await?;
        trip.name = changes.name.map_or(Ok(trip.name), |it| checks::label(&it))?;
        trip.is_shared = changes.shared_with_friends.unwrap_or(trip.is_shared);
        self.store.put(&trip).await?;
        self.trip_body(&trip, true)
    }

    /// With no key, no link works.
    pub async fn link_trip(&self, user: UserId, id: TripId, key: Option<&Secret>) -> Result<()> {
        let (_turn, trip) = self.hold_trip(user, id).await?;
        Ok(self.store.put(&Trip { link: key.map(Digest::of), ..trip }).await?)
    }

    /// It leaves a blank, so that its fixes are not made a trip again.
    pub async fn delete_trip(&self, user: UserId, id: TripId, with_track: bool) -> Result<()> {
        let (_turn, trip) = self.hold_trip(user, id).await?;
        let span = (trip.from, if trip.is_open { clock::now().max(trip.to) } else { trip.to });
        if with_track {
            self.cut_track(user, trip.boat, span.0..=span.1).await?;
        }
        self.burn_photos(&trip).await?;
        Ok(self
            .store
            .put(&Trip {
                is_pinned: true,
                is_deleted: true,
                ..Trip::new(id, user, trip.boat, span)
            })
            .await?)
    }

    /// The caller holds the owner's turn.
    pub async fn delete_logbook_of(&self, owner: UserId, boat: BoatId) -> Result<()> {
        for trip in self.trips_of(owner).await?.iter().filter(|it| it.boat == boat) {
            self.burn_photos(trip).await?;
            self.store.delete(trip).await?;
        }
        self.forget_splitting(boat).await
    }

    /// Without their tracks, which an export has whole.
    pub async fn trips_to_export(&self, owner: UserId) -> Result<Vec<api::Story>> {
        self.write_up_all(owner).await?;
        let story = |it: &Trip| Ok(it.with_album(self.trip_body(it, true)?, None));
        self.trips_of(owner).await?.iter().filter(|it| !it.is_deleted).map(story).collect()
    }

    /// Fixes a trip's ends where they are. It takes in the trips that it overlaps, of those that `joins` it.
    async fn pin(&self, mut trip: Trip, joins: fn(&Trip) -> bool) -> Result<api::Trip> {
        trip.is_pinned = true;
        let mut others = self.trips_of(trip.owner).await?;
        others.retain(|it| it.id != trip.id && it.overlaps(&trip) && joins(it));
        for other in others.iter().filter(|it| !it.is_deleted) {
            (trip.from, trip.to) = (trip.from.min(other.from), trip.to.max(other.to));
            trip.is_open |= other.is_open && other.is_pinned;
            trip.absorb(other);
        }
        self.amend_logbook(trip.boat, trip.from).await?;
        self.store.put(&trip).await?;
        for other in &others {
            self.store.delete(other).await?;
        }
        self.write_up(trip.owner, trip.boat).await?;
        self.trip_body(&self.store.get(trip.id).await?.unwrap_or(trip), true)
    }

    /// With the blanks that deleted ones have left.
    async fn trips_of(&self, owner: UserId) -> Result<Vec<Trip>> {
        Ok(self.store.all(Scan::owned_by(owner)).await?)
    }

    async fn trip(&self, reader: &Reader, id: TripId) -> Result<Trip> {
        let trip = self.store.get(id).await?.filter(|it| self.may_read(reader, it));
        trip.ok_or_else(|| Error::no_such("trip"))
    }

    /// Nothing else changes any of the owner's trips until the turn is dropped.
    async fn hold_trip(&self, user: UserId, id: TripId) -> Result<(Turn, Trip)> {
        let (turn, _) = self.turn_of(user).await?;
        let trip = self.trip(&Reader { onlooker: Onlooker::User(user), key: None }, id).await?;
        (trip.owner == user)
            .then_some((turn, trip))
            .ok_or_else(|| Error::forbidden("only a trip's owner can do that"))
    }

    fn may_read(&self, reader: &Reader, trip: &Trip) -> bool {
        let is_invited = reader.key.as_ref().is_some_and(|key| trip.link == Some(Digest::of(key)));
        let audience = match (is_invited, trip.is_shared) {
            _ if self.users.in_good_standing(trip.owner).is_err() => Audience::Only(trip.owner),
            (true, _) => Audience::NotEstrangedFrom(trip.owner),
            (false, true) => Audience::FriendsOf(trip.owner),
            (false, false) => Audience::Only(trip.owner),
        };
        !trip.is_deleted && may_see(reader.onlooker, audience, &self.relations)
    }

    /// Others are not told what would help to place the owner's privacy zones.
    fn trip_body(&self, trip: &Trip, is_owners: bool) -> Result<api::Trip> {
        let owner = self.users.get(trip.owner)?;
        let boat = trip_boat(self.boat(Onlooker::User(trip.owner), trip.boat)?);
        let mut body = api::Trip::new(
            trip.id,
            trip.name.clone(),
            owner.username.clone(),
            boat,
            trip.from,
            trip.to,
        );
        (body.under_way, body.shared_with_friends) = (trip.is_open, trip.is_shared);
        body.has_link = is_owners && trip.link.is_some();
        if is_owners || owner.zones.is_empty() {
            body.figures = Some(trip.figures.clone());
        } else {
            let hour =
                |time: Time| Time::from_unix_ms(time.unix_ms().div_euclid(HOUR_MS) * HOUR_MS);
            (body.from, body.to) = (hour(trip.from), hour(trip.to).plus_ms(HOUR_MS));
        }
        Ok(body)
    }
}

fn trip_boat(boat: api::Boat) -> TripBoat {
    TripBoat::new(boat.id, boat.name, boat.look, boat.simulated)
}
