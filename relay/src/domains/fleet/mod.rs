//! Every boat, with its tracker key, its newest fix and who may see it.
//!
//! The fleet reads no clock. Each call that depends on the time is given it.

#![expect(clippy::too_many_arguments, reason = "`Fleet::new` names all that the fleet may use")]

mod apply;
mod boats;
mod fixes;
mod passages;
mod peers;
mod record;
mod retention;
mod simulation;
mod state;
mod tracks;

use std::collections::BTreeSet;
use std::sync::Arc;
use std::time::Duration;

use abeam_nav::{Fix, Time};
use abeam_protocol::stream::{BoatCard, Downlink};
use abeam_protocol::{BoatId, Secret, UserId};
use dashmap::{DashMap, DashSet};
use parking_lot::Mutex;
use tokio_util::sync::CancellationToken;

pub(crate) use self::fixes::{FixRejection, QueuedFixes};
use self::passages::Passage;
use self::record::BoatRecord;
pub(crate) use self::simulation::SIMULATION_STEP;
use self::state::BoatInMemory;
pub(crate) use self::tracks::TrackQuery;
use crate::domains::accounts::{Accounts, User};
use crate::domains::routes::Routes;
use crate::domains::weather::Forecasts;
use crate::foundations::access::{Audiences, RaceDelays, Relations, Requester};
use crate::foundations::cluster::Cluster;
use crate::foundations::error::{Error, Result};
use crate::foundations::journal::Journal;
use crate::foundations::live::{BoatListing, Input, WorldHandle};
use crate::foundations::metrics::Metrics;
use crate::foundations::records::Records;
use crate::foundations::secrets::Digest;

#[derive(Debug, Clone, Copy)]
pub(crate) struct FleetSettings {
    /// How long after its last fix a boat counts as gone.
    pub gone_after: Duration,
    /// How long a simulated boat sails on after its last order.
    pub simulation_lifetime: Duration,
}

/// What a tracker key allows: sending one boat's fixes.
#[derive(Debug, Clone)]
pub(crate) struct TrackerAccess {
    pub boat: BoatId,
    pub owner: Arc<User>,
    /// This is cancelled when the key stops working, which closes its streams.
    pub revoked: CancellationToken,
}

#[derive(Debug, Clone)]
struct TrackerKey {
    boat: BoatId,
    owner: UserId,
    revoked: CancellationToken,
}

/// Every boat is in memory, so that the live picture never waits for the store.
#[derive(Debug, derive_new::new)]
pub(crate) struct Fleet {
    records: Records,
    journal: Arc<Journal>,
    world: Arc<WorldHandle>,
    cluster: Arc<Cluster>,
    metrics: Arc<Metrics>,
    relations: Arc<Relations>,
    delays: Arc<RaceDelays>,
    accounts: Arc<Accounts>,
    routes: Arc<Routes>,
    forecasts: Arc<Forecasts>,
    settings: FleetSettings,

    #[new(default)]
    boats: DashMap<BoatId, BoatInMemory>,
    #[new(default)]
    keys: DashMap<Digest, TrackerKey>,
    #[new(default)]
    by_owner: DashMap<UserId, BTreeSet<BoatId>>,
    /// The boats that have a helm.
    #[new(default)]
    simulated: DashSet<BoatId>,
    /// The boats that have reported a wind.
    #[new(default)]
    anemometers: DashSet<BoatId>,
    /// The boats whose passage has moved on since it was stored.
    #[new(default)]
    unsaved: DashSet<BoatId>,
    /// The simulated boats that this relay sails.
    #[new(default)]
    driven: Mutex<BTreeSet<BoatId>>,
    /// The boats that were deleted while this relay of a cluster may have had fixes of theirs in hand.
    #[new(default)]
    deleted: DashSet<BoatId>,
}

impl Fleet {
    pub(crate) fn owned_by(&self, owner: UserId) -> BTreeSet<BoatId> {
        self.by_owner.get(&owner).map(|boats| boats.clone()).unwrap_or_default()
    }

    pub(crate) fn all(&self) -> Vec<BoatId> {
        self.boats.iter().map(|state| state.boat.id).collect()
    }

    pub(crate) fn exists(&self, id: BoatId) -> bool {
        self.boats.contains_key(&id)
    }

    pub(crate) fn newest(&self, id: BoatId) -> Option<Fix> {
        self.boats.get(&id)?.newest
    }

    pub(crate) fn tracker_access(&self, key: &Secret) -> Result<TrackerAccess> {
        let found = self.keys.get(&Digest::of(key)).map(|found| found.clone());
        let TrackerKey { boat, owner, revoked } =
            found.ok_or_else(|| Error::unauthorised("no boat has that tracker key"))?;
        Ok(TrackerAccess { boat, owner: self.accounts.in_good_standing(owner)?, revoked })
    }

    /// The card leaves out the boat's route, whose progress would tell where it is.
    pub(crate) fn card(&self, id: BoatId) -> Option<BoatCard> {
        let state = self.boats.get(&id)?;
        let mut card = state.card(&self.accounts.name_of(state.boat.owner));
        card.route = None;
        Some(card)
    }

    /// The newest fixes of the boats that measure the wind. Only boats that the requester may see count,
    /// or a change of wind would tell where one is.
    pub(crate) fn fixes_with_wind(&self, requester: Requester, now: Time) -> Vec<Fix> {
        let boats: Vec<_> = self.anemometers.iter().map(|id| *id).collect();
        let visible = |id| {
            let state = self.boats.get(&id)?;
            state.newest.filter(|fix| self.may_see_fix(requester, &state.boat, fix, now))
        };
        boats.into_iter().filter_map(visible).collect()
    }

    /// Works out afresh who may see a boat and its route, and tells the stream.
    pub(crate) fn review(&self, id: BoatId, now: Time) {
        if let Some(mut state) = self.boats.get_mut(&id) {
            state.source.forget_peers_audiences();
            self.review_passage(&mut state);
            self.announce(&mut state, now);
        }
    }

    /// Who may know of the boat at all.
    fn audiences(&self, boat: &BoatRecord) -> Audiences {
        self.audiences_unless(boat, |_| false)
    }

    /// Who may know of one of the boat's positions.
    fn audiences_of_fix(&self, boat: &BoatRecord, fix: &Fix, now: Time) -> Audiences {
        self.audiences_unless(boat, |owner| {
            owner.is_in_zone(fix.position) || self.delays.withholds(boat.id, fix, now)
        })
    }

    fn audiences_unless(
        &self,
        boat: &BoatRecord,
        is_withheld: impl FnOnce(&User) -> bool,
    ) -> Audiences {
        let owner = self.accounts.get(boat.owner);
        match owner.is_ok_and(|owner| owner.banned.is_none() && !is_withheld(&owner)) {
            true => Audiences::of(boat.id, boat.owner, boat.visibility, &self.relations),
            false => Audiences::only(boat.owner),
        }
    }

    fn may_see_fix(&self, requester: Requester, boat: &BoatRecord, fix: &Fix, now: Time) -> bool {
        self.audiences_of_fix(boat, fix, now).include(requester, &self.relations)
    }

    /// Tells the stream where the boat is. Borrowing its state holds its entry locked, so a fix cannot
    /// overtake a change of who may see it.
    fn announce(&self, state: &mut BoatInMemory, now: Time) {
        let Some(fix) = state.newest else { return };
        let owner = state.boat.owner;
        let audiences = self.audiences_of_fix(&state.boat, &fix, now);
        let audiences = self.share_with_peers(state, fix, audiences);
        let route = state.passage.as_ref().map(Passage::active);
        let is_current = |listing: &Arc<BoatListing>| {
            listing.audiences == audiences && listing.card.route == route
        };
        let listing = state.listing.take().filter(is_current).unwrap_or_else(|| {
            Arc::new(BoatListing {
                card: state.card(&self.accounts.name_of(owner)),
                owner,
                audiences,
            })
        });
        self.world.send(Input::Boat(Arc::clone(state.listing.insert(listing)), fix));
        if let Some(steering) =
            state.passage.as_ref().and_then(|passage| passage.steering(state.boat.id))
        {
            self.world.send_to_user(owner, &Downlink::Steering(steering));
        }
    }
}
