//! Invitations, each of which lets one person register.

use abeam_nav::Time;
use abeam_protocol::{InvitationId, Secret, UserId, api};
use serde::{Deserialize, Serialize};

use super::Accounts;
use super::user::User;
use crate::domains::audit::AuditRecord;
use crate::foundations::error::{Error, Result};
use crate::foundations::idempotency::IdempotentRequest;
use crate::foundations::paging::Paging;
use crate::foundations::records::{Batch, GuardedBy, Revised};
use crate::foundations::secrets::Digest;
use crate::foundations::store::{Kind, Record, Scan};
use crate::foundations::{checks, clock};

const TWO_WEEKS_S: u64 = 14 * 86_400;

/// Its code is its id, a hyphen, and a secret.
#[derive(Debug, Serialize, Deserialize)]
struct Invitation {
    id: InvitationId,
    #[serde(default)]
    revision: u64,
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

impl GuardedBy<InvitationId> for Invitation {
    fn is_guarded_by(&self, id: InvitationId) -> bool {
        self.id == id
    }
}

impl Revised for Invitation {
    fn revision_mut(&mut self) -> &mut u64 {
        &mut self.revision
    }
}

impl Invitation {
    fn body(self) -> api::Invitation {
        api::Invitation::new(self.id, self.name, self.expires, self.used_by)
    }
}

impl Accounts {
    pub(crate) async fn invite(
        &self,
        moderator: &User,
        request: IdempotentRequest,
        new: api::NewInvitation,
    ) -> Result<api::Invitation> {
        let id = InvitationId(request.id);
        let guard = self.records.lock(id).await?;
        let invitation = match self.records.get::<Invitation>(id).await? {
            Some(made_before) => made_before,
            None => {
                let mut invitation = Invitation {
                    id,
                    revision: 0,
                    expires: checks::expiry(new.expires_in_s.unwrap_or(TWO_WEEKS_S))?,
                    name: checks::label(&new.name)?,
                    secret_digest: Digest::of(request.secret()),
                    used_by: None,
                };
                let mut batch = Batch::new();
                AuditRecord::by(
                    Some(&moderator.username),
                    api::ModerationAction::Invite,
                    &invitation.name,
                )
                .with_detail(id)
                .add_to(&mut batch);
                batch.put(&guard, &mut invitation);
                self.records.commit(batch).await?;
                invitation
            }
        };
        let code = format!("{id}-{}", request.secret_matching(&invitation.secret_digest)?.expose());
        let mut body = invitation.body();
        body.code = Some(Secret::from(code));
        Ok(body)
    }

    pub(crate) async fn invitations(&self, paging: &Paging) -> Result<api::InvitationPage> {
        let (found, next) = paging.read(&self.records, Scan::everything().newest_first()).await?;
        Ok(api::InvitationPage::new(found.into_iter().map(Invitation::body).collect(), next))
    }

    pub(crate) async fn withdraw_invitation(
        &self,
        moderator: &User,
        id: InvitationId,
    ) -> Result<()> {
        let guard = self.records.lock(id).await?;
        let invitation: Invitation =
            self.records.get(id).await?.ok_or_else(|| Error::no_such("invitation"))?;
        let mut batch = Batch::new();
        AuditRecord::by(
            Some(&moderator.username),
            api::ModerationAction::Uninvite,
            &invitation.name,
        )
        .with_detail(id)
        .add_to(&mut batch);
        batch.delete(&guard, &invitation);
        self.records.commit(batch).await
    }

    /// Marks the invitation as used, in the batch that adds its user.
    pub(super) async fn spend_invitation(
        &self,
        batch: &mut Batch,
        credentials: &api::Credentials,
    ) -> Result<()> {
        let refusal = |detail: &str| Error::forbidden(detail).in_field("invitation");
        let code = credentials.invitation.as_ref();
        let code = code.ok_or_else(|| refusal("this relay needs an invitation"))?;
        let wrong = || refusal("that invitation is wrong, has expired or has been used");
        let (id, secret) = code.expose().trim().split_once('-').ok_or_else(wrong)?;
        let id: InvitationId = id.parse().map_err(|_| wrong())?;
        let is_valid = |invitation: &Invitation| {
            invitation.secret_digest == Digest::of(&secret.into())
                && invitation.expires > clock::now()
                && invitation.used_by.is_none()
        };
        self.records.get(id).await?.filter(is_valid).ok_or_else(wrong)?;

        let guard = self.records.lock(id).await?;
        let mut invitation = self.records.get(id).await?.filter(is_valid).ok_or_else(wrong)?;
        invitation.used_by = Some(credentials.username.clone());
        batch.put(&guard, &mut invitation);
        Ok(())
    }
}
