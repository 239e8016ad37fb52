//! Entering a boat, which is its owner's consent to its being shown in that regatta's races.

use abeam_nav::Time;
use abeam_protocol::api::{self, EntryChanges, NewEntry};
use abeam_protocol::{BoatId, RegattaId, UserId, limits};
use serde::{Deserialize, Serialize};

use super::Regattas;
use super::regatta::Regatta;
use crate::foundations::checks;
use crate::foundations::error::{Error, Result};

#[derive(Debug, Clone, Serialize, Deserialize)]
pub(super) struct Entry {
    pub number: u32,
    /// The boat's name when it entered, which stands for it once it has withdrawn.
    name: String,
    pub rating: Option<f64>,
    /// This is `None` once the boat has withdrawn.
    pub consent: Option<Consent>,
}

/// An organiser chooses the races' times, so those alone must not open a boat's past.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub(super) struct Consent {
    pub boat: BoatId,
    pub owner: UserId,
    since: Time,
    /// The earlier races that the owner has added, at the times that they had then.
    earlier: Vec<[Time; 2]>,
    /// When those races were added.
    granted: Time,
}

/// A boat that enters again has its number and its rating back, and so its penalties too.
#[derive(Debug, Clone, Serialize, Deserialize)]
pub(super) struct WithdrawnEntry {
    boat: BoatId,
    number: u32,
    pub rating: Option<f64>,
}

impl Consent {
    /// The consent for a boat of the organiser's that is a mark.
    pub(super) fn unlimited(boat: BoatId, owner: UserId) -> Self {
        Self { boat, owner, since: Time::MIN, earlier: Vec::new(), granted: Time::MIN }
    }

    /// Whether a fix from `time` may be shown in a race that was announced at `announced`.
    pub(super) fn covers(&self, time: Time, announced: Time) -> bool {
        let is_added = || self.earlier.iter().any(|&[from, to]| (from..=to).contains(&time));
        time >= self.since.max(announced) || announced <= self.granted && is_added()
    }
}

impl Entry {
    pub(super) fn boat(&self) -> Option<BoatId> {
        self.consent.as_ref().map(|consent| consent.boat)
    }

    fn owner(&self) -> Option<UserId> {
        self.consent.as_ref().map(|consent| consent.owner)
    }
}

impl Regatta {
    pub(super) fn involves(&self, user: UserId) -> bool {
        self.organiser == user || self.entries.iter().any(|entry| entry.owner() == Some(user))
    }

    /// Adds an entry. Returns its number, and the rating that it has.
    fn add_entry(
        &mut self,
        (boat, owner): (BoatId, UserId),
        name: String,
        now: Time,
    ) -> Result<(u32, Option<f64>)> {
        let former = self.withdrawn.extract_if(.., |former| former.boat == boat).last();
        self.last_number += u32::from(former.is_none());
        let (number, rating) =
            former.map_or((self.last_number, None), |former| (former.number, former.rating));
        self.entries.retain(|entry| entry.number != number);
        checks::room(self.entries.len(), limits::ENTRIES_PER_REGATTA, "entries in a regatta")?;
        let consent = Some(Consent { since: now, ..Consent::unlimited(boat, owner) });
        self.entries.push(Entry { number, name, rating, consent });
        self.entries.sort_by_key(|entry| entry.number);
        Ok((number, rating))
    }

    fn amend(
        &mut self,
        number: u32,
        rating: Option<f64>,
        with_past_races: bool,
        now: Time,
    ) -> Result<()> {
        if let Some(rating) = rating {
            self.rules.handicap.rating(rating).map_err(|cause| Error::invalid("rating", cause))?;
        }
        for entry in self.entries.iter_mut().filter(|entry| entry.number == number) {
            entry.rating = rating.or(entry.rating);
            for consent in entry.consent.iter_mut().filter(|_| with_past_races) {
                let spans = self.races.values().map(|race| [race.area.from, race.area.until]);
                consent.granted = now;
                consent.earlier = spans.filter(|[from, _]| *from < consent.granted).collect();
            }
        }
        Ok(())
    }

    /// A confirmed result is the club's record, and keeps the boat's name.
    fn withdraw(&mut self, number: u32) {
        let mut confirmed = self.races.values().flat_map(|race| &race.record.confirmed).flatten();
        let has_result = confirmed.any(|outcome| outcome.entry == number);
        if let Ok((Some(boat), rating)) =
            self.entry(number).map(|entry| (entry.boat(), entry.rating))
        {
            self.withdrawn
                .drain(..self.withdrawn.len().saturating_sub(limits::ENTRIES_PER_REGATTA));
            self.withdrawn.push(WithdrawnEntry { boat, number, rating });
        }
        self.entries.retain_mut(|entry| {
            entry.consent.take_if(|_| entry.number == number);
            entry.number != number || has_result
        });
    }
}

impl Regattas {
    pub(crate) async fn enter(&self, user: UserId, new: NewEntry, now: Time) -> Result<RegattaId> {
        let code: String =
            new.join_code.to_uppercase().chars().filter(|c| c.is_alphanumeric()).collect();
        let found = self.matching(|regatta| regatta.join_code == code).pop();
        let found = found.and_then(|regatta| self.visible(regatta.id).ok());
        let id = found.ok_or_else(|| Error::invalid("join_code", "no regatta has that code"))?.id;

        // The owner's lock keeps the boat from being deleted meanwhile.
        let _owner = self.accounts.lock(user).await?;
        self.fleet.check_owner(user, new.boat).map_err(|error| error.in_field("boat"))?;
        let (guard, mut regatta) = self.lock(id).await?;
        let (number, rating) =
            match regatta.entries.iter().find(|entry| entry.boat() == Some(new.boat)) {
                Some(entry) => (entry.number, entry.rating),
                None => regatta.add_entry(
                    (new.boat, user),
                    self.fleet.card(new.boat).map(|card| card.name).unwrap_or_default(),
                    now,
                )?,
            };
        let rating = new.rating.filter(|_| rating.is_none());
        regatta.amend(number, rating, new.with_past_races, now)?;
        self.records.put(&guard, &mut regatta).await.map(|()| id)
    }

    pub(crate) async fn change_entry(
        &self,
        user: UserId,
        (id, number): (RegattaId, u32),
        changes: EntryChanges,
        now: Time,
    ) -> Result<()> {
        let (guard, mut regatta) = self.lock(id).await?;
        let is_organiser = regatta.organiser == user;
        let is_owner = regatta.entry(number)?.owner() == Some(user);
        if !is_organiser && (changes.rating.is_some() || !is_owner) {
            return Err(Error::forbidden("only the regatta's organiser can set a rating"));
        }
        if changes.with_past_races && !is_owner {
            return Err(Error::forbidden("only a boat's owner can show its past"));
        }
        regatta.amend(number, changes.rating, changes.with_past_races, now)?;
        self.records.put(&guard, &mut regatta).await
    }

    pub(crate) async fn withdraw(
        &self,
        user: UserId,
        (id, number): (RegattaId, u32),
    ) -> Result<()> {
        let (guard, mut regatta) = self.lock(id).await?;
        if regatta.entry(number)?.owner() != Some(user) && regatta.organiser != user {
            return Err(Error::forbidden("only a boat's owner or the organiser can withdraw it"));
        }
        regatta.withdraw(number);
        self.records.put(&guard, &mut regatta).await
    }

    /// Withdraws a boat that has been deleted.
    pub(crate) async fn withdraw_everywhere(&self, boat: BoatId) -> Result<()> {
        for entered in self.with_boat(boat) {
            let (guard, mut regatta) = self.lock(entered.id).await?;
            if let Some(entry) = regatta.entries.iter().find(|entry| entry.boat() == Some(boat)) {
                regatta.withdraw(entry.number);
                self.records.put(&guard, &mut regatta).await?;
            }
        }
        Ok(())
    }

    pub(super) fn entry_bodies(&self, regatta: &Regatta) -> Vec<api::Entry> {
        let body = |entry: &Entry| {
            let mut body = api::Entry::new(entry.number, entry.name.clone());
            body.rating = entry.rating;
            if entry.owner().is_some_and(|owner| self.accounts.in_good_standing(owner).is_err()) {
                body.name = format!("Entry {}", entry.number);
            } else if let Some(card) = entry.boat().and_then(|boat| self.fleet.card(boat)) {
                body.look = card.look();
                body.simulated = card.simulated;
                body.boat = Some(card.id);
                body.name = card.name;
                body.owner = Some(card.owner);
            }
            body
        };
        regatta.entries.iter().map(body).collect()
    }
}
