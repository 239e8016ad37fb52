//! A buoy as the store holds it.

use abeam_nav::{LatLon, Time};
use abeam_protocol::api::{self, BuoyContent, BuoyState, ModerationDecision};
use abeam_protocol::stream::BuoyCard;
use abeam_protocol::{BuoyId, PhotoId, UserId, limits};
use serde::{Deserialize, Serialize};

use crate::domains::accounts::User;
use crate::foundations::clock;
use crate::foundations::error::Result;
use crate::foundations::records::{GuardedBy, Revised};
use crate::foundations::store::{Kind, Record};

/// So many people must say that a buoy is gone. One or two can miss a rock at high water.
const VOICES_FOR_GONE: usize = 3;

#[derive(Debug, Clone, Serialize, Deserialize)]
pub(crate) struct Buoy {
    pub id: BuoyId,
    pub revision: u64,
    pub author: UserId,
    pub author_name: String,
    pub content: BuoyContent,
    pub photos: Vec<BuoyPhotoRecord>,
    pub created: Time,
    /// When what it says or shows last changed.
    pub edited: Time,
    /// When someone last said that it is still there.
    pub confirmed: Option<Time>,
    pub still_there: usize,
    pub gone: usize,
    pub hidden: bool,
    pub ruling: Option<ModerationDecision>,
    /// Whether it was afloat when it was stored, and so is in the indexes.
    indexed: bool,
}

impl Record for Buoy {
    const KIND: Kind = Kind::Buoys;

    fn key(&self) -> String {
        self.id.to_string()
    }

    fn owner(&self) -> Option<UserId> {
        Some(self.author)
    }

    fn expires(&self) -> Option<Time> {
        self.expiry().filter(|_| self.indexed)
    }

    fn tag(&self) -> Option<&'static str> {
        Some(self.content.kind.as_str())
    }

    fn place(&self) -> Option<LatLon> {
        self.indexed.then(|| self.position())
    }
}

impl GuardedBy<BuoyId> for Buoy {
    fn is_guarded_by(&self, id: BuoyId) -> bool {
        self.id == id
    }
}

impl Revised for Buoy {
    fn revision_mut(&mut self) -> &mut u64 {
        &mut self.revision
    }
}

impl Buoy {
    /// `content` must have been checked.
    pub(crate) fn new(id: BuoyId, author: &User, content: BuoyContent) -> Self {
        let now = clock::now();
        let mut buoy = Self {
            id,
            revision: 0,
            author: author.id,
            author_name: author.username.clone(),
            content,
            photos: Vec::new(),
            created: now,
            edited: now,
            confirmed: None,
            still_there: 0,
            gone: 0,
            hidden: false,
            ruling: None,
            indexed: false,
        };
        buoy.refresh_indexes();
        buoy
    }

    pub(super) fn reword(&mut self, mut content: BuoyContent) -> Result<()> {
        content.observed = content.observed.or(self.content.observed);
        self.content = super::content::checked(content)?;
        self.edited = clock::now();
        Ok(())
    }

    /// Only a buoy that is afloat is indexed by its place and its expiry.
    pub(super) fn refresh_indexes(&mut self) {
        self.indexed = self.state() == BuoyState::Afloat;
    }

    pub(crate) fn position(&self) -> LatLon {
        LatLon::new(self.content.lat, self.content.lon).unwrap_or_default()
    }

    pub(crate) fn state(&self) -> BuoyState {
        if self.hidden {
            BuoyState::Hidden
        } else if self.gone >= VOICES_FOR_GONE {
            BuoyState::Gone
        } else if self.expiry().is_some_and(|expiry| expiry <= clock::now()) {
            BuoyState::Expired
        } else {
            BuoyState::Afloat
        }
    }

    /// Only its author and moderators are shown what moderation did to it.
    pub(crate) fn body(&self, shows_moderation: bool) -> api::Buoy {
        let content = self.content.clone();
        let author = self.author_name.clone();
        let mut body =
            api::Buoy::new(self.id, content, author, self.created, self.revision, self.state());
        body.expires = self.expiry();
        body.still_there = self.still_there;
        body.gone = self.gone;
        body.photos = self.photos.iter().map(|photo| photo.body(self.id)).collect();
        body.moderation = self.ruling.clone().filter(|_| shows_moderation);
        body
    }

    /// What the stream carries of the buoy, if it is afloat.
    pub(crate) fn card(&self) -> Option<BuoyCard> {
        let BuoyContent { lat, lon, kind, ref text, .. } = self.content;
        let text: String = text.chars().take(limits::STREAMED_TEXT_CHARS).collect();
        let kind = kind.as_str();
        let author = &self.author_name;
        let mut card =
            BuoyCard::new(self.id, self.revision, kind, lat, lon, author, self.observed(), text);
        card.reading = self.content.reading();
        (self.state() == BuoyState::Afloat).then_some(card)
    }

    fn observed(&self) -> Time {
        self.content.observed.unwrap_or(self.created)
    }

    fn expiry(&self) -> Option<Time> {
        Some(
            self.observed().max(self.confirmed.unwrap_or(Time::MIN))
                + self.content.kind.lifetime()?,
        )
    }
}

#[derive(Debug, Clone, Copy, Serialize, Deserialize)]
pub(crate) struct BuoyPhotoRecord {
    pub id: PhotoId,
    pub width: u32,
    pub height: u32,
}

impl BuoyPhotoRecord {
    pub(crate) fn body(self, buoy: BuoyId) -> api::Photo {
        let path = format!("/api/v1/buoys/{buoy}/photos/{}", self.id);
        api::Photo::new(self.id, self.width, self.height, path.clone(), path + "/thumbnail")
    }
}
