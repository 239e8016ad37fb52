//! The list of routes.

use abeam_nav::Bounds;
use abeam_protocol::api::{self, Route};
use eframe::egui::Ui;

use super::route_editor::RouteEditor;
use super::{Draft, Page, RoutePage};
use crate::app::{Bridge, Course, Loaded};
use crate::ui::{self, Button, Palette, Row, icons};
use crate::words;

/// Public routes are listed if they start within this of what is being looked at.
const NEARBY_M: f64 = 50_000.0;

#[derive(Default)]
pub struct Routes {
    ours: Loaded<Vec<Route>>,
    nearby: Loaded<api::RoutePage>,
}

impl Page for Routes {
    fn title(&self) -> String {
        "Routes".into()
    }

    fn show(&mut self, ui: &mut Ui, bridge: &mut Bridge) {
        if let Some(draft) = bridge.draft.as_ref().filter(|it| it.is_unsaved()) {
            let row = Row::new(icons::EDIT, "Go on drawing")
                .detail(format!("{}, not saved", words::count(draft.waypoints.len(), "waypoint")));
            match row
                .colour(Palette::of(ui).route)
                .show_with(ui, [Button::bare(icons::DELETE, "Throw the drawing away").twice()])
            {
                (true, _) => {
                    bridge.sight.fit(Course::of(&draft.waypoints).places());
                    bridge.push(RouteEditor::default());
                }
                (_, [true]) => {
                    bridge.draft = None;
                    Draft::keep(None, &bridge.device);
                }
                _ => {}
            }
        }
        let all = |api: abeam_client::Api| async move {
            let mut page = api.routes().await?;
            let mut routes = std::mem::take(&mut page.routes);
            while let Some(next) = &page.next {
                page = api.next_page(next).await?;
                routes.append(&mut page.routes);
            }
            Ok(routes)
        };
        let Some(ours) = self.ours.show(ui, &bridge.remote, all) else { return };
        if ours.is_empty() {
            ui::empty(
                ui,
                icons::ROUTE,
                "No routes yet",
                "Draw one on the chart, or drop a GPX file here. Those that friends share appear here too.",
            );
        }
        ours.iter().for_each(|route| row(ui, route, bridge));

        let bounds = Bounds::around(bridge.sight.centre(), NEARBY_M);
        let nearby =
            self.nearby.get(&bridge.remote, |api| async move { api.routes_within(bounds).await });
        let others = nearby
            .iter()
            .flat_map(|it| &it.routes)
            .filter(|it| ours.iter().all(|ours| ours.id != it.id));
        for (index, route) in others.enumerate() {
            if index == 0 {
                ui::caption(ui, "Public routes near here");
            }
            row(ui, route, bridge);
        }
    }

    fn footer(&mut self, ui: &mut Ui, bridge: &mut Bridge) {
        let [draws, imports] = ui::buttons(
            ui,
            [
                Button::primary("Draw a route").icon(icons::ADD),
                Button::plain("Open GPX").icon(icons::UPLOAD),
            ],
        );
        if draws {
            start_drawing(Draft::default(), bridge);
        }
        bridge.wanted_file = imports.then_some(&["gpx"][..]);
    }
}

/// Unless that would lose a drawing that is not saved.
pub fn start_drawing(new: Draft, bridge: &mut Bridge) {
    match bridge.draft.as_ref().filter(|it| it.is_unsaved()) {
        Some(unsaved) if unsaved.base.zip(new.base).is_none_or(|(one, other)| one.0 != other.0) => {
            bridge.tell(
                ui::Tone::News,
                "First save the route that you were drawing, or throw it away.",
            );
            return bridge.open(Routes::default());
        }
        Some(_) => {}
        None => bridge.draft = Some(new),
    }
    bridge.push(RouteEditor::default());
}

fn row(ui: &mut Ui, route: &Route, bridge: &mut Bridge) {
    let whose = if bridge.account.is(&route.owner) {
        words::audience(route.visibility).into()
    } else {
        format!("By {}", route.owner)
    };
    let detail =
        words::joined([Some(bridge.preferences.units.distance(route.distance_m)), Some(whose)]);
    if Row::new(icons::ROUTE, &route.name).detail(detail).show(ui) {
        bridge.push(RoutePage::of(route.id));
    }
}
