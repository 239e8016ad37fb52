use abeam_protocol::api::{
    Caption, FileHints, ImportedTrip, NewNote, NewTrip, Note, PhotoHints, Trip, TripChanges,
    TripDetails, TripLink, TripMerge, TripPage, TripPhoto,
};
use abeam_protocol::{BoatId, NoteId, PhotoId, Secret, TripId};
use reqwest::Method;
use serde::Serialize;

use super::{Api, Result, TRANSFER_TIMEOUT, create, done, json, query};

/// The query parameters with which a trip is fetched.
#[derive(Debug, Clone, Default, Serialize)]
#[non_exhaustive]
pub struct TripQuery {
    /// The secret key in the trip's share link, for a caller who may not otherwise see the trip.
    pub key: Option<Secret>,
    /// Whether to leave out what is in the owner's privacy zones, even for the owner.
    pub shared: bool,
}

impl Api {
    /// Fetches the first page of the user's own trips, and those that friends share.
    pub async fn trips(&self) -> Result<TripPage> {
        self.get("/api/v1/trips").await
    }

    /// Fetches a trip, with its track and all else that it holds.
    pub async fn trip(&self, id: TripId, options: &TripQuery) -> Result<TripDetails> {
        self.get(&format!("/api/v1/trips/{id}?{}", query(options)?)).await
    }

    /// Starts a trip by hand, or makes one of a span of a boat's time.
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

    /// Ends a trip that is under way.
    pub async fn end_trip(&self, id: TripId) -> Result<Trip> {
        json(self.request(Method::POST, &format!("/api/v1/trips/{id}/end"))).await
    }

    /// Renames a trip, or changes whether friends may see it.
    pub async fn change_trip(&self, id: TripId, changes: &TripChanges) -> Result<Trip> {
        json(self.request(Method::PATCH, &format!("/api/v1/trips/{id}")).json(changes)).await
    }

    /// Joins two trips of one boat, and any between them, into one.
    pub async fn merge_trips(&self, id: TripId, with: TripId) -> Result<Trip> {
        json(
            self.request(Method::POST, &format!("/api/v1/trips/{id}/merge"))
                .json(&TripMerge::new(with)),
        )
        .await
    }

    /// Deletes a trip. Its fixes stay in the boat's track, unless it goes `with_track`.
    pub async fn delete_trip(&self, id: TripId, with_track: bool) -> Result<()> {
        self.delete(&format!("/api/v1/trips/{id}?with_track={with_track}")).await
    }

    /// Makes a share link to a trip. An earlier link stops working.
    pub async fn link_trip(&self, id: TripId) -> Result<TripLink> {
        create(self.request(Method::POST, &format!("/api/v1/trips/{id}/link"))).await
    }

    /// Makes a trip's share link stop working.
    pub async fn unlink_trip(&self, id: TripId) -> Result<()> {
        self.delete(&format!("/api/v1/trips/{id}/link")).await
    }

    /// Adds a note to a trip.
    pub async fn add_note(&self, id: TripId, note: &NewNote) -> Result<Note> {
        create(self.request(Method::POST, &format!("/api/v1/trips/{id}/notes")).json(note)).await
    }

    /// Removes a note from a trip.
    pub async fn delete_note(&self, id: TripId, note: NoteId) -> Result<()> {
        self.delete(&format!("/api/v1/trips/{id}/notes/{note}")).await
    }

    /// Adds a JPEG, PNG or WebP photo to a trip, placed by when it was taken.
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

    /// Changes the caption of a trip's photo.
    pub async fn caption_trip_photo(
        &self,
        id: TripId,
        photo: PhotoId,
        caption: &str,
    ) -> Result<()> {
        let request = self.request(Method::PATCH, &format!("/api/v1/trips/{id}/photos/{photo}"));
        done(request.json(&Caption::new(caption))).await
    }

    /// Removes a photo from a trip.
    pub async fn delete_trip_photo(&self, id: TripId, photo: PhotoId) -> Result<()> {
        self.delete(&format!("/api/v1/trips/{id}/photos/{photo}")).await
    }
}
