//! Drawing a route on the chart.

use abeam_protocol::api::{NewRoute, Route, RouteChanges, Waypoint};
use abeam_protocol::limits;
use eframe::egui::accesskit::Role;
use eframe::egui::{Align2, Key, Modifiers, Pos2, Rect, Response, Sense, Ui, Vec2};

use super::plan::Plan;
use super::{Draft, Page, RoutePage, Routes};
use crate::app::{Bridge, Errand};
use crate::chart::{Map, marks};
use crate::ui::{self, Button, Field, Palette, TARGET, Tone, icons};

#[derive(Default)]
pub struct RouteEditor {
    plan: Plan,
    chosen: Option<usize>,
    /// The waypoint that is being dragged.
    held: Option<usize>,
    /// What is on the device.
    kept: Option<(String, Vec<Waypoint>)>,
    saving: Errand<Route>,
}

/// Something on the chart to tap or drag.
pub fn handle(ui: &Ui, at: Pos2, name: &str) -> Response {
    let response = ui.interact(
        Rect::from_center_size(at, Vec2::splat(TARGET)),
        ui.scope_id().with(name),
        Sense::CLICK | Sense::DRAG,
    );
    ui::describe(&response, Role::Button, name);
    response
}

impl RouteEditor {
    /// Halfway along each leg that has room for it is a handle that makes a new waypoint.
    fn insertions(&mut self, ui: &Ui, map: &Map, draft: &mut Draft) {
        let palette = Palette::of(ui);
        for (index, ends) in self.plan.course.marks.windows(2).enumerate() {
            let (from, to) = (ends[0].0, ends[1].0);
            if map.locate(from).distance(map.locate(to)) < 2.0 * TARGET {
                continue;
            }
            let middle = from.travel(from.bearing_to(to), from.distance_m(to) / 2.0);
            let at = map.locate(middle);
            if map.rect.contains(at) {
                ui.painter().circle(at, 9.0, palette.card, (1.5, palette.route));
                ui.painter().text(
                    at,
                    Align2::CENTER_CENTER,
                    icons::ADD,
                    ui::font(14.0),
                    palette.route,
                );
                let response = handle(ui, at, &format!("Insert after {}", index + 1));
                if (response.clicked() || response.drag_started())
                    && draft.insert(index + 1, middle)
                {
                    self.chosen = Some(index + 1);
                    self.held = response.drag_started().then_some(index + 1);
                    return;
                }
            }
        }
    }

    fn waypoints(&mut self, ui: &Ui, map: &Map, draft: &mut Draft) {
        let palette = Palette::of(ui);
        for (index, (place, _)) in self.plan.course.marks.iter().enumerate() {
            let (at, is_chosen) = (map.locate(*place), self.chosen == Some(index));
            if !map.rect.contains(at) {
                continue;
            }
            marks::pin(
                ui,
                at,
                if is_chosen { 16.0 } else { 12.0 },
                if is_chosen { palette.ink } else { palette.route },
                &(index + 1).to_string(),
            );
            let response = handle(ui, at, &format!("Waypoint {}", index + 1));
            if response.clicked() {
                self.chosen = Some(index).filter(|_| !is_chosen);
            } else if response.drag_started() && ui.multi_touch().is_none() {
                draft.edit();
                (self.chosen, self.held) = (Some(index), Some(index));
            }
        }
    }

    fn delete(&mut self, draft: &mut Draft) {
        if let Some(index) = self.chosen.take().filter(|&it| it < draft.waypoints.len()) {
            draft.edit().remove(index);
        }
    }

    fn obey_keys(&mut self, ui: &Ui, draft: &mut Draft) {
        let is_pressed = |modifiers, key| {
            !ui.ctx().text_edit_focused() && ui.input_mut(|input| input.consume_key(modifiers, key))
        };
        if is_pressed(Modifiers::COMMAND | Modifiers::SHIFT, Key::Z)
            || is_pressed(Modifiers::COMMAND, Key::Y)
        {
            draft.redo();
        } else if is_pressed(Modifiers::COMMAND, Key::Z) {
            draft.undo();
        } else if is_pressed(Modifiers::NONE, Key::Delete)
            || is_pressed(Modifiers::NONE, Key::Backspace)
        {
            self.delete(draft);
        }
    }

    fn save(&mut self, draft: &Draft, bridge: &Bridge) {
        let name = Some(draft.name.trim()).filter(|it| !it.is_empty()).unwrap_or("My route");
        let (base, route) = (draft.base, NewRoute::new(name, draft.waypoints.clone()));
        self.saving.send(&bridge.remote, |api| async move {
            let Some((id, revision)) = base else { return api.create_route(&route).await };
            let mut changes = RouteChanges::new(revision);
            (changes.name, changes.waypoints) = (Some(route.name), Some(route.waypoints));
            api.change_route(id, &changes).await
        });
    }
}

impl Page for RouteEditor {
    fn title(&self) -> String {
        "Draw a route".into()
    }

    fn takes_taps(&self) -> bool {
        true
    }

    fn plot(&mut self, ui: &Ui, map: &Map, tap: Option<Pos2>, bridge: &mut Bridge) {
        let Some(mut draft) = bridge.draft.take() else { return };
        if let Some(at) = tap {
            self.chosen = None;
            if !draft.insert(draft.waypoints.len(), map.place(at)) {
                bridge.tell(
                    Tone::Caution,
                    format!("A route can have {} waypoints.", limits::WAYPOINTS.end()),
                );
            }
        }
        // A pinch that began on a waypoint was not meant to move it.
        self.held.take_if(|_| ui.multi_touch().is_some()).into_iter().for_each(|_| draft.undo());
        let pointer =
            ui.input(|input| input.pointer.interact_pos()).map(|at| map.place(map.rect.clamp(at)));
        if let Some((waypoint, to)) =
            self.held.and_then(|index| draft.waypoints.get_mut(index)).zip(pointer)
        {
            (waypoint.lat, waypoint.lon) = (to.lat(), to.lon());
        }
        self.held.take_if(|_| !ui.input(|input| input.pointer.any_down()));
        self.plan.update(ui, &draft.waypoints, bridge);
        self.plan.plot(ui, map);
        if self.held.is_none() {
            self.insertions(ui, map, &mut draft);
        }
        self.waypoints(ui, map, &mut draft);
        bridge.draft = Some(draft);
    }

    fn show(&mut self, ui: &mut Ui, bridge: &mut Bridge) {
        let Some(mut draft) = bridge.draft.take() else { return };
        self.obey_keys(ui, &mut draft);
        self.chosen.take_if(|index| *index >= draft.waypoints.len());
        self.plan.update(ui, &draft.waypoints, bridge);
        match draft.waypoints.len() {
            0 => ui::paragraph(ui, "Tap the chart where the route starts."),
            1 => ui::paragraph(ui, "Now tap each place that it goes by."),
            _ => self.plan.summary(ui, bridge),
        }
        if let Some(index) = self.chosen {
            let name = format!("A name for waypoint {}", index + 1);
            Field::new(&name, &mut draft.waypoints[index].name, *limits::NAME_CHARS.end()).show(ui);
        }
        Field::new("A name for the route", &mut draft.name, *limits::NAME_CHARS.end()).show(ui);
        if draft.waypoints.len() > 1 {
            ui::hint(
                ui,
                "Drag a waypoint to move it, or a + to put one between. Tap one to name it or delete it.",
            );
            self.chosen = self.plan.legs(ui, bridge).or(self.chosen);
            if Button::plain("Reverse it").icon(icons::REVERSE).show(ui) {
                draft.edit().reverse();
            }
        }
        let state = Some((draft.name.clone(), draft.waypoints.clone()));
        if self.held.is_none() && self.kept != state {
            Draft::keep(Some(&draft), &bridge.device);
            self.kept = state;
        }
        bridge.draft = Some(draft);
    }

    fn footer(&mut self, ui: &mut Ui, bridge: &mut Bridge) {
        let Some(mut draft) = bridge.draft.take() else { return };
        if draft.base.is_some()
            && matches!(
                self.saving.error.as_ref().and_then(|it| it.status()),
                Some(403 | 404 | 409)
            )
        {
            (draft.base, self.saving.error) = (None, None);
            bridge.tell(Tone::Caution, "That route has been changed or taken away meanwhile. Save again to keep yours as a new one.");
        }
        self.saving.show_error(ui);
        let [undo, redo, delete, save] = ui::buttons(
            ui,
            [
                Button::bare(icons::UNDO, "Undo").enabled(draft.can_undo()),
                Button::bare(icons::REDO, "Redo").enabled(draft.can_redo()),
                Button::bare(icons::DELETE, "Delete the waypoint").enabled(self.chosen.is_some()),
                Button::primary("Save the route")
                    .enabled(draft.waypoints.len() > 1 && self.saving.is_idle()),
            ],
        );
        if undo || redo {
            self.chosen = None;
            if undo { draft.undo() } else { draft.redo() }
        } else if delete {
            self.delete(&mut draft);
        } else if save {
            self.save(&draft, bridge);
        }
        match self.saving.take() {
            Some(route) => {
                Draft::keep(None, &bridge.device);
                bridge.open(Routes::default());
                bridge.push(RoutePage::of(route.id));
            }
            None => bridge.draft = Some(draft),
        }
    }
}
