//! What the controls of time work on, in a race or on a trip.

use abeam_nav::Time;

use super::{Span, Timeline};

/// A jump to an event lands this long before it, so that it is seen to happen.
const RUN_UP_S: f64 = 12.0;

#[derive(Debug)]
pub struct Deck<'a> {
    pub timeline: &'a mut Timeline,
    pub span: Span,
    /// What its clock counts from.
    pub start: Time,
    /// Each with its icon.
    pub highlights: Vec<(Time, char)>,
}

impl Deck<'_> {
    pub fn watch(&mut self, event: Time) {
        self.timeline.seek(event.plus_seconds(-RUN_UP_S));
        self.timeline.play();
    }

    /// The highlight that is before or after the one being watched.
    pub fn neighbouring_highlight(&self, is_later: bool) -> Option<Time> {
        let (time, times) = (self.timeline.time(), self.highlights.iter().map(|it| it.0));
        match is_later {
            true => times.filter(|it| it.seconds_since(time) > RUN_UP_S + 1.0).min(),
            false => times.filter(|&it| it < time).max(),
        }
    }

    /// At the end, it plays from the start again.
    pub fn play_or_pause(&mut self) {
        match self.timeline.is_paused() {
            _ if !self.span.is_open && self.span.until == self.timeline.time() => {
                self.watch(self.start)
            }
            true => self.timeline.play(),
            false => self.timeline.pause(),
        }
    }
}
