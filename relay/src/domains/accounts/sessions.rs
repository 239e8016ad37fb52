//! Logging in and out.

use abeam_nav::Time;
use abeam_protocol::{Secret, SessionId, UserId, api, limits};
use serde::{Deserialize, Serialize};

use super::Accounts;
use crate::foundations::access::Requester;
use crate::foundations::error::{Error, Result};
use crate::foundations::ids::new_id;
use crate::foundations::records::{Batch, Guard, GuardedBy};
use crate::foundations::secrets::TokenGrant;
use crate::foundations::store::{Kind, Record, Scan};
use crate::foundations::{clock, secrets};

#[derive(Debug, Clone, Serialize, Deserialize)]
pub(crate) struct Session {
    pub id: SessionId,
    pub user: UserId,
    created: Time,
    #[serde(rename = "lease")]
    pub grant: TokenGrant,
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
        Some(self.grant.expires)
    }
}

impl GuardedBy<UserId> for Session {
    fn is_guarded_by(&self, user: UserId) -> bool {
        self.user == user
    }
}

impl AsRef<TokenGrant> for Session {
    fn as_ref(&self) -> &TokenGrant {
        &self.grant
    }
}

impl Session {
    pub(crate) fn new(user: UserId, token: &Secret, lifetime: std::time::Duration) -> Self {
        let created = clock::now();
        Self {
            id: SessionId(new_id()),
            user,
            created,
            grant: TokenGrant::new(token, created + lifetime),
        }
    }

    pub(crate) fn requester(&self) -> Requester {
        Requester::User(self.user)
    }

    pub(crate) fn body(&self, current: &Self) -> api::Session {
        api::Session::new(self.id, self.created, self.grant.expires, self.id == current.id)
    }
}

impl Accounts {
    /// Finds the session that a token belongs to, whether or not its user is banned.
    pub(crate) fn session(&self, token: &Secret) -> Option<Session> {
        self.sessions.find(token)
    }

    pub(crate) async fn log_in(&self, credentials: api::Credentials) -> Result<api::Login> {
        let wrong = || Error::unauthorised("wrong username or password");
        let claimed = self.named(&credentials.username).ok();
        let hash = claimed.as_ref().map(|user| user.password_hash.as_str());
        let is_correct = self.passwords.verify(credentials.password, hash).await?;
        let claimed = claimed.filter(|_| is_correct).ok_or_else(wrong)?;

        let guard = self.lock(claimed.id).await?;
        let user = self.in_good_standing(claimed.id)?;
        // The password can have changed while it was being checked.
        if user.password_hash != claimed.password_hash {
            return Err(wrong());
        }
        let mut batch = Batch::new();
        for oldest in self.sessions_of(user.id).await?.iter().skip(limits::SESSIONS_PER_USER - 1) {
            batch.delete(&guard, oldest);
        }
        let token = secrets::generate()?;
        let session = Session::new(user.id, &token, self.session_lifetime);
        batch.insert(&guard, &session);
        self.records.commit(batch).await?;
        tracing::info!(user = user.username, "logged in");
        Ok(api::Login::new(token, session.grant.expires))
    }

    /// A user's sessions that have not expired, the newest first.
    pub(crate) async fn sessions_of(&self, user: UserId) -> Result<Vec<Session>> {
        let mut sessions: Vec<Session> =
            self.records.all(Scan::owned_by(user).newest_first()).await?;
        sessions.retain(|session| session.grant.is_current());
        Ok(sessions)
    }

    pub(crate) async fn log_out(&self, session: &Session) -> Result<()> {
        let guard = self.lock(session.user).await?;
        self.records.delete(&guard, session).await
    }

    pub(crate) async fn log_out_everywhere(&self, user: UserId) -> Result<()> {
        let guard = self.lock(user).await?;
        let mut batch = Batch::new();
        self.end_sessions(&mut batch, &guard, |_| true).await?;
        self.records.commit(batch).await
    }

    /// Closes the streams of the sessions whose time is up.
    pub(crate) fn end_expired_sessions(&self, now: Time) {
        self.sessions.end_expired(now);
    }

    pub(super) async fn end_sessions(
        &self,
        batch: &mut Batch,
        user: &Guard<UserId>,
        is_to_end: impl Fn(&Session) -> bool,
    ) -> Result<()> {
        for session in self.records.all::<Session>(Scan::owned_by(user.key())).await? {
            if is_to_end(&session) {
                batch.delete(user, &session);
            }
        }
        Ok(())
    }
}
