//! The photos of a buoy or a trip on a page.

use std::collections::BTreeMap;
use std::time::Duration;

use abeam_client::ApiError;
use abeam_protocol::PhotoId;
use abeam_protocol::api::Photo;
use eframe::egui::accesskit::Role;
use eframe::egui::{ColorImage, Pos2, Rect, Sense, TextureHandle, TextureOptions, Ui, pos2, vec2};
use eframe::epaint::RectShape;

use crate::chart;
use crate::net::{PendingRequest, RelayClient};
use crate::ui::{self, Palette};

const TALLEST: f32 = 300.0;
/// A photo is shrunk to twice the width of a page, for a sharp screen. More would shimmer, and take
/// memory.
const MOST_PIXELS: u32 = 800;

#[derive(Default)]
pub(crate) struct PhotoCache(
    BTreeMap<PhotoId, (PendingRequest<ColorImage>, Option<TextureHandle>)>,
);

impl PhotoCache {
    pub(crate) fn show(&mut self, ui: &mut Ui, photos: &[Photo], relay: &RelayClient) {
        for photo in photos {
            let (request, texture) = self.0.entry(photo.id).or_default();
            if let Some(picture) = request.take() {
                *texture = Some(ui.ctx().load_texture("photo", picture, TextureOptions::LINEAR));
            }
            let size = vec2(photo.width as f32, photo.height as f32);
            let size = size * (ui.available_width() / size.x).min(TALLEST / size.y);
            let (rect, response) = ui.allocate_exact_size(size, Sense::hover());
            if texture.is_none() && request.is_idle() && ui.is_rect_visible(rect) {
                let path = photo.path.clone();
                let wait = Duration::from_secs(if request.error.is_some() { 10 } else { 0 });
                request.fetch(relay, |api| async move {
                    abeam_client::platform::sleep(wait).await;
                    let picture = chart::decode(&api.download(&path).await?, MOST_PIXELS);
                    picture.ok_or(ApiError::Unexpected("a photo cannot be read".into()))
                });
            }
            let palette = Palette::of(ui);
            let whole = Rect::from_min_max(Pos2::ZERO, pos2(1.0, 1.0));
            ui.painter().add(match texture {
                Some(texture) => {
                    RectShape::filled(rect, 12.0, palette.tint).with_texture(texture.id(), whole)
                }
                None => RectShape::filled(rect, 12.0, palette.well),
            });
            ui::describe(
                &response,
                Role::Image,
                if texture.is_some() { "A photo" } else { "Loading a photo" },
            );
            request.show_error(ui);
        }
    }
}
