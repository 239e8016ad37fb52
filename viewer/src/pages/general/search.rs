//! The boats in sight, and finding one, or a position.

use abeam_nav::files::position;
use eframe::egui::Ui;

use crate::format;
use crate::pages::command::Commands;
use crate::pages::page::Page;
use crate::state::{AppState, ViewCommand};
use crate::ui::{self, Field, Palette, Row, icons};

const MOST_LISTED: usize = 50;

#[derive(Default)]
pub(crate) struct SearchPage {
    query: String,
    wants_keyboard: bool,
}

impl SearchPage {
    pub(crate) fn typing() -> Self {
        Self { wants_keyboard: true, ..Self::default() }
    }
}

impl Page for SearchPage {
    fn title(&self) -> String {
        "Find".into()
    }

    fn needs_login(&self) -> bool {
        false
    }

    fn needs_all_boats(&self) -> bool {
        position(&self.query).is_none() && !format::folded(self.query.trim()).is_empty()
    }

    fn show(&mut self, ui: &mut Ui, state: &AppState, commands: &mut Commands) {
        let field = Field::new("A boat, a sailor or a position", &mut self.query, 80);
        let is_entered = field.focus_if(std::mem::take(&mut self.wants_keyboard)).show(ui);
        if let Some(place) = position(&self.query) {
            if Row::new(icons::PLACE, &format::position(place)).detail("Go there").show(ui)
                || is_entered
            {
                commands.add(ViewCommand::LookAt(place));
                commands.close_pages();
            }
            return;
        }

        let query = format::folded(self.query.trim());

        let is_match = |id, name: &str| {
            let card = state.world.stream.boats.get(&id).map(|boat| &boat.card);
            let others = card
                .into_iter()
                .flat_map(|card| [card.owner.clone(), card.look().sail_number.unwrap_or_default()]);
            query.is_empty()
                || others.chain([name.into()]).any(|text| format::folded(&text).contains(&query))
        };
        let mut boats: Vec<_> =
            state.world.boats.iter().filter(|boat| is_match(boat.id, &boat.name)).collect();
        // By name, and not by range, so that the list holds still under the finger.
        let here = state.view.centre().earth_centred();
        boats.sort_by_cached_key(|boat| here.distance(boat.pose.position.earth_centred()) as u64);
        let left_out = boats.drain(MOST_LISTED.min(boats.len())..).count();
        boats.sort_by_key(|boat| (&boat.name, boat.id));

        let mut chosen = boats.first().map(|boat| boat.id).filter(|_| is_entered);
        for boat in &boats {
            let detail = state.preferences.units.boat(boat, state.whereabouts(boat.pose.position));
            if Row::new(icons::BOAT, &boat.name)
                .colour(Palette::of(ui).tinted(boat.paint()))
                .detail(detail)
                .show(ui)
            {
                chosen = Some(boat.id);
            }
        }
        if left_out > 0 {
            ui::hint(ui, &format!("{left_out} more are further off. Type a name to find one."));
        } else if boats.is_empty() {
            let title = if query.is_empty() { "No boats are near" } else { "No such boat is out" };
            ui::empty(
                ui,
                icons::SEARCH,
                title,
                "Type a boat's name to look everywhere, or a position such as 41.37, 2.21 or 41°22′N 2°13′E.",
            );
        }
        if let Some(boat) = chosen {
            commands.add(ViewCommand::Follow(boat));
            commands.close_pages();
        }
    }
}
