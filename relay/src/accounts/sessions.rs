use abeam_nav::Time;
use abeam_protocol::api::{Credentials, Login};
use abeam_protocol::{Secret, SessionId, UserId, limits};
use dashmap::DashMap;
use serde::{Deserialize, Serialize};
use tokio_util::sync::CancellationToken;

use crate::access::Onlooker;
use crate::app::App;
use crate::clock;
use crate::error::{Error, Result};
use crate::secrets::{self, Digest};
use crate::store::{Kind, Record, Scan, StoreError};

#[derive(Debug, Clone, Serialize, Deserialize)]
pub struct Session {
    pub id: SessionId,
    pub user: UserId,
    token_digest: Digest,
    pub created: Time,
    pub expires: Time,
    /// Cancelled when the session is revoked or expires, which closes its streams.
    #[serde(skip)]
    pub ended: CancellationToken,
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
        Some(self.expires)
    }
}

impl Session {
    pub fn onlooker(&self) -> Onlooker {
        Onlooker { user: Some(self.user) }
    }
}

#[derive(Debug, Default)]
pub struct Sessions(DashMap<Digest, Session>);

impl Sessions {
    pub fn authenticate(&self, token: &Secret) -> Result<Session> {
        let session = self.0.get(&Digest::of(token)).map(|session| session.clone());
        session.filter(|session| session.expires > clock::now()).ok_or_else(|| {
            Error::unauthorised("the token is wrong, or its session has ended; log in again")
        })
    }

    pub fn end_expired(&self, now: Time) {
        self.0.retain(|_, session| {
            if session.expires <= now {
                session.ended.cancel();
            }
            session.expires > now
        });
    }
}

impl App {
    pub async fn load_sessions(&self) -> Result<(), StoreError> {
        for session in self.store.all::<Session>(Scan::everything()).await? {
            self.sessions.0.insert(session.token_digest.clone(), session);
        }
        Ok(())
    }

    pub async fn log_in(&self, credentials: Credentials) -> Result<Login> {
        let user = self.users.named(&credentials.username).ok();
        let hash = user.as_ref().map(|user| user.password_hash.as_str());
        let correct = self.passwords.verify(credentials.password, hash).await?;
        let user = user.filter(|_| correct);
        let user = user.ok_or_else(|| Error::unauthorised("wrong username or password"))?;

        let _turn = self.turns.take(user.id.0).await;
        for oldest in self.sessions_of(user.id).await?.iter().skip(limits::SESSIONS_PER_USER - 1) {
            self.revoke(oldest).await?;
        }
        let (token, token_digest) = secrets::mint()?;
        let created = clock::now();
        let expires = created + self.config.session_lifetime;
        let (id, ended) = (SessionId(secrets::random_id()?), CancellationToken::new());
        let session = Session { id, user: user.id, token_digest, created, expires, ended };
        self.store.put(&session).await?;
        self.sessions.0.insert(session.token_digest.clone(), session);
        tracing::info!(user = user.username, "logged in");
        Ok(Login::new(token, expires))
    }

    /// Newest first.
    pub async fn sessions_of(&self, user: UserId) -> Result<Vec<Session>> {
        let mut sessions: Vec<Session> = self.store.all(Scan::owned_by(user)).await?;
        sessions.retain(|session| session.expires > clock::now());
        sessions.sort_by_key(|session| std::cmp::Reverse(session.created));
        Ok(sessions)
    }

    pub async fn revoke(&self, session: &Session) -> Result<()> {
        self.store.delete(session).await?;
        if let Some((_, live)) = self.sessions.0.remove(&session.token_digest) {
            live.ended.cancel();
        }
        Ok(())
    }

    pub async fn revoke_all(&self, user: UserId) -> Result<()> {
        for session in self.sessions_of(user).await? {
            self.revoke(&session).await?;
        }
        Ok(())
    }
}
