//! QR codes.

use eframe::egui::accesskit::Role;
use eframe::egui::emath::GuiRounding;
use eframe::egui::{Color32, Mesh, Rect, Sense, Ui, Vec2, vec2};
use qrcodegen::{QrCode, QrCodeEcc};

use super::{CORNER, describe, strip};

const SIDE: f32 = 232.0;
/// The white round a code, in modules, that the standard asks for.
const QUIET: i32 = 4;

/// Shows a QR code. It is black on white even at night, because that is what a camera reads.
pub(crate) fn qr_code(ui: &mut Ui, text: &str) {
    let Ok(code) = QrCode::encode_text(text, QrCodeEcc::Low) else { return };
    let modules = (code.size() + 2 * QUIET) as f32;
    let scale = ui.pixels_per_point();
    let module = (SIDE * scale / modules).floor().max(2.0) / scale;
    let response = strip(ui, module * modules, Sense::hover());
    describe(&response, Role::Image, "QR code");
    let corner =
        (response.rect.center() - Vec2::splat(module * modules / 2.0)).round_to_pixels(scale);
    ui.painter().rect_filled(
        Rect::from_min_size(corner, Vec2::splat(module * modules)),
        CORNER,
        Color32::WHITE,
    );

    let mut mesh = Mesh::default();
    let all = (0..code.size()).flat_map(|y| (0..code.size()).map(move |x| (x, y)));
    for (x, y) in all.filter(|&(x, y)| code.get_module(x, y)) {
        let at = corner + module * vec2((x + QUIET) as f32, (y + QUIET) as f32);
        mesh.add_colored_rect(Rect::from_min_size(at, Vec2::splat(module)), Color32::BLACK);
    }
    ui.painter().add(mesh);
}
