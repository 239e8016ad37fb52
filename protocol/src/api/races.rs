#![expect(clippy::too_many_arguments, reason = "a body's `new` takes each required field")]

use abeam_nav::Time;
use abeam_nav::race::{self, Status};
use serde::{Deserialize, Serialize};

use super::{Course, DataSource, Entry, MarkPlace, ScoreCode};
use crate::{RaceId, RegattaId};

words! {
    pub enum RaceState {
        Scheduled = "scheduled",
        Postponed = "postponed",
        Racing = "racing",
        /// Its results are provisional.
        Finished = "finished",
        Confirmed = "confirmed",
        Abandoned = "abandoned",
    }

    /// How a boat stands by its track. The organiser's corrections are in the results.
    pub enum RaceStatus {
        Waiting = "waiting",
        Racing = "racing",
        Finished = "finished",
        /// It was over the line at the signal, and has not come back.
        Ocs = "ocs",
        /// It went on without passing something.
        Nsc = "nsc",
        Dnf = "dnf",
        Dns = "dns",
        Dnc = "dnc",
    }

    pub enum RaceEventKind {
        /// Of the race committee's.
        Signal = "signal",
        Start = "start",
        Early = "early",
        Rounding = "rounding",
        Missed = "missed",
        Finish = "finish",
    }
}

/// What an organiser can do to a race. Each is written in its log.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "openapi", derive(utoipa::ToSchema))]
#[serde(tag = "order", rename_all = "snake_case")]
#[non_exhaustive]
#[cfg_attr(feature = "openapi", schema(as = Order))]
pub enum RaceOrder {
    /// Sets the starting signal. By default it is in six minutes, so the warning is in one.
    Start {
        time: Option<Time>,
    },
    Postpone,
    /// The start does not count. There is another at that time, by default in six minutes.
    GeneralRecall {
        time: Option<Time>,
    },
    /// In place of the whole course. Its moves and any shortening are forgotten.
    LayCourse(Course),
    /// The mark with that index is there from that time, by default from now.
    MoveMark {
        mark: usize,
        lat: f64,
        lon: f64,
        time: Option<Time>,
    },
    /// The race finishes at the element with that index.
    Shorten {
        element: usize,
    },
    Abandon,
    /// Boats that are still out do not finish.
    End,
    Correct(Correction),
    /// Ends the race, and fixes its results.
    Confirm,
    /// Takes back an abandonment, an end or a confirmation.
    Reopen,
}

bodies! {
    pub struct NewRace {
        /// By default, "Race" and its number.
        #[serde(default)]
        #[new(default)]
        pub name: String,
        /// Of the starting signal.
        pub start_time: Time,
        #[serde(flatten)]
        pub course: Course,
        /// By default, six hours.
        #[new(default)]
        pub time_limit_s: Option<u32>,
    }

    /// It replaces any earlier one of that entry. With no code and no time, the track decides again.
    pub struct Correction {
        pub entry: u32,
        #[new(into)]
        pub reason: String,
        #[new(default)]
        pub code: Option<ScoreCode>,
        /// As the committee took it. It also clears a code that the track led to.
        #[new(default)]
        pub finish_time: Option<Time>,
        /// For the code `RDG`.
        #[new(default)]
        pub points: Option<f64>,
    }

    pub struct Race {
        pub id: RaceId,
        pub name: String,
        pub regatta: RegattaId,
        pub regatta_name: String,
        pub organiser: String,
        pub state: RaceState,
        pub start_time: Time,
        #[serde(flatten)]
        pub course: Course,
        /// Spectators see the fleet from this time, and until the next.
        pub shown_from: Time,
        /// The time limit, until the race has ended.
        pub shown_until: Time,
        #[new(default)]
        pub delay_s: u32,
        /// The index of the element that it finishes at, with laps written out, if it is shortened.
        #[new(default)]
        pub shortened_to: Option<usize>,
        /// When the organiser ended or abandoned it. The delay does not hold this back.
        #[new(default)]
        pub closed: Option<Time>,
        #[new(default)]
        pub corrections: Vec<Correction>,
        #[new(default)]
        pub entries: Vec<Entry>,
        /// In time order.
        #[new(default)]
        pub events: Vec<RaceEvent>,
        #[new(default)]
        pub log: Vec<LogEntry>,
    }

    pub struct RaceEvent {
        pub time: Time,
        pub kind: RaceEventKind,
        #[new(into)]
        pub text: String,
        pub entry: Option<u32>,
        /// The boat is the first to pass that mark, or to finish.
        #[new(default)]
        pub is_first: bool,
    }

    pub struct LogEntry {
        pub time: Time,
        pub by: String,
        pub text: String,
        /// Whether it is also among the race's events.
        pub is_signal: bool,
    }

    pub struct Standings {
        pub time: Time,
        /// Where each mark is, in the order that the course first names them.
        pub marks: Vec<MarkPlace>,
        /// Null until the fleet has shown it.
        pub wind: Option<RaceWind>,
        /// The leader first.
        pub standings: Vec<Standing>,
    }

    pub struct RaceWind {
        /// `measured` by the boats' instruments, or `estimated` from their courses.
        pub source: DataSource,
        pub from_deg: f64,
        pub speed_kn: Option<f64>,
    }

    pub struct Standing {
        pub entry: u32,
        pub rank: usize,
        pub status: RaceStatus,
        #[new(default)]
        pub passings: Vec<Passing>,
        #[new(default)]
        pub position: Option<super::Position>,
        #[new(default)]
        pub elapsed_s: Option<f64>,
        #[new(default)]
        pub to_finish_m: Option<f64>,
        #[new(default)]
        pub gap_m: Option<f64>,
        #[new(default)]
        pub gap_s: Option<f64>,
        #[new(default)]
        pub vmg_kn: Option<f64>,
    }

    pub struct Passing {
        #[new(into)]
        pub name: String,
        pub time: Time,
        /// It fell in a gap in the track.
        pub estimated: bool,
    }

    pub struct SailedLegs {
        pub legs: Vec<SailedLeg>,
    }

    pub struct SailedLeg {
        /// The name of what it leads to.
        #[new(into)]
        pub to: String,
        /// The boat's place there. Null while it is on the leg.
        pub rank: Option<usize>,
        pub duration_s: f64,
        pub distance_m: f64,
        pub mean_speed_kn: f64,
        pub top_speed_kn: f64,
        /// The straight distance that was gained, over the time.
        pub vmg_kn: f64,
        /// Both are null if the race has no wind to tell them by.
        pub tacks: Option<u32>,
        pub gybes: Option<u32>,
    }
}

impl From<Status> for RaceStatus {
    fn from(status: Status) -> Self {
        match status {
            Status::Racing => Self::Racing,
            Status::Finished => Self::Finished,
            Status::Early => Self::Ocs,
            Status::Missed => Self::Nsc,
            Status::DidNotFinish => Self::Dnf,
            Status::DidNotStart => Self::Dns,
            Status::DidNotCome => Self::Dnc,
            _ => Self::Waiting,
        }
    }
}

impl Passing {
    /// `names` are those of the course's elements.
    pub fn of(passing: &race::Passing, names: &[String]) -> Self {
        Self::new(&names[passing.element], passing.time, passing.is_estimated)
    }
}

impl SailedLeg {
    /// `names` are those of the course's elements.
    pub fn of(leg: &race::LegStatistics, names: &[String]) -> Self {
        let tenths = |it: f64| (10.0 * it).round() / 10.0;
        let [mean, top, vmg] =
            [leg.mean_speed, leg.top_speed, leg.made_good].map(|it| tenths(it.knots()));
        let (tacks, gybes) = leg.manoeuvres.map(<(u32, u32)>::from).unzip();
        let (seconds, metres) = (tenths(leg.seconds), leg.sailed_m.round());
        Self::new(&names[leg.to], leg.rank, seconds, metres, mean, top, vmg, tacks, gybes)
    }
}
