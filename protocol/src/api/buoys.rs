use std::time::Duration;

use abeam_nav::Time;

use super::ModerationAction;
use crate::{BuoyId, PhotoId};

words! {
    /// What a buoy reports.
    pub enum BuoyKind {
        /// How clear the water is.
        WaterClarity = "water_clarity",
        /// How many jellyfish there are.
        Jellyfish = "jellyfish",
        /// How much plastic and dirt is in the water.
        Plastic = "plastic",
        /// How full an anchorage is.
        Crowding = "crowding",
        /// A place to anchor.
        Anchorage = "anchorage",
        /// A danger to boats or swimmers.
        Hazard = "hazard",
        /// A picture of the place.
        Photo = "photo",
        /// Anything else.
        Note = "note",
    }

    /// How many jellyfish a buoy reports.
    pub enum Jellyfish {
        /// There are none.
        None = "none",
        /// There is one here and there.
        Isolated = "isolated",
        /// There are enough to look out for.
        Some = "some",
        /// There are many.
        Many = "many",
        /// There are too many to swim.
        CannotSwim = "cannot_swim",
    }

    /// How much plastic and dirt a buoy reports.
    pub enum Plastic {
        /// The water is clean.
        None = "none",
        /// There is a piece here and there.
        Little = "little",
        /// There is enough to notice.
        Some = "some",
        /// The water is full of it.
        Much = "much",
    }

    /// How full of boats a buoy reports a place to be.
    pub enum Crowding {
        /// There is no other boat.
        Alone = "alone",
        /// There are a few boats.
        Few = "few",
        /// There are many boats, and there is still room.
        Busy = "busy",
        /// There is little room left.
        Crowded = "crowded",
        /// There is no room to anchor.
        NoRoom = "no_room",
    }

    /// How a place compares with the way that it usually is.
    pub enum Comparison {
        /// It is better than usual.
        Better = "better",
        /// It is as usual.
        Same = "same",
        /// It is worse than usual.
        Worse = "worse",
    }

    /// Whether a buoy is still on show. Only a buoy that is afloat is listed and streamed.
    pub enum BuoyState {
        /// The buoy is on show.
        Afloat = "afloat",
        /// The buoy reported a passing condition, and its lifetime is over.
        Expired = "expired",
        /// Several people have said that what the buoy reports is gone.
        Gone = "gone",
        /// A moderator has hidden the buoy, or users' reports have until a moderator looks.
        Hidden = "hidden",
    }

    /// What a passer-by says of the thing that a buoy reports.
    pub enum Verdict {
        /// It is still there, which starts the buoy's lifetime again.
        StillThere = "still_there",
        /// It has gone.
        Gone = "gone",
    }
}

impl BuoyKind {
    /// How long after it was last seen a passing condition expires. It is `None` for a kind that
    /// lasts.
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
        /// The latitude in degrees, positive to the north.
        pub lat: f64,
        /// The longitude in degrees, positive to the east.
        pub lon: f64,
        /// What the buoy reports.
        pub kind: BuoyKind,
        /// The author's own words, which may be empty.
        #[serde(default)]
        #[new(into)]
        pub text: String,
        /// When the author saw it. By default it is now.
        #[new(default)]
        pub observed: Option<Time>,
        /// How clear the water is, from 1 for murky to 10 for clear.
        #[new(default)]
        pub clarity: Option<u8>,
        /// How many jellyfish there are.
        #[new(default)]
        pub jellyfish: Option<Jellyfish>,
        /// How much plastic and dirt there is.
        #[new(default)]
        pub plastic: Option<Plastic>,
        /// How full of boats the place is.
        #[new(default)]
        pub crowding: Option<Crowding>,
        /// How this compares with the way that the place usually is.
        #[new(default)]
        pub compared_to_usual: Option<Comparison>,
        /// How good the place is for swimming, from 1 to 10.
        #[new(default)]
        pub swimming: Option<u8>,
        /// How good the place is for diving, from 1 to 10.
        #[new(default)]
        pub diving: Option<u8>,
        /// How good the place is for fishing, from 1 to 10.
        #[new(default)]
        pub fishing: Option<u8>,
    }

    /// A report that a user has left at a place on the sea.
    pub struct Buoy {
        /// The buoy's id.
        pub id: BuoyId,
        /// What the buoy says, and where it is.
        #[serde(flatten)]
        pub content: BuoyContent,
        /// The username of whoever dropped the buoy.
        pub author: String,
        /// When the buoy was dropped.
        pub created: Time,
        /// A number that rises with every change to the buoy.
        pub revision: u64,
        /// Whether the buoy is still on show.
        pub state: BuoyState,
        /// When the buoy expires. It is null for a kind that lasts.
        #[new(default)]
        pub expires: Option<Time>,
        /// How many people say that it is still there.
        #[new(default)]
        pub still_there: usize,
        /// How many have said that it is gone, since it was last seen.
        #[new(default)]
        pub gone: usize,
        /// The buoy's photos.
        #[new(default)]
        pub photos: Vec<Photo>,
        /// What moderation last did to the buoy. Only its author and moderators are told.
        #[new(default)]
        pub moderation: Option<ModerationDecision>,
    }

    /// Something that moderation did to a buoy.
    #[cfg_attr(feature = "openapi", schema(as = Ruling))]
    pub struct ModerationDecision {
        /// What was done.
        pub action: ModerationAction,
        /// Why it was done, in words for the author.
        pub reason: String,
        /// When it was done.
        pub time: Time,
    }

    /// A stored photo of a buoy or a trip.
    pub struct Photo {
        /// The photo's id.
        pub id: PhotoId,
        /// The stored picture's width in pixels.
        pub width: u32,
        /// The stored picture's height in pixels.
        pub height: u32,
        /// The path of the picture on the relay, as a JPEG.
        pub path: String,
        /// The path of a small copy, as a JPEG.
        pub thumbnail_path: String,
    }

    /// One page of a search for buoys.
    pub struct BuoyPage {
        /// The buoys, newest first.
        pub buoys: Vec<Buoy>,
        /// The path of the next page, or null after the last.
        pub next: Option<String>,
    }

    /// The body that says whether what a buoy reports is still there.
    pub struct Confirmation {
        /// What the caller found.
        pub verdict: Verdict,
    }
}

impl BuoyContent {
    /// The buoy's clarity or its grade in one word, such as `7` or `many`, if it has either.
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
