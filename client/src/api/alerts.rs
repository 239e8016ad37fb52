use abeam_protocol::api::{Alert, Alerts, NewAlert, Notice, NoticeChanges, NoticePage};
use abeam_protocol::{AlertId, NoticeId};
use reqwest::Method;

use super::{Api, Result, create, json};

impl Api {
    /// Asks to be told of new buoys within a circle.
    pub async fn add_alert(&self, alert: &NewAlert) -> Result<Alert> {
        create(self.request(Method::POST, "/api/v1/alerts").json(alert)).await
    }

    /// Lists the user's alerts.
    pub async fn alerts(&self) -> Result<Alerts> {
        self.get("/api/v1/alerts").await
    }

    /// Deletes one of the user's alerts.
    pub async fn delete_alert(&self, id: AlertId) -> Result<()> {
        self.delete(&format!("/api/v1/alerts/{id}")).await
    }

    /// Fetches the first page of the user's notices, newest first.
    pub async fn inbox(&self) -> Result<NoticePage> {
        self.get("/api/v1/inbox").await
    }

    /// Fetches the first page of the notices that are not marked as read.
    pub async fn unread(&self) -> Result<NoticePage> {
        self.get("/api/v1/inbox?unread=true").await
    }

    /// Marks a notice as read, or as unread.
    pub async fn mark_notice(&self, id: NoticeId, read: bool) -> Result<Notice> {
        json(
            self.request(Method::PATCH, &format!("/api/v1/inbox/{id}"))
                .json(&NoticeChanges::new(read)),
        )
        .await
    }

    /// Deletes a notice from the user's inbox.
    pub async fn delete_notice(&self, id: NoticeId) -> Result<()> {
        self.delete(&format!("/api/v1/inbox/{id}")).await
    }
}
