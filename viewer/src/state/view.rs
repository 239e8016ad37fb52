//! What the user is looking at, on the chart and in 3D.

use abeam_nav::{Bearing, LatLon};
use abeam_protocol::stream::Watch;
use abeam_protocol::{BoatId, limits};
use eframe::egui::{Pos2, Rect, Response, Ui, Vec2};

use super::camera_controller::CameraController;
use super::viewpoint::Viewpoint;
use crate::chart::{MapGestures, MapViewport};
use crate::net::LiveStream;
use crate::race::RaceFrame;
use crate::scene::{Camera, CameraMode};

/// The least radius to stream: about as far as a mast can be seen from a deck, and within the cells
/// that stream at full rate.
const SURROUNDINGS_M: f64 = 20_000.0;
/// The water that is shown until there is a boat to look at: off Barcelona.
const HOME: &str = "41.37,2.22";
const USUAL_ZOOM: f64 = 14.0;
const PAN_POINTS_A_SECOND: f32 = 600.0;

/// A change to what the user is looking at.
#[derive(Debug, Clone, PartialEq)]
pub(crate) enum ViewCommand {
    Follow(BoatId),
    /// Leaves the choice of boat to the viewer, or in a race to the director.
    FindBoat,
    /// Goes back to the boat that was followed, or else to any boat.
    ReturnToBoat,
    LookAt(LatLon),
    SetCamera(CameraMode),
    /// Makes the chart the main view, or with `false` the sea in 3D.
    ShowChart(bool),
    /// Shows the chart, zoomed to hold these places.
    Fit(Vec<LatLon>),
    /// Slides the chart if this place is hidden.
    KeepInView(LatLon),
    /// Zooms in by this many levels of the chart.
    Zoom(f32),
    /// Slides the chart or flies the free camera. The amount is the seconds for which a key was
    /// held, rightwards and forwards.
    Pan(Vec2),
    /// Stops the chart from moving with the camera.
    Unpin,
}

/// What the camera is on.
#[derive(Debug, Clone, Copy, PartialEq)]
enum CameraFocus {
    /// The most interesting boat, if there is any. In a race, whatever the director chooses.
    Automatic(Option<BoatId>),
    Chosen(BoatId),
    /// The camera stays at its place, and follows no boat.
    Place,
}

/// Where the chart and the camera are, and which of them is the main view.
#[derive(Debug)]
pub(crate) struct ViewState {
    pub is_chart: bool,
    focus: CameraFocus,
    pub controller: CameraController,
    pub map: MapViewport,
    pub gestures: MapGestures,
    /// Whether the chart moves with the camera. The user can slide it away, and leave the camera
    /// be.
    pub is_pinned: bool,

    /// What the chart is to show, once it is known how much room it has.
    to_fit: Vec<LatLon>,
    /// The part of the chart that no page covers.
    clear: Rect,
    /// The centre and radius that the stream was last asked for. They are kept while they serve.
    circle: (LatLon, f64),
    /// In a race, where the director last put the camera, and on which boat.
    directed: Option<(Camera, Option<BoatId>)>,
    /// The boat that leads the race.
    leader: Option<BoatId>,
}

impl ViewState {
    pub(crate) fn new(view: Viewpoint) -> Self {
        let at = view.at.or(HOME.parse().ok()).unwrap_or_default();
        let mut controller = CameraController::new(view.camera, at);
        controller.camera.bearing = view.bearing_deg.map_or(Bearing::NORTH, Bearing::from_degrees);
        let is_at_place = view.at.is_some() || view.camera == CameraMode::Free;
        let nowhere = Rect::from_min_size(Pos2::ZERO, Vec2::ONE);
        Self {
            is_chart: view.chart_zoom.is_some(),
            focus: view.boat.map_or(
                if is_at_place { CameraFocus::Place } else { CameraFocus::Automatic(None) },
                CameraFocus::Chosen,
            ),
            controller,
            map: MapViewport::new(at, view.chart_zoom.unwrap_or(USUAL_ZOOM), nowhere),
            gestures: MapGestures::default(),
            is_pinned: true,

            to_fit: Vec::new(),
            clear: nowhere,
            circle: (at, SURROUNDINGS_M),
            directed: None,
            leader: None,
        }
    }

    /// Returns this view as a link. It names a boat and not where that is, so a link gives no
    /// position away. A boat that was not chosen is named only if the link `is_for_another`, who
    /// would otherwise be shown their own.
    pub(crate) fn viewpoint(&self, is_for_another: bool) -> Viewpoint {
        let is_at_place = self.focus == CameraFocus::Place
            || self.is_chart && !self.is_pinned && !self.is_directed();
        let is_named = is_for_another || matches!(self.focus, CameraFocus::Chosen(_));
        let camera = &self.controller.camera;
        let turns_with_boat = !is_at_place && self.controller.turns_with_boat();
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

    pub(crate) fn apply(&mut self, command: ViewCommand) {
        match command {
            ViewCommand::Follow(boat) => self.follow(boat),
            ViewCommand::FindBoat => self.find_a_boat(),
            ViewCommand::ReturnToBoat => self.return_to_boat(),
            ViewCommand::LookAt(place) => self.look_at(place),
            ViewCommand::SetCamera(mode) => self.set_camera(mode),
            ViewCommand::ShowChart(is_chart) => self.show_chart(is_chart),
            ViewCommand::Fit(places) => self.fit(places),
            ViewCommand::KeepInView(place) => self.keep_in_view(place),
            ViewCommand::Zoom(levels) => self.zoom_by(levels),
            ViewCommand::Pan(held_s) => self.pan(held_s),
            ViewCommand::Unpin => self.is_pinned = false,
        }
    }

    /// Moves the chart by the user's drag, pinch or wheel.
    pub(crate) fn steer_chart(&mut self, ui: &Ui, gesture: &Response) {
        let has_boat = self.boat().is_some();
        let (map, has_slid) =
            self.gestures.steer(ui, gesture, self.map, self.is_pinned && has_boat);
        self.is_pinned &= !has_slid
            && (has_boat || map.zoom() == self.map.zoom() || gesture.hover_pos().is_none());
        self.map = map;
    }

    fn pan(&mut self, held_s: Vec2) {
        if self.is_chart {
            self.map = self.map.dragged(PAN_POINTS_A_SECOND * held_s * Vec2::new(-1.0, 1.0));
            self.is_pinned = false;
        } else if self.controller.camera.mode == CameraMode::Free {
            self.controller.fly(held_s);
        }
    }

    pub(crate) fn boat(&self) -> Option<BoatId> {
        match self.focus {
            CameraFocus::Automatic(boat) => boat,
            CameraFocus::Chosen(boat) => Some(boat),
            CameraFocus::Place => None,
        }
    }

    pub(crate) fn is_seeking(&self) -> bool {
        self.focus == CameraFocus::Automatic(None)
    }

    /// Returns the centre of the main view.
    pub(crate) fn centre(&self) -> LatLon {
        if self.is_chart { self.map.centre() } else { self.controller.camera.target }
    }

    pub(crate) fn choose_boat(&mut self, stream: &LiveStream) {
        if let CameraFocus::Automatic(boat) = &mut self.focus {
            *boat = stream.most_interesting(*boat);
        }
    }

    pub(crate) fn is_directed(&self) -> bool {
        self.directed.is_some()
    }

    /// The director has the camera until the user moves it, and while a chosen boat is not out.
    pub(crate) fn direct(&mut self, frame: &RaceFrame) {
        let last = self.directed.take();
        self.leader = frame
            .boats
            .iter()
            .min_by_key(|boat| boat.rank.and_then(|rank| rank.place).unwrap_or(usize::MAX))
            .map(|boat| boat.id);
        let is_missing = |id| frame.boats.iter().all(|boat| boat.id != id);
        if let Some((_, subject)) = last.filter(|&(camera, _)| {
            camera != self.controller.camera && self.focus != CameraFocus::Place
        }) {
            let needs_boat = self.controller.camera.mode != CameraMode::Orbit;
            self.focus = subject
                .or(self.leader.filter(|_| needs_boat))
                .map_or(CameraFocus::Place, CameraFocus::Chosen);
        } else if self.is_seeking() || self.boat().is_some_and(is_missing) {
            self.directed = frame.directed.or(last);
            self.controller.camera =
                self.directed.map_or(self.controller.camera, |(camera, _)| camera);
            if self.is_chart && self.is_pinned && self.is_seeking() {
                self.fit(frame.laid_course.marks.clone());
            }
        } else if last.is_some() && self.boat().is_some() {
            self.controller.set_mode(CameraMode::default());
        }
    }

    pub(crate) fn forget_boat(&mut self) {
        if matches!(self.focus, CameraFocus::Automatic(_)) {
            self.focus = CameraFocus::Automatic(None);
        }
    }

    pub(crate) fn follow(&mut self, boat: BoatId) {
        self.set_focus(CameraFocus::Chosen(boat));
    }

    fn find_a_boat(&mut self) {
        self.set_focus(CameraFocus::Automatic(None));
    }

    /// Goes back to the boat that was followed, or to any.
    fn return_to_boat(&mut self) {
        self.set_focus(if self.focus == CameraFocus::Place {
            CameraFocus::Automatic(None)
        } else {
            self.focus
        });
    }

    fn zoom_by(&mut self, levels: f32) {
        match self.is_chart {
            true => self.gestures.zoom_by(levels.into()),
            false => self.controller.steer(Vec2::ZERO, (levels / 2.0).exp2()),
        }
    }

    fn look_at(&mut self, place: LatLon) {
        self.set_focus(CameraFocus::Place);
        self.controller.camera.target = place;
    }

    fn set_focus(&mut self, focus: CameraFocus) {
        let mode = self.controller.camera.mode;
        if focus == CameraFocus::Place && mode.is_aboard()
            || focus != CameraFocus::Place && mode == CameraMode::Free
        {
            self.controller.set_mode(CameraMode::default());
        }
        self.focus = focus;
        self.is_pinned = true;
        self.gestures.stop();
        self.gestures.zoom_by(if self.map.zoom() < 11.0 {
            USUAL_ZOOM - self.map.zoom()
        } else {
            0.0
        });
    }

    fn set_camera(&mut self, mode: CameraMode) {
        self.show_chart(false);
        self.controller.set_mode(mode);
        match (mode, self.focus) {
            (CameraMode::Free, _) => self.focus = CameraFocus::Place,
            (CameraMode::Follow | CameraMode::Helm | CameraMode::Masthead, CameraFocus::Place) => {
                match self.leader {
                    Some(boat) => self.follow(boat),
                    None => self.find_a_boat(),
                }
            }
            _ => {}
        }
    }

    /// Switches the main view. On going to 3D from a chart that has been slid away from the boat,
    /// the camera goes there too.
    pub(crate) fn show_chart(&mut self, is_chart: bool) {
        let is_boat_in_view = self.boat().is_some()
            && self.map.rect.contains(self.map.locate(self.controller.camera.target));
        if self.is_chart && !is_chart && !self.is_pinned && !is_boat_in_view && !self.is_directed()
        {
            self.look_at(self.map.centre());
        }
        self.is_pinned = self.is_pinned || !is_chart;
        self.is_chart = is_chart;
    }

    pub(crate) fn fit(&mut self, places: Vec<LatLon>) {
        self.is_chart = true;
        self.is_pinned = false;
        self.to_fit = places;
        self.gestures.stop();
    }

    /// Slides the chart if a page has come to cover a place, or has pushed it off a narrow screen.
    fn keep_in_view(&mut self, place: LatLon) {
        if self.is_chart && !self.clear.shrink(40.0).contains(self.map.locate(place)) {
            self.map = self.map.dragged(self.clear.center() - self.map.locate(place));
            self.is_pinned = false;
        }
    }

    /// Places the chart for this frame. It fills `rect`, of which a page may cover all but `clear`.
    pub(crate) fn frame_chart(&mut self, rect: Rect, clear: Rect) {
        self.clear = clear;
        let centre = if self.is_pinned { self.controller.camera.target } else { self.map.centre() };
        self.map = match MapViewport::fitting(&std::mem::take(&mut self.to_fit), clear) {
            Some(fitted) => MapViewport::new(fitted.centre(), fitted.zoom(), rect)
                .dragged(clear.center() - rect.center()),
            None => MapViewport::new(centre, self.map.zoom(), rect),
        };
    }

    /// Returns what the stream must carry for this view. `has_answered_watch` is whether the relay
    /// has answered a watch yet.
    pub(crate) fn watch(&mut self, has_answered_watch: bool, needs_all_boats: bool) -> Watch {
        let whole_earth_m = *limits::WATCH_RADIUS_M.end();
        let needed_m = if self.is_chart { self.map.reach_m() } else { 0.0 };
        let radius_m =
            SURROUNDINGS_M * (1.3 * needed_m / SURROUNDINGS_M).log2().ceil().max(0.0).exp2();
        if radius_m != self.circle.1 || self.circle.0.distance_m(self.centre()) > 0.2 * radius_m {
            self.circle = (self.centre(), radius_m);
        }
        let centre = self.circle.0;
        let radius_m = radius_m.min(whole_earth_m);
        if self.is_seeking() && !has_answered_watch {
            return Watch::around(centre, whole_earth_m).with_friends();
        }
        let is_anywhere = needs_all_boats || self.is_seeking() && self.is_pinned;
        let mut watch = Watch::around(centre, if is_anywhere { whole_earth_m } else { radius_m });
        // The centre serves for as long as that boat is not out.
        watch.follow = self.boat().filter(|_| self.is_pinned && !needs_all_boats);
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
        let mut view = ViewState::new(Viewpoint::read("chart=8&at=50,-1"));
        view.frame_chart(SCREEN, SCREEN);
        let watch = view.watch(true, false);
        assert!(watch.radius_m > view.map.centre().distance_m(view.map.place(Pos2::ZERO)));
        view.is_pinned = false;
        view.map = view.map.dragged(vec2(30.0, 0.0));
        assert_eq!(view.watch(true, false), watch);
        view.map = view.map.dragged(vec2(600.0, 0.0));
        assert!(view.watch(true, false).lon < Some(-4.0));
    }

    #[test]
    fn the_camera_leaves_its_boat_only_for_a_chart_that_has_left_it() {
        let boat_after_sliding = |points| {
            let mut view = ViewState::new(Viewpoint::read("chart=14&boat=0000000000000007"));
            view.frame_chart(SCREEN, SCREEN);
            view.is_pinned = false;
            view.map = view.map.dragged(vec2(points, 0.0));
            view.show_chart(false);
            view.viewpoint(false).to_string()
        };
        assert_eq!(boat_after_sliding(300.0), "camera=chase&boat=0000000000000007");
        assert_eq!(boat_after_sliding(1000.0), "camera=chase&at=41.37000,2.13417&bearing=0");
    }
}
