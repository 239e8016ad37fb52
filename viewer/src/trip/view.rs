//! One trip that is being replayed.

use std::time::Duration;

use abeam_client::TripQuery;
use abeam_nav::Time;
use abeam_protocol::TripId;

use super::data::TripData;
use super::key::TripKey;
use crate::net::{Fetched, RelayClient};
use crate::playback::{Playback, TimeSpan, Timeline};
use crate::ui::icons;

/// A trip that is being replayed.
#[derive(Debug)]
pub(crate) struct TripView {
    pub id: TripId,
    pub key: Option<TripKey>,
    pub data: Fetched<TripData>,
    pub timeline: Timeline,
}

impl TripView {
    /// The replay starts paused, by default at the trip's start.
    pub(crate) fn of(id: TripId, key: Option<TripKey>, opens_at: Option<Time>) -> Self {
        let mut timeline = Timeline::live(opens_at.unwrap_or(Time::MIN));
        timeline.pause();
        Self { id, key, data: Fetched::with_max_age(Duration::from_mins(1)), timeline }
    }

    pub(crate) fn query(&self, is_shared: bool) -> TripQuery {
        let mut query = TripQuery::default();
        query.key = self.key.map(|key| key.to_string().into());
        query.shared = is_shared;
        query
    }

    pub(crate) fn advance(&mut self, relay: &RelayClient, elapsed_s: f64) {
        let id = self.id;
        let query = self.query(false);
        self.data.get(relay, |api| TripData::load(api, id, query));
        if let Some(span) = self.span() {
            self.timeline.advance(elapsed_s, span);
        }
    }

    fn span(&self) -> Option<TimeSpan> {
        self.data.value.as_ref()?.track.span().map(|(from, until)| TimeSpan {
            from,
            until,
            is_open: false,
        })
    }

    pub(crate) fn playback(&self) -> Option<Playback> {
        let span = self.span()?;
        let details = &self.data.value.as_ref()?.details;
        let stops = details.stops.iter().map(|stop| (stop.from, icons::ANCHOR));
        let meetings = details.meetings.iter().map(|meeting| (meeting.time, icons::FRIENDS));
        let photos = details
            .photos
            .iter()
            .filter_map(|photo| Some((photo.lat.and(photo.taken)?, icons::PHOTO)));
        let arrivals = details.arrivals.iter().map(|arrival| (arrival.time, '•'));
        let highlights = stops.chain(meetings).chain(photos).chain(arrivals).collect();
        Some(Playback { timeline: self.timeline, span, start: span.from, highlights })
    }
}
