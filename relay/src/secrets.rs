//! Secrets, which are kept only as digests, and what they unlock.

use abeam_nav::Time;
use abeam_protocol::Secret;
use dashmap::DashMap;
use serde::{Deserialize, Serialize};
use sha2::{Digest as _, Sha256};
use tokio_util::sync::CancellationToken;

use crate::clock;
use crate::error::{Error, Result};
use crate::store::{Change, Record, StoreError};

/// The SHA-256 of a token or key. These hold 128 random bits, so a slow hash would add nothing.
#[derive(Debug, Clone, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub struct Digest(String);

impl Digest {
    pub fn of(secret: &Secret) -> Self {
        Self(hex::encode(Sha256::digest(secret.expose())))
    }

    /// Each part is hashed with its length, so no two lists give the same bytes.
    pub fn of_parts(parts: &[&[u8]]) -> Self {
        let mut hash = Sha256::new();
        for part in parts {
            hash.update((part.len() as u64).to_be_bytes());
            hash.update(part);
        }
        Self(hex::encode(hash.finalize()))
    }

    pub fn as_str(&self) -> &str {
        &self.0
    }
}

/// Hexadecimal, so that it survives any URL, phone keyboard and settings screen.
pub fn mint() -> Result<Secret> {
    let mut bytes = [0; 16];
    getrandom::fill(&mut bytes).map_err(Error::internal)?;
    Ok(hex::encode(bytes).into())
}

/// What a token unlocks for a time: a session, or a share link.
#[derive(Debug, Clone, Serialize, Deserialize)]
pub struct Lease {
    pub token_digest: Digest,
    pub expires: Time,
    /// Cancelled when it is revoked or expires, which closes its streams.
    #[serde(skip)]
    pub ended: CancellationToken,
}

impl Lease {
    pub fn new(token: &Secret, expires: Time) -> Self {
        Self { token_digest: Digest::of(token), expires, ended: CancellationToken::new() }
    }

    pub fn is_current(&self) -> bool {
        self.expires > clock::now()
    }
}

/// Things with a lease, found by their tokens.
#[derive(Debug)]
pub struct Keyring<T>(DashMap<Digest, T>);

impl<T> Default for Keyring<T> {
    fn default() -> Self {
        Self(DashMap::new())
    }
}

impl<T: Clone + AsRef<Lease>> Keyring<T> {
    pub fn find(&self, token: &Secret) -> Option<T> {
        self.0.get(&Digest::of(token)).map(|it| it.clone()).filter(|it| it.as_ref().is_current())
    }

    pub fn add(&self, leased: T) {
        self.0.entry(leased.as_ref().token_digest.clone()).or_insert(leased);
    }

    pub fn end(&self, leased: &T) {
        if let Some((_, held)) = self.0.remove(&leased.as_ref().token_digest) {
            held.as_ref().ended.cancel();
        }
    }

    pub fn follow(&self, change: &Change) -> Result<(), StoreError>
    where
        T: Record,
    {
        match change.record()? {
            Some(leased) => self.add(leased),
            None => {
                let held = self
                    .0
                    .iter()
                    .find(|it| it.value().key() == change.key)
                    .map(|it| it.value().clone());
                held.iter().for_each(|it| self.end(it));
            }
        }
        Ok(())
    }

    pub fn end_expired(&self, now: Time) {
        self.0.retain(|_, held| {
            let Lease { expires, ended, .. } = held.as_ref();
            if *expires <= now {
                ended.cancel();
            }
            *expires > now
        });
    }
}
