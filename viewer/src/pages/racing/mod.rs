//! The pages of regattas: for those who watch, those who enter, and those who organise.

mod committee;
mod correction;
mod course_editor;
mod course_element;
mod entries;
mod events;
mod fleet;
mod join;
mod move_mark;
mod racer;
mod regatta;
mod regattas;
mod results;
mod rules;
mod series;
mod start;

use abeam_protocol::api::{Entry, Handicap};
use eframe::egui::Ui;

pub use self::committee::Committee;
pub use self::events::Events;
pub use self::fleet::Fleet;
pub use self::join::Join;
use self::regatta::RegattaPage;
pub use self::regattas::Regattas;
pub use self::results::Results;
use super::look::likeness;
use crate::app::{Bridge, Errand};
use crate::race::words::HANDICAPS;
use crate::ui::{self, Button, Field, Palette, Row, Tone, icons};

/// Of the race that is being watched.
pub fn open_regatta(bridge: &mut Bridge) {
    if let Some(id) = bridge.programme().map(|it| it.race.regatta) {
        bridge.open(RegattaPage::of(id));
    }
}

pub fn paint_of(entry: &Entry) -> [u8; 3] {
    likeness(entry.boat.unwrap_or(abeam_protocol::BoatId(0)), "", &entry.look).paint()
}

/// In the boat's colour.
fn entry_row<'a>(ui: &Ui, name: &'a str, entry: Option<&Entry>) -> Row<'a> {
    Row::new(icons::BOAT, name).colour(entry.map(|it| Palette::of(ui).tinted(paint_of(it))))
}

/// Gives `None` while what is typed is no rating, and `Some(None)` if nothing is.
fn rating_field(ui: &mut Ui, text: &mut String, handicap: Option<Handicap>) -> Option<Option<f64>> {
    let known = HANDICAPS.iter().find(|it| Some(it.0) == handicap);
    Field::new(known.map_or("Its rating, if the regatta has handicaps", |it| it.2), text, 8)
        .show(ui);
    let Some(typed) = Some(text.trim()).filter(|it| !it.is_empty()) else { return Some(None) };
    let rating = typed
        .replace(',', ".")
        .parse()
        .ok()
        .filter(|it: &f64| it.is_finite())
        .ok_or("a rating is a number");
    let checked =
        rating.and_then(|it| handicap.map_or(Ok(it), |system| system.rating(it).map(|_| it)));
    checked
        .inspect_err(|why| ui::notice(ui, Tone::Caution, &crate::words::sentence(why)))
        .ok()
        .map(Some)
}

/// The two buttons that save a table, and the download that they start.
#[derive(Default)]
struct Export(Errand<(&'static str, Vec<u8>)>);

impl Export {
    fn show<F: crate::app::Call<Vec<u8>>>(
        &mut self,
        ui: &mut Ui,
        bridge: &Bridge,
        name: &str,
        download: impl FnOnce(abeam_client::Api, &'static str) -> F,
    ) {
        let button = |name| Button::plain(name).icon(icons::DOWNLOAD).enabled(self.0.is_idle());
        let [is_csv, is_json] = ui::buttons(ui, [button("Save as CSV"), button("Save as JSON")]);
        if is_csv || is_json {
            let format = if is_csv { "csv" } else { "json" };
            self.0.ask(&bridge.remote, |api| {
                let bytes = download(api, format);
                async move { Ok((format, bytes.await?)) }
            });
        }
        self.0.take().into_iter().for_each(|(format, bytes)| bridge.save(name, format, &bytes));
        self.0.show_error(ui);
    }
}
