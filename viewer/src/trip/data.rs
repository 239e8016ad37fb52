//! A trip as a function of time: its boats, and its weather.

use std::sync::Arc;

use abeam_client::{Api, ApiError, TripQuery};
use abeam_nav::motion::Pose;
use abeam_nav::trail::Trail;
use abeam_nav::trip::Recording;
use abeam_nav::weather::{Conditions, Wind};
use abeam_nav::{Bearing, Fix, LatLon, Speed, Time};
use abeam_protocol::TripId;
use abeam_protocol::api::{self, DataSource, Position, Stop, TripBoat, TripDetails};
use glam::DVec2;

use crate::format;
use crate::models::OwnModel;
use crate::playback::RecordedWeather;
use crate::scene::{Boat, CourseLine, CourseLineKind};

/// Nearer to the wind than this, a boat would be drawn with its sails flogging.
const NO_GO_DEG: f64 = 35.0;

/// A trip that has been loaded, ready to give its boats and its weather at any time.
#[derive(Debug)]
pub(crate) struct TripData {
    pub details: TripDetails,
    pub track: Recording,
    /// The track of the other boat in each of the trip's meetings.
    pub company: Vec<Recording>,
    /// Where a wind that is made up anyway comes from: the quarter that the boat least often heads
    /// into.
    likely_wind: Bearing,
}

impl TripData {
    pub(crate) async fn load(api: Api, id: TripId, query: TripQuery) -> Result<Self, ApiError> {
        Ok(Self::of(api.trip(id, &query).await?))
    }

    pub(crate) fn of(details: TripDetails) -> Self {
        let recording = |runs: &[Vec<Position>]| {
            Recording::new(
                runs.iter()
                    .map(|run| {
                        run.iter().filter_map(|position| Fix::try_from(position).ok()).collect()
                    })
                    .collect(),
            )
        };
        let track = recording(&details.track);
        let poses = track
            .fixes()
            .step_by(1 + track.fixes().count() / 300)
            .filter_map(|fix| track.pose_at(fix.time));
        let headings: Vec<_> =
            poses.filter(|pose| pose.velocity.length() > 0.5).map(|pose| pose.heading).collect();
        let quarters = (0..36).map(|step| Wind::fair().from.turned(10.0 * f64::from(step)));
        let in_irons = |from: &Bearing| {
            headings.iter().filter(|heading| heading.turn_to(*from).abs() < NO_GO_DEG).count()
        };
        Self {
            likely_wind: quarters.min_by_key(in_irons).unwrap_or(Bearing::NORTH),
            company: details.meetings.iter().map(|meeting| recording(&meeting.track)).collect(),
            details,
            track,
        }
    }

    pub(crate) fn title(&self) -> String {
        trip_title(&self.details.trip)
    }

    pub(crate) fn places(&self) -> Vec<LatLon> {
        self.track.fixes().map(|fix| fix.position).collect()
    }

    pub(crate) fn stop_at(&self, time: Time) -> Option<&Stop> {
        self.details.stops.iter().find(|stop| (stop.from..=stop.to).contains(&time))
    }

    /// Returns the boats at a time, the trip's own first. While that is in a privacy zone there are
    /// none.
    pub(crate) fn boats_at(&self, time: Time, own_model: Option<&Arc<OwnModel>>) -> Vec<Boat> {
        let Some(mut own) = boat_at(&self.details.trip.boat, &self.track, time) else {
            return Vec::new();
        };
        own.own_model = own_model.cloned();
        if self.stop_at(time).is_some() {
            own.pose = Pose::new(
                own.pose.position,
                DVec2::ZERO,
                self.weather_at(time).conditions.wind.from,
            );
            own.speed = Some(Speed::default());
            own.trail = Trail::default();
        }
        let others = self.details.meetings.iter().zip(&self.company);
        [own]
            .into_iter()
            .chain(others.filter_map(|(meeting, track)| boat_at(&meeting.boat, track, time)))
            .collect()
    }

    /// Returns the track so far, for a table.
    pub(crate) fn track_lines_at(&self, time: Time) -> Vec<CourseLine> {
        let step = 1 + self.track.fixes().count() / 600;
        let now = self.track.place_at(time);
        let line = |run: &Vec<Fix>| {
            let sailed =
                run.iter().step_by(step).take_while(|fix| fix.time <= time).map(|fix| fix.position);
            let head = now.filter(|_| (run[0].time..=run[run.len() - 1].time).contains(&time));
            CourseLine { kind: CourseLineKind::Track, places: sailed.chain(head).collect() }
        };
        self.track.runs().iter().map(line).collect()
    }

    pub(crate) fn weather_at(&self, time: Time) -> RecordedWeather {
        let all = &self.details.weather;
        let drawn = |conditions: &api::Conditions| match (
            conditions.to_draw(),
            conditions.weather.wind_source,
        ) {
            (real, DataSource::Simulated) => {
                real.with_wind(Wind { from: self.likely_wind, ..real.wind })
            }
            (real, _) => real,
        };
        let next = all.partition_point(|conditions| conditions.time <= time);
        let before = all.get(next.saturating_sub(1));
        let after = all.get(next).or(all.last());
        let conditions = before.zip(after).map_or(Conditions::default(), |(before, after)| {
            let share =
                time.seconds_since(before.time) / after.time.seconds_since(before.time).max(1.0);
            drawn(before).blend(&drawn(after), share.clamp(0.0, 1.0))
        });
        let first = all.first().map_or(conditions, drawn);
        let from = self.details.trip.from;
        RecordedWeather {
            conditions,
            air_run_m: first.wind.velocity() * time.seconds_since(from) + from.unix_s() % 86_400.0,
            sources: before.map_or([DataSource::Simulated; 2], |conditions| {
                [conditions.weather.wind_source, conditions.sea.source]
            }),
            credit: before.and_then(|conditions| conditions.credit.clone()),
        }
    }
}

pub(crate) fn trip_title(trip: &api::Trip) -> String {
    match (trip.name.as_str(), trip.to.seconds_since(trip.from) > 20.0 * 3600.0) {
        ("", false) => format!("A sail on {}", trip.boat.name),
        ("", true) => {
            format!("{} on {}", format::duration(trip.to.seconds_since(trip.from)), trip.boat.name)
        }
        (name, _) => name.into(),
    }
}

fn boat_at(boat: &TripBoat, track: &Recording, time: Time) -> Option<Boat> {
    let pose = track.pose_at(time)?;
    let run = track.run_at(time)?;
    Some(Boat {
        look: boat.look.clone(),
        simulated: boat.simulated,
        speed: Some(Speed::from_mps(pose.velocity.length())),
        trail: Trail::sampled(time, |then| track.place_at(then).unwrap_or(run[0].position)),
        ..Boat::new(boat.id, &boat.name, pose)
    })
}
