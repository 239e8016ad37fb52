//! A regatta's boats, and what the organiser or the owner can do about one.

use abeam_protocol::RegattaId;
use abeam_protocol::api::{Entry, EntryChanges, FileHints, Handicap, Regatta, Uploaded};
use eframe::egui::Ui;

use super::{Join, entry_row, rating_field};
use crate::app::{Bridge, Errand, Loaded};
use crate::device::{Device, File};
use crate::pages::Page;
use crate::pages::phone::{Phone, ThisDevice};
use crate::ui::{self, Button, Row, Tone, icons};
use crate::words;

pub struct Entries {
    id: RegattaId,
    regatta: Loaded<Regatta>,
}

impl Entries {
    pub fn of(id: RegattaId) -> Self {
        Self { id, regatta: Loaded::lasting(std::time::Duration::from_secs(5)) }
    }
}

impl Page for Entries {
    fn title(&self) -> String {
        "Entries".into()
    }

    fn is_for_members(&self) -> bool {
        false
    }

    fn show(&mut self, ui: &mut Ui, bridge: &mut Bridge) {
        let id = self.id;
        let Some(regatta) =
            self.regatta.show(ui, &bridge.remote, |api| async move { api.regatta(id).await })
        else {
            return;
        };
        if regatta.entries.is_empty() {
            ui::empty(
                ui,
                icons::BOAT,
                "No boats yet",
                "They appear here as sailors enter with the join code.",
            );
        }
        for entry in &regatta.entries {
            let has_handicaps = regatta.rules.handicap != Handicap::None;
            let rating = has_handicaps
                .then(|| entry.rating.map_or("No rating".into(), |it| format!("Rating {it}")));
            let owner = entry.owner.clone().unwrap_or("Withdrawn".into());
            let detail = words::joined([
                entry.look.sail_number.clone(),
                rating,
                Some(owner),
                entry.simulated.then(|| "simulated".into()),
            ]);
            let may_change = entry
                .owner
                .as_ref()
                .is_some_and(|it| regatta.join_code.is_some() || bridge.account.is(it));
            if entry_row(ui, &entry.name, Some(entry)).detail(detail).inert(!may_change).show(ui) {
                bridge.push(EntryPage::of(regatta, entry));
            }
        }
        if let Some(code) = &regatta.join_code
            && Button::plain("Enter a boat of my own").show(ui)
        {
            bridge.push(Join::with(code.clone()));
        }
    }
}

pub struct EntryPage {
    regatta: RegattaId,
    entry: Entry,
    /// Only for the organiser of a regatta that has handicaps.
    handicap: Option<Handicap>,
    rating: String,
    file: Option<File>,
    upload: Errand<Uploaded>,
}

impl EntryPage {
    pub fn of(regatta: &Regatta, entry: &Entry) -> Self {
        Self {
            regatta: regatta.id,
            handicap: Some(regatta.rules.handicap)
                .filter(|&it| it != Handicap::None && regatta.join_code.is_some()),
            rating: entry.rating.map(|it| it.to_string()).unwrap_or_default(),
            entry: entry.clone(),
            file: None,
            upload: Errand::default(),
        }
    }

    fn tracking(&mut self, ui: &mut Ui, bridge: &mut Bridge) {
        let Some(boat) = self.entry.boat.filter(|&it| bridge.account.own_boat(it).is_some()) else {
            return;
        };
        if !self.entry.simulated {
            ui::paragraph(ui, "To be in a race, the boat must be sending its position.");
            if Device::IS_BROWSER
                && Row::new(icons::LOCATE, "Track with this device")
                    .detail("While this page is on the screen")
                    .show(ui)
            {
                bridge.push(ThisDevice::of(boat));
            }
            if Row::new(icons::PHONE, "Connect a phone")
                .detail("It then tracks from your pocket")
                .show(ui)
            {
                bridge.push(Phone::of(boat));
            }
        }

        let detail = if self.upload.is_idle() {
            "From a GPS or a watch, after the race"
        } else {
            "Sending…"
        };
        if Row::new(icons::UPLOAD, "Upload a track")
            .detail(detail)
            .inert(!self.upload.is_idle())
            .show(ui)
        {
            bridge.wanted_file =
                Some(&["gpx", "fit", "kml", "kmz", "geojson", "json", "csv", "nmea", "log", "txt"]);
        }
        let (regatta, number, mut changes) = (self.regatta, self.entry.number, EntryChanges::new());
        changes.with_past_races = true;
        if Row::new(icons::HISTORY, "Show it in past races")
            .detail("With the track that it has sent")
            .show(ui)
        {
            let changes = changes.clone();
            bridge.remote.act("Its track now counts in them", |api| async move {
                api.change_entry(regatta, number, &changes).await
            });
        }
        ui::hint(
            ui,
            "Either shows this boat in races from before it was entered, and in any that were added afterwards.",
        );
        if let Some(file) = self.file.take_if(|_| self.upload.is_idle()) {
            self.upload.send(&bridge.remote, |api| async move {
                let uploaded = api.upload_track(boat, file.bytes, &FileHints::new()).await?;
                api.change_entry(regatta, number, &changes).await.map(|_| uploaded)
            });
        }
        self.upload.show_error(ui);
        if let Some(Uploaded { stored, skipped, notes, .. }) = self.upload.take() {
            bridge.tell(Tone::Good, format!("{} added", words::count(stored, "position")));
            let skipped = skipped.iter().map(|it| format!("Left out {}: {}", it.count, it.reason));
            skipped
                .chain(notes)
                .take(2)
                .for_each(|it| bridge.tell(Tone::Caution, words::sentence(&it)));
        }
    }
}

impl Page for EntryPage {
    fn title(&self) -> String {
        self.entry.name.clone()
    }

    fn take_file(&mut self, file: File) -> Option<File> {
        self.file = Some(file);
        None
    }

    fn show(&mut self, ui: &mut Ui, bridge: &mut Bridge) {
        let (regatta, number) = (self.regatta, self.entry.number);
        self.tracking(ui, bridge);
        if self.file.is_some() && self.upload.is_idle() {
            self.file = None;
            bridge.tell(Tone::Trouble, "Only a boat's owner can upload its track.");
        }
        if self.handicap.is_some() {
            let mut changes = EntryChanges::new();
            changes.rating = rating_field(ui, &mut self.rating, self.handicap).flatten();
            if Button::primary("Save the rating").enabled(changes.rating.is_some()).show(ui) {
                bridge.remote.act("The rating is saved", |api| async move {
                    api.change_entry(regatta, number, &changes).await
                });
                bridge.back();
            }
        }
        if Button::drastic("Withdraw this boat").show(ui) {
            bridge.remote.act(format!("{} is withdrawn", self.entry.name), |api| async move {
                api.withdraw(regatta, number).await
            });
            bridge.back();
        }
    }
}
