//! The organiser's correction of one boat's result.

use abeam_protocol::api::{Code, Correction, Order, Placing, Race};
use abeam_protocol::limits;
use eframe::egui::Ui;

use super::committee::Orders;
use crate::app::Bridge;
use crate::pages::{Height, Page};
use crate::race::words;
use crate::ui::{self, Button, Field, Tone};

pub struct CorrectionPage {
    name: String,
    correction: Correction,
    finish: String,
    points: String,
    is_sound: bool,
    orders: Orders,
}

impl CorrectionPage {
    pub fn of(placing: &Placing, race: &Race, bridge: &Bridge) -> Self {
        let earlier = race.corrections.iter().find(|it| it.entry == placing.entry).cloned();
        let mut correction = earlier.unwrap_or_else(|| Correction::new(placing.entry, ""));
        correction.reason.clear();
        Self {
            name: placing.name.clone(),
            finish: correction
                .finish_time
                .map(|it| bridge.device.zone().brief(it, race.start_time))
                .unwrap_or_default(),
            points: correction.points.map(|it| it.to_string()).unwrap_or_default(),
            is_sound: false,
            orders: Orders::default(),
            correction,
        }
    }
}

impl Page for CorrectionPage {
    fn title(&self) -> String {
        format!("Correct {}", self.name)
    }

    fn height(&self) -> Height {
        Height::Tall
    }

    fn show(&mut self, ui: &mut Ui, bridge: &mut Bridge) {
        let (Some(start), it) =
            (bridge.programme().map(|it| it.race.start_time), &mut self.correction)
        else {
            return;
        };
        ui::hint(ui, "With no code and no time, the boat's track decides again.");
        let codes: Vec<_> = [(None, "None")]
            .into_iter()
            .chain(Code::ALL.iter().map(|&it| (Some(it), it.as_str())))
            .collect();
        it.code = ui::chips(ui, &codes, |code| code == it.code).unwrap_or(it.code);
        it.code.into_iter().for_each(|code| ui::paragraph(ui, words::code(code)));

        it.points = None;
        if it.code == Some(Code::Rdg) {
            Field::new("The points that it gets", &mut self.points, 6).show(ui);
            it.points =
                self.points.trim().replace(',', ".").parse().ok().filter(|it: &f64| it.is_finite());
        }
        Field::new("When it finished, such as 14:32:07", &mut self.finish, 19).show(ui);
        it.finish_time = bridge.device.zone().read(&self.finish, start);
        let is_timed = it.finish_time.is_some() || self.finish.trim().is_empty();
        match it.finish_time.map(|it| it.seconds_since(start)) {
            Some(seconds @ 0.0..) => {
                ui::hint(ui, &format!("That is {} after the start.", words::stopwatch(seconds)))
            }
            None if is_timed => {}
            _ => ui::notice(
                ui,
                Tone::Caution,
                "Write a time of day after the start. On a later day, put the date first: 2026-06-02 09:15.",
            ),
        }
        Field::new(
            "The reason, which everyone can read",
            &mut it.reason,
            *limits::CORRECTION_CHARS.end(),
        )
        .show(ui);
        self.is_sound = is_timed && it.points.is_some() == (it.code == Some(Code::Rdg));
    }

    fn footer(&mut self, ui: &mut Ui, bridge: &mut Bridge) {
        let has_reason = !self.correction.reason.trim().is_empty();
        let button =
            Button::primary(if has_reason { "Save the correction" } else { "Give a reason first" });
        self.orders.conclude(
            ui,
            bridge,
            button,
            (has_reason && self.is_sound).then(|| Order::Correct(self.correction.clone())),
        );
    }
}
