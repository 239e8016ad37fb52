//! The program, spoken to in plain JSON so that these tests serve for any release of it.

use std::process::Command;

use abeam_nav::Time;
use abeam_testkit::Process;
use reqwest::RequestBuilder;
use serde_json::{Value, json};

/// The password of every user in a release's stores.
pub(super) const PASSWORD: &str = "a long test passphrase";

/// The loader puts the folder of this machine's libraries in place of `$LIB`.
const FAKETIME: &str = "/usr/$LIB/faketime/libfaketimeMT.so.1";

/// Runs this checkout's program, or the one that `ABEAM_TEST_PROGRAM` names, which is how a release
/// is recorded after the event.
pub(super) fn abeam(arguments: &[&str]) -> Command {
    let usual = crate::club::abeam(arguments);
    let program = std::env::var_os("ABEAM_TEST_PROGRAM");
    let mut command = Command::new(program.as_deref().unwrap_or(usual.get_program()));
    command.args(arguments);
    for (name, value) in usual.get_envs() {
        match value {
            Some(value) => command.env(name, value),
            None => command.env_remove(name),
        };
    }
    command
}

pub(super) struct Relay {
    process: Process,
    pub(super) url: String,
    http: reqwest::Client,
}

impl Relay {
    /// Starts a relay. With a `time`, its clock starts from then, so that sessions, links and notices
    /// in an old store have not expired in whatever year the test is run.
    pub(super) fn start(store: &str, time: Option<Time>) -> Self {
        let mut command = abeam(&["relay", "--listen", "127.0.0.1:0", "--log-format", "json"]);
        command.args(["--store", store]).env("ABEAM_ADMIN_PASSWORD", PASSWORD);
        if let Some(time) = time {
            command
                .env("LD_PRELOAD", FAKETIME)
                .env("FAKETIME", format!("@{}", time.to_string()[..19].replace('T', " ")))
                .env("FAKETIME_DONT_FAKE_MONOTONIC", "1")
                .env("TZ", "UTC");
        }
        let process = Process::start(&mut command);
        let listening: Value = serde_json::from_str(&process.line_with(r#""listening""#)).unwrap();
        if let Some(time) = time {
            let logged: Time = listening["timestamp"].as_str().unwrap().parse().unwrap();
            assert!(logged.seconds_since(time).abs() < 300.0, "is libfaketime installed?");
        }
        let url = format!("http://{}", listening["address"].as_str().unwrap());
        Self { process, url, http: reqwest::Client::new() }
    }

    /// Stops the relay in good order, as a service manager does.
    pub(super) fn stop(mut self) {
        self.process.signal("TERM");
        assert!(self.process.wait().success(), "{}", self.process.stderr());
    }

    /// Begins a request such as `POST boats`, whose path is under `/api/v1/`.
    pub(super) fn request(&self, token: Option<&str>, route: &str) -> RequestBuilder {
        let (method, path) = route.split_once(' ').unwrap();
        let request =
            self.http.request(method.parse().unwrap(), format!("{}/api/v1/{path}", self.url));
        token.into_iter().fold(request, RequestBuilder::bearer_auth)
    }

    pub(super) async fn get(&self, token: Option<&str>, path: &str) -> Value {
        json_of(self.request(token, &format!("GET {path}"))).await
    }

    pub(super) async fn log_in(&self, username: &str) -> String {
        let credentials = json!({"username": username, "password": PASSWORD});
        text(&json_of(self.request(None, "POST sessions").json(&credentials)).await["token"])
    }
}

/// Sends a request that must succeed, and returns the reply's body.
pub(super) async fn bytes_of(request: RequestBuilder) -> Vec<u8> {
    let reply = request.send().await.unwrap();
    let (url, status) = (reply.url().clone(), reply.status());
    let body = reply.bytes().await.unwrap();
    assert!(status.is_success(), "{url} gave {status}: {}", String::from_utf8_lossy(&body));
    body.into()
}

/// Sends a request that must succeed, and returns its JSON, or null if it has no body.
pub(super) async fn json_of(request: RequestBuilder) -> Value {
    let body = bytes_of(request).await;
    if body.is_empty() { Value::Null } else { serde_json::from_slice(&body).unwrap() }
}

#[track_caller]
pub(super) fn text(value: &Value) -> String {
    value.as_str().unwrap_or_else(|| panic!("{value} is not text")).into()
}
