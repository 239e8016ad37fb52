//! The device as a browser. `web/page.js` and `web/outline.js` are the other side.

use std::cell::RefCell;
use std::rc::Rc;

use abeam_client::{RelayUrl, platform};
use abeam_nav::{Bearing, Fix, LatLon, Speed, Time};
use eframe::egui::{Context, DroppedFileHandle};
use js_sys::{Function, Uint8Array};
use tokio::sync::mpsc;
use wasm_bindgen::prelude::*;
use wasm_bindgen_futures::JsFuture;

use super::file::UserFile;
use super::outline::OutlineEvent;
use super::time_zone::TimeZone;
use super::{DevicePaths, PositionReading};

/// Anything vaguer is a position from a mast or a router, which would put the boat ashore.
const VAGUEST_M: f64 = 500.0;
const FORBIDDEN: &str = "The browser will not give this page your position. Allow that in its \
    settings for this site, whose address must start with https.";
const LOST: &str =
    "This device cannot find its position. Switch on its location, and give it a view of the sky.";
const VAGUE: &str = "This device knows its position only roughly. Give it a view of the sky.";

#[wasm_bindgen(raw_module = "./page.js")]
extern "C" {
    pub fn recover();
    fn recall(key: &str) -> Option<String>;
    fn remember(key: &str, value: Option<String>);
    pub fn fragment() -> String;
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

type OutlineCallback = Closure<dyn Fn(String, String, String)>;

#[wasm_bindgen(raw_module = "./outline.js")]
extern "C" {
    #[wasm_bindgen(js_name = showOutline)]
    fn show_outline(json: &str, report: &OutlineCallback);
}

/// The computer or browser that the viewer runs on: its storage, files, clock and position.
#[derive(Debug, Clone)]
pub(crate) struct Device {
    scope: String,
    events: Rc<RefCell<Vec<OutlineEvent>>>,
    report: Rc<OutlineCallback>,
    outline: Rc<RefCell<String>>,
}

impl Device {
    pub(crate) const IS_BROWSER: bool = true;

    pub(crate) fn new(context: &Context, relay: &RelayUrl, _paths: DevicePaths) -> Self {
        let events = Rc::<RefCell<Vec<OutlineEvent>>>::default();
        let queue = Rc::clone(&events);
        let context = context.clone();
        let report = Closure::new(move |kind: String, id: String, text| {
            let id = id.parse().unwrap_or_default();
            queue.borrow_mut().push(match &*kind {
                "press" => OutlineEvent::Press(id),
                "focus" | "blur" => OutlineEvent::Focus(kind == "focus"),
                "back" => OutlineEvent::Back,
                _ => OutlineEvent::Type { id, text, is_entered: kind == "enter" },
            });
            context.request_repaint();
        });
        Self { scope: super::scope(relay), events, report: Rc::new(report), outline: Rc::default() }
    }

    pub(super) fn read(&self, key: &str) -> Option<String> {
        recall(&format!("{}/{key}", self.scope))
    }

    pub(super) fn write(&self, key: &str, value: Option<String>) {
        remember(&format!("{}/{key}", self.scope), value);
    }

    pub(crate) fn time_zone(&self) -> TimeZone {
        TimeZone(|time| {
            -60.0 * js_sys::Date::new(&(time.unix_ms() as f64).into()).get_timezone_offset()
        })
    }

    pub(crate) fn set_title(&self, title: &str) {
        set_title(title);
    }

    pub(crate) fn set_night(&self, is_night: bool) {
        set_night(is_night);
    }

    /// Puts `next` in the address bar, unless the user has typed over `shown`. Then it returns what
    /// they typed.
    pub(crate) fn swap_fragment(&self, shown: &str, next: &str) -> Option<String> {
        let typed = Some(fragment()).filter(|current| current != shown && !shown.is_empty());
        if typed.is_none() && next != shown {
            set_fragment(next);
        }
        typed
    }

    pub(crate) fn wants_outline(&self) -> bool {
        true
    }

    pub(crate) fn show_outline(&self, json: String) {
        if *self.outline.borrow() != json {
            show_outline(&json, &self.report);
            self.outline.replace(json);
        }
    }

    pub(crate) fn take_outline_events(&self) -> Vec<OutlineEvent> {
        self.events.take()
    }

    /// Sends the device's positions until the receiver is dropped.
    pub(crate) fn watch_position(&self) -> mpsc::UnboundedReceiver<PositionReading> {
        let (readings, receiver) = mpsc::unbounded_channel();
        let fixes = readings.clone();
        let troubles = readings.clone();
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

    pub(crate) fn choose_file(
        &self,
        extensions: &[&str],
    ) -> impl Future<Output = Option<Result<UserFile, String>>> + use<> {
        let chosen = JsFuture::from(choose_file(&format!(".{}", extensions.join(",."))));
        async {
            let file: web_sys::File = chosen.await.ok()?.dyn_into().ok()?;
            let read = async {
                UserFile::check_size(&file.name(), file.size() as u64)?;
                let bytes = JsFuture::from(file.array_buffer()).await;
                let bytes = bytes.map_err(|_| format!("{} cannot be read.", file.name()))?;
                Ok(UserFile { name: file.name(), bytes: Uint8Array::new(&bytes).to_vec() })
            };
            Some(read.await)
        }
    }

    pub(crate) async fn read_dropped(file: DroppedFileHandle) -> Result<UserFile, String> {
        let name = file.path().display().to_string();
        UserFile::check_size(
            &name,
            file.web_file().map_or(0.0, |web_file| web_file.size()) as u64,
        )?;
        Ok(UserFile { name, bytes: file.bytes_async().await? })
    }

    /// Returns only a file's name, because the browser chooses the folder.
    pub(crate) fn download_path(&self, stem: &str, extension: &str) -> std::path::PathBuf {
        format!("{stem}.{extension}").into()
    }

    /// Saves a file among the downloads, and returns what to tell the user.
    pub(crate) fn save(&self, stem: &str, extension: &str, bytes: &[u8]) -> Result<String, String> {
        save_file(&format!("{stem}.{extension}"), bytes);
        Ok(format!("{stem}.{extension} is in your downloads"))
    }
}

fn reading(numbers: &[f64]) -> PositionReading {
    let &[unix_ms, lat, lon, 0.0..=VAGUEST_M, mps, course_deg] = numbers else { return Err(VAGUE) };
    let fix =
        Fix::new(Time::from_unix_ms(unix_ms as i64), LatLon::new(lat, lon).map_err(|_| VAGUE)?);
    Ok(fix.with_sog(Speed::try_from_mps(mps)).with_cog(Bearing::try_from_degrees(course_deg)))
}
