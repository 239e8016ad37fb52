//! What the controls of time work on, in a race or on a trip.

use abeam_nav::Time;

use super::timeline::{TimeSpan, Timeline};

/// A jump to an event lands this long before it, so that it is seen to happen.
const RUN_UP_S: f64 = 12.0;

/// What the user can do to the time of a race or a trip.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) enum PlaybackCommand {
    PlayOrPause,
    Seek(Time),
    /// Moves by this many seconds of watching, so a faster replay moves further.
    Skip(f64),
    /// Plays from just before an event at this time.
    PlayEvent(Time),
    /// Moves up or down the list of speeds by this many steps.
    ShiftSpeed(isize),
    GoLive,
}

/// A copy of a race's or a trip's timeline, with all else that its controls show.
#[derive(Debug)]
pub(crate) struct Playback {
    pub timeline: Timeline,
    pub span: TimeSpan,
    /// The time that the clock counts from.
    pub start: Time,
    /// The time of each highlight, with its icon.
    pub highlights: Vec<(Time, char)>,
}

impl Playback {
    /// Returns the timeline as a command leaves it.
    pub(crate) fn after(mut self, command: PlaybackCommand) -> Timeline {
        match command {
            PlaybackCommand::PlayOrPause => self.play_or_pause(),
            PlaybackCommand::Seek(time) => self.timeline.seek(time),
            PlaybackCommand::Skip(seconds) => self
                .timeline
                .seek(self.timeline.time().plus_seconds(seconds * self.timeline.speed())),
            PlaybackCommand::PlayEvent(time) => self.play_event(time),
            PlaybackCommand::ShiftSpeed(steps) => self.timeline.shift(steps),
            PlaybackCommand::GoLive => self.timeline = Timeline::live(self.span.until),
        }
        self.timeline
    }

    fn play_event(&mut self, event: Time) {
        self.timeline.seek(event.plus_seconds(-RUN_UP_S));
        self.timeline.play();
    }

    /// Returns the highlight that is before or after the one being watched.
    pub(crate) fn neighbouring_highlight(&self, is_later: bool) -> Option<Time> {
        let times = self.highlights.iter().map(|&(time, _)| time);
        let time = self.timeline.time();
        match is_later {
            true => times.filter(|highlight| highlight.seconds_since(time) > RUN_UP_S + 1.0).min(),
            false => times.filter(|&highlight| highlight < time).max(),
        }
    }

    /// At the end, this plays from the start again.
    fn play_or_pause(&mut self) {
        match self.timeline.is_paused() {
            _ if !self.span.is_open && self.span.until == self.timeline.time() => {
                self.play_event(self.start)
            }
            true => self.timeline.play(),
            false => self.timeline.pause(),
        }
    }
}
