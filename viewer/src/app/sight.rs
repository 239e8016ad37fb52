//! What the user is looking at, on the chart and in 3D.

use abeam_nav::{Bearing, LatLon};
use abeam_protocol::stream::Watch;
use abeam_protocol::{BoatId, limits};
use eframe::egui::{Pos2, Rect, Vec2};

use super::connection::Connection;
use super::rig::Rig;
use crate::chart::{Glide, Map};
use crate::race::Picture;
use crate::scene::Camera;
use crate::{CameraMode, Viewpoint};

/// About as far as a mast can be seen from a deck, and within the cells that stream at full rate.
const SURROUNDINGS_M: f64 = 20_000.0;
/// The water that is shown until there is a boat to look at: off Barcelona.
const HOME: &str = "41.37,2.22";
const USUAL_ZOOM: f64 = 14.0;

/// What the camera is on.
#[derive(Debug, Clone, Copy, PartialEq)]
enum Focus {
    /// The most interesting boat, if there is any. In a race, whatever the director chooses.
    Automatic(Option<BoatId>),
    Chosen(BoatId),
    /// Wherever the rig is.
    Place,
}

#[derive(Debug)]
pub struct Sight {
    pub is_chart: bool,
    focus: Focus,
    pub rig: Rig,
    pub map: Map,
    pub glide: Glide,
    /// Whether the chart moves with the camera. The hand can slide it away, and leave the camera be.
    pub is_pinned: bool,
    /// While this is set, the whole world's boats are streamed.
    pub is_searching: bool,
    /// What the chart is to show, once it is known how much room it has.
    to_fit: Vec<LatLon>,
    /// The part of the chart that no page covers.
    clear: Rect,
    /// The centre and radius last asked for. They are kept while they serve.
    circle: (LatLon, f64),
    /// In a race, where the director last put the camera, and on which boat.
    directed: Option<(Camera, Option<BoatId>)>,
    /// Of that race.
    leader: Option<BoatId>,
}

impl Sight {
    pub fn new(view: Viewpoint) -> Self {
        let at = view.at.or(HOME.parse().ok()).unwrap_or_default();
        let mut rig = Rig::new(view.camera, at);
        rig.camera.bearing = view.bearing_deg.map_or(Bearing::NORTH, Bearing::from_degrees);
        let is_at_place = view.at.is_some() || view.camera == CameraMode::Free;
        let nowhere = Rect::from_min_size(Pos2::ZERO, Vec2::ONE);
        Self {
            is_chart: view.chart_zoom.is_some(),
            focus: view.boat.map_or(
                if is_at_place { Focus::Place } else { Focus::Automatic(None) },
                Focus::Chosen,
            ),
            rig,
            map: Map::new(at, view.chart_zoom.unwrap_or(USUAL_ZOOM), nowhere),
            glide: Glide::default(),
            is_pinned: true,
            is_searching: false,
            to_fit: Vec::new(),
            clear: nowhere,
            circle: (at, SURROUNDINGS_M),
            directed: None,
            leader: None,
        }
    }

    /// It names a boat and not where that is, so a link gives no position away. One that was not
    /// chosen is named only if the link `is_for_another`, who would otherwise be shown their own.
    pub fn viewpoint(&self, is_for_another: bool) -> Viewpoint {
        let is_at_place =
            self.focus == Focus::Place || self.is_chart && !self.is_pinned && !self.is_directed();
        let is_named = is_for_another || matches!(self.focus, Focus::Chosen(_));
        let camera = &self.rig.camera;
        let turns_with_boat = !is_at_place && self.rig.turns_with_boat();
        Viewpoint {
            at: is_at_place.then(|| self.centre()),
            boat: self.boat().filter(|_| is_named && !is_at_place),
            camera: if self.is_directed() { CameraMode::default() } else { camera.mode },
            chart_zoom: self.is_chart.then(|| self.map.zoom()),
            bearing_deg: (!self.is_chart && !turns_with_boat && !self.is_directed())
                .then(|| camera.bearing.degrees()),
            ..Viewpoint::default()
        }
    }

    pub fn boat(&self) -> Option<BoatId> {
        match self.focus {
            Focus::Automatic(boat) => boat,
            Focus::Chosen(boat) => Some(boat),
            Focus::Place => None,
        }
    }

    pub fn is_seeking(&self) -> bool {
        self.focus == Focus::Automatic(None)
    }

    /// Of the larger view.
    pub fn centre(&self) -> LatLon {
        if self.is_chart { self.map.centre() } else { self.rig.camera.target }
    }

    pub fn choose_boat(&mut self, connection: &Connection) {
        if let Focus::Automatic(boat) = &mut self.focus {
            *boat = connection.most_interesting(*boat);
        }
    }

    pub fn is_directed(&self) -> bool {
        self.directed.is_some()
    }

    /// The director has the camera until the user moves it, and while a chosen boat is not out.
    pub fn direct(&mut self, picture: &Picture) {
        let last = self.directed.take();
        self.leader = picture
            .boats
            .iter()
            .min_by_key(|it| it.rank.and_then(|it| it.place).unwrap_or(usize::MAX))
            .map(|it| it.id);
        let is_missing = |id| picture.boats.iter().all(|boat| boat.id != id);
        if let Some((_, subject)) =
            last.filter(|it| it.0 != self.rig.camera && self.focus != Focus::Place)
        {
            let needs_boat = self.rig.camera.mode != CameraMode::Orbit;
            self.focus =
                subject.or(self.leader.filter(|_| needs_boat)).map_or(Focus::Place, Focus::Chosen);
        } else if self.is_seeking() || self.boat().is_some_and(is_missing) {
            self.directed = picture.directed.or(last);
            self.rig.camera = self.directed.map_or(self.rig.camera, |it| it.0);
            if self.is_chart && self.is_pinned && self.is_seeking() {
                self.fit(picture.fairway.marks.clone());
            }
        } else if last.is_some() && self.boat().is_some() {
            self.rig.set_mode(CameraMode::default());
        }
    }

    pub fn forget_boat(&mut self) {
        if matches!(self.focus, Focus::Automatic(_)) {
            self.focus = Focus::Automatic(None);
        }
    }

    pub fn follow(&mut self, boat: BoatId) {
        self.take_up(Focus::Chosen(boat));
    }

    pub fn find_a_boat(&mut self) {
        self.take_up(Focus::Automatic(None));
    }

    /// Back to the boat that was followed, or to any.
    pub fn return_to_boat(&mut self) {
        self.take_up(if self.focus == Focus::Place { Focus::Automatic(None) } else { self.focus });
    }

    pub fn zoom_by(&mut self, levels: f32) {
        match self.is_chart {
            true => self.glide.zoom_by(levels.into()),
            false => self.rig.steer(Vec2::ZERO, (levels / 2.0).exp2()),
        }
    }

    pub fn look_at(&mut self, place: LatLon) {
        self.take_up(Focus::Place);
        self.rig.camera.target = place;
    }

    fn take_up(&mut self, focus: Focus) {
        let mode = self.rig.camera.mode;
        if focus == Focus::Place && mode.is_aboard()
            || focus != Focus::Place && mode == CameraMode::Free
        {
            self.rig.set_mode(CameraMode::default());
        }
        (self.focus, self.is_pinned) = (focus, true);
        self.glide.stop();
        self.glide.zoom_by(if self.map.zoom() < 11.0 { USUAL_ZOOM - self.map.zoom() } else { 0.0 });
    }

    pub fn set_camera(&mut self, mode: CameraMode) {
        self.show_chart(false);
        self.rig.set_mode(mode);
        match (mode, self.focus) {
            (CameraMode::Free, _) => self.focus = Focus::Place,
            (CameraMode::Follow | CameraMode::Helm | CameraMode::Masthead, Focus::Place) => {
                match self.leader {
                    Some(boat) => self.follow(boat),
                    None => self.find_a_boat(),
                }
            }
            _ => {}
        }
    }

    /// Going to 3D from a chart that has been slid away from the boat, the camera goes there too.
    pub fn show_chart(&mut self, is_chart: bool) {
        let is_boat_in_view = self.boat().is_some()
            && self.map.rect.contains(self.map.locate(self.rig.camera.target));
        if self.is_chart && !is_chart && !self.is_pinned && !is_boat_in_view && !self.is_directed()
        {
            self.look_at(self.map.centre());
        }
        (self.is_pinned, self.is_chart) = (self.is_pinned || !is_chart, is_chart);
    }

    pub fn fit(&mut self, places: Vec<LatLon>) {
        (self.is_chart, self.is_pinned, self.to_fit) = (true, false, places);
        self.glide.stop();
    }

    /// Slides the chart if a page has come to cover a place, or has pushed it off a narrow screen.
    pub fn keep_in_view(&mut self, place: LatLon) {
        if self.is_chart && !self.clear.shrink(40.0).contains(self.map.locate(place)) {
            (self.map, self.is_pinned) =
                (self.map.dragged(self.clear.center() - self.map.locate(place)), false);
        }
    }

    /// The chart fills `rect`, of which a page may cover all but `clear`.
    pub fn frame_chart(&mut self, rect: Rect, clear: Rect) {
        self.clear = clear;
        let centre = if self.is_pinned { self.rig.camera.target } else { self.map.centre() };
        self.map = match Map::fitting(&std::mem::take(&mut self.to_fit), clear) {
            Some(fitted) => Map::new(fitted.centre(), fitted.zoom(), rect)
                .dragged(clear.center() - rect.center()),
            None => Map::new(centre, self.map.zoom(), rect),
        };
    }

    /// `has_looked` is whether the relay has answered a watch yet.
    pub fn watch(&mut self, has_looked: bool) -> Watch {
        let whole_earth_m = *limits::WATCH_RADIUS_M.end();
        let needed_m = if self.is_chart { self.map.reach_m() } else { 0.0 };
        let radius_m =
            SURROUNDINGS_M * (1.3 * needed_m / SURROUNDINGS_M).log2().ceil().max(0.0).exp2();
        if radius_m != self.circle.1 || self.circle.0.distance_m(self.centre()) > 0.2 * radius_m {
            self.circle = (self.centre(), radius_m);
        }
        let (centre, radius_m) = (self.circle.0, radius_m.min(whole_earth_m));
        if self.is_seeking() && !has_looked {
            return Watch::around(centre, whole_earth_m).with_friends();
        }
        let is_anywhere = self.is_searching || self.is_seeking() && self.is_pinned;
        let mut watch = Watch::around(centre, if is_anywhere { whole_earth_m } else { radius_m });
        // The centre serves for as long as that boat is not out.
        watch.follow = self.boat().filter(|_| self.is_pinned && !self.is_searching);
        watch.with_friends().with_buoys().with_outlook()
    }
}

#[cfg(test)]
mod tests {
    use eframe::egui::vec2;

    use super::*;

    const SCREEN: Rect = Rect::from_min_max(Pos2::ZERO, Pos2::new(800.0, 600.0));

    #[test]
    fn the_stream_covers_the_chart_and_is_not_asked_again_for_every_nudge() {
        let mut sight = Sight::new(Viewpoint::read("chart=8&at=50,-1"));
        sight.frame_chart(SCREEN, SCREEN);
        let watch = sight.watch(true);
        assert!(watch.radius_m > sight.map.centre().distance_m(sight.map.place(Pos2::ZERO)));
        (sight.is_pinned, sight.map) = (false, sight.map.dragged(vec2(30.0, 0.0)));
        assert_eq!(sight.watch(true), watch);
        sight.map = sight.map.dragged(vec2(600.0, 0.0));
        assert!(sight.watch(true).lon < Some(-4.0));
    }

    #[test]
    fn the_camera_leaves_its_boat_only_for_a_chart_that_has_left_it() {
        let boat_after_sliding = |points| {
            let mut sight = Sight::new(Viewpoint::read("chart=14&boat=0000000000000007"));
            sight.frame_chart(SCREEN, SCREEN);
            (sight.is_pinned, sight.map) = (false, sight.map.dragged(vec2(points, 0.0)));
            sight.show_chart(false);
            sight.viewpoint(false).to_string()
        };
        assert_eq!(boat_after_sliding(300.0), "camera=chase&boat=0000000000000007");
        assert_eq!(boat_after_sliding(1000.0), "camera=chase&at=41.37000,2.13417&bearing=0");
    }
}
