//! Steering one's own simulated boat.

use abeam_nav::Bearing;
use abeam_protocol::BoatId;
use abeam_protocol::api::{self, HelmOrder, Propulsion};
use eframe::egui::accesskit::Role;
use eframe::egui::{Align2, Rect, Sense, Ui, vec2};

use crate::app::{Bridge, Errand, explain};
use crate::ui::{self, Button, Palette, TARGET, Tone, icons};
use crate::words;

const TURN_DEG: f64 = 10.0;
const TRIM: f64 = 0.1;

/// One order is on its way at a time. Those given meanwhile are merged, and follow it.
#[derive(Debug, Default)]
pub struct Helm {
    waiting: Option<(BoatId, HelmOrder)>,
    /// What the orders that are not yet answered will make of the helm.
    expected: Option<(BoatId, api::Helm)>,
    sent: Errand<api::Boat>,
}

impl Helm {
    pub fn boat(bridge: &Bridge) -> Option<(BoatId, api::Helm)> {
        let id = bridge.followed().filter(|_| !bridge.is_replaying())?.id;
        Some((id, bridge.account.own_boat(id)?.helm.clone()?))
    }

    fn now(&self, bridge: &Bridge) -> Option<(BoatId, api::Helm)> {
        let (id, helm) = Self::boat(bridge)?;
        let (_, mut helm) = self.expected.clone().filter(|it| it.0 == id).unwrap_or((id, helm));
        if helm.autopilot {
            helm.heading_deg = bridge.boat(id)?.pose.heading.degrees().round();
        }
        Some((id, helm))
    }

    fn order(&mut self, bridge: &Bridge, give: impl FnOnce(&mut api::Helm, &mut HelmOrder)) {
        if let Some((id, mut helm)) = self.now(bridge) {
            self.waiting.take_if(|it| it.0 != id);
            give(&mut helm, &mut self.waiting.get_or_insert((id, HelmOrder::new())).1);
            self.expected = Some((id, helm));
        }
    }

    pub fn turn(&mut self, bridge: &Bridge, steps: f64) {
        self.order(bridge, |helm, order| {
            helm.heading_deg = Bearing::from_degrees(helm.heading_deg + TURN_DEG * steps).degrees();
            (helm.autopilot, order.autopilot, order.heading_deg) =
                (false, None, Some(helm.heading_deg));
        });
    }

    pub fn trim(&mut self, bridge: &Bridge, steps: f64) {
        self.order(bridge, |helm, order| {
            helm.throttle = (((helm.throttle / TRIM).round() + steps) * TRIM).clamp(0.0, 1.0);
            order.throttle = Some(helm.throttle);
        });
    }

    pub fn switch_autopilot(&mut self, bridge: &Bridge) {
        if Self::boat(bridge).is_some_and(|(id, _)| bridge.courses.of(id).is_none()) {
            return bridge.tell(
                Tone::News,
                "There is no route to follow. Choose one under Routes, and activate it.",
            );
        }
        self.order(bridge, |helm, order| {
            helm.autopilot ^= true;
            (order.autopilot, order.heading_deg) = (Some(helm.autopilot), None);
        });
    }

    fn pass_orders(&mut self, bridge: &mut Bridge) {
        self.sent.take().into_iter().for_each(|boat| bridge.account.update_boat(boat));
        self.sent
            .error
            .take()
            .into_iter()
            .for_each(|error| bridge.tell(Tone::Trouble, explain(&error)));
        match self.waiting.take_if(|_| self.sent.is_idle()) {
            Some((id, order)) => {
                self.sent.ask(&bridge.remote, |api| async move { api.steer_boat(id, &order).await })
            }
            None => drop(self.expected.take_if(|_| self.sent.is_idle())),
        }
    }

    pub fn show(&mut self, ui: &Ui, rect: Option<Rect>, bridge: &mut Bridge) {
        if let Some((rect, (_, helm))) = rect.zip(self.now(bridge)) {
            self.controls(ui, rect, &helm, bridge);
        }
        self.pass_orders(bridge);
    }

    fn controls(&mut self, ui: &Ui, rect: Rect, helm: &api::Helm, bridge: &Bridge) {
        ui::card(ui, rect, "helm");
        let (palette, mut left) = (Palette::of(ui), rect.left() + 6.0);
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
            self.turn(bridge, -1.0);
        }
        dial(
            next(dial_width),
            if helm.autopilot { "On route" } else { "Heading" },
            words::bearing(Bearing::from_degrees(helm.heading_deg)),
        );
        if Button::bare(icons::RIGHT, "Turn to starboard").at(ui, next(TARGET)) {
            self.turn(bridge, 1.0);
        }
        if Button::bare(icons::MINUS, "Slower").at(ui, next(TARGET)) {
            self.trim(bridge, -1.0);
        }
        dial(
            next(dial_width),
            if helm.propulsion == Propulsion::Sail { "Sail" } else { "Throttle" },
            format!("{:.0}%", 100.0 * helm.throttle),
        );
        if Button::bare(icons::ADD, "Faster").at(ui, next(TARGET)) {
            self.trim(bridge, 1.0);
        }
        let name = if helm.autopilot { "Stop following the route" } else { "Follow the route" };
        if Button::bare(icons::HELM, name).lit(helm.autopilot).at(ui, next(TARGET)) {
            self.switch_autopilot(bridge);
        }
    }
}
