//! Bringing memory into line with the record of a regatta or a race.

use std::collections::BTreeSet;
use std::sync::Arc;

use abeam_nav::Time;
use abeam_protocol::RegattaId;

use super::Regattas;
use super::entries::Entry;
use super::race::Race;
use super::regatta::Regatta;
use crate::foundations::error::Result;
use crate::foundations::store::{Change, StoreError};

impl Regattas {
    pub(crate) fn apply_regatta(&self, change: &Change, now: Time) -> Result<(), StoreError> {
        let id = change.id()?;
        let races = self.get(id).map(|known| known.races.clone()).unwrap_or_default();
        self.replace(id, change.record()?.map(|regatta| Regatta { races, ..regatta }), now);
        Ok(())
    }

    pub(crate) fn apply_race(&self, change: &Change, now: Time) -> Result<(), StoreError> {
        let id = change.id()?;
        let race = change.record()?.map(Race::of).transpose();
        let race = race.map_err(|error| StoreError::Damaged(format!("in race {id}: {error}")))?;
        let known_in = self.of_race.get(&id).map(|regatta| *regatta);
        let regatta = race.as_ref().map(|race| race.record.regatta).or(known_in);
        let Some(mut regatta) = regatta.and_then(|id| self.get(id)).map(Arc::unwrap_or_clone)
        else {
            return Ok(());
        };
        match race {
            Some(race) => regatta.races.insert(id, Arc::new(race)),
            None => regatta.races.remove(&id),
        };
        self.replace(regatta.id, Some(regatta), now);
        Ok(())
    }

    /// Puts a regatta in memory, or with `None` takes it out.
    fn replace(&self, id: RegattaId, mut regatta: Option<Regatta>, now: Time) {
        regatta.iter_mut().for_each(Regatta::fit_races);
        let boats = regatta.as_ref().map(Regatta::boats).unwrap_or_default();
        let races: BTreeSet<_> =
            regatta.iter().flat_map(|regatta| regatta.races.keys().copied()).collect();
        let entered: BTreeSet<_> =
            regatta.iter().flat_map(|regatta| &regatta.entries).filter_map(Entry::boat).collect();
        let delay = regatta.as_ref().and_then(Regatta::delay).map(Arc::new);

        // A delay is in force before the race that needs it can be seen.
        for &boat in &boats {
            self.delays.set(boat, id, delay.clone().filter(|_| entered.contains(&boat)));
            self.of_boat.entry(boat).or_default().insert(id);
        }
        for &race in &races {
            self.of_race.insert(race, id);
        }
        let former = match regatta {
            Some(regatta) => self.all.insert(id, Arc::new(regatta)),
            None => self.all.remove(&id).map(|(_, former)| former),
        };
        for race in former
            .iter()
            .flat_map(|former| former.races.keys())
            .filter(|race| !races.contains(race))
        {
            self.of_race.remove(race);
            self.tracked.remove(race);
        }
        let former_boats = former.map(|former| former.boats()).unwrap_or_default();
        for &boat in former_boats.difference(&boats) {
            self.delays.set(boat, id, None);
            self.of_boat.remove_if_mut(&boat, |_, all| all.remove(&id) && all.is_empty());
        }
        for &boat in former_boats.union(&boats) {
            self.fleet.review(boat, now);
        }
    }
}
