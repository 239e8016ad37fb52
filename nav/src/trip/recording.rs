//! A track that is short enough to send, and where the boat was at any moment of it.

use glam::{DVec2, DVec3};

use crate::motion::Pose;
use crate::{Bearing, Fix, LatLon, LocalFrame, Time};

/// A place is the mean over twice this, and a velocity is taken over twice the next, to calm GPS noise.
const SMOOTHING_S: (f64, f64) = (1.0, 3.0);

/// A heading is taken over at least this much of the track.
const HEADING_M: f64 = 8.0;

/// Keeps about so many fixes, evenly over a span, and both ends of every run.
#[derive(Debug)]
pub struct TrackThinner {
    step_s: f64,
    runs: Vec<Vec<Fix>>,
    is_running: bool,
}

impl TrackThinner {
    pub fn new((from, to): (Time, Time), most: usize) -> Self {
        Self { step_s: to.seconds_since(from) / most as f64, runs: Vec::new(), is_running: false }
    }

    pub fn add(&mut self, fix: Fix) {
        let is_running = std::mem::replace(&mut self.is_running, true);
        let Some(run) = self.runs.last_mut().filter(|_| is_running) else {
            return self.runs.push(vec![fix]);
        };
        if matches!(run[..], [.., kept, last] if last.time.seconds_since(kept.time) < self.step_s) {
            run.pop();
        }
        run.push(fix);
    }

    /// The next fix begins a new run.
    pub fn interrupt(&mut self) {
        self.is_running = false;
    }

    pub fn finish(self) -> Recording {
        Recording::new(self.runs)
    }
}

/// Runs of fixes, in time order. Nothing is known of the boat between one run and the next.
#[derive(Debug, Clone, Default)]
pub struct Recording(Vec<Vec<Fix>>);

impl Recording {
    pub fn new(mut runs: Vec<Vec<Fix>>) -> Self {
        runs.retain(|run| !run.is_empty());
        Self(runs)
    }

    pub fn runs(&self) -> &[Vec<Fix>] {
        &self.0
    }

    pub fn fixes(&self) -> impl DoubleEndedIterator<Item = &Fix> + Clone {
        self.0.iter().flatten()
    }

    pub fn span(&self) -> Option<(Time, Time)> {
        Some((self.fixes().next()?.time, self.fixes().next_back()?.time))
    }

    /// The run that holds a time.
    pub fn run_at(&self, time: Time) -> Option<&[Fix]> {
        let run = self.0.get(self.0.partition_point(|run| run[run.len() - 1].time < time))?;
        (run[0].time <= time).then_some(run)
    }

    pub fn place_at(&self, time: Time) -> Option<LatLon> {
        Some(smoothed(self.run_at(time)?, time))
    }

    pub fn pose_at(&self, time: Time) -> Option<Pose> {
        let run = self.run_at(time)?;
        let (position, first, last) = (smoothed(run, time), run[0].time, run[run.len() - 1].time);
        let frame = LocalFrame::at(position).rotation();
        let over = |half_s: f64| {
            let [from, to] =
                [-half_s, half_s].map(|offset_s| time.plus_seconds(offset_s).clamp(first, last));
            ((frame * (point(run, to) - point(run, from))).truncate(), to.seconds_since(from))
        };
        let (moved_m, seconds) = over(SMOOTHING_S.1);
        // Each longer look has a say only as far as the shorter ones have seen too little way.
        let (mut way, mut say) = (DVec2::ZERO, 1.0);
        for (moved_m, _) in
            [1.0, 4.0, 30.0, 300.0, 30_000.0].map(|factor| over(factor * SMOOTHING_S.1))
        {
            let trust = (moved_m.length() / HEADING_M).min(1.0).powi(2);
            (way, say) = (way + say * trust * moved_m.normalize_or_zero(), say * (1.0 - trust));
        }
        Some(Pose::new(position, moved_m / seconds.max(1e-3), Bearing::of(way)))
    }
}

fn smoothed(run: &[Fix], time: Time) -> LatLon {
    let points = [-1.0, -0.5, 0.0, 0.5, 1.0]
        .map(|share| point(run, time.plus_seconds(share * SMOOTHING_S.0)));
    LatLon::from_earth_centred(points.into_iter().sum::<DVec3>() / 5.0)
}

/// Earth-centred, so that 180° is nothing special. Beyond an end of the run, it is that end.
fn point(run: &[Fix], time: Time) -> DVec3 {
    let next = run.partition_point(|fix| fix.time <= time);
    let (one, other) = (&run[next.saturating_sub(1)], &run[next.min(run.len() - 1)]);
    let share = time.seconds_since(one.time) / other.time.seconds_since(one.time).max(1e-3);
    one.position.earth_centred().lerp(other.position.earth_centred(), share.clamp(0.0, 1.0))
}
