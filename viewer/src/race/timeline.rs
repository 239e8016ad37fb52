//! Which moment of a race or a trip is shown, and how that moves on.

use abeam_nav::Time;

pub const SPEEDS: [f64; 11] = [0.25, 0.5, 1.0, 2.0, 4.0, 8.0, 16.0, 30.0, 100.0, 300.0, 1000.0];

/// What there is to see.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Span {
    pub from: Time,
    /// It is before `from` while the race is still to come.
    pub until: Time,
    /// Whether `until` moves on with the clock.
    pub is_open: bool,
}

impl Span {
    pub fn seconds(self) -> f64 {
        self.until.seconds_since(self.from).max(0.0)
    }
}

#[derive(Debug, Clone, Copy, PartialEq)]
enum Motion {
    Live,
    Playing,
    Paused,
    /// It ran to the end. If the race is started again, it is live.
    Ended,
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Timeline {
    time: Time,
    motion: Motion,
    /// An index into [`SPEEDS`].
    gear: usize,
}

impl Timeline {
    const NATURAL: usize = 2;

    pub fn live(now: Time) -> Self {
        Self { time: now, motion: Motion::Live, gear: Self::NATURAL }
    }

    pub fn time(self) -> Time {
        self.time
    }

    pub fn is_live(self) -> bool {
        self.motion == Motion::Live
    }

    pub fn is_paused(self) -> bool {
        matches!(self.motion, Motion::Paused | Motion::Ended)
    }

    pub fn speed(self) -> f64 {
        SPEEDS[self.gear]
    }

    /// Between the moments that are worth loading: about eight for each second of watching.
    pub fn step_s(self) -> u32 {
        if self.is_paused() { 1 } else { ((self.speed() / 8.0).ceil() as u32).next_power_of_two() }
    }

    /// A replay that catches up with a race that is still on becomes live.
    pub fn advance(&mut self, elapsed_s: f64, span: Span) {
        let wanted = match self.motion {
            Motion::Live | Motion::Ended => span.until,
            Motion::Playing => self.time.plus_seconds(elapsed_s * self.speed()),
            Motion::Paused => self.time,
        };
        self.time = wanted.max(span.from).min(span.until);
        match (self.time == span.until && self.motion != Motion::Paused, span.is_open) {
            (true, true) => *self = Self::live(self.time),
            (true, false) => self.motion = Motion::Ended,
            (false, _) => {}
        }
    }

    /// It stays paused if it was.
    pub fn seek(&mut self, time: Time) {
        self.time = time;
        self.motion = if self.is_paused() { Motion::Paused } else { Motion::Playing };
    }

    pub fn play(&mut self) {
        self.motion = Motion::Playing;
    }

    pub fn pause(&mut self) {
        self.motion = Motion::Paused;
    }

    pub fn can_shift(self, gears: isize) -> bool {
        let gear = self.gear.checked_add_signed(gears);
        gear.is_some_and(|it| it < SPEEDS.len()) && !(self.is_live() && gears > 0)
    }

    pub fn shift(&mut self, gears: isize) {
        if self.can_shift(gears) {
            self.gear = self.gear.saturating_add_signed(gears);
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
            let (span, mut it) =
                (Span { from: at(0.0), until: at(600.0), is_open }, Timeline::live(at(600.0)));
            it.seek(at(-50.0));
            it.advance(0.0, span);
            assert_eq!((it.time(), it.is_live()), (at(0.0), false));
            (0..20).for_each(|_| it.shift(1));
            it.advance(0.5, span);
            assert_eq!((it.time(), it.speed(), it.step_s()), (at(500.0), 1000.0, 128));
            it.advance(0.5, span);
            assert_eq!((it.time(), it.is_live(), it.is_paused()), (at(600.0), is_open, !is_open));
            it.advance(0.5, Span { until: at(700.0), is_open: true, ..span });
            assert_eq!(
                (it.time(), it.is_live()),
                (at(700.0), true),
                "the race has been started again"
            );
        }
    }

    #[test]
    fn a_pause_holds_its_moment_while_the_race_goes_on() {
        let mut it = Timeline::live(at(100.0));
        it.pause();
        it.advance(30.0, Span { from: at(0.0), until: at(130.0), is_open: true });
        assert_eq!((it.time(), it.is_live()), (at(100.0), false));
    }
}
