//! A race's moments: the windows that have been loaded, and what has come live.

use std::collections::{BTreeMap, VecDeque};

use abeam_nav::motion::Pose;
use abeam_nav::{LatLon, Time};
use abeam_protocol::stream::{RaceMoment, ReplayWindow};
use abeam_protocol::{RaceId, limits};

use crate::net::{PendingRequest, RelayClient};
use crate::playback::TimeSpan;

/// Each window takes about 0.7 MB for a hundred boats.
const MOST_WINDOWS: usize = 30;
const MOST_LIVE: usize = 600;
/// Fixes that are less late than this change the past with no word from the relay.
const SETTLING_S: f64 = 30.0;
/// How soon a window is asked for again, if it has failed or is out of date.
const PATIENCE_S: f64 = 8.0;

/// A window's step, and its first time.
type WindowKey = (u32, Time);

#[derive(Debug)]
struct CachedWindow {
    moments: Vec<RaceMoment>,
    /// Asking again would give the same moments up to this time.
    settled: Time,
}

/// The moments of a race that have been loaded or streamed.
#[derive(Debug, Default)]
pub(super) struct ReplayCache {
    windows: BTreeMap<WindowKey, CachedWindow>,
    /// The moments from the stream, one a second, with no gaps.
    live: VecDeque<RaceMoment>,
    history: Option<u32>,
    /// The windows that are wanted, the most pressing first, each with the latest time that is
    /// wanted of it.
    wanted: Vec<(WindowKey, Time)>,
    asked: BTreeMap<WindowKey, Time>,
    loading: PendingRequest<(WindowKey, CachedWindow)>,
    /// Whether the history has changed since the window that is on its way was asked for.
    is_overtaken: bool,
}

/// A time, between the two moments that are nearest to it.
#[derive(Debug, Clone, Copy)]
pub(super) struct InterpolatedMoment<'a> {
    pub moment: &'a RaceMoment,
    next: &'a RaceMoment,
    share: f64,
}

impl<'a> InterpolatedMoment<'a> {
    fn among(time: Time, moment: &'a RaceMoment, next: Option<&'a RaceMoment>) -> Self {
        let next = next.unwrap_or(moment);
        let share =
            time.seconds_since(moment.time) / next.time.seconds_since(moment.time).max(0.001);
        Self { moment, next, share: share.clamp(0.0, 1.0) }
    }

    pub(super) fn of(moment: &'a RaceMoment) -> Self {
        Self { moment, next: moment, share: 0.0 }
    }

    fn between(self, from: LatLon, to: LatLon) -> LatLon {
        match self.share == 0.0 || from == to {
            true => from,
            false => LatLon::from_earth_centred(
                from.earth_centred().lerp(to.earth_centred(), self.share),
            ),
        }
    }

    pub(super) fn pose(self, entry: u32) -> Option<Pose> {
        let from = self.moment.racer(entry)?.pose()?;
        let to =
            (self.share > 0.0).then(|| self.next.racer(entry)?.pose()).flatten().unwrap_or(from);
        Some(Pose::new(
            self.between(from.position, to.position),
            from.velocity.lerp(to.velocity, self.share),
            from.heading.blend(to.heading, self.share),
        ))
    }

    pub(super) fn marks(self) -> Vec<LatLon> {
        let both = self.moment.marks().into_iter().zip(self.next.marks());
        both.map(|(from, to)| self.between(from, to)).collect()
    }
}

fn keys(step_s: u32, from: Time, to: Time) -> impl Iterator<Item = (WindowKey, Time)> {
    let first = Some(ReplayWindow::span(from, step_s)).filter(|_| from <= to);
    std::iter::successors(first, move |&(_, end)| {
        (end < to).then(|| ReplayWindow::span(end, step_s))
    })
    .map(move |(start, end)| ((step_s, start), end))
}

/// Returns the least step with which one or two windows hold so long a time.
pub(super) fn step_for(seconds: f64) -> u32 {
    let step_s = (seconds / f64::from(limits::WINDOW_STEPS)).ceil() as u32;
    step_s.min(*limits::WINDOW_STEP_S.end()).next_power_of_two()
}

impl ReplayCache {
    pub(super) fn receive(&mut self, moment: RaceMoment, history: u32) {
        if self.history.replace(history).is_some_and(|before| before != history) {
            self.windows.values_mut().for_each(|window| window.settled = Time::MIN);
            self.is_overtaken = true;
        }
        let gap_s = self.live.back().map_or(0.0, |last| moment.time.seconds_since(last.time));
        if gap_s <= 0.0 || gap_s > 5.0 {
            self.live.clear();
        }
        self.live.push_back(moment);
        self.live.drain(..self.live.len().saturating_sub(MOST_LIVE));
    }

    pub(super) fn latest(&self) -> Option<&RaceMoment> {
        self.live.back()
    }

    /// Returns the time since which the stream has brought every moment.
    pub(super) fn live_from(&self) -> Option<Time> {
        self.live.front().map(|moment| moment.time)
    }

    pub(super) fn has_failed(&self) -> bool {
        self.loading.error.is_some()
    }

    /// Asks for the windows that hold a span of time. The request lasts until the next
    /// [`ReplayCache::load`].
    pub(super) fn want(&mut self, step_s: u32, (from, to): (Time, Time), span: TimeSpan) {
        let from = from.max(span.from);
        let to = to.min(span.until);
        self.wanted.extend(keys(step_s, from, to).map(|(key, end)| (key, end.min(to))));
    }

    /// Takes in the window that has come, and asks for the next.
    pub(super) fn load(&mut self, relay: &RelayClient, race: RaceId, span: TimeSpan, now: Time) {
        if let Some((key, window)) = self.loading.take() {
            let settled = if self.is_overtaken { Time::MIN } else { window.settled };
            self.windows.insert(key, CachedWindow { settled, ..window });
        }
        let wanted = std::mem::take(&mut self.wanted);
        self.make_room(&wanted);
        let is_due = |&&(key, until): &&(WindowKey, Time)| {
            let window = self.windows.get(&key);
            let patience_s = PATIENCE_S.max(if window.is_some() && span.is_open {
                key.0.min(300).into()
            } else {
                0.0
            });
            window.is_none_or(|window| window.settled < until)
                && self.asked.get(&key).is_none_or(|&at| now.seconds_since(at) > patience_s)
        };
        if let Some(&(key @ (step_s, from), _)) =
            wanted.iter().find(is_due).filter(|_| self.loading.is_idle())
        {
            let settled =
                if span.is_open { span.until.plus_seconds(-SETTLING_S) } else { span.until };
            self.asked.insert(key, now);
            self.is_overtaken = false;
            self.loading.fetch(relay, |api| async move {
                Ok((
                    key,
                    CachedWindow {
                        moments: api.window(race, from, step_s).await?.moments,
                        settled,
                    },
                ))
            });
        }
    }

    fn make_room(&mut self, wanted: &[(WindowKey, Time)]) {
        let spare =
            self.asked.iter().filter(|(key, _)| wanted.iter().all(|(other, _)| other != *key));
        if let Some((&oldest, _)) =
            spare.min_by_key(|&(_, &asked_at)| asked_at).filter(|_| self.asked.len() > MOST_WINDOWS)
        {
            self.asked.remove(&oldest);
            self.windows.remove(&oldest);
        }
    }

    /// Returns the race at a time, from the window with that step. Until that has come, it uses the
    /// best that there is.
    pub(super) fn at(&self, time: Time, step_s: u32) -> Option<InterpolatedMoment<'_>> {
        let in_window = |step_s: u32| {
            let moments = &self.windows.get(&(step_s, ReplayWindow::span(time, step_s).0))?.moments;
            let count = moments.partition_point(|moment| moment.time <= time);
            let moment = moments[..count].last()?;
            let next = moments.get(count);
            (next.is_some() || moment.time == time)
                .then(|| InterpolatedMoment::among(time, moment, next))
        };
        let live = || {
            let count = self.live.partition_point(|moment| moment.time <= time);
            Some(InterpolatedMoment::among(
                time,
                self.live.get(count.checked_sub(1)?)?,
                self.live.get(count),
            ))
        };
        in_window(step_s)
            .or_else(live)
            .or_else(|| self.windows.keys().find_map(|key| in_window(key.0)))
    }

    /// Returns the moments that are at hand, in time order, one in each `step_s`.
    pub(super) fn moments(&self, step_s: u32, (from, to): (Time, Time)) -> Vec<&RaceMoment> {
        let mut all = Vec::<&RaceMoment>::new();
        for (key, end) in keys(step_s, from, to) {
            let stored = self.windows.get(&key).into_iter().flat_map(|window| &window.moments);
            let is_on_step =
                |moment: &&RaceMoment| moment.time.unix_ms() / 1000 % i64::from(step_s) == 0;
            for moment in stored.chain(self.live.iter().filter(is_on_step)) {
                if (from..=end.min(to)).contains(&moment.time)
                    && all.last().is_none_or(|last| last.time < moment.time)
                {
                    all.push(moment);
                }
            }
        }
        all
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::race::simulated_race::SimulatedRace;

    fn cache_of(race: &mut SimulatedRace, windows: &[(u32, f64)]) -> ReplayCache {
        let mut cache = ReplayCache::default();
        for &(step_s, seconds) in windows {
            let from = ReplayWindow::span(race.time(seconds), step_s).0;
            let steps =
                (0..=limits::WINDOW_STEPS).map(|step| from.plus_seconds((step * step_s).into()));
            let moments = steps.map(|time| race.moment_at(time)).collect();
            cache.windows.insert((step_s, from), CachedWindow { moments, settled: Time::MAX });
        }
        cache
    }

    #[test]
    fn a_moment_is_the_same_whatever_else_has_been_loaded_or_heard() {
        let mut race = SimulatedRace::new();
        let time = race.time(250.4);
        let direct = cache_of(&mut race, &[(1, 250.0)]);
        let mut roundabout =
            cache_of(&mut race, &[(16, 250.0), (1, 150.0), (1, 250.0), (2, 250.0)]);
        (240..260).for_each(|second| roundabout.receive(race.moment(f64::from(second) + 0.3), 0));

        let [one, other] = [&direct, &roundabout].map(|cache| cache.at(time, 1).unwrap());
        assert_eq!((one.moment, one.pose(3)), (other.moment, other.pose(3)));
        let truth = race.moment_at(time).racer(3).unwrap().pose().unwrap();
        assert!(one.pose(3).unwrap().position.distance_m(truth.position) < 0.3);
    }

    #[test]
    fn a_coarse_window_stands_in_until_the_fine_one_has_come() {
        let mut race = SimulatedRace::new();
        let cache = cache_of(&mut race, &[(16, 250.0)]);
        assert!(cache.at(race.time(250.0), 1).unwrap().pose(3).is_some());
        assert!(cache.at(race.time(9000.0), 1).is_none());
    }

    #[test]
    fn a_trail_runs_on_from_a_window_into_what_has_come_live() {
        let mut race = SimulatedRace::new();
        let mut cache = cache_of(&mut race, &[(1, 150.0)]);
        (190..230).for_each(|second| cache.receive(race.moment(second.into()), 0));
        let times: Vec<_> = cache
            .moments(1, (race.time(180.0), race.time(220.0)))
            .iter()
            .map(|moment| moment.time)
            .collect();
        assert_eq!(times, (180..=220).map(|second| race.time(second.into())).collect::<Vec<_>>());
    }
}
