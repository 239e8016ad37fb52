//! Secrets, which are kept only as digests, and what they unlock.

use abeam_nav::Time;
use abeam_protocol::Secret;
use dashmap::DashMap;
use serde::{Deserialize, Serialize};
use sha2::{Digest as _, Sha256};
use tokio_util::sync::CancellationToken;

use crate::foundations::clock;
use crate::foundations::error::{Error, Result};
use crate::foundations::store::{Change, Record, StoreError};

/// The SHA-256 of a token or key. These hold 128 random bits, so a slow hash would add nothing.
#[derive(Debug, Clone, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub(crate) struct Digest(String);

impl Digest {
    pub(crate) fn of(secret: &Secret) -> Self {
        Self(hex::encode(Sha256::digest(secret.expose())))
    }

    /// Each part is hashed with its length, so no two lists give the same bytes.
    pub(crate) fn of_parts(parts: &[&[u8]]) -> Self {
        let mut hash = Sha256::new();
        for part in parts {
            hash.update((part.len() as u64).to_be_bytes());
            hash.update(part);
        }
        Self(hex::encode(hash.finalize()))
    }

    pub(crate) fn as_str(&self) -> &str {
        &self.0
    }
}

/// Makes a random secret. It is hexadecimal, so that it survives any URL, phone keyboard and settings screen.
pub(crate) fn generate() -> Result<Secret> {
    let mut bytes = [0; 16];
    getrandom::fill(&mut bytes).map_err(Error::internal)?;
    Ok(hex::encode(bytes).into())
}

/// The token of a session or a share link, and how long it works.
#[derive(Debug, Clone, Serialize, Deserialize)]
pub(crate) struct TokenGrant {
    pub token_digest: Digest,
    pub expires: Time,
    /// This is cancelled when the grant is revoked or expires, which closes its streams.
    #[serde(skip)]
    pub ended: CancellationToken,
}

impl TokenGrant {
    pub(crate) fn new(token: &Secret, expires: Time) -> Self {
        Self { token_digest: Digest::of(token), expires, ended: CancellationToken::new() }
    }

    pub(crate) fn is_current(&self) -> bool {
        self.expires > clock::now()
    }
}

/// The sessions or the share links that are in memory, found by their tokens.
#[derive(Debug)]
pub(crate) struct TokenIndex<T> {
    by_token: DashMap<Digest, T>,
    /// The change that deletes a record has only the record's key.
    by_key: DashMap<String, Digest>,
}

impl<T> Default for TokenIndex<T> {
    fn default() -> Self {
        Self { by_token: DashMap::new(), by_key: DashMap::new() }
    }
}

impl<T: Clone + AsRef<TokenGrant> + Record> TokenIndex<T> {
    pub(crate) fn find(&self, token: &Secret) -> Option<T> {
        let found = self.by_token.get(&Digest::of(token))?.clone();
        found.as_ref().is_current().then_some(found)
    }

    pub(crate) fn apply(&self, change: &Change) -> Result<(), StoreError> {
        if let Some(record) = change.record::<T>()? {
            let digest = record.as_ref().token_digest.clone();
            self.by_key.insert(change.key.clone(), digest.clone());
            self.by_token.entry(digest).or_insert(record);
        } else if let Some((_, digest)) = self.by_key.remove(&change.key)
            && let Some((_, record)) = self.by_token.remove(&digest)
        {
            record.as_ref().ended.cancel();
        }
        Ok(())
    }

    pub(crate) fn end_expired(&self, now: Time) {
        self.by_token.retain(|_, record| {
            let TokenGrant { expires, ended, .. } = record.as_ref();
            if *expires <= now {
                ended.cancel();
                self.by_key.remove(&record.key());
            }
            *expires > now
        });
    }
}
