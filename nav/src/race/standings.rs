//! Who is ahead at one moment, and by how much.

use glam::DVec3;

use super::course::{CourseGeometry, distance_m, towards};
use super::{Analysis, BoatMotion, Breeze, Competitor};
use crate::{Bearing, LatLon, LocalFrame, Time};

/// A leg that lies within this of the wind's axis is a beat or a run.
const SQUARE_DEG: f64 = 35.0;
/// Halving a leg's time so often finds a moment of an hour's leg to a twentieth of a second.
const HALVINGS: usize = 16;

/// How a boat stands in a race, by its track.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Status {
    /// The boat has not started, and still can.
    Waiting,
    Racing,
    Finished,
    /// The boat was on the course side at the signal, and has not come back.
    Early,
    /// The boat went on without passing an element.
    Missed,
    /// The race has ended with the boat still on the course.
    DidNotFinish,
    /// The race has ended, and the boat came and did not start.
    DidNotStart,
    /// The race has ended, and the boat has no fixes.
    DidNotCome,
}

/// How one boat stands at one moment.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct Standing {
    pub boat: u32,
    pub status: Status,
    /// The index of the element ahead. After the finish, it is the number of elements.
    pub next: usize,
    /// The seconds from the signal to the boat's finish.
    pub elapsed_s: Option<f64>,
    /// Where the boat is and how it moves. It is `None` before the first fix, and from a minute
    /// after the boat finishes.
    pub sailing: Option<BoatMotion>,
    pub to_go_m: Option<f64>,
    /// How much further it has to go than the leader, and how long ago the leader had as far to go.
    pub gap_m: Option<f64>,
    pub gap_s: Option<f64>,
    /// How fast it gains to windward or to leeward, or on any other leg towards the mark.
    pub vmg_mps: Option<f64>,
}

/// How a whole race stands at one moment.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct RaceMoment {
    pub time: Time,
    /// Where each of the course's marks is.
    pub marks: Vec<LatLon>,
    pub breeze: Option<Breeze>,
    /// How each boat stands, the leader first.
    pub standings: Vec<Standing>,
    /// The way that the leader has to gain. Boats on a line square to it are level.
    pub advance: Option<Bearing>,
}

/// Measures how far is left to go.
struct DistanceToGo<'a> {
    layout: &'a CourseGeometry,
    /// For each element, the ladder of the leg to it, if that leg is a beat or a run.
    ladders: Vec<Option<Ladder>>,
}

/// Between the laylines, two boats that are equally far to windward have equally far to sail.
#[derive(Clone, Copy)]
struct Ladder {
    up: DVec3,
    /// The cosine of the laylines' angle to that.
    layline: f64,
    /// The factor that makes the whole leg measure its own length.
    scale: f64,
}

impl<'a> DistanceToGo<'a> {
    fn new(layout: &'a CourseGeometry, breeze: Option<Breeze>) -> Self {
        let ladder = |next: usize| {
            let (breeze, from) = (breeze?, layout.barriers[next.checked_sub(1)?].middle);
            let world = LocalFrame::at(LatLon::from_earth_centred(from)).rotation().transpose();
            let upwind = world * breeze.from.unit().extend(0.0);
            let along = upwind.dot(towards(from, layout.barriers[next].middle));
            let angle_deg = if along > 0.0 { breeze.beat_deg } else { breeze.run_deg };
            let layline = angle_deg.to_radians().cos();
            (along.abs() > SQUARE_DEG.to_radians().cos()).then(|| Ladder {
                up: upwind * along.signum(),
                layline,
                scale: along.abs().max(layline).recip(),
            })
        };
        Self { layout, ladders: (0..layout.barriers.len()).map(ladder).collect() }
    }

    /// The distance to the finish, and the direction that shortens it.
    fn measure(&self, place: DVec3, mut next: usize) -> (f64, DVec3) {
        let barriers = &self.layout.barriers;
        // A mark that the way to the one after it leaves on the right side adds no distance.
        while next > 0
            && self.ladders[next].is_none()
            && barriers
                .get(next + 1)
                .is_some_and(|after| barriers[next].is_between(place, after.middle))
        {
            next += 1;
        }
        let (target, beyond_m) = (barriers[next].nearest(place), barriers[next].beyond_m);
        match self.ladders[next] {
            Some(Ladder { up, layline, scale }) => {
                let rungs_m = up.dot(target - place).max(layline * target.distance(place));
                (scale * rungs_m + beyond_m, up)
            }
            None => (distance_m(place, target) + beyond_m, towards(place, target)),
        }
    }
}

impl Analysis<'_> {
    /// How the race stands at a time. It costs the same at any time of the race.
    pub fn moment(self, time: Time) -> RaceMoment {
        let (layout, breeze) = (self.race.history.at(time), self.breeze(time));
        let ruler = DistanceToGo::new(&layout, breeze);
        let mut all: Vec<_> = self
            .race
            .fleet
            .iter()
            .map(|(&number, boat)| self.standing(number, boat, time, &ruler))
            .collect();
        if self.race.signal.is_some_and(|signal| signal <= time) {
            all.sort_by(|one, other| {
                let [one, other] = [one, other].map(|entry| self.rank_key(&entry.0));
                one.0.cmp(&other.0).then(one.1.total_cmp(&other.1))
            });
        }
        let advance = all.first().and_then(|leader| leader.1);
        let mut standings: Vec<_> = all.into_iter().map(|entry| entry.0).collect();
        self.find_gaps(&mut standings, time, &ruler);
        let marks = layout.marks.iter().map(|&mark| LatLon::from_earth_centred(mark)).collect();
        RaceMoment { time, marks, breeze, standings, advance }
    }

    fn standing(
        self,
        number: u32,
        Competitor { track, record, .. }: &Competitor,
        time: Time,
        ruler: &DistanceToGo<'_>,
    ) -> (Standing, Option<Bearing>) {
        let signal = self.race.signal.filter(|&signal| signal <= time);
        let (passed, next) = (record.by(time), record.next(time));
        let finish = passed.last().filter(|_| next == ruler.ladders.len()).map(|last| last.time);
        let has_ended = self.ends.is_some_and(|end| end <= time);
        let has_started = passed.first().is_some_and(|first| first.element == 0);
        let status = match finish {
            _ if signal.is_some() && record.was_early && !has_started => Status::Early,
            _ if passed.len() < next => Status::Missed,
            Some(_) => Status::Finished,
            None if !has_ended && has_started => Status::Racing,
            None if !has_ended => Status::Waiting,
            None if has_started => Status::DidNotFinish,
            None if track.points().is_empty() => Status::DidNotCome,
            None => Status::DidNotStart,
        };
        let sailing = self.sailing(number, time);
        let way = sailing.filter(|_| signal.is_some() && finish.is_none()).map(|motion| {
            let (to_go_m, advance) = ruler.measure(motion.pose.position.earth_centred(), next);
            let advance = (LocalFrame::at(motion.pose.position).rotation() * advance).truncate();
            (to_go_m, Bearing::of(advance), motion.pose.velocity.dot(advance))
        });
        let standing = Standing {
            boat: number,
            status,
            next,
            elapsed_s: finish.zip(signal).map(|(finish, signal)| finish.seconds_since(signal)),
            sailing,
            to_go_m: way.map(|way| way.0).or(finish.map(|_| 0.0)),
            gap_m: None,
            gap_s: None,
            vmg_mps: way.map(|way| way.2),
        };
        (standing, way.map(|way| way.1))
    }

    /// The key that boats are ranked by, with the leader's least.
    fn rank_key(self, standing: &Standing) -> ((u8, isize), f64) {
        let class = match standing.status {
            Status::Finished => 0,
            _ if standing.to_go_m.is_none() => 4,
            Status::Racing | Status::DidNotFinish => 1,
            Status::Waiting => 2,
            _ => 3,
        };
        // Offshore, a boat that passes a cape first but far out may well be behind.
        let passed = if self.is_inshore || standing.elapsed_s.is_some() {
            standing.next as isize
        } else {
            0
        };
        ((class, -passed), standing.elapsed_s.or(standing.to_go_m).unwrap_or_default())
    }

    fn find_gaps(self, standings: &mut [Standing], time: Time, ruler: &DistanceToGo<'_>) {
        let is_sound = |standing: &Standing| {
            matches!(standing.status, Status::Racing | Status::Finished | Status::DidNotFinish)
        };
        let Some((&first, signal)) = standings.first().zip(self.race.signal) else { return };
        let Some(Competitor { track, record, .. }) = self.race.fleet.get(&first.boat) else {
            return;
        };
        let mut gap_m = 0f64;
        for standing in standings.iter_mut().filter(|standing| is_sound(standing)) {
            let Some((to_go_m, mut least_m)) = standing.to_go_m.zip(first.to_go_m) else {
                continue;
            };
            // A wide rounding takes the leader further from the finish than the mark is, at no loss.
            if self.is_inshore && standing.next < first.next {
                least_m = least_m.min(ruler.layout.barriers[standing.next].beyond_m);
            }
            gap_m = gap_m.max(to_go_m - least_m);
            standing.gap_m = Some(gap_m);
            if standing.elapsed_s.is_some() || standing.boat == first.boat {
                standing.gap_s = Some(
                    standing.elapsed_s.zip(first.elapsed_s).map_or(0.0, |both| both.0 - both.1),
                );
                continue;
            }
            // The leader had as far to go at some time on the leg that this boat is on.
            let passing = |element| record.passing(element).map(|passing| passing.time.min(time));
            let mut low = passing(standing.next - 1).unwrap_or(signal);
            let mut high = passing(standing.next).unwrap_or(time);
            for _ in 0..HALVINGS {
                let middle = low.plus_seconds(high.seconds_since(low) / 2.0);
                let then_m =
                    track.place_at(middle).map(|place| ruler.measure(place, standing.next).0);
                *(if then_m.is_none_or(|then_m| then_m > to_go_m) {
                    &mut low
                } else {
                    &mut high
                }) = middle;
            }
            standing.gap_s = Some(time.seconds_since(high));
        }
    }
}
