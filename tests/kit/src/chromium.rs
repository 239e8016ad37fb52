use std::cell::{Cell, RefCell};
use std::net::TcpStream;
use std::process::Command;

use base64::Engine;
use base64::prelude::BASE64_STANDARD;
use serde_json::{Value, json};
use tempfile::TempDir;
use tokio_tungstenite::tungstenite::{self, Message, WebSocket};

use crate::{PATIENCE, Process};

const FLAGS: [&str; 11] = [
    "--headless",
    "--remote-debugging-port=0",
    // Mesa's software OpenGL is more than twice as quick as Chromium's own.
    "--use-angle=gl-egl",
    "--enable-gpu",
    "--ignore-gpu-blocklist",
    "--no-first-run",
    "--disable-quic",
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
    "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1",
];

/// One tab of a browser with a profile of its own, driven through the DevTools protocol.
#[derive(Debug)]
pub struct Chromium {
    socket: RefCell<WebSocket<TcpStream>>,
    session: Value,
    calls: Cell<u64>,
    events: RefCell<Vec<Value>>,
    _process: Process,
    _profile: TempDir,
}

impl Chromium {
    pub fn start(flags: &[&str]) -> Self {
        let (program, profile) = (std::env::var("ABEAM_TEST_CHROMIUM"), TempDir::new().unwrap());
        let mut command = Command::new(program.as_deref().unwrap_or("chromium"));
        command
            .args(FLAGS)
            .args(flags)
            .arg(format!("--user-data-dir={}", profile.path().display()));
        let process = Process::start(
            command.args(crate::is_root().then_some("--no-sandbox")).arg("about:blank"),
        );
        let line = process.line_with("DevTools listening on ws://");
        let url = line.rsplit(' ').next().unwrap();
        let stream = TcpStream::connect(url.split('/').nth(2).unwrap()).unwrap();
        stream.set_read_timeout(Some(PATIENCE)).and(stream.set_nodelay(true)).unwrap();
        let socket = RefCell::new(tungstenite::client(url, stream).unwrap().0);
        let (session, calls, events) = Default::default();
        let mut it = Self { socket, session, calls, events, _process: process, _profile: profile };

        let tab = it.call("Target.createTarget", json!({"url": "about:blank"}))["targetId"].take();
        it.session = it.call("Target.attachToTarget", json!({"targetId": tab, "flatten": true}))["sessionId"].take();
        for domain in ["Page", "Runtime", "Log"] {
            it.call(&format!("{domain}.enable"), json!({}));
        }
        it.call("Emulation.setFocusEmulationEnabled", json!({"enabled": true}));
        it
    }

    #[track_caller]
    pub fn call(&self, method: &str, params: Value) -> Value {
        self.try_call(method, params).unwrap_or_else(|error| panic!("{method}: {error}"))
    }

    fn try_call(&self, method: &str, params: Value) -> Result<Value, Value> {
        let (id, mut socket) = (self.calls.replace(self.calls.get() + 1), self.socket.borrow_mut());
        let mut call = json!({"id": id, "method": method, "params": params});
        if !self.session.is_null() {
            call["sessionId"] = self.session.clone();
        }
        socket.send(Message::text(call.to_string())).unwrap();
        loop {
            let mut message: Value =
                serde_json::from_slice(&socket.read().unwrap().into_data()).unwrap();
            match message["id"] == id {
                true if message["error"].is_null() => return Ok(message["result"].take()),
                true => return Err(message["error"].take()),
                false => self.events.borrow_mut().push(message),
            }
        }
    }

    /// The value of some JavaScript, once any promise is kept. It is null if the page goes meanwhile.
    pub fn evaluate(&self, expression: &str) -> Value {
        let params = json!({"expression": expression, "awaitPromise": true, "returnByValue": true});
        self.try_call("Runtime.evaluate", params).unwrap_or_default()["result"]["value"].take()
    }

    /// The text of one of the page's frames. `None` while that is loading.
    pub fn text_of_frame(&self, index: usize) -> Option<String> {
        let tree = self.call("Page.getFrameTree", json!({}));
        let frame = &tree["frameTree"]["childFrames"][index]["frame"]["id"];
        let world = self.try_call("Page.createIsolatedWorld", json!({"frameId": frame})).ok()?;
        let params = json!({"expression": "document.body.textContent", "contextId": world["executionContextId"]});
        Some(self.try_call("Runtime.evaluate", params).ok()?["result"]["value"].as_str()?.into())
    }

    /// The parameters of each such event so far.
    pub fn events(&self, method: &str) -> Vec<Value> {
        let events = self.events.borrow();
        events.iter().filter(|it| it["method"] == method).map(|it| it["params"].clone()).collect()
    }

    pub fn screenshot_png(&self) -> Vec<u8> {
        BASE64_STANDARD
            .decode(self.call("Page.captureScreenshot", json!({}))["data"].as_str().unwrap())
            .unwrap()
    }
}
