//! Steering one's own simulated boat.

use abeam_nav::Bearing;
use abeam_protocol::BoatId;
use abeam_protocol::api::{self, HelmOrder, Propulsion};
use eframe::egui::accesskit::Role;
use eframe::egui::{Align2, Rect, Sense, Ui, vec2};

use crate::format;
use crate::net::{PendingRequest, describe_error};
use crate::pages::Commands;
use crate::state::{AccountCommand, AppState};
use crate::ui::{self, Button, Palette, TARGET, Tone, icons};

const TURN_DEG: f64 = 10.0;
const TRIM: f64 = 0.1;

/// The controls of a simulated boat. One order is on its way at a time, and those given meanwhile
/// are merged and follow it.
#[derive(Debug, Default)]
pub(crate) struct HelmControls {
    waiting: Option<(BoatId, HelmOrder)>,
    /// What the orders that are not yet answered will make of the helm.
    expected: Option<(BoatId, api::Helm)>,
    sent: PendingRequest<api::Boat>,
}

impl HelmControls {
    pub(crate) fn boat(state: &AppState) -> Option<(BoatId, api::Helm)> {
        let id = state.followed_boat().filter(|_| !state.mode.is_replay())?.id;
        Some((id, state.account().own_boat(id)?.helm.clone()?))
    }

    fn now(&self, state: &AppState) -> Option<(BoatId, api::Helm)> {
        let (id, helm) = Self::boat(state)?;
        let (_, mut helm) =
            self.expected.clone().filter(|&(boat, _)| boat == id).unwrap_or((id, helm));
        if helm.autopilot {
            helm.heading_deg = state.world.boat(id)?.pose.heading.degrees().round();
        }
        Some((id, helm))
    }

    fn order(&mut self, state: &AppState, give: impl FnOnce(&mut api::Helm, &mut HelmOrder)) {
        if let Some((id, mut helm)) = self.now(state) {
            self.waiting.take_if(|&mut (boat, _)| boat != id);
            give(&mut helm, &mut self.waiting.get_or_insert((id, HelmOrder::new())).1);
            self.expected = Some((id, helm));
        }
    }

    pub(crate) fn turn(&mut self, state: &AppState, steps: f64) {
        self.order(state, |helm, order| {
            helm.heading_deg = Bearing::from_degrees(helm.heading_deg + TURN_DEG * steps).degrees();
            helm.autopilot = false;
            order.autopilot = None;
            order.heading_deg = Some(helm.heading_deg);
        });
    }

    pub(crate) fn trim(&mut self, state: &AppState, steps: f64) {
        self.order(state, |helm, order| {
            helm.throttle = (((helm.throttle / TRIM).round() + steps) * TRIM).clamp(0.0, 1.0);
            order.throttle = Some(helm.throttle);
        });
    }

    pub(crate) fn switch_autopilot(&mut self, state: &AppState, commands: &mut Commands) {
        if Self::boat(state).is_some_and(|(id, _)| state.world.routes.of(id).is_none()) {
            return commands.notify(
                Tone::News,
                "There is no route to follow. Choose one under Routes, and activate it.",
            );
        }
        self.order(state, |helm, order| {
            helm.autopilot ^= true;
            order.autopilot = Some(helm.autopilot);
            order.heading_deg = None;
        });
    }

    fn send_orders(&mut self, state: &AppState, commands: &mut Commands) {
        self.sent
            .take()
            .into_iter()
            .for_each(|boat| commands.add(AccountCommand::UpdateBoat(Box::new(boat))));
        self.sent
            .error
            .take()
            .into_iter()
            .for_each(|error| commands.notify(Tone::Trouble, describe_error(&error)));
        match self.waiting.take_if(|_| self.sent.is_idle()) {
            Some((id, order)) => self
                .sent
                .fetch(state.relay(), |api| async move { api.steer_boat(id, &order).await }),
            None => drop(self.expected.take_if(|_| self.sent.is_idle())),
        }
    }

    pub(crate) fn show(
        &mut self,
        ui: &Ui,
        rect: Option<Rect>,
        state: &AppState,
        commands: &mut Commands,
    ) {
        if let Some((rect, (_, helm))) = rect.zip(self.now(state)) {
            self.controls(ui, rect, &helm, state, commands);
        }
        self.send_orders(state, commands);
    }

    fn controls(
        &mut self,
        ui: &Ui,
        rect: Rect,
        helm: &api::Helm,
        state: &AppState,
        commands: &mut Commands,
    ) {
        ui::card(ui, rect, "helm");
        let palette = Palette::of(ui);
        let mut left = rect.left() + 6.0;
        let dial_width = (rect.width() - 12.0 - 5.0 * TARGET) / 2.0;
        let mut next = |width: f32| {
            left += width;
            Rect::from_center_size(
                [left - width / 2.0, rect.center().y].into(),
                vec2(width, TARGET),
            )
        };
        let dial = |place: Rect, name: &str, figure: String| {
            ui.painter().text(
                place.center_top() + vec2(0.0, 10.0),
                Align2::CENTER_CENTER,
                name,
                ui::strong(11.0),
                palette.faint,
            );
            ui.painter().text(
                place.center_top() + vec2(0.0, 29.0),
                Align2::CENTER_CENTER,
                &figure,
                ui::strong(17.0),
                palette.ink,
            );
            ui::describe(
                &ui.interact(place, ui.scope_id().with(name), Sense::hover()),
                Role::Label,
                &format!("{name}, {figure}"),
            );
        };
        if Button::bare(icons::LEFT, "Turn to port").at(ui, next(TARGET)) {
            self.turn(state, -1.0);
        }
        dial(
            next(dial_width),
            if helm.autopilot { "On route" } else { "Heading" },
            format::bearing(Bearing::from_degrees(helm.heading_deg)),
        );
        if Button::bare(icons::RIGHT, "Turn to starboard").at(ui, next(TARGET)) {
            self.turn(state, 1.0);
        }
        if Button::bare(icons::MINUS, "Slower").at(ui, next(TARGET)) {
            self.trim(state, -1.0);
        }
        dial(
            next(dial_width),
            if helm.propulsion == Propulsion::Sail { "Sail" } else { "Throttle" },
            format!("{:.0}%", 100.0 * helm.throttle),
        );
        if Button::bare(icons::ADD, "Faster").at(ui, next(TARGET)) {
            self.trim(state, 1.0);
        }
        let name = if helm.autopilot { "Stop following the route" } else { "Follow the route" };
        if Button::bare(icons::HELM, name).lit(helm.autopilot).at(ui, next(TARGET)) {
            self.switch_autopilot(state, commands);
        }
    }
}
