//! Dropping a buoy, or changing one's own.

use abeam_nav::LatLon;
use abeam_protocol::api::{
    self, BuoyContent, BuoyKind, Comparison, Crowding, Jellyfish, Photo, Plastic,
};
use abeam_protocol::{BuoyId, limits};
use eframe::egui::{Pos2, Ui, vec2};

use super::Page;
use crate::app::{Bridge, Errand, Remote, explain};
use crate::chart::{Map, marks};
use crate::device::File;
use crate::scene::Buoy;
use crate::ui::{self, Button, Field, Palette, Row, Tone, icons};
use crate::words::{self, BUOY_KINDS};

pub struct BuoyForm {
    /// It is set as soon as the relay has the buoy, so that trying a photo again makes no second one.
    id: Option<BuoyId>,
    is_new: bool,
    content: BuoyContent,
    has_ratings: bool,
    has_been_shown: bool,
    /// Those that the relay has, and those that are yet to go.
    photos: Vec<Photo>,
    files: Vec<File>,
    /// Gives the buoy, with the photos that got there.
    saving: Errand<(BuoyId, Vec<Photo>)>,
}

impl BuoyForm {
    pub fn at(place: LatLon) -> Self {
        let content = BuoyContent::new(place.lat(), place.lon(), BuoyKind::Note, "");
        let (photos, files, saving) = Default::default();
        Self {
            id: None,
            is_new: true,
            content,
            has_ratings: false,
            has_been_shown: false,
            photos,
            files,
            saving,
        }
    }

    pub fn editing(buoy: &api::Buoy) -> Self {
        let (content, photos) = (buoy.content.clone(), buoy.photos.clone());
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
        let it = &mut self.content;
        match it.kind {
            BuoyKind::WaterClarity => rating(ui, "From murky to clear", &mut it.clarity),
            BuoyKind::Jellyfish => grades(ui, "How many", Jellyfish::ALL, &mut it.jellyfish),
            BuoyKind::Plastic => grades(ui, "How much", Plastic::ALL, &mut it.plastic),
            BuoyKind::Crowding => grades(ui, "How busy", Crowding::ALL, &mut it.crowding),
            _ => {}
        }
    }

    fn photos(&mut self, ui: &mut Ui, bridge: &mut Bridge) {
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
                bridge.remote.act("", |api| async move { api.delete_photo(id, photo.id).await })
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
        bridge.wanted_file = adds_photo.then_some(&["jpg", "jpeg", "png", "webp"][..]);
        self.has_ratings ^= rates;
    }

    /// The buoy goes first, and then its photos. That goes on if the page is closed.
    fn send(&mut self, remote: &Remote) {
        let (id, content, files, toasts) =
            (self.id, self.content.clone(), self.files.clone(), remote.toasts.clone());
        let news = if self.is_new { "Your buoy is afloat" } else { "Your buoy is changed" };
        self.saving.send(remote, |api| async move {
            let buoy = match id {
                Some(id) => api.change_buoy(id, &content).await?,
                None => api.create_buoy(&content).await?,
            };
            let mut photos = Vec::new();
            for File { name, bytes } in files {
                match api.add_photo(buoy.id, bytes).await {
                    Ok(photo) => photos.push(photo),
                    Err(error) => {
                        toasts.add(
                            Tone::Trouble,
                            format!("{news}, but without {name}. {}", explain(&error)),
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

/// Tapping the one that is chosen leaves it unsaid.
pub fn grades<T: Copy + PartialEq + ToString>(
    ui: &mut Ui,
    caption: &str,
    all: &[T],
    value: &mut Option<T>,
) {
    let names: Vec<_> = all.iter().map(|it| words::heading(&it.to_string())).collect();
    let options: Vec<_> = all.iter().copied().zip(names.iter().map(String::as_str)).collect();
    ui::caption(ui, caption);
    if let Some(tapped) = ui::chips(ui, &options, |it| Some(it) == *value) {
        *value = Some(tapped).filter(|_| Some(tapped) != *value);
    }
}

pub fn rating(ui: &mut Ui, name: &str, value: &mut Option<u8>) {
    let shown = value.map_or("Not rated".into(), |it| format!("{it} of 10"));
    if let Some(new) = ui::slider(ui, name, &shown, value.unwrap_or(0).into(), 0.0..=10.0, 1.0) {
        *value = Some(new as u8).filter(|&it| it > 0);
    }
}

impl Page for BuoyForm {
    fn title(&self) -> String {
        if self.is_new { "Drop a buoy" } else { "Change your buoy" }.into()
    }

    fn holds_work(&self) -> bool {
        true
    }

    fn is_unsent(&self) -> bool {
        self.id.is_none()
            && self.saving.is_idle()
            && !(self.content.text.is_empty() && self.files.is_empty())
    }

    fn take_file(&mut self, file: File) -> Option<File> {
        self.files.push(file);
        None
    }

    fn plot(&mut self, ui: &Ui, map: &Map, tap: Option<Pos2>, _: &mut Bridge) {
        if let Some(place) = tap.map(|at| map.place(at)) {
            (self.content.lat, self.content.lon) = (place.lat(), place.lon());
        }
        let (buoy, palette) =
            (Buoy { position: self.place(), kind: Some(self.content.kind) }, Palette::of(ui));
        let foot = map.locate(buoy.position);
        ui.painter().line_segment([foot, foot - vec2(0.0, 16.0)], (2.5, palette.ink));
        marks::pin(
            ui,
            foot - vec2(0.0, 32.0),
            18.0,
            palette.tinted(buoy.paint()),
            &words::buoy_kind(buoy.kind).1.to_string(),
        );
    }

    fn show(&mut self, ui: &mut Ui, bridge: &mut Bridge) {
        if !std::mem::replace(&mut self.has_been_shown, true) {
            bridge.sight.keep_in_view(self.place());
        }
        ui::hint(ui, "Everyone can read a buoy, and who dropped it.");
        let content = &mut self.content;
        if let Some(kind) =
            ui::chips(ui, &BUOY_KINDS.map(|it| (it.0, it.1)), |it| it == content.kind)
                .filter(|&it| it != content.kind)
        {
            (content.kind, content.clarity, content.jellyfish, content.plastic, content.crowding) =
                (kind, None, None, None, None);
        }
        self.reading(ui);
        Field::new("What should others know?", &mut self.content.text, limits::TEXT_CHARS)
            .long()
            .show(ui);
        self.photos(ui, bridge);
        if self.has_ratings {
            let it = &mut self.content;
            grades(ui, "Compared with usual", Comparison::ALL, &mut it.compared_to_usual);
            [
                ("Swimming", &mut it.swimming),
                ("Diving", &mut it.diving),
                ("Fishing", &mut it.fishing),
            ]
            .into_iter()
            .for_each(|(name, value)| rating(ui, name, value));
        }
        ui::hint(ui, &format!("At {}. Tap the chart to move it.", words::position(self.place())));
    }

    fn footer(&mut self, ui: &mut Ui, bridge: &mut Bridge) {
        if let Some((id, photos)) = self.saving.take() {
            self.id = Some(id);
            self.files.drain(..photos.len());
            self.photos.extend(photos);
            if self.files.is_empty() {
                bridge.back();
            }
        }
        self.saving.show_error(ui);
        let name = match (self.saving.is_idle(), self.id) {
            (false, _) => "Sending…",
            (true, None) => "Drop it here",
            (true, Some(_)) => "Save the buoy",
        };
        if Button::primary(name).enabled(self.saving.is_idle()).show(ui) {
            self.send(&bridge.remote);
        }
    }
}
