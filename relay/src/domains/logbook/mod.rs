//! The logbook: each boat's track as trips, with what their owner adds to them.
//!
//! A trip is only a span of time. Its figures are derived from the fixes, when someone asks.
//! The logbook reads no clock. Each call that depends on the time is given it.

mod album;
mod deriving;
mod editing;
mod exif;
mod reading;
mod record;

use std::sync::Arc;

use abeam_protocol::{TripId, UserId};

pub(crate) use self::exif::time_taken;
pub(crate) use self::reading::{TripReader, TripTrack, trip_boat};
use self::record::Trip;
use crate::domains::accounts::Accounts;
use crate::domains::fleet::Fleet;
use crate::foundations::access::{Audience, Relations, may_see};
use crate::foundations::error::{Error, Result};
use crate::foundations::records::{Guard, Records};
use crate::foundations::store::Scan;

/// Trips stay in the store. Their owner's lock guards them all, since one change can touch several.
#[derive(Debug, derive_new::new)]
pub(crate) struct Logbook {
    records: Records,
    accounts: Arc<Accounts>,
    fleet: Arc<Fleet>,
    relations: Arc<Relations>,
}

impl Logbook {
    /// It includes the blanks that deleted trips have left.
    async fn trips_of(&self, owner: UserId) -> Result<Vec<Trip>> {
        Ok(self.records.all(Scan::owned_by(owner)).await?)
    }

    async fn visible(&self, reader: &TripReader, id: TripId) -> Result<Trip> {
        let trip = self.records.get(id).await?.filter(|trip| self.may_read(reader, trip));
        trip.ok_or_else(|| Error::no_such("trip"))
    }

    async fn own(&self, user: UserId, id: TripId) -> Result<Trip> {
        let trip = self.visible(&TripReader::user(user), id).await?;
        let refusal = || Error::forbidden("only a trip's owner can do that");
        (trip.owner == user).then_some(trip).ok_or_else(refusal)
    }

    async fn lock_own(&self, user: UserId, id: TripId) -> Result<(Guard<UserId>, Trip)> {
        let guard = self.accounts.lock(user).await?;
        Ok((guard, self.own(user, id).await?))
    }

    fn may_read(&self, reader: &TripReader, trip: &Trip) -> bool {
        let audience = match (reader.key_to(trip).is_some(), trip.is_shared) {
            _ if self.accounts.in_good_standing(trip.owner).is_err() => Audience::Only(trip.owner),
            (true, _) => Audience::UnblockedBy(trip.owner),
            (false, true) => Audience::FriendsOf(trip.owner),
            (false, false) => Audience::Only(trip.owner),
        };
        !trip.is_deleted && may_see(reader.requester, audience, &self.relations)
    }
}
