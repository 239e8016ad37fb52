//! Dropping a buoy, or changing one's own.

use abeam_nav::LatLon;
use abeam_protocol::api::{
    self, BuoyContent, BuoyKind, Comparison, Crowding, Jellyfish, Photo, Plastic,
};
use abeam_protocol::{BuoyId, limits};
use eframe::egui::{Pos2, Ui, vec2};

use crate::chart::{MapViewport, marks};
use crate::device::UserFile;
use crate::format::{self, BUOY_KINDS};
use crate::net::{PendingRequest, RelayClient, describe_error};
use crate::pages::command::{Command, Commands};
use crate::pages::page::Page;
use crate::pages::widgets::{grades, rating};
use crate::scene::Buoy;
use crate::state::{AppState, BuoyDraft, DraftCommand, ViewCommand};
use crate::ui::{self, Button, Field, Palette, Row, Tone, icons};

pub(crate) struct BuoyEditorPage {
    /// The id is set as soon as the relay has the buoy, so that trying a photo again makes no
    /// second buoy.
    id: Option<BuoyId>,
    is_new: bool,
    content: BuoyContent,
    has_ratings: bool,
    has_been_shown: bool,
    /// The photos that the relay has, and the files that are yet to go.
    photos: Vec<Photo>,
    files: Vec<UserFile>,
    /// The answer is the buoy's id, with the photos that got there.
    saving: PendingRequest<(BuoyId, Vec<Photo>)>,
}

impl BuoyEditorPage {
    pub(crate) fn at(place: LatLon) -> Self {
        Self {
            id: None,
            is_new: true,
            content: BuoyContent::new(place.lat(), place.lon(), BuoyKind::Note, ""),
            has_ratings: false,
            has_been_shown: false,
            photos: Vec::new(),
            files: Vec::new(),
            saving: PendingRequest::default(),
        }
    }

    /// Goes on with a buoy whose page was closed before it was dropped.
    pub(crate) fn resuming(draft: BuoyDraft) -> Self {
        let BuoyDraft { content, has_ratings, files, error } = draft;
        let mut page = Self {
            content,
            has_ratings,
            files,
            has_been_shown: true,
            ..Self::at(LatLon::default())
        };
        page.saving.error = error;
        page
    }

    pub(crate) fn editing(buoy: &api::Buoy) -> Self {
        let content = buoy.content.clone();
        let photos = buoy.photos.clone();
        Self {
            id: Some(buoy.id),
            is_new: false,
            content,
            photos,
            has_ratings: true,
            ..Self::at(LatLon::default())
        }
    }

    fn place(&self) -> LatLon {
        LatLon::new(self.content.lat, self.content.lon).unwrap_or_default()
    }

    fn reading(&mut self, ui: &mut Ui) {
        let content = &mut self.content;
        match content.kind {
            BuoyKind::WaterClarity => rating(ui, "From murky to clear", &mut content.clarity),
            BuoyKind::Jellyfish => grades(ui, "How many", Jellyfish::ALL, &mut content.jellyfish),
            BuoyKind::Plastic => grades(ui, "How much", Plastic::ALL, &mut content.plastic),
            BuoyKind::Crowding => grades(ui, "How busy", Crowding::ALL, &mut content.crowding),
            _ => {}
        }
    }

    fn photos(&mut self, ui: &mut Ui, state: &AppState, commands: &mut Commands) {
        let is_removed = |ui: &mut Ui, name: &str| {
            Row::new(icons::PHOTO, name)
                .inert(true)
                .show_with(ui, [Button::bare(icons::DELETE, "Remove the photo").twice()])
                .1
                == [true]
        };
        let mut numbers = 1..;
        for photo in self
            .photos
            .extract_if(.., |_| is_removed(ui, &format!("Photo {}", numbers.next().unwrap_or(0))))
        {
            self.id.into_iter().for_each(|id| {
                state.relay().submit("", |api| async move { api.delete_photo(id, photo.id).await })
            });
        }
        let is_busy = !self.saving.is_idle();
        self.files.retain(|file| !is_removed(ui, &file.name) || is_busy);
        let has_room = self.photos.len() + self.files.len() < limits::PHOTOS_PER_BUOY;
        let more = Button::plain("Ratings").icon(icons::ADD).lit(self.has_ratings);
        let [adds_photo, rates] = ui::buttons(
            ui,
            [Button::plain("Add a photo").icon(icons::PHOTO).enabled(has_room), more],
        );
        if adds_photo {
            commands.add(Command::ChooseFile(UserFile::PICTURES));
        }
        self.has_ratings ^= rates;
    }

    /// Sends the buoy first, and then its photos. That goes on if the page is closed.
    fn send(&mut self, relay: &RelayClient) {
        let id = self.id;
        let content = self.content.clone();
        let files = self.files.clone();
        let toasts = relay.toasts.clone();
        let news = if self.is_new { "Your buoy is afloat" } else { "Your buoy is changed" };
        self.saving.send(relay, |api| async move {
            let buoy = match id {
                Some(id) => api.change_buoy(id, &content).await?,
                None => api.create_buoy(&content).await?,
            };
            let mut photos = Vec::new();
            for UserFile { name, bytes } in files {
                match api.add_photo(buoy.id, bytes).await {
                    Ok(photo) => photos.push(photo),
                    Err(error) => {
                        toasts.add(
                            Tone::Trouble,
                            format!("{news}, but without {name}. {}", describe_error(&error)),
                        );
                        return Ok((buoy.id, photos));
                    }
                }
            }
            toasts.add(Tone::Good, news.into());
            Ok((buoy.id, photos))
        });
    }
}

impl Page for BuoyEditorPage {
    fn title(&self) -> String {
        if self.is_new { "Drop a buoy" } else { "Change your buoy" }.into()
    }

    fn holds_work(&self) -> bool {
        true
    }

    fn on_close(&mut self, commands: &mut Commands) {
        let is_blank = self.content.text.is_empty() && self.files.is_empty();
        if self.id.is_none() && self.saving.is_idle() && !is_blank {
            commands.add(DraftCommand::KeepBuoy(Box::new(BuoyDraft {
                content: self.content.clone(),
                has_ratings: self.has_ratings,
                files: std::mem::take(&mut self.files),
                error: self.saving.error.take(),
            })));
        }
    }

    fn take_file(&mut self, file: UserFile) -> Option<UserFile> {
        self.files.push(file);
        None
    }

    fn draw_on_chart(
        &mut self,
        ui: &Ui,
        map: &MapViewport,
        tap: Option<Pos2>,
        _: &AppState,
        _: &mut Commands,
    ) {
        if let Some(place) = tap.map(|at| map.place(at)) {
            self.content.lat = place.lat();
            self.content.lon = place.lon();
        }
        let buoy = Buoy { position: self.place(), kind: Some(self.content.kind) };
        let palette = Palette::of(ui);
        let foot = map.locate(buoy.position);
        ui.painter().line_segment([foot, foot - vec2(0.0, 16.0)], (2.5, palette.ink));
        marks::pin(
            ui,
            foot - vec2(0.0, 32.0),
            18.0,
            palette.tinted(buoy.paint()),
            &format::buoy_kind(buoy.kind).1.to_string(),
        );
    }

    fn show(&mut self, ui: &mut Ui, state: &AppState, commands: &mut Commands) {
        if !std::mem::replace(&mut self.has_been_shown, true) {
            commands.add(ViewCommand::KeepInView(self.place()));
        }
        ui::hint(ui, "Everyone can read a buoy, and who dropped it.");
        let content = &mut self.content;
        if let Some(kind) = ui::chips(ui, &BUOY_KINDS.map(|(kind, name, _)| (kind, name)), |kind| {
            kind == content.kind
        })
        .filter(|&kind| kind != content.kind)
        {
            content.kind = kind;
            content.clarity = None;
            content.jellyfish = None;
            content.plastic = None;
            content.crowding = None;
        }
        self.reading(ui);
        Field::new("What should others know?", &mut self.content.text, limits::TEXT_CHARS)
            .long()
            .show(ui);
        self.photos(ui, state, commands);
        if self.has_ratings {
            let content = &mut self.content;
            grades(ui, "Compared with usual", Comparison::ALL, &mut content.compared_to_usual);
            [
                ("Swimming", &mut content.swimming),
                ("Diving", &mut content.diving),
                ("Fishing", &mut content.fishing),
            ]
            .into_iter()
            .for_each(|(name, value)| rating(ui, name, value));
        }
        ui::hint(ui, &format!("At {}. Tap the chart to move it.", format::position(self.place())));
    }

    fn footer(&mut self, ui: &mut Ui, state: &AppState, commands: &mut Commands) {
        if let Some((id, photos)) = self.saving.take() {
            self.id = Some(id);
            self.files.drain(..photos.len());
            self.photos.extend(photos);
            if self.files.is_empty() {
                commands.back();
            }
        }
        self.saving.show_error(ui);
        let name = match (self.saving.is_idle(), self.id) {
            (false, _) => "Sending…",
            (true, None) => "Drop it here",
            (true, Some(_)) => "Save the buoy",
        };
        if Button::primary(name).enabled(self.saving.is_idle()).show(ui) {
            self.send(state.relay());
        }
    }
}
