use abeam_nav::Time;
use abeam_protocol::api::{self, Note, Story, TripFigures, TripPhoto};
use abeam_protocol::{BoatId, PhotoId, Secret, TripId, UserId};
use serde::{Deserialize, Serialize};

use crate::secrets::Digest;
use crate::store::{Kind, Record};

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct Trip {
    pub id: TripId,
    pub owner: UserId,
    pub boat: BoatId,
    pub name: String,
    pub from: Time,
    pub to: Time,
    pub is_open: bool,
    /// Its owner has set its ends, so no fix moves them.
    pub is_pinned: bool,
    pub is_deleted: bool,
    pub is_shared: bool,
    pub link: Option<Digest>,
    pub figures: TripFigures,
    pub notes: Vec<Note>,
    pub photos: Vec<Photo>,
}

/// Its blobs are under its own id, so that it can go from one trip to another.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct Photo {
    pub id: PhotoId,
    pub size: [u32; 2],
    pub caption: String,
    pub taken: Option<Time>,
}

impl Record for Trip {
    const KIND: Kind = Kind::Trips;

    fn key(&self) -> String {
        self.id.to_string()
    }

    fn owner(&self) -> Option<UserId> {
        Some(self.owner)
    }

    fn tag(&self) -> Option<&'static str> {
        self.is_shared.then_some(Self::SHARED)
    }
}

impl Trip {
    pub const SHARED: &str = "shared";

    pub fn new(id: TripId, owner: UserId, boat: BoatId, (from, to): (Time, Time)) -> Self {
        let (name, is_open, is_pinned, is_deleted, is_shared, link, figures, notes, photos) =
            Default::default();
        Self {
            id,
            owner,
            boat,
            name,
            from,
            to,
            is_open,
            is_pinned,
            is_deleted,
            is_shared,
            link,
            figures,
            notes,
            photos,
        }
    }

    /// The times whose fixes are its own.
    pub fn claim(&self) -> (Time, Time) {
        (self.from, if self.is_open && self.is_pinned { Time::MAX } else { self.to })
    }

    pub fn overlaps(&self, other: &Self) -> bool {
        self.boat == other.boat
            && self.claim().0 <= other.claim().1
            && other.claim().0 <= self.claim().1
    }

    /// Whether its owner would lose anything with it.
    pub fn is_written_in(&self) -> bool {
        !(self.name.is_empty() && self.notes.is_empty() && self.photos.is_empty())
    }

    /// Nobody comes to see either trip who could not before. Doing it twice doubles nothing.
    pub fn absorb(&mut self, other: &Self) {
        if self.name.is_empty() {
            self.name.clone_from(&other.name);
        }
        (self.is_shared, self.link) = (self.is_shared && other.is_shared, None);
        self.notes.retain(|it| !other.notes.contains(it));
        self.notes.extend_from_slice(&other.notes);
        self.photos.retain(|it| !other.photos.contains(it));
        self.photos.extend_from_slice(&other.photos);
    }

    /// The photos' paths carry the `key` that the trip was read with.
    pub fn with_album(&self, body: api::Trip, key: Option<&Secret>) -> Story {
        let mut story = Story::new(body);
        story.notes.clone_from(&self.notes);
        story.notes.sort_by_key(|it| it.time);
        story.photos = self.photos.iter().map(|it| it.body(self.id, key)).collect();
        story.photos.sort_by_key(|it| it.taken.unwrap_or(Time::MAX));
        story
    }
}

impl Photo {
    pub fn body(&self, trip: TripId, key: Option<&Secret>) -> TripPhoto {
        let path = format!("/api/v1/trips/{trip}/photos/{}", self.id);
        let query = key.map_or(String::new(), |it| format!("?key={}", it.expose()));
        let [full, small] = ["", "/thumbnail"].map(|size| format!("{path}{size}{query}"));
        TripPhoto::new(
            api::Photo::new(self.id, self.size[0], self.size[1], full, small),
            self.caption.clone(),
            self.taken,
        )
    }
}
