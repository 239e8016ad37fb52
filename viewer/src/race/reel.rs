//! A race's moments: the windows that have been loaded, and what has come live.

use std::collections::{BTreeMap, VecDeque};

use abeam_nav::motion::Pose;
use abeam_nav::{LatLon, Time};
use abeam_protocol::stream::{Moment, Window};
use abeam_protocol::{RaceId, limits};

use super::Span;
use crate::app::{Errand, Remote};

/// Each takes about 0.7 MB for a hundred boats.
const MOST_WINDOWS: usize = 30;
const MOST_LIVE: usize = 600;
/// Fixes that are less late than this change the past with no word from the relay.
const SETTLING_S: f64 = 30.0;
/// How soon a window is asked for again, if it has failed or is out of date.
const PATIENCE_S: f64 = 8.0;

/// A window's step, and its first time.
type Key = (u32, Time);

#[derive(Debug)]
struct Stretch {
    moments: Vec<Moment>,
    /// Asking again would give the same up to here.
    settled: Time,
}

#[derive(Debug, Default)]
pub struct Reel {
    windows: BTreeMap<Key, Stretch>,
    /// One a second, with no gaps.
    live: VecDeque<Moment>,
    history: Option<u32>,
    /// The most pressing first, each with the latest time that is wanted of it.
    wanted: Vec<(Key, Time)>,
    asked: BTreeMap<Key, Time>,
    loading: Errand<(Key, Stretch)>,
    /// The history has changed since the window that is on its way was asked for.
    is_overtaken: bool,
}

/// A time, between the two moments that are nearest to it.
#[derive(Debug, Clone, Copy)]
pub struct Cut<'a> {
    pub moment: &'a Moment,
    next: &'a Moment,
    share: f64,
}

impl<'a> Cut<'a> {
    fn among(time: Time, moment: &'a Moment, next: Option<&'a Moment>) -> Self {
        let next = next.unwrap_or(moment);
        let share =
            time.seconds_since(moment.time) / next.time.seconds_since(moment.time).max(0.001);
        Self { moment, next, share: share.clamp(0.0, 1.0) }
    }

    pub fn of(moment: &'a Moment) -> Self {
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

    pub fn pose(self, entry: u32) -> Option<Pose> {
        let from = self.moment.racer(entry)?.pose()?;
        let to =
            (self.share > 0.0).then(|| self.next.racer(entry)?.pose()).flatten().unwrap_or(from);
        Some(Pose::new(
            self.between(from.position, to.position),
            from.velocity.lerp(to.velocity, self.share),
            from.heading.blend(to.heading, self.share),
        ))
    }

    pub fn marks(self) -> Vec<LatLon> {
        let both = self.moment.marks().into_iter().zip(self.next.marks());
        both.map(|(from, to)| self.between(from, to)).collect()
    }
}

fn keys(step_s: u32, from: Time, to: Time) -> impl Iterator<Item = (Key, Time)> {
    let first = Some(Window::span(from, step_s)).filter(|_| from <= to);
    std::iter::successors(first, move |&(_, end)| (end < to).then(|| Window::span(end, step_s)))
        .map(move |(start, end)| ((step_s, start), end))
}

/// The least step with which one or two windows hold so long a time.
pub fn step_for(seconds: f64) -> u32 {
    let step_s = (seconds / f64::from(limits::WINDOW_STEPS)).ceil() as u32;
    step_s.min(*limits::WINDOW_STEP_S.end()).next_power_of_two()
}

impl Reel {
    pub fn hear(&mut self, moment: Moment, history: u32) {
        if self.history.replace(history).is_some_and(|it| it != history) {
            self.windows.values_mut().for_each(|it| it.settled = Time::MIN);
            self.is_overtaken = true;
        }
        let gap_s = self.live.back().map_or(0.0, |last| moment.time.seconds_since(last.time));
        if gap_s <= 0.0 || gap_s > 5.0 {
            self.live.clear();
        }
        self.live.push_back(moment);
        self.live.drain(..self.live.len().saturating_sub(MOST_LIVE));
    }

    pub fn latest(&self) -> Option<&Moment> {
        self.live.back()
    }

    /// Since when the stream has told all.
    pub fn live_from(&self) -> Option<Time> {
        self.live.front().map(|it| it.time)
    }

    pub fn has_failed(&self) -> bool {
        self.loading.error.is_some()
    }

    /// Wishes last until the next [`Reel::load`].
    pub fn want(&mut self, step_s: u32, (from, to): (Time, Time), span: Span) {
        let (from, to) = (from.max(span.from), to.min(span.until));
        self.wanted.extend(keys(step_s, from, to).map(|(key, end)| (key, end.min(to))));
    }

    /// Takes in the window that has come, and asks for the next.
    pub fn load(&mut self, remote: &Remote, race: RaceId, span: Span, now: Time) {
        if let Some((key, stretch)) = self.loading.take() {
            let settled = if self.is_overtaken { Time::MIN } else { stretch.settled };
            self.windows.insert(key, Stretch { settled, ..stretch });
        }
        let wanted = std::mem::take(&mut self.wanted);
        self.make_room(&wanted);
        let is_due = |&&(key, until): &&(Key, Time)| {
            let stretch = self.windows.get(&key);
            let patience_s = PATIENCE_S.max(if stretch.is_some() && span.is_open {
                key.0.min(300).into()
            } else {
                0.0
            });
            stretch.is_none_or(|it| it.settled < until)
                && self.asked.get(&key).is_none_or(|&at| now.seconds_since(at) > patience_s)
        };
        if let Some(&(key @ (step_s, from), _)) =
            wanted.iter().find(is_due).filter(|_| self.loading.is_idle())
        {
            let settled =
                if span.is_open { span.until.plus_seconds(-SETTLING_S) } else { span.until };
            self.asked.insert(key, now);
            self.is_overtaken = false;
            self.loading.ask(remote, |api| async move {
                Ok((
                    key,
                    Stretch { moments: api.window(race, from, step_s).await?.moments, settled },
                ))
            });
        }
    }

    fn make_room(&mut self, wanted: &[(Key, Time)]) {
        let spare = self.asked.iter().filter(|(key, _)| wanted.iter().all(|it| it.0 != **key));
        if let Some((&oldest, _)) =
            spare.min_by_key(|it| it.1).filter(|_| self.asked.len() > MOST_WINDOWS)
        {
            self.asked.remove(&oldest);
            self.windows.remove(&oldest);
        }
    }

    /// From the window with that step. Until that has come, from the best that there is.
    pub fn cut(&self, time: Time, step_s: u32) -> Option<Cut<'_>> {
        let in_window = |step_s: u32| {
            let moments = &self.windows.get(&(step_s, Window::span(time, step_s).0))?.moments;
            let count = moments.partition_point(|it| it.time <= time);
            let (moment, next) = (moments[..count].last()?, moments.get(count));
            (next.is_some() || moment.time == time).then(|| Cut::among(time, moment, next))
        };
        let live = || {
            let count = self.live.partition_point(|it| it.time <= time);
            Some(Cut::among(time, self.live.get(count.checked_sub(1)?)?, self.live.get(count)))
        };
        in_window(step_s)
            .or_else(live)
            .or_else(|| self.windows.keys().find_map(|key| in_window(key.0)))
    }

    /// Those that are at hand, in time order, one in each `step_s`.
    pub fn moments(&self, step_s: u32, (from, to): (Time, Time)) -> Vec<&Moment> {
        let mut all = Vec::<&Moment>::new();
        for (key, end) in keys(step_s, from, to) {
            let stored = self.windows.get(&key).into_iter().flat_map(|it| &it.moments);
            let is_on_step = |it: &&Moment| it.time.unix_ms() / 1000 % i64::from(step_s) == 0;
            for moment in stored.chain(self.live.iter().filter(is_on_step)) {
                if (from..=end.min(to)).contains(&moment.time)
                    && all.last().is_none_or(|it| it.time < moment.time)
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
    use crate::race::sailed::Sailed;

    fn reel_of(sailed: &mut Sailed, windows: &[(u32, f64)]) -> Reel {
        let mut reel = Reel::default();
        for &(step_s, seconds) in windows {
            let from = Window::span(sailed.time(seconds), step_s).0;
            let steps =
                (0..=limits::WINDOW_STEPS).map(|it| from.plus_seconds((it * step_s).into()));
            let moments = steps.map(|time| sailed.moment_at(time)).collect();
            reel.windows.insert((step_s, from), Stretch { moments, settled: Time::MAX });
        }
        reel
    }

    #[test]
    fn a_moment_is_the_same_whatever_else_has_been_loaded_or_heard() {
        let mut sailed = Sailed::new();
        let time = sailed.time(250.4);
        let (direct, mut roundabout) = (
            reel_of(&mut sailed, &[(1, 250.0)]),
            reel_of(&mut sailed, &[(16, 250.0), (1, 150.0), (1, 250.0), (2, 250.0)]),
        );
        (240..260).for_each(|it| roundabout.hear(sailed.moment(f64::from(it) + 0.3), 0));

        let [one, other] = [&direct, &roundabout].map(|it| it.cut(time, 1).unwrap());
        assert_eq!((one.moment, one.pose(3)), (other.moment, other.pose(3)));
        let truth = sailed.moment_at(time).racer(3).unwrap().pose().unwrap();
        assert!(one.pose(3).unwrap().position.distance_m(truth.position) < 0.3);
    }

    #[test]
    fn a_coarse_window_stands_in_until_the_fine_one_has_come() {
        let mut sailed = Sailed::new();
        let reel = reel_of(&mut sailed, &[(16, 250.0)]);
        assert!(reel.cut(sailed.time(250.0), 1).unwrap().pose(3).is_some());
        assert!(reel.cut(sailed.time(9000.0), 1).is_none());
    }

    #[test]
    fn a_trail_runs_on_from_a_window_into_what_has_come_live() {
        let mut sailed = Sailed::new();
        let mut reel = reel_of(&mut sailed, &[(1, 150.0)]);
        (190..230).for_each(|it| reel.hear(sailed.moment(it.into()), 0));
        let times: Vec<_> = reel
            .moments(1, (sailed.time(180.0), sailed.time(220.0)))
            .iter()
            .map(|it| it.time)
            .collect();
        assert_eq!(times, (180..=220).map(|it| sailed.time(it.into())).collect::<Vec<_>>());
    }
}
