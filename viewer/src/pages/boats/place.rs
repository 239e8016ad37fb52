//! Putting a simulated boat on the water.

use abeam_nav::{Bearing, LatLon};
use abeam_protocol::BoatId;
use abeam_protocol::api::{self, Look, Placement, Propulsion};
use eframe::egui::{Pos2, Ui};

use crate::chart::{ChartCoast, MapViewport, marks};
use crate::net::PendingRequest;
use crate::pages::command::Commands;
use crate::pages::page::Page;
use crate::scene::Boat;
use crate::state::{AppState, ViewCommand};
use crate::ui::{self, Button, Palette, Tone};

/// A motor boat starts at about six knots.
const THROTTLE: f64 = 0.3;

pub(crate) fn placement(place: LatLon, look: &Look) -> Placement {
    let mut placement = Placement::new(place.lat(), place.lon());
    if !Boat::with_look(BoatId(0), "", look).dimensions().has_sails() {
        placement.propulsion = Some(Propulsion::Motor);
        placement.throttle = Some(THROTTLE);
    }
    placement
}

pub(super) struct PlaceBoatPage {
    boat: Boat,
    /// The place that was tapped. Until there is one, the middle of the chart is used.
    place: Option<LatLon>,
    placing: PendingRequest<api::Boat>,
    coast: Option<ChartCoast>,
}

impl PlaceBoatPage {
    pub(super) fn of(id: BoatId, look: &Look) -> Self {
        Self {
            boat: Boat::with_look(id, "", look),
            place: None,
            placing: PendingRequest::default(),
            coast: None,
        }
    }

    fn place(&self, state: &AppState) -> LatLon {
        self.place.unwrap_or(state.view.map.centre())
    }
}

impl Page for PlaceBoatPage {
    fn title(&self) -> String {
        "Where shall it sail?".into()
    }

    fn takes_chart_taps(&self) -> bool {
        true
    }

    fn draw_on_chart(
        &mut self,
        ui: &Ui,
        map: &MapViewport,
        tap: Option<Pos2>,
        state: &AppState,
        _: &mut Commands,
    ) {
        self.place = tap.map(|at| map.place(at)).or(self.place);
        let at = map.locate(self.place(state));
        let palette = Palette::of(ui);
        ui.painter().circle(at, 30.0, palette.accent.gamma_multiply(0.14), (2.0, palette.accent));
        marks::boat(ui, at, Bearing::NORTH, palette.tinted(self.boat.paint()), 1.4);
    }

    fn show(&mut self, ui: &mut Ui, state: &AppState, _: &mut Commands) {
        ui::paragraph(
            ui,
            "Tap the water on the chart. Later you can drag the boat anywhere, steer it, or let it follow a route.",
        );
        let place = self.place(state);
        self.coast = self.coast.take().or_else(|| state.scenery.chart_coast());
        if self.coast.as_mut().and_then(|coast| coast.blocks(&[place; 2])) == Some(true) {
            ui::notice(ui, Tone::Caution, "That looks like land.");
        }
        self.placing.show_error(ui);
    }

    fn footer(&mut self, ui: &mut Ui, state: &AppState, commands: &mut Commands) {
        let id = self.boat.id;
        let place = self.place(state);
        if Button::primary("Start here").enabled(self.placing.is_idle()).show(ui) {
            let placement = placement(place, &self.boat.look);
            self.placing
                .send(state.relay(), |api| async move { api.place_boat(id, &placement).await });
        }
        if self.placing.take().is_some() {
            commands.add(ViewCommand::LookAt(place));
            commands.add(ViewCommand::Follow(id));
            commands.add(ViewCommand::ShowChart(false));
            commands.close_pages();
        }
    }
}
