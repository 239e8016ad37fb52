use abeam_protocol::Secret;
use argon2::Argon2;
use argon2::password_hash::phc::PasswordHash;
use argon2::password_hash::{PasswordHasher, PasswordVerifier};

use crate::error::{Error, Result};
use crate::workers::Workers;

/// A hash takes 19 MiB and tens of milliseconds, so this many wait some seconds at most.
const MOST_WAITING: usize = 128;

/// Argon2id with its recommended costs.
#[derive(Debug)]
pub struct Passwords(Workers);

impl Passwords {
    pub fn new() -> Self {
        Self(Workers::new(MOST_WAITING, "too many passwords are being checked"))
    }

    pub async fn hash(&self, password: Secret) -> Result<String> {
        let hash = move || Argon2::default().hash_password(password.expose().as_bytes());
        Ok(self.0.ticket()?.run(hash).await?.map_err(Error::internal)?.to_string())
    }

    /// With no hash the answer is no, after as much work, so that timing gives nothing away.
    pub async fn verify(&self, password: Secret, hash: Option<&str>) -> Result<bool> {
        let Some(hash) = hash else { return self.hash(password).await.map(|_| false) };
        let hash = PasswordHash::new(hash).map_err(Error::internal)?;
        self.0
            .ticket()?
            .run(move || {
                Argon2::default().verify_password(password.expose().as_bytes(), &hash).is_ok()
            })
            .await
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
