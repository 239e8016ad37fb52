use std::sync::Arc;

use abeam_nav::Time;
use abeam_protocol::api::{self, Credentials, Login};
use abeam_protocol::{Secret, SessionId, UserId, limits};
use serde::{Deserialize, Serialize};

use super::User;
use crate::access::Onlooker;
use crate::app::App;
use crate::error::{Error, Result};
use crate::secrets::{self, Lease};
use crate::store::{Kind, Record, Scan, StoreError};
use crate::{attempts, clock};

#[derive(Debug, Clone, Serialize, Deserialize)]
pub struct Session {
    pub id: SessionId,
    pub user: UserId,
    created: Time,
    lease: Lease,
}

impl Record for Session {
    const KIND: Kind = Kind::Sessions;

    fn key(&self) -> String {
        self.id.to_string()
    }

    fn owner(&self) -> Option<UserId> {
        Some(self.user)
    }

    fn expires(&self) -> Option<Time> {
        Some(self.lease.expires)
    }
}

impl AsRef<Lease> for Session {
    fn as_ref(&self) -> &Lease {
        &self.lease
    }
}

impl Session {
    pub fn new(user: UserId, token: &Secret, lifetime: std::time::Duration) -> Self {
        let created = clock::now();
        Self {
            id: SessionId(attempts::fresh_id()),
            user,
            created,
            lease: Lease::new(token, created + lifetime),
        }
    }

    pub fn onlooker(&self) -> Onlooker {
        Onlooker::User(self.user)
    }

    pub fn body(&self, current: &Self) -> api::Session {
        api::Session::new(self.id, self.created, self.lease.expires, self.id == current.id)
    }
}

/// What a token of either kind allows.
#[derive(Debug)]
pub struct Pass {
    pub onlooker: Onlooker,
    pub lease: Lease,
    /// The user, or the link's maker.
    pub sponsor: Arc<User>,
}

fn wrong_token() -> Error {
    Error::unauthorised("the token is wrong, or its session has ended; log in again")
}

impl App {
    pub async fn load_sessions(&self) -> Result<(), StoreError> {
        self.store.all(Scan::everything()).await?.into_iter().for_each(|it| self.sessions.add(it));
        Ok(())
    }

    pub fn session(&self, token: &Secret) -> Result<Session> {
        let refusal = || match self.link(token) {
            Some(_) => Error::unauthorised("a share link only shows its boat; log in to do this"),
            None => wrong_token(),
        };
        let session = self.sessions.find(token).ok_or_else(refusal)?;
        self.users.in_good_standing(session.user)?;
        Ok(session)
    }

    pub fn pass(&self, token: &Secret) -> Result<Pass> {
        if let Some(link) = self.link(token) {
            return Ok(Pass {
                onlooker: link.onlooker(),
                sponsor: self.users.get(link.owner)?,
                lease: link.lease,
            });
        }
        let ended =
            || Error::unauthorised("the token is wrong, or its session or share link has ended");
        let session = self.sessions.find(token).ok_or_else(ended)?;
        let sponsor = self.users.in_good_standing(session.user)?;
        Ok(Pass { onlooker: session.onlooker(), lease: session.lease, sponsor })
    }

    pub async fn log_in(&self, credentials: Credentials) -> Result<Login> {
        let wrong = || Error::unauthorised("wrong username or password");
        let claimed = self.users.named(&credentials.username).ok();
        let hash = claimed.as_ref().map(|user| user.password_hash.as_str());
        let correct = self.passwords.verify(credentials.password, hash).await?;
        let claimed = claimed.filter(|_| correct).ok_or_else(wrong)?;

        let _turn = self.turn_of(claimed.id).await?;
        let user = self.users.in_good_standing(claimed.id)?;
        // The password can have changed while it was being checked.
        if user.password_hash != claimed.password_hash {
            return Err(wrong());
        }
        for oldest in self.sessions_of(user.id).await?.iter().skip(limits::SESSIONS_PER_USER - 1) {
            self.revoke(oldest).await?;
        }
        let token = secrets::mint()?;
        let session = Session::new(user.id, &token, self.config.session_lifetime);
        self.store.put(&session).await?;
        let login = Login::new(token, session.lease.expires);
        self.sessions.add(session);
        tracing::info!(user = user.username, "logged in");
        Ok(login)
    }

    /// Newest first.
    pub async fn sessions_of(&self, user: UserId) -> Result<Vec<Session>> {
        let mut sessions: Vec<Session> =
            self.store.all(Scan::owned_by(user).newest_first()).await?;
        sessions.retain(|session| session.lease.is_current());
        Ok(sessions)
    }

    pub async fn revoke(&self, session: &Session) -> Result<()> {
        self.store.delete(session).await?;
        self.sessions.end(session);
        Ok(())
    }

    pub async fn revoke_all(&self, user: UserId, keep: Option<&Session>) -> Result<()> {
        for session in self.sessions_of(user).await? {
            if keep.is_none_or(|keep| keep.id != session.id) {
                self.revoke(&session).await?;
            }
        }
        Ok(())
    }
}
