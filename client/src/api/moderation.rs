use abeam_protocol::api::{
    AffectedBuoys, AuditPage, Invitation, InvitationPage, Member, MemberPage, ModerationQueue,
    ModeratorEdit, NewInvitation, NewPassword, Reason, RoleChange, Settings,
};
use abeam_protocol::{BuoyId, InvitationId};
use reqwest::Method;
use serde::Serialize;
use serde::de::DeserializeOwned;

use super::{Api, Result, create, escaped, json};

/// What a moderator rules on.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub enum BuoySelection {
    One(BuoyId),
    /// All of this user's.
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
    pub async fn queue(&self) -> Result<ModerationQueue> {
        self.get("/api/v1/admin/queue").await
    }

    pub async fn audit_log(&self) -> Result<AuditPage> {
        self.get("/api/v1/admin/audit").await
    }

    pub async fn hide(&self, buoys: &BuoySelection, reason: &str) -> Result<AffectedBuoys> {
        self.act(&buoys.path("hide"), &Reason::new(reason)).await
    }

    pub async fn restore(&self, buoys: &BuoySelection, reason: &str) -> Result<AffectedBuoys> {
        self.act(&buoys.path("restore"), &Reason::new(reason)).await
    }

    pub async fn redact(
        &self,
        buoys: &BuoySelection,
        edit: &ModeratorEdit,
    ) -> Result<AffectedBuoys> {
        self.act(&buoys.path("edit"), edit).await
    }

    pub async fn remove(&self, buoys: &BuoySelection, reason: &str) -> Result<AffectedBuoys> {
        self.act(&buoys.path("delete"), &Reason::new(reason)).await
    }

    pub async fn members(&self) -> Result<MemberPage> {
        self.get("/api/v1/admin/users").await
    }

    pub async fn ban(&self, username: &str, reason: &str) -> Result<Member> {
        self.act(&user_path(username, "ban"), &Reason::new(reason)).await
    }

    pub async fn unban(&self, username: &str, reason: &str) -> Result<Member> {
        self.act(&user_path(username, "unban"), &Reason::new(reason)).await
    }

    pub async fn set_role(&self, username: &str, change: &RoleChange) -> Result<Member> {
        json(self.request(Method::PUT, &user_path(username, "role")).json(change)).await
    }

    pub async fn reset_password(&self, username: &str, reason: &str) -> Result<NewPassword> {
        self.act(&user_path(username, "password"), &Reason::new(reason)).await
    }

    pub async fn change_settings(&self, settings: &Settings) -> Result<Settings> {
        json(self.request(Method::PUT, "/api/v1/admin/settings").json(settings)).await
    }

    pub async fn invite(&self, invitation: &NewInvitation) -> Result<Invitation> {
        create(self.request(Method::POST, "/api/v1/admin/invitations").json(invitation)).await
    }

    pub async fn invitations(&self) -> Result<InvitationPage> {
        self.get("/api/v1/admin/invitations").await
    }

    pub async fn uninvite(&self, id: InvitationId) -> Result<()> {
        self.delete(&format!("/api/v1/admin/invitations/{id}")).await
    }

    async fn act<T: DeserializeOwned>(&self, path: &str, body: &impl Serialize) -> Result<T> {
        json(self.request(Method::POST, path).json(body)).await
    }
}
