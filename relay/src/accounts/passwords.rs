use std::sync::Arc;

use abeam_protocol::Secret;
use argon2::Argon2;
use argon2::password_hash::phc::PasswordHash;
use argon2::password_hash::{PasswordHasher, PasswordVerifier};
use tokio::sync::Semaphore;

use crate::error::{Error, Result};

/// A hash takes 19 MiB and tens of milliseconds, so this many wait some seconds at most.
const MOST_WAITING: usize = 128;

/// Argon2id with its recommended costs, off the async threads and on half of the cores at most.
#[derive(Debug)]
pub struct Passwords {
    queue: Semaphore,
    cores: Arc<Semaphore>,
}

impl Passwords {
    pub fn new() -> Self {
        let cores = std::thread::available_parallelism().map_or(1, |cores| cores.get().div_ceil(2));
        Self { queue: Semaphore::new(MOST_WAITING), cores: Arc::new(Semaphore::new(cores)) }
    }

    pub async fn hash(&self, password: Secret) -> Result<String> {
        let hash = move || Argon2::default().hash_password(password.expose().as_bytes());
        Ok(self.run(hash).await?.map_err(Error::internal)?.to_string())
    }

    /// With no hash the answer is no, after as much work, so that timing gives nothing away.
    pub async fn verify(&self, password: Secret, hash: Option<&str>) -> Result<bool> {
        let Some(hash) = hash else { return self.hash(password).await.map(|_| false) };
        let hash = PasswordHash::new(hash).map_err(Error::internal)?;
        self.run(move || {
            Argon2::default().verify_password(password.expose().as_bytes(), &hash).is_ok()
        })
        .await
    }

    async fn run<T: Send + 'static>(&self, work: impl FnOnce() -> T + Send + 'static) -> Result<T> {
        let busy = |_| Error::unavailable("too many passwords are being checked");
        let _place = self.queue.try_acquire().map_err(busy)?;
        let core = Arc::clone(&self.cores).acquire_owned().await.map_err(Error::internal)?;
        let task = tokio::task::spawn_blocking(move || {
            let _core = core;
            work()
        });
        task.await.map_err(Error::internal)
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

    #[tokio::test]
    async fn a_full_queue_refuses_at_once() {
        let passwords = Passwords::new();
        let _crowd = passwords.queue.acquire_many(MOST_WAITING as u32).await.unwrap();
        let error = passwords.hash("fair winds".into()).await.unwrap_err();
        assert!(error.to_string().contains("too many"));
    }
}
