//! Adding photos and notes to a trip.

use std::collections::BTreeMap;

use abeam_protocol::api::{NewNote, Note, PhotoHints};
use abeam_protocol::{PhotoId, limits};
use eframe::egui::Ui;

use crate::app::{Bridge, Errand, explain};
use crate::device::File;
use crate::pages::Page;
use crate::pages::photos::Photos;
use crate::ui::{self, Button, Field, Row, Tone, icons};

#[derive(Default)]
pub struct Album {
    note: String,
    noting: Errand<Note>,
    /// They go one at a time.
    files: Vec<File>,
    sending: Errand<()>,
    photos: Photos,
    captions: BTreeMap<PhotoId, String>,
}

impl Page for Album {
    fn title(&self) -> String {
        "Photos and notes".into()
    }

    fn take_file(&mut self, file: File) -> Option<File> {
        self.files.push(file);
        None
    }

    fn show(&mut self, ui: &mut Ui, bridge: &mut Bridge) {
        let Some(story) = super::voyage(ui, bridge).map(|it| &it.story) else { return };
        let (id, remote, zone) = (story.trip.id, &bridge.remote, bridge.device.zone());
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
            note.time = Some(bridge.shown_time()).filter(|&it| {
                story.track.iter().flatten().next().is_some_and(|first| it > first.time)
            });
            self.noting.send(remote, |api| async move { api.add_note(id, &note).await });
        }
        for note in &story.notes {
            let row = Row::new(icons::NOTE, &note.text)
                .detail(zone.brief(note.time, bridge.now))
                .inert(true);
            if row.show_with(ui, [Button::bare(icons::DELETE, "Delete the note").twice()]).1
                == [true]
            {
                let note = note.id;
                remote.act("", |api| async move { api.delete_note(id, note).await });
            }
        }

        for it in &story.photos {
            let (photo, caption) =
                (it.photo.id, self.captions.entry(it.photo.id).or_insert(it.caption.clone()));
            self.photos.show(ui, std::slice::from_ref(&it.photo), remote);
            ui.push_id(photo, |ui| {
                let is_entered =
                    Field::new("Caption", caption, *limits::CAPTION_CHARS.end()).show(ui);
                let keep = Button::plain("Keep the caption").enabled(caption.trim() != it.caption);
                let [keeps, deletes] = ui::buttons(
                    ui,
                    [keep, Button::bare(icons::DELETE, "Delete the photo").twice()],
                );
                if keeps || is_entered {
                    let caption = caption.clone();
                    remote.act("", |api| async move {
                        api.caption_trip_photo(id, photo, &caption).await
                    });
                }
                if deletes {
                    remote.act("", |api| async move { api.delete_trip_photo(id, photo).await });
                }
            });
        }

        self.sending.take();
        if let Some(File { name, bytes }) = self.files.pop_if(|_| self.sending.is_idle()) {
            let (mut hints, toasts) = (PhotoHints::new(), remote.toasts.clone());
            hints.utc_offset_s = Some(zone.0(story.trip.from) as i32);
            self.sending.send(remote, |api| async move {
                if let Err(error) = api.add_trip_photo(id, bytes, &hints).await {
                    toasts.add(Tone::Trouble, format!("{name} was not added. {}", explain(&error)));
                }
                Ok(())
            });
        }
    }

    fn footer(&mut self, ui: &mut Ui, bridge: &mut Bridge) {
        let name = if self.sending.is_idle() { "Add a photo" } else { "Sending…" };
        if Button::primary(name).icon(icons::PHOTO).show(ui) {
            bridge.wanted_file = Some(&["jpg", "jpeg", "png", "webp"]);
        }
    }
}
