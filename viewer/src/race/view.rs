//! One race that is being watched: its timeline, and what is loaded for the time that is shown.

use std::time::Duration;

use abeam_nav::Time;
use abeam_protocol::RaceId;
use abeam_protocol::api::RaceEventKind;
use abeam_protocol::stream::{RaceMoment, RaceUpdate};

use super::frame::{RaceFrame, RaceOverlays};
use super::info::RaceInfo;
use super::laid_course::LaidCourse;
use super::replay_cache::{ReplayCache, step_for};
use super::weather::RaceWeather;
use crate::format;
use crate::net::{Fetched, RelayClient};
use crate::playback::{Playback, RecordedWeather, TimeSpan, Timeline};

/// A race that is over opens this long before its start.
const OPENING_S: f64 = 30.0;
/// A plot of the recent past has this many points.
const RECENT_STEPS: u32 = 75;
pub(super) const TRAIL_STEPS: u32 = 80;
const WAKE_STEPS: u32 = abeam_nav::trail::TRAIL_S as u32 + 1;

/// A change to what is shown of the race.
#[derive(Debug)]
pub(crate) enum RaceCommand {
    SetOverlays(RaceOverlays),
    /// Chooses the entry that the followed boat is compared with.
    CompareWith(Option<u32>),
}

/// A race that is being watched.
#[derive(Debug)]
pub(crate) struct RaceView {
    pub id: RaceId,
    pub info: Fetched<RaceInfo>,
    revision: Option<u32>,
    pub timeline: Timeline,
    /// The times that can be watched, or `None` until the race's information has loaded.
    pub span: Option<TimeSpan>,
    /// The time at which a link asked for the race to open.
    opens_at: Option<Time>,
    pub(super) cache: ReplayCache,
    weather: RaceWeather,
    pub overlays: RaceOverlays,
    /// The entry that the followed boat is compared with.
    pub rival: Option<u32>,
    /// The last frame that could be made.
    pub frame: Option<RaceFrame>,
    pub is_loading: bool,
}

impl RaceView {
    pub(crate) fn of(id: RaceId, opens_at: Option<Time>, now: Time) -> Self {
        Self {
            id,
            info: Fetched::with_max_age(Duration::from_mins(2)),
            revision: None,
            timeline: Timeline::live(now),
            span: None,
            opens_at,
            cache: ReplayCache::default(),
            weather: RaceWeather::default(),
            overlays: RaceOverlays::default(),
            rival: None,
            frame: None,
            is_loading: true,
        }
    }

    pub(crate) fn receive(&mut self, news: RaceUpdate) {
        if self.revision.replace(news.revision) != Some(news.revision) {
            self.info.invalidate();
        }
        self.cache.receive(news.moment, news.history);
    }

    pub(crate) fn info(&self) -> Option<&RaceInfo> {
        self.info.value.as_ref()
    }

    pub(crate) fn delay_s(&self) -> f64 {
        self.info().map_or(0.0, |info| info.race.delay_s.into())
    }

    pub(crate) fn has_failed(&self) -> bool {
        self.is_loading && self.cache.has_failed()
    }

    /// Returns the time that a link must name to open at this moment. A link to a live race names
    /// none.
    pub(crate) fn bookmark(&self) -> Option<Time> {
        self.span
            .map_or(self.opens_at, |_| (!self.timeline.is_live()).then(|| self.timeline.time()))
    }

    /// Moves the timeline on, and loads what that needs.
    pub(crate) fn advance(&mut self, relay: &RelayClient, now: Time, elapsed_s: f64) {
        let id = self.id;
        let Some(info) = self.info.get(relay, |api| RaceInfo::load(api, id)) else {
            return (self.span, self.frame) = (None, None);
        };
        let span = info.span(now);
        if self.span.replace(span).is_none() {
            let opening = (!span.is_open).then(|| info.race.start_time.plus_seconds(-OPENING_S));
            self.opens_at.or(opening).into_iter().for_each(|time| self.timeline.seek(time));
            self.opens_at.into_iter().for_each(|_| self.timeline.pause());
        }
        self.timeline.advance(elapsed_s, span);

        let time = self.timeline.time();
        let step_s = self.timeline.step_s();
        let trail_step_s = self.trail_step_s();
        if !self.timeline.is_live() {
            self.cache.want(step_s, (time, time), span);
            self.cache.want(step_for(span.seconds()), (span.from, span.until), span);
        }
        self.want_past(trail_step_s, TRAIL_STEPS);
        if !self.timeline.is_live() {
            self.want_past(step_s, WAKE_STEPS);
        }
        let is_replay = !self.timeline.is_live();
        if is_replay && !self.timeline.is_paused() {
            let ahead = time.plus_seconds(5.0 * self.timeline.speed());
            [step_s, trail_step_s]
                .into_iter()
                .for_each(|step_s| self.cache.want(step_s, (ahead, ahead), span));
        }
        self.cache.load(relay, id, span, now);
        self.is_loading = is_replay && time >= span.from && self.cache.at(time, step_s).is_none();
    }

    pub(super) fn trail_step_s(&self) -> u32 {
        self.info().map_or(1, |info| info.trail_step_s).max(self.timeline.step_s())
    }

    pub(super) fn past(&self, step_s: u32, steps: u32) -> (Time, Time) {
        let time = self.timeline.time();
        (time.plus_seconds(-f64::from(step_s) * f64::from(steps)), time)
    }

    /// Asks for the moments before the time that is shown. Live, it leaves out those that the
    /// stream has brought.
    fn want_past(&mut self, step_s: u32, steps: u32) {
        let (from, to) = self.past(step_s, steps);
        let to = self
            .cache
            .live_from()
            .filter(|_| self.timeline.is_live())
            .map_or(to, |live_from| live_from.min(to));
        self.span.into_iter().for_each(|span| self.cache.want(step_s, (from, to), span));
    }

    /// Has the moments that [`RaceView::recent`] returns loaded by the next [`RaceView::advance`].
    pub(crate) fn want_recent(&mut self) {
        self.want_past(4 * self.trail_step_s(), RECENT_STEPS);
    }

    /// Returns the last few minutes of a short race, or days of a long one, with the time that they
    /// begin.
    pub(crate) fn recent(&self) -> (Time, Vec<&RaceMoment>) {
        let step_s = 4 * self.trail_step_s();
        let (from, to) = self.past(step_s, RECENT_STEPS);
        (from, self.cache.moments(step_s, (from, to)))
    }

    pub(crate) fn apply(&mut self, command: RaceCommand) {
        match command {
            RaceCommand::SetOverlays(overlays) => self.overlays = overlays,
            RaceCommand::CompareWith(rival) => self.rival = rival,
        }
    }

    /// Returns the weather of the frame. Offshore, it is the weather where the camera is.
    pub(crate) fn weather(
        &mut self,
        relay: &RelayClient,
        camera: abeam_nav::LatLon,
    ) -> Option<RecordedWeather> {
        let info = self.info.value.as_ref()?;
        let frame = self.frame.as_ref()?;
        let laid = LaidCourse::of(&info.course, Vec::new());
        let outset = (laid.middle(0)?, info.race.start_time, laid.leg(0)?.0);
        let cell = abeam_nav::LatLon::new(camera.lat().round(), camera.lon().round()).ok()?;
        let place = if info.is_inshore { outset.0 } else { cell };
        self.weather.at(relay, (place, frame.time), outset, frame.moment.wind)
    }

    pub(crate) fn playback(&self) -> Option<Playback> {
        let span = self.span?;
        let info = self.info.value.as_ref()?;
        let icon =
            |kind| if kind == RaceEventKind::Rounding { '•' } else { format::event_icon(kind) };
        let highlights = info.highlights().map(|event| (event.time, icon(event.kind))).collect();
        Some(Playback { timeline: self.timeline, span, start: info.race.start_time, highlights })
    }
}
