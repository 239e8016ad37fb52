//! Distance, time under way and stops, a fix at a time.
//!
//! Every step between fixes counts at first. Once the boat turns out to have been lying still, the
//! count goes back to what it was on arriving, so neither GPS jitter nor swinging adds anything.

use crate::{Fix, LatLon, Speed, Time};

/// A boat that stays within this many metres for this many seconds has stopped. It is a quarter of a knot.
const STILL: (f64, f64) = (40.0, 300.0);

/// Within this of where it stopped, a boat has only swung, or shifted its berth.
pub(super) const SWING_M: f64 = 150.0;

/// A boat that has hardly moved during a long silence is taken to have gone at this speed, at its end.
const SHIFTING_MPS: f64 = 2.5;

/// So many circles of stillness, one after another, cross a swing.
const FORMER_CIRCLES: usize = 4;

/// A top speed must be held for this long, so that one bad fix does not set it.
const TOP_SPEED_S: f64 = 10.0;

/// What a trip adds up to.
#[derive(Debug, Clone, Copy, Default, PartialEq)]
#[non_exhaustive]
pub struct Figures {
    pub distance_m: f64,
    pub under_way_s: f64,
    /// The top speed, with when it was reached.
    pub top_speed: Option<(Speed, Time)>,
}

impl Figures {
    /// The mean speed while under way.
    pub fn mean_speed(&self) -> Speed {
        Speed::from_mps(self.distance_m / self.under_way_s)
    }
}

/// A time for which the boat lay still.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Stop {
    pub from: Time,
    pub to: Time,
    pub place: LatLon,
    /// The trip's figures as they stood on arriving.
    pub(super) figures: Figures,
}

/// Adds up a trip's distance, time under way and stops, a fix at a time.
#[derive(Debug, Clone, Default)]
pub struct TripMeter {
    figures: Figures,
    span: Option<(Time, Time)>,
    last: Option<Fix>,
    /// The fix that the boat has stayed near ever since, and the figures then.
    circle: Option<(Fix, Figures)>,
    /// The few circles before that one, the newest last.
    former: Vec<(Fix, Figures)>,
    /// Where the present measure of speed began.
    lap: Option<Fix>,
    /// The stops on the way. Lying at the berth before setting out, or after coming in, is not one.
    stops: Vec<Stop>,
    /// Whether it has kept within a swing of its last stop.
    is_moored: bool,
}

impl TripMeter {
    /// Takes in the next fix. Fixes must come in time order.
    pub fn add(&mut self, fix: Fix) {
        self.span = Some((self.span.map_or(fix.time, |span| span.0), fix.time));
        let (Some(last), Some((middle, then))) = (self.last.replace(fix), self.circle) else {
            return (self.circle, self.lap) = (Some((fix, self.figures)), Some(fix));
        };
        let (step_m, mut step_s) =
            (last.position.distance_m(fix.position), fix.time.seconds_since(last.time));
        let has_left = middle.position.distance_m(fix.position) > STILL.0;
        if !has_left && fix.time.seconds_since(middle.time) >= STILL.1 {
            self.lap = Some(fix);
            let figures = self.on_arriving(middle.position, then);
            return self.lie(Stop {
                from: middle.time,
                to: fix.time,
                place: middle.position,
                figures,
            });
        }
        if step_s >= STILL.1 && step_m / step_s < STILL.0 / STILL.1 {
            step_s = step_m / SHIFTING_MPS;
            self.lie(Stop {
                from: last.time,
                to: fix.time.plus_seconds(-step_s),
                place: last.position,
                figures: self.figures,
            });
        }
        self.figures.distance_m += step_m;
        self.figures.under_way_s += step_s;
        self.measure_speed(fix);
        if has_left {
            self.cast_off(fix);
            self.former.extend(self.circle.replace((fix, self.figures)));
            self.former.drain(..self.former.len().saturating_sub(FORMER_CIRCLES));
        }
    }

    /// The last of the way in counts as straight, because the boat may already have been swinging.
    fn on_arriving(&self, place: LatLon, figures: Figures) -> Figures {
        let former =
            self.former.iter().rev().map(|(fix, then)| (fix.position.distance_m(place), then));
        let straight = former
            .take_while(|earlier| earlier.0 < SWING_M)
            .last()
            .map(|(off_m, then)| then.distance_m + off_m);
        Figures {
            distance_m: straight
                .map_or(figures.distance_m, |straight_m| straight_m.min(figures.distance_m)),
            ..figures
        }
    }

    /// Counts the first of the way out from a stop as straight, as the last of the way in is.
    fn cast_off(&mut self, fix: Fix) {
        let Some(stop) = self.stops.last().filter(|_| self.is_moored) else { return };
        let off_m = stop.place.distance_m(fix.position);
        if off_m >= SWING_M {
            (self.figures.distance_m, self.is_moored) = (stop.figures.distance_m + off_m, false);
            self.former.clear();
        }
    }

    /// Nothing is counted between the last fix and the next, for a stretch that is kept private.
    pub fn interrupt(&mut self) {
        (self.figures, self.last, self.is_moored) = (self.figures(), None, false);
        self.former.clear();
    }

    fn lie(&mut self, stop: Stop) {
        let is_same = std::mem::replace(&mut self.is_moored, true);
        match self.stops.last_mut().filter(|_| is_same) {
            Some(same) => same.to = stop.to,
            None => self.stops.push(stop),
        }
        self.figures = self.figures();
    }

    fn measure_speed(&mut self, fix: Fix) {
        let Some(start) =
            self.lap.take_if(|start| fix.time.seconds_since(start.time) >= TOP_SPEED_S)
        else {
            return;
        };
        let seconds = fix.time.seconds_since(start.time);
        let speed = Speed::from_mps(start.position.distance_m(fix.position) / seconds);
        if self.figures.top_speed.is_none_or(|(top, _)| speed.mps() > top.mps()) {
            self.figures.top_speed = Some((speed, start.time.plus_seconds(seconds / 2.0)));
        }
        self.lap = Some(fix);
    }

    /// The times of the first fix and the last.
    pub fn span(&self) -> Option<(Time, Time)> {
        self.span
    }

    pub fn figures(&self) -> Figures {
        let has_not_set_out =
            self.circle.zip(self.span).is_some_and(|(circle, span)| circle.0.time == span.0);
        match self.stops.last() {
            Some(stop) if self.is_moored => stop.figures,
            _ if has_not_set_out => Figures::default(),
            _ => self.figures,
        }
    }

    /// The stops on the way. Lying at the berth before setting out, or after coming in, is not one.
    pub fn stops(&self) -> impl Iterator<Item = &Stop> {
        self.stops.iter().filter(|stop| !self.is_berth(stop))
    }

    pub(super) fn all_stops(&self) -> &[Stop] {
        &self.stops
    }

    pub(super) fn is_berth(&self, stop: &Stop) -> bool {
        stop.figures.distance_m.min(self.figures().distance_m - stop.figures.distance_m) < SWING_M
    }
}
