//! Adding users, and who may register: anyone, those with an invitation, or nobody.

use std::hash::{DefaultHasher, Hasher};
use std::sync::Arc;

use abeam_protocol::api::{Credentials, Registration, Role};
use abeam_protocol::{Secret, UserId, api, limits};
use serde::{Deserialize, Serialize};

use super::Accounts;
use super::user::User;
use crate::domains::audit::AuditRecord;
use crate::foundations::checks;
use crate::foundations::error::{Error, Result};
use crate::foundations::ids::new_id;
use crate::foundations::records::{Batch, GuardedBy, LockKey, Revised};
use crate::foundations::store::{Kind, Record};

#[derive(Serialize, Deserialize)]
struct RegistrationPolicy {
    registration: Registration,
    #[serde(default)]
    revision: u64,
}

impl RegistrationPolicy {
    const KEY: &str = "registration";
}

impl Record for RegistrationPolicy {
    const KIND: Kind = Kind::Settings;

    fn key(&self) -> String {
        Self::KEY.into()
    }

    fn owner(&self) -> Option<UserId> {
        None
    }
}

/// The lock on the one [`RegistrationPolicy`].
#[derive(Debug, Clone, Copy)]
struct RegistrationPolicyLock;

impl LockKey for RegistrationPolicyLock {
    fn lock_id(self) -> u64 {
        1
    }
}

impl GuardedBy<RegistrationPolicyLock> for RegistrationPolicy {
    fn is_guarded_by(&self, _: RegistrationPolicyLock) -> bool {
        true
    }
}

impl Revised for RegistrationPolicy {
    fn revision_mut(&mut self) -> &mut u64 {
        &mut self.revision
    }
}

/// The lock on a username, whatever its case, which is held while a user is added under it.
#[derive(Debug, Clone, Copy, PartialEq)]
struct UsernameLock(u64);

impl UsernameLock {
    fn of(username: &str) -> Self {
        let mut hasher = DefaultHasher::new();
        hasher.write(username.to_ascii_lowercase().as_bytes());
        Self(hasher.finish())
    }
}

impl LockKey for UsernameLock {
    fn lock_id(self) -> u64 {
        self.0
    }
}

impl GuardedBy<UsernameLock> for User {
    fn is_guarded_by(&self, name: UsernameLock) -> bool {
        UsernameLock::of(&self.username) == name
    }
}

impl Accounts {
    pub(crate) async fn registration(&self) -> Result<Registration> {
        Ok(self.policy().await?.registration)
    }

    /// With no `admin`, it is the relay's own flag that says so.
    pub(crate) async fn set_registration(
        &self,
        admin: Option<&User>,
        registration: Registration,
    ) -> Result<()> {
        let guard = self.records.lock(RegistrationPolicyLock).await?;
        let policy = self.policy().await?;
        if policy.registration == registration {
            return Ok(());
        }
        let mut batch = Batch::new();
        AuditRecord::by(
            admin.map(|admin| &*admin.username),
            api::ModerationAction::SetRegistration,
            "",
        )
        .with_detail(registration)
        .add_to(&mut batch);
        batch.put(&guard, &mut RegistrationPolicy { registration, ..policy });
        self.records.commit(batch).await
    }

    /// `id` is the same in a retry, which then finds the user that the first try made.
    pub(crate) async fn register(&self, id: UserId, credentials: Credentials) -> Result<Arc<User>> {
        let _guard = self.records.lock(id).await?;
        if let Ok(made_before) = self.get(id) {
            self.check_password(id, credentials.password).await?;
            return Ok(made_before);
        }
        let mut batch = Batch::new();
        match self.registration().await? {
            Registration::Open => {}
            Registration::Invitation => self.spend_invitation(&mut batch, &credentials).await?,
            _ => return Err(Error::forbidden("this relay is closed to new users")),
        }
        self.add_user(batch, id, credentials, Role::User).await
    }

    /// Makes the user `admin`. If there is one, it gets this password and its role back, and is unbanned.
    pub(crate) async fn install_admin(&self, mut batch: Batch, password: Secret) -> Result<()> {
        let Ok(admin) = self.named("admin") else {
            let credentials = Credentials::new("admin", password);
            return self
                .add_user(batch, UserId(new_id()), credentials, Role::Admin)
                .await
                .map(drop);
        };
        let hash = self.hash_new_password("password", password).await?;
        let guard = self.lock(admin.id).await?;
        self.end_sessions(&mut batch, &guard, |_| true).await?;
        self.edit(&mut batch, &guard, |admin| {
            admin.password_hash = hash;
            admin.role = Role::Admin;
            admin.banned = None;
        })?;
        self.records.commit(batch).await
    }

    /// Commits `batch` together with the new user.
    pub(crate) async fn add_user(
        &self,
        mut batch: Batch,
        id: UserId,
        credentials: Credentials,
        role: Role,
    ) -> Result<Arc<User>> {
        let Credentials { username, password, .. } = credentials;
        check_username(&username)?;
        let taken = Error::conflict("that username is taken").in_field("username");
        // Only an admin may be called admin, or anyone could pose as one on a new relay.
        let is_reserved = username.eq_ignore_ascii_case("admin") && role != Role::Admin;
        if is_reserved || self.named(&username).is_ok() {
            return Err(taken);
        }
        let password_hash = self.hash_new_password("password", password).await?;
        let guard = self.records.lock(UsernameLock::of(&username)).await?;
        let user = User::new(id, username, password_hash, role);
        batch.insert(&guard, &user);
        if !self.records.try_commit(batch).await? {
            return Err(taken);
        }
        tracing::info!(user = user.username, %role, "registered");
        self.get(id)
    }

    async fn policy(&self) -> Result<RegistrationPolicy> {
        let open = RegistrationPolicy { registration: Registration::Open, revision: 0 };
        Ok(self.records.get(RegistrationPolicy::KEY).await?.unwrap_or(open))
    }
}

/// A username is ASCII only, so that no name can pass for another by using a look-alike letter.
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
