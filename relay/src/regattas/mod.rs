//! Regattas: their entries and races, the engine that follows each race, and the results.
//!
//! Only what people have decided is stored. Passings, ranks and provisional results are derived from
//! the boats' fixes whenever they are wanted.

mod broadcast;
mod entries;
mod events;
mod orders;
mod organising;
mod race;
mod results;
mod sharing;
mod sheets;
mod spectating;
mod tracking;

use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;

use abeam_nav::{Fix, Time};
use abeam_protocol::api::RegattaRules;
use abeam_protocol::{BoatId, RaceId, RegattaId, UserId};
use dashmap::DashMap;
use serde::{Deserialize, Serialize};

pub use self::broadcast::Ticket;
use self::entries::{Entry, Withdrawn};
use self::race::{Race, RaceRecord};
pub use self::sheets::{results_csv, series_csv};
use self::tracking::Tracker;
use crate::app::App;
use crate::clock;
use crate::error::{Error, Result};
use crate::store::{Change, Kind, Record, Scan, StoreError};

#[derive(Debug, Clone, Serialize, Deserialize)]
struct Regatta {
    id: RegattaId,
    organiser: UserId,
    rules: RegattaRules,
    join_code: String,
    entries: Vec<Entry>,
    /// The newest last.
    withdrawn: Vec<Withdrawn>,
    /// An entry's number is never used again.
    last_number: u32,
    /// Each is a record of its own.
    #[serde(skip)]
    races: BTreeMap<RaceId, Arc<Race>>,
}

impl Record for Regatta {
    const KIND: Kind = Kind::Regattas;

    fn key(&self) -> String {
        self.id.to_string()
    }

    fn owner(&self) -> Option<UserId> {
        Some(self.organiser)
    }
}

impl Regatta {
    /// The latest time of its races that anyone may see.
    fn clock(&self) -> Time {
        clock::now().plus_seconds(-f64::from(self.rules.delay_s))
    }

    fn entry(&self, number: u32) -> Result<&Entry> {
        self.entries.iter().find(|it| it.number == number).ok_or_else(|| Error::no_such("entry"))
    }

    fn races_in_order(&self) -> Vec<&Arc<Race>> {
        let mut races: Vec<_> = self.races.values().collect();
        races.sort_by_key(|race| race.record.start);
        races
    }

    fn fit_races(&mut self) {
        let is_called_off = |it: &RaceRecord| it.is_abandoned && it.ended < Some(it.start);
        let sailed = self.races.values().filter(|it| !is_called_off(&it.record));
        let starts: Vec<_> = sailed.filter_map(|it| it.signal()).collect();
        for race in self.races.values_mut() {
            let arena = race
                .arena_before(starts.iter().copied().filter(|&it| it > race.record.start).min());
            if arena != race.arena {
                Arc::make_mut(race).arena = arena;
            }
        }
    }

    /// Those that are entered, and those that are marks.
    fn boats(&self) -> BTreeSet<BoatId> {
        let marks = self.races.values().flat_map(|race| &race.plan.marks).filter_map(|it| it.1);
        self.entries.iter().filter_map(Entry::boat).chain(marks).collect()
    }
}

/// All of them are in memory, because every fix of an entered boat asks about its races.
#[derive(Debug, Default)]
pub struct Regattas {
    all: DashMap<RegattaId, Arc<Regatta>>,
    of_race: DashMap<RaceId, RegattaId>,
    of_boat: DashMap<BoatId, BTreeSet<RegattaId>>,
    /// For the races that somebody has lately asked about.
    trackers: DashMap<RaceId, Arc<Tracker>>,
}

impl Regattas {
    fn get(&self, id: RegattaId) -> Option<Arc<Regatta>> {
        self.all.get(&id).map(|it| Arc::clone(&it))
    }

    fn with_boat(&self, boat: BoatId) -> Vec<Arc<Regatta>> {
        let ids = self.of_boat.get(&boat).map(|it| it.clone()).unwrap_or_default();
        ids.into_iter().filter_map(|id| self.get(id)).collect()
    }

    fn matching(&self, is_wanted: impl Fn(&Regatta) -> bool) -> Vec<Arc<Regatta>> {
        self.all.iter().filter(|it| is_wanted(it)).map(|it| Arc::clone(&it)).collect()
    }

    /// Puts a regatta in memory, or with `None` takes it out. Gives the boats that this bears on.
    fn set(&self, id: RegattaId, mut regatta: Option<Regatta>) -> BTreeSet<BoatId> {
        regatta.iter_mut().for_each(Regatta::fit_races);
        let boats = regatta.as_ref().map(Regatta::boats).unwrap_or_default();
        let races: Vec<_> = regatta.iter().flat_map(|it| it.races.keys().copied()).collect();
        boats.iter().for_each(|&boat| _ = self.of_boat.entry(boat).or_default().insert(id));
        races.iter().for_each(|&race| _ = self.of_race.insert(race, id));
        let former = match regatta {
            Some(regatta) => self.all.insert(id, Arc::new(regatta)),
            None => self.all.remove(&id).map(|it| it.1),
        };
        let Some(former) = former else { return boats };
        for race in former.races.keys().filter(|race| !races.contains(race)) {
            _ = (self.of_race.remove(race), self.trackers.remove(race));
        }
        let former_boats = former.boats();
        for boat in former_boats.difference(&boats) {
            self.of_boat.remove_if_mut(boat, |_, all| all.remove(&id) && all.is_empty());
        }
        &former_boats | &boats
    }

    /// Gives the longest delay, in seconds, that any of the boat's regattas puts on a fix.
    fn delay_of(&self, boat: BoatId) -> impl Fn(&Fix) -> u32 + use<> {
        let mut regattas = self.with_boat(boat);
        regattas.retain(|it| {
            it.rules.delay_s > 0 && it.entries.iter().any(|it| it.boat() == Some(boat))
        });
        move |fix| {
            let racing = regattas
                .iter()
                .filter(|it| it.races.values().any(|race| race.arena.widened().holds(fix)));
            racing.map(|it| it.rules.delay_s).max().unwrap_or(0)
        }
    }

    /// Whether a regatta's delay keeps this fix from everyone but the boat's owner.
    pub fn delays(&self, boat: BoatId, fix: &Fix) -> bool {
        let delay_s = self.delay_of(boat)(fix);
        delay_s > 0 && fix.time.plus_seconds(delay_s.into()) > clock::now()
    }
}

impl App {
    pub async fn load_regattas(&self) -> Result<(), StoreError> {
        let regattas = self.store.all::<Regatta>(Scan::everything()).await?;
        let mut regattas: BTreeMap<_, _> = regattas.into_iter().map(|it| (it.id, it)).collect();
        for record in self.store.all::<RaceRecord>(Scan::everything()).await? {
            let id = record.id;
            let race = Race::of(record)
                .map_err(|error| StoreError::Damaged(format!("in race {id}: {error}")))?;
            regattas
                .entry(race.record.regatta)
                .and_modify(|it| _ = it.races.insert(id, Arc::new(race)));
        }
        regattas.into_iter().for_each(|(id, regatta)| _ = self.regattas.set(id, Some(regatta)));
        Ok(())
    }

    pub fn follow_regatta(&self, change: &Change) -> Result<(), StoreError> {
        let Ok(id) = change.key.parse() else { return Ok(()) };
        let known = self.regattas.get(id);
        if !known.as_ref().is_some_and(|it| change.is(&**it)) {
            let races = known.map(|it| it.races.clone()).unwrap_or_default();
            self.remember_regatta(id, change.record()?.map(|it| Regatta { races, ..it }));
        }
        Ok(())
    }

    pub fn follow_race(&self, change: &Change) -> Result<(), StoreError> {
        let (Ok(id), record) = (change.key.parse(), change.record::<RaceRecord>()?) else {
            return Ok(());
        };
        let regatta =
            record.as_ref().map(|it| it.regatta).or(self.regattas.of_race.get(&id).map(|it| *it));
        let Some(mut regatta) =
            regatta.and_then(|it| self.regattas.get(it)).map(Arc::unwrap_or_clone)
        else {
            return Ok(());
        };
        match record
            .map(Race::of)
            .transpose()
            .map_err(|error| StoreError::Damaged(format!("in race {id}: {error}")))?
        {
            Some(race) => regatta.races.insert(id, Arc::new(race)),
            None => regatta.races.remove(&id),
        };
        self.remember_regatta(regatta.id, Some(regatta));
        Ok(())
    }

    /// Whoever has its id may see it, unless its organiser is banned.
    fn regatta(&self, id: RegattaId) -> Result<Arc<Regatta>> {
        let found =
            self.regattas.get(id).filter(|it| self.users.in_good_standing(it.organiser).is_ok());
        found.ok_or_else(|| Error::no_such("regatta"))
    }

    fn race(&self, id: RaceId) -> Result<(Arc<Regatta>, Arc<Race>)> {
        let found = || {
            let regatta = self.regattas.of_race.get(&id).map(|it| *it)?;
            let regatta = self.regatta(regatta).ok()?;
            Some((Arc::clone(&regatta), Arc::clone(regatta.races.get(&id)?)))
        };
        found().ok_or_else(|| Error::no_such("race"))
    }

    /// The caller holds the regatta's turn, and has stored the change.
    fn remember_regatta(&self, id: RegattaId, regatta: Option<Regatta>) {
        // A delay may have begun or ended.
        self.regattas.set(id, regatta).into_iter().for_each(|boat| self.review_boat(boat));
    }

    /// The caller holds its turn.
    async fn save_regatta(&self, regatta: Regatta) -> Result<()> {
        self.store.put(&regatta).await?;
        self.remember_regatta(regatta.id, Some(regatta));
        Ok(())
    }
}
