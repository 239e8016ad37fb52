use std::sync::Arc;

use abeam_nav::Time;
use abeam_protocol::api::{self, Credentials, PasswordChange, Role, Zone};
use abeam_protocol::{Secret, UserId, limits};
use dashmap::DashMap;
use serde::{Deserialize, Serialize};
use tokio_util::sync::CancellationToken;

use super::Session;
use crate::app::App;
use crate::error::{Error, Result};
use crate::store::{Change, Kind, Record, Scan, StoreError};
use crate::turns::Turn;
use crate::{checks, clock};

#[derive(Debug, Clone, Serialize, Deserialize)]
pub struct User {
    pub id: UserId,
    pub username: String,
    pub password_hash: String,
    pub role: Role,
    pub created: Time,
    pub zones: Vec<Zone>,
    /// The reason, while they are banned.
    pub banned: Option<String>,
    /// Cancelled by a ban, which closes their streams.
    #[serde(skip)]
    pub ousted: CancellationToken,
}

impl Record for User {
    const KIND: Kind = Kind::Users;

    /// The store itself keeps usernames unique, whatever their case.
    fn key(&self) -> String {
        self.username.to_ascii_lowercase()
    }

    fn owner(&self) -> Option<UserId> {
        Some(self.id)
    }
}

impl User {
    pub fn body(&self) -> api::User {
        api::User::new(self.username.clone(), self.role)
    }

    pub fn member(&self) -> api::Member {
        api::Member::new(self.username.clone(), self.role, self.created, self.banned.clone())
    }

    pub fn is_staff(&self) -> bool {
        self.role >= Role::Moderator
    }
}

#[derive(Debug, Default)]
pub struct Users {
    by_id: DashMap<UserId, Arc<User>>,
    by_name: DashMap<String, UserId>,
}

impl Users {
    pub fn get(&self, id: UserId) -> Result<Arc<User>> {
        self.by_id.get(&id).map(|user| Arc::clone(&user)).ok_or_else(|| Error::no_such("user"))
    }

    /// The user, unless they are banned.
    pub fn in_good_standing(&self, id: UserId) -> Result<Arc<User>> {
        let user = self.get(id)?;
        user.banned.as_deref().map(Error::banned).map_or(Ok(user), Err)
    }

    pub fn named(&self, username: &str) -> Result<Arc<User>> {
        let id = self.by_name.get(&username.to_ascii_lowercase()).map(|id| *id);
        self.get(id.ok_or_else(|| Error::no_such("user"))?)
    }

    /// Empty for a user who has gone.
    pub fn name_of(&self, id: UserId) -> String {
        self.get(id).map(|user| user.username.clone()).unwrap_or_default()
    }

    pub fn is_empty(&self) -> bool {
        self.by_id.is_empty()
    }

    pub fn admins(&self) -> usize {
        self.by_id.iter().filter(|user| user.role == Role::Admin).count()
    }

    pub(super) fn forget(&self, user: &User) {
        self.by_name.remove(&user.key());
        self.by_id.remove(&user.id);
    }

    fn remember(&self, user: User) -> Arc<User> {
        let user = Arc::new(user);
        self.by_id.insert(user.id, Arc::clone(&user));
        self.by_name.insert(user.key(), user.id);
        user
    }
}

impl App {
    pub async fn load_users(&self) -> Result<(), StoreError> {
        for user in self.store.all(Scan::everything()).await? {
            self.users.remember(user);
        }
        Ok(())
    }

    pub fn follow_user(&self, change: &Change) -> Result<(), StoreError> {
        let known = self.users.named(&change.key).ok();
        let Some(mut user) = change.record::<User>()? else {
            known.iter().for_each(|it| self.users.forget(it));
            return Ok(());
        };
        if known.as_ref().is_some_and(|it| change.is(&**it)) {
            return Ok(());
        }
        let (is_as_before, ousted) = known.map_or_else(Default::default, |it| {
            (it.banned.is_some() == user.banned.is_some(), it.ousted.clone())
        });
        if is_as_before {
            user.ousted = ousted.clone();
        }
        self.review_boats(self.users.remember(user).id);
        if !is_as_before {
            ousted.cancel();
        }
        Ok(())
    }

    /// Waits to change what a user owns. It fails if they were deleted meanwhile.
    pub async fn turn_of(&self, user: UserId) -> Result<(Turn, Arc<User>)> {
        let turn = self.turn(user.0).await?;
        Ok((turn, self.users.get(user)?))
    }

    pub async fn add_user(
        &self,
        id: UserId,
        credentials: Credentials,
        role: Role,
    ) -> Result<Arc<User>> {
        let Credentials { username, password, .. } = credentials;
        check_username(&username)?;
        let taken = Error::conflict("that username is taken").in_field("username");
        // Only an admin may be called admin, or anyone could pose as one on a new relay.
        let reserved = username.eq_ignore_ascii_case("admin") && role != Role::Admin;
        if reserved || self.users.named(&username).is_ok() {
            return Err(taken);
        }
        let password_hash = self.hash_new_password("password", password).await?;
        let (created, (zones, banned, ousted)) = (clock::now(), Default::default());
        let user = User { id, username, password_hash, role, created, zones, banned, ousted };
        if !self.store.insert(&user).await? {
            return Err(taken);
        }
        tracing::info!(user = user.username, %role, "registered");
        Ok(self.users.remember(user))
    }

    /// Their boats are shown or hidden to match before this returns.
    pub async fn change_user(
        &self,
        id: UserId,
        change: impl FnOnce(&mut User) -> Result<()>,
    ) -> Result<Arc<User>> {
        let (_turn, user) = self.turn_of(id).await?;
        let mut user = Arc::unwrap_or_clone(user);
        change(&mut user)?;
        self.store.put(&user).await?;
        let user = self.users.remember(user);
        self.review_boats(id);
        Ok(user)
    }

    pub async fn check_password(&self, user: UserId, password: Secret) -> Result<()> {
        let user = self.users.get(user)?;
        let correct = self.passwords.verify(password, Some(&user.password_hash)).await?;
        correct
            .then_some(())
            .ok_or_else(|| Error::forbidden("that is not your password").in_field("password"))
    }

    pub async fn change_password(&self, session: &Session, change: PasswordChange) -> Result<()> {
        self.check_password(session.user, change.password).await?;
        let hash = self.hash_new_password("new_password", change.new_password).await?;
        self.set_password(session.user, hash, Some(session)).await
    }

    /// Ends every session but the one to `keep`: whoever knew the old password may hold one.
    pub async fn set_password(
        &self,
        user: UserId,
        hash: String,
        keep: Option<&Session>,
    ) -> Result<()> {
        let set = |user: &mut User| {
            user.password_hash = hash;
            Ok(())
        };
        self.change_user(user, set).await?;
        self.revoke_all(user, keep).await
    }

    pub async fn hash_new_password(&self, field: &str, password: Secret) -> Result<String> {
        checks::length(field, password.expose(), limits::PASSWORD_CHARS)?;
        self.passwords.hash(password).await
    }

    /// Makes the user `admin`, or gives it this password and its role again.
    pub async fn install_admin(&self, password: Secret) -> Result<()> {
        let Ok(admin) = self.users.named("admin") else {
            let id = UserId(crate::attempts::fresh_id());
            return self
                .add_user(id, Credentials::new("admin", password), Role::Admin)
                .await
                .map(drop);
        };
        self.set_password(admin.id, self.hash_new_password("password", password).await?, None)
            .await?;
        let reinstate = |user: &mut User| {
            (user.role, user.banned) = (Role::Admin, None);
            Ok(())
        };
        self.change_user(admin.id, reinstate).await.map(drop)
    }
}

/// ASCII only, so that no name can pass for another by using a look-alike letter.
fn check_username(username: &str) -> Result<()> {
    checks::length("username", username, limits::USERNAME_CHARS)?;
    let plain = username.chars().all(|c| c.is_ascii_alphanumeric() || "._-".contains(c));
    if !plain || !username.starts_with(|c: char| c.is_ascii_alphanumeric()) {
        let rule =
            "must be letters a to z, digits, '.', '_' or '-', and start with a letter or digit";
        return Err(Error::invalid("username", rule));
    }
    Ok(())
}
