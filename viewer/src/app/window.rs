//! The viewer in a desktop window.

use eframe::egui::ViewportBuilder;

use super::frame_loop::{App, wgpu_setup};
use crate::state::Options;

/// Why the viewer's window could not be opened.
#[derive(Debug, thiserror::Error)]
#[error("cannot open a window: {0}")]
pub struct WindowError(String);

/// Opens the viewer's window, and returns when that is closed. Call it on the main thread, inside a
/// tokio runtime.
pub fn open_window(options: Options) -> Result<(), WindowError> {
    let viewport = ViewportBuilder::default().with_app_id("abeam").with_inner_size([1280.0, 720.0]);
    let icon = eframe::icon_data::from_png_bytes(include_bytes!("../../../web/icon-192.png"));
    let viewport = viewport.with_min_inner_size([320.0, 320.0]).with_icon(icon.unwrap_or_default());
    let mut native = eframe::NativeOptions { viewport, dithering: false, ..Default::default() };
    native.wgpu_options.wgpu_setup = wgpu_setup();
    let start: eframe::AppCreator<'_> =
        Box::new(|context| Ok(Box::new(App::new(context, options)?)));
    // Their own words name a line of their source, and not the remedy.
    eframe::run_native("Abeam", native, start).map_err(|error| match error {
        eframe::Error::WinitEventLoop(winit::error::EventLoopError::Os(_)) => {
            WindowError("there is no display; `abeam render` and `abeam watch` need none".into())
        }
        eframe::Error::Wgpu(_) => WindowError(crate::offscreen::StillError::NoAdapter.to_string()),
        other => WindowError(other.to_string()),
    })
}
