//! All that a trip holds: the logbook's own part, and the buoys, waypoints, friends and weather along it.

mod arrivals;
mod meetings;

use abeam_nav::trip::Recording;
use abeam_nav::weather::Wind;
use abeam_nav::{Fix, Time};
use abeam_protocol::TripId;
use abeam_protocol::api::{BuoyState, Conditions, TripDetails};
use futures_util::future::join_all;

use self::arrivals::arrivals;
use self::meetings::{meetings, positions};
use crate::domains::Domains;
use crate::domains::logbook::{TripReader, TripTrack};
use crate::domains::weather::Forecasts;
use crate::foundations::error::Result;

/// The weather is taken about hourly, and on a longer trip this many times.
const MOST_WEATHERS: f64 = 24.0;

/// `as_shared` makes the owner's privacy zones hold for the owner too.
pub(crate) async fn trip_story(
    domains: &Domains,
    reader: &TripReader,
    id: TripId,
    as_shared: bool,
    now: Time,
) -> Result<TripDetails> {
    let TripTrack { owner, mut story, track } =
        domains.logbook.read(reader, id, as_shared, now).await?;
    story.buoys = domains.buoys.all_of(owner).await?;
    story.buoys.retain(|buoy| {
        buoy.state != BuoyState::Hidden
            && buoy.content.observed.and_then(|time| track.run_at(time)).is_some()
    });
    story.buoys.sort_by_key(|buoy| buoy.content.observed);
    story.buoys.iter_mut().for_each(|buoy| buoy.moderation = None);
    story.arrivals = arrivals(&track, &domains.routes.all_of(owner).await?);
    story.meetings = meetings(domains, owner, reader.requester, &track, now).await?;
    story.weather = weather_along(&domains.forecasts, &track).await;
    story.track = positions(&track);
    Ok(story)
}

async fn weather_along(forecasts: &Forecasts, track: &Recording) -> Vec<Conditions> {
    let Some((from, to)) = track.span() else { return Vec::new() };
    let seconds = to.seconds_since(from);
    let steps = (seconds / 3600.0).ceil().clamp(1.0, MOST_WEATHERS);
    let times = (0..=steps as u32).map(|step| from.plus_seconds(seconds * f64::from(step) / steps));
    let mut fixes: Vec<_> =
        times.filter_map(|time| track.fixes().find(|fix| fix.time >= time)).copied().collect();
    fixes.dedup_by_key(|fix| fix.time);
    let look_up = |fix: Fix| async move {
        let mut report = forecasts.look_up(fix.position, fix.time).await;
        if let Some(wind) = Wind::measured(track.fixes().copied(), fix.position, fix.time) {
            report.take_measured(wind);
        }
        report.body(fix.position, fix.time)
    };
    join_all(fixes.into_iter().map(look_up)).await
}
