//! Moving a mark while the race is on.

use abeam_nav::LatLon;
use abeam_nav::files::position;
use abeam_protocol::api::Order;
use eframe::egui::{Pos2, Ui};

use super::committee::Orders;
use crate::app::Bridge;
use crate::chart::{Map, marks};
use crate::pages::Page;
use crate::ui::{self, Button, Field, Palette, icons};
use crate::words;

#[derive(Default)]
pub struct MoveMark {
    mark: Option<usize>,
    /// A tap on the chart fills it in.
    typed: String,
    orders: Orders,
}

impl MoveMark {
    fn place(&self) -> Option<LatLon> {
        position(&self.typed)
    }
}

impl Page for MoveMark {
    fn title(&self) -> String {
        "Move a mark".into()
    }

    fn takes_taps(&self) -> bool {
        true
    }

    fn plot(&mut self, ui: &Ui, map: &Map, tap: Option<Pos2>, bridge: &mut Bridge) {
        if let Some(place) = tap.map(|at| map.place(at)) {
            self.typed = words::exact_position(place);
        }
        let Some(&from) = self.mark.and_then(|it| bridge.picture()?.fairway.marks.get(it)) else {
            return;
        };
        let (to, colour) = (self.place().unwrap_or(from), Palette::of(ui).route);
        marks::line(ui, map, [from, to], (2.0, colour));
        marks::pin(ui, map.locate(to), marks::PIN_RADIUS, colour, &icons::PLACE.to_string());
    }

    fn show(&mut self, ui: &mut Ui, bridge: &mut Bridge) {
        let Some(programme) = bridge.programme() else { return };
        ui::hint(
            ui,
            "Choose the mark, and tap where it is now. Boats that have passed it keep their times.",
        );
        let fixed = programme.plan.marks.iter().enumerate().filter(|it| it.1.1.is_none());
        let names: Vec<_> = fixed.map(|(index, (name, _))| (index, name.as_str())).collect();
        self.mark = ui::chips(ui, &names, |it| Some(it) == self.mark).or(self.mark);
        Field::new("Or type its position", &mut self.typed, 60).show(ui);
    }

    fn footer(&mut self, ui: &mut Ui, bridge: &mut Bridge) {
        let order = self.mark.zip(self.place()).map(|(mark, to)| Order::MoveMark {
            mark,
            lat: to.lat(),
            lon: to.lon(),
            time: None,
        });
        self.orders.conclude(ui, bridge, Button::primary("Move it now"), order);
    }
}
