//! Sending the race committee's orders.

use abeam_protocol::api::{Race, RaceOrder};
use eframe::egui::Ui;

use crate::net::PendingRequest;
use crate::pages::command::Commands;
use crate::state::AppState;
use crate::ui::{Button, Tone};

/// Sends one order at a time to the race that is being watched.
#[derive(Default)]
pub(super) struct OrderSender(PendingRequest<Race>);

impl OrderSender {
    pub(super) fn give(&mut self, state: &AppState, order: RaceOrder) {
        if let Some(id) = state.mode.race().map(|race| race.id).filter(|_| self.0.is_idle()) {
            self.0.send(state.relay(), |api| async move { api.order(id, &order).await });
        }
    }

    /// Shows what came of the order. Returns whether it has just been carried out.
    pub(super) fn report(
        &mut self,
        ui: &mut Ui,
        state: &AppState,
        commands: &mut Commands,
    ) -> bool {
        self.0.show_error(ui);
        let done = self.0.take().and_then(|mut race| race.log.pop());
        done.inspect(|line| {
            commands.notify(Tone::Good, state.time_zone.within(&line.text, state.now()))
        })
        .is_some()
    }

    /// Shows a page's last button, which gives its order and then goes back.
    pub(super) fn conclude(
        &mut self,
        ui: &mut Ui,
        state: &AppState,
        commands: &mut Commands,
        button: Button<'_>,
        order: Option<RaceOrder>,
    ) {
        if self.report(ui, state, commands) {
            commands.back();
        }
        let is_tapped = button.enabled(order.is_some() && self.0.is_idle()).show(ui);
        order.filter(|_| is_tapped).into_iter().for_each(|order| self.give(state, order));
    }
}
