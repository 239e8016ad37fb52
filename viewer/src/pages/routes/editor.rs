//! Drawing a route on the chart.

use abeam_protocol::api::{NewRoute, Route, RouteChanges};
use abeam_protocol::limits;
use eframe::egui::{Align2, Key, Modifiers, Pos2, Ui};

use super::list::RouteListPage;
use super::plan::RoutePlan;
use super::route::RoutePage;
use crate::chart::{MapViewport, marks};
use crate::net::PendingRequest;
use crate::pages::command::Commands;
use crate::pages::page::Page;
use crate::state::{AppState, DraftCommand, RouteDraft};
use crate::ui::{self, Button, Field, Palette, TARGET, Tone, icons};

pub(super) struct RouteEditorPage {
    /// The page edits this copy, and hands each finished change to the app to keep. It is `None`
    /// once the route is saved.
    draft: Option<RouteDraft>,
    plan: RoutePlan,
    chosen: Option<usize>,
    /// The waypoint that is being dragged.
    held: Option<usize>,
    saving: PendingRequest<Route>,
}

impl RouteEditorPage {
    pub(super) fn of(draft: RouteDraft) -> Self {
        Self {
            draft: Some(draft),
            plan: RoutePlan::default(),
            chosen: None,
            held: None,
            saving: PendingRequest::default(),
        }
    }

    /// Halfway along each leg that has room for it is a handle that makes a new waypoint.
    fn insertions(&mut self, ui: &Ui, map: &MapViewport, draft: &mut RouteDraft) {
        let palette = Palette::of(ui);
        for (index, ends) in self.plan.line.marks.windows(2).enumerate() {
            let from = ends[0].0;
            let to = ends[1].0;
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
                let response = marks::handle(ui, at, &format!("Insert after {}", index + 1));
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

    fn waypoints(&mut self, ui: &Ui, map: &MapViewport, draft: &mut RouteDraft) {
        let palette = Palette::of(ui);
        for (index, (place, _)) in self.plan.line.marks.iter().enumerate() {
            let at = map.locate(*place);
            let is_chosen = self.chosen == Some(index);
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
            let response = marks::handle(ui, at, &format!("Waypoint {}", index + 1));
            if response.clicked() {
                self.chosen = Some(index).filter(|_| !is_chosen);
            } else if response.drag_started() && ui.multi_touch().is_none() {
                draft.edit();
                self.chosen = Some(index);
                self.held = Some(index);
            }
        }
    }

    fn delete(&mut self, draft: &mut RouteDraft) {
        if let Some(index) = self.chosen.take().filter(|&index| index < draft.waypoints.len()) {
            draft.edit().remove(index);
        }
    }

    fn handle_keys(&mut self, ui: &Ui, draft: &mut RouteDraft) {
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

    fn save(&mut self, draft: &RouteDraft, state: &AppState) {
        let name = Some(draft.name.trim()).filter(|name| !name.is_empty()).unwrap_or("My route");
        let base = draft.base;
        let route = NewRoute::new(name, draft.waypoints.clone());
        self.saving.send(state.relay(), |api| async move {
            let Some((id, revision)) = base else { return api.create_route(&route).await };
            let mut changes = RouteChanges::new(revision);
            changes.name = Some(route.name);
            changes.waypoints = Some(route.waypoints);
            api.change_route(id, &changes).await
        });
    }
}

impl Page for RouteEditorPage {
    fn title(&self) -> String {
        "Draw a route".into()
    }

    fn on_close(&mut self, commands: &mut Commands) {
        // The footer keeps every change but a drag that has not ended.
        if let Some(draft) = self.draft.take().filter(|_| self.held.is_some()) {
            commands.add(DraftCommand::KeepRoute(draft));
        }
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
        commands: &mut Commands,
    ) {
        let Some(mut draft) = self.draft.take() else { return };
        if let Some(at) = tap {
            self.chosen = None;
            if !draft.insert(draft.waypoints.len(), map.place(at)) {
                commands.notify(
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
            waypoint.lat = to.lat();
            waypoint.lon = to.lon();
        }
        self.held.take_if(|_| !ui.input(|input| input.pointer.any_down()));
        self.plan.update(ui, &draft.waypoints, state);
        self.plan.draw(ui, map);
        if self.held.is_none() {
            self.insertions(ui, map, &mut draft);
        }
        self.waypoints(ui, map, &mut draft);
        self.draft = Some(draft);
    }

    fn show(&mut self, ui: &mut Ui, state: &AppState, commands: &mut Commands) {
        let Some(mut draft) = self.draft.take() else { return };
        self.handle_keys(ui, &mut draft);
        self.chosen.take_if(|index| *index >= draft.waypoints.len());
        self.plan.update(ui, &draft.waypoints, state);
        match draft.waypoints.len() {
            0 => ui::paragraph(ui, "Tap the chart where the route starts."),
            1 => ui::paragraph(ui, "Now tap each place that it goes by."),
            _ => self.plan.summary(ui, state),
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
            self.chosen = self.plan.legs(ui, state, commands).or(self.chosen);
            if Button::plain("Reverse it").icon(icons::REVERSE).show(ui) {
                draft.edit().reverse();
            }
        }

        self.draft = Some(draft);
    }

    fn footer(&mut self, ui: &mut Ui, state: &AppState, commands: &mut Commands) {
        let Some(mut draft) = self.draft.take() else { return };
        if draft.base.is_some()
            && matches!(
                self.saving.error.as_ref().and_then(|error| error.status()),
                Some(403 | 404 | 409)
            )
        {
            draft.base = None;
            self.saving.error = None;
            commands.notify(Tone::Caution, "That route has been changed or taken away meanwhile. Save again to keep yours as a new one.");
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
            self.save(&draft, state);
        }
        match self.saving.take() {
            Some(route) => {
                commands.add(DraftCommand::DiscardRoute);
                commands.open_page(RouteListPage::default());
                commands.push_page(RoutePage::of(route.id));
            }
            None => {
                if self.held.is_none()
                    && state.drafts.route().is_none_or(|kept| kept.differs_from(&draft))
                {
                    commands.add(DraftCommand::KeepRoute(draft.clone()));
                }
                self.draft = Some(draft);
            }
        }
    }
}
