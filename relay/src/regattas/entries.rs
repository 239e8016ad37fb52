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
    /// When those were added.
    granted: Time,
}

/// A boat that enters again has its number and its rating back, and so its penalties too.
#[derive(Debug, Clone, Serialize, Deserialize)]
pub(super) struct Withdrawn {
    boat: BoatId,
    number: u32,
    pub rating: Option<f64>,
}

impl Consent {
    /// For a boat of the organiser's that is a mark.
    pub fn boundless(boat: BoatId, owner: UserId) -> Self {
        Self { boat, owner, since: Time::MIN, earlier: Vec::new(), granted: Time::MIN }
    }

    /// For a race that was announced then.
    pub fn covers(&self, time: Time, announced: Time) -> bool {
        let is_added = || self.earlier.iter().any(|&[from, to]| (from..=to).contains(&time));
        time >= self.since.max(announced) || announced <= self.granted && is_added()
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

    /// Gives its number, and the rating that it has.
    fn admit(
        &mut self,
        (boat, owner): (BoatId, UserId),
        name: String,
    ) -> Result<(u32, Option<f64>)> {
        let former = self.withdrawn.extract_if(.., |it| it.boat == boat).last();
        self.last_number += u32::from(former.is_none());
        let (number, rating) = former.map_or((self.last_number, None), |it| (it.number, it.rating));
        self.entries.retain(|it| it.number != number);
        checks::room(self.entries.len(), limits::ENTRIES_PER_REGATTA, "entries in a regatta")?;
        let consent = Some(Consent { since: clock::now(), ..Consent::boundless(boat, owner) });
        self.entries.push(Entry { number, name, rating, consent });
        self.entries.sort_by_key(|it| it.number);
        Ok((number, rating))
    }

    fn amend(&mut self, number: u32, rating: Option<f64>, with_past_races: bool) -> Result<()> {
        if let Some(rating) = rating {
            self.rules.handicap.rating(rating).map_err(|cause| Error::invalid("rating", cause))?;
        }
        for entry in self.entries.iter_mut().filter(|it| it.number == number) {
            entry.rating = rating.or(entry.rating);
            for consent in entry.consent.iter_mut().filter(|_| with_past_races) {
                let spans = self.races.values().map(|race| [race.arena.from, race.arena.until]);
                consent.granted = clock::now();
                consent.earlier = spans.filter(|it| it[0] < consent.granted).collect();
            }
        }
        Ok(())
    }

    /// A confirmed result is the club's record, and keeps the boat's name.
    fn withdraw(&mut self, number: u32) {
        let mut confirmed = self.races.values().flat_map(|it| &it.record.confirmed).flatten();
        let has_result = confirmed.any(|it| it.entry == number);
        if let Ok((Some(boat), rating)) = self.entry(number).map(|it| (it.boat(), it.rating)) {
            self.withdrawn
                .drain(..self.withdrawn.len().saturating_sub(limits::ENTRIES_PER_REGATTA));
            self.withdrawn.push(Withdrawn { boat, number, rating });
        }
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
        let (number, rating) = match regatta.entries.iter().find(|it| it.boat() == Some(new.boat)) {
            Some(entry) => (entry.number, entry.rating),
            None => regatta.admit(
                (new.boat, user),
                self.boat_card(new.boat).map(|it| it.name).unwrap_or_default(),
            )?,
        };
        let rating = new.rating.filter(|_| rating.is_none());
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
