//! What a race adds to a scene.

use abeam_nav::LatLon;

/// A boat's standing, as its label shows it.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) struct RaceRank {
    /// The boat's place, or `None` before the start.
    pub place: Option<usize>,
    /// Whether the label has the boat's name. Other boats have only their place over them, unless
    /// they are near.
    pub is_named: bool,
    /// Whether the camera is on the boat.
    pub is_featured: bool,
}

impl RaceRank {
    /// Writes the place before a name, such as "3 Vega".
    pub(crate) fn before(self, name: &str) -> String {
        self.place.map_or(name.into(), |place| format!("{place}  {name}"))
    }
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct RaceMark {
    pub position: LatLon,
    pub paint: [u8; 3],
}

impl RaceMark {
    pub(crate) const START: [u8; 3] = [255, 112, 16];
    pub(crate) const FINISH: [u8; 3] = [30, 110, 240];
    pub(crate) const GATE: [u8; 3] = [250, 204, 20];
    /// A rounding mark is painted by the side that it is left on.
    pub(crate) const PORT: [u8; 3] = [228, 40, 34];
    pub(crate) const STARBOARD: [u8; 3] = [24, 168, 72];
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum CourseLineKind {
    Start,
    Finish,
    Gate,
    Leg,
    Layline,
    Advantage,
    /// A boat's trail, with its paint and whether the camera is on it.
    Trail([u8; 3], bool),
    /// All that has been sailed of a trip.
    Track,
}

/// How a line looks on the water.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct LineStyle {
    pub colour: [u8; 3],
    pub opacity: f32,
    /// The width in points, whatever the line's distance.
    pub width: f32,
    pub is_dashed: bool,
    /// Whether the line fades in, from nothing at its first place to its opacity at the last.
    pub fades_in: bool,
}

impl CourseLineKind {
    pub(crate) fn style(self) -> LineStyle {
        const WHITE: [u8; 3] = [255; 3];
        let (colour, opacity, width) = match self {
            Self::Start => (RaceMark::START, 0.95, 4.0),
            Self::Finish => ([90, 190, 255], 0.95, 4.0),
            Self::Gate => (RaceMark::GATE, 0.55, 2.0),
            Self::Leg => (WHITE, 0.4, 1.6),
            Self::Layline => ([255, 236, 150], 0.8, 2.0),
            Self::Advantage | Self::Track => ([255, 70, 170], 0.9, 2.6),
            Self::Trail(paint, true) => (paint, 1.0, 3.6),
            Self::Trail(paint, false) => (paint, 0.8, 2.0),
        };
        let fades_in = matches!(self, Self::Trail(..) | Self::Layline);
        LineStyle { colour, opacity, width, is_dashed: self == Self::Leg, fades_in }
    }
}

/// A line on the water, in pieces that are short enough to be straight.
#[derive(Debug, Clone, PartialEq)]
pub(crate) struct CourseLine {
    pub kind: CourseLineKind,
    pub places: Vec<LatLon>,
}
