//! A simulated race, for the tests of this folder.

use abeam_nav::race::Race;
use abeam_nav::race::simulation::Simulation;
use abeam_nav::weather::Wind;
use abeam_nav::{Bearing, Time};
use abeam_protocol::stream::Moment;

use super::Fairway;

pub struct Sailed {
    pub signal: Time,
    race: Race,
}

impl Sailed {
    /// Twelve boats, once up and down in a northerly.
    pub fn new() -> Self {
        let signal = Time::from_unix(1_800_000_000.0);
        let waters = ("41.3,2.3".parse().unwrap(), Wind::of_beaufort(4.0, Bearing::NORTH));
        let mut fleet = Simulation::new(waters, (700.0, 1), (12, signal), 1);
        let mut race = Race::new(fleet.course().unwrap(), Some(signal));
        while !fleet.is_over() {
            (1..).zip(fleet.step()).for_each(|(boat, fix)| race.add_fix(boat, &fix));
        }
        Self { signal, race }
    }

    pub fn time(&self, seconds: f64) -> Time {
        self.signal.plus_seconds(seconds)
    }

    pub fn moment_at(&mut self, time: Time) -> Moment {
        (&self.race.analysis().moment(time)).into()
    }

    pub fn moment(&mut self, seconds: f64) -> Moment {
        self.moment_at(self.time(seconds))
    }

    pub fn fairway(&mut self) -> Fairway {
        Fairway::of(self.race.analysis().course(), Vec::new())
    }

    /// When the first boat passed an element, from the signal.
    pub fn first_at(&mut self, element: usize) -> f64 {
        let passings = self.race.analysis().records().filter_map(|it| it.1.passing(element));
        passings.map(|it| it.time).min().unwrap().seconds_since(self.signal)
    }
}
