//! Adding, reading, changing and deleting boats.

use abeam_nav::{Fix, Time};
use abeam_protocol::api::{self, BoatChanges, BoatKey, Look, NewBoat};
use abeam_protocol::{BoatId, UserId, limits};

use super::{Berth, Boat, Passage};
use crate::access::Onlooker;
use crate::app::App;
use crate::attempts::Attempt;
use crate::error::{Error, Result};
use crate::live::Input;
use crate::secrets::Digest;
use crate::{checks, clock};

impl App {
    pub async fn create_boat(
        &self,
        owner: UserId,
        attempt: Attempt,
        new: NewBoat,
    ) -> Result<BoatKey> {
        let (id, name) =
            (BoatId(attempt.id), checks::line("name", &new.name, limits::BOAT_NAME_CHARS)?);
        let _turn = self.turn_of(owner).await?;
        if let Ok(made_before) = self.own_boat(owner, id) {
            return Ok(BoatKey::new(id, attempt.secret_behind(&made_before.key_digest)?));
        }
        checks::room(self.fleet.owned_by(owner).len(), limits::BOATS_PER_USER, "boats")?;
        let boat = Boat {
            id,
            owner,
            name,
            visibility: new.visibility.unwrap_or_default(),
            simulated: new.simulated,
            look: checked(new.look)?,
            key_digest: Digest::of(attempt.secret()),
            created: clock::now(),
            passage: None,
            helm: None,
            placed: None,
            erased: None,
        };
        self.save_boat(boat, |_| {}).await?;
        Ok(BoatKey::new(id, attempt.secret().clone()))
    }

    /// The boat as `onlooker` may know it.
    pub fn boat(&self, onlooker: Onlooker, id: BoatId) -> Result<api::Boat> {
        let may_know = |boat, fix| self.audiences(boat, fix).include(onlooker, &self.relations);
        let berth = self.fleet.berths.get(&id).ok_or_else(|| Error::no_such("boat"))?;
        let Berth { boat, newest, passage, reports, .. } = &*berth;
        if !may_know(boat, None) {
            return Err(Error::no_such("boat"));
        }
        let (name, owner) = (boat.name.clone(), self.users.name_of(boat.owner));
        let mut body = api::Boat::new(id, name, owner, boat.visibility, boat.simulated, None);
        body.look = boat.look.clone();
        // A link shows where a boat is, and not where it was before the history that it gives.
        let is_history = |fix: &Fix| {
            let from = self.history_for(onlooker, boat);
            fix.time + self.config.gone_after < clock::now() && from.is_none_or(|it| fix.time < it)
        };
        if may_know(boat, newest.as_ref()) && !newest.as_ref().is_some_and(is_history) {
            body.position = newest.map(Into::into);
            let passage = passage.as_ref().filter(|it| self.may_see_route(onlooker, &it.route));
            body.progress = passage.map(Passage::progress);
        }
        if onlooker.user() == Some(boat.owner) {
            body.helm = boat.helm.clone().map(|(helm, _)| helm);
            body.reports = Some(
                reports.iter().map(|(outcome, &count)| (outcome.to_string(), count)).collect(),
            );
        } else if let Some(progress) = &mut body.progress {
            // The first leg starts where the boat was, which may be in a privacy zone.
            progress.cross_track_m = None;
        }
        Ok(body)
    }

    pub async fn change_boat(&self, user: UserId, id: BoatId, changes: BoatChanges) -> Result<()> {
        let _turn = self.turn_of(user).await?;
        let mut boat = self.own_boat(user, id)?;
        if let Some(name) = changes.name {
            boat.name = checks::line("name", &name, limits::BOAT_NAME_CHARS)?;
        }
        boat.look = changes.look.map_or(Ok(boat.look), checked)?;
        boat.visibility = changes.visibility.unwrap_or(boat.visibility);
        self.save_boat(boat, |_| {}).await
    }

    pub async fn rotate_key(&self, user: UserId, id: BoatId, attempt: Attempt) -> Result<BoatKey> {
        let _turn = self.turn_of(user).await?;
        let boat = Boat { key_digest: Digest::of(attempt.secret()), ..self.own_boat(user, id)? };
        self.save_boat(boat, |_| {}).await?;
        Ok(BoatKey::new(id, attempt.secret().clone()))
    }

    pub async fn delete_boat(&self, user: UserId, id: BoatId) -> Result<()> {
        let _turn = self.turn_of(user).await?;
        self.scrap_boat(user, id).await
    }

    /// The caller holds the owner's turn.
    pub async fn scrap_boat(&self, user: UserId, id: BoatId) -> Result<()> {
        let boat = self.own_boat(user, id)?;
        // The boat goes last: if this fails part way, the owner still has a boat to delete again.
        self.revoke_links_to(user, id).await?;
        self.withdraw_everywhere(user, id).await?;
        self.delete_logbook_of(user, id).await?;
        self.erase_fixes(id, Time::MIN..=Time::MAX).await?;
        self.store.delete(&boat).await?;
        self.forget_boat(id);
        // And again, for fixes that were on their way to the store meanwhile.
        self.erase_fixes(id, Time::MIN..=Time::MAX).await
    }

    pub(super) fn forget_boat(&self, id: BoatId) {
        let Some((_, Berth { boat, .. })) = self.fleet.berths.remove(&id) else { return };
        self.fleet.retire_key(&boat.key_digest);
        [&self.fleet.simulated, &self.fleet.anemometers].iter().for_each(|it| _ = it.remove(&id));
        self.fleet.by_owner.entry(boat.owner).or_default().remove(&id);
        self.hub.send(Input::BoatRemoved(id));
        self.regattas.outdate(id);
    }

    pub fn check_owner(&self, user: UserId, id: BoatId) -> Result<()> {
        self.own_boat(user, id).map(drop)
    }

    /// The boat as it would be stored now.
    pub(super) fn own_boat(&self, user: UserId, id: BoatId) -> Result<Boat> {
        self.boat(Onlooker::User(user), id)?;
        let berth = self.fleet.berths.get(&id).filter(|berth| berth.boat.owner == user);
        let berth = berth.ok_or_else(|| Error::forbidden("only a boat's owner can do that"))?;
        Ok(Boat { passage: berth.passage.as_ref().map(Passage::saved), ..berth.boat.clone() })
    }

    /// The caller holds the owner's turn.
    pub(super) async fn save_boat(&self, boat: Boat, also: impl FnOnce(&mut Berth)) -> Result<()> {
        self.store.put(&boat).await?;
        self.berth(boat, also);
        Ok(())
    }
}

fn checked(mut look: Look) -> Result<Look> {
    const FIELD: &str = "look.sail_number";
    if let Some(number) = &mut look.sail_number {
        *number = checks::line(FIELD, number, limits::SAIL_NUMBER_CHARS)?.to_ascii_uppercase();
        if !number.chars().all(|c| c.is_ascii_alphanumeric() || " -".contains(c)) {
            return Err(Error::invalid(FIELD, "must be only A to Z, digits, spaces and hyphens"));
        }
    }
    Ok(look)
}
