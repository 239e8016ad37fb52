//! What one connection wants to see, and what it has been sent.

use std::collections::HashSet;
use std::sync::Arc;

use abeam_nav::LatLon;
use abeam_protocol::stream::{Frame, GroupId, Watch};
use abeam_protocol::{BoatId, RaceId, limits};
use glam::DVec3;

use super::cells::{Cell, CellCover};
use super::frame_queue::FrameSink;
use super::groups::Topic;
use super::weather_cache::WeatherCell;
use crate::foundations::access::{Relations, Requester};

pub(super) type ViewerId = u64;

/// A watch that has been checked.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct Interest {
    pub centre: Option<LatLon>,
    pub radius_m: f64,
    pub follow: Option<BoatId>,
    pub friends: bool,
    pub buoys: bool,
    pub outlook: bool,
    pub race: Option<RaceId>,
    pub standings: bool,
}

impl TryFrom<&Watch> for Interest {
    type Error = String;

    fn try_from(watch: &Watch) -> Result<Self, String> {
        let &Watch { radius_m, follow, friends, buoys, outlook, race, standings, .. } = watch;
        let allowed = limits::WATCH_RADIUS_M;
        if !allowed.contains(&radius_m) {
            let (least, most) = allowed.into_inner();
            return Err(format!("radius_m {radius_m} is not between {least} and {most}"));
        }
        let centre = watch.centre().map_err(|error| error.to_string())?;
        Ok(Self { centre, radius_m, follow, friends, buoys, outlook, race, standings })
    }
}

#[derive(Debug)]
pub(super) struct Viewer {
    pub requester: Requester,
    pub sink: Arc<dyn FrameSink>,
    pub interest: Option<Interest>,
    /// Where the circle is: the fixed centre, or where the followed boat was last seen.
    pub centre: Option<DVec3>,
    pub cover: Option<CellCover>,
    pub topics: HashSet<Topic>,
    pub groups: HashSet<GroupId>,
    /// The cells whose buoys it is sent.
    pub buoy_cells: HashSet<Cell>,
    /// The cell whose weather it is sent.
    pub weather_cell: Option<WeatherCell>,
    /// This tick's frame, as it is gathered.
    pub frame: Frame,
    /// Whatever the client holds cannot be built on: it is new, or it has missed a frame.
    pub needs_reset: bool,
    pub awaits_answer: bool,
}

impl Viewer {
    pub(super) fn new(requester: Requester, sink: Arc<dyn FrameSink>) -> Self {
        Self {
            requester,
            sink,
            interest: None,
            centre: None,
            cover: None,
            topics: HashSet::new(),
            groups: HashSet::new(),
            buoy_cells: HashSet::new(),
            weather_cell: None,
            frame: Frame::default(),
            needs_reset: true,
            awaits_answer: false,
        }
    }

    pub(super) fn followed(&self) -> Option<BoatId> {
        self.interest?.follow
    }

    /// Lays the cover over the circle as it is now, and returns every topic of interest.
    pub(super) fn topics_of_interest(&mut self, relations: &Relations) -> HashSet<Topic> {
        let Some(interest) = self.interest else { return HashSet::new() };
        self.cover =
            self.centre.map(|at| CellCover::new(at, interest.radius_m, self.cover.as_ref()));
        let cells = self.cover.iter().flat_map(|cover| &cover.cells).copied().map(Topic::Cell);
        let user = self.requester.user().filter(|_| interest.friends);
        let owners =
            user.into_iter().flat_map(|user| relations.with_friends(user)).map(Topic::Owner);
        let named = [self.requester.guest_of().map(Topic::Boat), interest.race.map(Topic::Race)];
        cells.chain(owners).chain(named.into_iter().flatten()).collect()
    }

    pub(super) fn cell_for_weather(&self) -> Option<WeatherCell> {
        let centre =
            self.centre.filter(|_| self.interest.is_some_and(|interest| interest.outlook))?;
        Some(WeatherCell::of(LatLon::from_earth_centred(centre)))
    }

    pub(super) fn cells_for_buoys(&self) -> HashSet<Cell> {
        let cover =
            self.cover.as_ref().filter(|_| self.interest.is_some_and(|interest| interest.buoys));
        cover.map(|cover| cover.cells.clone()).unwrap_or_default()
    }
}
