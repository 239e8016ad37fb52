//! The list of the buoys nearby.

use abeam_nav::LatLon;
use eframe::egui::Ui;

use super::buoy::BuoyPage;
use super::editor::BuoyEditorPage;
use crate::format;
use crate::pages::command::Commands;
use crate::pages::general::CircleListPage;
use crate::pages::page::Page;
use crate::state::{AppState, DraftCommand};
use crate::ui::{self, Button, Palette, Row, icons};

const MOST_LISTED: usize = 40;

#[derive(Default)]
pub(crate) struct BuoyListPage {
    /// The place that the list is sorted from. It is fixed when the page opens, so that the list
    /// holds still.
    near: Option<LatLon>,
}

impl BuoyListPage {
    pub(crate) fn near(place: LatLon) -> Self {
        Self { near: Some(place) }
    }
}

impl Page for BuoyListPage {
    fn title(&self) -> String {
        "Buoys".into()
    }

    fn needs_login(&self) -> bool {
        false
    }

    fn show(&mut self, ui: &mut Ui, state: &AppState, commands: &mut Commands) {
        let here = self.near.get_or_insert(state.view.centre()).earth_centred();
        let mut tapped = None;
        let mut buoys: Vec<_> = state.world.stream.buoys.values().collect();
        buoys.sort_by_cached_key(|(buoy, _)| here.distance(buoy.position.earth_centred()) as u64);
        ui::hint(ui, "Buoys are sailors' reports, and not navigation marks.");
        if let Some(draft) = state.drafts.buoy() {
            let row = Row::new(icons::EDIT, "Go on with your buoy").detail("It is not dropped yet");
            match row.show_with(ui, [Button::bare(icons::DELETE, "Throw it away").twice()]) {
                (true, _) => {
                    commands.add(DraftCommand::DiscardBuoy);
                    commands.push_page(BuoyEditorPage::resuming(draft.clone()));
                }
                (_, [true]) => commands.add(DraftCommand::DiscardBuoy),
                _ => {}
            }
        }
        if buoys.is_empty() {
            let advice =
                "Sailors drop buoys to tell each other of hazards, anchorages, jellyfish and more.";
            ui::empty(ui, icons::BUOY, "No buoys near here", advice);
        }
        for (buoy, card) in buoys.into_iter().take(MOST_LISTED) {
            let title = format::buoy_title(buoy.kind, card.reading.as_deref());
            let age = format::ago(state.now().seconds_since(card.observed));
            let text = Some(card.text.clone()).filter(|text| !text.is_empty());
            let detail = format::joined([state.whereabouts(buoy.position), text.or(Some(age))]);
            let row = Row::new(format::buoy_kind(buoy.kind).1, &title).detail(detail);
            if row.colour(Palette::of(ui).tinted(buoy.paint())).show(ui) {
                tapped = Some(card.id);
            }
        }
        tapped.into_iter().for_each(|id| commands.push_page(BuoyPage::going_to(id)));
        if !state.session.is_spectator {
            ui::hint(ui, "Double-tap the water to drop one just there.");
        }
    }

    fn footer(&mut self, ui: &mut Ui, state: &AppState, commands: &mut Commands) {
        if state.session.is_spectator {
            return;
        }
        match ui::buttons(
            ui,
            [
                Button::primary("Drop a buoy").icon(icons::ADD),
                Button::plain("Alerts").icon(icons::ALERT),
            ],
        ) {
            [true, _] => commands.push_page(BuoyEditorPage::at(state.view.centre())),
            [_, true] => commands.push_page(CircleListPage::alerts()),
            _ => {}
        }
    }
}
