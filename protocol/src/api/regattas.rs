use abeam_nav::Time;
use abeam_nav::scoring::Rating;

use super::{Look, RaceState};
use crate::{BoatId, RaceId, RegattaId};

words! {
    #[derive(Default)]
    pub enum Handicap {
        /// First over the line wins.
        #[default]
        None = "none",
        /// A rating is a Portsmouth Number, such as 1100.
        Portsmouth = "portsmouth",
        /// A rating is a time corrector, such as 1.025.
        Irc = "irc",
        /// Time on time. A rating is in seconds a mile, such as 72.
        Phrf = "phrf",
    }
}

bodies! {
    /// All that an organiser chooses for a whole regatta.
    #[serde(deny_unknown_fields)]
    pub struct RegattaRules {
        #[new(into)]
        pub name: String,
        /// Keeps it out of the public list. Its links still work.
        #[serde(default)]
        #[new(default)]
        pub unlisted: bool,
        /// While a race is on, nobody but its owner gets a position of an entry that is newer than this.
        #[serde(default)]
        #[new(default)]
        pub delay_s: u32,
        #[serde(default)]
        #[new(default)]
        pub handicap: Handicap,
        /// A score is dropped for each of these numbers of races that has been reached. By default, `[2]`.
        #[serde(default = "one_discard")]
        #[new(value = "one_discard()")]
        pub discards_from: Vec<usize>,
        /// A boat that came and has no place scores one more than came, and not than entered (A5.3).
        #[serde(default)]
        #[new(default)]
        pub scores_by_turnout: bool,
    }

    pub struct Regatta {
        pub id: RegattaId,
        pub organiser: String,
        pub rules: RegattaRules,
        pub entries: Vec<Entry>,
        /// In the order of their starts.
        pub races: Vec<RaceSummary>,
        /// Only for the organiser.
        #[new(default)]
        pub join_code: Option<String>,
    }

    pub struct RegattaPage {
        /// Newest first.
        pub regattas: Vec<Regatta>,
        pub next: Option<String>,
    }

    pub struct RaceSummary {
        pub id: RaceId,
        pub name: String,
        pub start_time: Time,
        pub state: RaceState,
    }

    /// Sending it again for the same boat changes that entry.
    #[serde(deny_unknown_fields)]
    pub struct NewEntry {
        #[new(into)]
        pub join_code: String,
        /// One of your own.
        pub boat: BoatId,
        /// It is taken only if the entry has none. After that the organiser sets it.
        #[new(default)]
        pub rating: Option<f64>,
        /// Also shows the boat's track in the races that have already begun.
        #[serde(default)]
        #[new(default)]
        pub with_past_races: bool,
    }

    #[derive(Default)]
    #[serde(deny_unknown_fields)]
    pub struct EntryChanges {
        /// The organiser's to set.
        #[new(default)]
        pub rating: Option<f64>,
        /// The boat's owner's to set, as on entering.
        #[serde(default)]
        #[new(default)]
        pub with_past_races: bool,
    }

    pub struct Entry {
        /// It names the boat in this regatta's standings, events and results.
        pub number: u32,
        pub name: String,
        /// This and the owner are null for a boat that has withdrawn, and still has a confirmed result.
        #[new(default)]
        pub boat: Option<BoatId>,
        #[new(default)]
        pub owner: Option<String>,
        #[new(default)]
        pub look: Look,
        #[new(default)]
        pub simulated: bool,
        #[new(default)]
        pub rating: Option<f64>,
    }
}

fn one_discard() -> Vec<usize> {
    vec![2]
}

impl Handicap {
    /// The error says what a rating must be.
    pub fn rating(self, rating: f64) -> Result<Rating, &'static str> {
        let whole = |scale: f64, least: f64, most: f64| {
            let is_whole = (rating * scale - (rating * scale).round()).abs() < 1e-6;
            (is_whole && (least..=most).contains(&rating)).then(|| (rating * scale).round() as i32)
        };
        match self {
            Self::None => Err("this regatta has no handicaps"),
            Self::Portsmouth => whole(1.0, 300.0, 3000.0)
                .map(|it| Rating::Portsmouth(it.unsigned_abs()))
                .ok_or("a Portsmouth Number is a whole number from 300 to 3000"),
            Self::Irc => whole(1000.0, 0.5, 3.0)
                .map(|it| Rating::Irc(it.unsigned_abs()))
                .ok_or("an IRC time corrector is from 0.5 to 3, with up to three decimals"),
            Self::Phrf => whole(1.0, -300.0, 500.0)
                .map(Rating::Phrf)
                .ok_or("a PHRF rating is a whole number from -300 to 500"),
        }
    }
}
