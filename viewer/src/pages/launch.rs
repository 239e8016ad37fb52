//! Putting a simulated boat on the water.

use abeam_nav::{Bearing, LatLon};
use abeam_protocol::BoatId;
use abeam_protocol::api::{self, Look, Placement, Propulsion};
use eframe::egui::{Pos2, Ui};

use super::Page;
use super::look::likeness;
use crate::app::{Bridge, Errand};
use crate::chart::{Map, marks};
use crate::scene::Boat;
use crate::ui::{self, Button, Palette, Tone};

/// A motor boat starts at about six knots.
const THROTTLE: f64 = 0.3;

pub fn placement(place: LatLon, look: &Look) -> Placement {
    let mut placement = Placement::new(place.lat(), place.lon());
    if !likeness(BoatId(0), "", look).particulars().has_sails() {
        (placement.propulsion, placement.throttle) = (Some(Propulsion::Motor), Some(THROTTLE));
    }
    placement
}

pub struct Launch {
    boat: Boat,
    /// Until the chart is tapped, it is the middle of that.
    place: Option<LatLon>,
    placing: Errand<api::Boat>,
}

impl Launch {
    pub fn of(id: BoatId, look: &Look) -> Self {
        Self { boat: likeness(id, "", look), place: None, placing: Errand::default() }
    }

    fn place(&self, bridge: &Bridge) -> LatLon {
        self.place.unwrap_or(bridge.sight.map.centre())
    }
}

impl Page for Launch {
    fn title(&self) -> String {
        "Where shall it sail?".into()
    }

    fn takes_taps(&self) -> bool {
        true
    }

    fn plot(&mut self, ui: &Ui, map: &Map, tap: Option<Pos2>, bridge: &mut Bridge) {
        self.place = tap.map(|at| map.place(at)).or(self.place);
        let (at, palette) = (map.locate(self.place(bridge)), Palette::of(ui));
        ui.painter().circle(at, 30.0, palette.accent.gamma_multiply(0.14), (2.0, palette.accent));
        marks::boat(ui, at, Bearing::NORTH, palette.tinted(self.boat.paint()), 1.4);
    }

    fn show(&mut self, ui: &mut Ui, bridge: &mut Bridge) {
        ui::paragraph(
            ui,
            "Tap the water on the chart. Later you can drag the boat anywhere, steer it, or let it follow a route.",
        );
        let place = self.place(bridge);
        if bridge.chart.shores.as_mut().and_then(|shores| shores.blocks(&[place; 2])) == Some(true)
        {
            ui::notice(ui, Tone::Caution, "That looks like land.");
        }
        self.placing.show_error(ui);
    }

    fn footer(&mut self, ui: &mut Ui, bridge: &mut Bridge) {
        let (id, place) = (self.boat.id, self.place(bridge));
        if Button::primary("Start here").enabled(self.placing.is_idle()).show(ui) {
            let placement = placement(place, &self.boat.look);
            self.placing
                .send(&bridge.remote, |api| async move { api.place_boat(id, &placement).await });
        }
        if self.placing.take().is_some() {
            bridge.sight.look_at(place);
            bridge.sight.follow(id);
            bridge.sight.show_chart(false);
            bridge.close();
        }
    }
}
