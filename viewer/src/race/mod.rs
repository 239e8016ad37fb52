//! Watching a race, live or again. What is shown is a function of the timeline's time alone.

mod almanac;
mod deck;
mod director;
mod fairway;
mod picture;
mod programme;
mod reel;
#[cfg(test)]
mod sailed;
mod timeline;
pub mod words;

use std::time::Duration;

use abeam_nav::Time;
use abeam_protocol::RaceId;
use abeam_protocol::api::RaceEventKind;
use abeam_protocol::stream::{Moment, RaceNews};

use self::almanac::Almanac;
pub use self::deck::Deck;
pub use self::fairway::Fairway;
pub use self::picture::{Layers, Picture};
pub use self::programme::Programme;
use self::reel::{Reel, step_for};
pub use self::timeline::{Span, Timeline};
use crate::app::{Loaded, Recalled, Remote};

/// A race that is over opens this long before its start.
const OPENING_S: f64 = 30.0;

#[derive(Debug)]
pub struct Spectacle {
    pub id: RaceId,
    pub programme: Loaded<Programme>,
    revision: Option<u32>,
    pub timeline: Timeline,
    /// `None` until the programme has loaded.
    pub span: Option<Span>,
    /// Where a link asked for it to open.
    opens_at: Option<Time>,
    reel: Reel,
    almanac: Almanac,
    pub layers: Layers,
    /// The entry that the followed boat is compared with.
    pub rival: Option<u32>,
    /// The last that could be made.
    pub picture: Option<Picture>,
    pub is_loading: bool,
}

impl Spectacle {
    pub fn of(id: RaceId, opens_at: Option<Time>, now: Time) -> Self {
        Self {
            id,
            programme: Loaded::lasting(Duration::from_mins(2)),
            revision: None,
            timeline: Timeline::live(now),
            span: None,
            opens_at,
            reel: Reel::default(),
            almanac: Almanac::default(),
            layers: Layers::default(),
            rival: None,
            picture: None,
            is_loading: true,
        }
    }

    pub fn hear(&mut self, news: RaceNews) {
        if self.revision.replace(news.revision) != Some(news.revision) {
            self.programme.outdate();
        }
        self.reel.hear(news.moment, news.history);
    }

    pub fn programme(&self) -> Option<&Programme> {
        self.programme.value.as_ref()
    }

    pub fn delay_s(&self) -> f64 {
        self.programme().map_or(0.0, |it| it.race.delay_s.into())
    }

    pub fn has_failed(&self) -> bool {
        self.is_loading && self.reel.has_failed()
    }

    /// What a link must say to open at this moment. One to a race that is live says nothing.
    pub fn bookmark(&self) -> Option<Time> {
        self.span
            .map_or(self.opens_at, |_| (!self.timeline.is_live()).then(|| self.timeline.time()))
    }

    /// Moves the timeline on, and loads what that needs.
    pub fn advance(&mut self, remote: &Remote, now: Time, elapsed_s: f64) {
        let id = self.id;
        let Some(programme) = self.programme.get(remote, |api| Programme::load(api, id)) else {
            return (self.span, self.picture) = (None, None);
        };
        let span = programme.span(now);
        if self.span.replace(span).is_none() {
            let opening =
                (!span.is_open).then(|| programme.race.start_time.plus_seconds(-OPENING_S));
            self.opens_at.or(opening).into_iter().for_each(|time| self.timeline.seek(time));
            self.opens_at.into_iter().for_each(|_| self.timeline.pause());
        }
        self.timeline.advance(elapsed_s, span);

        let (time, step_s, trail_step_s) =
            (self.timeline.time(), self.timeline.step_s(), self.trail_step_s());
        if !self.timeline.is_live() {
            self.reel.want(step_s, (time, time), span);
            self.reel.want(step_for(span.seconds()), (span.from, span.until), span);
        }
        self.want_past(trail_step_s, picture::TRAIL_STEPS);
        if !self.timeline.is_live() {
            self.want_past(step_s, picture::WAKE_STEPS);
        }
        let is_replay = !self.timeline.is_live();
        if is_replay && !self.timeline.is_paused() {
            let ahead = time.plus_seconds(5.0 * self.timeline.speed());
            [step_s, trail_step_s]
                .into_iter()
                .for_each(|it| self.reel.want(it, (ahead, ahead), span));
        }
        self.reel.load(remote, id, span, now);
        self.is_loading = is_replay && time >= span.from && self.reel.cut(time, step_s).is_none();
    }

    fn trail_step_s(&self) -> u32 {
        self.programme().map_or(1, |it| it.trail_step_s).max(self.timeline.step_s())
    }

    fn past(&self, step_s: u32, steps: u32) -> (Time, Time) {
        let time = self.timeline.time();
        (time.plus_seconds(-f64::from(step_s) * f64::from(steps)), time)
    }

    /// Live, there is no need of what the stream has already told.
    fn want_past(&mut self, step_s: u32, steps: u32) {
        let (from, to) = self.past(step_s, steps);
        let to =
            self.reel.live_from().filter(|_| self.timeline.is_live()).map_or(to, |it| it.min(to));
        self.span.into_iter().for_each(|span| self.reel.want(step_s, (from, to), span));
    }

    /// The last few minutes of a short race or days of a long one, with when they begin.
    pub fn recent(&mut self) -> (Time, Vec<&Moment>) {
        const STEPS: u32 = 75;
        let step_s = 4 * self.trail_step_s();
        self.want_past(step_s, STEPS);
        (self.past(step_s, STEPS).0, self.reel.moments(step_s, self.past(step_s, STEPS)))
    }

    /// Offshore, it is the weather where the camera is.
    pub fn weather(&mut self, remote: &Remote, camera: abeam_nav::LatLon) -> Option<Recalled> {
        let (programme, picture) = (self.programme.value.as_ref()?, self.picture.as_ref()?);
        let laid = Fairway::of(&programme.course, Vec::new());
        let outset = (laid.middle(0)?, programme.race.start_time, laid.leg(0)?.0);
        let cell = abeam_nav::LatLon::new(camera.lat().round(), camera.lon().round()).ok()?;
        let place = if programme.is_inshore { outset.0 } else { cell };
        self.almanac.at(remote, (place, picture.time), outset, picture.moment.wind)
    }

    pub fn deck(&mut self) -> Option<Deck<'_>> {
        let (span, programme) = (self.span?, self.programme.value.as_ref()?);
        let icon =
            |kind| if kind == RaceEventKind::Rounding { '•' } else { words::event_icon(kind) };
        let highlights = programme.highlights().map(|it| (it.time, icon(it.kind))).collect();
        Some(Deck {
            timeline: &mut self.timeline,
            span,
            start: programme.race.start_time,
            highlights,
        })
    }
}
