//! Users, with their passwords, sessions, roles and privacy zones, and who may register.

mod invitations;
mod passwords;
mod registration;
mod sessions;
mod user;
mod zones;

use std::sync::Arc;
use std::time::Duration;

use abeam_protocol::{UserId, api};
use dashmap::DashMap;

use self::passwords::Passwords;
pub(crate) use self::sessions::Session;
pub(crate) use self::user::User;
use crate::foundations::error::{Error, Result};
use crate::foundations::paging::Paging;
use crate::foundations::records::{Batch, Guard, Records};
use crate::foundations::secrets::TokenIndex;
use crate::foundations::store::{Change, Scan, StoreError};

/// Every user and session is in memory, so that authentication never waits for the store.
#[derive(Debug, derive_new::new)]
pub(crate) struct Accounts {
    records: Records,
    session_lifetime: Duration,
    #[new(value = "Passwords::new()")]
    passwords: Passwords,
    #[new(default)]
    by_id: DashMap<UserId, Arc<User>>,
    /// The key is the username in lower case.
    #[new(default)]
    by_name: DashMap<String, UserId>,
    #[new(default)]
    sessions: TokenIndex<Session>,
}

impl Accounts {
    pub(crate) fn get(&self, id: UserId) -> Result<Arc<User>> {
        self.by_id.get(&id).map(|user| Arc::clone(&user)).ok_or_else(|| Error::no_such("user"))
    }

    /// Returns the user, unless they are banned.
    pub(crate) fn in_good_standing(&self, id: UserId) -> Result<Arc<User>> {
        let user = self.get(id)?;
        user.banned.as_deref().map(Error::banned).map_or(Ok(user), Err)
    }

    pub(crate) fn named(&self, username: &str) -> Result<Arc<User>> {
        let id = self.by_name.get(&username.to_ascii_lowercase()).map(|id| *id);
        self.get(id.ok_or_else(|| Error::no_such("user"))?)
    }

    /// The name is empty for a user who has been deleted.
    pub(crate) fn name_of(&self, id: UserId) -> String {
        self.get(id).map(|user| user.username.clone()).unwrap_or_default()
    }

    pub(crate) fn is_empty(&self) -> bool {
        self.by_id.is_empty()
    }

    pub(crate) fn admin_count(&self) -> usize {
        self.by_id.iter().filter(|user| user.role == api::Role::Admin).count()
    }

    pub(crate) async fn members(&self, paging: &Paging) -> Result<api::MemberPage> {
        let (users, next) = paging.read(&self.records, Scan::everything()).await?;
        Ok(api::MemberPage::new(users.iter().map(User::member).collect(), next))
    }

    /// Takes the lock that guards a user and all that is theirs. It fails if they were deleted meanwhile.
    pub(crate) async fn lock(&self, user: UserId) -> Result<Guard<UserId>> {
        let guard = self.records.lock(user).await?;
        self.get(user).map(|_| guard)
    }

    /// With no reason, the ban is lifted.
    pub(crate) fn set_ban(
        &self,
        batch: &mut Batch,
        user: &Guard<UserId>,
        reason: Option<String>,
    ) -> Result<User> {
        self.edit(batch, user, |user| user.banned = reason)
    }

    pub(crate) fn set_role(
        &self,
        batch: &mut Batch,
        user: &Guard<UserId>,
        role: api::Role,
    ) -> Result<User> {
        self.edit(batch, user, |user| user.role = role)
    }

    /// Deletes the user and their sessions. What else is theirs is for the other domains to delete.
    pub(crate) async fn delete(&self, batch: &mut Batch, user: &Guard<UserId>) -> Result<()> {
        self.end_sessions(batch, user, |_| true).await?;
        batch.delete(user, &*self.get(user.key())?);
        Ok(())
    }

    fn edit(
        &self,
        batch: &mut Batch,
        guard: &Guard<UserId>,
        change: impl FnOnce(&mut User),
    ) -> Result<User> {
        let mut user = Arc::unwrap_or_clone(self.get(guard.key())?);
        change(&mut user);
        batch.put(guard, &mut user);
        Ok(user)
    }

    /// Returns the id of the user who was changed or deleted.
    pub(crate) fn apply_user(&self, change: &Change) -> Result<Option<UserId>, StoreError> {
        let known = self.named(&change.key).ok();
        let Some(mut user) = change.record::<User>()? else {
            self.by_name.remove(&change.key);
            return Ok(known.and_then(|known| self.by_id.remove(&known.id)).map(|(id, _)| id));
        };
        let (same_standing, other_standing) = match known {
            Some(known) if known.banned.is_some() == user.banned.is_some() => (Some(known), None),
            known => (None, known),
        };
        if let Some(known) = same_standing {
            user.ban_signal = known.ban_signal.clone();
        }
        let id = user.id;
        self.by_id.insert(id, Arc::new(user));
        self.by_name.insert(change.key.clone(), id);
        if let Some(known) = other_standing {
            known.ban_signal.cancel();
        }
        Ok(Some(id))
    }

    pub(crate) fn apply_session(&self, change: &Change) -> Result<(), StoreError> {
        self.sessions.apply(change)
    }
}
