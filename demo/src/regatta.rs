//! The demo's regatta: one race that has been sailed, and then live ones for as long as it runs.
//!
//! The fleet is sailed here and reports as real trackers do, so the relay knows no more than its fixes.

use std::collections::VecDeque;
use std::time::Duration;

use abeam_client::{Api, Clock, Feed};
use abeam_nav::race::simulation::{PRELUDE_S, Simulation};
use abeam_nav::weather::Wind;
use abeam_nav::{Fix, LatLon, Speed, Time};
use abeam_protocol::api::{
    BoatKey, Colour, Course, CourseElement, LeaveTo, Model, NewBoat, NewEntry, NewRace, RaceOrder,
    RegattaRules, Visibility,
};
use abeam_protocol::{RaceId, RegattaId};

use crate::{DemoError, Result};

const START_LINE: &str = "41.362,2.238";
const BEAT_M: f64 = 650.0;
const LAPS: usize = 2;
/// The first live start comes this long after launch.
const FIRST_START_S: f64 = 75.0;
/// Older races are deleted with their tracks, because the demo's store is in memory.
const RACES_KEPT: usize = 4;
/// A simulated race always has force 3 at least.
const LEAST_WIND_MPS: f64 = 4.5;

const NAMES: [&str; 35] = [
    "Adhara", "Albireo", "Alcor", "Algol", "Alioth", "Altair", "Antares", "Arcturus", "Atria",
    "Capella", "Castor", "Deneb", "Diphda", "Dubhe", "Electra", "Enif", "Hadar", "Hamal", "Kochab",
    "Maia", "Markab", "Menkar", "Mimosa", "Mira", "Mizar", "Nunki", "Polaris", "Pollux", "Procyon",
    "Regulus", "Rigel", "Shaula", "Sirius", "Spica", "Vega",
];
const PAINTS: [[u8; 3]; 10] = [
    [22, 72, 160],
    [200, 38, 36],
    [14, 134, 94],
    [240, 182, 36],
    [36, 170, 216],
    [236, 108, 28],
    [126, 64, 176],
    [236, 236, 230],
    [222, 84, 156],
    [132, 186, 46],
];

#[derive(Debug)]
pub(crate) struct DemoRegatta {
    club: Api,
    id: RegattaId,
    join_code: String,
    boats: Vec<BoatKey>,
    wind: Wind,
    sailed: usize,
    /// The races that are kept, oldest first and each with its start.
    races: VecDeque<(RaceId, Time)>,
}

/// A race, and the fleet that is to sail it.
#[derive(Debug)]
pub(crate) struct SimulatedRace {
    pub id: RaceId,
    fleet: Simulation,
}

impl DemoRegatta {
    /// Makes the regatta and its fleet, with one race that is in the past and the first live one.
    pub(crate) async fn open(club: Api, wind: Wind) -> Result<(Self, [SimulatedRace; 2])> {
        let regatta =
            club.create_regatta(&RegattaRules::new("Barcelona Star Series (simulated)")).await?;
        let mut demo = Self {
            club,
            id: regatta.id,
            join_code: regatta.join_code.ok_or(DemoError::NoJoinCode)?,
            boats: Vec::new(),
            wind: Wind { speed: Speed::from_mps(wind.speed.mps().max(LEAST_WIND_MPS)), ..wind },
            sailed: 0,
            races: VecDeque::new(),
        };
        let races = [demo.schedule(-3600.0).await?, demo.schedule(FIRST_START_S).await?];
        for (index, name) in NAMES.into_iter().enumerate() {
            let mut boat = NewBoat::new(name);
            (boat.visibility, boat.simulated) = (Some(Visibility::Private), true);
            boat.look.model = Some(Model::Racer);
            boat.look.hull_colour = Some(Colour(PAINTS[index % PAINTS.len()]));
            boat.look.sail_colour = (index % 3 > 0).then_some(Colour([240, 237, 226]));
            boat.look.sail_number = Some(format!("ESP {}", 11 + index));
            let boat = demo.club.create_boat(&boat).await?;
            let mut entry = NewEntry::new(&demo.join_code, boat.id);
            entry.with_past_races = true;
            demo.club.enter(&entry).await?;
            demo.boats.push(boat);
        }
        Ok((demo, races))
    }

    /// Sails one race after another, and returns only if something fails.
    pub(crate) async fn sail(mut self, [past, mut live]: [SimulatedRace; 2]) -> Result<()> {
        let feed = |boat: &BoatKey| Feed::open(self.club.relay(), boat.tracker_key.clone());
        let mut feeds: Vec<_> = self.boats.iter().map(feed).collect();
        self.race(past, &mut feeds).await?;
        loop {
            self.race(live, &mut feeds).await?;
            live = self.schedule(PRELUDE_S).await?;
        }
    }

    async fn schedule(&mut self, from_now_s: f64) -> Result<SimulatedRace> {
        let start = Time::from_unix((Clock::default().now().unix_s() + from_now_s).ceil());
        self.sailed += 1;
        let venue = (START_LINE.parse::<LatLon>()?, self.wind);
        let fleet =
            Simulation::new(venue, (BEAT_M, LAPS), (NAMES.len(), start), self.sailed as u64);
        let mut race = NewRace::new(start, course_of(&fleet, LAPS));
        (race.name, race.time_limit_s) = (format!("Race {}", self.sailed), Some(2400));
        let id = self.club.create_race(self.id, &race).await?.id;

        self.races.push_back((id, start));
        if self.races.len() > RACES_KEPT
            && let Some((oldest, _)) = self.races.pop_front()
        {
            self.club.delete_race(oldest).await?;
            for boat in &self.boats {
                let before_next = self.races[0].1.plus_seconds(-PRELUDE_S);
                self.club.delete_track(boat.id, Time::MIN..=before_next).await?;
            }
        }
        Ok(SimulatedRace { id, fleet })
    }

    /// Sails one race. Fixes that are already past are sent at once, and the rest as their times come.
    async fn race(
        &self,
        SimulatedRace { id, mut fleet }: SimulatedRace,
        feeds: &mut [Feed],
    ) -> Result<()> {
        let mut due: Vec<Fix> = fleet.step();
        while !fleet.is_over() {
            let wait_s = fleet.time().seconds_since(Clock::default().now());
            if wait_s > 0.0 {
                drain_all(feeds).await?;
                let wait_s = fleet.time().seconds_since(Clock::default().now());
                tokio::time::sleep(Duration::from_secs_f64(wait_s.max(0.0))).await;
            }
            feeds.iter_mut().zip(due).for_each(|(feed, fix)| feed.push(fix));
            due = fleet.step();
        }
        drain_all(feeds).await?;
        self.club.order(id, &RaceOrder::Confirm).await?;
        Ok(())
    }
}

async fn drain_all(feeds: &mut [Feed]) -> Result<()> {
    futures_util::future::try_join_all(feeds.iter_mut().map(Feed::drain)).await?;
    Ok(())
}

/// The course that a simulated fleet sails, as the API takes it.
pub fn course_of(fleet: &Simulation, laps: usize) -> Course {
    let [pin, committee, windward, left, right, finish_left, finish_right] = fleet.marks();
    let mut course = Course::new(vec![
        CourseElement::between("Start", [pin, committee]),
        CourseElement::round("Windward", windward, LeaveTo::Port),
        CourseElement::between("Gate", [left, right]),
        CourseElement::between("Finish", [finish_left, finish_right]),
    ]);
    (course.laps, course.course[2].not_on_last_lap) = (laps, true);
    course
}
