use std::time::Duration;

use abeam_nav::Time;

use super::ModerationAction;
use crate::{BuoyId, PhotoId};

words! {
    pub enum BuoyKind {
        WaterClarity = "water_clarity",
        Jellyfish = "jellyfish",
        /// Plastic and dirt.
        Plastic = "plastic",
        Crowding = "crowding",
        Anchorage = "anchorage",
        Hazard = "hazard",
        Photo = "photo",
        Note = "note",
    }

    pub enum Jellyfish {
        None = "none",
        Isolated = "isolated",
        Some = "some",
        Many = "many",
        CannotSwim = "cannot_swim",
    }

    pub enum Plastic {
        None = "none",
        Little = "little",
        Some = "some",
        Much = "much",
    }

    pub enum Crowding {
        Alone = "alone",
        Few = "few",
        Busy = "busy",
        Crowded = "crowded",
        /// No room to anchor.
        NoRoom = "no_room",
    }

    pub enum Comparison {
        Better = "better",
        Same = "same",
        Worse = "worse",
    }

    /// Only a buoy that is afloat is listed and streamed.
    pub enum BuoyState {
        Afloat = "afloat",
        Expired = "expired",
        /// Several people have said so.
        Gone = "gone",
        /// By a moderator, or by reports until one has looked.
        Hidden = "hidden",
    }

    pub enum Verdict {
        StillThere = "still_there",
        Gone = "gone",
    }
}

impl BuoyKind {
    /// How long after it was last seen a passing condition expires.
    pub fn lifetime(self) -> Option<Duration> {
        let hours = match self {
            Self::Crowding => 6,
            Self::Jellyfish => 48,
            Self::WaterClarity | Self::Plastic => 72,
            Self::Anchorage | Self::Hazard | Self::Photo | Self::Note => return None,
        };
        Some(Duration::from_hours(hours))
    }
}

bodies! {
    /// What a buoy says. Of `clarity`, `jellyfish`, `plastic` and `crowding`, only its kind's is allowed.
    pub struct BuoyContent {
        pub lat: f64,
        pub lon: f64,
        pub kind: BuoyKind,
        #[serde(default)]
        #[new(into)]
        pub text: String,
        /// When it was seen. By default, now.
        #[new(default)]
        pub observed: Option<Time>,
        /// From 1 for murky to 10 for clear.
        #[new(default)]
        pub clarity: Option<u8>,
        #[new(default)]
        pub jellyfish: Option<Jellyfish>,
        #[new(default)]
        pub plastic: Option<Plastic>,
        #[new(default)]
        pub crowding: Option<Crowding>,
        #[new(default)]
        pub compared_to_usual: Option<Comparison>,
        /// This and the next two are ratings from 1 to 10.
        #[new(default)]
        pub swimming: Option<u8>,
        #[new(default)]
        pub diving: Option<u8>,
        #[new(default)]
        pub fishing: Option<u8>,
    }

    pub struct Buoy {
        pub id: BuoyId,
        #[serde(flatten)]
        pub content: BuoyContent,
        pub author: String,
        pub created: Time,
        pub revision: u64,
        pub state: BuoyState,
        /// Null for a kind that lasts.
        #[new(default)]
        pub expires: Option<Time>,
        /// How many people say that it is still there.
        #[new(default)]
        pub still_there: usize,
        /// How many have said that it is gone, since it was last seen.
        #[new(default)]
        pub gone: usize,
        #[new(default)]
        pub photos: Vec<Photo>,
        /// What moderation last did to it. Only its author and moderators are told.
        #[new(default)]
        pub moderation: Option<ModerationDecision>,
    }

    #[cfg_attr(feature = "openapi", schema(as = Ruling))]
    pub struct ModerationDecision {
        pub action: ModerationAction,
        pub reason: String,
        pub time: Time,
    }

    pub struct Photo {
        pub id: PhotoId,
        pub width: u32,
        pub height: u32,
        /// The paths of its JPEG and of a small one.
        pub path: String,
        pub thumbnail_path: String,
    }

    pub struct BuoyPage {
        /// Newest first.
        pub buoys: Vec<Buoy>,
        /// The path of the next page, or null after the last.
        pub next: Option<String>,
    }

    pub struct Confirmation {
        pub verdict: Verdict,
    }
}

impl BuoyContent {
    /// Its clarity or its grade, in a word.
    pub fn reading(&self) -> Option<String> {
        let grades = [
            self.jellyfish.map(Jellyfish::as_str),
            self.plastic.map(Plastic::as_str),
            self.crowding.map(Crowding::as_str),
        ];
        let grade = grades.into_iter().flatten().next().map(str::to_owned);
        grade.or(self.clarity.map(|clarity| clarity.to_string()))
    }
}
