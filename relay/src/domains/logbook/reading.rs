//! Trips as their owner and others may read them.

use std::cmp::Reverse;

use abeam_nav::Time;
use abeam_nav::trip::{Recording, TrackThinner, TripMeter};
use abeam_protocol::api::{self, Stop, TripBoat, TripDetails, TripPage};
use abeam_protocol::{Secret, TripId, UserId, limits};

use super::Logbook;
use super::record::Trip;
use crate::foundations::access::Requester;
use crate::foundations::error::Result;
use crate::foundations::paging::Paging;
use crate::foundations::secrets::Digest;
use crate::foundations::store::Scan;

const HOUR_MS: i64 = 3_600_000;

/// Someone who asks for a trip.
#[derive(Debug, Clone)]
pub(crate) struct TripReader {
    pub requester: Requester,
    /// The secret key in the trip's share link, if they came by one.
    pub key: Option<Secret>,
}

impl TripReader {
    pub(crate) fn user(user: UserId) -> Self {
        Self { requester: Requester::User(user), key: None }
    }

    pub(super) fn key_to(&self, trip: &Trip) -> Option<&Secret> {
        self.key.as_ref().filter(|key| trip.link == Some(Digest::of(key)))
    }
}

/// All that the logbook itself knows of a trip.
#[derive(Debug)]
pub(crate) struct TripTrack {
    pub owner: UserId,
    /// It has the trip's figures, stops, notes and photos.
    pub story: TripDetails,
    /// The track, thinned, as far as the reader may see it.
    pub track: Recording,
}

impl Logbook {
    /// A user's own trips and those that their friends share, the latest first.
    pub(crate) async fn list(&self, user: UserId, paging: &Paging, now: Time) -> Result<TripPage> {
        self.derive_all_trips(user, now).await?;
        let mut of_friends = Scan::everything().tagged([Trip::SHARED]);
        of_friends.owners =
            Some(self.relations.with_friends(user).filter(|&other| other != user).collect());
        let mut trips = self.trips_of(user).await?;
        trips.extend(self.records.all::<Trip>(of_friends).await?);

        let reader = TripReader::user(user);
        let shown = trips.iter().filter(|trip| self.may_read(&reader, trip));
        let mut trips: Vec<_> =
            shown.filter_map(|trip| self.body(trip, trip.owner == user).ok()).collect();
        let key = |trip: &api::Trip| {
            format!("{:016x}{}", trip.from.unix_ms() - Time::MIN.unix_ms(), trip.id)
        };
        trips.retain(|trip| paging.after.as_ref().is_none_or(|after| key(trip) < *after));
        trips.sort_by_key(|trip| Reverse((trip.from, trip.id)));
        let has_more = trips.len() > paging.limit;
        trips.truncate(paging.limit);
        let next = trips.last().filter(|_| has_more).map(|last| paging.path_after(&key(last)));
        Ok(TripPage::new(trips, next))
    }

    /// `as_shared` makes the owner's privacy zones hold for the owner too.
    pub(crate) async fn read(
        &self,
        reader: &TripReader,
        id: TripId,
        as_shared: bool,
        now: Time,
    ) -> Result<TripTrack> {
        let Trip { owner, boat, .. } = self.visible(reader, id).await?;
        self.derive_trips(&self.accounts.lock(owner).await?, boat, now).await?;

        let trip = self.visible(reader, id).await?;
        let is_owners = reader.requester.user() == Some(owner);
        let is_whole = is_owners && !as_shared;
        let mut log = TripMeter::default();
        let mut thinner = TrackThinner::new((trip.from, trip.to), limits::TRIP_FIXES);
        let take = |fix, is_public| {
            if is_whole || is_public {
                log.add(fix);
                thinner.add(fix);
            } else {
                log.interrupt();
                thinner.interrupt();
            }
        };
        self.fleet.walk_track(boat, (trip.from, trip.to), now, take).await?;
        let track = thinner.finish();

        let mut story = trip.with_album(self.body(&trip, is_owners)?, reader.key_to(&trip));
        story.trip.figures = Some(log.figures().into());
        if let Some(span) = track.span().filter(|_| !is_whole) {
            (story.trip.from, story.trip.to) = span;
        }
        let stops = log
            .stops()
            .map(|stop| Stop::new(stop.from, stop.to, stop.place.lat(), stop.place.lon()));
        story.stops = stops.collect();
        for photo in &mut story.photos {
            let place = photo.taken.and_then(|time| track.place_at(time));
            (photo.lat, photo.lon) = place.map(|place| (place.lat(), place.lon())).unzip();
        }
        Ok(TripTrack { owner, story, track })
    }

    /// A user's trips without their tracks, which an export has whole.
    pub(crate) async fn export(&self, owner: UserId, now: Time) -> Result<Vec<TripDetails>> {
        self.derive_all_trips(owner, now).await?;
        let mut trips = self.trips_of(owner).await?;
        trips.retain(|trip| !trip.is_deleted && self.fleet.exists(trip.boat));
        trips.iter().map(|trip| Ok(trip.with_album(self.body(trip, true)?, None))).collect()
    }

    /// Others are not told what would help to place the owner's privacy zones.
    pub(super) fn body(&self, trip: &Trip, is_owners: bool) -> Result<api::Trip> {
        let owner = self.accounts.get(trip.owner)?;
        // A boat's name and look do not depend on the time.
        let boat = trip_boat(self.fleet.read(Requester::User(trip.owner), trip.boat, trip.to)?);
        let mut body = api::Trip::new(
            trip.id,
            trip.name.clone(),
            owner.username.clone(),
            boat,
            trip.from,
            trip.to,
        );
        body.under_way = trip.is_open;
        body.shared_with_friends = trip.is_shared;
        body.has_link = is_owners && trip.link.is_some();
        if is_owners || owner.zones.is_empty() {
            body.figures = Some(trip.figures.clone());
        } else {
            let hour =
                |time: Time| Time::from_unix_ms(time.unix_ms().div_euclid(HOUR_MS) * HOUR_MS);
            body.from = hour(trip.from);
            body.to = hour(trip.to).plus_ms(HOUR_MS);
        }
        Ok(body)
    }
}

pub(crate) fn trip_boat(boat: api::Boat) -> TripBoat {
    TripBoat::new(boat.id, boat.name, boat.look, boat.simulated)
}
