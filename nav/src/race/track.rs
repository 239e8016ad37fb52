//! One boat's fixes in time order. What it holds does not depend on the order that they came in.

use glam::{DVec2, DVec3};

use crate::motion::Pose;
use crate::plausibility::is_within_reach;
use crate::weather::Wind;
use crate::{Bearing, Fix, LatLon, LocalFrame, Speed, Time};

/// A fix is judged against so many on each side of it.
const NEIGHBOURS: usize = 4;
/// A velocity that was not measured is taken over this long, which is enough to calm GPS noise.
const SMOOTHING_S: f64 = 4.0;
/// Past its last fix a boat is carried on for this long, and then left where it is.
const RECKONING_S: f64 = 10.0;
/// What was measured at two fixes says nothing of the time between, if that is longer than this.
const READING_GAP_S: f64 = 15.0;

/// A fix in less than half of the room. A race can have millions.
#[derive(Debug, Clone, Copy)]
pub(super) struct CompactFix {
    pub time: Time,
    /// The position, in Earth-centred metres.
    pub place: DVec3,
    /// This and the other measurements are NaN if they were not measured.
    velocity: [f32; 2],
    wind: [f32; 2],
    heading_deg: f32,
    heel_deg: f32,
    pace: f32,
}

impl CompactFix {
    fn of(fix: &Fix) -> Self {
        let pair = |vector: Option<DVec2>| vector.unwrap_or(DVec2::NAN).as_vec2().into();
        Self {
            time: fix.time,
            place: fix.position.earth_centred(),
            velocity: pair(fix.sog.zip(fix.cog).map(|(sog, cog)| cog.unit() * sog.mps())),
            wind: pair(fix.readings.wind.map(Wind::velocity)),
            heading_deg: fix.heading.map_or(f32::NAN, |heading| heading.degrees() as f32),
            heel_deg: fix.readings.heel_deg.map_or(f32::NAN, |heel_deg| heel_deg as f32),
            pace: fix.pace as f32,
        }
    }

    /// The way that the air moves, if the boat measured it.
    pub(crate) fn air(&self) -> Option<DVec2> {
        Some(vector(self.wind)).filter(|air| air.is_finite())
    }

    fn agrees_with(&self, other: &Self) -> bool {
        let pace = f64::from(self.pace.max(other.pace));
        is_within_reach(
            self.place.distance(other.place),
            pace * self.time.seconds_since(other.time).abs(),
        )
    }
}

fn vector(pair: [f32; 2]) -> DVec2 {
    pair.map(f64::from).into()
}

/// Where a boat is and how it moves, at one moment of a race.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct BoatMotion {
    pub pose: Pose,
    pub heel_deg: Option<f64>,
    /// How long ago its last fix was, if it has none later than this moment.
    pub silent_s: f64,
}

impl BoatMotion {
    pub fn speed(&self) -> Speed {
        Speed::from_mps(self.pose.velocity.length())
    }
}

/// The first and the last time at which something has changed.
pub(super) type Span = (Time, Time);

pub(super) fn widened(span: Option<Span>, (from, to): Span) -> Option<Span> {
    Some(span.map_or((from, to), |(first, last)| (first.min(from), last.max(to))))
}

#[derive(Debug, Clone, Default)]
pub(super) struct Track {
    points: Vec<CompactFix>,
    /// The fixes that look like spikes. They are kept, because later fixes may bear them out.
    spikes: Vec<CompactFix>,
}

impl Track {
    pub(crate) fn points(&self) -> &[CompactFix] {
        &self.points
    }

    /// How many points there are up to and including a time.
    pub(crate) fn count_by(&self, time: Time) -> usize {
        self.points.partition_point(|point| point.time <= time)
    }

    /// Of the fixes in each `spacing_ms` of the clock, the earliest is kept.
    pub(crate) fn insert(&mut self, fix: &Fix, spacing_ms: i64) -> Option<Span> {
        let (new, slot) =
            (CompactFix::of(fix), |point: &CompactFix| point.time.unix_ms().div_euclid(spacing_ms));
        let mut near = self.around(new.time);
        let mut changed = Some((new.time, new.time));
        if let Some(index) = near.iter().position(|point| slot(point) == slot(&new)) {
            let rival = near.remove(index).time;
            if rival <= new.time {
                return None;
            }
            _ = (take(&mut self.points, rival), take(&mut self.spikes, rival));
            changed = widened(changed, (rival, rival));
        }
        let at = near.partition_point(|point| point.time < new.time);
        near.insert(at, new);
        put(&mut self.points, new);

        for index in at.saturating_sub(NEIGHBOURS)..near.len().min(at + NEIGHBOURS + 1) {
            let (from, to) = match is_spike(&near, index) {
                true => (&mut self.points, &mut self.spikes),
                false => (&mut self.spikes, &mut self.points),
            };
            if let Some(point) = take(from, near[index].time) {
                put(to, point);
                changed = widened(changed, (point.time, point.time));
            }
        }
        changed
    }

    /// Enough fixes, believed or not, to judge the neighbours of one at this time.
    fn around(&self, time: Time) -> Vec<CompactFix> {
        const REACH: usize = 2 * NEIGHBOURS + 1;
        let mut near = Vec::with_capacity(2 * REACH + 1);
        for all in [&self.points, &self.spikes] {
            let at = all.partition_point(|point| point.time < time);
            near.extend(&all[at.saturating_sub(REACH)..all.len().min(at + REACH)]);
        }
        near.sort_by_key(|point: &CompactFix| point.time);
        near
    }

    /// The points on either side of a time, and how far it is from the first to the second.
    pub(crate) fn between(&self, time: Time) -> Option<(&CompactFix, &CompactFix, f64)> {
        let count = self.count_by(time);
        let before = self.points[..count].last()?;
        let Some(after) = self.points.get(count) else {
            return (before.time == time).then_some((before, before, 0.0));
        };
        let share = time.seconds_since(before.time) / after.time.seconds_since(before.time);
        Some((before, after, share))
    }

    /// Where the boat was at a time. It is `None` before the first fix, and after the last it is
    /// where that was.
    pub(crate) fn place_at(&self, time: Time) -> Option<DVec3> {
        let Some((before, after, share)) = self.between(time) else {
            return self.points.last().filter(|last| last.time < time).map(|last| last.place);
        };
        // The chord between distant fixes runs under the sea.
        let radius_m = before.place.length() * (1.0 - share) + after.place.length() * share;
        Some(before.place.lerp(after.place, share).normalize_or_zero() * radius_m)
    }

    pub(crate) fn sailing_at(&self, time: Time) -> Option<BoatMotion> {
        let (first, last) = (self.points.first()?, self.points.last()?);
        let (known, silent_s) = (time.min(last.time), time.seconds_since(last.time).max(0.0));
        let ((before, after, share), place) = (self.between(known)?, self.place_at(known)?);
        let frame = LocalFrame::at(LatLon::from_earth_centred(place));
        let is_fresh = after.time.seconds_since(before.time) <= READING_GAP_S;
        let measured = |value: f64| Some(value).filter(|value| is_fresh && value.is_finite());

        let mut velocity = vector(before.velocity).lerp(vector(after.velocity), share);
        if measured(velocity.x).is_none() {
            let to = known.plus_seconds(SMOOTHING_S / 2.0).min(last.time);
            let from = to.plus_seconds(-SMOOTHING_S).max(first.time);
            let run = frame.rotation() * (self.place_at(to)? - self.place_at(from)?);
            velocity = run.truncate() / to.seconds_since(from).max(0.001);
        }
        let [from_deg, to_deg] = [before, after].map(|point| f64::from(point.heading_deg));
        let heading = measured(from_deg + to_deg).map_or(Bearing::of(velocity), |_| {
            Bearing::from_degrees(from_deg).blend(Bearing::from_degrees(to_deg), share)
        });
        let run = velocity * silent_s.min(RECKONING_S);
        let position =
            LatLon::from_earth_centred(place + frame.rotation().transpose() * run.extend(0.0));
        let heel_deg =
            f64::from(before.heel_deg) * (1.0 - share) + f64::from(after.heel_deg) * share;
        Some(BoatMotion {
            pose: Pose::new(position, velocity, heading),
            heel_deg: measured(heel_deg),
            silent_s,
        })
    }
}

/// A spike is out of reach of two neighbours that agree, or of two thirds of those near it.
fn is_spike(points: &[CompactFix], index: usize) -> bool {
    let point = &points[index];
    let near = &points[index.saturating_sub(NEIGHBOURS)..points.len().min(index + NEIGHBOURS + 1)];
    let agreeing = near.iter().filter(|other| other.agrees_with(point)).count() - 1;
    let is_alone = || match (points[..index].last(), points.get(index + 1)) {
        (Some(before), Some(after)) => {
            !before.agrees_with(point) && !after.agrees_with(point) && before.agrees_with(after)
        }
        _ => false,
    };
    near.len() > 3 && 3 * agreeing < near.len() - 1 || is_alone()
}

fn put(points: &mut Vec<CompactFix>, point: CompactFix) {
    points.insert(points.partition_point(|other| other.time < point.time), point);
}

fn take(points: &mut Vec<CompactFix>, time: Time) -> Option<CompactFix> {
    points.binary_search_by_key(&time, |point| point.time).ok().map(|index| points.remove(index))
}
