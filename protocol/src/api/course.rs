//! A race's course, as the API and a course file give it.

use abeam_nav::race::{self, Element, Side};
use abeam_nav::{Bearing, LatLon};

use crate::{BoatId, limits};

words! {
    /// The side of the boat that a mark must be on as the boat rounds it.
    pub enum LeaveTo {
        /// The boat goes anticlockwise round the mark.
        Port = "port",
        /// The boat goes clockwise round the mark.
        Starboard = "starboard",
    }
}

bodies! {
    /// Where a mark, or an end of a line, is. Two with the same position are one mark.
    #[derive(Copy)]
    pub struct MarkPlace {
        /// The latitude in degrees, positive to the north.
        pub lat: f64,
        /// The longitude in degrees, positive to the east.
        pub lon: f64,
        /// One of the organiser's boats that serves as the mark. Once it reports a position, the
        /// mark is there.
        #[serde(default, skip_serializing_if = "Option::is_none")]
        #[new(default)]
        pub boat: Option<BoatId>,
    }

    /// Something that boats must pass: either a `line`, or a `mark` with `leave_to`.
    pub struct CourseElement {
        /// What standings and events call the element.
        #[new(into)]
        pub name: String,
        /// The line's two ends. A course's first element is the start, its last is the finish, and
        /// any other line is a gate.
        #[serde(default, skip_serializing_if = "Option::is_none")]
        #[new(default)]
        pub line: Option<[MarkPlace; 2]>,
        /// Where the mark is.
        #[serde(default, skip_serializing_if = "Option::is_none")]
        #[new(default)]
        pub mark: Option<MarkPlace>,
        /// The side to leave the mark on.
        #[serde(default, skip_serializing_if = "Option::is_none")]
        #[new(default)]
        pub leave_to: Option<LeaveTo>,
        /// Whether the last lap leaves the element out, as it does the leeward gate of a course
        /// that finishes downwind.
        #[serde(default, skip_serializing_if = "std::ops::Not::not")]
        #[new(default)]
        pub not_on_last_lap: bool,
    }

    /// A race's course, with each lap's elements given once.
    pub struct Course {
        /// The elements in the order of passing them, from the start to the finish.
        pub course: Vec<CourseElement>,
        /// How many times the elements between the start and the finish are sailed.
        #[serde(default = "one")]
        #[new(value = "1")]
        pub laps: usize,
    }
}

fn one() -> usize {
    1
}

/// A course with its laps written out.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct ExpandedCourse {
    /// The course, as the race engine takes it.
    pub course: race::Course,
    /// The name of each of its elements, such as "Windward, lap 2".
    pub names: Vec<String>,
    /// For each mark, its name and the boat that serves as it, if one does.
    pub marks: Vec<(String, Option<BoatId>)>,
}

/// Why a course cannot be sailed.
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
#[error("{field}: {cause}")]
#[non_exhaustive]
pub struct CourseFault {
    /// The field at fault, such as `laps` or `course[2]`.
    pub field: String,
    /// What is wrong with it, in words for the user.
    pub cause: String,
}

impl CourseFault {
    fn new(field: &str, cause: impl ToString) -> Self {
        Self { field: field.into(), cause: cause.to_string() }
    }

    fn at(index: usize, cause: impl ToString) -> Self {
        Self::new(&format!("course[{index}]"), cause)
    }
}

impl From<LatLon> for MarkPlace {
    fn from(place: LatLon) -> Self {
        Self::new(place.lat(), place.lon())
    }
}

impl CourseElement {
    /// Makes a line between two places: a start, a gate or a finish.
    pub fn between(name: &str, ends: [LatLon; 2]) -> Self {
        Self { line: Some(ends.map(Into::into)), ..Self::new(name) }
    }

    /// Makes a mark to be rounded.
    pub fn round(name: &str, mark: LatLon, leave_to: LeaveTo) -> Self {
        Self { mark: Some(mark.into()), leave_to: Some(leave_to), ..Self::new(name) }
    }

    /// The element's mark, or the two ends of its line.
    pub fn places(&self) -> impl Iterator<Item = &MarkPlace> {
        self.line.iter().flatten().chain(&self.mark)
    }

    /// The element's mark, or the two ends of its line, to be moved.
    pub fn places_mut(&mut self) -> impl Iterator<Item = &mut MarkPlace> {
        self.line.iter_mut().flatten().chain(&mut self.mark)
    }
}

impl Course {
    /// Makes a course that goes up to a mark that is left to port and down through a gate, to
    /// finish downwind on the start line.
    pub fn windward_leeward(start: LatLon, wind_from: Bearing, beat_m: f64, laps: usize) -> Self {
        let across = |up_m: f64, half_m: f64| {
            let middle = start.travel(wind_from, up_m);
            [-90.0, 90.0].map(|side| middle.travel(wind_from.turned(side), half_m))
        };
        let line = across(0.0, (0.12 * beat_m).clamp(25.0, 200.0));
        let gate = across(0.12 * beat_m, (0.05 * beat_m).clamp(15.0, 50.0));
        let course = vec![
            CourseElement::between("Start", line),
            CourseElement::round("Windward", start.travel(wind_from, beat_m), LeaveTo::Port),
            CourseElement { not_on_last_lap: true, ..CourseElement::between("Gate", gate) },
            CourseElement::between("Finish", line),
        ];
        Self { course, laps }
    }

    /// Checks the course, and writes its laps out for the race engine.
    pub fn plan(&self) -> Result<ExpandedCourse, CourseFault> {
        let (laps, count, most) = (self.laps, self.course.len(), limits::COURSE_ELEMENTS);
        if count < 2 {
            return Err(CourseFault::new("course", race::CourseError::Ends));
        }
        if !(1..=most).contains(&laps) || 2 + laps * (count - 2) > most {
            let cause =
                format!("there is at least one lap, and at most {most} things to pass in all");
            return Err(CourseFault::new(if count > most { "course" } else { "laps" }, cause));
        }
        let mut marks = MarkTable::default();
        let each = self.course.iter().enumerate().map(|(index, element)| {
            marks.element(element).map_err(|cause| CourseFault::at(index, cause))
        });
        let elements = each.collect::<Result<Vec<_>, _>>()?;

        let is_sailed =
            |&(index, lap): &(usize, usize)| lap < laps || !self.course[index].not_on_last_lap;
        let between = (1..=laps).flat_map(|lap| (1..count - 1).map(move |index| (index, lap)));
        let order: Vec<_> =
            [(0, 0)].into_iter().chain(between.filter(is_sailed)).chain([(count - 1, 0)]).collect();
        let course = race::Course::new(
            marks.places,
            order.iter().map(|passed| elements[passed.0]).collect(),
        )
        .map_err(|error| match error.element() {
            Some(at) => CourseFault::at(order[at].0, error),
            None => CourseFault::new("course", error),
        })?;
        let name = |&(index, lap): &(usize, usize)| match &self.course[index].name {
            name if lap > 0 && laps > 1 => format!("{name}, lap {lap}"),
            name => name.clone(),
        };
        Ok(ExpandedCourse { course, names: order.iter().map(name).collect(), marks: marks.labels })
    }
}

/// A course's distinct marks, in the order that the course first names them.
#[derive(Default)]
struct MarkTable {
    places: Vec<LatLon>,
    labels: Vec<(String, Option<BoatId>)>,
}

impl MarkTable {
    fn element(&mut self, element: &CourseElement) -> Result<Element, String> {
        match (element.line, element.mark, element.leave_to) {
            (Some([one, other]), None, _) => Ok(Element::Line([
                self.index(one, format!("{} A", element.name))?,
                self.index(other, format!("{} B", element.name))?,
            ])),
            (None, Some(mark), Some(side)) => {
                let side = if side == LeaveTo::Port { Side::Port } else { Side::Starboard };
                Ok(Element::Mark(self.index(mark, element.name.clone())?, side))
            }
            (None, Some(_), None) => Err("a mark needs leave_to: port or starboard".into()),
            _ => Err("it needs either a line or a mark".into()),
        }
    }

    fn index(&mut self, mark: MarkPlace, name: String) -> Result<usize, String> {
        let place = LatLon::new(mark.lat, mark.lon).map_err(|error| error.to_string())?;
        let index = self.places.iter().position(|&known| known == place).unwrap_or_else(|| {
            self.places.push(place);
            self.labels.push((name, None));
            self.places.len() - 1
        });
        self.labels[index].1 = self.labels[index].1.or(mark.boat);
        Ok(index)
    }
}
