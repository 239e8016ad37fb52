use glam::DVec2;

use super::simulation::Simulation;
use super::*;
use crate::weather::Wind;
use crate::{Bearing, LatLon};

const SIGNAL: Time = Time::UNIX_EPOCH;

/// Metres east and north of a place whose course lies across 180°.
fn at(east: f64, north: f64) -> LatLon {
    LatLon::new(-16.9, 179.9999).unwrap().offset(DVec2::new(east, north))
}

/// Up to a mark at 500 m and round one at -100 m, twice, to finish on the start line.
fn two_laps() -> Course {
    let marks = vec![at(-50.0, 0.0), at(50.0, 0.0), at(0.0, 500.0), at(0.0, -100.0)];
    let (line, up, down) =
        (Element::Line([0, 1]), Element::Mark(2, Side::Port), Element::Mark(3, Side::Port));
    Course::new(marks, vec![line, up, down, up, line]).unwrap()
}

/// A fix a second at 5 m/s, from ten seconds before the signal.
fn sail(corners: &[[f64; 2]]) -> Vec<Fix> {
    let places = corners.windows(2).flat_map(|ends| {
        let (from, to) = (DVec2::from(ends[0]), DVec2::from(ends[1]));
        let steps = (from.distance(to) / 5.0).round();
        (0..steps as usize).map(move |step| from.lerp(to, step as f64 / steps))
    });
    let fix = |(point, second): (DVec2, i32)| {
        Fix::new(SIGNAL.plus_seconds(second.into()), at(point.x, point.y))
    };
    places.zip(-10..).map(fix).collect()
}

const BEAT: [[f64; 2]; 3] = [[20.0, -62.0], [20.0, 520.0], [-20.0, 520.0]];
const LAP: [[f64; 2]; 4] = [[-20.0, -120.0], [20.0, -120.0], [20.0, 520.0], [-20.0, 520.0]];
const HOME: [[f64; 2]; 1] = [[-20.0, -50.0]];

fn raced(course: Course, fixes: &[Fix]) -> Race {
    let mut race = Race::new(course, Some(SIGNAL));
    fixes.iter().for_each(|fix| race.add_fix(1, fix));
    race
}

fn outcome(mut race: Race) -> (Status, CourseProgress) {
    race.close(Some(Time::MAX));
    let analysis = race.analysis();
    (analysis.moment(Time::MAX).standings[0].status, analysis.record(1).unwrap().clone())
}

fn seconds(record: &CourseProgress) -> Vec<f64> {
    record
        .passings
        .iter()
        .map(|passing| (10.0 * passing.time.seconds_since(SIGNAL)).round() / 10.0)
        .collect()
}

#[test]
fn crossing_the_finish_on_the_wrong_leg_does_not_count_and_times_fall_between_fixes() {
    let fixes = sail(&[&BEAT[..], &LAP, &HOME].concat());
    let mut live = Race::new(two_laps(), Some(SIGNAL));
    for fix in &fixes[..fixes.len() - 12] {
        live.add_fix(1, fix);
        let status = live.analysis().moment(fix.time).standings[0].status;
        assert!(matches!(status, Status::Waiting | Status::Racing), "{status:?} at {}", fix.time);
    }
    let (status, record) = outcome(raced(two_laps(), &fixes));
    assert_eq!(
        (status, seconds(&record)),
        (Status::Finished, vec![2.4, 110.0, 246.0, 382.0, 490.0])
    );
}

#[test]
fn an_early_starter_must_come_back() {
    let never = sail(&[&[[20.0, -30.0]], &BEAT[1..], &LAP, &HOME].concat());
    let (status, record) = outcome(raced(two_laps(), &never));
    assert_eq!((status, record.passings.len()), (Status::Early, 4));

    let dip = [[20.0, -30.0], [20.0, 40.0], [20.0, -10.0]];
    let mut race = raced(two_laps(), &sail(&[&dip[..], &BEAT[1..], &LAP, &HOME].concat()));
    assert_eq!(race.analysis().moment(SIGNAL.plus_seconds(5.0)).standings[0].status, Status::Early);
    let (status, record) = outcome(race);
    assert_eq!((status, record.was_early, seconds(&record)[0]), (Status::Finished, true, 16.0));

    let just_over = sail(&[&[[20.0, -47.0]], &BEAT[1..], &LAP, &HOME].concat());
    let (status, record) = outcome(raced(two_laps(), &just_over));
    assert_eq!((status, record.was_early, seconds(&record)[0]), (Status::Finished, false, 0.0));
}

#[test]
fn a_few_metres_on_the_wrong_side_is_forgiven_and_a_short_cut_is_flagged() {
    let turning_at = |north| {
        let lap = [[-20.0, north], [20.0, north], LAP[2], LAP[3]];
        outcome(raced(two_laps(), &sail(&[&BEAT[..], &lap, &HOME].concat())))
    };
    assert_eq!(turning_at(-92.0).0, Status::Finished);
    let (status, record) = turning_at(-60.0);
    assert_eq!(
        (status, record.missed().map(|missed| missed.0).collect()),
        (Status::Missed, vec![2])
    );

    let wrong_way =
        [[-40.0, -120.0], [40.0, -120.0], [-40.0, 300.0], [-40.0, 540.0], [40.0, 540.0]];
    let (status, record) =
        outcome(raced(two_laps(), &sail(&[&BEAT[..], &wrong_way, &HOME].concat())));
    assert_eq!(
        (status, record.missed().map(|missed| missed.0).collect()),
        (Status::Missed, vec![3])
    );
    assert_eq!(outcome(raced(two_laps(), &sail(&BEAT))).0, Status::DidNotFinish);
}

#[test]
fn a_gap_over_a_rounding_gives_an_estimate_and_a_spike_gives_nothing() {
    let mut fixes = sail(&[&BEAT[..], &LAP, &HOME].concat());
    // From the first beat to behind the windward mark, and back.
    fixes[60].position = at(-5.0, 600.0);
    fixes.retain(|fix| !(215.0..277.0).contains(&fix.time.seconds_since(SIGNAL)));
    let (status, record) = outcome(raced(two_laps(), &fixes));
    let estimated: Vec<_> = record.passings.iter().map(|passing| passing.is_estimated).collect();
    assert_eq!((status, estimated), (Status::Finished, vec![false, false, true, false, false]));
    assert!(
        seconds(&record)[1] == 110.0 && (seconds(&record)[2] - 246.0).abs() < 3.0,
        "{record:?}"
    );
}

#[test]
fn a_mark_is_where_it_was_moved_or_tracked_to_at_the_time() {
    let short_lap = [LAP[0], LAP[1], [20.0, 320.0], [-20.0, 320.0]];
    let fixes = sail(&[&BEAT[..], &short_lap, &HOME].concat());
    assert_eq!(outcome(raced(two_laps(), &fixes)).0, Status::Missed);

    let (time, to) = (SIGNAL.plus_seconds(200.0), at(0.0, 300.0));
    let (mut moved, mut tracked) = (raced(two_laps(), &fixes), raced(two_laps(), &fixes));
    _ = (moved.analysis(), tracked.analysis());
    moved.lay(two_laps(), vec![MarkMove { mark: 2, time, to }]);
    tracked.add_fix_of_mark(2, &Fix::new(time, to));
    let (moved, tracked) = (outcome(moved), outcome(tracked));
    assert_eq!((moved.0, seconds(&moved.1)[1], &moved), (Status::Finished, 110.0, &tracked));

    let (status, record) = outcome(raced(two_laps().shortened(2), &fixes));
    assert_eq!((status, seconds(&record)[2]), (Status::Finished, 238.0));
}

type Sailed = (Race, Vec<(u32, Fix)>, Vec<(Time, Wind)>);

fn simulated(seed: u64, boats: usize) -> Sailed {
    let mut fleet =
        Simulation::new((at(0.0, 0.0), Wind::fair()), (600.0, 2), (boats, SIGNAL), seed);
    let (mut fixes, mut winds) = (Vec::new(), Vec::new());
    while !fleet.is_over() {
        fixes.extend((0..).zip(fleet.step()));
        winds.push((fleet.time(), fleet.wind()));
        assert!(winds.len() < 2400, "the fleet of seed {seed} never gets home");
    }
    (Race::new(fleet.course().unwrap(), Some(SIGNAL)), fixes, winds)
}

#[test]
fn a_simulated_fleet_finishes_and_shows_the_wind_its_gaps_and_its_tacks() {
    for seed in 0..3 {
        let (mut race, fixes, winds) = simulated(seed, 35);
        fixes.iter().for_each(|(boat, fix)| race.add_fix(*boat, fix));
        let analysis = race.analysis();
        let last = analysis.moment(Time::MAX).standings;
        assert!(
            last.iter().all(|standing| standing.status == Status::Finished),
            "{seed}: {last:?}"
        );
        assert!(analysis.records().any(|numbered| numbered.1.was_early));

        let errors: Vec<_> = (winds[240..900].iter())
            .map(|(time, wind)| analysis.breeze(*time).unwrap().from.turn_to(wind.from).abs())
            .collect();
        let mean_deg = errors.iter().sum::<f64>() / errors.len() as f64;
        assert!(mean_deg < 9.0, "{mean_deg}");

        // Seconds behind are metres behind at the rate that the leader has gained.
        let on_beat = analysis.moment(SIGNAL.plus_seconds(200.0)).standings[20];
        let rate_mps = on_beat.gap_m.unwrap() / on_beat.gap_s.unwrap();
        assert!((1.5..3.2).contains(&rate_mps), "{on_beat:?}");

        for second in 240..400 {
            let all = analysis.moment(SIGNAL.plus_seconds(second.into())).standings;
            assert!(
                all.iter().filter_map(|standing| standing.gap_m).is_sorted(),
                "{second}: {all:?}"
            );
            assert!(
                all.iter()
                    .all(|standing| standing.next == all[0].next || standing.gap_m != Some(0.0))
            );
        }

        let legs = analysis.legs(last[0].boat, Time::MAX);
        let (beat, run) = (legs[0].manoeuvres.unwrap(), legs[1].manoeuvres.unwrap());
        assert!(beat[0] > 0 && run[1] > 0 && beat[1] + run[0] == 0, "{legs:?}");
        assert!(legs[0].sailed_m > 780.0 && legs[0].made_good < legs[1].made_good);
        assert_eq!((legs.len(), legs[3].rank), (4, Some(1)));
    }
}

#[test]
fn fixes_in_any_order_give_exactly_what_the_complete_track_gives() {
    for seed in 0..4 {
        let ((blank, mut fixes, _), mut random) =
            (simulated(seed, 4), fastrand::Rng::with_seed(seed));
        let (blank, mark) = (blank.clone().with_spacing_ms(1500), blank.history.course.marks()[2]);
        for index in 0..fixes.len() {
            let error_m = if random.u8(..40) == 0 { 900.0 } else { 6.0 * random.f64() };
            let wrong = Bearing::from_degrees(360.0 * random.f64());
            fixes[index].1.position = fixes[index].1.position.travel(wrong, error_m);
            // Boat 9 is the windward mark.
            if index % 50 == 0 {
                fixes.push((9, Fix::new(fixes[index].1.time, mark.travel(wrong, 4.0))));
            }
        }
        fixes.retain(|(boat, fix)| (fix.time.unix_ms() / 40_000 + i64::from(*boat)) % 7 != 0);
        let add = |race: &mut Race, (boat, fix): &(u32, Fix)| match boat {
            9 => race.add_fix_of_mark(2, fix),
            _ => race.add_fix(*boat, fix),
        };
        let (mut whole, mut pieced) = (blank.clone(), blank);
        fixes.iter().for_each(|fix| add(&mut whole, fix));
        random.shuffle(&mut fixes);
        for fix in &fixes {
            add(&mut pieced, fix);
            pieced.analysis();
        }
        let (whole, pieced) = (whole.analysis(), pieced.analysis());
        assert!(
            whole.records().eq(pieced.records()) && whole.record(0).unwrap().passings.len() > 3
        );
        for time in (-100..1300).step_by(13).map(|second| SIGNAL.plus_seconds(second.into())) {
            assert_eq!(whole.moment(time), pieced.moment(time));
        }
    }
}

#[test]
fn an_ocean_race_with_fixes_four_hours_apart_crosses_180_degrees() {
    let place = |lat, lon| LatLon::new(lat, lon).unwrap();
    let (start, cape, finish) = (place(-44.0, 150.0), place(-47.5, 168.0), place(-50.0, -140.0));
    let line =
        |middle: LatLon| [0.0, 180.0].map(|to| middle.travel(Bearing::from_degrees(to), 1000.0));
    let elements = vec![Element::Line([0, 1]), Element::Mark(2, Side::Port), Element::Line([3, 4])];
    let course =
        Course::new([&line(start)[..], &[cape], &line(finish)].concat(), elements).unwrap();
    let mut race = Race::new(course, Some(SIGNAL));
    // The third leaves the cape to starboard.
    for (boat, by, mps) in [(1, -50.0, 8.0), (2, -49.0, 9.0), (3, -44.0, 10.0)] {
        let corners = [place(-44.0, 149.99), place(by, 168.0), finish, place(-49.0, -136.0)];
        let mut clock_s = -600.0;
        for ends in corners.windows(2) {
            let (bearing, length_m) = (ends[0].bearing_to(ends[1]), ends[0].distance_m(ends[1]));
            for run_m in (50..length_m as u32).step_by(14_400 * mps as usize).map(f64::from) {
                let time = SIGNAL.plus_seconds(clock_s + run_m / mps);
                race.add_fix(boat, &Fix::new(time, ends[0].travel(bearing, run_m)));
            }
            clock_s += length_m / mps;
        }
    }
    let midway = race.analysis().moment(SIGNAL.plus_seconds(4.0 * 86_400.0)).standings;
    let (leader, second) = (midway[0], midway[1]);
    let straight_m = leader.sailing.unwrap().pose.position.distance_m(finish);
    assert!(leader.boat == 2 && (leader.to_go_m.unwrap() / straight_m - 1.0).abs() < 0.005);
    assert!((second.gap_m.unwrap() / second.gap_s.unwrap() - 9.0).abs() < 0.2, "{second:?}");

    race.close(Some(Time::MAX));
    let last = race.analysis().moment(Time::MAX).standings;
    let last: Vec<_> = last.iter().map(|standing| (standing.boat, standing.status)).collect();
    assert_eq!(last, [(2, Status::Finished), (1, Status::Finished), (3, Status::Missed)]);
}

#[test]
fn a_course_that_cannot_be_sailed_is_refused() {
    let (line, mark) = (Element::Line([0, 1]), Element::Mark(2, Side::Port));
    let error = |elements| Course::new(two_laps().marks().into(), elements).unwrap_err();
    assert_eq!(error(vec![line, mark]), CourseError::Ends);
    assert_eq!(error(vec![line, mark, mark, line]), CourseError::NoLeg(2));
    assert_eq!(error(vec![line, mark, Element::Line([1, 1])]), CourseError::NoLength(2));
    assert_eq!(error(vec![line, Element::Line([0, 9])]), CourseError::NoSuchMark(1));
}

#[test]
fn neither_a_line_that_is_moved_over_a_boat_nor_a_long_silence_finishes_it() {
    let (marks, line) = (two_laps().marks().to_vec(), Element::Line([0, 1]));
    let course = Course::new(marks, vec![line, Element::Mark(2, Side::Port), line]).unwrap();
    let running = sail(&[&BEAT[..], &[[-20.0, 200.0]]].concat());

    let mut race = raced(course.clone(), &running);
    let time = SIGNAL.plus_seconds(160.5);
    race.lay(
        course.clone(),
        [(0, -50.0), (1, 50.0)]
            .map(|(mark, east)| MarkMove { mark, time, to: at(east, 400.0) })
            .into(),
    );
    assert_eq!(outcome(race).0, Status::DidNotFinish);

    let back_for_the_next = (0..3)
        .map(|index| Fix::new(SIGNAL.plus_seconds(3000.0 + f64::from(index)), at(0.0, -60.0)));
    let retired: Vec<_> = running[..60].iter().copied().chain(back_for_the_next).collect();
    assert_eq!(outcome(raced(course, &retired)).0, Status::DidNotFinish);
}
