//! Entering a boat, which is its owner's consent to its being shown in that regatta's races.

use abeam_nav::Time;
use abeam_protocol::api::{self, EntryChanges, NewEntry};
use abeam_protocol::{BoatId, RegattaId, UserId, limits};
use serde::{Deserialize, Serialize};

use super::Regatta;
use crate::app::App;
use crate::error::{Error, Result};
use crate::{checks, clock};

#[derive(Debug, Clone, Serialize, Deserialize)]
pub(super) struct Entry {
    pub number: u32,
    /// As it was on entering. It stands for a boat that has withdrawn.
    name: String,
    pub rating: Option<f64>,
    /// `None` once it has withdrawn.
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
}

impl Consent {
    /// For a boat of the organiser's that is a mark.
    pub fn boundless(boat: BoatId, owner: UserId) -> Self {
        Self { boat, owner, since: Time::MIN, earlier: Vec::new() }
    }

    pub fn covers(&self, time: Time) -> bool {
        time >= self.since || self.earlier.iter().any(|&[from, to]| (from..=to).contains(&time))
    }
}

impl Entry {
    pub fn boat(&self) -> Option<BoatId> {
        self.consent.as_ref().map(|it| it.boat)
    }

    fn owner(&self) -> Option<UserId> {
        self.consent.as_ref().map(|it| it.owner)
    }
}

impl Regatta {
    pub(super) fn involves(&self, user: UserId) -> bool {
        self.organiser == user || self.entries.iter().any(|it| it.owner() == Some(user))
    }

    fn amend(&mut self, number: u32, rating: Option<f64>, with_past_races: bool) -> Result<()> {
        if let Some(rating) = rating {
            self.rules.handicap.rating(rating).map_err(|cause| Error::invalid("rating", cause))?;
        }
        for entry in self.entries.iter_mut().filter(|it| it.number == number) {
            entry.rating = rating.or(entry.rating);
            for consent in entry.consent.iter_mut().filter(|_| with_past_races) {
                let spans = self.races.values().map(|race| [race.arena.from, race.arena.until]);
                consent.earlier = spans.filter(|it| it[0] < consent.since).collect();
            }
        }
        Ok(())
    }

    /// A confirmed result is the club's record, and keeps the boat's name.
    fn withdraw(&mut self, number: u32) {
        let mut confirmed = self.races.values().flat_map(|it| &it.record.confirmed).flatten();
        let has_result = confirmed.any(|it| it.entry == number);
        self.entries.retain_mut(|entry| {
            entry.consent.take_if(|_| entry.number == number);
            entry.number != number || has_result
        });
    }
}

impl App {
    pub async fn enter(&self, user: UserId, new: NewEntry) -> Result<RegattaId> {
        let code: String =
            new.join_code.to_uppercase().chars().filter(|it| it.is_alphanumeric()).collect();
        let found = self.regattas.matching(|it| it.join_code == code).pop();
        let found = found.and_then(|it| self.regatta(it.id).ok());
        let id = found.ok_or_else(|| Error::invalid("join_code", "no regatta has that code"))?.id;

        let _owners_turn = self.turn_of(user).await?;
        self.check_owner(user, new.boat).map_err(|error| error.in_field("boat"))?;
        let (_turn, mut regatta) = self.edit_regatta(id).await?;
        let entry = regatta.entries.iter().find(|it| it.boat() == Some(new.boat));
        let rating = new.rating.filter(|_| entry.is_none_or(|it| it.rating.is_none()));
        let number = match entry {
            Some(entry) => entry.number,
            None => {
                checks::room(
                    regatta.entries.len(),
                    limits::ENTRIES_PER_REGATTA,
                    "entries in a regatta",
                )?;
                regatta.last_number += 1;
                regatta.entries.push(Entry {
                    number: regatta.last_number,
                    name: self.boat_card(new.boat).map(|it| it.name).unwrap_or_default(),
                    rating: None,
                    consent: Some(Consent {
                        since: clock::now(),
                        ..Consent::boundless(new.boat, user)
                    }),
                });
                regatta.last_number
            }
        };
        regatta.amend(number, rating, new.with_past_races)?;
        self.save_regatta(regatta).await.map(|()| id)
    }

    pub async fn change_entry(
        &self,
        user: UserId,
        (id, number): (RegattaId, u32),
        changes: EntryChanges,
    ) -> Result<()> {
        let (_turn, mut regatta) = self.edit_regatta(id).await?;
        let (is_organiser, is_owner) =
            (regatta.organiser == user, regatta.entry(number)?.owner() == Some(user));
        if !is_organiser && (changes.rating.is_some() || !is_owner) {
            return Err(Error::forbidden("only the regatta's organiser can set a rating"));
        }
        if changes.with_past_races && !is_owner {
            return Err(Error::forbidden("only a boat's owner can show its past"));
        }
        regatta.amend(number, changes.rating, changes.with_past_races)?;
        self.save_regatta(regatta).await
    }

    pub async fn withdraw(&self, user: UserId, (id, number): (RegattaId, u32)) -> Result<()> {
        let (_turn, mut regatta) = self.edit_regatta(id).await?;
        if regatta.entry(number)?.owner() != Some(user) && regatta.organiser != user {
            return Err(Error::forbidden("only a boat's owner or the organiser can withdraw it"));
        }
        regatta.withdraw(number);
        self.save_regatta(regatta).await
    }

    /// For a boat that is being deleted.
    pub async fn withdraw_everywhere(&self, owner: UserId, boat: BoatId) -> Result<()> {
        for regatta in self.regattas.with_boat(boat) {
            for entry in regatta.entries.iter().filter(|it| it.boat() == Some(boat)) {
                self.withdraw(owner, (regatta.id, entry.number)).await?;
            }
        }
        Ok(())
    }

    pub(super) fn entry_bodies(&self, regatta: &Regatta) -> Vec<api::Entry> {
        let body = |entry: &Entry| {
            let mut body = api::Entry::new(entry.number, entry.name.clone());
            body.rating = entry.rating;
            if entry.owner().is_some_and(|owner| self.users.in_good_standing(owner).is_err()) {
                body.name = format!("Entry {}", entry.number);
            } else if let Some(card) = entry.boat().and_then(|boat| self.boat_card(boat)) {
                (body.look, body.simulated) = (card.look(), card.simulated);
                (body.boat, body.name, body.owner) = (Some(card.id), card.name, Some(card.owner));
            }
            body
        };
        regatta.entries.iter().map(body).collect()
    }
}
