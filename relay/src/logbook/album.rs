//! What an owner adds to a trip: notes and photos.

use abeam_protocol::api::{NewNote, Note, PhotoHints, TripPhoto};
use abeam_protocol::{NoteId, PhotoId, TripId, UserId, limits};
use bytes::Bytes;

use super::record::Photo;
use super::{Reader, Trip, exif};
use crate::app::App;
use crate::darkroom::{self, Size};
use crate::error::{Error, Result};
use crate::workers::Ticket;
use crate::{checks, clock};

/// No clock on Earth is further from UTC.
const MOST_OFFSET_S: i32 = 14 * 3600;

impl App {
    pub async fn add_note(
        &self,
        user: UserId,
        id: TripId,
        note: NoteId,
        new: NewNote,
    ) -> Result<Note> {
        let (_turn, mut trip) = self.hold_trip(user, id).await?;
        let time = new.time.unwrap_or(if trip.is_open { clock::now() } else { trip.to });
        let note = Note::new(note, time, checks::paragraph("text", &new.text, 1)?);
        trip.notes.retain(|it| it.id != note.id);
        checks::room(trip.notes.len(), limits::NOTES_PER_TRIP, "notes on a trip")?;
        trip.notes.push(note.clone());
        self.store.put(&trip).await?;
        Ok(note)
    }

    pub async fn delete_note(&self, user: UserId, id: TripId, note: NoteId) -> Result<()> {
        let (_turn, mut trip) = self.hold_trip(user, id).await?;
        trip.notes.remove(
            trip.notes.iter().position(|it| it.id == note).ok_or_else(|| Error::no_such("note"))?,
        );
        Ok(self.store.put(&trip).await?)
    }

    /// Says no before an upload is read, if it is going to. It fills in the offset that is assumed.
    pub async fn expect_trip_photo(
        &self,
        user: UserId,
        id: TripId,
        hints: &mut PhotoHints,
    ) -> Result<Ticket<'_>> {
        let (_turn, trip) = self.hold_trip(user, id).await?;
        let first = self.store.track(trip.boat, trip.from, trip.claim().1, 1).await?.pop();
        let by_longitude = first.map_or(0, |it| 3600 * (it.position.lon() / 15.0).round() as i32);
        let offset_s = hints.utc_offset_s.unwrap_or(by_longitude);
        hints.utc_offset_s =
            Some(checks::within("utc_offset_s", offset_s, -MOST_OFFSET_S..=MOST_OFFSET_S)?);
        hints.caption = hints.caption.as_deref().map(caption).transpose()?;
        self.throttles.photo(user)?;
        self.uploads.ticket()
    }

    pub async fn add_trip_photo(
        &self,
        user: UserId,
        (id, photo): (TripId, PhotoId),
        (ticket, file): (Ticket<'_>, Bytes),
        hints: PhotoHints,
    ) -> Result<TripPhoto> {
        let offset_s = hints.utc_offset_s.unwrap_or(0);
        let (prints, taken) = ticket
            .run(move || darkroom::develop(&file).map(|it| (it, exif::taken(&file, offset_s))))
            .await??;
        let (size, caption) = ([prints.width, prints.height], hints.caption.unwrap_or_default());
        let photo = Photo { id: photo, size, caption, taken: hints.taken.or(taken) };

        let (_turn, mut trip) = self.hold_trip(user, id).await?;
        trip.photos.retain(|it| it.id != photo.id);
        checks::room(trip.photos.len(), limits::PHOTOS_PER_TRIP, "photos on a trip")?;
        prints.keep(&self.store, photo.id.to_string()).await?;
        trip.photos.push(photo.clone());
        self.store.put(&trip).await?;
        Ok(photo.body(id, None))
    }

    pub async fn trip_photo(
        &self,
        reader: &Reader,
        id: TripId,
        photo: PhotoId,
        size: Size,
    ) -> Result<Vec<u8>> {
        place_of(photo, &self.trip(reader, id).await?)?;
        size.fetch(&self.store, photo.to_string()).await
    }

    pub async fn caption_trip_photo(
        &self,
        user: UserId,
        id: TripId,
        photo: PhotoId,
        text: &str,
    ) -> Result<()> {
        let (_turn, mut trip) = self.hold_trip(user, id).await?;
        let index = place_of(photo, &trip)?;
        trip.photos[index].caption = caption(text)?;
        Ok(self.store.put(&trip).await?)
    }

    pub async fn delete_trip_photo(&self, user: UserId, id: TripId, photo: PhotoId) -> Result<()> {
        let (_turn, mut trip) = self.hold_trip(user, id).await?;
        trip.photos.remove(place_of(photo, &trip)?);
        self.store.put(&trip).await?;
        Ok(self.store.delete_blobs(photo).await?)
    }

    pub async fn trip_photos_of(&self, owner: UserId) -> Result<Vec<PhotoId>> {
        Ok(self.trips_of(owner).await?.iter().flat_map(|it| &it.photos).map(|it| it.id).collect())
    }

    pub(super) async fn burn_photos(&self, trip: &Trip) -> Result<()> {
        for photo in &trip.photos {
            self.store.delete_blobs(photo.id).await?;
        }
        Ok(())
    }
}

fn caption(text: &str) -> Result<String> {
    checks::line("caption", text, limits::CAPTION_CHARS)
}

fn place_of(photo: PhotoId, trip: &Trip) -> Result<usize> {
    trip.photos.iter().position(|it| it.id == photo).ok_or_else(|| Error::no_such("photo"))
}
