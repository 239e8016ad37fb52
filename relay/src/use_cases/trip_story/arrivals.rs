//! The waypoints that a trip came to.

use abeam_nav::LatLon;
use abeam_nav::trip::Recording;
use abeam_protocol::api::{Arrival, Route};

/// A waypoint is reached within this. It allows for a mark that is given a wide berth.
const ARRIVAL_M: f64 = 100.0;

/// Each waypoint is tried against the whole track.
const MOST_WAYPOINTS: usize = 500;
const MOST_ARRIVALS: usize = 200;

/// Lists each time that the track comes to a waypoint.
pub(super) fn arrivals(track: &Recording, routes: &[Route]) -> Vec<Arrival> {
    let steps = track.runs().iter().flat_map(|run| run.windows(2));
    let steps: Vec<_> = steps
        .map(|step| [step[0], step[1]].map(|fix| (fix.time, fix.position.earth_centred())))
        .collect();
    let Some(&[(_, start), _]) = steps.first() else { return Vec::new() };
    let reach_m =
        steps.iter().map(|[_, (_, to)]| to.distance(start)).fold(0.0, f64::max) + ARRIVAL_M;

    let mut tried = Vec::new();
    let mut found = Vec::new();
    for (route, (number, waypoint)) in routes
        .iter()
        .flat_map(|route| (1..).zip(&route.waypoints).map(move |numbered| (route, numbered)))
    {
        let mark = LatLon::new(waypoint.lat, waypoint.lon).unwrap_or_default().earth_centred();
        if tried.len() == MOST_WAYPOINTS || mark.distance(start) > reach_m || tried.contains(&mark)
        {
            continue;
        }
        tried.push(mark);
        let name = if waypoint.name.is_empty() {
            format!("Waypoint {number} of {}", route.name)
        } else {
            waypoint.name.clone()
        };
        // Setting out from one is not arriving, and nor is circling round it.
        let mut is_there = mark.distance(start) < ARRIVAL_M;
        for &[(then, from), (next, to)] in &steps {
            let share = ((mark - from).dot(to - from) / from.distance_squared(to).max(1e-6))
                .clamp(0.0, 1.0);
            let off_m = from.lerp(to, share).distance(mark);
            if !is_there && off_m < ARRIVAL_M {
                let time = then.plus_seconds(share * next.seconds_since(then));
                found.push(Arrival::new(time, name.clone(), waypoint.lat, waypoint.lon));
            }
            is_there = off_m < if is_there { 2.0 * ARRIVAL_M } else { ARRIVAL_M };
        }
    }
    found.sort_by_key(|arrival| arrival.time);
    found.truncate(MOST_ARRIVALS);
    found
}
