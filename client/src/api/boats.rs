use std::ops::RangeInclusive;

use abeam_nav::Time;
use abeam_protocol::BoatId;
use abeam_protocol::api::{Boat, BoatChanges, BoatKey, Boats, NewBoat, Position, TrackPage};
use reqwest::Method;

use super::{Api, Result, done, json};

impl Api {
    pub async fn create_boat(&self, boat: &NewBoat) -> Result<BoatKey> {
        json(self.request(Method::POST, "/api/v1/boats").json(boat)).await
    }

    /// The user's own boats, then their friends'.
    pub async fn boats(&self) -> Result<Boats> {
        json(self.request(Method::GET, "/api/v1/boats")).await
    }

    pub async fn boat(&self, id: BoatId) -> Result<Boat> {
        json(self.request(Method::GET, &format!("/api/v1/boats/{id}"))).await
    }

    pub async fn change_boat(&self, id: BoatId, changes: &BoatChanges) -> Result<Boat> {
        json(self.request(Method::PATCH, &format!("/api/v1/boats/{id}")).json(changes)).await
    }

    pub async fn delete_boat(&self, id: BoatId) -> Result<()> {
        done(self.request(Method::DELETE, &format!("/api/v1/boats/{id}"))).await
    }

    /// Every fix in the span, however many pages that takes.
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
