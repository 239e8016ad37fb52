//! What is known of a race apart from its moments: its course, its entries and its events.

use abeam_client::{Api, ApiError};
use abeam_nav::race::Course;
use abeam_nav::{LatLon, Time};
use abeam_protocol::api::{Entry, Plan, Race, RaceEvent, RaceEventKind, RaceState};
use abeam_protocol::{BoatId, RaceId};

use super::reel::step_for;
use super::{Fairway, Span};

/// The start line stays bright for so long after the signal.
const STARTING_S: f64 = 60.0;

#[derive(Debug)]
pub struct Programme {
    pub race: Race,
    pub plan: Plan,
    /// As it is to be sailed, which may be shortened.
    pub course: Course,
    pub is_inshore: bool,
    /// Between the points of a trail, which is longer on a longer course.
    pub trail_step_s: u32,
}

impl Programme {
    pub async fn load(api: Api, id: RaceId) -> Result<Self, ApiError> {
        let race = api.race(id).await?;
        let plan = race.course.plan().map_err(|fault| ApiError::Unexpected(fault.to_string()))?;
        let course = plan.course.clone().shortened(race.shortened_to.unwrap_or(usize::MAX));
        let trail_step_s = step_for(plan.course.length_m() / 120.0);
        Ok(Self { is_inshore: course.is_inshore(), trail_step_s, race, plan, course })
    }

    pub fn span(&self, now: Time) -> Span {
        let Race { shown_from: from, shown_until, delay_s, .. } = self.race;
        let clock = now.plus_seconds(-f64::from(delay_s));
        Span { from, until: clock.min(shown_until), is_open: clock < shown_until }
    }

    /// `None` while it is postponed.
    pub fn signal(&self) -> Option<Time> {
        (self.race.state != RaceState::Postponed).then_some(self.race.start_time)
    }

    pub fn entry(&self, number: u32) -> Option<&Entry> {
        self.race.entries.iter().find(|it| it.number == number)
    }

    pub fn entry_of(&self, boat: BoatId) -> Option<&Entry> {
        self.race.entries.iter().find(|it| it.boat == Some(boat))
    }

    pub fn name(&self, number: u32) -> &str {
        self.entry(number).map_or("A boat", |it| &it.name)
    }

    pub fn is_starting(&self, time: Time) -> bool {
        self.signal().is_none_or(|it| time.seconds_since(it) < STARTING_S)
    }

    /// The name of each mark and line, once for all laps. The start has one only while it is in use.
    pub fn captions(&self, fairway: &Fairway, time: Time) -> Vec<(LatLon, String)> {
        let mut all = Vec::<(LatLon, String)>::new();
        for (index, name) in
            self.plan.names.iter().enumerate().skip(usize::from(!self.is_starting(time)))
        {
            let name = name
                .rsplit_once(", lap ")
                .filter(|_| self.race.course.laps > 1)
                .map_or(&**name, |it| it.0);
            let place = fairway.middle(index).filter(|&place| all.iter().all(|it| it.0 != place));
            all.extend(place.map(|it| (it, name.into())));
        }
        all
    }

    /// The start, the leader at each mark, and the first finish.
    pub fn highlights(&self) -> impl Iterator<Item = &RaceEvent> {
        self.race.events.iter().filter(|it| it.kind == RaceEventKind::Start || it.is_first)
    }
}
