//! A small made-up club with every kind of record that a relay keeps. When the relay gains a kind,
//! add one here, so that the next release's stores have it.

use std::fmt::Write;

use abeam_nav::Time;
use serde_json::{Value, json};

use super::program::{PASSWORD, Relay, json_of, text};
use super::stores::Recording;
use crate::club::photo;

const RACE_START: &str = "2024-06-01T10:00:00Z";
const COLUMNS: &str =
    "time,lat,lon,sog_kn,cog_deg,heading_deg,wind_from_deg,wind_kn,depth_m,water_c,heel_deg";
const AFTER_THE_RACE: &str = "2024-06-01T10:25:00Z";

/// Fills an empty relay. The recording has the questions to ask of it, with no answers yet.
pub(super) async fn fill(relay: &Relay) -> Recording {
    let mut club = SampleClub { relay, recording: Recording::default() };
    club.add_accounts().await;
    let boats = club.add_boats().await;
    club.add_buoys().await;
    club.add_regatta(&boats).await;
    club.add_trip(&boats[0]).await;
    club.recording
}

struct SampleClub<'a> {
    relay: &'a Relay,
    recording: Recording,
}

impl SampleClub<'_> {
    fn request(&self, who: &str, route: &str) -> reqwest::RequestBuilder {
        self.relay.request(Some(&self.recording.tokens[who]), route)
    }

    async fn send(&self, who: &str, route: &str, body: Value) -> Value {
        json_of(self.request(who, route).json(&body)).await
    }

    /// Sends a request that makes something, and returns that thing's id.
    async fn make(&self, who: &str, route: &str, body: Value) -> String {
        text(&self.send(who, route, body).await["id"])
    }

    fn ask(&mut self, who: Option<&str>, paths: &[&str]) {
        let question = |path: &&str| (who.map(Into::into), (*path).into(), Value::Null);
        self.recording.replies.extend(paths.iter().map(question));
    }

    async fn log_in(&mut self, name: &str) {
        self.recording.tokens.insert(name.into(), self.relay.log_in(name).await);
    }

    async fn add_accounts(&mut self) {
        self.log_in("admin").await;
        self.send("admin", "PUT admin/settings", json!({"registration": "invitation"})).await;
        self.send("admin", "POST admin/invitations", json!({"name": "Not yet used"})).await;
        for name in ["Ana", "ben", "cleo", "spammer"] {
            let code =
                &self.send("admin", "POST admin/invitations", json!({"name": name})).await["code"];
            let user = json!({"username": name, "password": PASSWORD, "invitation": code});
            json_of(self.relay.request(None, "POST users").json(&user)).await;
            self.log_in(name).await;
        }
        for (who, route) in [
            ("Ana", "PUT friends/ben"),
            ("ben", "PUT friends/Ana"),
            ("cleo", "PUT friends/Ana"),
            ("Ana", "PUT blocks/spammer"),
        ] {
            json_of(self.request(who, route)).await;
        }
        let role = json!({"role": "moderator", "reason": "Elected"});
        self.send("admin", "PUT admin/users/cleo/role", role).await;
        self.send("cleo", "POST admin/users/spammer/ban", json!({"reason": "Spam"})).await;
        let home = json!({"lat": 41.386, "lon": 2.2, "radius_m": 400, "name": "Home"});
        self.send("Ana", "POST zones", home).await;
        self.ask(None, &["settings"]);
        self.ask(Some("Ana"), &["me", "sessions", "friends", "blocks", "zones"]);
        self.ask(Some("admin"), &["admin/users", "admin/invitations"]);
    }

    /// Uploads a fix every 20 seconds of a run due north, by the seconds from the race's start.
    async fn sail(&self, who: &str, boat: &str, seconds: std::ops::Range<i32>, mps: f64) {
        let start: Time = RACE_START.parse().unwrap();
        let mut table = format!("{COLUMNS}\n");
        for second in seconds.step_by(20).map(f64::from) {
            let lat = 41.3 + mps * (second - 10.0) / 111_000.0;
            writeln!(
                table,
                "{},{lat:.6},2.3,5.8,0,3,270,12,40.5,21.5,12",
                start.plus_seconds(second)
            )
            .unwrap();
        }
        json_of(self.request(who, &format!("POST boats/{boat}/track")).body(table)).await;
    }

    /// Returns the ids of Ana's boat and of ben's.
    async fn add_boats(&mut self) -> [String; 2] {
        let look = json!({
            "model": "racer", "hull_colour": "#1e50a0", "sail_colour": "#ffffff",
            "sail_number": "ESP 1",
        });
        self.recording.boat =
            self.send("Ana", "POST boats", json!({"name": "Garbí", "look": look})).await;
        let garbi = text(&self.recording.boat["id"]);
        let tern =
            self.make("ben", "POST boats", json!({"name": "Tern", "visibility": "public"})).await;
        let simulated = json!({"name": "Ghost", "visibility": "private", "simulated": true});
        self.send("Ana", "POST boats", simulated).await;
        self.sail("Ana", &garbi, -120..900, 3.0).await;
        self.sail("ben", &tern, -120..900, 2.8).await;

        let waypoints =
            json!([{"lat": 41.31, "lon": 2.3, "name": "Outer mark"}, {"lat": 41.4, "lon": 2.3}]);
        let route = json!({
            "name": "North", "waypoints": waypoints, "visibility": "public",
            "friends_may_edit": true,
        });
        let route = self.make("Ana", "POST routes", route).await;
        self.send(
            "ben",
            &format!("PATCH routes/{route}"),
            json!({"revision": 1, "name": "Due north"}),
        )
        .await;
        let activation = json!({"route": route, "next_waypoint": 1, "repeat": true});
        self.send("Ana", &format!("PUT boats/{garbi}/route"), activation).await;

        let link = json!({"name": "Family", "history_from": RACE_START});
        let link = self.send("Ana", &format!("POST boats/{garbi}/links"), link).await;
        self.recording.tokens.insert("a link's guest".into(), text(&link["token"]));

        let track = format!("boats/{garbi}/track?from=2024-06-01T09:00:00Z&to={AFTER_THE_RACE}");
        self.ask(Some("Ana"), &["boats", "links", "routes", &track]);
        self.ask(Some("ben"), &["boats"]);
        self.ask(Some("a link's guest"), &[&format!("boats/{garbi}"), &track]);
        self.ask(None, &[&format!("boats/{tern}"), "routes?bbox=2,41,3,42"]);
        [garbi, tern]
    }

    async fn add_buoys(&mut self) {
        let alert = json!({
            "lat": 41.35, "lon": 2.25, "radius_m": 2000, "kinds": ["jellyfish"], "name": "Beach",
        });
        self.send("Ana", "POST alerts", alert).await;
        let jellyfish = json!({
            "lat": 41.35, "lon": 2.25, "kind": "jellyfish", "jellyfish": "many",
            "compared_to_usual": "worse", "swimming": 2,
        });
        let jellyfish = self.make("ben", "POST buoys", jellyfish).await;
        self.send(
            "Ana",
            &format!("PUT buoys/{jellyfish}/confirmation"),
            json!({"verdict": "still_there"}),
        )
        .await;
        self.send("cleo", &format!("PUT buoys/{jellyfish}/report"), json!({"reason": "Doubtful"}))
            .await;
        let advert = json!({"lat": 41.36, "lon": 2.26, "kind": "note", "text": "Boats for sale"});
        let advert = self.make("ben", "POST buoys", advert).await;
        self.send(
            "cleo",
            &format!("POST admin/buoys/{advert}/hide"),
            json!({"reason": "An advert"}),
        )
        .await;

        let (key, body) = (
            "one-anchorage",
            json!({"lat": 41.37, "lon": 2.27, "kind": "anchorage", "text": "Sand in 4 m"}),
        );
        let anchorage =
            json_of(self.request("Ana", "POST buoys").header("idempotency-key", key).json(&body))
                .await;
        let photos = format!("buoys/{}/photos", text(&anchorage["id"]));
        let added = json_of(self.request("Ana", &format!("POST {photos}")).body(photo())).await;
        self.recording.photo = format!("{photos}/{}", text(&added["id"]));
        self.recording.receipt = Some((key.into(), body, anchorage));

        // An alert's notice is delivered after the buoy's author has had their answer.
        crate::club::poll(async || {
            json_of(self.request("Ana", "GET inbox")).await["notices"].get(0).map(drop)
        })
        .await;
        self.ask(None, &["buoys?bbox=2,41,3,42", "buoys?bbox=2,41,3,42&kind=jellyfish"]);
        self.ask(Some("Ana"), &["alerts", "inbox"]);
        self.ask(Some("ben"), &["inbox", &format!("buoys/{advert}")]);
        self.ask(Some("cleo"), &["admin/queue", "admin/audit"]);
    }

    async fn add_regatta(&mut self, boats: &[String; 2]) {
        let rules =
            json!({"name": "Summer", "handicap": "irc", "delay_s": 60, "discards_from": [4]});
        let regatta = self.send("Ana", "POST regattas", rules).await;
        let line = |lat: f64| json!([{"lat": lat, "lon": 2.298}, {"lat": lat, "lon": 2.302}]);
        let course = json!([
            {"name": "Start", "line": line(41.3)},
            {"name": "Mark", "mark": {"lat": 41.305, "lon": 2.299}, "leave_to": "port"},
            {"name": "Finish", "line": line(41.315)},
        ]);
        let confirmed = json!([
            {"order": "move_mark", "mark": 2, "lat": 41.306, "lon": 2.299, "time": RACE_START},
            {"order": "correct", "entry": 2, "code": "SCP", "reason": "Touched the mark"},
            {"order": "confirm"},
        ]);
        // The second race's results are derived from the stored fixes whenever they are asked for.
        let provisional = json!([{"order": "shorten", "element": 1}]);
        let join_code = &regatta["join_code"];
        let regatta = format!("regattas/{}", text(&regatta["id"]));
        let mut races = Vec::new();
        for orders in [confirmed, provisional, json!([{"order": "abandon"}])] {
            let race = json!({"start_time": RACE_START, "course": course, "time_limit_s": 1800});
            let id = self.make("Ana", &format!("POST {regatta}/races"), race).await;
            races.push((format!("races/{id}"), orders));
        }
        // An entry shows its track only in those past races that the regatta has by then.
        for (who, boat, rating) in [("Ana", &boats[0], 1.1), ("ben", &boats[1], 0.95)] {
            let entry = json!({
                "join_code": join_code, "boat": boat, "rating": rating, "with_past_races": true,
            });
            self.send(who, "POST entries", entry).await;
        }
        for (race, orders) in races {
            for order in orders.as_array().unwrap() {
                self.send("Ana", &format!("POST {race}/orders"), order.clone()).await;
            }
            let standings = format!("{race}/standings?time=2024-06-01T10:05:00Z");
            self.ask(None, &[&race, &format!("{race}/results"), &standings]);
        }
        self.ask(Some("Ana"), &[&regatta]);
        self.ask(None, &["regattas", &format!("{regatta}/series")]);
    }

    async fn add_trip(&mut self, boat: &str) {
        let trip = format!(
            "trips/{}",
            text(&json_of(self.request("Ana", "GET trips")).await["trips"][0]["id"])
        );
        self.send(
            "Ana",
            &format!("PATCH {trip}"),
            json!({"name": "Saturday", "shared_with_friends": true}),
        )
        .await;
        self.send(
            "Ana",
            &format!("POST {trip}/notes"),
            json!({"text": "A good start", "time": RACE_START}),
        )
        .await;
        let photos = format!("POST {trip}/photos?caption=The+fleet&taken={RACE_START}");
        json_of(self.request("Ana", &photos).body(photo())).await;
        let link = json_of(self.request("Ana", &format!("POST {trip}/link"))).await;
        // Fixes that come after the logbook was read leave it a note to go back for them.
        self.sail("Ana", boat, 900..1200, 3.0).await;
        self.ask(Some("Ana"), &["trips", &trip]);
        self.ask(Some("ben"), &[&trip]);
        self.ask(None, &[&format!("{trip}?key={}", text(&link["key"]))]);
    }
}
