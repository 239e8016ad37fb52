//! What an owner adds to a trip: notes and photos.

use abeam_nav::Time;
use abeam_protocol::api::{NewNote, Note, PhotoHints, TripPhoto};
use abeam_protocol::{NoteId, PhotoId, TripId, UserId, limits};

use super::Logbook;
use super::reading::TripReader;
use super::record::{Trip, TripPhotoRecord};
use crate::foundations::checks;
use crate::foundations::error::{Error, Result};
use crate::foundations::images::{EncodedPhoto, PhotoSize};
use crate::foundations::records::Batch;

/// No clock on Earth is further from UTC.
const MOST_OFFSET_S: i32 = 14 * 3600;

impl Logbook {
    pub(crate) async fn add_note(
        &self,
        user: UserId,
        id: TripId,
        note: NoteId,
        new: NewNote,
        now: Time,
    ) -> Result<Note> {
        let (guard, mut trip) = self.lock_own(user, id).await?;
        let time = new.time.unwrap_or(if trip.is_open { now } else { trip.to });
        let note = Note::new(note, time, checks::paragraph("text", &new.text, 1)?);
        trip.notes.retain(|other| other.id != note.id);
        checks::room(trip.notes.len(), limits::NOTES_PER_TRIP, "notes on a trip")?;
        trip.notes.push(note.clone());
        self.records.put(&guard, &mut trip).await?;
        Ok(note)
    }

    pub(crate) async fn delete_note(&self, user: UserId, id: TripId, note: NoteId) -> Result<()> {
        let (guard, mut trip) = self.lock_own(user, id).await?;
        let index = trip.notes.iter().position(|other| other.id == note);
        trip.notes.remove(index.ok_or_else(|| Error::no_such("note"))?);
        self.records.put(&guard, &mut trip).await
    }

    /// Checks a photo's trip and hints before the photo is read. If the hints give no offset from UTC, it
    /// fills in the one that the trip's longitude suggests.
    pub(crate) async fn check_photo_hints(
        &self,
        user: UserId,
        id: TripId,
        mut hints: PhotoHints,
    ) -> Result<PhotoHints> {
        let trip = self.own(user, id).await?;
        let first = self.records.track(trip.boat, trip.from, trip.span().1, 1).await?.pop();
        let by_longitude = first.map_or(0, |fix| 3600 * (fix.position.lon() / 15.0).round() as i32);
        let offset_s = hints.utc_offset_s.unwrap_or(by_longitude);
        hints.utc_offset_s =
            Some(checks::within("utc_offset_s", offset_s, -MOST_OFFSET_S..=MOST_OFFSET_S)?);
        hints.caption = hints.caption.as_deref().map(caption).transpose()?;
        Ok(hints)
    }

    pub(crate) async fn add_photo(
        &self,
        user: UserId,
        id: TripId,
        photo: PhotoId,
        encoded: EncodedPhoto,
        hints: PhotoHints,
    ) -> Result<TripPhoto> {
        let photo = TripPhotoRecord {
            id: photo,
            size: [encoded.width, encoded.height],
            caption: hints.caption.unwrap_or_default(),
            taken: hints.taken,
        };
        let (guard, mut trip) = self.lock_own(user, id).await?;
        trip.photos.retain(|other| other.id != photo.id);
        checks::room(trip.photos.len(), limits::PHOTOS_PER_TRIP, "photos on a trip")?;
        trip.photos.push(photo.clone());
        let mut batch = Batch::new();
        encoded.add_to(&mut batch, &photo.id.to_string());
        batch.put(&guard, &mut trip);
        self.records.commit(batch).await?;
        Ok(photo.body(id, None))
    }

    pub(crate) async fn photo(
        &self,
        reader: &TripReader,
        id: TripId,
        photo: PhotoId,
        size: PhotoSize,
    ) -> Result<Vec<u8>> {
        index_of(photo, &self.visible(reader, id).await?)?;
        size.fetch(&self.records, photo.to_string()).await
    }

    pub(crate) async fn caption_photo(
        &self,
        user: UserId,
        id: TripId,
        photo: PhotoId,
        text: &str,
    ) -> Result<()> {
        let (guard, mut trip) = self.lock_own(user, id).await?;
        let index = index_of(photo, &trip)?;
        trip.photos[index].caption = caption(text)?;
        self.records.put(&guard, &mut trip).await
    }

    pub(crate) async fn delete_photo(
        &self,
        user: UserId,
        id: TripId,
        photo: PhotoId,
    ) -> Result<()> {
        let (guard, mut trip) = self.lock_own(user, id).await?;
        trip.photos.remove(index_of(photo, &trip)?);
        let mut batch = Batch::new();
        batch.put(&guard, &mut trip);
        batch.delete_blobs(photo);
        self.records.commit(batch).await
    }

    pub(crate) async fn photos_of(&self, owner: UserId) -> Result<Vec<PhotoId>> {
        let trips = self.trips_of(owner).await?;
        Ok(trips.iter().flat_map(|trip| &trip.photos).map(|photo| photo.id).collect())
    }
}

fn caption(text: &str) -> Result<String> {
    checks::line("caption", text, limits::CAPTION_CHARS)
}

fn index_of(photo: PhotoId, trip: &Trip) -> Result<usize> {
    trip.photos.iter().position(|other| other.id == photo).ok_or_else(|| Error::no_such("photo"))
}
