//! One saved route: sailing it, sharing it and taking it away.

use abeam_protocol::api::{self, Activation, HelmOrder, Route, RouteChanges, Visibility};
use abeam_protocol::{BoatId, RouteId};
use eframe::egui::{Pos2, Ui};

use super::plan::Plan;
use super::routes::start_drawing;
use super::{Draft, Page, launch};
use crate::app::{Bridge, Errand, Loaded, plot_marks};
use crate::chart::Map;
use crate::ui::{self, Button, Tone, icons};

pub struct RoutePage {
    id: RouteId,
    route: Loaded<Route>,
    plan: Plan,
    /// Which of the user's boats would sail it.
    boat: Option<BoatId>,
    activation: Errand<api::Boat>,
    export: Errand<Vec<u8>>,
}

impl RoutePage {
    pub fn of(id: RouteId) -> Self {
        let (route, plan, boat, activation, export) = Default::default();
        Self { id, route, plan, boat, activation, export }
    }

    fn sharing(ui: &mut Ui, route: &Route, bridge: &Bridge) {
        let (id, mut changes, mut may_edit) =
            (route.id, RouteChanges::new(route.revision), route.friends_may_edit);
        changes.visibility = super::boat::audience(ui, "Who sees it", route.visibility);
        if route.visibility != Visibility::Private
            && ui::switch(ui, "Friends may change it", &mut may_edit)
        {
            changes.friends_may_edit = Some(may_edit);
        }
        if changes != RouteChanges::new(route.revision) {
            bridge.remote.act("", |api| async move { api.change_route(id, &changes).await });
        }
    }
}

impl Page for RoutePage {
    fn title(&self) -> String {
        self.route.value.as_ref().map_or("Route".into(), |route| route.name.clone())
    }

    fn plot(&mut self, ui: &Ui, map: &Map, _: Option<Pos2>, _: &mut Bridge) {
        self.plan.plot(ui, map);
        plot_marks(ui, map, &self.plan.course, None, &mut Vec::new());
    }

    fn show(&mut self, ui: &mut Ui, bridge: &mut Bridge) {
        let (id, is_first) = (self.id, self.plan.course.marks.is_empty());
        let Some(route) =
            self.route.show(ui, &bridge.remote, |api| async move { api.route(id).await })
        else {
            return;
        };
        self.plan.update(ui, &route.waypoints, bridge);
        if is_first {
            bridge.sight.fit(self.plan.course.places());
        }
        self.plan.summary(ui, bridge);

        let is_own = bridge.account.is(&route.owner);
        let may_edit = is_own || route.friends_may_edit;
        let edit = Button::plain(if may_edit { "Edit" } else { "Make a copy" }).icon(icons::EDIT);
        let [edits, exports] =
            ui::buttons(ui, [edit, Button::plain("Save as GPX").icon(icons::DOWNLOAD)]);
        if edits {
            let mut draft = Draft::of(route);
            draft.base.take_if(|_| !may_edit);
            start_drawing(draft, bridge);
        } else if exports {
            self.export.ask(&bridge.remote, |api| async move { api.route_as_gpx(id).await });
        }
        self.export.take().into_iter().for_each(|gpx| bridge.save(&route.name, "gpx", &gpx));
        self.export.show_error(ui);
        if is_own {
            Self::sharing(ui, route, bridge);
        }
        let boats: Vec<_> =
            bridge.account.own_boats().map(|boat| (boat.id, boat.name.as_str())).collect();
        self.boat =
            self.boat.or(bridge.own_afloat().map(|boat| boat.id)).or(boats.first().map(|it| it.0));
        if boats.len() > 1 {
            ui::caption(ui, "The boat to sail it");
            self.boat = ui::chips(ui, &boats, |it| Some(it) == self.boat).or(self.boat);
        }
        ui::caption(ui, "Legs");
        self.plan.legs(ui, bridge);
        if is_own && Button::drastic("Delete this route").icon(icons::DELETE).show(ui) {
            bridge.remote.act(format!("{} is deleted", route.name), |api| async move {
                api.delete_route(id).await
            });
            bridge.back();
        }
    }

    fn footer(&mut self, ui: &mut Ui, bridge: &mut Bridge) {
        if let Some(boat) = self.activation.take() {
            bridge.tell(Tone::Good, format!("The route is active on {}", boat.name));
            if boat.simulated || bridge.boat(boat.id).is_some() {
                bridge.sight.follow(boat.id);
                bridge.sight.show_chart(false);
            }
            bridge.close();
        }
        self.activation.show_error(ui);
        let Some(boat) = self.boat.and_then(|id| bridge.account.own_boat(id)) else {
            return self
                .route
                .value
                .iter()
                .for_each(|_| ui::hint(ui, "To sail it, first add a boat under My boats."));
        };
        let (id, route, is_simulated) = (boat.id, self.id, boat.simulated);
        if boat.progress.as_ref().is_some_and(|it| it.route == route) {
            if Button::plain(&format!("Deactivate on {}", boat.name)).icon(icons::STOP).show(ui) {
                bridge.remote.act("", |api| async move { api.deactivate_route(id).await });
            }
        } else if Button::primary(&format!("Activate on {}", boat.name))
            .icon(icons::PLAY)
            .enabled(self.activation.is_idle())
            .show(ui)
        {
            let start =
                self.plan.course.marks.first().filter(|_| is_simulated && boat.helm.is_none());
            let launching = start.map(|(place, _)| launch::placement(*place, &boat.look));
            self.activation.send(&bridge.remote, |api| async move {
                if let Some(placement) = launching {
                    api.place_boat(id, &placement).await?;
                }
                let (boat, mut order) =
                    (api.activate_route(id, &Activation::new(route)).await?, HelmOrder::new());
                order.autopilot = Some(true);
                if is_simulated { api.steer_boat(id, &order).await } else { Ok(boat) }
            });
        }
    }
}
