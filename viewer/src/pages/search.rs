//! The boats in sight, and finding one, or a position.

use abeam_nav::files::position;
use eframe::egui::Ui;

use super::Page;
use crate::app::Bridge;
use crate::ui::{self, Field, Palette, Row, icons};
use crate::words;

const MOST_LISTED: usize = 50;

#[derive(Default)]
pub struct Search {
    query: String,
    wants_keyboard: bool,
}

impl Search {
    pub fn typing() -> Self {
        Self { wants_keyboard: true, ..Self::default() }
    }
}

impl Page for Search {
    fn title(&self) -> String {
        "Find".into()
    }

    fn is_for_members(&self) -> bool {
        false
    }

    fn show(&mut self, ui: &mut Ui, bridge: &mut Bridge) {
        let field = Field::new("A boat, a sailor or a position", &mut self.query, 80);
        let is_entered = field.focus_if(std::mem::take(&mut self.wants_keyboard)).show(ui);
        if let Some(place) = position(&self.query) {
            if Row::new(icons::PLACE, &words::position(place)).detail("Go there").show(ui)
                || is_entered
            {
                bridge.sight.look_at(place);
                bridge.close();
            }
            return;
        }

        let query = words::folded(self.query.trim());
        bridge.sight.is_searching = !query.is_empty();
        let is_match = |id, name: &str| {
            let card = bridge.connection.boats.get(&id).map(|it| &it.card);
            let others = card
                .into_iter()
                .flat_map(|it| [it.owner.clone(), it.look().sail_number.unwrap_or_default()]);
            query.is_empty()
                || others.chain([name.into()]).any(|it| words::folded(&it).contains(&query))
        };
        let mut boats: Vec<_> =
            bridge.boats.iter().filter(|boat| is_match(boat.id, &boat.name)).collect();
        // By name, and not by range, so that the list holds still under the finger.
        let here = bridge.sight.centre().earth_centred();
        boats.sort_by_cached_key(|boat| here.distance(boat.pose.position.earth_centred()) as u64);
        let left_out = boats.drain(MOST_LISTED.min(boats.len())..).count();
        boats.sort_by_key(|boat| (&boat.name, boat.id));

        let mut chosen = boats.first().map(|boat| boat.id).filter(|_| is_entered);
        for boat in &boats {
            let detail =
                bridge.preferences.units.boat(boat, bridge.whereabouts(boat.pose.position));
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
            bridge.sight.follow(boat);
            bridge.close();
        }
    }
}
