//! A course with its marks where they are at one moment, and the lines that are drawn from it.

use abeam_nav::race::{Course, Element, Side};
use abeam_nav::route::great_circle;
use abeam_nav::{Bearing, LatLon};
use abeam_protocol::stream::{FleetWind, Moment};

use crate::scene::{Mark, Marking, Stroke};

/// A leg that lies within this of the wind's axis has laylines.
const SQUARE_DEG: f64 = 35.0;

#[derive(Debug, Clone, Default)]
pub struct Fairway {
    pub marks: Vec<LatLon>,
    /// With every lap written out.
    pub elements: Vec<Element>,
}

fn halfway(one: LatLon, other: LatLon) -> LatLon {
    LatLon::from_earth_centred(one.earth_centred().midpoint(other.earth_centred()))
}

impl Fairway {
    /// `marks` that are of another course are passed over.
    pub fn of(course: &Course, marks: Vec<LatLon>) -> Self {
        let marks = if marks.len() == course.marks().len() { marks } else { course.marks().into() };
        Self { marks, elements: course.elements().into() }
    }

    /// Of a mark, both are the mark.
    pub fn ends(&self, element: usize) -> Option<[LatLon; 2]> {
        Some(self.elements.get(element)?.marks().map(|mark| self.marks[mark]))
    }

    pub fn middle(&self, element: usize) -> Option<LatLon> {
        self.ends(element).map(|[one, other]| halfway(one, other))
    }

    /// The direction and the length of the leg that leads to an element, or of the first leg.
    pub fn leg(&self, to: usize) -> Option<(Bearing, f64)> {
        let (from, to) = (self.middle(to.saturating_sub(1))?, self.middle(to.max(1))?);
        Some((from.bearing_to(to), from.distance_m(to)))
    }

    pub fn is_finish(&self, element: usize) -> bool {
        element + 1 == self.elements.len()
    }

    /// The marks that are in use, each painted for the first element that uses it.
    pub fn laid(&self) -> impl Iterator<Item = Mark> {
        self.marks.iter().enumerate().filter_map(|(mark, &position)| {
            let index = self.elements.iter().position(|it| it.marks().contains(&mark))?;
            let paint = match self.elements[index] {
                _ if self.is_finish(index) => Mark::FINISH,
                Element::Mark(_, Side::Port) => Mark::PORT,
                Element::Mark(_, Side::Starboard) => Mark::STARBOARD,
                _ if index == 0 => Mark::START,
                _ => Mark::GATE,
            };
            Some(Mark { position, paint })
        })
    }

    /// A mark has one only if the course is shortened there: square to the leg, where boats go by.
    fn line(&self, element: usize) -> Option<[LatLon; 2]> {
        let Element::Mark(mark, side) = *self.elements.get(element)? else {
            return self.ends(element);
        };
        let (along, leg_m) = self.leg(element).filter(|_| self.is_finish(element))?;
        let aside = along.turned(if side == Side::Port { 90.0 } else { -90.0 });
        Some([self.marks[mark], self.marks[mark].travel(aside, (0.2 * leg_m).max(60.0))])
    }

    /// The legs and the lines, each once however many laps use it.
    pub fn markings(&self, is_starting: bool) -> Vec<Marking> {
        let mut all = Vec::new();
        let mut add = |stroke, from, to| {
            let places = great_circle(from, to);
            let is_same = |it: &Marking| {
                [it.places.first(), it.places.last()]
                    .iter()
                    .all(|&end| end == places.first() || end == places.last())
            };
            if !all.iter().any(is_same) {
                all.push(Marking { stroke, places });
            }
        };
        // A line that is both start and finish is drawn as whichever comes first here.
        let mut order: Vec<_> = (0..self.elements.len()).collect();
        order.rotate_left(usize::from(!is_starting).min(self.elements.len()));
        for index in order {
            let stroke = match index {
                0 if is_starting => Stroke::Start,
                _ if self.is_finish(index) => Stroke::Finish,
                _ => Stroke::Gate,
            };
            if let Some([one, other]) = self.line(index) {
                add(stroke, one, other);
            }
            if let Some((from, to)) = self.middle(index).zip(self.middle(index + 1)) {
                add(Stroke::Leg, from, to);
            }
        }
        all
    }

    /// From where the fleet can just lay an element, if the leg to that is a beat or a run.
    pub fn laylines(&self, element: usize, wind: FleetWind) -> Option<[Marking; 2]> {
        let ((along, length_m), mut ends) = (self.leg(element)?, self.ends(element.max(1))?);
        let ([beat_deg, run_deg], from) = (wind.angles_deg(), wind.direction());
        let (back, angle_deg) = match from.turn_to(along).abs() {
            ..SQUARE_DEG => (from.turned(180.0), beat_deg),
            off_deg if off_deg > 180.0 - SQUARE_DEG => (from, run_deg),
            _ => return None,
        };
        if back.turn_to(ends[0].bearing_to(ends[1])) < 0.0 {
            ends.reverse();
        }
        Some([(ends[0], -angle_deg), (ends[1], angle_deg)].map(|(end, aside_deg)| Marking {
            stroke: Stroke::Layline,
            places: vec![end.travel(back.turned(aside_deg), 0.7 * length_m), end],
        }))
    }

    /// All that is on this line is level with the leader, which is at `place`.
    pub fn advantage(&self, moment: &Moment, place: LatLon) -> Option<Marking> {
        let (advance, leg_m) = (moment.advance()?, self.leg(moment.racers.first()?.next)?.1);
        let end =
            |side_deg| place.travel(advance.turned(side_deg), (0.4 * leg_m).clamp(60.0, 400_000.0));
        Some(Marking { stroke: Stroke::Advantage, places: vec![end(-90.0), place, end(90.0)] })
    }
}

#[cfg(test)]
mod tests {
    use crate::race::sailed::Sailed;

    #[test]
    fn laylines_open_downwind_from_a_windward_mark_and_upwind_from_the_finish() {
        let mut sailed = Sailed::new();
        let (fairway, wind) = (sailed.fairway(), sailed.moment(400.0).wind.unwrap());
        for (element, northwards) in [(1, -1.0), (2, 1.0)] {
            let middle = fairway.middle(element).unwrap();
            let [one, other] = fairway.laylines(element, wind).unwrap().map(|it| {
                let [far, near] = [it.places[0], it.places[1]];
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
