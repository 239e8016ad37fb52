//! Reliving a trip from the logbook.

mod voyage;

use std::time::Duration;

use abeam_client::Telling;
use abeam_nav::Time;
use abeam_protocol::TripId;

pub use self::voyage::{Voyage, title};
use crate::TripKey;
use crate::app::{Loaded, Remote};
use crate::race::{Deck, Span, Timeline};
use crate::ui::icons;

#[derive(Debug)]
pub struct Replay {
    pub id: TripId,
    pub key: Option<TripKey>,
    pub voyage: Loaded<Voyage>,
    pub timeline: Timeline,
}

impl Replay {
    /// It is paused, by default at its start.
    pub fn of(id: TripId, key: Option<TripKey>, opens_at: Option<Time>) -> Self {
        let mut timeline = Timeline::live(opens_at.unwrap_or(Time::MIN));
        timeline.pause();
        Self { id, key, voyage: Loaded::lasting(Duration::from_mins(1)), timeline }
    }

    pub fn telling(&self, is_shared: bool) -> Telling {
        let mut telling = Telling::default();
        (telling.key, telling.shared) = (self.key.map(|it| it.to_string().into()), is_shared);
        telling
    }

    pub fn advance(&mut self, remote: &Remote, elapsed_s: f64) {
        let (id, telling) = (self.id, self.telling(false));
        self.voyage.get(remote, |api| Voyage::load(api, id, telling));
        if let Some(span) = self.span() {
            self.timeline.advance(elapsed_s, span);
        }
    }

    fn span(&self) -> Option<Span> {
        self.voyage.value.as_ref()?.track.span().map(|(from, until)| Span {
            from,
            until,
            is_open: false,
        })
    }

    pub fn deck(&mut self) -> Option<Deck<'_>> {
        let (span, story) = (self.span()?, &self.voyage.value.as_ref()?.story);
        let stops = story.stops.iter().map(|it| (it.from, icons::ANCHOR));
        let meetings = story.meetings.iter().map(|it| (it.time, icons::FRIENDS));
        let photos =
            story.photos.iter().filter_map(|it| Some((it.lat.and(it.taken)?, icons::PHOTO)));
        let arrivals = story.arrivals.iter().map(|it| (it.time, '•'));
        let highlights = stops.chain(meetings).chain(photos).chain(arrivals).collect();
        Some(Deck { timeline: &mut self.timeline, span, start: span.from, highlights })
    }
}
