//! New ids and secrets, which come out the same when a request to create something is retried.
//!
//! A receipt ties an `Idempotency-Key` to an id before anything is made. The thing is then made
//! under that id unless it is already there, so a crash between the two loses and doubles nothing.

use abeam_nav::Time;
use abeam_protocol::{Secret, UserId, limits};
use axum::http::StatusCode;
use serde::{Deserialize, Serialize};

use crate::foundations::error::{Error, Result};
use crate::foundations::ids::new_id;
use crate::foundations::records::{Appendable, Batch, Records};
use crate::foundations::secrets::Digest;
use crate::foundations::store::{Kind, Record};
use crate::foundations::{checks, clock, secrets};

/// The id and the secret for what a request creates.
#[derive(Debug)]
pub(crate) struct IdempotentRequest {
    pub id: u64,
    secret: Secret,
}

impl IdempotentRequest {
    /// For a request that has no key, and so is never taken for a retry.
    pub(crate) fn unique() -> Result<Self> {
        Ok(Self { id: new_id(), secret: secrets::generate()? })
    }

    /// `content` is what must be the same in a retry. It is kept only as a fast hash, so it must hold no
    /// password.
    pub(crate) async fn begin(
        records: &Records,
        creator: Creator<'_>,
        key: Option<&str>,
        content: &[&[u8]],
    ) -> Result<Self> {
        let Some(key) = key else { return Self::unique() };
        checks::length("Idempotency-Key", key, limits::IDEMPOTENCY_KEY_CHARS)?;
        let (user, scope, token) = match creator {
            Creator::User(user, token) => (Some(user), user.to_string(), token.expose()),
            Creator::Registering(username) => (None, format!("@{username}"), ""),
        };
        let mut receipt = Receipt {
            key: Digest::of_parts(&[scope.as_bytes(), key.as_bytes()]),
            request: Digest::of_parts(content),
            user,
            id: new_id().to_string(),
            expires: clock::now() + limits::IDEMPOTENCY_TIME,
        };
        let mut batch = Batch::new();
        batch.append(&receipt);
        if !records.try_commit(batch).await? {
            let earlier = records.get::<Receipt>(receipt.key()).await?;
            let reused = "that Idempotency-Key was used for a different request";
            let reused =
                Error::new(StatusCode::UNPROCESSABLE_ENTITY, reused).in_field("Idempotency-Key");
            receipt = earlier.filter(|earlier| earlier.request == receipt.request).ok_or(reused)?;
        }
        // The secret is made from the session's token, which is not stored, so the store cannot reveal it.
        let secret = Digest::of_parts(&[token.as_bytes(), receipt.id.as_bytes()]);
        Ok(Self {
            id: receipt.id.parse().map_err(Error::internal)?,
            secret: secret.as_str()[..32].into(),
        })
    }

    pub(crate) fn secret(&self) -> &Secret {
        &self.secret
    }

    /// The secret of the thing that an earlier try made, unless that has been replaced since.
    pub(crate) fn secret_matching(&self, digest: &Digest) -> Result<Secret> {
        let secret = Some(self.secret.clone()).filter(|secret| Digest::of(secret) == *digest);
        secret.ok_or_else(|| {
            Error::conflict("this was made before, and its secret cannot be shown again")
        })
    }
}

/// Who is making a request that can be retried.
#[derive(Debug, Clone, Copy)]
pub(crate) enum Creator<'a> {
    /// A user, with their session's token.
    User(UserId, &'a Secret),
    /// Someone who is registering under this name.
    Registering(&'a str),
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

impl Appendable for Receipt {}
