//! One moment of a race, ready to draw: its boats, its marks and the lines on its water.

use std::collections::BTreeMap;

use abeam_nav::trail::{TRAIL_S, Trail};
use abeam_nav::{LatLon, Speed, Time};
use abeam_protocol::BoatId;
use abeam_protocol::api::RaceStatus;
use abeam_protocol::stream::{Moment, Racer};

use super::director::{Subject, Take};
use super::reel::Cut;
use super::{Fairway, Programme, Spectacle};
use crate::scene::{Boat, Camera, Marking, Rank, Stroke};

pub(super) const TRAIL_STEPS: u32 = 80;
pub(super) const WAKE_STEPS: u32 = TRAIL_S as u32 + 1;
/// Further than this from the camera's target, a wake is not seen.
const WAKES_M: f64 = 1200.0;
/// With no fix for so long, a boat is shown as silent: inshore, and offshore.
const SILENCE_S: (u32, u32) = (90, 12 * 3600);
/// So many leaders have their names over them.
const NAMED: usize = 3;

/// What the user has switched off.
#[derive(Debug, Clone, Copy, Default)]
pub struct Layers {
    pub hides_trails: bool,
    pub hides_laylines: bool,
    pub hides_advantage: bool,
}

#[derive(Debug)]
pub struct Picture {
    pub time: Time,
    /// The last by that time.
    pub moment: Moment,
    pub fairway: Fairway,
    pub boats: Vec<Boat>,
    pub markings: Vec<Marking>,
    /// The names of the marks and lines.
    pub captions: Vec<(LatLon, String)>,
    /// Where the director would have the camera, and on which boat.
    pub directed: Option<(Camera, Option<BoatId>)>,
}

impl Picture {
    /// Before the start there are no ranks.
    pub fn rank(&self, entry: u32) -> Option<usize> {
        let is_ranked = |it: &Racer| it.to_go_m.is_some();
        Some(1 + self.moment.racers.iter().position(|it| it.entry == entry && is_ranked(it))?)
    }
}

impl Spectacle {
    /// `streamed` are the boats as they are live, which inshore move more smoothly than the moments do.
    pub fn compose(&mut self, streamed: Vec<Boat>, followed: Option<BoatId>, target: LatLon) {
        if let Some(picture) = self.picture_of(streamed, followed, target) {
            self.picture = Some(picture);
        }
    }

    fn picture_of(
        &self,
        streamed: Vec<Boat>,
        followed: Option<BoatId>,
        target: LatLon,
    ) -> Option<Picture> {
        let (programme, time, is_live) =
            (self.programme()?, self.timeline.time(), self.timeline.is_live());
        let cut = match is_live || time < self.span?.from {
            true => Cut::of(self.reel.latest()?),
            false => self.reel.cut(time, self.timeline.step_s())?,
        };
        let fairway = Fairway::of(&programme.course, cut.marks());
        let mut picture = Picture {
            time,
            moment: cut.moment.clone(),
            captions: programme.captions(&fairway, time),
            fairway,
            boats: if is_live && programme.is_inshore {
                streamed
            } else {
                self.replayed(programme, cut, target)
            },
            markings: Vec::new(),
            directed: None,
        };
        let subjects = self.direct(programme, &mut picture);
        let followed = followed.and_then(|boat| programme.entry_of(boat)).map(|it| it.number);
        let featured = if followed.is_some() { [followed, self.rival] } else { subjects };

        let standings: Vec<_> = picture
            .boats
            .iter()
            .map(|boat| {
                let entry = programme.entry_of(boat.id)?.number;
                let (place, is_featured) = (picture.rank(entry), featured.contains(&Some(entry)));
                let is_named = is_featured
                    || place.is_some_and(|it| it <= NAMED)
                    || picture.boats.len() <= 2 * NAMED;
                Some(Rank { place, is_named, is_featured })
            })
            .collect();
        picture.boats.iter_mut().zip(standings).for_each(|(boat, rank)| boat.rank = rank);
        picture.markings = self.markings(programme, &picture, featured[0]);
        Some(picture)
    }

    fn replayed(&self, programme: &Programme, cut: Cut<'_>, target: LatLon) -> Vec<Boat> {
        let (time, step_s) = (self.timeline.time(), self.timeline.step_s());
        let second = |time: Time| time.unix_ms().div_euclid(1000);
        let astern: Vec<_> = (0..=TRAIL_S)
            .map(|it| self.reel.cut(Time::from_unix_ms(1000 * (second(time) - it)), step_s))
            .collect();
        let silence_s = if programme.is_inshore { SILENCE_S.0 } else { SILENCE_S.1 };
        let boat = |racer: &Racer| {
            let (entry, pose) = (programme.entry(racer.entry)?, cut.pose(racer.entry)?);
            let place_at = |then: Time| {
                let known = || {
                    astern.get((second(time) - second(then)) as usize)?.as_ref()?.pose(racer.entry)
                };
                known().map_or_else(
                    || pose.position.offset(pose.velocity * then.seconds_since(time)),
                    |it| it.position,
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
        cut.moment.racers.iter().filter_map(boat).collect()
    }

    /// Gives the entries that the take is of.
    fn direct(&self, programme: &Programme, picture: &mut Picture) -> [Option<u32>; 2] {
        let take = Take::at(picture.time, programme.race.start_time, self.timeline.speed());
        let opening = self
            .reel
            .cut(take.begins, self.timeline.step_s())
            .map_or(&picture.moment, |it| it.moment);
        let subject =
            programme.signal().map_or(Subject::Start, |_| take.subject(opening, &picture.fairway));
        let boat = |entry| programme.entry(entry)?.boat;
        let pose = |entry| {
            boat(entry).and_then(|id| picture.boats.iter().find(|it| it.id == id)).map(|it| it.pose)
        };
        let camera = take.camera((subject, opening), &picture.fairway, picture.time, pose);
        picture.directed = camera.map(|it| (it, subject.entries()[0].and_then(boat)));
        subject.entries()
    }

    /// The laylines are those of the `featured` entry, or else of the leader.
    fn markings(
        &self,
        programme: &Programme,
        picture: &Picture,
        featured: Option<u32>,
    ) -> Vec<Marking> {
        let Picture { time, moment, fairway, boats, .. } = picture;
        let boat_of = |entry| {
            programme.entry(entry).and_then(|it| boats.iter().find(|boat| Some(boat.id) == it.boat))
        };
        let mut all = fairway.markings(programme.is_starting(*time));

        let racing = || moment.racers.iter().filter(|it| it.status() == Some(RaceStatus::Racing));
        let pathfinder = racing().find(|it| Some(it.entry) == featured).or(racing().next());
        let laylines =
            pathfinder.zip(moment.wind).and_then(|(it, wind)| fairway.laylines(it.next, wind));
        all.extend(laylines.into_iter().flatten().filter(|_| !self.layers.hides_laylines));

        let leader = moment
            .racers
            .first()
            .filter(|it| it.status() == Some(RaceStatus::Racing) && !self.layers.hides_advantage);
        all.extend(
            leader.and_then(|it| fairway.advantage(moment, boat_of(it.entry)?.pose.position)),
        );

        let (step_s, mut trails) = (self.trail_step_s(), BTreeMap::<u32, Vec<LatLon>>::new());
        let past = self.reel.moments(step_s, self.past(step_s, TRAIL_STEPS));
        // Every other step is enough, and the newest may be ahead of where a live boat is drawn.
        let is_used = |it: &&&Moment| {
            it.time.unix_ms() / 1000 / i64::from(step_s) % 2 == 0
                && time.seconds_since(it.time) > 1.0
        };
        for racer in past
            .iter()
            .filter(is_used)
            .filter(|_| !self.layers.hides_trails)
            .flat_map(|it| &it.racers)
        {
            trails.entry(racer.entry).or_default().extend(racer.pose().map(|it| it.position));
        }
        all.extend(trails.into_iter().filter_map(|(entry, mut places)| {
            let boat = boat_of(entry)?;
            places.push(boat.pose.position);
            Some(Marking { stroke: Stroke::Trail(boat.paint(), Some(entry) == featured), places })
        }));
        all
    }
}
