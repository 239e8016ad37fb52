use abeam_nav::{LatLon, Time};
use abeam_protocol::api::{self, BuoyContent, BuoyState, Ruling};
use abeam_protocol::stream::BuoyCard;
use abeam_protocol::{BuoyId, UserId, limits};
use serde::{Deserialize, Serialize};

use super::photos::Photo;
use crate::accounts::User;
use crate::clock;
use crate::error::Result;
use crate::store::{Kind, Record};

/// So many people must say that a buoy is gone. One or two can miss a rock at high water.
const VOICES_FOR_GONE: usize = 3;

#[derive(Debug, Clone, Serialize, Deserialize)]
pub struct Buoy {
    pub id: BuoyId,
    pub revision: u64,
    pub author: UserId,
    pub author_name: String,
    pub content: BuoyContent,
    pub photos: Vec<Photo>,
    pub created: Time,
    /// When what it says or shows last changed.
    pub edited: Time,
    /// When someone last said that it is still there.
    pub confirmed: Option<Time>,
    pub still_there: usize,
    pub gone: usize,
    pub hidden: bool,
    pub ruling: Option<Ruling>,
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

impl Buoy {
    /// `content` has been checked.
    pub fn new(id: BuoyId, author: &User, content: BuoyContent) -> Self {
        let (now, (revision, photos, confirmed, still_there, gone, hidden, ruling, indexed)) =
            (clock::now(), Default::default());
        let (author, author_name, created, edited) = (author.id, author.username.clone(), now, now);
        let mut buoy = Self {
            id,
            revision,
            author,
            author_name,
            content,
            photos,
            created,
            edited,
            confirmed,
            still_there,
            gone,
            hidden,
            ruling,
            indexed,
        };
        buoy.revise();
        buoy
    }

    pub fn reword(&mut self, content: BuoyContent) -> Result<()> {
        let mut content = content;
        content.observed = content.observed.or(self.content.observed);
        (self.content, self.edited) = (super::content::checked(content)?, clock::now());
        Ok(())
    }

    /// Readies a changed buoy for the store.
    pub(super) fn revise(&mut self) {
        self.revision += 1;
        self.indexed = self.state() == BuoyState::Afloat;
    }

    pub fn position(&self) -> LatLon {
        LatLon::new(self.content.lat, self.content.lon).unwrap_or_default()
    }

    pub fn state(&self) -> BuoyState {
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

    /// `privy` is for its author and for moderators.
    pub fn body(&self, privy: bool) -> api::Buoy {
        let (content, author) = (self.content.clone(), self.author_name.clone());
        let mut body =
            api::Buoy::new(self.id, content, author, self.created, self.revision, self.state());
        (body.expires, body.still_there, body.gone) = (self.expiry(), self.still_there, self.gone);
        body.photos = self.photos.iter().map(|photo| photo.body(self.id)).collect();
        body.moderation = self.ruling.clone().filter(|_| privy);
        body
    }

    /// What the stream carries of it, if it is afloat.
    pub fn card(&self) -> Option<BuoyCard> {
        let BuoyContent { lat, lon, kind, ref text, .. } = self.content;
        let text: String = text.chars().take(limits::STREAMED_TEXT_CHARS).collect();
        let (kind, author) = (kind.as_str(), &self.author_name);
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
