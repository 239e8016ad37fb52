use abeam_nav::Time;
use abeam_nav::scoring::Rating;

use super::{Look, RaceState};
use crate::{BoatId, RaceId, RegattaId};

words! {
    /// The system by which a regatta corrects its boats' times.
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
        /// The regatta's name.
        #[new(into)]
        pub name: String,
        /// Whether the regatta is kept out of the public list. Its links still work.
        #[serde(default)]
        #[new(default)]
        pub unlisted: bool,
        /// While a race is on, only a boat's owner gets a position of it that is newer than this
        /// many seconds.
        #[serde(default)]
        #[new(default)]
        pub delay_s: u32,
        /// How the boats' times are corrected.
        #[serde(default)]
        #[new(default)]
        pub handicap: Handicap,
        /// A boat drops one score for each of these numbers of races that has been reached. By
        /// default it is `[2]`.
        #[serde(default = "one_discard")]
        #[new(value = "one_discard()")]
        pub discards_from: Vec<usize>,
        /// Whether a boat that came and has no place scores one more than the boats that came (rule
        /// A5.3), in place of one more than the entries.
        #[serde(default)]
        #[new(default)]
        pub scores_by_turnout: bool,
    }

    /// A series of races with one organiser and one list of entries.
    pub struct Regatta {
        /// The regatta's id.
        pub id: RegattaId,
        /// The organiser's username.
        pub organiser: String,
        /// What the organiser has chosen for the regatta.
        pub rules: RegattaRules,
        /// The boats that are entered.
        pub entries: Vec<Entry>,
        /// The races, in the order of their starts.
        pub races: Vec<RaceSummary>,
        /// The code with which a boat is entered. Only the organiser is told.
        #[new(default)]
        pub join_code: Option<String>,
    }

    /// One page of a list of regattas.
    pub struct RegattaPage {
        /// The regattas, newest first.
        pub regattas: Vec<Regatta>,
        /// The path of the next page, or null after the last.
        pub next: Option<String>,
    }

    /// A race, as a regatta lists it.
    pub struct RaceSummary {
        /// The race's id.
        pub id: RaceId,
        /// The race's name.
        pub name: String,
        /// The time of the starting signal.
        pub start_time: Time,
        /// How far the race has got.
        pub state: RaceState,
    }

    /// The body that enters a boat in a regatta. Sending it again for the same boat changes that
    /// entry.
    #[serde(deny_unknown_fields)]
    pub struct NewEntry {
        /// The code that the organiser gave out.
        #[new(into)]
        pub join_code: String,
        /// The boat to enter, which must be the caller's own.
        pub boat: BoatId,
        /// The boat's rating. It is taken only if the entry has none, and after that the organiser
        /// sets it.
        #[new(default)]
        pub rating: Option<f64>,
        /// Whether to show the boat's track in the races that have already begun, too.
        #[serde(default)]
        #[new(default)]
        pub with_past_races: bool,
    }

    /// The body that changes an entry. A field that is left out stays as it is.
    #[derive(Default)]
    #[serde(deny_unknown_fields)]
    pub struct EntryChanges {
        /// The boat's new rating, which only the organiser may set.
        #[new(default)]
        pub rating: Option<f64>,
        /// Whether to show the boat's track in the races that have already begun. Only the boat's
        /// owner may set it.
        #[serde(default)]
        #[new(default)]
        pub with_past_races: bool,
    }

    /// A boat that is entered in a regatta.
    pub struct Entry {
        /// The number that stands for the boat in this regatta's standings, events and results.
        pub number: u32,
        /// The boat's name.
        pub name: String,
        /// The boat's id. It is null for a boat that has withdrawn and still has a confirmed
        /// result.
        #[new(default)]
        pub boat: Option<BoatId>,
        /// The owner's username. It is null whenever `boat` is.
        #[new(default)]
        pub owner: Option<String>,
        /// How the boat is drawn.
        #[new(default)]
        pub look: Look,
        /// Whether the boat's positions are made up.
        #[new(default)]
        pub simulated: bool,
        /// The boat's rating under the regatta's handicap, if it has one.
        #[new(default)]
        pub rating: Option<f64>,
    }
}

fn one_discard() -> Vec<usize> {
    vec![2]
}

impl Handicap {
    /// Checks a rating against this system. The error says what a rating must be.
    pub fn rating(self, rating: f64) -> Result<Rating, &'static str> {
        let whole = |scale: f64, least: f64, most: f64| {
            let is_whole = (rating * scale - (rating * scale).round()).abs() < 1e-6;
            (is_whole && (least..=most).contains(&rating)).then(|| (rating * scale).round() as i32)
        };
        match self {
            Self::None => Err("this regatta has no handicaps"),
            Self::Portsmouth => whole(1.0, 300.0, 3000.0)
                .map(|number| Rating::Portsmouth(number.unsigned_abs()))
                .ok_or("a Portsmouth Number is a whole number from 300 to 3000"),
            Self::Irc => whole(1000.0, 0.5, 3.0)
                .map(|thousandths| Rating::Irc(thousandths.unsigned_abs()))
                .ok_or("an IRC time corrector is from 0.5 to 3, with up to three decimals"),
            Self::Phrf => whole(1.0, -300.0, 500.0)
                .map(Rating::Phrf)
                .ok_or("a PHRF rating is a whole number from -300 to 500"),
        }
    }
}
