//! Every boat, with its tracker key, its newest fix and who may see it.

mod boats;
mod keeping;
mod links;
mod passages;
mod sharing;
mod simulation;
mod tracks;

use std::cmp::Ordering;
use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;

use abeam_nav::plausibility::{CONTEXT_FIXES, Sentry, without_spikes};
use abeam_nav::sailing::SimulatedBoat;
use abeam_nav::{Fix, Time};
use abeam_protocol::api::{Helm, Look, Model, Outcome, Propulsion, Visibility};
use abeam_protocol::stream::{BoatCard, Downlink};
use abeam_protocol::{BoatId, Secret, UserId};
use dashmap::{DashMap, DashSet};
use futures_util::{StreamExt, TryStreamExt, stream};
use parking_lot::Mutex;
use serde::{Deserialize, Serialize};
use tokio_util::sync::CancellationToken;

pub use self::links::Link;
use self::passages::{Passage, SavedPassage};
use self::sharing::Hearsay;
pub use self::simulation::SIMULATION_STEP;
pub use self::tracks::Stretch;
use crate::access::{Audiences, Onlooker};
use crate::accounts::User;
use crate::app::App;
use crate::error::{Error, Result};
use crate::live::{Input, Listing};
use crate::secrets::Digest;
use crate::store::{Kind, Record, Scan, StoreError};

#[derive(Debug, Clone, Serialize, Deserialize)]
struct Boat {
    id: BoatId,
    owner: UserId,
    name: String,
    visibility: Visibility,
    simulated: bool,
    #[serde(default)]
    look: Look,
    key_digest: Digest,
    created: Time,
    passage: Option<SavedPassage>,
    /// While the relay sails it: how, and when it was last told.
    helm: Option<(Helm, Time)>,
    /// These two are for other relays: when and where it was last put on the water, and when a span of
    /// its track was last deleted.
    #[serde(default)]
    placed: Option<(Time, [f64; 2])>,
    #[serde(default)]
    erased: Option<(Time, [Time; 2])>,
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
    pub owner: Arc<User>,
    /// Cancelled when the key stops working, which closes its streams.
    pub revoked: CancellationToken,
}

#[derive(Debug, Default)]
pub struct Fleet {
    berths: DashMap<BoatId, Berth>,
    keys: DashMap<Digest, (BoatId, UserId, CancellationToken)>,
    by_owner: DashMap<UserId, BTreeSet<BoatId>>,
    /// The boats that have a helm.
    simulated: DashSet<BoatId>,
    /// The boats that have reported a wind.
    anemometers: DashSet<BoatId>,
    /// The boats whose passage has moved on since it was stored.
    unsaved: DashSet<BoatId>,
    /// The simulated boats that this relay sails.
    driven: Mutex<BTreeSet<BoatId>>,
}

#[derive(Debug)]
struct Berth {
    boat: Boat,
    /// The newest fix that is believed.
    newest: Option<Fix>,
    sentry: Sentry,
    hearsay: Hearsay,
    reports: BTreeMap<Outcome, u64>,
    /// As the stream was last told.
    listing: Option<Arc<Listing>>,
    passage: Option<Passage>,
    simulation: Option<SimulatedBoat>,
}

impl Berth {
    fn card(&self, owner: &str) -> BoatCard {
        let mut look = self.boat.look.clone();
        let is_motoring =
            self.boat.helm.as_ref().is_some_and(|it| it.0.propulsion == Propulsion::Motor);
        look.model = look.model.or(is_motoring.then_some(Model::Llaut));
        let mut card = BoatCard::new(self.boat.id, &self.boat.name, owner).with_look(&look);
        (card.simulated, card.route) =
            (self.boat.simulated, self.passage.as_ref().map(Passage::active));
        card
    }
}

impl Fleet {
    pub fn owned_by(&self, owner: UserId) -> BTreeSet<BoatId> {
        self.by_owner.get(&owner).map(|boats| boats.clone()).unwrap_or_default()
    }

    pub fn all(&self) -> Vec<BoatId> {
        self.berths.iter().map(|it| it.boat.id).collect()
    }

    pub fn newest(&self, id: BoatId) -> Option<Fix> {
        self.berths.get(&id)?.newest
    }

    pub fn is_simulating(&self, id: BoatId) -> bool {
        self.simulated.contains(&id)
    }

    fn retire_key(&self, digest: &Digest) {
        if let Some((_, (_, _, revoked))) = self.keys.remove(digest) {
            revoked.cancel();
        }
    }
}

impl App {
    pub async fn load_fleet(&self) -> Result<(), StoreError> {
        let boats = stream::iter(self.store.all(Scan::everything()).await?);
        boats.map(|boat| self.load_boat(boat)).buffer_unordered(16).try_collect().await
    }

    async fn load_boat(&self, boat: Boat) -> Result<(), StoreError> {
        // The very last fix may be a spike, so the boat is put where its last few lead.
        let recent = self.store.last_fixes(boat.id, Time::MAX, CONTEXT_FIXES).await?;
        let recent = if boat.simulated { recent } else { without_spikes(recent) };
        let passage = self.load_passage(&boat).await?;
        self.berth(boat, |berth| {
            berth.sentry = Sentry::default();
            recent.iter().for_each(|&fix| _ = berth.sentry.believes(fix));
            (berth.passage, berth.newest) = (passage, recent.last().copied());
            berth.newest.into_iter().for_each(|fix| self.navigate(berth, fix));
        });
        Ok(())
    }

    pub fn tracker(&self, key: &Secret) -> Result<Tracker> {
        let found = self.fleet.keys.get(&Digest::of(key)).map(|found| found.clone());
        let (boat, owner, revoked) =
            found.ok_or_else(|| Error::unauthorised("no boat has that tracker key"))?;
        Ok(Tracker { boat, owner: self.users.in_good_standing(owner)?, revoked })
    }

    /// Without its route, whose progress would tell of where it is.
    pub fn boat_card(&self, id: BoatId) -> Option<BoatCard> {
        let berth = self.fleet.berths.get(&id)?;
        let mut card = berth.card(&self.users.name_of(berth.boat.owner));
        card.route = None;
        Some(card)
    }

    /// Moves the live boat through those of the fixes, in time order, that are new and believable.
    pub fn move_boat(&self, id: BoatId, fixes: &[Fix]) -> Vec<Outcome> {
        let Some(mut berth) = self.fleet.berths.get_mut(&id) else { return Vec::new() };
        let judge = |&fix: &Fix| match berth.newest.map(|newest| fix.time.cmp(&newest.time)) {
            Some(Ordering::Less) => Outcome::Late,
            Some(Ordering::Equal) => Outcome::Duplicate,
            _ if !berth.boat.simulated && !berth.sentry.believes(fix) => Outcome::Implausible,
            _ => {
                berth.take_firsthand(fix);
                self.navigate(&mut berth, fix);
                Outcome::Live
            }
        };
        let outcomes: Vec<_> = fixes.iter().map(judge).collect();
        if outcomes.contains(&Outcome::Live) {
            self.announce(&mut berth);
        }
        if fixes.iter().any(|fix| fix.readings.wind.is_some()) {
            self.fleet.anemometers.insert(id);
        }
        outcomes
    }

    /// Only of boats that the onlooker may see, or a change of wind would tell where one is.
    pub fn fixes_with_wind(&self, onlooker: Onlooker) -> Vec<Fix> {
        let boats: Vec<_> = self.fleet.anemometers.iter().map(|id| *id).collect();
        let visible = |id| {
            let berth = self.fleet.berths.get(&id)?;
            let audiences = self.audiences(&berth.boat, berth.newest.as_ref());
            berth.newest.filter(|_| audiences.include(onlooker, &self.relations))
        };
        boats.into_iter().filter_map(visible).collect()
    }

    pub fn count_report(&self, id: BoatId, outcome: Outcome) {
        self.metrics.reports.get_or_create(&[("outcome", outcome.as_str())]).inc();
        if let Some(mut berth) = self.fleet.berths.get_mut(&id) {
            *berth.reports.entry(outcome).or_default() += 1;
        }
    }

    /// Call this when anything about a user has changed that bears on who sees what.
    pub fn review_boats(&self, owner: UserId) {
        for id in self.fleet.owned_by(owner) {
            self.regattas.outdate(id);
            self.review_boat(id);
        }
    }

    pub fn review_boat(&self, id: BoatId) {
        if let Some(mut berth) = self.fleet.berths.get_mut(&id) {
            berth.hearsay.reconsider();
            self.review_passage(&mut berth);
            self.announce(&mut berth);
        }
    }

    /// Puts a new or changed boat in memory, and lets `also` change its berth in the same breath.
    fn berth(&self, boat: Boat, also: impl FnOnce(&mut Berth)) {
        let Fleet { berths, keys, by_owner, simulated, .. } = &self.fleet;
        keys.entry(boat.key_digest.clone()).or_insert((
            boat.id,
            boat.owner,
            CancellationToken::new(),
        ));
        by_owner.entry(boat.owner).or_default().insert(boat.id);
        _ = if boat.helm.is_some() {
            simulated.insert(boat.id)
        } else {
            simulated.remove(&boat.id).is_some()
        };

        let (newest, hearsay, sentry, reports, listing, passage, simulation) = Default::default();
        let mut berth = berths.entry(boat.id).or_insert(Berth {
            boat: boat.clone(),
            newest,
            hearsay,
            sentry,
            reports,
            listing,
            passage,
            simulation,
        });
        if berth.boat.key_digest != boat.key_digest {
            self.fleet.retire_key(&berth.boat.key_digest);
        }
        (berth.boat, berth.listing) = (boat, None);
        berth.hearsay.reconsider();
        also(&mut berth);
        self.announce(&mut berth);
    }

    /// Who may know of the boat at all, or if a `fix` is given, who may know that.
    fn audiences(&self, boat: &Boat, fix: Option<&Fix>) -> Audiences {
        let is_kept = |owner: &User, fix: &Fix| {
            owner.shelters(fix.position) || self.regattas.delays(boat.id, fix)
        };
        match self.users.get(boat.owner) {
            Ok(owner) if owner.banned.is_none() && !fix.is_some_and(|it| is_kept(&owner, it)) => {
                Audiences::of(boat.id, boat.owner, boat.visibility, &self.relations)
            }
            _ => Audiences::only(boat.owner),
        }
    }

    /// Called with the berth locked, so that a fix cannot overtake a change of who may see it.
    fn announce(&self, berth: &mut Berth) {
        let Some(fix) = berth.newest else { return };
        let (owner, audiences) = (berth.boat.owner, self.audiences(&berth.boat, Some(&fix)));
        let audiences = self.share(berth, fix, audiences);
        let route = berth.passage.as_ref().map(Passage::active);
        let holds = |it: &Arc<Listing>| it.audiences == audiences && it.card.route == route;
        let listing = berth.listing.take().filter(holds).unwrap_or_else(|| {
            Arc::new(Listing { card: berth.card(&self.users.name_of(owner)), owner, audiences })
        });
        self.hub.send(Input::Boat(Arc::clone(berth.listing.insert(listing)), fix));
        if let Some(steering) = berth.passage.as_ref().and_then(|it| it.steering(berth.boat.id)) {
            self.hub.tell(owner, &Downlink::Steering(steering));
        }
    }
}
