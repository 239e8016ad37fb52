//! The wind on the course: from the fleet's instruments, or else from the way that it sails.
//!
//! Boats that zigzag along a leg are beating or running, and the wind lies midway between their two
//! courses. Of the two ways along that axis, the one that they gain less on is upwind.

use std::collections::BTreeMap;

use glam::DVec2;

use super::Competitor;
use super::course::towards;
use super::history::CourseHistory;
use crate::{Bearing, LatLon, LocalFrame, Speed, Time};

/// The wind is worked out this often.
const STEP_S: f64 = 30.0;
/// A race that outlasts these two days has no wind of its own after them.
const MOST_STEPS: usize = 5760;
/// Each estimate takes so many samples of each boat's course, each over so long: three minutes.
const SAMPLES: (usize, f64) = (30, 6.0);
/// A course across a longer gap in the fixes may hide a tack.
const LONGEST_GAP_S: f64 = 30.0;
/// Slower than this a boat is drifting.
const LEAST_MPS: f64 = 0.3;
/// How far off the leg's direction a boat sails when it cannot lay the mark.
const ZIGZAG_DEG: std::ops::Range<f64> = 12.0..85.0;
/// No boat tacks through less than this.
const LEAST_TACK_DEG: f64 = 60.0;

/// The wind on the course at one moment.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct Breeze {
    pub from: Bearing,
    /// The wind's speed, which is known only if instruments have measured it. Without them the
    /// direction is an estimate.
    pub speed: Option<Speed>,
    /// How far off the wind the fleet sails to windward, and how far off dead downwind.
    pub beat_deg: f64,
    pub run_deg: f64,
}

/// What boats have done while going one way along the wind's axis.
#[derive(Debug, Clone, Copy, Default)]
struct WayStatistics {
    gained_mps: f64,
    samples: f64,
    /// The angle between the boats' two courses, when they were last seen.
    spread_deg: Option<f64>,
}

/// All that is known of the wind after one step of time.
#[derive(Debug, Clone, Copy, Default)]
struct WindEstimate {
    /// The axis of the wind, pointing the way that the first zigzag went.
    axis: Option<Bearing>,
    /// What boats have done while going along the axis, and against it.
    ways: [WayStatistics; 2],
    measured: Option<DVec2>,
}

/// The wind at each step of time since the signal.
#[derive(Debug, Clone, Default)]
pub(super) struct BreezeHistory(Vec<WindEstimate>);

impl BreezeHistory {
    /// Forgets the steps that a change at this time can bear on.
    pub(crate) fn forget_from(&mut self, time: Time, signal: Time) {
        self.0.truncate(((time.seconds_since(signal) - LONGEST_GAP_S) / STEP_S).max(0.0) as usize);
    }

    /// Works out the steps that are missing, up to the fleet's newest fix.
    pub(crate) fn extend(
        &mut self,
        fleet: &BTreeMap<u32, Competitor>,
        history: &CourseHistory,
        signal: Time,
    ) {
        let newest = fleet
            .values()
            .filter_map(|boat| boat.track.points().last())
            .map(|point| point.time)
            .max();
        let seconds = newest.map_or(-1.0, |newest| newest.seconds_since(signal));
        let steps = ((seconds / STEP_S + 1.0) as usize).min(MOST_STEPS);
        self.0.truncate(steps);
        for step in self.0.len()..steps {
            let time = signal.plus_seconds(STEP_S * step as f64);
            let mut known = self.0.last().copied().unwrap_or_default();
            known.measured = measured(fleet, time);
            known.learn(zigzags(fleet, history, time));
            self.0.push(known);
        }
    }

    /// The wind at a time. It depends only on what had happened by then, and turns smoothly from
    /// one step to the next.
    pub(crate) fn at(&self, time: Time, signal: Time) -> Option<Breeze> {
        let steps = time.seconds_since(signal) / STEP_S;
        if !(0.0..MOST_STEPS as f64).contains(&steps) {
            return None;
        }
        let step = (steps as usize).min(self.0.len().checked_sub(1)?);
        let now = self.0[step].breeze()?;
        let before = self.0[step.saturating_sub(1)].breeze().unwrap_or(now);
        let share = (steps - step as f64).min(1.0);
        Some(Breeze { from: before.from.blend(now.from, share), ..now })
    }
}

impl WindEstimate {
    fn learn(&mut self, zigzags: Vec<LegTacking>) {
        let mut sum = DVec2::ZERO;
        for LegTacking { axis, spread_deg, gained_mps, samples } in zigzags {
            let along = self.axis.get_or_insert(axis).unit().dot(axis.unit());
            let way = &mut self.ways[usize::from(along < 0.0)];
            way.gained_mps += gained_mps * samples;
            (way.samples, way.spread_deg) = (way.samples + samples, Some(spread_deg));
            sum += axis.unit() * samples * along.signum();
        }
        self.axis = if sum == DVec2::ZERO { self.axis } else { Some(Bearing::of(sum)) };
    }

    fn breeze(&self) -> Option<Breeze> {
        let [along, against] = self.ways;
        let is_along_upwind = match (self.measured.zip(self.axis), against.samples > 0.0) {
            (Some((air, axis)), _) => air.dot(axis.unit()) < 0.0,
            (None, true) => along.gained_mps / along.samples < against.gained_mps / against.samples,
            (None, false) => along.spread_deg >= Some(LEAST_TACK_DEG),
        };
        let (beat, run, turn_deg) =
            if is_along_upwind { (along, against, 0.0) } else { (against, along, 180.0) };
        let estimate = self.axis.map(|axis| axis.turned(turn_deg));
        Some(Breeze {
            from: self.measured.map(|air| Bearing::of(-air)).or(estimate)?,
            speed: self.measured.map(|air| Speed::from_mps(air.length())),
            beat_deg: beat.spread_deg.map_or(45.0, |spread_deg| spread_deg / 2.0),
            run_deg: run.spread_deg.map_or(25.0, |spread_deg| spread_deg / 2.0),
        })
    }
}

/// The mean of the fleet's wind readings over the last step.
fn measured(fleet: &BTreeMap<u32, Competitor>, time: Time) -> Option<DVec2> {
    let recent = fleet.values().flat_map(|Competitor { track, .. }| {
        &track.points()[track.count_by(time.plus_seconds(-STEP_S))..track.count_by(time)]
    });
    let (sum, count) = recent
        .filter_map(|point| point.air())
        .fold((DVec2::ZERO, 0.0), |(sum, count), air| (sum + air, count + 1.0));
    (count > 0.0).then(|| sum / count)
}

/// What the boats on one leg have lately done.
struct LegTacking {
    axis: Bearing,
    spread_deg: f64,
    gained_mps: f64,
    samples: f64,
}

fn zigzags(
    fleet: &BTreeMap<u32, Competitor>,
    history: &CourseHistory,
    time: Time,
) -> Vec<LegTacking> {
    let barriers = &history.at(time).barriers;
    let local = LocalFrame::at(LatLon::from_earth_centred(barriers[0].middle)).rotation();
    let mut legs = vec![Vec::new(); barriers.len() + 1];
    for Competitor { track, record, .. } in fleet.values() {
        let seen = |time: Time| {
            let (before, after, share) = track.between(time)?;
            (after.time.seconds_since(before.time) <= LONGEST_GAP_S || share == 0.0)
                .then(|| before.place.lerp(after.place, share))
        };
        let times = (0..=SAMPLES.0).map(|back| time.plus_seconds(-SAMPLES.1 * back as f64));
        let places: Vec<_> = times.map(|time| (time, seen(time))).collect();
        for pair in places.windows(2) {
            if let [(_, Some(to)), (since, Some(from))] = *pair {
                legs[record.next(since)].push((local * (to - from)).truncate() / SAMPLES.1);
            }
        }
    }
    let zigzag = |next: usize| {
        let leg = local * towards(barriers[next - 1].middle, barriers[next].middle);
        LegTacking::along(Bearing::of(leg.truncate()), &legs[next])
    };
    (1..barriers.len()).filter_map(zigzag).collect()
}

impl LegTacking {
    fn along(leg: Bearing, velocities: &[DVec2]) -> Option<Self> {
        let under_way = || velocities.iter().filter(|velocity| velocity.length() > LEAST_MPS);
        let [left, right] = [-1.0, 1.0].map(|side| {
            let off_deg = under_way().map(|&velocity| side * leg.turn_to(Bearing::of(velocity)));
            let mut off_deg: Vec<_> =
                off_deg.filter(|angle_deg| ZIGZAG_DEG.contains(angle_deg)).collect();
            off_deg.sort_by(f64::total_cmp);
            off_deg
        });
        // On a reach a few stray to each side, and most sail straight.
        let (samples, fewer) = (left.len() + right.len(), left.len().min(right.len()));
        if fewer < 4 || 10 * fewer < samples || 3 * samples < 2 * under_way().count() {
            return None;
        }
        let [left_deg, right_deg] = [left, right].map(|sorted| sorted[sorted.len() / 2]);
        let axis = leg.turned((right_deg - left_deg) / 2.0);
        let gained_mps = under_way().sum::<DVec2>().dot(axis.unit()) / under_way().count() as f64;
        Some(Self { axis, spread_deg: left_deg + right_deg, gained_mps, samples: samples as f64 })
    }
}
