//! One moment of a race, ready to draw: its boats, its marks and the lines on its water.

use abeam_nav::{LatLon, Time};
use abeam_protocol::BoatId;
use abeam_protocol::stream::{RaceMoment, Racer};

use super::laid_course::LaidCourse;
use crate::scene::{Boat, Camera, CourseLine};

/// The lines that the user has switched off.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub(crate) struct RaceOverlays {
    pub hides_trails: bool,
    pub hides_laylines: bool,
    pub hides_advantage: bool,
}

/// All that is drawn of a race at one time.
#[derive(Debug)]
pub(crate) struct RaceFrame {
    pub time: Time,
    /// The last moment that is not after that time.
    pub moment: RaceMoment,
    pub laid_course: LaidCourse,
    pub boats: Vec<Boat>,
    pub course_lines: Vec<CourseLine>,
    /// The names of the marks and lines.
    pub captions: Vec<(LatLon, String)>,
    /// Where the director would have the camera, and on which boat.
    pub directed: Option<(Camera, Option<BoatId>)>,
}

impl RaceFrame {
    /// Returns an entry's place. Before the start there is none.
    pub(crate) fn rank(&self, entry: u32) -> Option<usize> {
        let is_ranked = |racer: &Racer| racer.to_go_m.is_some();
        Some(
            1 + self
                .moment
                .racers
                .iter()
                .position(|racer| racer.entry == entry && is_ranked(racer))?,
        )
    }
}
