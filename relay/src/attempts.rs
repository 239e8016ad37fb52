//! New ids and secrets, which come out the same when a create is retried.
//!
//! A receipt ties an `Idempotency-Key` to an id before anything is made. The thing is then made
//! under that id unless it is already there, so a crash between the two loses and doubles nothing.

use std::sync::atomic::{AtomicU64, Ordering};

use abeam_nav::Time;
use abeam_protocol::{Secret, UserId, limits};
use axum::http::StatusCode;
use serde::{Deserialize, Serialize};

use crate::app::App;
use crate::error::{Error, Result};
use crate::secrets::{self, Digest};
use crate::store::{Kind, Record};
use crate::{checks, clock};

/// The time in milliseconds, then 22 random bits: ids rise with time, and relays do not collide.
/// Each leaves room after it for the routes of one imported file.
pub fn fresh_id() -> u64 {
    static LAST: AtomicU64 = AtomicU64::new(0);
    let id = least_id_at(clock::now()) | fastrand::u64(..1 << 22);
    let after = |last: u64| id.max(last + limits::ROUTES_PER_USER as u64 + 1);
    after(LAST.update(Ordering::Relaxed, Ordering::Relaxed, after))
}

pub fn least_id_at(time: Time) -> u64 {
    (time.unix_ms().clamp(0, (1 << 42) - 1) as u64) << 22
}

#[derive(Debug)]
pub struct Attempt {
    pub id: u64,
    secret: Secret,
}

impl Attempt {
    pub fn first() -> Result<Self> {
        Ok(Self { id: fresh_id(), secret: secrets::mint()? })
    }

    pub fn secret(&self) -> &Secret {
        &self.secret
    }

    /// The secret of the thing that an earlier try made, if it still holds.
    pub fn secret_behind(&self, digest: &Digest) -> Result<Secret> {
        let secret = Some(self.secret.clone()).filter(|secret| Digest::of(secret) == *digest);
        secret.ok_or_else(|| {
            Error::conflict("this was made before, and its secret cannot be shown again")
        })
    }
}

/// Who is making a request that can be retried.
#[derive(Debug, Clone, Copy)]
pub enum Maker<'a> {
    User(UserId, &'a Secret),
    /// Someone who is registering under this name.
    Newcomer(&'a str),
}

#[derive(Serialize, Deserialize)]
struct Receipt {
    key: Digest,
    request: Digest,
    user: Option<UserId>,
    id: String,
    expires: Time,
}

impl Record for Receipt {
    const KIND: Kind = Kind::Receipts;

    fn key(&self) -> String {
        self.key.as_str().into()
    }

    fn owner(&self) -> Option<UserId> {
        self.user
    }

    fn expires(&self) -> Option<Time> {
        Some(self.expires)
    }
}

impl App {
    /// `request` is what must be the same in a retry. It is kept only as a fast hash, so it must
    /// hold no password.
    pub async fn attempt(
        &self,
        maker: Maker<'_>,
        key: Option<&str>,
        request: &[&[u8]],
    ) -> Result<Attempt> {
        let Some(key) = key else { return Attempt::first() };
        checks::length("Idempotency-Key", key, limits::IDEMPOTENCY_KEY_CHARS)?;
        let (user, scope, token) = match maker {
            Maker::User(user, token) => (Some(user), user.to_string(), token.expose()),
            Maker::Newcomer(username) => (None, format!("@{username}"), ""),
        };
        let mut receipt = Receipt {
            key: Digest::of_parts(&[scope.as_bytes(), key.as_bytes()]),
            request: Digest::of_parts(request),
            user,
            id: fresh_id().to_string(),
            expires: clock::now() + limits::IDEMPOTENCY_TIME,
        };
        if !self.store.insert(&receipt).await? {
            let earlier = self.store.get::<Receipt>(receipt.key()).await?;
            let reused = "that Idempotency-Key was used for a different request";
            let reused =
                Error::new(StatusCode::UNPROCESSABLE_ENTITY, reused).in_field("Idempotency-Key");
            receipt = earlier.filter(|earlier| earlier.request == receipt.request).ok_or(reused)?;
        }
        // It is made from the session's token, which is not stored, so the store cannot reveal it.
        let secret = Digest::of_parts(&[token.as_bytes(), receipt.id.as_bytes()]);
        Ok(Attempt {
            id: receipt.id.parse().map_err(Error::internal)?,
            secret: secret.as_str()[..32].into(),
        })
    }
}

#[cfg(test)]
mod tests {
    #[test]
    fn ids_rise_even_within_a_millisecond() {
        let ids: Vec<_> = (0..5000).map(|_| super::fresh_id()).collect();
        assert!(ids.is_sorted_by(|earlier, later| earlier + 1000 < *later));
    }
}
