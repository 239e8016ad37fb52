//! A course with its marks where they are at one moment, and the lines that are drawn from it.

use abeam_nav::race::{Course, Element, Side};
use abeam_nav::route::great_circle;
use abeam_nav::{Bearing, LatLon};
use abeam_protocol::stream::{FleetWind, RaceMoment};

use crate::scene::{CourseLine, CourseLineKind, RaceMark};

/// A leg that lies within this of the wind's axis has laylines.
const SQUARE_DEG: f64 = 35.0;

/// A course with its marks where they are at one moment.
#[derive(Debug, Clone, Default)]
pub(crate) struct LaidCourse {
    pub marks: Vec<LatLon>,
    /// The elements of the course, with every lap written out.
    pub elements: Vec<Element>,
}

fn halfway(one: LatLon, other: LatLon) -> LatLon {
    LatLon::from_earth_centred(one.earth_centred().midpoint(other.earth_centred()))
}

impl LaidCourse {
    /// Uses the course's own marks if `marks` are of another course.
    pub(crate) fn of(course: &Course, marks: Vec<LatLon>) -> Self {
        let marks = if marks.len() == course.marks().len() { marks } else { course.marks().into() };
        Self { marks, elements: course.elements().into() }
    }

    /// Returns the two ends of a line or a gate. For a mark, both ends are the mark.
    pub(crate) fn ends(&self, element: usize) -> Option<[LatLon; 2]> {
        Some(self.elements.get(element)?.marks().map(|mark| self.marks[mark]))
    }

    pub(crate) fn middle(&self, element: usize) -> Option<LatLon> {
        self.ends(element).map(|[one, other]| halfway(one, other))
    }

    /// Returns the direction and the length of the leg that leads to an element, or of the first
    /// leg.
    pub(crate) fn leg(&self, to: usize) -> Option<(Bearing, f64)> {
        let from = self.middle(to.saturating_sub(1))?;
        let to = self.middle(to.max(1))?;
        Some((from.bearing_to(to), from.distance_m(to)))
    }

    pub(crate) fn is_finish(&self, element: usize) -> bool {
        element + 1 == self.elements.len()
    }

    /// Returns the marks that are in use, each painted for the first element that uses it.
    pub(crate) fn laid(&self) -> impl Iterator<Item = RaceMark> {
        self.marks.iter().enumerate().filter_map(|(mark, &position)| {
            let index = self.elements.iter().position(|element| element.marks().contains(&mark))?;
            let paint = match self.elements[index] {
                _ if self.is_finish(index) => RaceMark::FINISH,
                Element::Mark(_, Side::Port) => RaceMark::PORT,
                Element::Mark(_, Side::Starboard) => RaceMark::STARBOARD,
                _ if index == 0 => RaceMark::START,
                _ => RaceMark::GATE,
            };
            Some(RaceMark { position, paint })
        })
    }

    /// Returns an element's line. A mark has one only if the course is shortened there: square to
    /// the leg, where boats go by.
    fn line(&self, element: usize) -> Option<[LatLon; 2]> {
        let Element::Mark(mark, side) = *self.elements.get(element)? else {
            return self.ends(element);
        };
        let (along, leg_m) = self.leg(element).filter(|_| self.is_finish(element))?;
        let aside = along.turned(if side == Side::Port { 90.0 } else { -90.0 });
        Some([self.marks[mark], self.marks[mark].travel(aside, (0.2 * leg_m).max(60.0))])
    }

    /// Returns the legs and the lines, each once however many laps use it.
    pub(crate) fn course_lines(&self, is_starting: bool) -> Vec<CourseLine> {
        let mut all = Vec::new();
        let mut add = |kind, from, to| {
            let places = great_circle(from, to);
            let is_same = |line: &CourseLine| {
                [line.places.first(), line.places.last()]
                    .iter()
                    .all(|&end| end == places.first() || end == places.last())
            };
            if !all.iter().any(is_same) {
                all.push(CourseLine { kind, places });
            }
        };
        // A line that is both start and finish is drawn as whichever comes first here.
        let mut order: Vec<_> = (0..self.elements.len()).collect();
        order.rotate_left(usize::from(!is_starting).min(self.elements.len()));
        for index in order {
            let kind = match index {
                0 if is_starting => CourseLineKind::Start,
                _ if self.is_finish(index) => CourseLineKind::Finish,
                _ => CourseLineKind::Gate,
            };
            if let Some([one, other]) = self.line(index) {
                add(kind, one, other);
            }
            if let Some((from, to)) = self.middle(index).zip(self.middle(index + 1)) {
                add(CourseLineKind::Leg, from, to);
            }
        }
        all
    }

    /// Returns the lines from which the fleet can just lay an element, if the leg to that is a beat
    /// or a run.
    pub(crate) fn laylines(&self, element: usize, wind: FleetWind) -> Option<[CourseLine; 2]> {
        let (along, length_m) = self.leg(element)?;
        let mut ends = self.ends(element.max(1))?;
        let [beat_deg, run_deg] = wind.angles_deg();
        let from = wind.direction();
        let (back, angle_deg) = match from.turn_to(along).abs() {
            ..SQUARE_DEG => (from.turned(180.0), beat_deg),
            off_deg if off_deg > 180.0 - SQUARE_DEG => (from, run_deg),
            _ => return None,
        };
        if back.turn_to(ends[0].bearing_to(ends[1])) < 0.0 {
            ends.reverse();
        }
        Some([(ends[0], -angle_deg), (ends[1], angle_deg)].map(|(end, aside_deg)| CourseLine {
            kind: CourseLineKind::Layline,
            places: vec![end.travel(back.turned(aside_deg), 0.7 * length_m), end],
        }))
    }

    /// Returns the line of all that is level with the leader, which is at `place`.
    pub(crate) fn advantage(&self, moment: &RaceMoment, place: LatLon) -> Option<CourseLine> {
        let advance = moment.advance()?;
        let leg_m = self.leg(moment.racers.first()?.next)?.1;
        let end =
            |side_deg| place.travel(advance.turned(side_deg), (0.4 * leg_m).clamp(60.0, 400_000.0));
        Some(CourseLine {
            kind: CourseLineKind::Advantage,
            places: vec![end(-90.0), place, end(90.0)],
        })
    }
}

#[cfg(test)]
mod tests {
    use crate::race::simulated_race::SimulatedRace;

    #[test]
    fn laylines_open_downwind_from_a_windward_mark_and_upwind_from_the_finish() {
        let mut race = SimulatedRace::new();
        let laid_course = race.laid_course();
        let wind = race.moment(400.0).wind.unwrap();
        for (element, northwards) in [(1, -1.0), (2, 1.0)] {
            let middle = laid_course.middle(element).unwrap();
            let [one, other] = laid_course.laylines(element, wind).unwrap().map(|layline| {
                let [far, near] = [layline.places[0], layline.places[1]];
                assert!(northwards * (far.lat() - near.lat()) > 0.0);
                assert!(
                    (far.lon() - near.lon()) * (near.lon() - middle.lon()) >= -1e-12,
                    "they do not cross"
                );
                far.lon() - near.lon()
            });
            assert!(one * other < 0.0);
        }
    }
}
