//! Checking and changing passwords.

use abeam_protocol::{Secret, SessionId, UserId, api, limits};
use argon2::Argon2;
use argon2::password_hash::phc::PasswordHash;
use argon2::password_hash::{PasswordHasher, PasswordVerifier};

use super::Accounts;
use super::sessions::Session;
use crate::foundations::checks;
use crate::foundations::error::{Error, Result};
use crate::foundations::records::{Batch, Guard};
use crate::foundations::workers::Workers;

/// A hash takes 19 MiB and tens of milliseconds, so this many wait some seconds at most.
const MOST_WAITING: usize = 128;

/// Hashes with Argon2id, at its recommended costs.
#[derive(Debug)]
pub(super) struct Passwords(Workers);

impl Passwords {
    pub(super) fn new() -> Self {
        Self(Workers::new(MOST_WAITING, "too many passwords are being checked"))
    }

    pub(super) async fn hash(&self, password: Secret) -> Result<String> {
        let hash = move || Argon2::default().hash_password(password.expose().as_bytes());
        Ok(self.0.reserve()?.run(hash).await?.map_err(Error::internal)?.to_string())
    }

    /// With no hash the answer is no, after as much work, so that timing gives nothing away.
    pub(super) async fn verify(&self, password: Secret, hash: Option<&str>) -> Result<bool> {
        let Some(hash) = hash else { return self.hash(password).await.map(|_| false) };
        let hash = PasswordHash::new(hash).map_err(Error::internal)?;
        self.0
            .reserve()?
            .run(move || {
                Argon2::default().verify_password(password.expose().as_bytes(), &hash).is_ok()
            })
            .await
    }
}

impl Accounts {
    pub(crate) async fn check_password(&self, user: UserId, password: Secret) -> Result<()> {
        let user = self.get(user)?;
        let is_correct = self.passwords.verify(password, Some(&user.password_hash)).await?;
        let wrong = || Error::forbidden("that is not your password").in_field("password");
        is_correct.then_some(()).ok_or_else(wrong)
    }

    pub(crate) async fn change_password(
        &self,
        session: &Session,
        change: api::PasswordChange,
    ) -> Result<()> {
        self.check_password(session.user, change.password).await?;
        let hash = self.hash_new_password("new_password", change.new_password).await?;
        let guard = self.lock(session.user).await?;
        let mut batch = Batch::new();
        self.set_password(&mut batch, &guard, hash, Some(session.id)).await?;
        self.records.commit(batch).await
    }

    /// This also ends every session but the one to `keep`, since whoever knew the old password may hold one.
    pub(crate) async fn set_password(
        &self,
        batch: &mut Batch,
        user: &Guard<UserId>,
        hash: String,
        keep: Option<SessionId>,
    ) -> Result<()> {
        self.edit(batch, user, |user| user.password_hash = hash)?;
        self.end_sessions(batch, user, |session| Some(session.id) != keep).await
    }

    pub(crate) async fn hash_new_password(&self, field: &str, password: Secret) -> Result<String> {
        checks::length(field, password.expose(), limits::PASSWORD_CHARS)?;
        self.passwords.hash(password).await
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[tokio::test]
    async fn hashes_are_salted_argon2id() {
        let passwords = Passwords::new();
        let hash = passwords.hash("fair winds".into()).await.unwrap();
        assert!(hash.starts_with("$argon2id$v=19$m=19456,t=2,p=1$"), "{hash}");
        assert_ne!(hash, passwords.hash("fair winds".into()).await.unwrap());
        assert!(passwords.verify("fair winds".into(), Some(&hash)).await.unwrap());
        assert!(!passwords.verify("foul winds".into(), Some(&hash)).await.unwrap());
    }
}
