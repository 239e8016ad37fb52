//! A course, and its geometry at one moment.
//!
//! All of it is in Earth-centred metres, so a harbour and an ocean need no different code, and 180°
//! is nowhere special.

use std::f64::consts::{FRAC_PI_2, TAU};

use glam::{DQuat, DVec3};

use crate::LatLon;

const EARTH_RADIUS_M: f64 = 6_371_009.0;
/// On a longer course the fleet has no one wind, and may pass a mark far off.
const INSHORE_M: f64 = 100_000.0;
/// Two marks that are closer than this are one.
const APART_M: f64 = 1.0;

/// The side of the boat that a mark is left on.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Side {
    Port,
    Starboard,
}

/// Something to pass. It names marks by their indices, so that laps share them.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Element {
    /// The start, a gate or the finish.
    Line([usize; 2]),
    Mark(usize, Side),
}

impl Element {
    pub fn marks(self) -> [usize; 2] {
        match self {
            Self::Line(ends) => ends,
            Self::Mark(mark, _) => [mark; 2],
        }
    }
}

/// Why a course cannot be sailed. A number is the index of the element at fault.
#[derive(Debug, Clone, Copy, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum CourseError {
    #[error("a course begins with a start line and ends with a finish line")]
    Ends,
    #[error("it names a mark that the course does not have")]
    NoSuchMark(usize),
    #[error("the two ends of the line are in the same place")]
    NoLength(usize),
    #[error("it is in the same place as what comes before it")]
    NoLeg(usize),
}

impl CourseError {
    pub fn element(self) -> Option<usize> {
        match self {
            Self::Ends => None,
            Self::NoSuchMark(index) | Self::NoLength(index) | Self::NoLeg(index) => Some(index),
        }
    }
}

/// The marks as they were laid, and the order of passing them with every lap written out.
#[derive(Debug, Clone, PartialEq)]
pub struct Course {
    marks: Vec<LatLon>,
    elements: Vec<Element>,
}

impl Course {
    pub fn new(marks: Vec<LatLon>, elements: Vec<Element>) -> Result<Self, CourseError> {
        let [Element::Line(_), .., Element::Line(_)] = elements[..] else {
            return Err(CourseError::Ends);
        };
        let mut before = None::<DVec3>;
        for (index, element) in elements.iter().enumerate() {
            let [Some(one), Some(other)] =
                element.marks().map(|mark| marks.get(mark).map(|place| place.earth_centred()))
            else {
                return Err(CourseError::NoSuchMark(index));
            };
            if matches!(element, Element::Line(_)) && one.distance(other) < APART_M {
                return Err(CourseError::NoLength(index));
            }
            let middle = one.midpoint(other);
            if before.replace(middle).is_some_and(|former| former.distance(middle) < APART_M) {
                return Err(CourseError::NoLeg(index));
            }
        }
        Ok(Self { marks, elements })
    }

    /// The course cut short to finish at that element. At a mark, the finish is a line square to
    /// the leg.
    pub fn shortened(mut self, finish: usize) -> Self {
        self.elements.truncate(finish.max(1).saturating_add(1));
        self
    }

    pub fn marks(&self) -> &[LatLon] {
        &self.marks
    }

    pub fn elements(&self) -> &[Element] {
        &self.elements
    }

    /// The course's length, from the middle of each element to the middle of the next.
    pub fn length_m(&self) -> f64 {
        self.as_laid().barriers.first().map_or(0.0, |start| start.beyond_m)
    }

    pub fn is_inshore(&self) -> bool {
        self.length_m() < INSHORE_M
    }

    pub(super) fn as_laid(&self) -> CourseGeometry {
        CourseGeometry::new(
            &self.elements,
            self.marks.iter().map(|mark| mark.earth_centred()).collect(),
        )
    }
}

/// The distance between two places over the sea's surface.
pub(super) fn distance_m(from: DVec3, to: DVec3) -> f64 {
    2.0 * EARTH_RADIUS_M * (from.distance(to) / (2.0 * EARTH_RADIUS_M)).min(1.0).asin()
}

/// The level direction in which the shortest path from one place to another sets out.
pub(super) fn towards(from: DVec3, to: DVec3) -> DVec3 {
    let up = from.normalize_or(DVec3::Z);
    (to - from).reject_from_normalized(up).normalize_or(up.any_orthonormal_vector())
}

/// What a boat must cross to pass an element. For a mark it is a ray from the mark, on the side that
/// boats go round by, so that how far off they pass does not matter.
#[derive(Debug, Clone, Copy)]
pub(super) struct CrossingLine {
    origin: DVec3,
    along: DVec3,
    /// The line's length, which is infinite for a mark's ray.
    length_m: f64,
    /// The direction square to the barrier, towards the side that has passed.
    onwards: DVec3,
    /// The course runs along a line, and so does not say which way to cross it.
    pub is_two_way: bool,
    pub middle: DVec3,
    /// The distance from the barrier's middle to the finish.
    pub beyond_m: f64,
}

impl CrossingLine {
    fn line([one, other]: [DVec3; 2], neighbour: DVec3, is_neighbour_ahead: bool) -> Self {
        let middle = one.midpoint(other);
        let along = (other - one).normalize_or(towards(one, other));
        let across = middle.cross(along).normalize_or_zero();
        let lean = across.dot(towards(middle, neighbour));
        Self {
            origin: one,
            along,
            length_m: one.distance(other),
            onwards: if (lean > 0.0) == is_neighbour_ahead { across } else { -across },
            is_two_way: lean.abs() < 0.02,
            middle,
            beyond_m: 0.0,
        }
    }

    fn ray(mark: DVec3, side: Side, before: DVec3, after: Option<DVec3>) -> Self {
        // A boat that leaves a mark to port goes anticlockwise round it.
        let axis = mark.normalize_or(DVec3::Z) * if side == Side::Port { 1.0 } else { -1.0 };
        let from = towards(mark, before);
        let to = after.map_or(-from, |after| towards(mark, after));
        let sweep = from.cross(to).dot(axis).atan2(from.dot(to)).rem_euclid(TAU);
        // A leg that doubles back goes right round the mark, whichever way it leans.
        let sweep = if sweep < FRAC_PI_2 { sweep + TAU } else { sweep };
        let along = DQuat::from_axis_angle(axis, sweep / 2.0) * from;
        Self {
            origin: mark,
            along,
            length_m: f64::INFINITY,
            onwards: axis.cross(along),
            is_two_way: false,
            middle: mark,
            beyond_m: 0.0,
        }
    }

    pub(crate) fn is_line(&self) -> bool {
        self.length_m.is_finite()
    }

    /// How far past the barrier a place is. The distance is negative before it.
    pub(crate) fn past_m(&self, place: DVec3) -> f64 {
        self.onwards.dot(place - self.origin)
    }

    /// How far a place is outside its ends, which for a mark is on the wrong side.
    pub(crate) fn miss_m(&self, place: DVec3) -> f64 {
        if place.dot(self.origin) <= 0.0 {
            return f64::INFINITY;
        }
        let along_m = self.along.dot(place - self.origin);
        (-along_m).max(along_m - self.length_m).max(0.0)
    }

    /// The mark, or the nearest part of the line.
    pub(crate) fn nearest(&self, place: DVec3) -> DVec3 {
        let most_m = if self.is_line() { self.length_m } else { 0.0 };
        self.origin + self.along * self.along.dot(place - self.origin).clamp(0.0, most_m)
    }

    /// Whether the shortest path between two places passes it.
    pub(crate) fn is_between(&self, from: DVec3, to: DVec3) -> bool {
        let (before_m, after_m) = (self.past_m(from), self.past_m(to));
        before_m < 0.0
            && after_m >= 0.0
            && self.miss_m(from.lerp(to, before_m / (before_m - after_m))) == 0.0
    }
}

/// A course with its marks where they are at one moment.
#[derive(Debug, Clone)]
pub(super) struct CourseGeometry {
    pub marks: Vec<DVec3>,
    pub barriers: Vec<CrossingLine>,
}

impl CourseGeometry {
    pub(crate) fn new(elements: &[Element], marks: Vec<DVec3>) -> Self {
        let middle = |index: usize| {
            let [one, other] = elements.get(index)?.marks().map(|mark| marks[mark]);
            Some(one.midpoint(other))
        };
        let barrier = |(index, element): (usize, &Element)| {
            let neighbour = middle(index.abs_diff(1)).unwrap_or_default();
            match *element {
                Element::Line(ends) => {
                    CrossingLine::line(ends.map(|end| marks[end]), neighbour, index == 0)
                }
                Element::Mark(mark, side) => {
                    CrossingLine::ray(marks[mark], side, neighbour, middle(index + 1))
                }
            }
        };
        let mut barriers: Vec<_> = elements.iter().enumerate().map(barrier).collect();
        for index in (1..barriers.len()).rev() {
            let CrossingLine { middle, beyond_m, .. } = barriers[index];
            barriers[index - 1].beyond_m =
                beyond_m + distance_m(barriers[index - 1].middle, middle);
        }
        Self { marks, barriers }
    }
}
