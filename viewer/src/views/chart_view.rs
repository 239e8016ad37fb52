//! The view on the chart: what is plotted there, and what can be tapped and dragged.

use abeam_nav::{Bearing, LatLon};
use abeam_protocol::api::{self, HelmOrder, Placement};
use abeam_protocol::{BoatId, BuoyId};
use eframe::egui::accesskit::Role;
use eframe::egui::{Pos2, Rect, Response, Sense, Ui, Vec2};

use crate::chart::{ChartCoast, ChartPainter, MapViewport, marks};
use crate::format;
use crate::net::RelayClient;
use crate::pages::{BuoyEditorPage, BuoyListPage, BuoyPage, Commands, Page};
use crate::race::draw_race;
use crate::scene::Boat;
use crate::state::{AppState, ViewCommand};
use crate::trip::draw_trip;
use crate::ui::{self, Palette, TARGET};

/// With more boats in view than this, only those that matter to the user have tracks and names.
const CROWD: usize = 60;

const INSET_ZOOM: f64 = 13.5;

/// The chart, as the main view or as the inset.
pub(crate) struct ChartView {
    pub painter: ChartPainter,
    /// The simulated boat that the user is dragging, and where it has been dragged to.
    carried: Option<(BoatId, LatLon)>,
}

impl ChartView {
    pub(crate) fn new(coast: Option<ChartCoast>) -> Self {
        Self { painter: ChartPainter::new(coast), carried: None }
    }

    pub(crate) fn paint_inset(&mut self, ui: &Ui, rect: Rect, state: &AppState) {
        let course = state.mode.race_frame().and_then(|frame| {
            MapViewport::fitting(&frame.laid_course.marks, rect.expand2(0.1 * rect.size()))
        });
        let (centre, zoom) = course
            .map_or((state.view.controller.camera.target, INSET_ZOOM), |fitted| {
                (fitted.centre(), fitted.zoom())
            });
        let map = MapViewport::new(centre, zoom, rect);
        self.painter.paint_coast(ui, &map);
        let boats = in_view(&map, state);
        draw_routes(ui, &map, state);
        match (state.mode.race_frame(), state.mode.trip()) {
            (Some(frame), _) => draw_race(ui, &map, frame, None),
            (_, Some(trip)) => draw_trip(ui, &map, trip, false),
            _ => draw_tracks(ui, &map, state, &boats),
        }
        let palette = Palette::of(ui);
        for (buoy, _) in state.world.stream.buoys.values() {
            ui.painter().circle(
                map.locate(buoy.position),
                3.5,
                palette.tinted(buoy.paint()),
                (1.0, palette.card),
            );
        }
        for (boat, at) in placed(&boats, state) {
            marks::boat(
                ui,
                at,
                boat.pose.heading,
                palette.tinted(boat.paint()),
                if state.view.boat() == Some(boat.id) {
                    0.8
                } else if state.mode.race().is_some() {
                    0.3
                } else {
                    0.5
                },
            );
        }
    }

    /// Shows the chart as the main view. `taken` is what the controls cover. A `page` that works on
    /// the chart gets all its taps.
    pub(crate) fn show(
        &mut self,
        ui: &Ui,
        gesture: &Response,
        state: &AppState,
        commands: &mut Commands,
        page: Option<&mut dyn Page>,
        mut taken: Vec<Rect>,
    ) {
        let map = state.view.map;
        self.painter.paint_coast(ui, &map);
        self.painter.paint_layers(ui, &map, state.view.gestures.is_settled());
        if map.zoom() > 9.0 {
            marks::wind(ui, &map, state.world.weather.wanted().wind);
        }
        // A route that is being drawn would be taken for part of one that is being sailed.
        let shows_routes = !page.as_ref().is_some_and(|page| page.takes_chart_taps());
        let boats = in_view(&map, state);
        if shows_routes {
            draw_routes(ui, &map, state);
        }
        match (state.mode.race_frame(), state.mode.trip()) {
            (Some(_), _) if page.as_ref().is_some_and(|page| page.hides_course()) => {}
            (Some(frame), _) => draw_race(ui, &map, frame, Some(&mut taken)),
            (_, Some(trip)) => draw_trip(ui, &map, trip, true),
            _ => draw_tracks(ui, &map, state, &boats),
        }
        let hulls = boats.iter().rev().take(CROWD);
        taken.extend(hulls.map(|&(_, at)| Rect::from_center_size(at, Vec2::splat(22.0))));

        let is_page_at_work = page.as_ref().is_some_and(|page| page.holds_work());
        let sense = if is_page_at_work { Sense::hover() } else { Sense::CLICK };
        for (route, next) in state
            .world
            .boats
            .iter()
            .filter(|_| shows_routes)
            .filter_map(|boat| state.world.routes.of(boat.id))
        {
            route.draw_waypoints(ui, &map, Some(next), &mut taken);
        }
        draw_buoys(ui, &map, state, commands, sense, &mut taken);
        let tapped = self.draw_boats(ui, &map, state, &boats, sense, &mut taken);
        // The chart holds still under a boat that is being carried.
        if self.carried.is_some() && state.view.is_pinned {
            commands.add(ViewCommand::Unpin);
        }
        if let Some(boat) = tapped {
            commands.add(ViewCommand::Follow(boat));
        }
        if let Some(page) = page {
            page.draw_on_chart(
                ui,
                &map,
                gesture.interact_pointer_pos().filter(|_| gesture.clicked()),
                state,
                commands,
            );
        }
        if let Some(at) =
            gesture.interact_pointer_pos().filter(|_| gesture.double_clicked() && !is_page_at_work)
        {
            match state.session.is_spectator || !state.mode.is_live() {
                true => commands.add(ViewCommand::Zoom(1.0)),
                false => commands.open_page(BuoyEditorPage::at(map.place(at))),
            }
        }
    }

    /// Returns the boat that was tapped.
    fn draw_boats(
        &mut self,
        ui: &Ui,
        map: &MapViewport,
        state: &AppState,
        boats: &[VisibleBoat],
        sense: Sense,
        taken: &mut Vec<Rect>,
    ) -> Option<BoatId> {
        let palette = Palette::of(ui);
        let is_crowd = boats.len() > if state.mode.race().is_some() { 12 } else { CROWD };
        let mut tapped = None;
        for (index, (boat, at)) in placed(boats, state).enumerate() {
            let is_followed = state.view.boat() == Some(boat.id);
            let own = state
                .account()
                .own_boat(boat.id)
                .filter(|own| own.simulated && sense.senses_click() && state.mode.is_live());
            let response =
                target(ui, at, boat.id, if own.is_some() { sense | Sense::DRAG } else { sense });
            if index + CROWD >= boats.len() {
                ui::describe(&response, Role::Button, &format!("{} on the chart", boat.name));
            }
            if response.drag_started() || self.carried.is_some() && response.dragged() {
                self.carried = response.interact_pointer_pos().map(|to| (boat.id, map.place(to)));
            }
            // A pinch that began on the boat was not meant to move it.
            self.carried.take_if(|_| ui.multi_touch().is_some());
            if let Some(((_, to), own)) = self.carried.take_if(|_| response.drag_stopped()).zip(own)
            {
                put_down(own, to, boat.pose.heading, state.relay());
            }
            tapped = tapped.or(response.clicked().then_some(boat.id));
            if is_followed {
                ui.painter().circle(
                    at,
                    21.0,
                    palette.accent.gamma_multiply(0.14),
                    (1.5, palette.accent),
                );
            }
            let paint = palette.tinted(boat.paint());
            let scale = if is_crowd && !is_followed { 0.6 } else { 1.0 };
            marks::boat(ui, at, boat.pose.heading, paint, scale);
            if let Some((_, to)) = self.carried.filter(|&(carried, _)| carried == boat.id) {
                ui.painter().line_segment([at, map.locate(to)], (1.5, palette.faint));
                marks::boat(ui, map.locate(to), boat.pose.heading, paint, 1.5);
            }
        }
        for (boat, at) in placed(boats, state).rev().take(CROWD) {
            let name = match boat.rank {
                Some(rank) if !rank.is_named && map.zoom() < 17.0 && is_crowd => continue,
                Some(rank) => rank.before(&boat.name),
                None => format::joined([Some(boat.name.clone()), format::provenance(boat)]),
            };
            marks::name(ui, at, &name, taken);
        }
        self.carried.take_if(|_| !ui.input(|input| input.pointer.any_down()));
        tapped
    }
}

/// Moves a simulated boat to where it was dropped. It sails on as it was.
fn put_down(boat: &api::Boat, at: LatLon, heading: Bearing, relay: &RelayClient) {
    let id = boat.id;
    let helm = boat.helm.as_ref();
    let mut placement = Placement::new(at.lat(), at.lon());
    placement.heading_deg = Some(heading.degrees());
    (placement.propulsion, placement.throttle) =
        helm.map(|helm| (helm.propulsion, helm.throttle)).unzip();
    let mut order = HelmOrder::new();
    order.autopilot = helm.map(|helm| helm.autopilot);
    relay.submit("", |api| async move {
        api.place_boat(id, &placement).await?;
        api.steer_boat(id, &order).await
    });
}

/// A boat's index among the world's boats, and where it is on the screen.
type VisibleBoat = (usize, Pos2);

/// Returns the boats in view, in the order to draw them: strangers, friends, a race's leaders, and
/// the one that is followed.
fn in_view(map: &MapViewport, state: &AppState) -> Vec<VisibleBoat> {
    let all = state.world.boats.iter().map(|boat| map.locate(boat.pose.position)).enumerate();
    let mut boats: Vec<_> =
        all.filter(|(_, at)| map.rect.expand(TARGET / 2.0).contains(*at)).collect();
    let is_friend = |id| state.account().known_boats().any(|known| known.id == id);
    boats.sort_by_cached_key(|&(index, _)| {
        let id = state.world.boats[index].id;
        let place = state.world.boats[index].rank.and_then(|rank| rank.place);
        (
            state.view.boat() == Some(id),
            std::cmp::Reverse(place.unwrap_or(usize::MAX)),
            is_friend(id),
        )
    });
    boats
}

fn placed<'a>(
    boats: &'a [VisibleBoat],
    state: &'a AppState,
) -> impl DoubleEndedIterator<Item = (&'a Boat, Pos2)> {
    boats.iter().map(|&(index, at)| (&state.world.boats[index], at))
}

fn target(ui: &Ui, at: Pos2, id: impl std::hash::Hash + std::fmt::Debug, sense: Sense) -> Response {
    ui.interact(Rect::from_center_size(at, Vec2::splat(TARGET)), ui.scope_id().with(id), sense)
}

fn draw_routes(ui: &Ui, map: &MapViewport, state: &AppState) {
    let palette = Palette::of(ui);
    for (boat, (route, next)) in
        state.world.boats.iter().filter_map(|boat| Some((boat, state.world.routes.of(boat.id)?)))
    {
        marks::line(
            ui,
            map,
            route.legs.iter().flatten().copied(),
            (2.0, palette.route.gamma_multiply(0.35)),
        );
        marks::line(ui, map, route.ahead(next, boat.pose.position), (3.0, palette.route));
    }
}

fn draw_tracks(ui: &Ui, map: &MapViewport, state: &AppState, boats: &[VisibleBoat]) {
    let palette = Palette::of(ui);
    for (boat, _) in placed(boats, state).rev().take(CROWD) {
        let track = state
            .world
            .stream
            .boats
            .get(&boat.id)
            .into_iter()
            .flat_map(|known| known.track.places());
        let colour =
            palette.tinted(boat.paint()).lerp_to_gamma(palette.faint, 0.35).gamma_multiply(0.7);
        marks::line(ui, map, track.chain([boat.pose.position]), (2.0, colour));
    }
}

fn draw_buoys(
    ui: &Ui,
    map: &MapViewport,
    state: &AppState,
    commands: &mut Commands,
    sense: Sense,
    taken: &mut Vec<Rect>,
) {
    let all = state
        .world
        .stream
        .buoys
        .iter()
        .map(|(&id, (buoy, _))| (buoy.position, (id, buoy.position)));
    for (at, buoys) in marks::clusters(map, all) {
        taken.push(Rect::from_center_size(at, Vec2::splat(2.0 * marks::PIN_RADIUS)));
        if let [(id, _)] = buoys[..] {
            buoy_pin(ui, at, id, sense, state, commands);
            continue;
        }
        // A cluster is drawn as a pile, so that it is not taken for a waypoint.
        marks::pin(ui, at + Vec2::new(6.0, -5.0), marks::PIN_RADIUS, Palette::of(ui).faint, "");
        marks::pin(ui, at, marks::PIN_RADIUS + 2.0, Palette::of(ui).ink, &buoys.len().to_string());
        let response = target(ui, at, buoys[0].0, sense);
        ui::describe(&response, Role::Button, &format::count(buoys.len(), "buoy"));
        match (
            response.clicked(),
            map.zoom() < 17.5 && buoys.iter().any(|&(_, place)| place != buoys[0].1),
        ) {
            (false, _) => {}
            (true, true) => {
                commands.add(ViewCommand::Fit(buoys.iter().map(|&(_, place)| place).collect()))
            }
            // Zooming further might never part these buoys.
            (true, false) => commands.open_page(BuoyListPage::near(buoys[0].1)),
        }
    }
}

pub(super) fn buoy_pin(
    ui: &Ui,
    at: Pos2,
    id: BuoyId,
    sense: Sense,
    state: &AppState,
    commands: &mut Commands,
) {
    let Some((buoy, _)) = state.world.stream.buoys.get(&id) else { return };
    let (name, icon) = format::buoy_kind(buoy.kind);
    marks::pin(ui, at, marks::PIN_RADIUS, Palette::of(ui).tinted(buoy.paint()), &icon.to_string());
    let response = target(ui, at, id, sense);
    ui::describe(&response, Role::Button, &format!("{name} buoy"));
    if response.clicked() {
        commands.open_page(BuoyPage::of(id));
    }
}
