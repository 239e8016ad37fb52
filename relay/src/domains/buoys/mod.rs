//! Buoys: reports on the water that anyone may read.

mod announcements;
mod confirmations;
mod content;
mod export;
mod photos;
mod record;
mod reports;
mod rulings;
mod search;

use std::sync::Arc;

use abeam_protocol::api::{self, BuoyContent, BuoyState};
use abeam_protocol::{BuoyId, UserId};

use self::announcements::Unannounced;
pub(crate) use self::export::{geojson, gpx};
pub(crate) use self::record::Buoy;
pub(crate) use self::rulings::BuoyRuling;
pub(crate) use self::search::{BuoySearch, Region};
use crate::domains::accounts::Accounts;
use crate::foundations::access::Requester;
use crate::foundations::clock;
use crate::foundations::error::{Error, Result};
use crate::foundations::live::{Input, WorldHandle};
use crate::foundations::records::{Batch, Guard, Records};
use crate::foundations::store::{Change, Scan, StoreError};

/// Buoys stay in the store. The live world holds those of the cells that are being watched.
#[derive(Debug, derive_new::new)]
pub(crate) struct Buoys {
    records: Records,
    accounts: Arc<Accounts>,
    world: Arc<WorldHandle>,
    reports_to_hide: usize,
}

/// A buoy, with the lock that guards it, its confirmations and its reports.
#[derive(Debug)]
pub(crate) struct LockedBuoy {
    guard: Guard<BuoyId>,
    buoy: Buoy,
}

impl LockedBuoy {
    pub(crate) fn buoy(&self) -> &Buoy {
        &self.buoy
    }

    fn save(&mut self, batch: &mut Batch) {
        self.buoy.refresh_indexes();
        batch.put(&self.guard, &mut self.buoy);
    }
}

impl Buoys {
    /// The buoy is marked as unannounced until the alerts that it raises have gone out.
    pub(crate) async fn create(
        &self,
        author: UserId,
        id: BuoyId,
        content: BuoyContent,
    ) -> Result<api::Buoy> {
        let _author = self.accounts.lock(author).await?;
        let buoy = Buoy::new(id, &*self.accounts.get(author)?, content::checked(content)?);
        let (guard, made_before) = self.lock_if_any(id).await?;
        match made_before {
            Some(buoy) => Ok(buoy.body(true)),
            None => self.save_unannounced(LockedBuoy { guard, buoy }).await,
        }
    }

    pub(crate) async fn read(&self, requester: Requester, id: BuoyId) -> Result<api::Buoy> {
        let buoy = self.visible(requester, id).await?;
        Ok(buoy.body(self.may_see_moderation(requester, buoy.author)))
    }

    /// All of an author's buoys, whatever their state, the oldest first.
    pub(crate) async fn all_of(&self, author: UserId) -> Result<Vec<api::Buoy>> {
        let buoys = self.records.all::<Buoy>(Scan::owned_by(author)).await?;
        Ok(buoys.iter().map(|buoy| buoy.body(true)).collect())
    }

    pub(crate) async fn edit(
        &self,
        author: UserId,
        id: BuoyId,
        change: impl FnOnce(&BuoyContent) -> Result<BuoyContent>,
    ) -> Result<api::Buoy> {
        let mut locked = self.lock_own(author, id).await?;
        locked.buoy.reword(change(&locked.buoy.content)?)?;
        self.save_unannounced(locked).await
    }

    pub(crate) async fn delete(&self, author: UserId, id: BuoyId) -> Result<()> {
        let locked = self.lock_own(author, id).await?;
        let mut batch = Batch::new();
        self.delete_locked(&mut batch, &locked).await?;
        self.records.commit(batch).await
    }

    /// Deletes a user's buoys, and their confirmations and reports of other buoys.
    pub(crate) async fn delete_all_of(&self, user: UserId) -> Result<()> {
        for buoy in self.records.all::<Buoy>(Scan::owned_by(user)).await? {
            if let (guard, Some(buoy)) = self.lock_if_any(buoy.id).await? {
                let mut batch = Batch::new();
                self.delete_locked(&mut batch, &LockedBuoy { guard, buoy }).await?;
                self.records.commit(batch).await?;
            }
        }
        self.delete_confirmations_by(user).await?;
        self.delete_reports_by(user).await
    }

    /// Takes the buoys whose time is up out of the indexes, and so off the stream.
    pub(crate) async fn expire(&self) -> Result<()> {
        let mut due = Scan::everything();
        due.expired_by = Some(clock::now());
        for buoy in self.records.all::<Buoy>(due).await? {
            let mut batch = Batch::new();
            self.lock(buoy.id).await?.save(&mut batch);
            self.records.commit(batch).await?;
        }
        Ok(())
    }

    pub(crate) fn apply(&self, change: &Change) -> Result<(), StoreError> {
        let card = change.record::<Buoy>()?.and_then(|buoy| buoy.card());
        self.world.send(Input::Buoy(change.id()?, card));
        Ok(())
    }

    pub(crate) async fn lock(&self, id: BuoyId) -> Result<LockedBuoy> {
        let (guard, buoy) = self.lock_if_any(id).await?;
        Ok(LockedBuoy { guard, buoy: buoy.ok_or_else(|| Error::no_such("buoy"))? })
    }

    pub(crate) async fn lock_if_any(&self, id: BuoyId) -> Result<(Guard<BuoyId>, Option<Buoy>)> {
        let guard = self.records.lock(id).await?;
        Ok((guard, self.records.get(id).await?))
    }

    /// Locks a buoy for what a user does to somebody else's. `verb` says what, for the refusal.
    pub(crate) async fn lock_others(
        &self,
        user: UserId,
        id: BuoyId,
        verb: &str,
    ) -> Result<LockedBuoy> {
        let locked = self.lock(id).await?;
        if locked.buoy.author == user {
            return Err(Error::forbidden(format!("you cannot {verb} your own buoy")));
        }
        Ok(locked)
    }

    pub(crate) async fn check_author(&self, user: UserId, id: BuoyId) -> Result<()> {
        if self.visible(Requester::User(user), id).await?.author != user {
            return Err(Error::forbidden("only its author can change a buoy"));
        }
        Ok(())
    }

    async fn lock_own(&self, author: UserId, id: BuoyId) -> Result<LockedBuoy> {
        self.check_author(author, id).await?;
        self.lock(id).await
    }

    async fn save_unannounced(&self, mut locked: LockedBuoy) -> Result<api::Buoy> {
        let mut batch = Batch::new();
        batch.set_marker(&Unannounced { buoy: locked.buoy.id });
        locked.save(&mut batch);
        self.records.commit(batch).await?;
        Ok(locked.buoy.body(true))
    }

    async fn delete_locked(&self, batch: &mut Batch, locked: &LockedBuoy) -> Result<()> {
        let LockedBuoy { guard, buoy } = locked;
        batch.delete_blobs(buoy.id);
        for confirmation in self.confirmations_of(buoy.id).await? {
            batch.delete(guard, &confirmation);
        }
        for report in self.reports_of(buoy.id).await? {
            batch.delete(guard, &report);
        }
        batch.delete(guard, buoy);
        Ok(())
    }

    async fn get(&self, id: BuoyId) -> Result<Buoy> {
        self.records.get(id).await?.ok_or_else(|| Error::no_such("buoy"))
    }

    async fn visible(&self, requester: Requester, id: BuoyId) -> Result<Buoy> {
        let buoy = self.get(id).await?;
        let may_know =
            buoy.state() != BuoyState::Hidden || self.may_see_moderation(requester, buoy.author);
        may_know.then_some(buoy).ok_or_else(|| Error::no_such("buoy"))
    }

    fn is_staff(&self, requester: Requester) -> bool {
        requester.user().is_some_and(|id| self.accounts.get(id).is_ok_and(|user| user.is_staff()))
    }

    /// Whether the requester may know what moderation did to this author's buoys.
    fn may_see_moderation(&self, requester: Requester, author: UserId) -> bool {
        requester.user() == Some(author) || self.is_staff(requester)
    }
}
