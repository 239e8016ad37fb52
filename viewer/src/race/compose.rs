//! Makes the frame of a race for the time on its timeline.

use std::collections::BTreeMap;

use abeam_nav::trail::{TRAIL_S, Trail};
use abeam_nav::{LatLon, Speed, Time};
use abeam_protocol::BoatId;
use abeam_protocol::api::RaceStatus;
use abeam_protocol::stream::{RaceMoment, Racer};

use super::director::{RaceShot, RaceShotSubject};
use super::frame::RaceFrame;
use super::info::RaceInfo;
use super::laid_course::LaidCourse;
use super::replay_cache::InterpolatedMoment;
use super::view::{RaceView, TRAIL_STEPS};
use crate::scene::{Boat, CourseLine, CourseLineKind, RaceRank};

/// Further than this from the camera's target, a wake is not seen.
const WAKES_M: f64 = 1200.0;
/// With no fix for this long, a boat is shown as silent: inshore, and offshore.
const SILENCE_S: (u32, u32) = (90, 12 * 3600);
/// This many leaders have their names over them.
const NAMED: usize = 3;

impl RaceView {
    /// Makes the frame for the timeline's time. `streamed` are the boats as they are live, which
    /// inshore move more smoothly than the moments do.
    pub(crate) fn compose(
        &mut self,
        streamed: Vec<Boat>,
        followed: Option<BoatId>,
        target: LatLon,
    ) {
        if let Some(frame) = self.frame_of(streamed, followed, target) {
            self.frame = Some(frame);
        }
    }

    fn frame_of(
        &self,
        streamed: Vec<Boat>,
        followed: Option<BoatId>,
        target: LatLon,
    ) -> Option<RaceFrame> {
        let info = self.info()?;
        let time = self.timeline.time();
        let is_live = self.timeline.is_live();
        let instant = match is_live || time < self.span?.from {
            true => InterpolatedMoment::of(self.cache.latest()?),
            false => self.cache.at(time, self.timeline.step_s())?,
        };
        let laid_course = LaidCourse::of(&info.course, instant.marks());
        let mut frame = RaceFrame {
            time,
            moment: instant.moment.clone(),
            captions: info.captions(&laid_course, time),
            laid_course,
            boats: if is_live && info.is_inshore {
                streamed
            } else {
                self.replayed(info, instant, target)
            },
            course_lines: Vec::new(),
            directed: None,
        };
        let subjects = self.direct(info, &mut frame);
        let followed = followed.and_then(|boat| info.entry_of(boat)).map(|entry| entry.number);
        let featured = if followed.is_some() { [followed, self.rival] } else { subjects };

        let standings: Vec<_> = frame
            .boats
            .iter()
            .map(|boat| {
                let entry = info.entry_of(boat.id)?.number;
                let place = frame.rank(entry);
                let is_featured = featured.contains(&Some(entry));
                let is_named = is_featured
                    || place.is_some_and(|place| place <= NAMED)
                    || frame.boats.len() <= 2 * NAMED;
                Some(RaceRank { place, is_named, is_featured })
            })
            .collect();
        frame.boats.iter_mut().zip(standings).for_each(|(boat, rank)| boat.rank = rank);
        frame.course_lines = self.course_lines(info, &frame, featured[0]);
        Some(frame)
    }

    fn replayed(
        &self,
        info: &RaceInfo,
        instant: InterpolatedMoment<'_>,
        target: LatLon,
    ) -> Vec<Boat> {
        let time = self.timeline.time();
        let step_s = self.timeline.step_s();
        let second = |time: Time| time.unix_ms().div_euclid(1000);
        let astern: Vec<_> = (0..=TRAIL_S)
            .map(|seconds_ago| {
                self.cache.at(Time::from_unix_ms(1000 * (second(time) - seconds_ago)), step_s)
            })
            .collect();
        let silence_s = if info.is_inshore { SILENCE_S.0 } else { SILENCE_S.1 };
        let boat = |racer: &Racer| {
            let entry = info.entry(racer.entry)?;
            let pose = instant.pose(racer.entry)?;
            let place_at = |then: Time| {
                let known = || {
                    astern.get((second(time) - second(then)) as usize)?.as_ref()?.pose(racer.entry)
                };
                known().map_or_else(
                    || pose.position.offset(pose.velocity * then.seconds_since(time)),
                    |earlier| earlier.position,
                )
            };
            let is_near = pose.position.earth_centred().distance(target.earth_centred()) < WAKES_M;
            Some(Boat {
                look: entry.look.clone(),
                trail: if is_near { Trail::sampled(time, place_at) } else { Trail::default() },
                speed: Some(Speed::from_mps(pose.velocity.length())),
                simulated: entry.simulated,
                heel_deg: racer.heel_deg.map(Into::into),
                silent_s: (racer.silent_s > silence_s).then_some(racer.silent_s.into()),
                ..Boat::new(entry.boat?, &entry.name, pose)
            })
        };
        instant.moment.racers.iter().filter_map(boat).collect()
    }

    /// Sets the director's camera in the frame, and returns the entries that its shot is of.
    fn direct(&self, info: &RaceInfo, frame: &mut RaceFrame) -> [Option<u32>; 2] {
        let race_shot = RaceShot::at(frame.time, info.race.start_time, self.timeline.speed());
        let opening = self
            .cache
            .at(race_shot.begins, self.timeline.step_s())
            .map_or(&frame.moment, |instant| instant.moment);
        let subject = info
            .signal()
            .map_or(RaceShotSubject::Start, |_| race_shot.subject(opening, &frame.laid_course));
        let boat = |entry| info.entry(entry)?.boat;
        let pose = |entry| {
            boat(entry)
                .and_then(|id| frame.boats.iter().find(|boat| boat.id == id))
                .map(|boat| boat.pose)
        };
        let camera = race_shot.camera((subject, opening), &frame.laid_course, frame.time, pose);
        frame.directed = camera.map(|camera| (camera, subject.entries()[0].and_then(boat)));
        subject.entries()
    }

    /// Returns the lines on the water. The laylines are those of the `featured` entry, or else of
    /// the leader.
    fn course_lines(
        &self,
        info: &RaceInfo,
        frame: &RaceFrame,
        featured: Option<u32>,
    ) -> Vec<CourseLine> {
        let RaceFrame { time, moment, laid_course, boats, .. } = frame;
        let boat_of = |entry| {
            info.entry(entry)
                .and_then(|entry| boats.iter().find(|boat| Some(boat.id) == entry.boat))
        };
        let mut all = laid_course.course_lines(info.is_starting(*time));

        let racing =
            || moment.racers.iter().filter(|racer| racer.status() == Some(RaceStatus::Racing));
        let pathfinder = racing().find(|racer| Some(racer.entry) == featured).or(racing().next());
        let laylines = pathfinder
            .zip(moment.wind)
            .and_then(|(racer, wind)| laid_course.laylines(racer.next, wind));
        all.extend(laylines.into_iter().flatten().filter(|_| !self.overlays.hides_laylines));

        let leader = moment.racers.first().filter(|racer| {
            racer.status() == Some(RaceStatus::Racing) && !self.overlays.hides_advantage
        });
        all.extend(
            leader.and_then(|racer| {
                laid_course.advantage(moment, boat_of(racer.entry)?.pose.position)
            }),
        );

        let step_s = self.trail_step_s();
        let mut trails = BTreeMap::<u32, Vec<LatLon>>::new();
        let past = self.cache.moments(step_s, self.past(step_s, TRAIL_STEPS));
        // Every other step is enough, and the newest may be ahead of where a live boat is drawn.
        let is_used = |moment: &&&RaceMoment| {
            moment.time.unix_ms() / 1000 / i64::from(step_s) % 2 == 0
                && time.seconds_since(moment.time) > 1.0
        };
        for racer in past
            .iter()
            .filter(is_used)
            .filter(|_| !self.overlays.hides_trails)
            .flat_map(|moment| &moment.racers)
        {
            trails.entry(racer.entry).or_default().extend(racer.pose().map(|pose| pose.position));
        }
        all.extend(trails.into_iter().filter_map(|(entry, mut places)| {
            let boat = boat_of(entry)?;
            places.push(boat.pose.position);
            Some(CourseLine {
                kind: CourseLineKind::Trail(boat.paint(), Some(entry) == featured),
                places,
            })
        }));
        all
    }
}
