//! Smooth motion from occasional fixes.
//!
//! A boat is shown where it probably is now: dead reckoning from its newest fix, for a bounded
//! time. When the next fix disagrees, the difference is faded out, so position, velocity and
//! heading never jump. Showing the past and interpolating would be exact, but would put a boat that
//! reports once a minute a minute behind the one alongside it.

use glam::DVec2;

use crate::{Bearing, Fix, LatLon, LocalFrame, Speed, Time};

/// Reckoning lasts this many reporting intervals, so a fix that is a little late goes unnoticed.
const INTERVALS_TO_RECKON: f64 = 1.5;
/// The least and the most seconds that reckoning lasts. After them the boat coasts to a stop, for a
/// third as long again.
const RECKONING_S: (f64, f64) = (2.0, 75.0);
/// How long a correction takes: the reporting interval, within these limits.
const CORRECTION_S: (f64, f64) = (0.6, 20.0);
/// A fix's age is made up for only as far as a network explains it. More is a wrong clock.
const MAX_LATENCY_S: f64 = 2.0;
/// An error beyond this is a boat that was carried elsewhere, and is not sailed off.
const RELOCATION_M: f64 = 2000.0;
/// Below this, a course is GPS noise and the bow stays where it was.
const STEERAGE_MPS: f64 = 0.25;
/// Turns are shown no faster than this on average. A dinghy tacks at about this rate.
const TURN_DEG_PER_S: f64 = 45.0;

/// Where a boat is shown, and how it moves there.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct Pose {
    pub position: LatLon,
    /// (East, north) metres a second.
    pub velocity: DVec2,
    pub heading: Bearing,
}

impl Pose {
    pub fn new(position: LatLon, velocity: DVec2, heading: Bearing) -> Self {
        Self { position, velocity, heading }
    }
}

/// One boat's motion. Between two fixes, [`Motion::pose`] is a pure function of time.
#[derive(Debug, Clone)]
pub struct Motion {
    fix: Fix,
    arrived: Time,
    /// Measured if the fix has speed and course, else taken from the last two fixes.
    velocity: Option<DVec2>,
    heading: Bearing,
    /// The longest recent gap between fixes.
    interval_s: Option<f64>,
    correction: Correction,
}

/// How far the shown boat was from the new estimate when the fix arrived.
#[derive(Debug, Clone, Copy, Default)]
struct Correction {
    offset_m: DVec2,
    velocity: DVec2,
    turn_deg: f64,
    heel_deg: f64,
}

impl Motion {
    /// Starts from the first fix, which reached us at `now`.
    pub fn new(fix: Fix, now: Time) -> Self {
        let heading = fix.heading.or(fix.cog).unwrap_or_default();
        let mut motion = Self {
            fix,
            arrived: now,
            velocity: measured_velocity(&fix),
            heading,
            interval_s: None,
            correction: Correction::default(),
        };
        if now.seconds_since(fix.time) > RECKONING_S.1 {
            motion.velocity = None;
        }
        motion
    }

    /// Takes in a fix that reached us at `now`. One that is not the newest is ignored.
    pub fn update(&mut self, fix: Fix, now: Time) {
        if fix.time <= self.fix.time {
            return;
        }
        let (shown, heel_deg) = (self.pose(now), self.heel_deg(now));
        if shown.position.distance_m(fix.position) > RELOCATION_M {
            *self = Self::new(fix, now);
            return;
        }
        let frame = LocalFrame::at(fix.position);
        let gap_s = fix.time.seconds_since(self.fix.time);
        let velocity = measured_velocity(&fix).unwrap_or_else(|| {
            let over_gap = -frame.locate(self.fix.position).truncate() / gap_s;
            // Fixes less than a second apart differ mostly by noise, so they are averaged.
            self.velocity.map_or(over_gap, |before| before.lerp(over_gap, gap_s.min(1.0)))
        });
        let course = (velocity.length() > STEERAGE_MPS).then(|| Bearing::of(velocity));

        self.fix = fix;
        self.arrived = now;
        self.velocity = Some(velocity);
        self.heading = fix.heading.or(course).unwrap_or(self.heading);
        self.interval_s = Some(gap_s.max(0.7 * self.interval_s.unwrap_or(0.0)).min(RECKONING_S.1));
        let (offset_m, velocity) = self.reckon(0.0);
        self.correction = Correction {
            offset_m: frame.locate(shown.position).truncate() - offset_m,
            velocity: shown.velocity - velocity,
            turn_deg: self.heading.turn_to(shown.heading),
            heel_deg: heel_deg.zip(fix.readings.heel_deg).map_or(0.0, |(shown, now)| shown - now),
        };
    }

    /// The newest fix.
    pub fn fix(&self) -> &Fix {
        &self.fix
    }

    /// The measured speed, or failing that an estimate from the last two fixes.
    pub fn speed(&self) -> Option<Speed> {
        self.fix.sog.or(self.velocity.map(|velocity| Speed::from_mps(velocity.length())))
    }

    /// The measured heel, eased from one fix to the next.
    pub fn heel_deg(&self, now: Time) -> Option<f64> {
        let left = (-now.seconds_since(self.arrived).max(0.0) / CORRECTION_S.0).exp();
        Some(self.fix.readings.heel_deg? + left * self.correction.heel_deg)
    }

    pub fn pose(&self, now: Time) -> Pose {
        let elapsed_s = now.seconds_since(self.arrived).max(0.0);
        let (mut offset_m, mut velocity) = self.reckon(elapsed_s);
        let Correction { offset_m: error_m, velocity: error_mps, turn_deg, .. } = self.correction;

        // A cubic Hermite curve from the error and its rate of change down to nothing.
        let span_s = self.interval_s.unwrap_or(0.0).clamp(CORRECTION_S.0, CORRECTION_S.1);
        let done = (elapsed_s / span_s).min(1.0);
        let left = 1.0 - done;
        offset_m += left * left * ((1.0 + 2.0 * done) * error_m + done * span_s * error_mps);
        velocity += left * (-6.0 * done * error_m / span_s + (1.0 - 3.0 * done) * error_mps);

        // The turn starts at once rather than easing in, or frequent fixes would keep restarting it.
        let turn_s = (turn_deg.abs() / TURN_DEG_PER_S).max(span_s.min(4.0));
        let turn_left = (1.0 - elapsed_s / turn_s).max(0.0);
        let heading = self.heading.turned(turn_deg * turn_left * turn_left);
        Pose { position: self.fix.position.offset(offset_m), velocity, heading }
    }

    /// The offset from the fix, and the velocity, `elapsed_s` after it arrived.
    fn reckon(&self, elapsed_s: f64) -> (DVec2, DVec2) {
        let velocity = self.velocity.unwrap_or_default();
        let latency_s = self.arrived.seconds_since(self.fix.time).clamp(0.0, MAX_LATENCY_S);
        let steady_s = self.interval_s.map_or(RECKONING_S.1, |interval_s| {
            (INTERVALS_TO_RECKON * interval_s).clamp(RECKONING_S.0, RECKONING_S.1)
        });
        let coast_s = steady_s / 3.0;
        let coasted = ((elapsed_s - steady_s) / coast_s).clamp(0.0, 1.0);
        let run_s = latency_s + elapsed_s.min(steady_s) + coast_s * coasted * (1.0 - coasted / 2.0);
        (velocity * run_s, velocity * (1.0 - coasted))
    }
}

fn measured_velocity(fix: &Fix) -> Option<DVec2> {
    Some(fix.cog?.unit() * fix.sog?.mps())
}

#[cfg(test)]
mod tests {
    use super::*;

    const SPEED_MPS: f64 = 3.0;
    const FRAME_MS: i64 = 20;

    /// A boat that beats north across 180°, tacking every 100 seconds.
    fn truth(ms: i64) -> Fix {
        let seconds = ms as f64 / 1000.0;
        let across = (seconds % 200.0 - 100.0).abs() - 50.0;
        let metres = DVec2::new(across, seconds) * SPEED_MPS / 2f64.sqrt();
        let cog = Bearing::from_degrees(if seconds % 200.0 < 100.0 { 315.0 } else { 45.0 });
        Fix::new(Time::from_unix_ms(ms), LatLon::new(-16.5, 180.0).unwrap().offset(metres))
            .with_sog(Speed::from_mps(SPEED_MPS))
            .with_cog(cog)
    }

    /// The largest step, turn and error in any frame of five minutes.
    fn worst(interval_ms: i64, report: impl Fn(Fix) -> Fix) -> (f64, f64, f64) {
        let latency_ms = 80;
        let mut motion = Motion::new(report(truth(0)), Time::from_unix_ms(latency_ms));
        let mut before = motion.pose(Time::from_unix_ms(latency_ms));
        let (mut step_m, mut turn_deg, mut error_m) = (0f64, 0f64, 0f64);
        for sent_ms in (FRAME_MS..300_000).step_by(FRAME_MS as usize) {
            let now = Time::from_unix_ms(sent_ms + latency_ms);
            if sent_ms % interval_ms == 0 {
                motion.update(report(truth(sent_ms)), now);
            }
            let pose = motion.pose(now);
            step_m = step_m.max(pose.position.distance_m(before.position));
            turn_deg = turn_deg.max(pose.heading.turn_to(before.heading).abs());
            error_m = error_m.max(pose.position.distance_m(truth(now.unix_ms()).position));
            before = pose;
        }
        (step_m, turn_deg, error_m)
    }

    #[test]
    fn no_frame_snaps_at_any_rate_from_10_hz_to_one_a_minute() {
        let bare = |fix: Fix| Fix::new(fix.time, fix.position);
        for interval_ms in [100, 1000, 7000, 60_000] {
            for (step_m, turn_deg, error_m) in
                [worst(interval_ms, |fix| fix), worst(interval_ms, bare)]
            {
                assert!(step_m < 0.4, "every {interval_ms} ms: a step of {step_m} m");
                assert!(turn_deg < 2.0, "every {interval_ms} ms: a turn of {turn_deg}°");
                // A tack between fixes cannot be known, and smoothing it costs two metres more.
                let unknowable_m = 2.0 * SPEED_MPS * interval_ms as f64 / 1000.0 + 2.0;
                assert!(error_m < unknowable_m, "every {interval_ms} ms: {error_m} m out");
            }
        }
    }

    #[test]
    fn a_steady_boat_is_shown_where_it_is_now() {
        let mut motion = Motion::new(truth(0), Time::from_unix_ms(300));
        motion.update(truth(60_000), Time::from_unix_ms(60_300));
        let shown = motion.pose(Time::from_unix_ms(99_000)).position;
        assert!(shown.distance_m(truth(99_000).position) < 0.05);
    }

    #[test]
    fn a_silent_boat_coasts_to_a_stop() {
        let mut motion = Motion::new(truth(0), truth(0).time);
        motion.update(truth(1000), truth(1000).time);
        let next_day = motion.pose(Time::from_unix_ms(86_400_000));
        assert_eq!(next_day.velocity, DVec2::ZERO);
        assert!(next_day.position.distance_m(truth(1000).position) < 2.5 * SPEED_MPS);
    }

    #[test]
    fn a_boat_first_seen_long_after_its_fix_stays_there() {
        let motion = Motion::new(truth(0), Time::from_unix_ms(600_000));
        let shown = motion.pose(Time::from_unix_ms(630_000)).position;
        assert!(shown.distance_m(truth(0).position) < 0.001);
    }

    #[test]
    fn a_boat_carried_far_away_appears_there() {
        let mut motion = Motion::new(truth(0), truth(0).time);
        let far = Fix::new(Time::from_unix_ms(1000), LatLon::new(41.0, 2.0).unwrap());
        motion.update(far, far.time);
        assert!(motion.pose(Time::from_unix_ms(1500)).position.distance_m(far.position) < 0.001);
    }

    #[test]
    fn a_late_fix_does_not_move_the_boat_back() {
        let mut motion = Motion::new(truth(5000), truth(5000).time);
        motion.update(truth(1000), truth(5100).time);
        assert_eq!(motion.fix(), &truth(5000));
    }
}
