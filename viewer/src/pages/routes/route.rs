//! One saved route: sailing it, sharing it and taking it away.

use abeam_protocol::api::{self, HelmOrder, Route, RouteActivation, RouteChanges, Visibility};
use abeam_protocol::{BoatId, RouteId};
use eframe::egui::{Pos2, Ui};

use super::list::start_drawing;
use super::plan::RoutePlan;
use crate::chart::MapViewport;
use crate::net::{Fetched, PendingRequest};
use crate::pages::boats::placement;
use crate::pages::command::Commands;
use crate::pages::page::Page;
use crate::pages::widgets::audience_chips;
use crate::state::{AppState, RouteDraft, ViewCommand};
use crate::ui::{self, Button, Tone, icons};

pub(crate) struct RoutePage {
    id: RouteId,
    route: Fetched<Route>,
    plan: RoutePlan,
    /// Which of the user's boats would sail it.
    boat: Option<BoatId>,
    activation: PendingRequest<api::Boat>,
    export: PendingRequest<Vec<u8>>,
}

impl RoutePage {
    pub(crate) fn of(id: RouteId) -> Self {
        Self {
            id,
            route: Fetched::default(),
            plan: RoutePlan::default(),
            boat: None,
            activation: PendingRequest::default(),
            export: PendingRequest::default(),
        }
    }

    fn sharing(ui: &mut Ui, route: &Route, state: &AppState) {
        let id = route.id;
        let mut changes = RouteChanges::new(route.revision);
        let mut may_edit = route.friends_may_edit;
        changes.visibility = audience_chips(ui, "Who sees it", route.visibility);
        if route.visibility != Visibility::Private
            && ui::switch(ui, "Friends may change it", &mut may_edit)
        {
            changes.friends_may_edit = Some(may_edit);
        }
        if changes != RouteChanges::new(route.revision) {
            state.relay().submit("", |api| async move { api.change_route(id, &changes).await });
        }
    }
}

impl Page for RoutePage {
    fn title(&self) -> String {
        self.route.value.as_ref().map_or("Route".into(), |route| route.name.clone())
    }

    fn draw_on_chart(
        &mut self,
        ui: &Ui,
        map: &MapViewport,
        _: Option<Pos2>,
        _: &AppState,
        _: &mut Commands,
    ) {
        self.plan.draw(ui, map);
        self.plan.line.draw_waypoints(ui, map, None, &mut Vec::new());
    }

    fn show(&mut self, ui: &mut Ui, state: &AppState, commands: &mut Commands) {
        let id = self.id;
        let is_first = self.plan.line.marks.is_empty();
        let Some(route) =
            self.route.show(ui, state.relay(), |api| async move { api.route(id).await })
        else {
            return;
        };
        self.plan.update(ui, &route.waypoints, state);
        if is_first {
            commands.add(ViewCommand::Fit(self.plan.line.places()));
        }
        self.plan.summary(ui, state);

        let is_own = state.account().is(&route.owner);
        let may_edit = is_own || route.friends_may_edit;
        let edit = Button::plain(if may_edit { "Edit" } else { "Make a copy" }).icon(icons::EDIT);
        let [edits, exports] =
            ui::buttons(ui, [edit, Button::plain("Save as GPX").icon(icons::DOWNLOAD)]);
        if edits {
            let mut draft = RouteDraft::of(route);
            draft.base.take_if(|_| !may_edit);
            start_drawing(draft, state, commands);
        } else if exports {
            self.export.fetch(state.relay(), |api| async move { api.route_as_gpx(id).await });
        }
        self.export.take().into_iter().for_each(|gpx| commands.save_file(&route.name, "gpx", gpx));
        self.export.show_error(ui);
        if is_own {
            Self::sharing(ui, route, state);
        }
        let boats: Vec<_> =
            state.account().own_boats().map(|boat| (boat.id, boat.name.as_str())).collect();
        self.boat = self
            .boat
            .or(state.own_boat_afloat().map(|boat| boat.id))
            .or(boats.first().map(|&(id, _)| id));
        if boats.len() > 1 {
            ui::caption(ui, "The boat to sail it");
            self.boat = ui::chips(ui, &boats, |boat| Some(boat) == self.boat).or(self.boat);
        }
        ui::caption(ui, "Legs");
        self.plan.legs(ui, state, commands);
        if is_own && Button::drastic("Delete this route").icon(icons::DELETE).show(ui) {
            state.relay().submit(format!("{} is deleted", route.name), |api| async move {
                api.delete_route(id).await
            });
            commands.back();
        }
    }

    fn footer(&mut self, ui: &mut Ui, state: &AppState, commands: &mut Commands) {
        if let Some(boat) = self.activation.take() {
            commands.notify(Tone::Good, format!("The route is active on {}", boat.name));
            if boat.simulated || state.world.boat(boat.id).is_some() {
                commands.add(ViewCommand::Follow(boat.id));
                commands.add(ViewCommand::ShowChart(false));
            }
            commands.close_pages();
        }
        self.activation.show_error(ui);
        let Some(boat) = self.boat.and_then(|id| state.account().own_boat(id)) else {
            return self
                .route
                .value
                .iter()
                .for_each(|_| ui::hint(ui, "To sail it, first add a boat under My boats."));
        };
        let id = boat.id;
        let route = self.id;
        let is_simulated = boat.simulated;
        if boat.progress.as_ref().is_some_and(|progress| progress.route == route) {
            if Button::plain(&format!("Deactivate on {}", boat.name)).icon(icons::STOP).show(ui) {
                state.relay().submit("", |api| async move { api.deactivate_route(id).await });
            }
        } else if Button::primary(&format!("Activate on {}", boat.name))
            .icon(icons::PLAY)
            .enabled(self.activation.is_idle())
            .show(ui)
        {
            let start =
                self.plan.line.marks.first().filter(|_| is_simulated && boat.helm.is_none());
            let launching = start.map(|(place, _)| placement(*place, &boat.look));
            self.activation.send(state.relay(), |api| async move {
                if let Some(placement) = launching {
                    api.place_boat(id, &placement).await?;
                }
                let boat = api.activate_route(id, &RouteActivation::new(route)).await?;
                let mut order = HelmOrder::new();
                order.autopilot = Some(true);
                if is_simulated { api.steer_boat(id, &order).await } else { Ok(boat) }
            });
        }
    }
}
