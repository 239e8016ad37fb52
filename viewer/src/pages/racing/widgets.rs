//! The pieces that several pages of regattas show.

use abeam_protocol::api::{Entry, Handicap};
use eframe::egui::Ui;

use crate::format;
use crate::race::entry_paint;
use crate::ui::{self, Field, Palette, Row, Tone, icons};

/// Returns a row for an entry, in its boat's colour.
pub(super) fn entry_row<'a>(ui: &Ui, name: &'a str, entry: Option<&Entry>) -> Row<'a> {
    Row::new(icons::BOAT, name)
        .colour(entry.map(|entry| Palette::of(ui).tinted(entry_paint(entry))))
}

/// Shows a field for a rating. Returns `None` while what is typed is no rating, and `Some(None)` if
/// nothing is typed.
pub(super) fn rating_field(
    ui: &mut Ui,
    text: &mut String,
    handicap: Option<Handicap>,
) -> Option<Option<f64>> {
    let known = format::HANDICAPS.iter().find(|&&(system, _, _)| Some(system) == handicap);
    Field::new(
        known.map_or("Its rating, if the regatta has handicaps", |&(_, _, prompt)| prompt),
        text,
        8,
    )
    .show(ui);
    let Some(typed) = Some(text.trim()).filter(|typed| !typed.is_empty()) else {
        return Some(None);
    };
    let rating = typed
        .replace(',', ".")
        .parse()
        .ok()
        .filter(|number: &f64| number.is_finite())
        .ok_or("a rating is a number");
    let checked = rating.and_then(|number| {
        handicap.map_or(Ok(number), |system| system.rating(number).map(|_| number))
    });
    checked.inspect_err(|why| ui::notice(ui, Tone::Caution, &format::sentence(why))).ok().map(Some)
}
