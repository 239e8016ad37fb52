//! A relay process and its members, so that a test reads as a story.

use std::path::PathBuf;
use std::process::Command;

use abeam_client::{Api, ApiError, Clock, Event, Feed, FeedEvent, Identity, RelayUrl, Stream};
use abeam_nav::{Fix, LatLon, Time};
use abeam_protocol::api::{
    BoatKey, Buoy, BuoyContent, BuoyKind, Credentials, NewBoat, NewRoute, Role, RoleChange, Route,
    ShareLink, Visibility, Waypoint,
};
use abeam_protocol::stream::{CloseCode, Replica, Watch};
use abeam_testkit::{Mongod, PATIENCE, Process};
use serde_json::Value;
use tempfile::TempDir;

pub(crate) const PASSWORD: &str = "fair winds and following seas";
pub(crate) const WEATHER_KEY: &str = "0123abcd";
pub(crate) const BARCELONA: &str = "41.37,2.21";

/// Declares stories that each run twice: on SQLite and on MongoDB.
macro_rules! on_both_stores {
    ($(async fn $name:ident($club:ident) $body:block)*) => {$(
        mod $name {
            use super::*;

            #[allow(unused_mut, reason = "only some stories restart the relay")]
            async fn story(mut $club: Club) $body

            #[tokio::test]
            async fn on_sqlite() {
                story(Club::open(&[])).await;
            }

            #[tokio::test]
            async fn on_mongodb() {
                story(Club::on_mongodb(&[])).await;
            }
        }
    )*};
}

pub(crate) fn abeam(arguments: &[&str]) -> Command {
    let mut command = Command::new(env!("CARGO_BIN_EXE_abeam"));
    command
        .args(arguments)
        .env("ABEAM_OFFLINE", "1")
        .env_remove("ABEAM_WEB")
        .env_remove("DISPLAY")
        .env_remove("WAYLAND_DISPLAY");
    // Keeps outboxes, tiles and coasts out of the home folder, and the user's own out of the tests.
    for folder in ["XDG_STATE_HOME", "XDG_DATA_HOME", "XDG_CACHE_HOME"] {
        command.env(folder, env!("CARGO_TARGET_TMPDIR"));
    }
    command
}

/// Runs a command that must succeed, and returns its output.
pub(crate) fn output_of(command: &mut Command) -> String {
    let mut process = Process::start(command);
    assert!(process.wait().success(), "{}", process.stderr());
    process.stdout()
}

/// Runs a command that must fail in good order, and returns what it said.
pub(crate) fn complaint_of(command: &mut Command) -> String {
    let mut process = Process::start(command);
    assert!(matches!(process.wait().code(), Some(1 | 2)), "{}", process.stderr());
    process.stderr()
}

pub(crate) fn now() -> Time {
    Clock::default().now()
}

pub(crate) fn place(text: &str) -> LatLon {
    text.parse().unwrap()
}

pub(crate) fn status<T: std::fmt::Debug>(outcome: Result<T, ApiError>) -> u16 {
    outcome.unwrap_err().status().unwrap()
}

pub(crate) async fn soon<T>(work: impl Future<Output = T>) -> T {
    tokio::time::timeout(PATIENCE, work).await.expect("gave up waiting")
}

/// Asks again and again until there is an answer.
pub(crate) async fn poll<T>(check: impl AsyncFn() -> Option<T>) -> T {
    soon(async {
        loop {
            match check().await {
                Some(value) => return value,
                None => tokio::time::sleep(std::time::Duration::from_millis(50)).await,
            }
        }
    })
    .await
}

/// A PNG that is 400 pixels wide.
pub(crate) fn photo() -> Vec<u8> {
    let mut file = std::io::Cursor::new(Vec::new());
    let picture = image::RgbImage::from_fn(400, 10, |x, _| [x as u8, 90, 200].into());
    picture.write_to(&mut file, image::ImageFormat::Png).unwrap();
    file.into_inner()
}

fn plain_http() -> reqwest::Client {
    reqwest::Client::builder().redirect(reqwest::redirect::Policy::none()).build().unwrap()
}

pub(crate) struct Club {
    pub relay: Process,
    pub url: RelayUrl,
    pub folder: TempDir,
    pub mongod: Option<Mongod>,
    flags: Vec<String>,
    http: reqwest::Client,
}

impl Club {
    pub(crate) fn open(flags: &[&str]) -> Self {
        Self::open_with(None, flags)
    }

    pub(crate) fn on_mongodb(flags: &[&str]) -> Self {
        Self::open_with(Some(Mongod::start()), flags)
    }

    /// `flags` may name a store of the test's own.
    pub(crate) fn open_with(mongod: Option<Mongod>, flags: &[&str]) -> Self {
        let folder = TempDir::new().unwrap();
        let file = || folder.path().join("club.db").display().to_string();
        let store = mongod.as_ref().map_or_else(file, Mongod::url);
        let own = ["--store", &store];
        let flags: Vec<_> = flags
            .iter()
            .chain(own.iter().filter(|_| !flags.contains(&"--store")))
            .map(|it| it.to_string())
            .collect();
        let (relay, url) = start_relay("127.0.0.1:0", &flags);
        Self { relay, url, folder, mongod, flags, http: plain_http() }
    }

    /// Kills the relay with no warning, if it is still running, and starts it on the same port.
    pub(crate) async fn restart(&mut self) {
        self.relay.kill();
        // Lets clients notice that their idle connections are dead.
        tokio::time::sleep(std::time::Duration::from_millis(50)).await;
        self.relay = start_relay(&self.address(), &self.flags).0;
        self.http = plain_http();
    }

    pub(crate) fn store(&self) -> &str {
        self.flags.iter().skip_while(|it| *it != "--store").nth(1).unwrap()
    }

    pub(crate) fn address(&self) -> String {
        self.url.to_string().replace("http://", "")
    }

    pub(crate) fn file(&self, name: &str, contents: impl AsRef<[u8]>) -> PathBuf {
        let path = self.folder.path().join(name);
        std::fs::write(&path, contents).unwrap();
        path
    }

    pub(crate) fn visitor(&self) -> Sailor {
        Sailor { name: String::new(), api: Api::new(self.url.clone()).unwrap() }
    }

    pub(crate) async fn member(&self, name: &str) -> Sailor {
        self.visitor().register(&Credentials::new(name, PASSWORD)).await.unwrap();
        self.log_in(name).await
    }

    pub(crate) async fn moderator(&self, name: &str) -> Sailor {
        let member = self.member(name).await;
        self.log_in("admin")
            .await
            .set_role(name, &RoleChange::new(Role::Moderator, "Elected"))
            .await
            .unwrap();
        member
    }

    pub(crate) fn guest(&self, link: &ShareLink) -> Sailor {
        Sailor { name: String::new(), api: self.visitor().with_token(link.token.clone()) }
    }

    pub(crate) async fn log_in(&self, name: &str) -> Sailor {
        let api = self.visitor().api;
        let login = api.log_in(&Credentials::new(name, PASSWORD)).await.unwrap();
        Sailor { name: name.into(), api: api.with_token(login.token) }
    }

    /// A request with none of the typed client's help.
    pub(crate) fn request(&self, method: &str, path: &str) -> reqwest::RequestBuilder {
        self.http.request(method.parse().unwrap(), self.url.join(path))
    }

    /// Reports a position as a phone does.
    pub(crate) async fn report(&self, boat: &BoatKey, at: LatLon) {
        let (key, lat, lon) = (boat.tracker_key.expose(), at.lat(), at.lon());
        let path = format!("/ingest/osmand?id={key}&lat={lat}&lon={lon}");
        assert_eq!(answer(self.request("GET", &path)).await.0, 200);
    }

    /// Sends fixes over the stream, and waits until all are stored.
    pub(crate) async fn upload(&self, boat: &BoatKey, fixes: impl IntoIterator<Item = Fix>) {
        let mut feed = Feed::open(&self.url, boat.tracker_key.clone());
        fixes.into_iter().for_each(|fix| feed.push(fix));
        while feed.unanswered() > 0 {
            if let FeedEvent::Answered { rejected, .. } = soon(feed.next()).await.unwrap() {
                assert_eq!(rejected, []);
            }
        }
    }

    pub(crate) async fn metric(&self, name: &str) -> u64 {
        let text = self.request("GET", "/metrics").send().await.unwrap().text().await.unwrap();
        let value = text.lines().find_map(|line| line.strip_prefix(&format!("abeam_{name} ")));
        value.unwrap_or_else(|| panic!("no {name} in {text}")).parse().unwrap()
    }
}

fn start_relay(address: &str, flags: &[String]) -> (Process, RelayUrl) {
    let mut command =
        abeam(&["relay", "--listen", address, "--log-format", "json", "--log-level", "debug"]);
    // With these, each outside service that the test reaches is off, or is a local server.
    if flags.iter().any(|flag| flag == "--weather-url" || flag == "--chart-url") {
        command.env_remove("ABEAM_OFFLINE").env("ABEAM_OPENWEATHER_KEY", WEATHER_KEY);
    }
    let relay = Process::start(command.args(flags).env("ABEAM_ADMIN_PASSWORD", PASSWORD));
    let listening: Value = serde_json::from_str(&relay.line_with(r#""listening""#)).unwrap();
    (relay, listening["address"].as_str().unwrap().parse().unwrap())
}

/// The status, and the body if it is JSON.
pub(crate) async fn answer(request: reqwest::RequestBuilder) -> (u16, Value) {
    let response = request.send().await.unwrap();
    (response.status().as_u16(), response.json().await.unwrap_or_default())
}

pub(crate) struct Sailor {
    pub name: String,
    api: Api,
}

impl std::ops::Deref for Sailor {
    type Target = Api;

    fn deref(&self) -> &Api {
        &self.api
    }
}

impl Sailor {
    /// The same login, through another relay.
    pub(crate) fn at(&self, club: &Club) -> Self {
        Self { name: self.name.clone(), api: club.visitor().with_token(self.token().cloned()) }
    }

    pub(crate) fn bearer(&self) -> &str {
        self.token().unwrap().expose()
    }

    pub(crate) async fn meet(&self, other: &Self) {
        self.befriend(&other.name).await.unwrap();
        other.befriend(&self.name).await.unwrap();
    }

    pub(crate) async fn launch(&self, name: &str, visibility: Visibility) -> BoatKey {
        let mut boat = NewBoat::new(name);
        boat.visibility = Some(visibility);
        self.create_boat(&boat).await.unwrap()
    }

    pub(crate) async fn launch_simulated(&self, name: &str, visibility: Visibility) -> BoatKey {
        let mut boat = NewBoat::new(name);
        (boat.visibility, boat.simulated) = (Some(visibility), true);
        self.create_boat(&boat).await.unwrap()
    }

    pub(crate) async fn drop_buoy(&self, at: &str, kind: BuoyKind) -> Buoy {
        self.create_buoy(&BuoyContent::new(place(at).lat(), place(at).lon(), kind, ""))
            .await
            .unwrap()
    }

    pub(crate) async fn plan(&self, visibility: Visibility, places: &[&str]) -> Route {
        let waypoints = places.iter().map(|at| Waypoint::new(place(at).lat(), place(at).lon(), ""));
        let mut route = NewRoute::new("Passage", waypoints.collect());
        route.visibility = Some(visibility);
        self.create_route(&route).await.unwrap()
    }

    /// Returns once the relay has answered the watch.
    pub(crate) async fn watch(&self, watch: Watch) -> Stream {
        let mut stream = Stream::open(self.relay(), Identity::user(self.token().cloned()));
        stream.watch(watch);
        until_event(&mut stream, |event| *event == Event::Watching).await;
        stream
    }

    pub(crate) async fn watch_barcelona(&self) -> Stream {
        self.watch(Watch::around(place(BARCELONA), 5000.0).with_buoys()).await
    }
}

pub(crate) async fn until_event(stream: &mut Stream, is_it: impl Fn(&Event) -> bool) -> Event {
    soon(async {
        loop {
            let event = stream.next().await.unwrap();
            if is_it(&event) {
                return event;
            }
        }
    })
    .await
}

pub(crate) async fn until(stream: &mut Stream, holds: impl Fn(&Replica) -> bool) {
    soon(async {
        while !holds(stream.replica()) {
            stream.next().await.unwrap();
        }
    })
    .await;
}

pub(crate) async fn until_boats(stream: &mut Stream, count: usize) {
    until(stream, |replica| replica.boats().count() == count).await;
}

/// Reads on until the relay refuses the stream for good.
pub(crate) async fn refusal(stream: &mut Stream) -> Option<CloseCode> {
    soon(async {
        loop {
            if let Err(refusal) = stream.next().await {
                return refusal.code;
            }
        }
    })
    .await
}
