//! Regattas: their entries and races, the engine that follows each race, and the results.
//!
//! Only what people have decided is stored. Passings, ranks and provisional results are derived from
//! the boats' fixes whenever they are wanted. The regattas read no clock: each call is given the time.

mod apply;
mod broadcast;
mod csv;
mod engine;
mod entries;
mod events;
mod orders;
mod organising;
mod peers;
mod race;
mod regatta;
mod results;
mod spectating;
mod tracked;

use std::collections::BTreeSet;
use std::sync::Arc;

use abeam_protocol::{BoatId, RaceId, RegattaId, UserId};
use dashmap::DashMap;

pub(crate) use self::broadcast::{Broadcast, RaceSubscription};
pub(crate) use self::csv::{results_csv, series_csv};
use self::race::Race;
use self::regatta::Regatta;
use self::tracked::TrackedRace;
use crate::domains::accounts::Accounts;
use crate::domains::fleet::Fleet;
use crate::foundations::access::RaceDelays;
use crate::foundations::cluster::Cluster;
use crate::foundations::error::{Error, Result};
use crate::foundations::journal::Journal;
use crate::foundations::live::WorldHandle;
use crate::foundations::records::{Guard, Records};

/// Every regatta is in memory, because every fix of an entered boat asks about its races.
#[derive(Debug, derive_new::new)]
pub(crate) struct Regattas {
    records: Records,
    journal: Arc<Journal>,
    world: Arc<WorldHandle>,
    cluster: Arc<Cluster>,
    delays: Arc<RaceDelays>,
    accounts: Arc<Accounts>,
    fleet: Arc<Fleet>,

    #[new(default)]
    all: DashMap<RegattaId, Arc<Regatta>>,
    #[new(default)]
    of_race: DashMap<RaceId, RegattaId>,
    #[new(default)]
    of_boat: DashMap<BoatId, BTreeSet<RegattaId>>,
    /// The races that somebody has lately asked about.
    #[new(default)]
    tracked: DashMap<RaceId, Arc<TrackedRace>>,
}

impl Regattas {
    fn get(&self, id: RegattaId) -> Option<Arc<Regatta>> {
        self.all.get(&id).map(|regatta| Arc::clone(&regatta))
    }

    fn with_boat(&self, boat: BoatId) -> Vec<Arc<Regatta>> {
        let ids = self.of_boat.get(&boat).map(|ids| ids.clone()).unwrap_or_default();
        ids.into_iter().filter_map(|id| self.get(id)).collect()
    }

    fn matching(&self, is_wanted: impl Fn(&Regatta) -> bool) -> Vec<Arc<Regatta>> {
        self.all
            .iter()
            .filter(|regatta| is_wanted(regatta))
            .map(|regatta| Arc::clone(&regatta))
            .collect()
    }

    /// Whoever has a regatta's id may see it, unless its organiser is banned.
    fn visible(&self, id: RegattaId) -> Result<Arc<Regatta>> {
        let is_shown =
            |regatta: &Arc<Regatta>| self.accounts.in_good_standing(regatta.organiser).is_ok();
        self.get(id).filter(is_shown).ok_or_else(|| Error::no_such("regatta"))
    }

    fn visible_race(&self, id: RaceId) -> Result<(Arc<Regatta>, Arc<Race>)> {
        let found = || {
            let regatta = self.of_race.get(&id).map(|regatta| *regatta)?;
            let regatta = self.visible(regatta).ok()?;
            Some((Arc::clone(&regatta), Arc::clone(regatta.races.get(&id)?)))
        };
        found().ok_or_else(|| Error::no_such("race"))
    }

    /// Takes the lock that guards a regatta and its races, and returns a copy of it to change.
    async fn lock(&self, id: RegattaId) -> Result<(Guard<RegattaId>, Regatta)> {
        let read = || self.get(id).ok_or_else(|| Error::no_such("regatta"));
        read()?;
        let guard = self.records.lock(id).await?;
        Ok((guard, Regatta::clone(&*read()?)))
    }

    async fn lock_as_organiser(
        &self,
        user: UserId,
        id: RegattaId,
    ) -> Result<(Guard<RegattaId>, Regatta)> {
        if self.visible(id)?.organiser != user {
            return Err(Error::forbidden("only the regatta's organiser can do that"));
        }
        self.lock(id).await
    }
}
