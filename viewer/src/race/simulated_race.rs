//! A simulated race, for the tests of this folder.

use abeam_nav::race::Race;
use abeam_nav::race::simulation::Simulation;
use abeam_nav::weather::Wind;
use abeam_nav::{Bearing, Time};
use abeam_protocol::stream::RaceMoment;

use super::laid_course::LaidCourse;

pub(super) struct SimulatedRace {
    pub signal: Time,
    race: Race,
}

impl SimulatedRace {
    /// Sails twelve boats once up and down in a northerly.
    pub(super) fn new() -> Self {
        let signal = Time::from_unix(1_800_000_000.0);
        let area = ("41.3,2.3".parse().unwrap(), Wind::of_beaufort(4.0, Bearing::NORTH));
        let mut fleet = Simulation::new(area, (700.0, 1), (12, signal), 1);
        let mut race = Race::new(fleet.course().unwrap(), Some(signal));
        while !fleet.is_over() {
            (1..).zip(fleet.step()).for_each(|(boat, fix)| race.add_fix(boat, &fix));
        }
        Self { signal, race }
    }

    pub(super) fn time(&self, seconds: f64) -> Time {
        self.signal.plus_seconds(seconds)
    }

    pub(super) fn moment_at(&mut self, time: Time) -> RaceMoment {
        (&self.race.analysis().moment(time)).into()
    }

    pub(super) fn moment(&mut self, seconds: f64) -> RaceMoment {
        self.moment_at(self.time(seconds))
    }

    pub(super) fn laid_course(&mut self) -> LaidCourse {
        LaidCourse::of(self.race.analysis().course(), Vec::new())
    }

    /// Returns the seconds from the signal until the first boat passed an element.
    pub(super) fn first_at(&mut self, element: usize) -> f64 {
        let passings =
            self.race.analysis().records().filter_map(|(_, record)| record.passing(element));
        passings.map(|passing| passing.time).min().unwrap().seconds_since(self.signal)
    }
}
