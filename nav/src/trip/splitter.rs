//! Where one trip ends and the next begins.

use std::time::Duration;

use super::TripMeter;
use super::meter::SWING_M;
use crate::{Fix, Time};

/// Over a long silence, a boat that made good less than this, which is a knot, was not on passage.
const PASSAGE_MPS: f64 = 0.5;

/// Finds where a boat's trips begin and end, a fix at a time.
#[derive(Debug, Default)]
pub struct TripSplitter {
    meter: TripMeter,
    last: Option<Fix>,
    trips: Vec<(Time, Time)>,
}

impl TripSplitter {
    /// A stop that lasts this long ends a trip. It is longer than a lunch, and shorter than a night.
    pub const REST: Duration = Duration::from_hours(4);

    /// A longer silence ends one, however far the boat has gone. Ocean trackers report more often.
    pub const LONGEST_SILENCE: Duration = Duration::from_hours(24);

    /// Takes in the next fix. Fixes must come in time order.
    pub fn add(&mut self, fix: Fix) {
        if let Some(last) = self.last.filter(|last| fix.time >= last.time + Self::REST) {
            let mps = last.position.distance_m(fix.position) / fix.time.seconds_since(last.time);
            if mps < PASSAGE_MPS || fix.time > last.time + Self::LONGEST_SILENCE {
                self.interrupt();
            }
        }
        self.meter.add(fix);
        self.last = Some(fix);
    }

    /// No trip runs from the last fix to the next.
    pub fn interrupt(&mut self) {
        let meter = std::mem::take(&mut self.meter);
        let Some((first, last)) = meter.span() else { return };
        let rests = meter
            .all_stops()
            .iter()
            .filter(|stop| stop.to >= stop.from + Self::REST || meter.is_berth(stop));
        let rests = rests.map(|stop| (stop.from, stop.to, stop.figures.distance_m));
        let (mut left, mut left_m) = (first, 0.0);
        for (arrived, leaves, run_m) in rests.chain([(last, last, meter.figures().distance_m)]) {
            self.trips.extend((run_m - left_m >= SWING_M).then_some((left, arrived)));
            (left, left_m) = (leaves, run_m);
        }
    }

    /// When each trip left and arrived.
    pub fn finish(mut self) -> Vec<(Time, Time)> {
        self.interrupt();
        self.trips
    }
}
