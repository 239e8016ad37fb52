#![expect(clippy::too_many_arguments, reason = "a body's `new` takes each required field")]

use abeam_nav::Time;
use abeam_nav::race::{self, Status};
use serde::{Deserialize, Serialize};

use super::{Course, DataSource, Entry, MarkPlace, ScoreCode};
use crate::{RaceId, RegattaId};

words! {
    /// How far a race has got.
    pub enum RaceState {
        /// The starting signal is still to come.
        Scheduled = "scheduled",
        /// The race has no starting time until the organiser sets one.
        Postponed = "postponed",
        /// The race has started, and has not ended.
        Racing = "racing",
        /// The race has ended, and its results are provisional.
        Finished = "finished",
        /// The organiser has confirmed the results.
        Confirmed = "confirmed",
        /// The race does not count.
        Abandoned = "abandoned",
    }

    /// How a boat stands by its track. The organiser's corrections are in the results.
    pub enum RaceStatus {
        /// The boat has not started, and still can.
        Waiting = "waiting",
        /// The boat is on the course.
        Racing = "racing",
        /// The boat has sailed the course and finished.
        Finished = "finished",
        /// The boat was over the line at the signal, and has not come back.
        Ocs = "ocs",
        /// The boat went on without passing a mark or a gate.
        Nsc = "nsc",
        /// The boat started, and had not finished when the race ended.
        Dnf = "dnf",
        /// The boat came, and had not started when the race ended.
        Dns = "dns",
        /// The boat had no fixes when the race ended.
        Dnc = "dnc",
    }

    /// What an event in a race is.
    pub enum RaceEventKind {
        /// The race committee made a signal.
        Signal = "signal",
        /// The starting signal was made.
        Start = "start",
        /// A boat was over the line at the starting signal.
        Early = "early",
        /// A boat passed a mark or a gate.
        Rounding = "rounding",
        /// A boat went on without passing a mark or a gate.
        Missed = "missed",
        /// A boat finished.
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
    /// Sets the time of the starting signal.
    Start {
        /// When the signal is. By default it is in six minutes, so that the warning is in one.
        time: Option<Time>,
    },
    /// Puts the start off until another is set.
    Postpone,
    /// Cancels the start that has been made, and sets another.
    GeneralRecall {
        /// When the new starting signal is. By default it is in six minutes.
        time: Option<Time>,
    },
    /// Replaces the whole course. Moves of marks and any shortening are forgotten.
    LayCourse(Course),
    /// Moves a mark, or an end of a line.
    MoveMark {
        /// The mark's index, in the order that the course first names its marks.
        mark: usize,
        /// The mark's new latitude, in degrees.
        lat: f64,
        /// The mark's new longitude, in degrees.
        lon: f64,
        /// From when the mark is there. By default it is from now.
        time: Option<Time>,
    },
    /// Makes the race finish at an earlier element.
    Shorten {
        /// The index of that element, with the laps written out.
        element: usize,
    },
    /// Abandons the race, so that it does not count.
    Abandon,
    /// Ends the race. Boats that are still out do not finish.
    End,
    /// Overrules what one boat's track says of its result.
    Correct(Correction),
    /// Ends the race, and fixes its results.
    Confirm,
    /// Takes back an abandonment, an end or a confirmation.
    Reopen,
}

bodies! {
    /// The body that adds a race to a regatta. A course file has the same form.
    pub struct NewRace {
        /// The race's name. By default it is "Race" and its number.
        #[serde(default)]
        #[new(default)]
        pub name: String,
        /// The time of the starting signal.
        pub start_time: Time,
        /// The course to sail.
        #[serde(flatten)]
        pub course: Course,
        /// How many seconds after the signal the race ends. By default it is six hours.
        #[new(default)]
        pub time_limit_s: Option<u32>,
    }

    /// The organiser's correction of one boat's result. It replaces any earlier correction of that
    /// entry, and with no code and no time it lets the track decide again.
    pub struct Correction {
        /// The number of the boat's entry in the regatta.
        pub entry: u32,
        /// Why the result is corrected. Anyone may read this.
        #[new(into)]
        pub reason: String,
        /// The scoring code to give the boat.
        #[new(default)]
        pub code: Option<ScoreCode>,
        /// The boat's finish as the committee timed it. It also clears a code that the track led
        /// to.
        #[new(default)]
        pub finish_time: Option<Time>,
        /// The points that are given as redress, with the code `RDG`.
        #[new(default)]
        pub points: Option<f64>,
    }

    /// A race, as far as the caller may know it.
    pub struct Race {
        /// The race's id.
        pub id: RaceId,
        /// The race's name.
        pub name: String,
        /// The regatta that the race is part of.
        pub regatta: RegattaId,
        /// That regatta's name.
        pub regatta_name: String,
        /// The organiser's username.
        pub organiser: String,
        /// How far the race has got.
        pub state: RaceState,
        /// The time of the starting signal.
        pub start_time: Time,
        /// The course as it was laid.
        #[serde(flatten)]
        pub course: Course,
        /// The first time at which spectators see the fleet.
        pub shown_from: Time,
        /// The last time at which spectators see the fleet. Until the race has ended, it is the
        /// time limit.
        pub shown_until: Time,
        /// How many seconds late spectators see the fleet.
        #[new(default)]
        pub delay_s: u32,
        /// The index of the element that a shortened race finishes at, with the laps written out.
        #[new(default)]
        pub shortened_to: Option<usize>,
        /// When the organiser ended or abandoned the race. The delay does not hold this back.
        #[new(default)]
        pub closed: Option<Time>,
        /// The organiser's corrections that are in force.
        #[new(default)]
        pub corrections: Vec<Correction>,
        /// The boats that are entered.
        #[new(default)]
        pub entries: Vec<Entry>,
        /// What has happened in the race, in time order.
        #[new(default)]
        pub events: Vec<RaceEvent>,
        /// The orders that the organiser has given.
        #[new(default)]
        pub log: Vec<LogEntry>,
    }

    /// Something that happened in a race.
    pub struct RaceEvent {
        /// When it happened.
        pub time: Time,
        /// What kind of thing happened.
        pub kind: RaceEventKind,
        /// What happened, in words for a spectator.
        #[new(into)]
        pub text: String,
        /// The entry number of the boat that it happened to, if it happened to one.
        pub entry: Option<u32>,
        /// Whether the boat is the first to pass that mark, or to finish.
        #[new(default)]
        pub is_first: bool,
    }

    /// One order of the organiser's, as the race's log keeps it.
    pub struct LogEntry {
        /// When the order was given.
        pub time: Time,
        /// The username of whoever gave it.
        pub by: String,
        /// The order, in words.
        pub text: String,
        /// Whether the order is also among the race's events.
        pub is_signal: bool,
    }

    /// How a race stands at one moment.
    pub struct Standings {
        /// The moment that the standings are for.
        pub time: Time,
        /// Where each mark is, in the order that the course first names them.
        pub marks: Vec<MarkPlace>,
        /// The wind on the course. It is null until the fleet's instruments or courses have shown
        /// it.
        pub wind: Option<RaceWind>,
        /// How each boat stands, the leader first.
        pub standings: Vec<Standing>,
    }

    /// The wind on a race's course.
    pub struct RaceWind {
        /// Whether the wind was `measured` by the boats' instruments, or `estimated` from their
        /// courses.
        pub source: DataSource,
        /// The direction that the wind blows from, in degrees true.
        pub from_deg: f64,
        /// The wind's speed in knots. It is null unless the wind was measured.
        pub speed_kn: Option<f64>,
    }

    /// How one boat stands in a race at one moment.
    pub struct Standing {
        /// The number of the boat's entry in the regatta.
        pub entry: u32,
        /// The boat's place on the water, from 1, before any handicap.
        pub rank: usize,
        /// What the boat's track says of it.
        pub status: RaceStatus,
        /// The elements that the boat has passed so far, in order.
        #[new(default)]
        pub passings: Vec<Passing>,
        /// Where the boat is. It is null before its first fix, and from a minute after it finishes.
        #[new(default)]
        pub position: Option<super::Position>,
        /// The seconds from the signal to the boat's finish, once it has finished.
        #[new(default)]
        pub elapsed_s: Option<f64>,
        /// How many metres the boat has still to go. It is null before the signal.
        #[new(default)]
        pub to_finish_m: Option<f64>,
        /// How many metres more than the leader the boat has to go.
        #[new(default)]
        pub gap_m: Option<f64>,
        /// How many seconds ago the leader had as far to go.
        #[new(default)]
        pub gap_s: Option<f64>,
        /// How fast the boat gains to windward or to leeward, or on any other leg towards the mark,
        /// in knots.
        #[new(default)]
        pub vmg_kn: Option<f64>,
    }

    /// A boat's passing of a line or a mark.
    pub struct Passing {
        /// The name of the element that was passed.
        #[new(into)]
        pub name: String,
        /// When the boat passed it.
        pub time: Time,
        /// Whether the passing fell in a gap in the track, so that its time is an estimate.
        pub estimated: bool,
    }

    /// The reply that says how one boat sailed each leg.
    pub struct SailedLegs {
        /// The legs that the boat has begun, in order.
        pub legs: Vec<SailedLeg>,
    }

    /// How one boat sailed one leg, or as much of it as it has.
    pub struct SailedLeg {
        /// The name of the element that the leg leads to.
        #[new(into)]
        pub to: String,
        /// The boat's place at the end of the leg. It is null while the boat is on the leg.
        pub rank: Option<usize>,
        /// How many seconds the boat took.
        pub duration_s: f64,
        /// How many metres the boat sailed.
        pub distance_m: f64,
        /// The boat's mean speed over ground, in knots.
        pub mean_speed_kn: f64,
        /// The boat's highest speed over ground, in knots.
        pub top_speed_kn: f64,
        /// The straight distance that was gained divided by the time, in knots.
        pub vmg_kn: f64,
        /// How often the boat tacked. It is null if the race has no wind to tell a tack by.
        pub tacks: Option<u32>,
        /// How often the boat gybed. It is null if the race has no wind to tell a gybe by.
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
    /// Converts the race engine's passing. `names` has the name of each of the course's elements.
    pub fn of(passing: &race::Passing, names: &[String]) -> Self {
        Self::new(&names[passing.element], passing.time, passing.is_estimated)
    }
}

impl SailedLeg {
    /// Converts the race engine's figures. `names` has the name of each of the course's elements.
    pub fn of(leg: &race::LegStatistics, names: &[String]) -> Self {
        let tenths = |value: f64| (10.0 * value).round() / 10.0;
        let [mean, top, vmg] =
            [leg.mean_speed, leg.top_speed, leg.made_good].map(|speed| tenths(speed.knots()));
        let (tacks, gybes) = leg.manoeuvres.map(<(u32, u32)>::from).unzip();
        let (seconds, metres) = (tenths(leg.seconds), leg.sailed_m.round());
        Self::new(&names[leg.to], leg.rank, seconds, metres, mean, top, vmg, tacks, gybes)
    }
}
