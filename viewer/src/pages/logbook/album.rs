//! Adding photos and notes to a trip.

use std::collections::BTreeMap;

use abeam_protocol::api::{NewNote, Note, PhotoHints};
use abeam_protocol::{PhotoId, limits};
use eframe::egui::Ui;

use super::summary::trip_or_status;
use crate::device::UserFile;
use crate::net::{PendingRequest, describe_error};
use crate::pages::command::{Command, Commands};
use crate::pages::page::Page;
use crate::pages::widgets::PhotoCache;
use crate::state::AppState;
use crate::ui::{self, Button, Field, Row, Tone, icons};

#[derive(Default)]
pub(super) struct TripAlbumEditorPage {
    note: String,
    noting: PendingRequest<Note>,
    /// The photos that are waiting to be sent, one at a time.
    files: Vec<UserFile>,
    sending: PendingRequest<()>,
    photos: PhotoCache,
    captions: BTreeMap<PhotoId, String>,
}

impl Page for TripAlbumEditorPage {
    fn title(&self) -> String {
        "Photos and notes".into()
    }

    fn take_file(&mut self, file: UserFile) -> Option<UserFile> {
        self.files.push(file);
        None
    }

    fn show(&mut self, ui: &mut Ui, state: &AppState, _: &mut Commands) {
        let Some(details) = trip_or_status(ui, state).map(|trip| &trip.details) else { return };
        let id = details.trip.id;
        let relay = state.relay();
        let zone = state.time_zone;
        if self.noting.take().is_some() {
            self.note.clear();
        }
        Field::new("A note for the log", &mut self.note, limits::TEXT_CHARS).long().show(ui);
        self.noting.show_error(ui);
        if Button::plain("Add the note")
            .icon(icons::NOTE)
            .enabled(!self.note.trim().is_empty() && self.noting.is_idle())
            .show(ui)
        {
            let mut note = NewNote::new(&self.note);
            // A replay that has been moved on says when it is about.
            note.time = Some(state.shown_time()).filter(|&time| {
                details.track.iter().flatten().next().is_some_and(|first| time > first.time)
            });
            self.noting.send(relay, |api| async move { api.add_note(id, &note).await });
        }
        for note in &details.notes {
            let row = Row::new(icons::NOTE, &note.text)
                .detail(zone.brief(note.time, state.now()))
                .inert(true);
            if row.show_with(ui, [Button::bare(icons::DELETE, "Delete the note").twice()]).1
                == [true]
            {
                let note = note.id;
                relay.submit("", |api| async move { api.delete_note(id, note).await });
            }
        }

        for taken in &details.photos {
            let photo = taken.photo.id;
            let caption = self.captions.entry(taken.photo.id).or_insert(taken.caption.clone());
            self.photos.show(ui, std::slice::from_ref(&taken.photo), relay);
            ui.push_id(photo, |ui| {
                let is_entered =
                    Field::new("Caption", caption, *limits::CAPTION_CHARS.end()).show(ui);
                let keep =
                    Button::plain("Keep the caption").enabled(caption.trim() != taken.caption);
                let [keeps, deletes] = ui::buttons(
                    ui,
                    [keep, Button::bare(icons::DELETE, "Delete the photo").twice()],
                );
                if keeps || is_entered {
                    let caption = caption.clone();
                    relay.submit("", |api| async move {
                        api.caption_trip_photo(id, photo, &caption).await
                    });
                }
                if deletes {
                    relay.submit("", |api| async move { api.delete_trip_photo(id, photo).await });
                }
            });
        }

        self.sending.take();
        if let Some(UserFile { name, bytes }) = self.files.pop_if(|_| self.sending.is_idle()) {
            let mut hints = PhotoHints::new();
            let toasts = relay.toasts.clone();
            hints.utc_offset_s = Some(zone.0(details.trip.from) as i32);
            self.sending.send(relay, |api| async move {
                if let Err(error) = api.add_trip_photo(id, bytes, &hints).await {
                    toasts.add(
                        Tone::Trouble,
                        format!("{name} was not added. {}", describe_error(&error)),
                    );
                }
                Ok(())
            });
        }
    }

    fn footer(&mut self, ui: &mut Ui, _: &AppState, commands: &mut Commands) {
        let name = if self.sending.is_idle() { "Add a photo" } else { "Sending…" };
        if Button::primary(name).icon(icons::PHOTO).show(ui) {
            commands.add(Command::ChooseFile(UserFile::PICTURES));
        }
    }
}
