//! A trip as a function of time: its boats, and its weather.

use std::sync::Arc;

use abeam_client::{Api, ApiError, Telling};
use abeam_nav::motion::Pose;
use abeam_nav::trail::Trail;
use abeam_nav::trip::Recording;
use abeam_nav::weather::{Conditions, Wind};
use abeam_nav::{Bearing, Fix, LatLon, Speed, Time};
use abeam_protocol::TripId;
use abeam_protocol::api::{self, Position, Source, Stop, Story, TripBoat};
use glam::DVec2;

use crate::app::Recalled;
use crate::scene::{Boat, Marking, Stroke};
use crate::{OwnModel, words};

/// Nearer to the wind than this, a boat would be drawn with its sails flogging.
const NO_GO_DEG: f64 = 35.0;

#[derive(Debug)]
pub struct Voyage {
    pub story: Story,
    pub track: Recording,
    /// One for each of the story's meetings.
    pub company: Vec<Recording>,
    /// Where a wind that is made up anyway comes from: the quarter that the boat least often heads into.
    likely_wind: Bearing,
}

impl Voyage {
    pub async fn load(api: Api, id: TripId, telling: Telling) -> Result<Self, ApiError> {
        Ok(Self::of(api.trip(id, &telling).await?))
    }

    pub fn of(story: Story) -> Self {
        let recording = |runs: &[Vec<Position>]| {
            Recording::new(
                runs.iter()
                    .map(|run| run.iter().filter_map(|it| Fix::try_from(it).ok()).collect())
                    .collect(),
            )
        };
        let track = recording(&story.track);
        let poses = track
            .fixes()
            .step_by(1 + track.fixes().count() / 300)
            .filter_map(|it| track.pose_at(it.time));
        let headings: Vec<_> =
            poses.filter(|it| it.velocity.length() > 0.5).map(|it| it.heading).collect();
        let quarters = (0..36).map(|it| Wind::fair().from.turned(10.0 * f64::from(it)));
        let in_irons = |from: &Bearing| {
            headings.iter().filter(|it| it.turn_to(*from).abs() < NO_GO_DEG).count()
        };
        Self {
            likely_wind: quarters.min_by_key(in_irons).unwrap_or(Bearing::NORTH),
            company: story.meetings.iter().map(|it| recording(&it.track)).collect(),
            story,
            track,
        }
    }

    pub fn title(&self) -> String {
        title(&self.story.trip)
    }

    pub fn places(&self) -> Vec<LatLon> {
        self.track.fixes().map(|it| it.position).collect()
    }

    pub fn stop_at(&self, time: Time) -> Option<&Stop> {
        self.story.stops.iter().find(|it| (it.from..=it.to).contains(&time))
    }

    /// The trip's own boat comes first. While it is in a privacy zone there are none.
    pub fn boats_at(&self, time: Time, own_model: Option<&Arc<OwnModel>>) -> Vec<Boat> {
        let Some(mut own) = boat_at(&self.story.trip.boat, &self.track, time) else {
            return Vec::new();
        };
        own.own_model = own_model.cloned();
        if self.stop_at(time).is_some() {
            own.pose = Pose::new(
                own.pose.position,
                DVec2::ZERO,
                self.weather_at(time).conditions.wind.from,
            );
            (own.speed, own.trail) = (Some(Speed::default()), Trail::default());
        }
        let others = self.story.meetings.iter().zip(&self.company);
        [own]
            .into_iter()
            .chain(others.filter_map(|(it, track)| boat_at(&it.boat, track, time)))
            .collect()
    }

    /// The track so far, for a table.
    pub fn markings_at(&self, time: Time) -> Vec<Marking> {
        let (step, now) = (1 + self.track.fixes().count() / 600, self.track.place_at(time));
        let line = |run: &Vec<Fix>| {
            let sailed =
                run.iter().step_by(step).take_while(|it| it.time <= time).map(|it| it.position);
            let head = now.filter(|_| (run[0].time..=run[run.len() - 1].time).contains(&time));
            Marking { stroke: Stroke::Track, places: sailed.chain(head).collect() }
        };
        self.track.runs().iter().map(line).collect()
    }

    pub fn weather_at(&self, time: Time) -> Recalled {
        let all = &self.story.weather;
        let drawn = |it: &api::Conditions| match (it.to_draw(), it.weather.wind_source) {
            (real, Source::Simulated) => {
                real.with_wind(Wind { from: self.likely_wind, ..real.wind })
            }
            (real, _) => real,
        };
        let next = all.partition_point(|it| it.time <= time);
        let (before, after) = (all.get(next.saturating_sub(1)), all.get(next).or(all.last()));
        let conditions = before.zip(after).map_or(Conditions::default(), |(before, after)| {
            let share =
                time.seconds_since(before.time) / after.time.seconds_since(before.time).max(1.0);
            drawn(before).blend(&drawn(after), share.clamp(0.0, 1.0))
        });
        let (first, from) = (all.first().map_or(conditions, drawn), self.story.trip.from);
        Recalled {
            conditions,
            air_run_m: first.wind.velocity() * time.seconds_since(from) + from.unix_s() % 86_400.0,
            sources: before
                .map_or([Source::Simulated; 2], |it| [it.weather.wind_source, it.sea.source]),
            credit: before.and_then(|it| it.credit.clone()),
        }
    }
}

pub fn title(trip: &api::Trip) -> String {
    match (trip.name.as_str(), trip.to.seconds_since(trip.from) > 20.0 * 3600.0) {
        ("", false) => format!("A sail on {}", trip.boat.name),
        ("", true) => {
            format!("{} on {}", words::duration(trip.to.seconds_since(trip.from)), trip.boat.name)
        }
        (name, _) => name.into(),
    }
}

fn boat_at(it: &TripBoat, track: &Recording, time: Time) -> Option<Boat> {
    let (pose, run) = (track.pose_at(time)?, track.run_at(time)?);
    Some(Boat {
        look: it.look.clone(),
        simulated: it.simulated,
        speed: Some(Speed::from_mps(pose.velocity.length())),
        trail: Trail::sampled(time, |then| track.place_at(then).unwrap_or(run[0].position)),
        ..Boat::new(it.id, &it.name, pose)
    })
}
