use abeam_protocol::api::{Alert, Alerts, NewAlert, Notice, NoticeChanges, NoticePage};
use abeam_protocol::{AlertId, NoticeId};
use reqwest::Method;

use super::{Api, Result, create, json};

impl Api {
    pub async fn add_alert(&self, alert: &NewAlert) -> Result<Alert> {
        create(self.request(Method::POST, "/api/v1/alerts").json(alert)).await
    }

    pub async fn alerts(&self) -> Result<Alerts> {
        self.get("/api/v1/alerts").await
    }

    pub async fn delete_alert(&self, id: AlertId) -> Result<()> {
        self.delete(&format!("/api/v1/alerts/{id}")).await
    }

    pub async fn inbox(&self) -> Result<NoticePage> {
        self.get("/api/v1/inbox").await
    }

    pub async fn unread(&self) -> Result<NoticePage> {
        self.get("/api/v1/inbox?unread=true").await
    }

    pub async fn mark_notice(&self, id: NoticeId, read: bool) -> Result<Notice> {
        json(
            self.request(Method::PATCH, &format!("/api/v1/inbox/{id}"))
                .json(&NoticeChanges::new(read)),
        )
        .await
    }

    pub async fn delete_notice(&self, id: NoticeId) -> Result<()> {
        self.delete(&format!("/api/v1/inbox/{id}")).await
    }
}
