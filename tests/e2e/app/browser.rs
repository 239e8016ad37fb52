//! The app in Chromium. A narrow screen is touched, and a wide one has a mouse.

use std::ops::Deref;

use abeam_testkit::Chromium;
use image::RgbImage;
use serde_json::{Value, json};

use super::hand::{Hand, Item, Point};

const OUTLINE: &str = "[...document.querySelectorAll('#outline > *')].map(it => ({
    name: it.ariaLabel ?? it.textContent, role: it.role ?? 'textbox', is_enabled: !it.ariaDisabled, within: JSON.parse(it.dataset.within),
    rect: [it.offsetLeft, it.offsetTop, it.offsetWidth, it.offsetHeight] }))";

pub(crate) struct Browser {
    chromium: Chromium,
    is_touched: bool,
}

impl Deref for Browser {
    type Target = Chromium;

    fn deref(&self) -> &Chromium {
        &self.chromium
    }
}

impl Browser {
    pub(crate) fn start(size: Point, flags: &[&str]) -> Self {
        let it = Self { chromium: Chromium::start(flags), is_touched: size[0] < 600 };
        it.resize(size);
        it.call("Emulation.setTouchEmulationEnabled", json!({"enabled": it.is_touched}));
        it
    }

    pub(crate) fn open(url: &str, size: Point) -> Self {
        let it = Self::start(size, &[]);
        it.go_to(url);
        it
    }

    pub(crate) fn resize(&self, [width, height]: Point) {
        let screen = json!({"width": width, "height": height, "deviceScaleFactor": 1, "mobile": self.is_touched});
        self.call("Emulation.setDeviceMetricsOverride", screen);
    }

    /// As a new visit, even to the same page.
    pub(crate) fn go_to(&self, url: &str) {
        for url in ["about:blank", url] {
            self.call("Page.navigate", json!({"url": url}));
        }
    }

    pub(crate) fn address(&self) -> String {
        self.evaluate("location.href").as_str().unwrap_or_default().into()
    }

    /// Waits for words in the page itself, where there is no viewer to show them.
    pub(crate) fn reads(&self, words: &str) {
        self.until(words, |_| {
            self.evaluate("document.body.innerText").as_str()?.contains(words).then_some(())
        });
    }

    pub(crate) fn fingers(&self, event: &str, points: &[Point]) {
        let points: Vec<_> =
            points.iter().zip(0..).map(|([x, y], id)| json!({"x": x, "y": y, "id": id})).collect();
        self.call("Input.dispatchTouchEvent", json!({"type": event, "touchPoints": points}));
    }

    fn mouse(&self, event: &str, [x, y]: Point, is_held: bool) {
        let button = if is_held { "left" } else { "none" };
        self.call(
            "Input.dispatchMouseEvent",
            json!({"type": event, "x": x, "y": y, "button": button, "clickCount": 1}),
        );
    }

    fn put_down(&self, at: Point) {
        if self.is_touched {
            return self.fingers("touchStart", &[at]);
        }
        self.mouse("mouseMoved", at, false);
        self.mouse("mousePressed", at, true);
    }

    fn lift(&self, at: Point) {
        if self.is_touched {
            self.fingers("touchEnd", &[])
        } else {
            self.mouse("mouseReleased", at, true)
        }
    }

    pub(crate) fn drag(&self, from: Point, to: Point) {
        self.put_down(from);
        for step in [1, 2, 3, 4, 4] {
            self.settle();
            let at = [0, 1].map(|axis| from[axis] + (to[axis] - from[axis]) * step / 4);
            if self.is_touched {
                self.fingers("touchMove", &[at])
            } else {
                self.mouse("mouseMoved", at, true)
            }
        }
        self.settle();
        self.lift(to);
        self.settle();
    }

    pub(crate) fn drop_file(&self, path: &std::path::Path) {
        let data = json!({"items": [], "files": [path], "dragOperationsMask": 1});
        for event in ["dragEnter", "dragOver", "drop"] {
            self.call(
                "Input.dispatchDragEvent",
                json!({"type": event, "x": 200, "y": 200, "data": data}),
            );
        }
    }

    /// Exceptions, panics, shaders that failed, and what the content security policy refused.
    fn faults(&self) -> Vec<Value> {
        let calls =
            self.events("Runtime.consoleAPICalled").into_iter().filter(|it| it["type"] == "error");
        let is_ours = |it: &Value| {
            it["entry"]["source"] == "security"
                || it["entry"]["text"].to_string().contains("nvalid")
        };
        let logged = self.events("Log.entryAdded").into_iter().filter(is_ours);
        self.events("Runtime.exceptionThrown").into_iter().chain(calls).chain(logged).collect()
    }
}

impl Hand for Browser {
    fn outline(&self) -> Vec<Item> {
        assert_eq!(self.faults(), [] as [Value; 0]);
        serde_json::from_value(self.evaluate(OUTLINE)).unwrap_or_default()
    }

    fn settle(&self) {
        self.evaluate("(async () => { for (let i = 0; i < 4; i++) await new Promise(requestAnimationFrame) })()");
    }

    fn tap_at(&self, at: Point, times: usize) {
        for _ in 0..times {
            self.put_down(at);
            self.lift(at);
        }
        self.settle();
    }

    fn scroll(&self, at: Point, down: i32) {
        self.mouse("mouseMoved", at, false);
        self.call(
            "Input.dispatchMouseEvent",
            json!({"type": "mouseWheel", "x": at[0], "y": at[1], "deltaX": 0, "deltaY": down}),
        );
        (0..4).for_each(|_| self.settle());
    }

    fn write(&self, text: &str) {
        self.call("Input.insertText", json!({"text": text}));
        self.settle();
    }

    fn press(&self, key: &str) {
        let text = if key.len() == 1 { key } else { "" };
        self.call(
            "Input.dispatchKeyEvent",
            json!({"type": "keyDown", "key": key, "text": text, "windowsVirtualKeyCode": 1}),
        );
        self.call("Input.dispatchKeyEvent", json!({"type": "keyUp", "key": key}));
        self.settle();
    }

    fn picture(&self) -> RgbImage {
        image::load_from_memory(&self.screenshot_png()).unwrap().into_rgb8()
    }
}
