//! Who may register: anyone, those with an invitation, or nobody.

use std::sync::Arc;

use abeam_nav::Time;
use abeam_protocol::api::{self, Action, Credentials, NewInvitation, Registration, Role};
use abeam_protocol::{InvitationId, Secret, UserId};
use serde::{Deserialize, Serialize};

use super::User;
use crate::app::App;
use crate::attempts::Attempt;
use crate::error::{Error, Result};
use crate::moderation::Deed;
use crate::paging::Paging;
use crate::secrets::Digest;
use crate::store::{Kind, Record, Scan};
use crate::{checks, clock};

const TWO_WEEKS_S: u64 = 14 * 86_400;

#[derive(Serialize, Deserialize)]
struct Policy {
    registration: Registration,
}

impl Policy {
    const KEY: &str = "registration";
}

impl Record for Policy {
    const KIND: Kind = Kind::Settings;

    fn key(&self) -> String {
        Self::KEY.into()
    }

    fn owner(&self) -> Option<UserId> {
        None
    }
}

/// Its code is its id, a hyphen, and a secret.
#[derive(Debug, Serialize, Deserialize)]
struct Invitation {
    id: InvitationId,
    name: String,
    secret_digest: Digest,
    expires: Time,
    used_by: Option<String>,
}

impl Record for Invitation {
    const KIND: Kind = Kind::Invitations;

    fn key(&self) -> String {
        self.id.to_string()
    }

    fn owner(&self) -> Option<UserId> {
        None
    }

    fn expires(&self) -> Option<Time> {
        Some(self.expires)
    }
}

impl Invitation {
    fn body(self) -> api::Invitation {
        api::Invitation::new(self.id, self.name, self.expires, self.used_by)
    }
}

impl App {
    pub async fn registration(&self) -> Result<Registration> {
        Ok(self
            .store
            .get(Policy::KEY)
            .await?
            .map_or(Registration::Open, |it: Policy| it.registration))
    }

    /// With no `admin`, it is the relay's own flag that says so.
    pub async fn set_registration(
        &self,
        admin: Option<&User>,
        registration: Registration,
    ) -> Result<()> {
        if self.registration().await? != registration {
            self.audit(Deed::by(admin, Action::SetRegistration, "").with_detail(registration))
                .await?;
            self.store.put(&Policy { registration }).await?;
        }
        Ok(())
    }

    pub async fn register(&self, attempt: Attempt, credentials: Credentials) -> Result<Arc<User>> {
        let id = UserId(attempt.id);
        let _turn = self.turn(id.0).await?;
        if let Ok(made_before) = self.users.get(id) {
            self.check_password(id, credentials.password).await?;
            return Ok(made_before);
        }
        match self.registration().await? {
            Registration::Open => self.add_user(id, credentials, Role::User).await,
            Registration::Invitation => self.register_invited(id, credentials).await,
            _ => Err(Error::forbidden("this relay is closed to new users")),
        }
    }

    async fn register_invited(&self, id: UserId, credentials: Credentials) -> Result<Arc<User>> {
        let refusal = |detail: &str| Error::forbidden(detail).in_field("invitation");
        let code = credentials
            .invitation
            .clone()
            .ok_or_else(|| refusal("this relay needs an invitation"))?;
        let wrong = || refusal("that invitation is wrong, has expired or has been used");
        let (key, secret) = code.expose().trim().split_once('-').ok_or_else(wrong)?;
        let key: InvitationId = key.parse().map_err(|_| wrong())?;

        let _turn = self.turn(key.0).await?;
        let holds = |it: &Invitation| {
            it.secret_digest == Digest::of(&secret.into())
                && it.expires > clock::now()
                && it.used_by.is_none()
        };
        let mut invitation = self.store.get(key).await?.filter(holds).ok_or_else(wrong)?;
        // It is spent first, so that no failure lets it admit two.
        invitation.used_by = Some(credentials.username.chars().take(40).collect());
        self.store.put(&invitation).await?;
        let added = self.add_user(id, credentials, Role::User).await;
        if added.is_err() {
            self.store.put(&Invitation { used_by: None, ..invitation }).await?;
        }
        added
    }

    pub async fn invite(
        &self,
        moderator: &User,
        attempt: Attempt,
        new: NewInvitation,
    ) -> Result<api::Invitation> {
        let id = InvitationId(attempt.id);
        let _turn = self.turn(id.0).await?;
        let invitation = match self.store.get::<Invitation>(id).await? {
            Some(made_before) => made_before,
            None => {
                let expires = checks::expiry(new.expires_in_s.unwrap_or(TWO_WEEKS_S))?;
                let (name, secret_digest) =
                    (checks::label(&new.name)?, Digest::of(attempt.secret()));
                self.audit(Deed::by(Some(moderator), Action::Invite, &name).with_detail(id))
                    .await?;
                let invitation = Invitation { id, name, secret_digest, expires, used_by: None };
                self.store.put(&invitation).await?;
                invitation
            }
        };
        let code = format!("{id}-{}", attempt.secret_behind(&invitation.secret_digest)?.expose());
        let mut body = invitation.body();
        body.code = Some(Secret::from(code));
        Ok(body)
    }

    pub async fn invitations(&self, paging: &Paging) -> Result<api::InvitationPage> {
        let (found, next) = paging.read(&self.store, Scan::everything().newest_first()).await?;
        Ok(api::InvitationPage::new(found.into_iter().map(Invitation::body).collect(), next))
    }

    pub async fn uninvite(&self, moderator: &User, id: InvitationId) -> Result<()> {
        let _turn = self.turn(id.0).await?;
        let invitation: Invitation =
            self.store.get(id).await?.ok_or_else(|| Error::no_such("invitation"))?;
        self.audit(Deed::by(Some(moderator), Action::Uninvite, &invitation.name).with_detail(id))
            .await?;
        Ok(self.store.delete(&invitation).await?)
    }
}
