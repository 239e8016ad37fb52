//! The relay's clock, as well as this machine can know it.

use std::collections::VecDeque;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use abeam_nav::Time;
use web_time::{Instant, SystemTime, UNIX_EPOCH};

/// Of this many recent round trips, the quickest is trusted: it left the least room for error.
const SAMPLES: usize = 8;
/// A small correction runs the clock this much fast or slow, which nobody can see in the waves.
const SLEW: f64 = 0.05;
/// A correction that is larger than this is made at once.
const STEP_S: f64 = 1.0;

/// The relay's clock, as far as it is known. It starts as this machine's, and follows the relay's
/// from the first connection on. Clones share what they learn.
#[derive(Debug, Clone)]
pub struct Clock {
    started: Instant,
    estimate: Arc<Mutex<Estimate>>,
}

impl Default for Clock {
    fn default() -> Self {
        let unix_s = SystemTime::now().duration_since(UNIX_EPOCH).unwrap_or_default().as_secs_f64();
        Self { started: Instant::now(), estimate: Arc::new(Mutex::new(Estimate::new(unix_s))) }
    }
}

impl Clock {
    /// The time now, by the relay's clock.
    pub fn now(&self) -> Time {
        self.estimate().time(self.local_s())
    }

    /// Whether the clock has heard the relay's time, and is not only this machine's.
    pub fn is_set(&self) -> bool {
        !self.estimate().samples.is_empty()
    }

    /// Seconds on this machine's steady clock.
    pub(crate) fn local_s(&self) -> f64 {
        self.started.elapsed().as_secs_f64()
    }

    /// Learns from a reply, which has just come, to something that was sent at `sent_s`.
    pub(crate) fn observe(&self, sent_s: f64, relay_time: Time) {
        self.estimate().observe(sent_s, relay_time, self.local_s());
    }

    fn estimate(&self) -> MutexGuard<'_, Estimate> {
        self.estimate.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

#[derive(Debug, Clone, Copy)]
struct Sample {
    offset_s: f64,
    round_trip_s: f64,
}

/// The offset from local seconds to the relay's Unix seconds.
#[derive(Debug)]
struct Estimate {
    samples: VecDeque<Sample>,
    /// The offset was `from_s` at `since_s`, and is on its way to `target_s`.
    from_s: f64,
    since_s: f64,
    target_s: f64,
}

impl Estimate {
    fn new(offset_s: f64) -> Self {
        Self { samples: VecDeque::new(), from_s: offset_s, since_s: 0.0, target_s: offset_s }
    }

    fn time(&self, local_s: f64) -> Time {
        Time::UNIX_EPOCH.plus_seconds(local_s + self.offset_s(local_s))
    }

    fn offset_s(&self, local_s: f64) -> f64 {
        let most_s = SLEW * (local_s - self.since_s).max(0.0);
        self.from_s + (self.target_s - self.from_s).clamp(-most_s, most_s)
    }

    fn observe(&mut self, sent_s: f64, relay_time: Time, received_s: f64) {
        let offset_s = relay_time.unix_s() - (sent_s + received_s) / 2.0;
        let new = Sample { offset_s, round_trip_s: received_s - sent_s };
        // Samples that no delay can reconcile with this one are from before a sleep or a clock step.
        self.samples.retain(|old| {
            (old.offset_s - offset_s).abs() <= (old.round_trip_s + new.round_trip_s) / 2.0 + 0.01
        });
        if self.samples.len() == SAMPLES {
            self.samples.pop_front();
        }
        self.samples.push_back(new);

        let best = self.samples.iter().min_by(|a, b| a.round_trip_s.total_cmp(&b.round_trip_s));
        let (shown_s, target_s) = (self.offset_s(received_s), best.unwrap_or(&new).offset_s);
        self.from_s = if (target_s - shown_s).abs() > STEP_S { target_s } else { shown_s };
        (self.since_s, self.target_s) = (received_s, target_s);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn relay_time(local_s: f64) -> Time {
        Time::from_unix_ms(1_780_000_000_000).plus_seconds(local_s)
    }

    #[test]
    fn a_wrong_local_clock_is_corrected_and_slow_replies_are_outvoted() {
        let mut estimate = Estimate::new(0.0);
        for (sent_s, out_s, back_s) in [(1.0, 0.9, 0.1), (5.0, 0.02, 0.02), (9.0, 0.02, 3.0)] {
            estimate.observe(sent_s, relay_time(sent_s + out_s), sent_s + out_s + back_s);
        }
        assert!(estimate.time(20.0).seconds_since(relay_time(20.0)).abs() <= 0.001);
    }

    #[test]
    fn a_small_correction_never_turns_time_back() {
        let mut estimate = Estimate::new(relay_time(0.5).unix_s());
        let before = estimate.time(1.0);
        estimate.observe(1.0, relay_time(1.0), 1.0);
        assert_eq!(estimate.time(1.0), before);
        assert!((0..2000).map(|step| estimate.time(1.0 + f64::from(step) / 100.0)).is_sorted());
        assert_eq!(estimate.time(21.0), relay_time(21.0));
    }

    #[test]
    fn the_first_reply_after_a_sleep_is_believed() {
        let mut estimate = Estimate::new(0.0);
        estimate.observe(1.0, relay_time(1.0), 1.0);
        estimate.observe(2.0, relay_time(3602.1), 2.2);
        assert_eq!(estimate.time(3.0), relay_time(3603.0));
    }
}
