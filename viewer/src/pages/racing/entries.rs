//! A regatta's boats, and what the organiser or the owner can do about one.

use abeam_protocol::RegattaId;
use abeam_protocol::api::{Entry, EntryChanges, FileHints, Handicap, Regatta, Uploaded};
use eframe::egui::Ui;

use super::join::JoinRegattaPage;
use super::widgets::{entry_row, rating_field};
use crate::device::{Device, UserFile};
use crate::format;
use crate::net::{Fetched, PendingRequest};
use crate::pages::boats::{ConnectPhonePage, DeviceTrackingPage};
use crate::pages::command::{Command, Commands};
use crate::pages::page::Page;
use crate::state::AppState;
use crate::ui::{self, Button, Row, Tone, icons};

pub(super) struct EntryListPage {
    id: RegattaId,
    regatta: Fetched<Regatta>,
}

impl EntryListPage {
    pub(super) fn of(id: RegattaId) -> Self {
        Self { id, regatta: Fetched::with_max_age(std::time::Duration::from_secs(5)) }
    }
}

impl Page for EntryListPage {
    fn title(&self) -> String {
        "Entries".into()
    }

    fn needs_login(&self) -> bool {
        false
    }

    fn show(&mut self, ui: &mut Ui, state: &AppState, commands: &mut Commands) {
        let id = self.id;
        let Some(regatta) =
            self.regatta.show(ui, state.relay(), |api| async move { api.regatta(id).await })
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
            let rating = has_handicaps.then(|| {
                entry.rating.map_or("No rating".into(), |rating| format!("Rating {rating}"))
            });
            let owner = entry.owner.clone().unwrap_or("Withdrawn".into());
            let detail = format::joined([
                entry.look.sail_number.clone(),
                rating,
                Some(owner),
                entry.simulated.then(|| "simulated".into()),
            ]);
            let may_change = entry
                .owner
                .as_ref()
                .is_some_and(|owner| regatta.join_code.is_some() || state.account().is(owner));
            if entry_row(ui, &entry.name, Some(entry)).detail(detail).inert(!may_change).show(ui) {
                commands.push_page(EntryPage::of(regatta, entry));
            }
        }
        if let Some(code) = &regatta.join_code
            && Button::plain("Enter a boat of my own").show(ui)
        {
            commands.push_page(JoinRegattaPage::with(code.clone()));
        }
    }
}

pub(super) struct EntryPage {
    regatta: RegattaId,
    entry: Entry,
    /// The regatta's handicap system, if it has one and the user is its organiser.
    handicap: Option<Handicap>,
    rating: String,
    file: Option<UserFile>,
    upload: PendingRequest<Uploaded>,
}

impl EntryPage {
    pub(super) fn of(regatta: &Regatta, entry: &Entry) -> Self {
        Self {
            regatta: regatta.id,
            handicap: Some(regatta.rules.handicap)
                .filter(|&system| system != Handicap::None && regatta.join_code.is_some()),
            rating: entry.rating.map(|rating| rating.to_string()).unwrap_or_default(),
            entry: entry.clone(),
            file: None,
            upload: PendingRequest::default(),
        }
    }

    fn tracking(&mut self, ui: &mut Ui, state: &AppState, commands: &mut Commands) {
        let Some(boat) = self.entry.boat.filter(|&boat| state.account().own_boat(boat).is_some())
        else {
            return;
        };
        if !self.entry.simulated {
            ui::paragraph(ui, "To be in a race, the boat must be sending its position.");
            if Device::IS_BROWSER
                && Row::new(icons::LOCATE, "Track with this device")
                    .detail("While this page is on the screen")
                    .show(ui)
            {
                commands.push_page(DeviceTrackingPage::of(boat));
            }
            if Row::new(icons::PHONE, "Connect a phone")
                .detail("It then tracks from your pocket")
                .show(ui)
            {
                commands.push_page(ConnectPhonePage::of(boat));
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
            commands.add(Command::ChooseFile(&[
                "gpx", "fit", "kml", "kmz", "geojson", "json", "csv", "nmea", "log", "txt",
            ]));
        }
        let regatta = self.regatta;
        let number = self.entry.number;
        let mut changes = EntryChanges::new();
        changes.with_past_races = true;
        if Row::new(icons::HISTORY, "Show it in past races")
            .detail("With the track that it has sent")
            .show(ui)
        {
            let changes = changes.clone();
            state.relay().submit("Its track now counts in them", |api| async move {
                api.change_entry(regatta, number, &changes).await
            });
        }
        ui::hint(
            ui,
            "Either shows this boat in races from before it was entered, and in any that were added afterwards.",
        );
        if let Some(file) = self.file.take_if(|_| self.upload.is_idle()) {
            self.upload.send(state.relay(), |api| async move {
                let uploaded = api.upload_track(boat, file.bytes, &FileHints::new()).await?;
                api.change_entry(regatta, number, &changes).await.map(|_| uploaded)
            });
        }
        self.upload.show_error(ui);
        if let Some(Uploaded { stored, skipped, notes, .. }) = self.upload.take() {
            commands.notify(Tone::Good, format!("{} added", format::count(stored, "position")));
            let skipped = skipped
                .iter()
                .map(|omission| format!("Left out {}: {}", omission.count, omission.reason));
            skipped
                .chain(notes)
                .take(2)
                .for_each(|remark| commands.notify(Tone::Caution, format::sentence(&remark)));
        }
    }
}

impl Page for EntryPage {
    fn title(&self) -> String {
        self.entry.name.clone()
    }

    fn take_file(&mut self, file: UserFile) -> Option<UserFile> {
        self.file = Some(file);
        None
    }

    fn show(&mut self, ui: &mut Ui, state: &AppState, commands: &mut Commands) {
        let regatta = self.regatta;
        let number = self.entry.number;
        self.tracking(ui, state, commands);
        if self.file.is_some() && self.upload.is_idle() {
            self.file = None;
            commands.notify(Tone::Trouble, "Only a boat's owner can upload its track.");
        }
        if self.handicap.is_some() {
            let mut changes = EntryChanges::new();
            changes.rating = rating_field(ui, &mut self.rating, self.handicap).flatten();
            if Button::primary("Save the rating").enabled(changes.rating.is_some()).show(ui) {
                state.relay().submit("The rating is saved", |api| async move {
                    api.change_entry(regatta, number, &changes).await
                });
                commands.back();
            }
        }
        if Button::drastic("Withdraw this boat").show(ui) {
            state.relay().submit(format!("{} is withdrawn", self.entry.name), |api| async move {
                api.withdraw(regatta, number).await
            });
            commands.back();
        }
    }
}
