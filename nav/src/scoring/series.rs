//! A series: discards and tie-breaks.

use std::cmp::Reverse;

use super::Points;

/// A boat's score in one race of a series.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Score {
    pub points: Points,
    /// This is false for a disqualification that may not be dropped.
    pub may_be_dropped: bool,
}

/// A boat's place and points in a series.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct SeriesTotal {
    /// The boat's index among those that were given.
    pub boat: usize,
    /// The place from 1. Boats that nothing can part have the same.
    pub place: usize,
    /// The sum of the scores, without those that are dropped.
    pub net: Points,
    /// The indices of the races that are dropped, in order.
    pub dropped: Vec<usize>,
}

/// Takes each boat's scores in the order of the races, and gives the winner first. One race always counts.
pub fn score_series(boats: &[Vec<Score>], discards: usize) -> Vec<SeriesTotal> {
    let total = |(boat, scores): (usize, &Vec<Score>)| {
        let mut dropped: Vec<_> =
            (0..scores.len()).filter(|&race| scores[race].may_be_dropped).collect();
        // The sort is stable, so of equal scores the earliest goes (A2.1).
        dropped.sort_by_key(|&race| Reverse(scores[race].points));
        dropped.truncate(discards.min(scores.len().saturating_sub(1)));
        dropped.sort_unstable();

        let counted = (0..scores.len()).filter(|race| !dropped.contains(race));
        let mut best_first: Vec<_> = counted.map(|race| scores[race].points).collect();
        best_first.sort_unstable();
        let last_first: Vec<_> = scores.iter().rev().map(|score| score.points).collect();
        let net = Points(best_first.iter().map(|points| points.0).sum());
        // The total decides, then A8.1, and then A8.2.
        ((net, best_first, last_first), SeriesTotal { boat, place: 0, net, dropped })
    };
    let mut all: Vec<_> = boats.iter().enumerate().map(total).collect();
    all.sort_by(|one, other| one.0.cmp(&other.0));
    let placed = |(merit, total): &(_, SeriesTotal)| SeriesTotal {
        place: 1 + all.partition_point(|other| other.0 < *merit),
        ..total.clone()
    };
    all.iter().map(placed).collect()
}
