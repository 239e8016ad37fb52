//! The places and points of one race.

use super::Points;

/// What became of a boat.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Finish {
    /// The boat finished in this time, which is corrected if there are handicaps and is in any one
    /// unit. Equal times tie.
    Timed(u64),
    /// The boat finished in this time with a scoring penalty of 20%, which moves no other boat
    /// (rule 44.3).
    Penalised(u64),
    /// The boat was given these points as redress. If it has a time, it keeps its place (A6.2).
    Redressed(Option<u64>, Points),
    /// The boat came, and did not start, sail the course or finish, or it retired or was
    /// disqualified.
    Unplaced,
    /// The boat did not come to the starting area.
    Absent,
}

impl Finish {
    fn time(self) -> Option<u64> {
        match self {
            Self::Timed(time) | Self::Penalised(time) => Some(time),
            Self::Redressed(time, _) => time,
            Self::Unplaced | Self::Absent => None,
        }
    }
}

/// What a boat that came but has no place scores.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum UnplacedRule {
    /// One more than the series has entries (A5.2).
    #[default]
    Entries,
    /// One more than came to the starting area (A5.3).
    Turnout,
}

/// A boat's place and points in one race.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub struct Placing {
    /// The place from 1, if the boat has one. Boats that tie have the same.
    pub place: Option<usize>,
    pub points: Points,
}

/// Takes a finish for every entry of the series, and gives their placings in the same order.
pub fn score_race(finishes: &[Finish], scoring: UnplacedRule) -> Vec<Placing> {
    let mut times: Vec<_> = finishes.iter().filter_map(|finish| finish.time()).collect();
    times.sort_unstable();
    let counts = |finish: &&Finish| scoring == UnplacedRule::Entries || **finish != Finish::Absent;
    let unplaced = Points::whole(finishes.iter().filter(counts).count() + 1);

    let placing = |&finish: &Finish| {
        let places = finish.time().map(|time| {
            (
                1 + times.partition_point(|&other| other < time),
                times.partition_point(|&other| other <= time),
            )
        });
        // Boats that tie share the points of the places that they take (A7).
        let earned = places.map_or(unplaced, |(first, last)| Points(5 * (first + last) as u32));
        let points = match finish {
            Finish::Penalised(_) => Points(earned.0 + unplaced.0 / 5).min(unplaced),
            Finish::Redressed(_, points) => points,
            Finish::Absent => Points::whole(finishes.len() + 1),
            Finish::Timed(_) | Finish::Unplaced => earned,
        };
        Placing { place: places.map(|shared| shared.0), points }
    };
    finishes.iter().map(placing).collect()
}
