//! The routes that boats are following, ready to draw.

use std::collections::BTreeMap;
use std::time::Duration;

use abeam_nav::LatLon;
use abeam_nav::route::great_circle;
use abeam_protocol::BoatId;
use abeam_protocol::api::Waypoint;
use abeam_protocol::stream::{ActiveRoute, BoatCard};

use super::{Loaded, Remote};

#[derive(Debug, Clone, Default)]
pub struct Course {
    pub marks: Vec<(LatLon, String)>,
    /// Each is in short pieces.
    pub legs: Vec<Vec<LatLon>>,
}

impl Course {
    pub fn of(waypoints: &[Waypoint]) -> Self {
        let mark = |it: &Waypoint| Some((LatLon::new(it.lat, it.lon).ok()?, it.name.clone()));
        let marks: Vec<_> = waypoints.iter().filter_map(mark).collect();
        Self {
            legs: marks.windows(2).map(|ends| great_circle(ends[0].0, ends[1].0)).collect(),
            marks,
        }
    }

    pub fn places(&self) -> Vec<LatLon> {
        self.marks.iter().map(|mark| mark.0).collect()
    }

    /// Its name, or else its number.
    pub fn name(&self, index: usize) -> String {
        let name = self.marks.get(index).map(|mark| mark.1.clone()).filter(|name| !name.is_empty());
        name.unwrap_or_else(|| format!("Waypoint {}", index + 1))
    }

    /// From the start of the leg that a boat is on. Before the first waypoint, that is the boat.
    pub fn ahead(&self, next: usize, boat: LatLon) -> Vec<LatLon> {
        let approach =
            self.marks.first().filter(|_| next == 0).map(|first| great_circle(boat, first.0));
        approach
            .into_iter()
            .flatten()
            .chain(self.legs.iter().skip(next.saturating_sub(1)).flatten().copied())
            .collect()
    }
}

/// Each is fetched again when the stream says that it has changed. One that the user may not see stays empty.
#[derive(Debug, Default)]
pub struct Courses(BTreeMap<BoatId, (ActiveRoute, Loaded<Course>)>);

impl Courses {
    pub fn refresh<'a>(&mut self, remote: &Remote, cards: impl Iterator<Item = &'a BoatCard>) {
        let mut before = std::mem::take(&mut self.0);
        for (boat, active) in cards.filter_map(|card| Some((card.id, card.route?))) {
            let known = before
                .remove(&boat)
                .filter(|(it, _)| (it.id, it.revision) == (active.id, active.revision));
            let mut course = known.map_or_else(|| Loaded::lasting(Duration::MAX), |it| it.1);
            course.get(remote, |api| async move {
                Ok(Course::of(&api.route(active.id).await?.waypoints))
            });
            self.0.insert(boat, (active, course));
        }
    }

    /// With the index of the waypoint ahead.
    pub fn of(&self, boat: BoatId) -> Option<(&Course, usize)> {
        let (active, course) = self.0.get(&boat)?;
        Some((course.value.as_ref()?, active.next))
    }
}
