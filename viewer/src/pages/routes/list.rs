//! The list of routes.

use abeam_nav::Bounds;
use abeam_protocol::api::{self, Route};
use eframe::egui::Ui;

use super::editor::RouteEditorPage;
use super::route::RoutePage;
use crate::chart::RouteLine;
use crate::format;
use crate::net::Fetched;
use crate::pages::command::{Command, Commands};
use crate::pages::page::Page;
use crate::state::{AppState, DraftCommand, RouteDraft, ViewCommand};
use crate::ui::{self, Button, Palette, Row, icons};

/// Public routes are listed if they start within this of what is being looked at.
const NEARBY_M: f64 = 50_000.0;

#[derive(Default)]
pub(crate) struct RouteListPage {
    ours: Fetched<Vec<Route>>,
    nearby: Fetched<api::RoutePage>,
}

impl Page for RouteListPage {
    fn title(&self) -> String {
        "Routes".into()
    }

    fn show(&mut self, ui: &mut Ui, state: &AppState, commands: &mut Commands) {
        if let Some(draft) = state.drafts.route().filter(|draft| draft.is_unsaved()) {
            let row = Row::new(icons::EDIT, "Go on drawing")
                .detail(format!("{}, not saved", format::count(draft.waypoints.len(), "waypoint")));
            match row
                .colour(Palette::of(ui).route)
                .show_with(ui, [Button::bare(icons::DELETE, "Throw the drawing away").twice()])
            {
                (true, _) => {
                    commands.add(ViewCommand::Fit(RouteLine::of(&draft.waypoints).places()));
                    commands.push_page(RouteEditorPage::of(draft.clone()));
                }
                (_, [true]) => {
                    commands.add(DraftCommand::DiscardRoute);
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
        let Some(ours) = self.ours.show(ui, state.relay(), all) else { return };
        if ours.is_empty() {
            ui::empty(
                ui,
                icons::ROUTE,
                "No routes yet",
                "Draw one on the chart, or drop a GPX file here. Those that friends share appear here too.",
            );
        }
        ours.iter().for_each(|route| row(ui, route, state, commands));

        let bounds = Bounds::around(state.view.centre(), NEARBY_M);
        let nearby =
            self.nearby.get(state.relay(), |api| async move { api.routes_within(bounds).await });
        let others = nearby
            .iter()
            .flat_map(|page| &page.routes)
            .filter(|route| ours.iter().all(|ours| ours.id != route.id));
        for (index, route) in others.enumerate() {
            if index == 0 {
                ui::caption(ui, "Public routes near here");
            }
            row(ui, route, state, commands);
        }
    }

    fn footer(&mut self, ui: &mut Ui, state: &AppState, commands: &mut Commands) {
        let [draws, imports] = ui::buttons(
            ui,
            [
                Button::primary("Draw a route").icon(icons::ADD),
                Button::plain("Open GPX").icon(icons::UPLOAD),
            ],
        );
        if draws {
            start_drawing(RouteDraft::default(), state, commands);
        }
        if imports {
            commands.add(Command::ChooseFile(&["gpx"]));
        }
    }
}

/// Opens the editor on a route, unless that would lose a drawing that is not saved.
pub(super) fn start_drawing(new: RouteDraft, state: &AppState, commands: &mut Commands) {
    match state.drafts.route().filter(|draft| draft.is_unsaved()) {
        Some(unsaved) if unsaved.base.zip(new.base).is_none_or(|(one, other)| one.0 != other.0) => {
            commands.notify(
                ui::Tone::News,
                "First save the route that you were drawing, or throw it away.",
            );
            commands.open_page(RouteListPage::default());
        }
        Some(unsaved) => commands.push_page(RouteEditorPage::of(unsaved.clone())),
        None => {
            commands.add(DraftCommand::KeepRoute(new.clone()));
            commands.push_page(RouteEditorPage::of(new));
        }
    }
}

fn row(ui: &mut Ui, route: &Route, state: &AppState, commands: &mut Commands) {
    let whose = if state.account().is(&route.owner) {
        format::audience(route.visibility).into()
    } else {
        format!("By {}", route.owner)
    };
    let detail =
        format::joined([Some(state.preferences.units.distance(route.distance_m)), Some(whose)]);
    if Row::new(icons::ROUTE, &route.name).detail(detail).show(ui) {
        commands.push_page(RoutePage::of(route.id));
    }
}
