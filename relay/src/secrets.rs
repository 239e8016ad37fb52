//! Random ids, and secrets that are kept only as digests.

use abeam_protocol::Secret;
use serde::{Deserialize, Serialize};
use sha2::{Digest as _, Sha256};

use crate::error::{Error, Result};

/// The SHA-256 of a token or key. These hold 128 random bits, so a slow hash would add nothing.
#[derive(Debug, Clone, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub struct Digest(String);

impl Digest {
    pub fn of(secret: &Secret) -> Self {
        Self(hex::encode(Sha256::digest(secret.expose())))
    }
}

/// Hexadecimal, so that it survives any URL, phone keyboard and settings screen.
pub fn mint() -> Result<(Secret, Digest)> {
    let mut bytes = [0; 16];
    getrandom::fill(&mut bytes).map_err(Error::internal)?;
    let secret = Secret::from(hex::encode(bytes));
    let digest = Digest::of(&secret);
    Ok((secret, digest))
}

pub fn random_id() -> Result<u64> {
    getrandom::u64().map_err(Error::internal)
}
