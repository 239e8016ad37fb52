//! Moving a mark while the race is on.

use abeam_nav::LatLon;
use abeam_nav::files::position;
use abeam_protocol::api::RaceOrder;
use eframe::egui::{Pos2, Ui};

use super::orders::OrderSender;
use crate::chart::{MapViewport, marks};
use crate::format;
use crate::pages::command::Commands;
use crate::pages::page::Page;
use crate::state::AppState;
use crate::ui::{self, Button, Field, Palette, icons};

#[derive(Default)]
pub(super) struct MoveMarkPage {
    mark: Option<usize>,
    /// The mark's new position as text. A tap on the chart fills it in.
    typed: String,
    orders: OrderSender,
}

impl MoveMarkPage {
    fn place(&self) -> Option<LatLon> {
        position(&self.typed)
    }
}

impl Page for MoveMarkPage {
    fn title(&self) -> String {
        "Move a mark".into()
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
        if let Some(place) = tap.map(|at| map.place(at)) {
            self.typed = format::exact_position(place);
        }
        let Some(&from) =
            self.mark.and_then(|mark| state.mode.race_frame()?.laid_course.marks.get(mark))
        else {
            return;
        };
        let to = self.place().unwrap_or(from);
        let colour = Palette::of(ui).route;
        marks::line(ui, map, [from, to], (2.0, colour));
        marks::pin(ui, map.locate(to), marks::PIN_RADIUS, colour, &icons::PLACE.to_string());
    }

    fn show(&mut self, ui: &mut Ui, state: &AppState, _: &mut Commands) {
        let Some(info) = state.mode.race_info() else { return };
        ui::hint(
            ui,
            "Choose the mark, and tap where it is now. Boats that have passed it keep their times.",
        );
        let fixed = info.plan.marks.iter().enumerate().filter(|mark| mark.1.1.is_none());
        let names: Vec<_> = fixed.map(|(index, (name, _))| (index, name.as_str())).collect();
        self.mark = ui::chips(ui, &names, |mark| Some(mark) == self.mark).or(self.mark);
        Field::new("Or type its position", &mut self.typed, 60).show(ui);
    }

    fn footer(&mut self, ui: &mut Ui, state: &AppState, commands: &mut Commands) {
        let order = self.mark.zip(self.place()).map(|(mark, to)| RaceOrder::MoveMark {
            mark,
            lat: to.lat(),
            lon: to.lon(),
            time: None,
        });
        self.orders.conclude(ui, state, commands, Button::primary("Move it now"), order);
    }
}
