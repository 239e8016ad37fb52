//! All that a trip holds, put together from the fixes for whoever is asking.

use abeam_nav::trip::{Log, Recording, Thinner};
use abeam_nav::weather::Wind;
use abeam_nav::{Fix, LatLon};
use abeam_protocol::api::{Arrival, BuoyState, Conditions, Position, Route, Stop, Story};
use abeam_protocol::{TripId, limits};
use futures_util::future::join_all;

use super::Reader;
use crate::app::App;
use crate::error::Result;
use crate::secrets::Digest;

/// The weather is taken about hourly, and on a longer trip this many times.
const MOST_WEATHERS: f64 = 24.0;

/// A waypoint is reached within this. It allows for a mark that is given a wide berth.
const ARRIVAL_M: f64 = 100.0;

/// Each is tried against the whole track.
const MOST_WAYPOINTS: usize = 500;
const MOST_ARRIVALS: usize = 200;

impl App {
    /// `is_shared` makes the owner's privacy zones hold for the owner too.
    pub async fn story(&self, reader: &Reader, id: TripId, is_shared: bool) -> Result<Story> {
        let known = self.trip(reader, id).await?;
        let (turn, owner) = self.turn_of(known.owner).await?;
        self.write_up(known.owner, known.boat).await?;
        drop(turn);

        let (trip, is_owners) =
            (self.trip(reader, id).await?, reader.onlooker.user() == Some(owner.id));
        let is_whole = is_owners && !is_shared;
        let (mut log, mut thinner) =
            (Log::default(), Thinner::new((trip.from, trip.to), limits::TRIP_FIXES));
        self.walk_track(trip.boat, (trip.from, trip.to), |fix, is_public| {
            if is_whole || is_public {
                log.add(fix);
                thinner.add(fix);
            } else {
                log.interrupt();
                thinner.interrupt();
            }
        })
        .await?;
        let track = thinner.finish();

        let key = reader.key.as_ref().filter(|key| trip.link == Some(Digest::of(key)));
        let mut story = trip.with_album(self.trip_body(&trip, is_owners)?, key);
        story.trip.figures = Some(log.figures().into());
        if let Some(span) = track.span().filter(|_| !is_whole) {
            (story.trip.from, story.trip.to) = span;
        }
        story.stops = log
            .stops()
            .map(|it| Stop::new(it.from, it.to, it.place.lat(), it.place.lon()))
            .collect();
        for photo in &mut story.photos {
            let place = photo.taken.and_then(|it| track.place_at(it));
            (photo.lat, photo.lon) = place.map(|it| (it.lat(), it.lon())).unzip();
        }
        story.buoys = self.buoys_of(owner.id).await?;
        story.buoys.retain(|it| {
            it.state != BuoyState::Hidden
                && it.content.observed.and_then(|it| track.run_at(it)).is_some()
        });
        story.buoys.sort_by_key(|it| it.content.observed);
        story.buoys.iter_mut().for_each(|it| it.moderation = None);
        story.arrivals = arrivals(&track, &self.routes_of(owner.id).await?);
        story.meetings = self.meetings(owner.id, reader.onlooker, &track).await?;
        story.weather = self.weather_along(&track).await;
        story.track = positions(&track);
        Ok(story)
    }

    async fn weather_along(&self, track: &Recording) -> Vec<Conditions> {
        let Some((from, to)) = track.span() else { return Vec::new() };
        let steps = (to.seconds_since(from) / 3600.0).ceil().clamp(1.0, MOST_WEATHERS);
        let times = (0..=steps as u32)
            .map(|it| from.plus_seconds(to.seconds_since(from) * f64::from(it) / steps));
        let mut fixes: Vec<_> =
            times.filter_map(|time| track.fixes().find(|it| it.time >= time)).copied().collect();
        fixes.dedup_by_key(|it| it.time);
        let look_up = |fix: Fix| async move {
            let mut report = self.forecasts.look_up(fix.position, fix.time).await;
            Wind::measured(track.fixes().copied(), fix.position, fix.time)
                .into_iter()
                .for_each(|it| report.take_measured(it));
            report.body(fix.position, fix.time)
        };
        join_all(fixes.into_iter().map(look_up)).await
    }
}

pub fn positions(track: &Recording) -> Vec<Vec<Position>> {
    track.runs().iter().map(|run| run.iter().map(|&it| it.into()).collect()).collect()
}

/// Each time that the track comes to a waypoint.
fn arrivals(track: &Recording, routes: &[Route]) -> Vec<Arrival> {
    let steps = track.runs().iter().flat_map(|run| run.windows(2));
    let steps: Vec<_> = steps
        .map(|it| [it[0], it[1]].map(|fix| (fix.time, fix.position.earth_centred())))
        .collect();
    let Some(&[(_, start), _]) = steps.first() else { return Vec::new() };
    let reach_m = steps.iter().map(|it| it[1].1.distance(start)).fold(0.0, f64::max) + ARRIVAL_M;

    let (mut tried, mut found) = (Vec::new(), Vec::new());
    for (route, (number, waypoint)) in
        routes.iter().flat_map(|route| (1..).zip(&route.waypoints).map(move |it| (route, it)))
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
    found.sort_by_key(|it| it.time);
    found.truncate(MOST_ARRIVALS);
    found
}
