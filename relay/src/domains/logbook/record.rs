//! A trip as the store holds it.

use abeam_nav::Time;
use abeam_protocol::api::{self, Note, TripDetails, TripFigures, TripPhoto};
use abeam_protocol::{BoatId, PhotoId, Secret, TripId, UserId};
use serde::{Deserialize, Serialize};

use crate::foundations::records::{GuardedBy, Revised};
use crate::foundations::secrets::Digest;
use crate::foundations::store::{Kind, Record};

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub(super) struct Trip {
    pub id: TripId,
    #[serde(default)]
    pub revision: u64,
    pub owner: UserId,
    pub boat: BoatId,
    pub name: String,
    pub from: Time,
    pub to: Time,
    /// The trip is under way.
    pub is_open: bool,
    /// Its owner has set its ends, so no fix moves them.
    pub is_pinned: bool,
    /// A deleted trip leaves this blank, so that its fixes are not made a trip again.
    pub is_deleted: bool,
    pub is_shared: bool,
    /// The digest of the key in its share link.
    pub link: Option<Digest>,
    pub figures: TripFigures,
    pub notes: Vec<Note>,
    pub photos: Vec<TripPhotoRecord>,
}

/// Its blobs are under its own id, so that it can go from one trip to another.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub(super) struct TripPhotoRecord {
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

impl GuardedBy<UserId> for Trip {
    fn is_guarded_by(&self, user: UserId) -> bool {
        self.owner == user
    }
}

impl Revised for Trip {
    fn revision_mut(&mut self) -> &mut u64 {
        &mut self.revision
    }
}

impl Trip {
    pub(super) const SHARED: &str = "shared";

    pub(super) fn new(id: TripId, owner: UserId, boat: BoatId, (from, to): (Time, Time)) -> Self {
        Self {
            id,
            revision: 0,
            owner,
            boat,
            name: String::new(),
            from,
            to,
            is_open: false,
            is_pinned: false,
            is_deleted: false,
            is_shared: false,
            link: None,
            figures: TripFigures::default(),
            notes: Vec::new(),
            photos: Vec::new(),
        }
    }

    /// The span whose fixes belong to the trip. It has no end while the owner keeps the trip open.
    pub(super) fn span(&self) -> (Time, Time) {
        (self.from, if self.is_open && self.is_pinned { Time::MAX } else { self.to })
    }

    pub(super) fn overlaps(&self, other: &Self) -> bool {
        self.boat == other.boat
            && self.span().0 <= other.span().1
            && other.span().0 <= self.span().1
    }

    /// Whether the owner would lose anything if the trip were dropped.
    pub(super) fn has_owners_additions(&self) -> bool {
        !(self.name.is_empty() && self.notes.is_empty() && self.photos.is_empty())
    }

    /// Takes in another trip's name, notes and photos.
    /// Nobody comes to see either trip who could not before. Doing it twice doubles nothing.
    pub(super) fn absorb(&mut self, other: &Self) {
        if self.name.is_empty() {
            self.name.clone_from(&other.name);
        }
        self.is_shared &= other.is_shared;
        self.link = None;
        self.notes.retain(|note| !other.notes.contains(note));
        self.notes.extend_from_slice(&other.notes);
        self.photos.retain(|photo| !other.photos.contains(photo));
        self.photos.extend_from_slice(&other.photos);
    }

    /// The photos' paths carry the `key` that the trip was read with.
    pub(super) fn with_album(&self, body: api::Trip, key: Option<&Secret>) -> TripDetails {
        let mut story = TripDetails::new(body);
        story.notes.clone_from(&self.notes);
        story.notes.sort_by_key(|note| note.time);
        story.photos = self.photos.iter().map(|photo| photo.body(self.id, key)).collect();
        story.photos.sort_by_key(|photo| photo.taken.unwrap_or(Time::MAX));
        story
    }
}

impl TripPhotoRecord {
    pub(super) fn body(&self, trip: TripId, key: Option<&Secret>) -> TripPhoto {
        let path = format!("/api/v1/trips/{trip}/photos/{}", self.id);
        let query = key.map_or(String::new(), |key| format!("?key={}", key.expose()));
        let [full, small] = ["", "/thumbnail"].map(|size| format!("{path}{size}{query}"));
        TripPhoto::new(
            api::Photo::new(self.id, self.size[0], self.size[1], full, small),
            self.caption.clone(),
            self.taken,
        )
    }
}
