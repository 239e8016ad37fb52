use abeam_protocol::BoatId;
use abeam_protocol::api::{FileHints, ImportedTrip, NewTrip, Trip};
use eframe::egui::Ui;

use crate::app::{Bridge, Errand, Loaded};
use crate::device::File;
use crate::pages::Page;
use crate::trip::title;
use crate::ui::{self, Button, Palette, Row, Tone, icons};

const TRACK_FILES: &[&str] =
    &["gpx", "kml", "kmz", "geojson", "json", "fit", "nmea", "log", "txt", "csv", "gz"];

#[derive(Default)]
pub struct Logbook {
    trips: Loaded<Vec<Trip>>,
    /// The one that a trip is started on, or imported to. By default, the one that is out.
    boat: Option<BoatId>,
    /// It is kept until it is in, in case the relay has to be told its date.
    file: Option<File>,
    is_file_due: bool,
    date: String,
    starting: Errand<Trip>,
    importing: Errand<ImportedTrip>,
}

impl Logbook {
    fn boat(&self, bridge: &Bridge) -> Option<BoatId> {
        self.boat.or(bridge.own_afloat().map(|it| it.id)).or(bridge
            .account
            .own_boats()
            .next()
            .map(|it| it.id))
    }
}

impl Page for Logbook {
    fn title(&self) -> String {
        "Logbook".into()
    }

    fn take_file(&mut self, file: File) -> Option<File> {
        (self.file, self.is_file_due, self.date) = (Some(file), true, String::new());
        None
    }

    fn show(&mut self, ui: &mut Ui, bridge: &mut Bridge) {
        let boats: Vec<_> =
            bridge.account.own_boats().map(|it| (it.id, it.name.as_str())).collect();
        let (chosen, has_choice) = (self.boat(bridge), boats.len() > 1);
        if has_choice {
            ui::caption(ui, "The boat for a new trip");
            self.boat = ui::chips(ui, &boats, |it| Some(it) == chosen).or(self.boat);
            ui::caption(ui, "Trips");
        }
        let Some(trips) = self.trips.show(ui, &bridge.remote, super::all_trips) else { return };
        if trips.is_empty() {
            let advice = match chosen {
                Some(_) => "Each sail appears here by itself. You can also drop a track file here.",
                None => "Add a boat under My boats. Each of its sails then appears here by itself.",
            };
            ui::empty(ui, icons::HISTORY, "No trips yet", advice);
        }
        for trip in trips {
            let (name, icon) = (
                title(trip),
                if bridge.account.is(&trip.owner) { icons::BOAT } else { icons::FRIENDS },
            );
            let colour = trip.under_way.then(|| Palette::of(ui).good);
            if Row::new(icon, &name).detail(super::summary(trip, bridge)).colour(colour).show(ui) {
                bridge.open_trip(trip.id);
            }
        }
    }

    fn footer(&mut self, ui: &mut Ui, bridge: &mut Bridge) {
        if self.starting.take().is_some() {
            bridge.tell(Tone::Good, "The trip has begun. End it here when you are in.");
        }
        if let Some(ImportedTrip { trip, upload, .. }) = self.importing.take() {
            self.file = None;
            upload
                .notes
                .iter()
                .for_each(|it| bridge.tell(Tone::Caution, crate::words::sentence(it)));
            upload.skipped.iter().for_each(|it| {
                bridge.tell(Tone::Caution, format!("Left out {}: {}", it.count, it.reason))
            });
            bridge.open_trip(trip.id);
        }
        self.starting.show_error(ui);
        if self.importing.error.as_ref().is_some_and(|it| {
            it.to_string().contains("the parameter date ") || it.to_string().starts_with("date:")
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

        let boat =
            self.boat(bridge).filter(|_| self.starting.is_idle() && self.importing.is_idle());
        let import =
            Button::plain(if self.importing.is_idle() { "Import" } else { "Importing…" })
                .icon(icons::UPLOAD);
        let buttons = [Button::primary("Start a trip").icon(icons::PLAY), import];
        let [starts, imports] = ui::buttons(ui, buttons.map(|it| it.enabled(boat.is_some())));
        bridge.wanted_file = imports.then_some(TRACK_FILES);
        let Some(boat) = boat else { return };
        if starts {
            self.starting.send(&bridge.remote, |api| async move {
                api.start_trip(boat, &NewTrip::new()).await
            });
        }
        if std::mem::take(&mut self.is_file_due)
            && let Some(file) = self.file.clone()
        {
            let mut hints = FileHints::new();
            hints.date = Some(self.date.trim().to_owned()).filter(|it| !it.is_empty());
            self.importing.send(&bridge.remote, |api| async move {
                api.import_trip(boat, file.bytes, &hints).await
            });
        }
    }
}
