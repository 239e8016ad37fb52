use std::cell::RefCell;
use std::rc::Rc;

use abeam_client::{RelayOrLink, platform};
use abeam_nav::{Bearing, Fix, LatLon, Speed, Time};
use eframe::egui::{Context, DroppedFileHandle};
use js_sys::{Function, Uint8Array};
use tokio::sync::mpsc;
use wasm_bindgen::prelude::*;
use wasm_bindgen_futures::JsFuture;

use super::{Deed, File, Reading, Zone};
use crate::app::App;
use crate::{Options, Viewpoint};

/// Anything vaguer is a position from a mast or a router, which would put the boat ashore.
const VAGUEST_M: f64 = 500.0;
const FORBIDDEN: &str = "The browser will not give this page your position. Allow that in its \
    settings for this site, whose address must start with https.";
const LOST: &str =
    "This device cannot find its position. Switch on its location, and give it a view of the sky.";
const VAGUE: &str = "This device knows its position only roughly. Give it a view of the sky.";

#[wasm_bindgen(raw_module = "./page.js")]
extern "C" {
    fn recover();
    fn recall(key: &str) -> Option<String>;
    fn remember(key: &str, value: Option<String>);
    fn fragment() -> String;
    #[wasm_bindgen(js_name = setFragment)]
    fn set_fragment(text: &str);
    #[wasm_bindgen(js_name = setTitle)]
    fn set_title(text: &str);
    #[wasm_bindgen(js_name = chooseFile)]
    fn choose_file(accept: &str) -> js_sys::Promise;
    #[wasm_bindgen(js_name = saveFile)]
    fn save_file(name: &str, bytes: &[u8]);
    #[wasm_bindgen(js_name = watchPosition)]
    fn watch_position(
        on_fix: &Closure<dyn Fn(Vec<f64>)>,
        on_trouble: &Closure<dyn Fn(bool)>,
    ) -> Function;
    #[wasm_bindgen(js_name = setNight)]
    fn set_night(is_night: bool);
}

type Report = Closure<dyn Fn(String, String, String)>;

#[wasm_bindgen(raw_module = "./outline.js")]
extern "C" {
    #[wasm_bindgen(js_name = showOutline)]
    fn show_outline(json: &str, report: &Report);
}

/// `link` is the relay's URL, or a share link. It fails if the browser cannot draw.
#[wasm_bindgen]
pub async fn start(
    canvas: web_sys::HtmlCanvasElement,
    link: &str,
    is_spectator: bool,
) -> Result<(), JsValue> {
    let RelayOrLink { relay, token, .. } = link.parse().map_err(JsError::from)?;
    let mut options = Options::new(relay).looking(Viewpoint::read(&fragment()));
    (options.token, options.is_spectator, options.uses_relays_land) = (token, is_spectator, true);
    let mut web = eframe::WebOptions { dithering: false, ..Default::default() };
    web.wgpu_options.wgpu_setup = super::graphics();
    let create: eframe::AppCreator<'_> = Box::new(|context| {
        if let Some(gpu) = &context.wgpu_render_state {
            gpu.device.set_device_lost_callback(|_, _| recover());
        }
        Ok(Box::new(App::new(context, options)?))
    });
    eframe::WebRunner::new().start(canvas, web, create).await
}

#[derive(Debug, Clone)]
pub struct Device {
    scope: String,
    deeds: Rc<RefCell<Vec<Deed>>>,
    report: Rc<Report>,
    outline: Rc<RefCell<String>>,
}

impl Device {
    pub const IS_BROWSER: bool = true;

    pub fn new(context: &Context, options: &Options) -> Self {
        let deeds = Rc::<RefCell<Vec<Deed>>>::default();
        let (queue, context) = (Rc::clone(&deeds), context.clone());
        let report = Closure::new(move |deed: String, id: String, text| {
            let id = id.parse().unwrap_or_default();
            queue.borrow_mut().push(match &*deed {
                "press" => Deed::Press(id),
                "focus" | "blur" => Deed::Focus(deed == "focus"),
                "back" => Deed::Back,
                _ => Deed::Type { id, text, is_entered: deed == "enter" },
            });
            context.request_repaint();
        });
        Self {
            scope: super::scope(&options.relay),
            deeds,
            report: Rc::new(report),
            outline: Rc::default(),
        }
    }

    pub(super) fn read(&self, key: &str) -> Option<String> {
        recall(&format!("{}/{key}", self.scope))
    }

    pub(super) fn write(&self, key: &str, value: Option<String>) {
        remember(&format!("{}/{key}", self.scope), value);
    }

    pub fn zone(&self) -> Zone {
        Zone(|time| {
            -60.0 * js_sys::Date::new(&(time.unix_ms() as f64).into()).get_timezone_offset()
        })
    }

    pub fn set_title(&self, title: &str) {
        set_title(title);
    }

    pub fn set_night(&self, is_night: bool) {
        set_night(is_night);
    }

    /// Puts `next` in the address bar, unless the user has typed over `shown`. Then it gives that.
    pub fn swap_fragment(&self, shown: &str, next: &str) -> Option<String> {
        let typed = Some(fragment()).filter(|it| it != shown && !shown.is_empty());
        if typed.is_none() && next != shown {
            set_fragment(next);
        }
        typed
    }

    pub fn wants_outline(&self) -> bool {
        true
    }

    pub fn show_outline(&self, json: String) {
        if *self.outline.borrow() != json {
            show_outline(&json, &self.report);
            self.outline.replace(json);
        }
    }

    pub fn take_deeds(&self) -> Vec<Deed> {
        self.deeds.take()
    }

    /// Until the receiver is dropped.
    pub fn watch_position(&self) -> mpsc::UnboundedReceiver<Reading> {
        let (readings, receiver) = mpsc::unbounded_channel();
        let (fixes, troubles) = (readings.clone(), readings.clone());
        let on_fix = Closure::new(move |numbers: Vec<f64>| _ = fixes.send(reading(&numbers)));
        let on_trouble = Closure::new(move |is_forbidden| {
            _ = troubles.send(Err(if is_forbidden { FORBIDDEN } else { LOST }))
        });
        platform::spawn(async move {
            let stop = watch_position(&on_fix, &on_trouble);
            readings.closed().await;
            let _ = stop.call0(&JsValue::NULL);
        });
        receiver
    }

    pub fn choose_file(
        &self,
        extensions: &[&str],
    ) -> impl Future<Output = Option<Result<File, String>>> + use<> {
        let chosen = JsFuture::from(choose_file(&format!(".{}", extensions.join(",."))));
        async {
            let file: web_sys::File = chosen.await.ok()?.dyn_into().ok()?;
            let read = async {
                File::check_size(&file.name(), file.size() as u64)?;
                let bytes = JsFuture::from(file.array_buffer()).await;
                let bytes = bytes.map_err(|_| format!("{} cannot be read.", file.name()))?;
                Ok(File { name: file.name(), bytes: Uint8Array::new(&bytes).to_vec() })
            };
            Some(read.await)
        }
    }

    pub async fn read_dropped(file: DroppedFileHandle) -> Result<File, String> {
        let name = file.path().display().to_string();
        File::check_size(&name, file.web_file().map_or(0.0, |it| it.size()) as u64)?;
        Ok(File { name, bytes: file.bytes_async().await? })
    }

    /// The browser chooses the folder.
    pub fn download_path(&self, stem: &str, extension: &str) -> std::path::PathBuf {
        format!("{stem}.{extension}").into()
    }

    /// Gives what to tell the user.
    pub fn save(&self, stem: &str, extension: &str, bytes: &[u8]) -> Result<String, String> {
        save_file(&format!("{stem}.{extension}"), bytes);
        Ok(format!("{stem}.{extension} is in your downloads"))
    }
}

fn reading(numbers: &[f64]) -> Reading {
    let &[unix_ms, lat, lon, 0.0..=VAGUEST_M, mps, course_deg] = numbers else { return Err(VAGUE) };
    let fix =
        Fix::new(Time::from_unix_ms(unix_ms as i64), LatLon::new(lat, lon).map_err(|_| VAGUE)?);
    Ok(fix.with_sog(Speed::try_from_mps(mps)).with_cog(Bearing::try_from_degrees(course_deg)))
}
