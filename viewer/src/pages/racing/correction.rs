//! The organiser's correction of one boat's result.

use abeam_protocol::api::{Correction, Placing, Race, RaceOrder, ScoreCode};
use abeam_protocol::limits;
use eframe::egui::Ui;

use super::orders::OrderSender;
use crate::format;
use crate::pages::command::Commands;
use crate::pages::page::{Page, PageHeight};
use crate::state::AppState;
use crate::ui::{self, Button, Field, Tone};

pub(super) struct CorrectionPage {
    name: String,
    correction: Correction,
    finish: String,
    points: String,
    is_sound: bool,
    orders: OrderSender,
}

impl CorrectionPage {
    pub(super) fn of(placing: &Placing, race: &Race, state: &AppState) -> Self {
        let earlier =
            race.corrections.iter().find(|correction| correction.entry == placing.entry).cloned();
        let mut correction = earlier.unwrap_or_else(|| Correction::new(placing.entry, ""));
        correction.reason.clear();
        Self {
            name: placing.name.clone(),
            finish: correction
                .finish_time
                .map(|finish| state.time_zone.brief(finish, race.start_time))
                .unwrap_or_default(),
            points: correction.points.map(|points| points.to_string()).unwrap_or_default(),
            is_sound: false,
            orders: OrderSender::default(),
            correction,
        }
    }
}

impl Page for CorrectionPage {
    fn title(&self) -> String {
        format!("Correct {}", self.name)
    }

    fn height(&self) -> PageHeight {
        PageHeight::Tall
    }

    fn show(&mut self, ui: &mut Ui, state: &AppState, _: &mut Commands) {
        let Some(start) = state.mode.race_info().map(|info| info.race.start_time) else {
            return;
        };
        let correction = &mut self.correction;
        ui::hint(ui, "With no code and no time, the boat's track decides again.");
        let codes: Vec<_> = [(None, "None")]
            .into_iter()
            .chain(ScoreCode::ALL.iter().map(|&code| (Some(code), code.as_str())))
            .collect();
        correction.code =
            ui::chips(ui, &codes, |code| code == correction.code).unwrap_or(correction.code);
        correction.code.into_iter().for_each(|code| ui::paragraph(ui, format::scoring_code(code)));

        correction.points = None;
        if correction.code == Some(ScoreCode::Rdg) {
            Field::new("The points that it gets", &mut self.points, 6).show(ui);
            correction.points = self
                .points
                .trim()
                .replace(',', ".")
                .parse()
                .ok()
                .filter(|points: &f64| points.is_finite());
        }
        Field::new("When it finished, such as 14:32:07", &mut self.finish, 19).show(ui);
        correction.finish_time = state.time_zone.read(&self.finish, start);
        let is_timed = correction.finish_time.is_some() || self.finish.trim().is_empty();
        match correction.finish_time.map(|finish| finish.seconds_since(start)) {
            Some(seconds @ 0.0..) => {
                ui::hint(ui, &format!("That is {} after the start.", format::stopwatch(seconds)))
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
            &mut correction.reason,
            *limits::CORRECTION_CHARS.end(),
        )
        .show(ui);
        self.is_sound =
            is_timed && correction.points.is_some() == (correction.code == Some(ScoreCode::Rdg));
    }

    fn footer(&mut self, ui: &mut Ui, state: &AppState, commands: &mut Commands) {
        let has_reason = !self.correction.reason.trim().is_empty();
        let button =
            Button::primary(if has_reason { "Save the correction" } else { "Give a reason first" });
        self.orders.conclude(
            ui,
            state,
            commands,
            button,
            (has_reason && self.is_sound).then(|| RaceOrder::Correct(self.correction.clone())),
        );
    }
}
