//! The view on the chart: what is plotted there, and what can be tapped and dragged.

use abeam_nav::{Bearing, LatLon};
use abeam_protocol::api::{self, HelmOrder, Placement};
use abeam_protocol::{BoatId, BuoyId};
use eframe::egui::accesskit::Role;
use eframe::egui::{Pos2, Rect, Response, Sense, Ui, Vec2};

use super::plot_race::plot_race;
use super::plot_trip::plot_trip;
use super::{Bridge, Course, Remote};
use crate::chart::{Map, marks};
use crate::pages::{BuoyForm, BuoyPage, Buoys, Page};
use crate::scene::Boat;
use crate::ui::{self, Palette, TARGET};
use crate::words;

/// Beyond so many boats in view, only those that matter to the user have tracks and names.
const CROWD: usize = 60;
/// How many boats' stored tracks are fetched.
const MOST_RECALLED: usize = 24;
const INSET_ZOOM: f64 = 13.5;

#[derive(Debug, Default)]
pub struct Plotter {
    /// Where the hand has a simulated boat.
    carried: Option<(BoatId, LatLon)>,
}

impl Plotter {
    pub fn paint_inset(&mut self, ui: &Ui, rect: Rect, bridge: &mut Bridge) {
        let course = bridge
            .picture()
            .and_then(|it| Map::fitting(&it.fairway.marks, rect.expand2(0.1 * rect.size())));
        let (centre, zoom) = course
            .map_or((bridge.sight.rig.camera.target, INSET_ZOOM), |it| (it.centre(), it.zoom()));
        let map = Map::new(centre, zoom, rect);
        bridge.chart.paint_coast(ui, &map);
        let boats = in_view(&map, bridge);
        plot_routes(ui, &map, bridge);
        match bridge.picture() {
            Some(picture) => plot_race(ui, &map, picture, None),
            None if bridge.trip.is_some() => plot_trip(ui, &map, bridge, false),
            None => plot_tracks(ui, &map, bridge, &boats),
        }
        let palette = Palette::of(ui);
        for (buoy, _) in bridge.connection.buoys.values() {
            ui.painter().circle(
                map.locate(buoy.position),
                3.5,
                palette.tinted(buoy.paint()),
                (1.0, palette.card),
            );
        }
        for (boat, at) in placed(&boats, bridge) {
            marks::boat(
                ui,
                at,
                boat.pose.heading,
                palette.tinted(boat.paint()),
                if bridge.sight.boat() == Some(boat.id) {
                    0.8
                } else if bridge.race.is_some() {
                    0.3
                } else {
                    0.5
                },
            );
        }
    }

    /// `taken` is what the controls cover. A `page` that works on the chart gets all its taps.
    pub fn show(
        &mut self,
        ui: &Ui,
        hand: &Response,
        bridge: &mut Bridge,
        page: Option<&mut Box<dyn Page>>,
        mut taken: Vec<Rect>,
    ) {
        let sight = &mut bridge.sight;
        let (map, has_slid) =
            sight.glide.steer(ui, hand, sight.map, sight.is_pinned && sight.boat().is_some());
        sight.is_pinned &= !has_slid
            && (sight.boat().is_some()
                || map.zoom() == sight.map.zoom()
                || hand.hover_pos().is_none());
        sight.map = map;
        bridge.chart.paint_coast(ui, &map);
        bridge.chart.paint_layers(ui, &map, bridge.sight.glide.is_settled());
        if map.zoom() > 9.0 {
            marks::wind(ui, &map, bridge.climate.wanted().wind);
        }
        // A route that is being drawn would be taken for part of one that is being sailed.
        let shows_routes = !page.as_ref().is_some_and(|page| page.takes_taps());
        let boats = in_view(&map, bridge);
        if shows_routes {
            plot_routes(ui, &map, bridge);
        }
        match bridge.picture() {
            Some(_) if page.as_ref().is_some_and(|page| page.hides_course()) => {}
            Some(picture) => plot_race(ui, &map, picture, Some(&mut taken)),
            None if bridge.trip.is_some() => plot_trip(ui, &map, bridge, true),
            None => {
                recall_tracks(bridge);
                plot_tracks(ui, &map, bridge, &boats);
            }
        }
        let hulls = boats.iter().rev().take(CROWD);
        taken.extend(hulls.map(|&(_, at)| Rect::from_center_size(at, Vec2::splat(22.0))));

        let is_page_at_work = page.as_ref().is_some_and(|page| page.holds_work());
        let sense = if is_page_at_work { Sense::hover() } else { Sense::CLICK };
        for (course, next) in bridge
            .boats
            .iter()
            .filter(|_| shows_routes)
            .filter_map(|boat| bridge.courses.of(boat.id))
        {
            plot_marks(ui, &map, course, Some(next), &mut taken);
        }
        plot_buoys(ui, &map, bridge, sense, &mut taken);
        self.plot_boats(ui, &map, bridge, &boats, sense, &mut taken);
        if let Some(page) = page {
            page.plot(ui, &map, hand.interact_pointer_pos().filter(|_| hand.clicked()), bridge);
        }
        if let Some(at) =
            hand.interact_pointer_pos().filter(|_| hand.double_clicked() && !is_page_at_work)
        {
            match bridge.is_spectator || bridge.is_away() {
                true => bridge.sight.glide.zoom_by(1.0),
                false => bridge.open(BuoyForm::at(map.place(at))),
            }
        }
    }

    fn plot_boats(
        &mut self,
        ui: &Ui,
        map: &Map,
        bridge: &mut Bridge,
        boats: &[InView],
        sense: Sense,
        taken: &mut Vec<Rect>,
    ) {
        let palette = Palette::of(ui);
        let (is_crowd, mut tapped) =
            (boats.len() > if bridge.race.is_some() { 12 } else { CROWD }, None);
        for (index, (boat, at)) in placed(boats, bridge).enumerate() {
            let is_followed = bridge.sight.boat() == Some(boat.id);
            let own = bridge
                .account
                .own_boat(boat.id)
                .filter(|it| it.simulated && sense.senses_click() && !bridge.is_away());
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
                put_down(own, to, boat.pose.heading, &bridge.remote);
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
            let (paint, scale) =
                (palette.tinted(boat.paint()), if is_crowd && !is_followed { 0.6 } else { 1.0 });
            marks::boat(ui, at, boat.pose.heading, paint, scale);
            if let Some((_, to)) = self.carried.filter(|it| it.0 == boat.id) {
                ui.painter().line_segment([at, map.locate(to)], (1.5, palette.faint));
                marks::boat(ui, map.locate(to), boat.pose.heading, paint, 1.5);
            }
        }
        for (boat, at) in placed(boats, bridge).rev().take(CROWD) {
            let name = match boat.rank {
                Some(rank) if !rank.is_named && map.zoom() < 17.0 && is_crowd => continue,
                Some(rank) => rank.before(&boat.name),
                None => words::joined([Some(boat.name.clone()), words::provenance(boat)]),
            };
            marks::name(ui, at, &name, taken);
        }
        self.carried.take_if(|_| !ui.input(|input| input.pointer.any_down()));
        // The chart holds still under a boat that is being carried.
        bridge.sight.is_pinned &= self.carried.is_none();
        tapped.into_iter().for_each(|boat| bridge.sight.follow(boat));
    }
}

/// Those of friends, and of the boat that is followed, go back to before the viewer was opened.
fn recall_tracks(bridge: &mut Bridge) {
    let wanted =
        bridge.sight.boat().into_iter().chain(bridge.account.known_boats().map(|boat| boat.id));
    let afloat: Vec<_> =
        wanted.filter(|id| bridge.connection.boats.contains_key(id)).take(MOST_RECALLED).collect();
    for id in afloat {
        bridge
            .connection
            .boats
            .entry(id)
            .and_modify(|known| known.recall_track(&bridge.remote, bridge.now));
    }
}

/// It sails on as it was.
fn put_down(boat: &api::Boat, at: LatLon, heading: Bearing, remote: &Remote) {
    let (id, helm, mut placement) =
        (boat.id, boat.helm.as_ref(), Placement::new(at.lat(), at.lon()));
    placement.heading_deg = Some(heading.degrees());
    (placement.propulsion, placement.throttle) =
        helm.map(|it| (it.propulsion, it.throttle)).unzip();
    let mut order = HelmOrder::new();
    order.autopilot = helm.map(|helm| helm.autopilot);
    remote.act("", |api| async move {
        api.place_boat(id, &placement).await?;
        api.steer_boat(id, &order).await
    });
}

/// A boat's index among the bridge's, and where it is on the screen.
type InView = (usize, Pos2);

/// In the order to draw them: strangers, friends, a race's leaders, and the one that is followed.
fn in_view(map: &Map, bridge: &Bridge) -> Vec<InView> {
    let all = bridge.boats.iter().map(|boat| map.locate(boat.pose.position)).enumerate();
    let mut boats: Vec<_> =
        all.filter(|(_, at)| map.rect.expand(TARGET / 2.0).contains(*at)).collect();
    let is_friend = |id| bridge.account.known_boats().any(|it| it.id == id);
    boats.sort_by_cached_key(|&(index, _)| {
        let id = bridge.boats[index].id;
        let place = bridge.boats[index].rank.and_then(|it| it.place);
        (
            bridge.sight.boat() == Some(id),
            std::cmp::Reverse(place.unwrap_or(usize::MAX)),
            is_friend(id),
        )
    });
    boats
}

fn placed<'a>(
    boats: &'a [InView],
    bridge: &'a Bridge,
) -> impl DoubleEndedIterator<Item = (&'a Boat, Pos2)> {
    boats.iter().map(|&(index, at)| (&bridge.boats[index], at))
}

fn target(ui: &Ui, at: Pos2, id: impl std::hash::Hash + std::fmt::Debug, sense: Sense) -> Response {
    ui.interact(Rect::from_center_size(at, Vec2::splat(TARGET)), ui.scope_id().with(id), sense)
}

fn plot_routes(ui: &Ui, map: &Map, bridge: &Bridge) {
    let palette = Palette::of(ui);
    for (boat, (course, next)) in
        bridge.boats.iter().filter_map(|it| Some((it, bridge.courses.of(it.id)?)))
    {
        marks::line(
            ui,
            map,
            course.legs.iter().flatten().copied(),
            (2.0, palette.route.gamma_multiply(0.35)),
        );
        marks::line(ui, map, course.ahead(next, boat.pose.position), (3.0, palette.route));
    }
}

fn plot_tracks(ui: &Ui, map: &Map, bridge: &Bridge, boats: &[InView]) {
    let palette = Palette::of(ui);
    for (boat, _) in placed(boats, bridge).rev().take(CROWD) {
        let track = bridge
            .connection
            .boats
            .get(&boat.id)
            .into_iter()
            .flat_map(|known| known.track.places());
        let colour =
            palette.tinted(boat.paint()).lerp_to_gamma(palette.faint, 0.35).gamma_multiply(0.7);
        marks::line(ui, map, track.chain([boat.pose.position]), (2.0, colour));
    }
}

/// A route's waypoints, as far as they can be told apart.
pub fn plot_marks(ui: &Ui, map: &Map, course: &Course, next: Option<usize>, taken: &mut Vec<Rect>) {
    let (palette, mut last) = (Palette::of(ui), None::<Pos2>);
    for (index, (place, name)) in course.marks.iter().enumerate() {
        let (at, is_next) = (map.locate(*place), next == Some(index));
        if map.rect.contains(at) && (is_next || last.is_none_or(|it| it.distance(at) > 24.0)) {
            marks::pin(
                ui,
                at,
                if is_next { 12.0 } else { 9.0 },
                palette.route,
                &(index + 1).to_string(),
            );
            if !name.is_empty() {
                marks::name(ui, at, name, taken);
            }
            last = Some(at);
        }
    }
}

fn plot_buoys(ui: &Ui, map: &Map, bridge: &mut Bridge, sense: Sense, taken: &mut Vec<Rect>) {
    let all =
        bridge.connection.buoys.iter().map(|(&id, (buoy, _))| (buoy.position, (id, buoy.position)));
    for (at, buoys) in marks::clusters(map, all) {
        taken.push(Rect::from_center_size(at, Vec2::splat(2.0 * marks::PIN_RADIUS)));
        if let [(id, _)] = buoys[..] {
            buoy_pin(ui, at, id, sense, bridge);
            continue;
        }
        // As a pile, so that it is not taken for a waypoint.
        marks::pin(ui, at + Vec2::new(6.0, -5.0), marks::PIN_RADIUS, Palette::of(ui).faint, "");
        marks::pin(ui, at, marks::PIN_RADIUS + 2.0, Palette::of(ui).ink, &buoys.len().to_string());
        let response = target(ui, at, buoys[0].0, sense);
        ui::describe(&response, Role::Button, &words::count(buoys.len(), "buoy"));
        match (response.clicked(), map.zoom() < 17.5 && buoys.iter().any(|it| it.1 != buoys[0].1)) {
            (false, _) => {}
            (true, true) => bridge.sight.fit(buoys.iter().map(|it| it.1).collect()),
            // Zooming further might never part them.
            (true, false) => bridge.open(Buoys::near(buoys[0].1)),
        }
    }
}

pub fn buoy_pin(ui: &Ui, at: Pos2, id: BuoyId, sense: Sense, bridge: &mut Bridge) {
    let Some((buoy, _)) = bridge.connection.buoys.get(&id) else { return };
    let (name, icon) = words::buoy_kind(buoy.kind);
    marks::pin(ui, at, marks::PIN_RADIUS, Palette::of(ui).tinted(buoy.paint()), &icon.to_string());
    let response = target(ui, at, id, sense);
    ui::describe(&response, Role::Button, &format!("{name} buoy"));
    if response.clicked() {
        bridge.open(BuoyPage::of(id));
    }
}
