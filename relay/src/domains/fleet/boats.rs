//! Adding, reading, changing and deleting boats.

use abeam_nav::{Fix, Time};
use abeam_protocol::api::{self, BoatChanges, BoatKey, Look, NewBoat};
use abeam_protocol::{BoatId, Secret, UserId, limits};

use super::Fleet;
use super::passages::Passage;
use super::record::BoatRecord;
use super::state::BoatInMemory;
use crate::foundations::access::Requester;
use crate::foundations::checks;
use crate::foundations::error::{Error, Result};
use crate::foundations::idempotency::IdempotentRequest;
use crate::foundations::records::{Batch, Guard};
use crate::foundations::secrets::Digest;

impl Fleet {
    pub(crate) async fn create(
        &self,
        owner: UserId,
        request: IdempotentRequest,
        new: NewBoat,
        now: Time,
    ) -> Result<BoatKey> {
        let id = BoatId(request.id);
        let name = checks::line("name", &new.name, limits::BOAT_NAME_CHARS)?;
        let guard = self.accounts.lock(owner).await?;
        if let Ok(made_before) = self.own_record(owner, id) {
            return Ok(BoatKey::new(id, request.secret_matching(&made_before.key_digest)?));
        }
        checks::room(self.owned_by(owner).len(), limits::BOATS_PER_USER, "boats")?;
        let mut boat = BoatRecord {
            id,
            revision: 0,
            owner,
            name,
            visibility: new.visibility.unwrap_or_default(),
            simulated: new.simulated,
            look: checked(new.look)?,
            key_digest: Digest::of(request.secret()),
            created: now,
            passage: None,
            helm: None,
            placed: None,
            erased: None,
        };
        self.records.put(&guard, &mut boat).await?;
        Ok(BoatKey::new(id, request.secret().clone()))
    }

    /// The boat as the requester may know it.
    pub(crate) fn read(&self, requester: Requester, id: BoatId, now: Time) -> Result<api::Boat> {
        let state = self.boats.get(&id).filter(|state| self.may_see_boat(requester, &state.boat));
        let state = state.ok_or_else(|| Error::no_such("boat"))?;
        let BoatInMemory { boat, newest, passage, reports, .. } = &*state;
        let owner = self.accounts.name_of(boat.owner);
        let mut body =
            api::Boat::new(id, boat.name.clone(), owner, boat.visibility, boat.simulated, None);
        body.look = boat.look.clone();
        // Once a boat has gone silent, a link shows its last position only if it also shows that history.
        let is_history = |fix: &Fix| {
            fix.time + self.settings.gone_after < now
                && self.history_from(requester, boat).is_none_or(|from| fix.time < from)
        };
        if newest
            .is_none_or(|fix| self.may_see_fix(requester, boat, &fix, now) && !is_history(&fix))
        {
            body.position = newest.map(Into::into);
            let passage = passage
                .as_ref()
                .filter(|passage| self.routes.is_visible(requester, &passage.route));
            body.progress = passage.map(Passage::progress);
        }
        if requester.user() == Some(boat.owner) {
            body.helm = boat.helm.clone().map(|(helm, _)| helm);
            let counts = reports.iter().map(|(outcome, &count)| (outcome.to_string(), count));
            body.reports = Some(counts.collect());
        } else if let Some(progress) = &mut body.progress {
            // The first leg starts where the boat was, which may be in a privacy zone.
            progress.cross_track_m = None;
        }
        Ok(body)
    }

    /// A user's boats, and then those of their friends' that they may see.
    pub(crate) async fn list(&self, user: UserId, now: Time) -> Vec<api::Boat> {
        let owners = self.relations.with_friends(user);
        let ids: Vec<_> = owners.flat_map(|owner| self.owned_by(owner)).collect();
        self.refresh(ids.clone(), now).await;
        ids.into_iter().filter_map(|id| self.read(Requester::User(user), id, now).ok()).collect()
    }

    pub(crate) async fn edit(&self, user: UserId, id: BoatId, changes: BoatChanges) -> Result<()> {
        let (guard, mut boat) = self.lock_own(user, id).await?;
        if let Some(name) = changes.name {
            boat.name = checks::line("name", &name, limits::BOAT_NAME_CHARS)?;
        }
        boat.look = changes.look.map_or(Ok(boat.look), checked)?;
        boat.visibility = changes.visibility.unwrap_or(boat.visibility);
        self.records.put(&guard, &mut boat).await
    }

    pub(crate) async fn rotate_key(
        &self,
        user: UserId,
        id: BoatId,
        key: Secret,
    ) -> Result<BoatKey> {
        let (guard, mut boat) = self.lock_own(user, id).await?;
        boat.key_digest = Digest::of(&key);
        self.records.put(&guard, &mut boat).await?;
        Ok(BoatKey::new(id, key))
    }

    /// Deletes only the boat's record. Its fixes go with [`Self::delete_fixes_of_deleted`].
    pub(crate) fn delete(
        &self,
        batch: &mut Batch,
        owner: &Guard<UserId>,
        id: BoatId,
    ) -> Result<()> {
        batch.delete(owner, &self.own_record(owner.key(), id)?);
        Ok(())
    }

    pub(crate) fn check_owner(&self, user: UserId, id: BoatId) -> Result<()> {
        self.own_record(user, id).map(drop)
    }

    pub(super) async fn lock_own(
        &self,
        user: UserId,
        id: BoatId,
    ) -> Result<(Guard<UserId>, BoatRecord)> {
        let guard = self.accounts.lock(user).await?;
        Ok((guard, self.own_record(user, id)?))
    }

    pub(super) fn own_record(&self, user: UserId, id: BoatId) -> Result<BoatRecord> {
        let boat = self.visible_record(Requester::User(user), id)?;
        let refusal = || Error::forbidden("only a boat's owner can do that");
        (boat.owner == user).then_some(boat).ok_or_else(refusal)
    }

    pub(super) fn visible_record(&self, requester: Requester, id: BoatId) -> Result<BoatRecord> {
        let boat = self.boats.get(&id).map(|state| state.record());
        boat.filter(|boat| self.may_see_boat(requester, boat)).ok_or_else(|| Error::no_such("boat"))
    }

    fn may_see_boat(&self, requester: Requester, boat: &BoatRecord) -> bool {
        self.audiences(boat).include(requester, &self.relations)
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
