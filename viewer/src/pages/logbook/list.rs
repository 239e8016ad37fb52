//! The list of trips, where one is also started or imported.

use abeam_protocol::api::{FileHints, ImportedTrip, NewTrip, Trip};
use abeam_protocol::{BoatId, TripId};
use eframe::egui::Ui;

use super::summary::{all_trips, trip_summary};
use super::trip::TripPage;
use crate::device::UserFile;
use crate::format;
use crate::net::{Fetched, PendingRequest};
use crate::pages::command::{Command, Commands};
use crate::pages::page::Page;
use crate::state::{AppState, ModeCommand, Viewpoint};
use crate::trip::trip_title;
use crate::ui::{self, Button, Palette, Row, Tone, icons};

const TRACK_FILES: &[&str] =
    &["gpx", "kml", "kmz", "geojson", "json", "fit", "nmea", "log", "txt", "csv", "gz"];

#[derive(Default)]
pub(crate) struct LogbookPage {
    trips: Fetched<Vec<Trip>>,
    /// The boat that a trip is started on, or imported to. By default, it is the one that is out.
    boat: Option<BoatId>,
    /// The track file is kept until it is imported, in case the relay has to be told its date.
    file: Option<UserFile>,
    is_file_due: bool,
    date: String,
    starting: PendingRequest<Trip>,
    importing: PendingRequest<ImportedTrip>,
}

impl LogbookPage {
    fn boat(&self, state: &AppState) -> Option<BoatId> {
        self.boat.or(state.own_boat_afloat().map(|boat| boat.id)).or(state
            .account()
            .own_boats()
            .next()
            .map(|boat| boat.id))
    }
}

impl Page for LogbookPage {
    fn title(&self) -> String {
        "Logbook".into()
    }

    fn take_file(&mut self, file: UserFile) -> Option<UserFile> {
        self.file = Some(file);
        self.is_file_due = true;
        self.date = String::new();
        None
    }

    fn show(&mut self, ui: &mut Ui, state: &AppState, commands: &mut Commands) {
        let boats: Vec<_> =
            state.account().own_boats().map(|boat| (boat.id, boat.name.as_str())).collect();
        let chosen = self.boat(state);
        let has_choice = boats.len() > 1;
        if has_choice {
            ui::caption(ui, "The boat for a new trip");
            self.boat = ui::chips(ui, &boats, |boat| Some(boat) == chosen).or(self.boat);
            ui::caption(ui, "Trips");
        }
        let Some(trips) = self.trips.show(ui, state.relay(), all_trips) else { return };
        if trips.is_empty() {
            let advice = match chosen {
                Some(_) => "Each sail appears here by itself. You can also drop a track file here.",
                None => "Add a boat under My boats. Each of its sails then appears here by itself.",
            };
            ui::empty(ui, icons::HISTORY, "No trips yet", advice);
        }
        for trip in trips {
            let name = trip_title(trip);
            let icon = if state.account().is(&trip.owner) { icons::BOAT } else { icons::FRIENDS };
            let colour = trip.under_way.then(|| Palette::of(ui).good);
            if Row::new(icon, &name).detail(trip_summary(trip, state)).colour(colour).show(ui) {
                open_trip(trip.id, commands);
            }
        }
    }

    fn footer(&mut self, ui: &mut Ui, state: &AppState, commands: &mut Commands) {
        if self.starting.take().is_some() {
            commands.notify(Tone::Good, "The trip has begun. End it here when you are in.");
        }
        if let Some(ImportedTrip { trip, upload, .. }) = self.importing.take() {
            self.file = None;
            upload
                .notes
                .iter()
                .for_each(|note| commands.notify(Tone::Caution, format::sentence(note)));
            upload.skipped.iter().for_each(|omission| {
                commands.notify(
                    Tone::Caution,
                    format!("Left out {}: {}", omission.count, omission.reason),
                )
            });
            open_trip(trip.id, commands);
        }
        self.starting.show_error(ui);
        if self.importing.error.as_ref().is_some_and(|error| {
            error.to_string().contains("the parameter date ")
                || error.to_string().starts_with("date:")
        }) {
            ui::notice(
                ui,
                Tone::Caution,
                "This file has times of day, but no date. When did it begin?",
            );
            self.is_file_due |= ui::Field::new("Such as 2026-06-21", &mut self.date, 10).show(ui)
                | Button::primary("Import it").show(ui);
        } else {
            self.importing.show_error(ui);
        }

        let boat = self.boat(state).filter(|_| self.starting.is_idle() && self.importing.is_idle());
        let import =
            Button::plain(if self.importing.is_idle() { "Import" } else { "Importing…" })
                .icon(icons::UPLOAD);
        let buttons = [Button::primary("Start a trip").icon(icons::PLAY), import];
        let [starts, imports] =
            ui::buttons(ui, buttons.map(|button| button.enabled(boat.is_some())));
        if imports {
            commands.add(Command::ChooseFile(TRACK_FILES));
        }
        let Some(boat) = boat else { return };
        if starts {
            self.starting.send(state.relay(), |api| async move {
                api.start_trip(boat, &NewTrip::new()).await
            });
        }
        if std::mem::take(&mut self.is_file_due)
            && let Some(file) = self.file.clone()
        {
            let mut hints = FileHints::new();
            hints.date = Some(self.date.trim().to_owned()).filter(|date| !date.is_empty());
            self.importing.send(state.relay(), |api| async move {
                api.import_trip(boat, file.bytes, &hints).await
            });
        }
    }
}

/// Shows the trip, with its page on top of the list.
fn open_trip(id: TripId, commands: &mut Commands) {
    commands.add(ModeCommand::Show(Viewpoint { trip: Some(id), ..Viewpoint::default() }));
    commands.push_page(TripPage::default());
}
