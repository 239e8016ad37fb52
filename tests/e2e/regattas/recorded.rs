//! Real races, against their official results.

use std::collections::BTreeMap;

use abeam_protocol::api::{CourseElement, LeaveTo, RaceStatus};
use abeam_protocol::stream::ReplayWindow;
use abeam_testkit::shared_data;
use serde_json::{Value, json};

use super::files::{analysed, write_track};
use super::*;

const PRADA: &str = "regatta/prada-cup-2021-rr1-race1";

/// None of these tables has a comma inside a cell.
fn rows(path: &str) -> Vec<Vec<String>> {
    let text = std::fs::read_to_string(shared_data(path)).unwrap();
    text.lines().skip(1).map(|line| line.split(',').map(String::from).collect()).collect()
}

fn position(cells: &[String]) -> LatLon {
    place(&cells[..2].join(","))
}

fn prada_course() -> NewRace {
    let line =
        |it: &Vec<String>| CourseElement::between(&it[1], [position(&it[3..]), position(&it[5..])]);
    let course = Course::new(rows(&format!("{PRADA}/marks.csv")).iter().map(line).collect());
    NewRace::new("2021-01-15T02:15:00Z".parse().unwrap(), course)
}

fn prada_track(boat: &str) -> Vec<Fix> {
    let fix = |it: &Vec<String>| Fix::new(it[0].parse().unwrap(), position(&it[1..]));
    rows(&format!("{PRADA}/{boat}.csv")).iter().map(fix).collect()
}

/// Gives the worst error of a passing, and the margin.
fn check_prada(boats: &[Value]) -> (f64, f64) {
    assert_eq!(
        [&boats[0]["name"], &boats[0]["status"], &boats[1]["status"]],
        ["GBR", "finished", "finished"],
    );
    let error_s = |official: &Vec<String>| {
        let passing = &boats[usize::from(official[2] == "USA")]["passings"]
            [official[0].parse::<usize>().unwrap()];
        assert_eq!(passing["name"], official[1]);
        let found: Time = passing["time"].as_str().unwrap().parse().unwrap();
        found.seconds_since(official[3].parse().unwrap()).abs()
    };
    let errors: Vec<_> = rows(&format!("{PRADA}/roundings.csv")).iter().map(error_s).collect();
    let margin_s =
        boats[1]["elapsed_s"].as_f64().unwrap() - boats[0]["elapsed_s"].as_f64().unwrap();
    let worst_s = errors.iter().copied().fold(0.0, f64::max);
    assert!(errors.len() == 14 && worst_s <= 7.0, "{errors:?}");
    (worst_s, margin_s)
}

#[test]
#[ignore = "needs ../shared/data"]
fn the_prada_cup_has_its_official_passings_and_manoeuvres_even_from_poor_tracks() {
    let course = json!(prada_course());
    for format in ["gpx", "csv"] {
        let boats = analysed(
            &course,
            &["USA", "GBR"].map(|it| shared_data(&format!("{PRADA}/{it}.{format}"))),
        );
        let (worst_s, margin_s) = check_prada(&boats);
        println!("{format}: worst passing {worst_s:.2}, margin {margin_s:.2}");
        assert!((margin_s - 80.0).abs() <= 2.0);
        let official: Value = serde_json::from_slice(
            &std::fs::read(shared_data(&format!("{PRADA}/results.json"))).unwrap(),
        )
        .unwrap();
        for (boat, leg) in (0..2).flat_map(|boat| (0..6).map(move |leg| (boat, leg))) {
            let (ours, theirs) =
                (&boats[boat]["legs"][leg], &official["LegStats"][leg]["Boat"][boat]);
            assert_eq!(
                ours[["tacks", "gybes"][leg % 2]].to_string(),
                theirs["TacksGybes"].as_str().unwrap()
            );
        }
    }

    let (folder, mut dice) = (tempfile::tempdir().unwrap(), fastrand::Rng::with_seed(1));
    // The tracks have two fixes a second. The noise is normal, with that deviation on each axis.
    for (every, noise_m) in [(10, 0.0), (1, 5.0), (10, 5.0)] {
        let runs = (0..10).map(|phase| {
            let tracks = ["USA", "GBR"].map(|boat| {
                let mut fixes: Vec<_> =
                    prada_track(boat).into_iter().skip(phase).step_by(every).collect();
                for fix in &mut fixes {
                    let off_m = noise_m * (-2.0 * (1.0 - dice.f64()).ln()).sqrt();
                    fix.position =
                        fix.position.travel(Bearing::from_degrees(360.0 * dice.f64()), off_m);
                }
                write_track(folder.path(), boat, &fixes)
            });
            check_prada(&analysed(&course, &tracks))
        });
        let worst_s = runs.map(|it| it.0).fold(0.0, f64::max);
        println!("every {every}, with {noise_m} m: worst passing {worst_s:.2}");
    }
}

#[tokio::test]
#[ignore = "needs ../shared/data"]
async fn the_prada_cup_comes_out_the_same_when_its_fixes_arrive_shuffled() {
    let mut club = Club::open(&[]);
    let meeting = Meeting::call(&club, |_| {}).await;
    let race = meeting.organiser.create_race(meeting.regatta.id, &prada_course()).await.unwrap().id;
    for name in ["USA", "GBR"] {
        let (boat, mut fixes) = (meeting.enter(name).await, prada_track(name));
        fastrand::Rng::with_seed(2).shuffle(&mut fixes);
        for batch in fixes.chunks(200) {
            club.upload(&boat, batch.to_vec()).await;
            meeting.organiser.standings(race, Time::MAX).await.unwrap();
        }
    }
    let pieced = meeting.organiser.standings(race, Time::MAX).await.unwrap();
    club.restart().await;
    assert_eq!(pieced, club.visitor().standings(race, Time::MAX).await.unwrap());
    let mut boats: Vec<_> = pieced.standings.iter().map(|it| json!(it)).collect();
    boats
        .iter_mut()
        .for_each(|it| it["name"] = json!(if it["entry"] == 1 { "USA" } else { "GBR" }));
    check_prada(&boats);
}

#[test]
#[ignore = "needs ../shared/data"]
fn three_boats_on_the_elbe_round_every_mark() {
    let marks = std::fs::read_to_string(shared_data("regatta/elbe-damm-2023/marks.txt")).unwrap();
    let marks: Vec<_> = marks.lines().map(place).collect();
    // The source has no lines. These lie across where the boats start and stop.
    let mut course =
        vec![CourseElement::between("Start", ["53.5454,9.8035", "53.5459,9.8058"].map(place))];
    course.extend(
        [1, 5, 1, 2, 3, 4]
            .map(|it| CourseElement::round(&it.to_string(), marks[it - 1], LeaveTo::Port)),
    );
    course.push(CourseElement::between("Finish", ["53.5463,9.8025", "53.5463,9.8055"].map(place)));
    let boats = analysed(
        &json!({"start_time": "2023-07-01T10:58:00Z", "course": course}),
        &[0, 1, 2].map(crate::elbe::track_file),
    );

    for (boat, name) in boats.iter().zip(["track2", "track1", "track3"]) {
        let passings = boat["passings"].as_array().unwrap();
        assert_eq!([&boat["name"], &boat["status"]], [name, "finished"]);
        assert!(
            passings.len() == 8 && passings.iter().all(|it| it["estimated"] == false),
            "{boat}"
        );
    }
}

/// The capes that the race must leave to port, a headland in the way, a point to clear Africa by, and
/// three corners that keep the course out of the ice.
fn vendee_course(off_africa: &str) -> NewRace {
    let line = ["46.4700,-1.7900", "46.4400,-1.7700"].map(place);
    let marks = [
        ("Finisterre", "43.0,-9.3", LeaveTo::Port),
        ("Africa", off_africa, LeaveTo::Port),
        ("Good Hope", "-34.4,18.5", LeaveTo::Port),
        ("Ice 1", "-47,50", LeaveTo::Starboard),
        ("Leeuwin", "-34.4,115.1", LeaveTo::Port),
        ("Ice 2", "-57,170", LeaveTo::Starboard),
        ("Ice 3", "-58,-110", LeaveTo::Starboard),
        ("Horn", "-56.0,-67.3", LeaveTo::Port),
    ];
    let mut course = vec![CourseElement::between("Start", line)];
    course.extend(marks.map(|(name, at, side)| CourseElement::round(name, place(at), side)));
    course.push(CourseElement::between("Finish", line));
    let mut race = NewRace::new("2024-11-10T12:02:00Z".parse().unwrap(), Course::new(course));
    race.time_limit_s = Some(120 * 86_400);
    race
}

#[tokio::test]
#[ignore = "needs ../shared/data"]
async fn the_vendee_globe_replays_forty_boats_and_ranks_them_much_as_the_organisers_did() {
    let (mut tracks, mut reports) = (BTreeMap::<_, Vec<_>>::new(), BTreeMap::<_, Vec<_>>::new());
    for row in rows("regatta/vendee-globe-2024/positions.csv") {
        let time: Time = format!("{}+01:00", row[0]).parse().unwrap();
        tracks.entry(row[1].clone()).or_default().push(Fix::new(time, position(&row[4..])));
        reports.entry(time).or_default().push((row[3].parse::<usize>().unwrap(), row[1].clone()));
    }
    let club = Club::open(&[]);
    let meeting = Meeting::call(&club, |_| {}).await;
    // The official distances are measured down the middle of the Atlantic, and not by the shortest way.
    let mut races = Vec::new();
    for off_africa in ["14.7,-17.6", "-3,-24"] {
        races.push(
            meeting
                .organiser
                .create_race(meeting.regatta.id, &vendee_course(off_africa))
                .await
                .unwrap()
                .id,
        );
    }
    for (sail, fixes) in &tracks {
        club.upload(&meeting.enter(sail).await, fixes.clone()).await;
    }
    let (visitor, sails) = (club.visitor(), tracks.keys().collect::<Vec<_>>());

    reports.retain(|_, boats| boats.len() >= 30);
    for (&race, most_off) in races.iter().zip([4.0, 1.0]) {
        let (mut places_off, mut leaders) = (Vec::new(), Vec::new());
        for (&time, official) in &mut reports {
            official.sort();
            let standings = visitor.standings(race, time).await.unwrap().standings;
            assert!(
                standings.len() == 40
                    && standings
                        .iter()
                        .all(|it| [RaceStatus::Waiting, RaceStatus::Racing].contains(&it.status))
            );
            // Among the boats that are in that report.
            let ours = standings.iter().filter_map(|it| {
                official.iter().position(|(_, sail)| sail == sails[it.entry as usize - 1])
            });
            let ours: Vec<_> = ours.collect();
            places_off.extend(ours.iter().enumerate().map(|(ours, &theirs)| ours.abs_diff(theirs)));
            leaders.push(ours[0] == 0);
        }
        let percent = |count: usize, of: usize| 100 * count / of;
        let within = |places| {
            percent(places_off.iter().filter(|&&it| it <= places).count(), places_off.len())
        };
        let mean = places_off.iter().sum::<usize>() as f64 / places_off.len() as f64;
        let same_leader = percent(leaders.iter().filter(|it| **it).count(), leaders.len());
        println!(
            "{} reports: {mean:.2} places off, {}% exact, {}% within 2, same leader in {same_leader}%",
            leaders.len(),
            within(0),
            within(2)
        );
        assert!(mean < most_off, "ranks in any order would be 13 off");
    }

    let (time, step_s) = ("2024-11-25T00:00:00Z".parse().unwrap(), 16_384);
    let moments = visitor.window(races[0], time, step_s).await.unwrap().moments;
    assert_eq!(moments.last().unwrap().time, ReplayWindow::span(time, step_s).1);
    assert!(moments.last().unwrap().racers.iter().filter_map(|it| it.pose()).count() == 40);
}
