//! Every boat, with its tracker key and its newest fix.

use std::collections::BTreeSet;
use std::sync::Arc;

use abeam_nav::{Fix, Time};
use abeam_protocol::api::{self, BoatChanges, BoatKey, NewBoat, Visibility};
use abeam_protocol::stream::BoatCard;
use abeam_protocol::{BoatId, Secret, UserId, limits};
use dashmap::DashMap;
use futures_util::{StreamExt, TryStreamExt, stream};
use serde::{Deserialize, Serialize};
use tokio_util::sync::CancellationToken;

use crate::access::{Audience, Onlooker, may_see};
use crate::app::App;
use crate::clock;
use crate::error::{Error, Result, checked_line};
use crate::live::{Input, Listing};
use crate::secrets::{self, Digest};
use crate::store::{Kind, Record, Scan, StoreError};

#[derive(Debug, Clone, Serialize, Deserialize)]
struct Boat {
    id: BoatId,
    owner: UserId,
    name: String,
    visibility: Visibility,
    simulated: bool,
    key_digest: Digest,
    created: Time,
}

impl Record for Boat {
    const KIND: Kind = Kind::Boats;

    fn key(&self) -> String {
        self.id.to_string()
    }

    fn owner(&self) -> Option<UserId> {
        Some(self.owner)
    }
}

/// The right to send one boat's fixes.
#[derive(Debug, Clone)]
pub struct Tracker {
    pub boat: BoatId,
    /// Cancelled when the key stops working, which closes its streams.
    pub revoked: CancellationToken,
}

#[derive(Debug, Default)]
pub struct Fleet {
    berths: DashMap<BoatId, Berth>,
    trackers: DashMap<Digest, Tracker>,
    by_owner: DashMap<UserId, BTreeSet<BoatId>>,
}

#[derive(Debug)]
struct Berth {
    boat: Boat,
    listing: Arc<Listing>,
    newest: Option<Fix>,
}

impl Fleet {
    pub fn authenticate(&self, key: &Secret) -> Result<Tracker> {
        let tracker = self.trackers.get(&Digest::of(key)).map(|tracker| tracker.clone());
        tracker.ok_or_else(|| Error::unauthorised("no boat has that tracker key"))
    }

    pub fn card(&self, id: BoatId) -> Option<BoatCard> {
        self.berths.get(&id).map(|berth| berth.listing.card.clone())
    }

    pub fn owned_by(&self, owner: UserId) -> BTreeSet<BoatId> {
        self.by_owner.get(&owner).map(|boats| boats.clone()).unwrap_or_default()
    }
}

impl App {
    pub async fn load_fleet(&self) -> Result<(), StoreError> {
        let load = async |boat: Boat| {
            let (id, newest) = (boat.id, self.store.newest_fix(boat.id).await?);
            self.berth(boat);
            newest.into_iter().for_each(|fix| self.move_boat(id, fix));
            Ok(())
        };
        let boats = self.store.all(Scan::everything()).await?;
        stream::iter(boats).map(load).buffer_unordered(16).try_collect().await
    }

    pub async fn create_boat(&self, owner: UserId, new: NewBoat) -> Result<BoatKey> {
        let name = checked_line("name", &new.name, limits::BOAT_NAME_CHARS)?;
        let _turn = self.turns.take(owner.0).await;
        if self.fleet.owned_by(owner).len() >= limits::BOATS_PER_USER {
            let limit = limits::BOATS_PER_USER;
            return Err(Error::conflict(format!("you have reached the limit of {limit} boats")));
        }
        let (id, (key, key_digest)) = (BoatId(secrets::random_id()?), secrets::mint()?);
        let (visibility, simulated) = (new.visibility.unwrap_or_default(), new.simulated);
        let boat =
            Boat { id, owner, name, visibility, simulated, key_digest, created: clock::now() };
        self.store.put(&boat).await?;
        self.berth(boat);
        Ok(BoatKey::new(id, key))
    }

    pub async fn change_boat(&self, user: UserId, id: BoatId, changes: BoatChanges) -> Result<()> {
        let _turn = self.turns.take(user.0).await;
        let mut boat = self.own_boat(user, id)?;
        if let Some(name) = changes.name {
            boat.name = checked_line("name", &name, limits::BOAT_NAME_CHARS)?;
        }
        boat.visibility = changes.visibility.unwrap_or(boat.visibility);
        self.store.put(&boat).await?;
        self.berth(boat);
        Ok(())
    }

    pub async fn delete_boat(&self, user: UserId, id: BoatId) -> Result<()> {
        let _turn = self.turns.take(user.0).await;
        let boat = self.own_boat(user, id)?;
        // The track goes first: if this fails part way, the owner still has a boat to delete again.
        self.store.delete_fixes(id).await?;
        self.store.delete(&boat).await?;
        if let Some((_, tracker)) = self.fleet.trackers.remove(&boat.key_digest) {
            tracker.revoked.cancel();
        }
        self.fleet.berths.remove(&id);
        self.fleet.by_owner.entry(user).or_default().remove(&id);
        self.hub.send(Input::BoatRemoved(id));
        // And again, for fixes that were on their way to the store meanwhile.
        self.journal.flush().await?;
        Ok(self.store.delete_fixes(id).await?)
    }

    /// The boat as `onlooker` may know it.
    pub fn boat(&self, onlooker: Onlooker, id: BoatId) -> Result<api::Boat> {
        let berth = self.fleet.berths.get(&id);
        let berth = berth.filter(|it| may_see(onlooker, it.listing.audience, &self.relations));
        let Berth { boat, listing, newest } = &*berth.ok_or_else(|| Error::no_such("boat"))?;
        let (name, owner) = (boat.name.clone(), listing.card.owner.clone());
        Ok(api::Boat::new(id, name, owner, boat.visibility, boat.simulated, newest.map(Into::into)))
    }

    /// Moves the live boat, unless it already has a fix as new as this.
    pub fn move_boat(&self, id: BoatId, fix: Fix) {
        let Some(mut berth) = self.fleet.berths.get_mut(&id) else { return };
        if berth.newest.is_none_or(|newest| fix.time > newest.time) {
            berth.newest = Some(fix);
            self.announce(&berth);
        }
    }

    fn own_boat(&self, user: UserId, id: BoatId) -> Result<Boat> {
        self.boat(Onlooker { user: Some(user) }, id)?;
        let boat = self.fleet.berths.get(&id).map(|berth| berth.boat.clone());
        let boat = boat.filter(|boat| boat.owner == user);
        boat.ok_or_else(|| Error::forbidden("only its owner can change a boat"))
    }

    /// Puts a new or changed boat in memory.
    fn berth(&self, boat: Boat) {
        let Ok(owner) = self.users.get(boat.owner) else { return };
        let mut card = BoatCard::new(boat.id, &boat.name, &owner.username);
        card.simulated = boat.simulated;
        let audience = Audience::of(boat.owner, boat.visibility);
        let listing = Arc::new(Listing { card, owner: boat.owner, audience });

        let tracker = || Tracker { boat: boat.id, revoked: CancellationToken::new() };
        self.fleet.trackers.entry(boat.key_digest.clone()).or_insert_with(tracker);
        self.fleet.by_owner.entry(boat.owner).or_default().insert(boat.id);
        let entry = self.fleet.berths.entry(boat.id);
        let newest = match &entry {
            dashmap::Entry::Occupied(berth) => berth.get().newest,
            dashmap::Entry::Vacant(_) => None,
        };
        self.announce(&entry.insert(Berth { boat, listing, newest }));
    }

    /// Called with the berth locked, so that a fix cannot overtake a change of visibility.
    fn announce(&self, berth: &Berth) {
        if let Some(fix) = berth.newest {
            self.hub.send(Input::Boat(Arc::clone(&berth.listing), fix));
        }
    }
}
