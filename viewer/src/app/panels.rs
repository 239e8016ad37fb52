//! What floats over the picture.

use abeam_protocol::BoatId;
use eframe::egui::{self, Align2, Color32, Context, RichText, ScrollArea, Sense, Ui, vec2};

use super::connection::{Connection, Status};
use crate::labels::{self, BACKING, FAINT};
use crate::scene::{CameraMode, Scene};

pub const TROUBLE: Color32 = Color32::from_rgb(255, 130, 115);
const WAITING: Color32 = Color32::from_rgb(250, 200, 70);
const WELL: Color32 = Color32::from_rgb(80, 215, 130);
const MARGIN: f32 = 12.0;

/// What the user asked for.
#[derive(Debug, Clone, Copy)]
pub enum Wish {
    LogIn,
    LogOut,
    Follow(BoatId),
    Camera(CameraMode),
}

pub fn style(context: &Context) {
    context.set_theme(egui::Theme::Dark);
    context.all_styles_mut(|style| {
        style.spacing.button_padding = vec2(9.0, 5.0);
        style.spacing.item_spacing = vec2(8.0, 7.0);
        style.interaction.selectable_labels = false;
        let widgets = &mut style.visuals.widgets;
        widgets.noninteractive.fg_stroke.color = Color32::from_gray(235);
        widgets.inactive.fg_stroke.color = Color32::from_gray(235);
        widgets.inactive.weak_bg_fill = Color32::from_rgb(42, 64, 86);
    });
}

pub fn panel<T>(context: &Context, id: &str, corner: Align2, add: impl FnOnce(&mut Ui) -> T) -> T {
    let frame = egui::Frame::new().fill(BACKING).corner_radius(8).inner_margin(10);
    let area = egui::Area::new(egui::Id::unique(id)).anchor(corner, -MARGIN * corner.to_sign());
    area.show(context, |ui| frame.show(ui, add).inner).inner
}

pub fn status(context: &Context, connection: &Connection) -> Option<Wish> {
    let (colour, word, cause) = match &connection.status {
        Status::Connecting => (WAITING, "Connecting", None),
        Status::Live => (WELL, "Live", None),
        Status::Reconnecting(cause) => (WAITING, "Reconnecting", Some(cause)),
        Status::Refused(refusal) => (TROUBLE, "Not connected", Some(&refusal.reason)),
    };
    panel(context, "status", Align2::LEFT_TOP, |ui| {
        let row = ui.horizontal(|ui| {
            dot(ui, colour);
            ui.label(word);
            match &connection.username {
                Some(username) => {
                    ui.colored_label(FAINT, format!("as {username}"));
                    ui.button("Log out").clicked().then_some(Wish::LogOut)
                }
                None => ui.button("Log in").clicked().then_some(Wish::LogIn),
            }
        });
        if let Some(cause) = cause {
            ui.set_max_width(300.0);
            ui.colored_label(colour, cause);
        }
        row.inner
    })
}

/// Every boat on the stream, however far away.
pub fn boats(context: &Context, scene: &Scene, followed: Option<BoatId>) -> Option<Wish> {
    let mut boats: Vec<_> = scene.boats.iter().collect();
    boats.sort_by_key(|boat| (&boat.name, boat.id));
    let mut wish = None;
    let mut rows = |ui: &mut Ui, shown: std::ops::Range<usize>| {
        for boat in &boats[shown] {
            let is_followed = followed == Some(boat.id);
            let range_m =
                (!is_followed).then(|| scene.camera.target.distance_m(boat.pose.position));
            ui.horizontal(|ui| {
                dot(ui, labels::colour_of(boat));
                if ui.add(egui::Button::selectable(is_followed, &boat.name).truncate()).clicked() {
                    wish = Some(Wish::Follow(boat.id));
                }
                let details = RichText::new(labels::details(boat, range_m)).size(11.0).color(FAINT);
                ui.add(egui::Label::new(details).truncate());
            });
        }
    };
    panel(context, "boats", Align2::RIGHT_TOP, |ui| {
        ui.set_width(260.0);
        ui.spacing_mut().item_spacing.y = 2.0;
        let heading = egui::CollapsingHeader::new(count(boats.len())).id_salt("boats");
        heading.default_open(true).show_unindented(ui, |ui| {
            ScrollArea::vertical().min_scrolled_height(260.0).max_height(260.0).show_rows(
                ui,
                25.0,
                boats.len(),
                &mut rows,
            );
        });
    });
    wish
}

pub fn count(boats: usize) -> String {
    match boats {
        0 => "No boats".into(),
        1 => "1 boat".into(),
        _ => format!("{boats} boats"),
    }
}

pub fn cameras(context: &Context, current: CameraMode) -> Option<Wish> {
    use CameraMode::{Follow, Helm, Masthead, Orbit, Overhead, Underwater};
    let mut mode = current;
    panel(context, "cameras", Align2::LEFT_BOTTOM, |ui| {
        ui.horizontal(|ui| {
            for (choice, name) in [
                (Follow, "Follow"),
                (Orbit, "Orbit"),
                (Overhead, "Overhead"),
                (Helm, "Helm"),
                (Masthead, "Masthead"),
                (Underwater, "Underwater"),
            ] {
                ui.selectable_value(&mut mode, choice, name);
            }
            ui.colored_label(FAINT, "Drag to look, scroll to zoom");
        });
    });
    (mode != current).then_some(Wish::Camera(mode))
}

pub fn empty_sea(context: &Context) {
    panel(context, "empty", Align2::CENTER_CENTER, |ui| {
        ui.set_width(290.0);
        ui.heading("Nobody is out");
        ui.label("Boats that you may see appear here as soon as they report a position.");
    });
}

fn dot(ui: &mut Ui, colour: Color32) {
    let (place, _) = ui.allocate_exact_size(vec2(10.0, 24.0), Sense::hover());
    ui.painter().circle_filled(place.center(), 5.0, colour);
}
