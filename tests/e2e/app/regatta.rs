//! Watching a race by its link, and organising one, in Chromium.

use abeam_nav::race::simulation::Simulation;
use abeam_nav::weather::Wind;
use abeam_nav::{Bearing, Fix, Time};
use abeam_protocol::RaceId;
use abeam_protocol::api::{BoatKey, Course, CourseElement, LeaveTo, NewRace, RaceOrder, RaceState};

use super::browser::Browser;
use super::hand::{Hand, Item};
use super::*;
use crate::club::now;
use crate::pictures::differences;
use crate::regattas::{Meeting, at, minutes_ago, track, write_track};

const NAMES: [&str; 5] = ["Tern", "Skua", "Puffin", "Petrel", "Fulmar"];

/// A long race that began some minutes ago, whose boats report as their time comes.
struct LiveRace {
    id: RaceId,
    signal: Time,
    fleet: Simulation,
    boats: Vec<BoatKey>,
}

impl LiveRace {
    async fn start(club: &Club, delay_s: u32) -> Self {
        let (meeting, signal) =
            (Meeting::call(club, |rules| rules.delay_s = delay_s).await, minutes_ago(8.0));
        let waters = (at(0.0, 0.0), Wind::of_beaufort(4.0, Bearing::NORTH));
        let fleet = Simulation::new(waters, (600.0, 4), (NAMES.len(), signal), 3);
        let [pin, committee, windward, left, right, ..] = fleet.marks();
        let mut course = Course::new(vec![
            CourseElement::between("Start", [pin, committee]),
            CourseElement::round("Windward", windward, LeaveTo::Port),
            CourseElement::between("Gate", [left, right]),
            CourseElement::between("Finish", [pin, committee]),
        ]);
        course.laps = 4;
        let id = meeting
            .organiser
            .create_race(meeting.regatta.id, &NewRace::new(signal, course))
            .await
            .unwrap()
            .id;
        let mut it = Self { id, signal, fleet, boats: Vec::new() };
        for name in NAMES {
            it.boats.push(meeting.enter(name).await);
        }
        it.catch_up(club).await;
        it
    }

    async fn catch_up(&mut self, club: &Club) {
        let mut tracks = vec![Vec::<Fix>::new(); NAMES.len()];
        while self.fleet.time() < now() {
            tracks.iter_mut().zip(self.fleet.step()).for_each(|(track, fix)| track.push(fix));
        }
        for (boat, track) in self.boats.iter().zip(tracks).filter(|it| !it.1.is_empty()) {
            club.upload(boat, track).await;
        }
    }
}

/// As the clock on the screen has it.
fn race_time_s(all: &[Item]) -> Option<f64> {
    let clock = all.iter().find_map(|it| it.name.strip_prefix("Race time, ")?.split_once(", "))?.0;
    let (minutes, seconds) = clock.split_once(':')?;
    Some(60.0 * minutes.parse::<f64>().ok()? + seconds.parse::<f64>().ok()?)
}

#[tokio::test]
async fn a_spectator_opens_a_live_race_by_its_link_scrubs_back_and_returns_to_live() {
    let club = club_with_app();
    let mut race = LiveRace::start(&club, 30).await;
    let link = club.url.join(&format!("/#race={}", race.id));
    let phone = Browser::open(&link, PHONE);
    let is_live = |signal: Time| {
        phone.sees("Race 1, Live, 30 s behind");
        let behind_s = |all: &[Item]| Some(now().seconds_since(signal) - race_time_s(all)?);
        phone.until("the clock to be the delay behind", |all| {
            behind_s(all).filter(|it| (29.0..40.0).contains(it))
        });
    };
    is_live(race.signal);
    phone.sees("Leaderboard, 1 ");
    phone.until("the boats", |_| {
        phone.evaluate("document.title").as_str()?.contains("5 boats").then_some(())
    });
    phone.sees("estimated");
    phone.check_targets(PHONE[0]);
    phone.keep_picture("race-live");

    // The timeline begins ten minutes before the start.
    phone.tap(&["Pause"]);
    let [left, top, width, _] = phone.reach("Timeline").rect;
    let along = |percent: i32| [left + width * percent / 100, top + 22];
    phone.drag(along(95), along(68));
    let shown_s = phone.until("an earlier time", |all| race_time_s(all).filter(|&it| it < 300.0));
    phone.sees("Race 1, Paused");
    let time = phone.until("the address to have the moment", |_| {
        let time: Time = phone.address().split("time=").nth(1)?.split('&').next()?.parse().ok()?;
        (time.seconds_since(race.signal).floor() == shown_s).then_some(time)
    });
    let standings = club
        .visitor()
        .standings(race.id, Time::from_unix(time.unix_s().floor()))
        .await
        .unwrap()
        .standings;
    let [first, second] = [0, 1].map(|it| NAMES[standings[it].entry as usize - 1]);
    phone.sees(&format!(
        "Leaderboard, 1 {first} Leader, 2 {second} +{:.0} m",
        standings[1].gap_m.unwrap()
    ));

    // The picture of a moment does not depend on the way to it.
    let water = |browser: &Browser| {
        image::imageops::crop_imm(&browser.picture(), 0, 330, 320, 240).to_image()
    };
    let other = Browser::open(&phone.address(), PHONE);
    other.sees("Race 1, Paused");
    other.until("the same picture", |_| {
        // The address trails the timeline, so it may have been of a moment just before the finger lifted.
        if other.address() != phone.address() {
            other.go_to(&phone.address());
            other.sees("Race 1, Paused");
        }
        (differences(&water(&other), &water(&phone)) == 0).then_some(())
    });
    drop(other);
    phone.keep_picture("race-scrubbed");

    phone.tap(&["Camera", "On the table"]);
    phone.sees("The sea on a table");
    phone.keep_picture("race-table");
    phone.tap(&["Leave the table"]);

    phone.tap(&["Fleet", first, "Compare with another boat", second]);
    phone.sees(&format!("Speed in kn: {first} and {second}"));
    phone.sees("To Windward, lap 1");
    phone.keep_picture("race-compared");
    phone.tap(&["Close", "Events", "The start"]);
    phone.sees("Race 1, Replay");
    phone.until("the start", |all| {
        all.iter()
            .any(|it| {
                it.name.starts_with("Start in")
                    || race_time_s(all) < Some(60.0) && race_time_s(all).is_some()
            })
            .then_some(())
    });

    race.catch_up(&club).await;
    phone.tap(&["Live"]);
    is_live(race.signal);
    phone.go_to(&club.url.join("/#race=00000000000000aa"));
    phone.sees("There is no such race");
}

#[tokio::test]
async fn a_volunteer_sets_up_a_race_and_a_sailor_enters_and_gets_a_result() {
    let club = club_with_app();
    let olga = club.member("olga").await;
    let laptop = Browser::open(&club.url.join(&format!("/{OFFSHORE}")), LAPTOP);
    laptop.log_in("olga", false);
    laptop.tap(&["Races", "Organise one"]);
    laptop.fill("The regatta's name", "Autumn Series");
    laptop.tap(&["Portsmouth", "Save the regatta", "Add a race"]);
    laptop.sees("Windward-leeward");
    laptop.keep_picture("race-course");
    laptop.tap(&["By hand"]);
    laptop.tap_at(laptop.on_chart([85, 45]), 1);
    laptop.tap(&["Mark 1", "To starboard", "Lay this course", "Add the race"]);
    laptop.sees("Start in");
    laptop.tap(&["Postpone"]);
    laptop.sees("Start, Postponed");

    let regatta = olga.regattas().await.unwrap().regattas.remove(0);
    let race = olga.race(regatta.races[0].id).await.unwrap();
    let names: Vec<_> = race.course.course.iter().map(|it| (&*it.name, it.leave_to)).collect();
    assert_eq!(
        (race.state, race.course.laps, names[3]),
        (RaceState::Postponed, 2, ("Mark 1", Some(LeaveTo::Starboard)))
    );

    // The same race, as if it had been sailed an hour ago on a course that the track below fits.
    let signal = minutes_ago(60.0);
    for order in [
        RaceOrder::LayCourse(crate::regattas::up_and_down()),
        RaceOrder::Start { time: Some(signal) },
    ] {
        olga.order(race.id, &order).await.unwrap();
    }

    let phone =
        Browser::open(&club.url.join(&format!("/#join={}", regatta.join_code.unwrap())), PHONE);
    phone.tap(&["I am new"]);
    phone.fill("Username", "ana");
    phone.fill("Password", crate::club::PASSWORD);
    phone.press("Enter");
    phone.tap(&["Add my boat"]);
    phone.fill("Boat's name", "Tern");
    phone.tap(&["Save the boat"]);
    phone.fill("Its rating, if the regatta has handicaps", "1100");
    phone.check_targets(PHONE[0]);
    phone.tap(&["Enter the boat"]);
    phone.reach("Upload a track");
    let folder = tempfile::tempdir().unwrap();
    phone.drop_file(&write_track(folder.path(), "tern", &track(signal, 2.0, 520)));
    phone.sees("positions added");
    drop(phone);

    laptop.tap(&["Results"]);
    laptop.sees("Tern, 8:20, from 9:10 · 1 pt");
    laptop.tap(&["Tern", "RET"]);
    laptop.fill("The reason, which everyone can read", "Touched the mark");
    laptop.tap(&["Save the correction"]);
    laptop.sees("Tern, RET");
    laptop.tap(&["Manage", "Confirm the results", "Tap again to confirm", "Results"]);
    laptop.sees("Confirmed by the organiser");
    laptop.sees("olga: Tern is scored RET: Touched the mark");
    laptop.keep_picture("race-results");
}
