use std::sync::Arc;

use abeam_nav::Time;
use abeam_protocol::api::{self, Credentials, Role};
use abeam_protocol::{UserId, limits};
use dashmap::DashMap;
use serde::{Deserialize, Serialize};

use crate::app::App;
use crate::error::{Error, Result, check_length};
use crate::store::{Kind, Record, Scan, StoreError};
use crate::{clock, secrets};

#[derive(Debug, Clone, Serialize, Deserialize)]
pub struct User {
    pub id: UserId,
    pub username: String,
    pub password_hash: String,
    pub role: Role,
    pub created: Time,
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

    pub fn named(&self, username: &str) -> Result<Arc<User>> {
        let id = self.by_name.get(&username.to_ascii_lowercase()).map(|id| *id);
        self.get(id.ok_or_else(|| Error::no_such("user"))?)
    }

    pub fn is_empty(&self) -> bool {
        self.by_id.is_empty()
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

    pub async fn register(&self, credentials: Credentials, role: Role) -> Result<Arc<User>> {
        let Credentials { username, password, .. } = credentials;
        check_username(&username)?;
        check_length("password", password.expose(), limits::PASSWORD_CHARS)?;
        let taken = Error::conflict("that username is taken").in_field("username");
        // Only an admin may be called admin, or anyone could pose as one on a new relay.
        let reserved = username.eq_ignore_ascii_case("admin") && role != Role::Admin;
        if reserved || self.users.named(&username).is_ok() {
            return Err(taken);
        }
        let password_hash = self.passwords.hash(password).await?;
        let id = UserId(secrets::random_id()?);
        let user = User { id, username, password_hash, role, created: clock::now() };
        if !self.store.insert(&user).await? {
            return Err(taken);
        }
        tracing::info!(user = user.username, %role, "registered");
        Ok(self.users.remember(user))
    }
}

/// ASCII only, so that no name can pass for another by using a look-alike letter.
fn check_username(username: &str) -> Result<()> {
    check_length("username", username, limits::USERNAME_CHARS)?;
    let plain = username.chars().all(|c| c.is_ascii_alphanumeric() || "._-".contains(c));
    if !plain || !username.starts_with(|c: char| c.is_ascii_alphanumeric()) {
        let rule =
            "must be letters a to z, digits, '.', '_' or '-', and start with a letter or digit";
        return Err(Error::invalid("username", rule));
    }
    Ok(())
}
