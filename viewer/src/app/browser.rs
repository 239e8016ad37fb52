//! The viewer in a web page. `web/boot.js` starts it.

use abeam_client::RelayOrLink;
use wasm_bindgen::prelude::*;

use super::frame_loop::{App, wgpu_setup};
use crate::state::{Options, Viewpoint};

/// Starts the viewer on a canvas, and fails if the browser cannot draw. `link` is the relay's URL,
/// or a share link.
#[wasm_bindgen]
#[expect(unreachable_pub, reason = "wasm-bindgen exports it to the page")]
pub async fn start(
    canvas: web_sys::HtmlCanvasElement,
    link: &str,
    is_spectator: bool,
) -> Result<(), JsValue> {
    let RelayOrLink { relay, token, .. } = link.parse().map_err(JsError::from)?;
    let mut options = Options::new(relay).looking(Viewpoint::read(&crate::device::fragment()));
    options.token = token;
    options.is_spectator = is_spectator;
    options.uses_relays_land = true;
    let mut web = eframe::WebOptions { dithering: false, ..Default::default() };
    web.wgpu_options.wgpu_setup = wgpu_setup();
    let create: eframe::AppCreator<'_> = Box::new(|context| {
        if let Some(gpu) = &context.wgpu_render_state {
            gpu.device.set_device_lost_callback(|_, _| crate::device::recover());
        }
        Ok(Box::new(App::new(context, options)?))
    });
    eframe::WebRunner::new().start(canvas, web, create).await
}
