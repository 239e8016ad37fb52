//! A regatta as the store holds it, with its races.

use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;

use abeam_nav::Time;
use abeam_protocol::{BoatId, RaceId, RegattaId, UserId, api};
use serde::{Deserialize, Serialize};

use super::entries::{Entry, WithdrawnEntry};
use super::race::{Race, RaceRecord};
use crate::foundations::access::Delay;
use crate::foundations::error::{Error, Result};
use crate::foundations::records::{GuardedBy, Revised};
use crate::foundations::store::{Kind, Record};

#[derive(Debug, Clone, Serialize, Deserialize)]
pub(super) struct Regatta {
    pub id: RegattaId,
    #[serde(default)]
    pub revision: u64,
    pub organiser: UserId,
    pub rules: api::RegattaRules,
    pub join_code: String,
    pub entries: Vec<Entry>,
    /// The boats that have withdrawn, the latest last.
    pub withdrawn: Vec<WithdrawnEntry>,
    /// An entry's number is never used again.
    pub last_number: u32,
    /// Each race is a record of its own.
    #[serde(skip)]
    pub races: BTreeMap<RaceId, Arc<Race>>,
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

impl GuardedBy<RegattaId> for Regatta {
    fn is_guarded_by(&self, id: RegattaId) -> bool {
        self.id == id
    }
}

impl Revised for Regatta {
    fn revision_mut(&mut self) -> &mut u64 {
        &mut self.revision
    }
}

impl Regatta {
    /// The latest time of its races that anyone may see.
    pub(super) fn shown_until(&self, now: Time) -> Time {
        now.plus_seconds(-f64::from(self.rules.delay_s))
    }

    pub(super) fn entry(&self, number: u32) -> Result<&Entry> {
        self.entries
            .iter()
            .find(|entry| entry.number == number)
            .ok_or_else(|| Error::no_such("entry"))
    }

    pub(super) fn races_in_order(&self) -> Vec<&Arc<Race>> {
        let mut races: Vec<_> = self.races.values().collect();
        races.sort_by_key(|race| race.record.start);
        races
    }

    /// Makes each race end by the start of the next that is sailed.
    pub(super) fn fit_races(&mut self) {
        let is_called_off = |race: &RaceRecord| race.is_abandoned && race.ended < Some(race.start);
        let sailed = self.races.values().filter(|race| !is_called_off(&race.record));
        let starts: Vec<_> = sailed.filter_map(|race| race.signal()).collect();
        for race in self.races.values_mut() {
            let next_start =
                starts.iter().copied().filter(|&start| start > race.record.start).min();
            let area = race.area_before(next_start);
            if area != race.area {
                Arc::make_mut(race).area = area;
            }
        }
    }

    /// The boats that are entered, and those that are marks.
    pub(super) fn boats(&self) -> BTreeSet<BoatId> {
        let marks =
            self.races.values().flat_map(|race| &race.plan.marks).filter_map(|(_, boat)| *boat);
        self.entries.iter().filter_map(Entry::boat).chain(marks).collect()
    }

    /// The delay that it puts on its entries, if it has one.
    pub(super) fn delay(&self) -> Option<Delay> {
        let areas = || self.races.values().map(|race| race.area.widened()).collect();
        (self.rules.delay_s > 0).then(|| Delay { seconds: self.rules.delay_s, areas: areas() })
    }
}
