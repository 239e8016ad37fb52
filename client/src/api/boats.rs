use std::ops::RangeInclusive;

use abeam_nav::Time;
use abeam_nav::files::Format;
use abeam_protocol::BoatId;
use abeam_protocol::api::{
    Boat, BoatChanges, BoatKey, Boats, FileHints, HelmOrder, NewBoat, Placement, Position,
    TrackPage, Uploaded,
};
use reqwest::Method;

use super::{Api, Result, TRANSFER_TIMEOUT, create, json};

impl Api {
    /// Makes a boat. Its tracker key is returned only this once.
    pub async fn create_boat(&self, boat: &NewBoat) -> Result<BoatKey> {
        create(self.request(Method::POST, "/api/v1/boats").json(boat)).await
    }

    /// Lists the user's own boats, and then their friends'.
    pub async fn boats(&self) -> Result<Boats> {
        self.get("/api/v1/boats").await
    }

    /// Fetches a boat with its newest position. One that the caller may not see gives 404.
    pub async fn boat(&self, id: BoatId) -> Result<Boat> {
        self.get(&format!("/api/v1/boats/{id}")).await
    }

    /// Changes the name, the visibility or the look of one of the user's boats.
    pub async fn change_boat(&self, id: BoatId, changes: &BoatChanges) -> Result<Boat> {
        json(self.request(Method::PATCH, &format!("/api/v1/boats/{id}")).json(changes)).await
    }

    /// Deletes one of the user's boats, with its track.
    pub async fn delete_boat(&self, id: BoatId) -> Result<()> {
        self.delete(&format!("/api/v1/boats/{id}")).await
    }

    /// Gives a boat a new tracker key. The old one stops working.
    pub async fn rotate_key(&self, id: BoatId) -> Result<BoatKey> {
        create(self.request(Method::POST, &format!("/api/v1/boats/{id}/key"))).await
    }

    /// Puts a simulated boat somewhere, and has the relay sail it.
    pub async fn place_boat(&self, id: BoatId, placement: &Placement) -> Result<Boat> {
        json(self.request(Method::PUT, &format!("/api/v1/boats/{id}/simulation")).json(placement))
            .await
    }

    /// Changes the heading, the throttle or the autopilot of a simulated boat.
    pub async fn steer_boat(&self, id: BoatId, order: &HelmOrder) -> Result<Boat> {
        json(self.request(Method::PATCH, &format!("/api/v1/boats/{id}/simulation")).json(order))
            .await
    }

    /// Has the relay stop sailing a simulated boat.
    pub async fn stop_simulation(&self, id: BoatId) -> Result<()> {
        self.delete(&format!("/api/v1/boats/{id}/simulation")).await
    }

    /// Adds the track of any file that Abeam reads, with its own times.
    pub async fn upload_track(
        &self,
        id: BoatId,
        file: Vec<u8>,
        hints: &FileHints,
    ) -> Result<Uploaded> {
        let hints = super::query(hints)?;
        let request = self.request(Method::POST, &format!("/api/v1/boats/{id}/track?{hints}"));
        json(request.body(file).timeout(TRANSFER_TIMEOUT)).await
    }

    /// Deletes a boat's fixes in a span of time, both ends included.
    pub async fn delete_track(&self, id: BoatId, span: RangeInclusive<Time>) -> Result<()> {
        let (from, to) = span.into_inner();
        self.delete(&format!("/api/v1/boats/{id}/track?from={from}&to={to}")).await
    }

    /// Downloads a boat's fixes in a span of time, as a file.
    pub async fn track_as(
        &self,
        id: BoatId,
        span: RangeInclusive<Time>,
        format: Format,
    ) -> Result<Vec<u8>> {
        let ((from, to), format) = (span.into_inner(), format.extension());
        self.download(&format!("/api/v1/boats/{id}/track/{format}?from={from}&to={to}")).await
    }

    /// Fetches every fix in a span of time, however many pages that takes.
    pub async fn track(&self, id: BoatId, span: RangeInclusive<Time>) -> Result<Vec<Position>> {
        let (from, to) = span.into_inner();
        let mut next = Some(format!("/api/v1/boats/{id}/track?from={from}&to={to}"));
        let mut fixes = Vec::new();
        while let Some(path) = next {
            let page: TrackPage = self.next_page(&path).await?;
            fixes.extend(page.fixes);
            next = page.next;
        }
        Ok(fixes)
    }
}
