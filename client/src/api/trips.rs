use abeam_protocol::api::{
    Caption, FileHints, ImportedTrip, NewNote, NewTrip, Note, PhotoHints, Trip, TripChanges,
    TripDetails, TripLink, TripMerge, TripPage, TripPhoto,
};
use abeam_protocol::{BoatId, NoteId, PhotoId, Secret, TripId};
use reqwest::Method;
use serde::Serialize;

use super::{Api, Result, TRANSFER_TIMEOUT, create, done, json, query};

/// How a trip is asked for.
#[derive(Debug, Clone, Default, Serialize)]
#[non_exhaustive]
pub struct TripQuery {
    /// That of a link to it.
    pub key: Option<Secret>,
    /// Leaves out what is in its owner's privacy zones, even for the owner.
    pub shared: bool,
}

impl Api {
    /// The first page of the user's own trips, and those that friends share.
    pub async fn trips(&self) -> Result<TripPage> {
        self.get("/api/v1/trips").await
    }

    pub async fn trip(&self, id: TripId, options: &TripQuery) -> Result<TripDetails> {
        self.get(&format!("/api/v1/trips/{id}?{}", query(options)?)).await
    }

    pub async fn start_trip(&self, boat: BoatId, new: &NewTrip) -> Result<Trip> {
        create(self.request(Method::POST, &format!("/api/v1/boats/{boat}/trips")).json(new)).await
    }

    /// Adds a file's track to the boat's, as one trip.
    pub async fn import_trip(
        &self,
        boat: BoatId,
        file: Vec<u8>,
        hints: &FileHints,
    ) -> Result<ImportedTrip> {
        let request = self
            .request(Method::POST, &format!("/api/v1/boats/{boat}/trips/import?{}", query(hints)?));
        json(request.body(file).timeout(TRANSFER_TIMEOUT)).await
    }

    pub async fn end_trip(&self, id: TripId) -> Result<Trip> {
        json(self.request(Method::POST, &format!("/api/v1/trips/{id}/end"))).await
    }

    pub async fn change_trip(&self, id: TripId, changes: &TripChanges) -> Result<Trip> {
        json(self.request(Method::PATCH, &format!("/api/v1/trips/{id}")).json(changes)).await
    }

    pub async fn merge_trips(&self, id: TripId, with: TripId) -> Result<Trip> {
        json(
            self.request(Method::POST, &format!("/api/v1/trips/{id}/merge"))
                .json(&TripMerge::new(with)),
        )
        .await
    }

    /// Its fixes stay in the boat's track, unless it goes `with_track`.
    pub async fn delete_trip(&self, id: TripId, with_track: bool) -> Result<()> {
        self.delete(&format!("/api/v1/trips/{id}?with_track={with_track}")).await
    }

    /// An earlier link stops working.
    pub async fn link_trip(&self, id: TripId) -> Result<TripLink> {
        create(self.request(Method::POST, &format!("/api/v1/trips/{id}/link"))).await
    }

    pub async fn unlink_trip(&self, id: TripId) -> Result<()> {
        self.delete(&format!("/api/v1/trips/{id}/link")).await
    }

    pub async fn add_note(&self, id: TripId, note: &NewNote) -> Result<Note> {
        create(self.request(Method::POST, &format!("/api/v1/trips/{id}/notes")).json(note)).await
    }

    pub async fn delete_note(&self, id: TripId, note: NoteId) -> Result<()> {
        self.delete(&format!("/api/v1/trips/{id}/notes/{note}")).await
    }

    pub async fn add_trip_photo(
        &self,
        id: TripId,
        file: Vec<u8>,
        hints: &PhotoHints,
    ) -> Result<TripPhoto> {
        let request =
            self.request(Method::POST, &format!("/api/v1/trips/{id}/photos?{}", query(hints)?));
        create(request.body(file).timeout(TRANSFER_TIMEOUT)).await
    }

    pub async fn caption_trip_photo(
        &self,
        id: TripId,
        photo: PhotoId,
        caption: &str,
    ) -> Result<()> {
        let request = self.request(Method::PATCH, &format!("/api/v1/trips/{id}/photos/{photo}"));
        done(request.json(&Caption::new(caption))).await
    }

    pub async fn delete_trip_photo(&self, id: TripId, photo: PhotoId) -> Result<()> {
        self.delete(&format!("/api/v1/trips/{id}/photos/{photo}")).await
    }
}
