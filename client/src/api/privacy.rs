use abeam_protocol::api::{Blocks, Links, NewLink, NewZone, PrivacyZone, ShareLink, Zones};
use abeam_protocol::{BoatId, LinkId, ZoneId};
use reqwest::Method;

use super::{Api, Result, create, done, escaped};

impl Api {
    pub async fn block(&self, username: &str) -> Result<()> {
        done(self.request(Method::PUT, &format!("/api/v1/blocks/{}", escaped(username)))).await
    }

    pub async fn unblock(&self, username: &str) -> Result<()> {
        self.delete(&format!("/api/v1/blocks/{}", escaped(username))).await
    }

    pub async fn blocks(&self) -> Result<Blocks> {
        self.get("/api/v1/blocks").await
    }

    pub async fn add_zone(&self, zone: &NewZone) -> Result<PrivacyZone> {
        create(self.request(Method::POST, "/api/v1/zones").json(zone)).await
    }

    pub async fn zones(&self) -> Result<Zones> {
        self.get("/api/v1/zones").await
    }

    pub async fn delete_zone(&self, id: ZoneId) -> Result<()> {
        self.delete(&format!("/api/v1/zones/{id}")).await
    }

    pub async fn create_link(&self, boat: BoatId, link: &NewLink) -> Result<ShareLink> {
        create(self.request(Method::POST, &format!("/api/v1/boats/{boat}/links")).json(link)).await
    }

    pub async fn links(&self) -> Result<Links> {
        self.get("/api/v1/links").await
    }

    pub async fn revoke_link(&self, id: LinkId) -> Result<()> {
        self.delete(&format!("/api/v1/links/{id}")).await
    }
}
