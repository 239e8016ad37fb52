//! The time of a fix that has only just come, whatever its source believes.

use super::TimeKnown;
use crate::{Fix, Time};

/// GPS counts weeks in ten bits, and an old receiver starts again from 1999 or 1980.
const ROLLOVER_MS: i64 = 1024 * 7 * 86_400_000;
/// A source that is out by more is not telling the time: it is wrong, or is playing a recording.
const AGREEMENT_S: f64 = 30.0;
const YEAR_S: f64 = 366.0 * 86_400.0;

/// The time with whole rollovers added, if that brings it to within a day of `now`.
pub fn undo_week_rollover(time: Time, now: Time) -> Time {
    let corrected = nearest_era(time, now);
    if corrected.seconds_since(now).abs() < 86_400.0 { corrected } else { time }
}

fn nearest_era(time: Time, now: Time) -> Time {
    let rollovers = (now.unix_ms() - time.unix_ms() + ROLLOVER_MS / 2) / ROLLOVER_MS;
    time.plus_ms(rollovers.clamp(0, 2) * ROLLOVER_MS)
}

/// Gives each fix of a live source its time: the source's own if that is believable, and otherwise
/// the time that the fix came.
#[derive(Debug, Default)]
pub struct Timestamper {
    /// The last fix that had to be given a time: its source's, and the one that it got.
    last_stamped: Option<(Time, Time)>,
}

impl Timestamper {
    /// Whether the source's own times have been overruled.
    pub fn is_overruling(&self) -> bool {
        self.last_stamped.is_some()
    }

    /// `now_is_sure` is false for a computer that may have no clock of its own. Such a one wakes up
    /// in the past, so a receiver that is somewhat ahead of it is believed.
    pub fn stamp(&mut self, mut fix: Fix, dating: TimeKnown, now: Time, now_is_sure: bool) -> Fix {
        let claimed = match dating {
            TimeKnown::Dated => Some(nearest_era(fix.time, now)),
            TimeKnown::TimeOfDay => {
                Some(now.nearest_with_time_of_day(fix.time.millisecond_of_day()))
            }
            TimeKnown::Untimed => None,
        };
        let lead_s = if dating == TimeKnown::Dated && !now_is_sure { YEAR_S } else { AGREEMENT_S };
        if let Some(time) =
            claimed.filter(|time| (-AGREEMENT_S..lead_s).contains(&time.seconds_since(now)))
        {
            self.last_stamped = None;
            return Fix { time, ..fix };
        }
        let told = std::mem::replace(&mut fix.time, now);
        if let Some((told_before, stamped_before)) = self.last_stamped {
            fix.time = now.max(stamped_before.plus_ms(1));
            // A recording can be played faster than it was sailed.
            let pace = told.seconds_since(told_before) / fix.time.seconds_since(stamped_before);
            fix.pace = if pace > 1.5 { pace.min(Fix::MOST_PACE).round() } else { 1.0 };
        }
        self.last_stamped = Some((told, fix.time));
        fix
    }
}
