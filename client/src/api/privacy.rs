use abeam_protocol::api::{Blocks, Links, NewLink, NewZone, PrivacyZone, ShareLink, Zones};
use abeam_protocol::{BoatId, LinkId, ZoneId};
use reqwest::Method;

use super::{Api, Result, create, done, escaped};

impl Api {
    /// Blocks another user, so that neither sees the other's boats.
    pub async fn block(&self, username: &str) -> Result<()> {
        done(self.request(Method::PUT, &format!("/api/v1/blocks/{}", escaped(username)))).await
    }

    /// Lifts a block.
    pub async fn unblock(&self, username: &str) -> Result<()> {
        self.delete(&format!("/api/v1/blocks/{}", escaped(username))).await
    }

    /// Lists the users whom this user has blocked.
    pub async fn blocks(&self) -> Result<Blocks> {
        self.get("/api/v1/blocks").await
    }

    /// Adds a privacy zone, inside which nobody else gets a position of the user's boats.
    pub async fn add_zone(&self, zone: &NewZone) -> Result<PrivacyZone> {
        create(self.request(Method::POST, "/api/v1/zones").json(zone)).await
    }

    /// Lists the user's privacy zones.
    pub async fn zones(&self) -> Result<Zones> {
        self.get("/api/v1/zones").await
    }

    /// Deletes one of the user's privacy zones.
    pub async fn delete_zone(&self, id: ZoneId) -> Result<()> {
        self.delete(&format!("/api/v1/zones/{id}")).await
    }

    /// Makes a share link to one of the user's boats. Its token is returned only this once.
    pub async fn create_link(&self, boat: BoatId, link: &NewLink) -> Result<ShareLink> {
        create(self.request(Method::POST, &format!("/api/v1/boats/{boat}/links")).json(link)).await
    }

    /// Lists the user's share links.
    pub async fn links(&self) -> Result<Links> {
        self.get("/api/v1/links").await
    }

    /// Makes a share link stop working.
    pub async fn revoke_link(&self, id: LinkId) -> Result<()> {
        self.delete(&format!("/api/v1/links/{id}")).await
    }
}
