//! What is known of a race apart from its moments: its course, its entries and its events.

use abeam_client::{Api, ApiError};
use abeam_nav::race::Course;
use abeam_nav::{LatLon, Time};
use abeam_protocol::api::{Entry, ExpandedCourse, Race, RaceEvent, RaceEventKind, RaceState};
use abeam_protocol::{BoatId, RaceId};

use super::laid_course::LaidCourse;
use super::replay_cache::step_for;
use crate::playback::TimeSpan;
use crate::scene::Boat;

/// The start line stays bright for this long after the signal.
const STARTING_S: f64 = 60.0;

/// A race's course, entries and events.
#[derive(Debug)]
pub(crate) struct RaceInfo {
    pub race: Race,
    pub plan: ExpandedCourse,
    /// The course as it is to be sailed, which may be shortened.
    pub course: Course,
    pub is_inshore: bool,
    /// The time between the points of a trail, which is longer on a longer course.
    pub trail_step_s: u32,
}

/// Returns the hull colour of a race's entry.
pub(crate) fn entry_paint(entry: &Entry) -> [u8; 3] {
    Boat::with_look(entry.boat.unwrap_or(BoatId(0)), "", &entry.look).paint()
}

impl RaceInfo {
    pub(crate) async fn load(api: Api, id: RaceId) -> Result<Self, ApiError> {
        let race = api.race(id).await?;
        let plan = race.course.plan().map_err(|fault| ApiError::Unexpected(fault.to_string()))?;
        let course = plan.course.clone().shortened(race.shortened_to.unwrap_or(usize::MAX));
        let trail_step_s = step_for(plan.course.length_m() / 120.0);
        Ok(Self { is_inshore: course.is_inshore(), trail_step_s, race, plan, course })
    }

    pub(crate) fn span(&self, now: Time) -> TimeSpan {
        let Race { shown_from: from, shown_until, delay_s, .. } = self.race;
        let clock = now.plus_seconds(-f64::from(delay_s));
        TimeSpan { from, until: clock.min(shown_until), is_open: clock < shown_until }
    }

    /// Returns the time of the starting signal, or `None` while the race is postponed.
    pub(crate) fn signal(&self) -> Option<Time> {
        (self.race.state != RaceState::Postponed).then_some(self.race.start_time)
    }

    pub(crate) fn entry(&self, number: u32) -> Option<&Entry> {
        self.race.entries.iter().find(|entry| entry.number == number)
    }

    pub(crate) fn entry_of(&self, boat: BoatId) -> Option<&Entry> {
        self.race.entries.iter().find(|entry| entry.boat == Some(boat))
    }

    pub(crate) fn name(&self, number: u32) -> &str {
        self.entry(number).map_or("A boat", |entry| &entry.name)
    }

    pub(crate) fn is_starting(&self, time: Time) -> bool {
        self.signal().is_none_or(|signal| time.seconds_since(signal) < STARTING_S)
    }

    /// Returns the name of each mark and line, once for all laps. The start has one only while it
    /// is in use.
    pub(crate) fn captions(&self, laid_course: &LaidCourse, time: Time) -> Vec<(LatLon, String)> {
        let mut all = Vec::<(LatLon, String)>::new();
        for (index, name) in
            self.plan.names.iter().enumerate().skip(usize::from(!self.is_starting(time)))
        {
            let name = name
                .rsplit_once(", lap ")
                .filter(|_| self.race.course.laps > 1)
                .map_or(&**name, |(name, _)| name);
            let place = laid_course
                .middle(index)
                .filter(|&place| all.iter().all(|&(named, _)| named != place));
            all.extend(place.map(|place| (place, name.into())));
        }
        all
    }

    /// Returns the start, the leader at each mark, and the first finish.
    pub(crate) fn highlights(&self) -> impl Iterator<Item = &RaceEvent> {
        self.race.events.iter().filter(|event| event.kind == RaceEventKind::Start || event.is_first)
    }
}
