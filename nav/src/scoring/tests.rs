use super::Finish::*;
use super::*;

fn points(finishes: &[Finish], scoring: UnplacedRule) -> Vec<f64> {
    score_race(finishes, scoring).iter().map(|placing| placing.points.into()).collect()
}

/// A negative score stands for one that may not be dropped.
fn series(boats: &[&[i32]], discards: usize) -> Vec<SeriesTotal> {
    let score = |&points: &i32| Score {
        points: Points(10 * points.unsigned_abs()),
        may_be_dropped: points > 0,
    };
    let boats: Vec<_> = boats.iter().map(|scores| scores.iter().map(score).collect()).collect();
    score_series(&boats, discards)
}

fn winner(boats: &[&[i32]], discards: usize) -> usize {
    let totals = series(boats, discards);
    assert_eq!((totals[0].net, totals[1].place), (totals[1].net, 2), "a tie that was broken");
    totals[0].boat
}

#[test]
fn corrected_times_are_whole_seconds_with_halves_up() {
    assert_eq!(Rating::Portsmouth(1100).corrected_s(3600), 3273);
    assert_eq!(Rating::Irc(1025).corrected_s(3620), 3711);
    assert_eq!(
        [100, 150, -30].map(|rating| Rating::Phrf(rating).corrected_s(3600)),
        [3600, 3343, 4500]
    );
}

#[test]
fn two_boats_tied_for_third_get_three_and_a_half_and_the_next_five() {
    let finishes = [Timed(40), Timed(30), Timed(10), Timed(30), Timed(20)];
    assert_eq!(points(&finishes, UnplacedRule::Entries), [5.0, 3.5, 1.0, 3.5, 2.0]);
    assert_eq!(score_race(&finishes, UnplacedRule::Entries)[3].place, Some(3));
}

#[test]
fn a_boat_with_no_place_scores_one_more_than_the_entries_or_than_the_turnout() {
    let finishes = [Unplaced, Timed(20), Absent, Timed(30), Absent];
    assert_eq!(points(&finishes, UnplacedRule::Entries), [6.0, 1.0, 6.0, 2.0, 6.0]);
    assert_eq!(points(&finishes, UnplacedRule::Turnout), [4.0, 1.0, 6.0, 2.0, 6.0]);
}

#[test]
fn a_penalty_or_redress_moves_no_other_boat_and_is_never_worse_than_not_finishing() {
    let redressed = Redressed(Some(4), Points(15));
    let finishes = [Penalised(1), Timed(2), Timed(3), redressed, Timed(5), Penalised(6)];
    assert_eq!(points(&finishes, UnplacedRule::Entries), [2.4, 2.0, 3.0, 1.5, 5.0, 7.0]);
}

#[test]
fn the_earliest_worst_race_is_dropped_unless_it_may_not_be() {
    let totals = series(&[&[5, 1, 5, 2], &[-9, 2, 3, 1]], 1);
    assert_eq!((totals[0].net, &totals[0].dropped), (Points(80), &vec![0]));
    assert_eq!((totals[1].net, &totals[1].dropped), (Points(120), &vec![2]));
    assert_eq!(series(&[&[3]], 1)[0].net, Points(30), "one race always counts");
}

#[test]
fn a_tie_goes_to_the_best_counted_scores_and_then_to_the_last_race() {
    assert_eq!(winner(&[&[2, 2, 4], &[1, 4, 3]], 0), 1);
    assert_eq!(winner(&[&[1, 2], &[2, 1]], 0), 1);
    // The dropped scores are left out of the first step, and count in the second.
    assert_eq!(winner(&[&[3, 2, 1, 9], &[1, 2, 9, 3], &[4, 9, 9, 9]], 1), 1);
    assert_eq!(winner(&[&[3, 1, 2], &[2, 9, 1]], 1), 1);
    assert!(series(&[&[2, 2], &[2, 2]], 0).iter().all(|total| total.place == 1));
}
