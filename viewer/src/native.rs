//! The viewer in a desktop window.

use std::sync::Arc;

use eframe::egui::ViewportBuilder;
use eframe::egui_wgpu::WgpuSetupCreateNew;

use crate::app::{App, Options};
use crate::render::device_descriptor;

#[derive(Debug, thiserror::Error)]
#[error("cannot open a window: {0}")]
pub struct WindowError(String);

/// Returns when the window is closed. Call it on the main thread, inside a tokio runtime.
pub fn open_window(options: Options) -> Result<(), WindowError> {
    let viewport = ViewportBuilder::default().with_app_id("abeam").with_inner_size([1280.0, 720.0]);
    let mut native = eframe::NativeOptions { viewport, ..Default::default() };
    let mut setup = WgpuSetupCreateNew::without_display_handle();
    setup.device_descriptor = Arc::new(device_descriptor);
    native.wgpu_options.wgpu_setup = setup.into();
    let start: eframe::AppCreator<'_> =
        Box::new(|context| Ok(Box::new(App::new(context, options)?)));
    eframe::run_native("Abeam", native, start).map_err(|error| match error {
        // winit's own words name a line of its source, and not the remedy.
        eframe::Error::WinitEventLoop(winit::error::EventLoopError::Os(_)) => {
            WindowError("there is no display; `abeam render` and `abeam watch` need none".into())
        }
        other => WindowError(other.to_string()),
    })
}
