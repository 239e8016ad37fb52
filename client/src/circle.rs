use std::collections::{BTreeMap, BTreeSet};
use std::time::Duration;

use abeam_nav::{LatLon, Time};
use abeam_protocol::stream::{BuoyCard, Change, Sighting};
use abeam_protocol::{BoatId, BuoyId};

/// A boat in sight is lost only this much further out, so GPS noise on the rim does not flicker it.
const RIM: f64 = 0.05;
const LEAST_RIM_M: f64 = 25.0;

/// A change to what is within a [`CircleFilter`]'s circle.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub enum CircleEvent {
    /// A boat has entered the circle, or has moved or changed within it.
    Boat(Sighting),
    /// The boat has fallen silent. Its next fix makes it fresh again.
    Stale(BoatId),
    /// A boat has left the circle, or the stream.
    Gone(BoatId),
    /// A buoy has appeared or changed within the circle.
    Buoy(BuoyCard),
    /// A buoy has left the circle, or the stream.
    BuoyGone(BuoyId),
}

/// Narrows a replica's changes to a circle. The relay streams whole cells, which reach further.
#[derive(Debug)]
pub struct CircleFilter {
    centre: LatLon,
    radius_m: f64,
    /// Each boat's newest time, until it has been reported stale.
    in_sight: BTreeMap<BoatId, Option<Time>>,
    buoys: BTreeSet<BuoyId>,
}

impl CircleFilter {
    /// Starts with nothing in the circle.
    pub fn new(centre: LatLon, radius_m: f64) -> Self {
        Self { centre, radius_m, in_sight: BTreeMap::new(), buoys: BTreeSet::new() }
    }

    /// Takes in a change to the replica, and returns what it means for the circle, if anything.
    pub fn report(&mut self, change: Change) -> Option<CircleEvent> {
        match change {
            Change::Boat(boat) => {
                let id = boat.card.id;
                let rim_m =
                    self.in_sight.get(&id).map_or(0.0, |_| LEAST_RIM_M.max(RIM * self.radius_m));
                if self.centre.distance_m(boat.fix.position) > self.radius_m + rim_m {
                    return self.lose(id);
                }
                self.in_sight.insert(id, Some(boat.fix.time));
                Some(CircleEvent::Boat(boat))
            }
            Change::BoatGone(id) => self.lose(id),
            Change::Buoy(buoy) => {
                let place = LatLon::new(buoy.lat, buoy.lon).ok()?;
                if self.centre.distance_m(place) > self.radius_m {
                    return self.report(Change::BuoyGone(buoy.id));
                }
                self.buoys.insert(buoy.id);
                Some(CircleEvent::Buoy(buoy))
            }
            Change::BuoyGone(id) => self.buoys.take(&id).map(CircleEvent::BuoyGone),
            _ => None,
        }
    }

    /// Reports each boat once when it has been silent for `stale_after`.
    pub fn report_stale(&mut self, now: Time, stale_after: Duration) -> Vec<CircleEvent> {
        let stale = |(&id, newest): (&BoatId, &mut Option<Time>)| {
            newest.take_if(|newest| *newest + stale_after < now).map(|_| CircleEvent::Stale(id))
        };
        self.in_sight.iter_mut().filter_map(stale).collect()
    }

    fn lose(&mut self, id: BoatId) -> Option<CircleEvent> {
        self.in_sight.remove(&id).map(|_| CircleEvent::Gone(id))
    }
}

#[cfg(test)]
mod tests {
    use abeam_nav::{Bearing, Fix};
    use abeam_protocol::stream::BoatCard;

    use super::*;

    const BOAT: BoatId = BoatId(1);

    fn at(distance_m: f64) -> Change {
        let fix = Fix::new(Time::UNIX_EPOCH, LatLon::default().travel(Bearing::NORTH, distance_m));
        Change::Boat(Sighting::new(BoatCard::new(BOAT, "Tern", "ana"), fix))
    }

    #[test]
    fn a_boat_on_the_rim_enters_once_and_leaves_once() {
        let mut filter = CircleFilter::new(LatLon::default(), 1000.0);
        let mut seen = |distance_m| {
            filter.report(at(distance_m)).map(|event| event != CircleEvent::Gone(BOAT))
        };
        let path = [1010.0, 995.0, 1010.0, 995.0, 1100.0, 1010.0].map(&mut seen);
        assert_eq!(path, [None, Some(true), Some(true), Some(true), Some(false), None]);
    }

    #[test]
    fn silence_is_reported_once() {
        let mut filter = CircleFilter::new(LatLon::default(), 1000.0);
        filter.report(at(0.0));
        let mut stale = |ms| filter.report_stale(Time::from_unix_ms(ms), Duration::from_secs(5));
        assert_eq!(
            [stale(4000), stale(6000), stale(7000)],
            [vec![], vec![CircleEvent::Stale(BOAT)], vec![]]
        );
    }
}
