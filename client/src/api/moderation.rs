use abeam_protocol::api::{
    AffectedBuoys, AuditPage, Invitation, InvitationPage, Member, MemberPage, ModerationQueue,
    ModeratorEdit, NewInvitation, NewPassword, Reason, RoleChange, Settings,
};
use abeam_protocol::{BuoyId, InvitationId};
use reqwest::Method;
use serde::Serialize;
use serde::de::DeserializeOwned;

use super::{Api, Result, create, escaped, json};

/// The buoys that a moderator acts on.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub enum BuoySelection {
    /// The buoy with this id.
    One(BuoyId),
    /// All the buoys of the user with this name.
    By(String),
}

impl BuoySelection {
    fn path(&self, verb: &str) -> String {
        match self {
            Self::One(id) => format!("/api/v1/admin/buoys/{id}/{verb}"),
            Self::By(author) => user_path(author, &format!("buoys/{verb}")),
        }
    }
}

fn user_path(username: &str, rest: &str) -> String {
    format!("/api/v1/admin/users/{}/{rest}", escaped(username))
}

impl Api {
    /// Fetches the first page of the reported buoys that await a moderator.
    pub async fn queue(&self) -> Result<ModerationQueue> {
        self.get("/api/v1/admin/queue").await
    }

    /// Fetches the first page of the audit log, newest first.
    pub async fn audit_log(&self) -> Result<AuditPage> {
        self.get("/api/v1/admin/audit").await
    }

    /// Takes buoys out of sight, as a moderator.
    pub async fn hide(&self, buoys: &BuoySelection, reason: &str) -> Result<AffectedBuoys> {
        self.act(&buoys.path("hide"), &Reason::new(reason)).await
    }

    /// Brings hidden buoys back, or dismisses a buoy's reports, as a moderator.
    pub async fn restore(&self, buoys: &BuoySelection, reason: &str) -> Result<AffectedBuoys> {
        self.act(&buoys.path("restore"), &Reason::new(reason)).await
    }

    /// Changes what buoys say, as a moderator.
    pub async fn redact(
        &self,
        buoys: &BuoySelection,
        edit: &ModeratorEdit,
    ) -> Result<AffectedBuoys> {
        self.act(&buoys.path("edit"), edit).await
    }

    /// Deletes buoys for good, as a moderator.
    pub async fn remove(&self, buoys: &BuoySelection, reason: &str) -> Result<AffectedBuoys> {
        self.act(&buoys.path("delete"), &Reason::new(reason)).await
    }

    /// Fetches the first page of the relay's users, as a moderator.
    pub async fn members(&self) -> Result<MemberPage> {
        self.get("/api/v1/admin/users").await
    }

    /// Shuts a user out, and stops their trackers.
    pub async fn ban(&self, username: &str, reason: &str) -> Result<Member> {
        self.act(&user_path(username, "ban"), &Reason::new(reason)).await
    }

    /// Lifts a user's ban.
    pub async fn unban(&self, username: &str, reason: &str) -> Result<Member> {
        self.act(&user_path(username, "unban"), &Reason::new(reason)).await
    }

    /// Makes someone a user, a moderator or an admin.
    pub async fn set_role(&self, username: &str, change: &RoleChange) -> Result<Member> {
        json(self.request(Method::PUT, &user_path(username, "role")).json(change)).await
    }

    /// Gives a user a new password, which is returned only this once.
    pub async fn reset_password(&self, username: &str, reason: &str) -> Result<NewPassword> {
        self.act(&user_path(username, "password"), &Reason::new(reason)).await
    }

    /// Changes who may register.
    pub async fn change_settings(&self, settings: &Settings) -> Result<Settings> {
        json(self.request(Method::PUT, "/api/v1/admin/settings").json(settings)).await
    }

    /// Makes an invitation. Its code is returned only this once.
    pub async fn invite(&self, invitation: &NewInvitation) -> Result<Invitation> {
        create(self.request(Method::POST, "/api/v1/admin/invitations").json(invitation)).await
    }

    /// Fetches the first page of the relay's invitations.
    pub async fn invitations(&self) -> Result<InvitationPage> {
        self.get("/api/v1/admin/invitations").await
    }

    /// Withdraws an invitation.
    pub async fn uninvite(&self, id: InvitationId) -> Result<()> {
        self.delete(&format!("/api/v1/admin/invitations/{id}")).await
    }

    async fn act<T: DeserializeOwned>(&self, path: &str, body: &impl Serialize) -> Result<T> {
        json(self.request(Method::POST, path).json(body)).await
    }
}
