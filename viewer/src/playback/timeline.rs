//! Which moment of a race or a trip is shown, and how that moves on.

use abeam_nav::Time;

pub(super) const SPEEDS: [f64; 11] =
    [0.25, 0.5, 1.0, 2.0, 4.0, 8.0, 16.0, 30.0, 100.0, 300.0, 1000.0];

/// The times that there are to see.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct TimeSpan {
    pub from: Time,
    /// The end is before `from` while the race is still to come.
    pub until: Time,
    /// Whether `until` moves on with the clock.
    pub is_open: bool,
}

impl TimeSpan {
    pub(crate) fn seconds(self) -> f64 {
        self.until.seconds_since(self.from).max(0.0)
    }
}

#[derive(Debug, Clone, Copy, PartialEq)]
enum PlayState {
    Live,
    Playing,
    Paused,
    /// The replay ran to the end. If the race is started again, it becomes live.
    Ended,
}

/// The time that is shown of a race or a trip, and how fast it moves.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct Timeline {
    time: Time,
    motion: PlayState,
    /// An index into [`SPEEDS`].
    speed_index: usize,
}

impl Timeline {
    const NATURAL: usize = 2;

    pub(crate) fn live(now: Time) -> Self {
        Self { time: now, motion: PlayState::Live, speed_index: Self::NATURAL }
    }

    pub(crate) fn time(self) -> Time {
        self.time
    }

    pub(crate) fn is_live(self) -> bool {
        self.motion == PlayState::Live
    }

    pub(crate) fn is_paused(self) -> bool {
        matches!(self.motion, PlayState::Paused | PlayState::Ended)
    }

    pub(crate) fn speed(self) -> f64 {
        SPEEDS[self.speed_index]
    }

    /// Returns the step between the moments that are worth loading: about eight for each second of
    /// watching.
    pub(crate) fn step_s(self) -> u32 {
        if self.is_paused() { 1 } else { ((self.speed() / 8.0).ceil() as u32).next_power_of_two() }
    }

    /// A replay that catches up with a race that is still on becomes live.
    pub(crate) fn advance(&mut self, elapsed_s: f64, span: TimeSpan) {
        let wanted = match self.motion {
            PlayState::Live | PlayState::Ended => span.until,
            PlayState::Playing => self.time.plus_seconds(elapsed_s * self.speed()),
            PlayState::Paused => self.time,
        };
        self.time = wanted.max(span.from).min(span.until);
        match (self.time == span.until && self.motion != PlayState::Paused, span.is_open) {
            (true, true) => *self = Self::live(self.time),
            (true, false) => self.motion = PlayState::Ended,
            (false, _) => {}
        }
    }

    /// Goes to a time. A timeline that was paused stays paused.
    pub(crate) fn seek(&mut self, time: Time) {
        self.time = time;
        self.motion = if self.is_paused() { PlayState::Paused } else { PlayState::Playing };
    }

    pub(crate) fn play(&mut self) {
        self.motion = PlayState::Playing;
    }

    pub(crate) fn pause(&mut self) {
        self.motion = PlayState::Paused;
    }

    pub(crate) fn can_shift(self, steps: isize) -> bool {
        let speed_index = self.speed_index.checked_add_signed(steps);
        speed_index.is_some_and(|speed_index| speed_index < SPEEDS.len())
            && !(self.is_live() && steps > 0)
    }

    pub(crate) fn shift(&mut self, steps: isize) {
        if self.can_shift(steps) {
            self.speed_index = self.speed_index.saturating_add_signed(steps);
            self.seek(self.time);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn at(seconds: f64) -> Time {
        Time::UNIX_EPOCH.plus_seconds(seconds)
    }

    #[test]
    fn a_replay_catches_up_with_a_live_race_and_stops_at_the_end_of_a_finished_one() {
        for is_open in [true, false] {
            let span = TimeSpan { from: at(0.0), until: at(600.0), is_open };
            let mut timeline = Timeline::live(at(600.0));
            timeline.seek(at(-50.0));
            timeline.advance(0.0, span);
            assert_eq!((timeline.time(), timeline.is_live()), (at(0.0), false));
            (0..20).for_each(|_| timeline.shift(1));
            timeline.advance(0.5, span);
            assert_eq!(
                (timeline.time(), timeline.speed(), timeline.step_s()),
                (at(500.0), 1000.0, 128)
            );
            timeline.advance(0.5, span);
            assert_eq!(
                (timeline.time(), timeline.is_live(), timeline.is_paused()),
                (at(600.0), is_open, !is_open)
            );
            timeline.advance(0.5, TimeSpan { until: at(700.0), is_open: true, ..span });
            assert_eq!(
                (timeline.time(), timeline.is_live()),
                (at(700.0), true),
                "the race has been started again"
            );
        }
    }

    #[test]
    fn a_pause_holds_its_moment_while_the_race_goes_on() {
        let mut timeline = Timeline::live(at(100.0));
        timeline.pause();
        timeline.advance(30.0, TimeSpan { from: at(0.0), until: at(130.0), is_open: true });
        assert_eq!((timeline.time(), timeline.is_live()), (at(100.0), false));
    }
}
