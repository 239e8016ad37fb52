//! A release's stores, its backup and its feed's outbox open, and give the answers that they gave.

use std::collections::BTreeMap;
use std::process::Stdio;

use abeam_nav::Time;
use abeam_testkit::Process;
use serde::{Deserialize, Serialize};
use serde_json::{Value, json};
use sha2::{Digest, Sha256};

use super::Release;
use super::program::{Relay, abeam, bytes_of, json_of, text};
use super::snapshot::{Engine, Store};
use crate::club::{answer, output_of};

/// What a release answered from one store. The shared releases have only the first three fields.
#[derive(Default, Serialize, Deserialize)]
#[serde(default)]
pub(super) struct Recording {
    /// Who asked, a path under `/api/v1/`, and the answer.
    pub(super) replies: Vec<(Option<String>, String, Value)>,
    /// The `id` and the `tracker_key` of one of Ana's boats.
    pub(super) boat: Value,
    /// The path of a photo that anyone may see.
    pub(super) photo: String,
    /// The SHA-256 of that photo.
    pub(super) photo_digest: Option<String>,
    /// When the replies were given.
    pub(super) time: Option<Time>,
    /// The sessions and share links that are in the store, by who holds them.
    pub(super) tokens: BTreeMap<String, String>,
    /// The idempotency key, the body and the reply of a request of Ana's that made a buoy.
    pub(super) receipt: Option<(String, Value, Value)>,
    /// The times of the fixes in the outbox, which are for `boat`.
    pub(super) outbox: Vec<Time>,
}

pub(super) fn digest(bytes: &[u8]) -> String {
    hex::encode(Sha256::digest(bytes))
}

/// Lists where an answer differs from the recorded one. An object may have gained fields.
fn differences(place: &str, recorded: &Value, answer: &Value) -> Vec<String> {
    match (recorded, answer) {
        (Value::Object(fields), Value::Object(answer)) => {
            let differ = |(name, field): (&String, &Value)| match answer.get(name) {
                Some(answer) => differences(&format!("{place}.{name}"), field, answer),
                None => vec![format!("{place}.{name} is gone")],
            };
            fields.iter().flat_map(differ).collect()
        }
        (Value::Array(list), Value::Array(answer)) if list.len() == answer.len() => (0..list.len())
            .flat_map(|index| {
                differences(&format!("{place}[{index}]"), &list[index], &answer[index])
            })
            .collect(),
        // Another machine's trigonometry can differ in the last digit.
        (Value::Number(one), Value::Number(other))
            if one.as_f64().zip(other.as_f64()).is_some_and(|(a, b)| (a - b).abs() < 1e-9) =>
        {
            Vec::new()
        }
        _ if recorded == answer => Vec::new(),
        _ => vec![format!(
            "{place} was {:.200}, and is {:.200}",
            recorded.to_string(),
            answer.to_string()
        )],
    }
}

async fn replay(release: &Release, relay: &Relay, recording: &Recording) {
    assert!(!recording.replies.is_empty());
    let mut tokens = recording.tokens.clone();
    let mut broken = Vec::new();
    for (who, path, recorded) in &recording.replies {
        if let Some(name) = who.as_ref().filter(|name| !tokens.contains_key(*name)) {
            tokens.insert(name.clone(), relay.log_in(name).await);
        }
        let token = who.as_ref().map(|name| tokens[name].as_str());
        let (_, reply) = answer(relay.request(token, &format!("GET {path}"))).await;
        broken.extend(differences(&format!("{path} as {who:?}: $"), recorded, &reply));
    }
    release.assert_kept(&broken);

    let photo = bytes_of(relay.request(None, &format!("GET {}", recording.photo))).await;
    image::load_from_memory_with_format(&photo, image::ImageFormat::Jpeg).unwrap();
    assert!(recording.photo_digest.as_ref().is_none_or(|recorded| *recorded == digest(&photo)));
}

/// Old passwords, keys and receipts work, and the store takes new records beside its old ones.
async fn use_the_store(relay: &Relay, recording: &Recording) {
    let ana = relay.log_in("Ana").await;
    let (boat, key) = (text(&recording.boat["id"]), text(&recording.boat["tracker_key"]));
    let report = format!("{}/ingest/osmand?id={key}&lat=41.25&lon=2.5", relay.url);
    bytes_of(reqwest::Client::new().get(report)).await;
    let position = &relay.get(Some(&ana), &format!("boats/{boat}")).await["position"];
    assert_eq!([&position["lat"], &position["lon"]], [41.25, 2.5]);

    let rename = relay.request(Some(&ana), &format!("PATCH boats/{boat}"));
    assert_eq!(json_of(rename.json(&json!({"name": "Renamed"}))).await["name"], "Renamed");
    if let Some((key, body, reply)) = &recording.receipt {
        let again = relay.request(Some(&ana), "POST buoys").header("idempotency-key", key);
        assert_eq!(json_of(again.json(body)).await["id"], reply["id"]);
    }
}

pub(super) async fn check_store(release: &Release, engine: Engine) {
    let recording: Recording = release.read_json(engine.replies_file());
    let store = Store::load(release, engine).await;
    // The first start may upgrade the store, and the second opens what that left.
    Relay::start(&store.location(), recording.time).stop();
    let relay = Relay::start(&store.location(), recording.time);
    replay(release, &relay, &recording).await;
    use_the_store(&relay, &recording).await;
}

/// The backup is of the SQLite store.
pub(super) async fn check_backup(release: &Release, into: Engine) {
    let recording: Recording = release.read_json(Engine::Sqlite.replies_file());
    let (store, folder) = (Store::empty(into), tempfile::tempdir().unwrap());
    let backup = folder.path().join("backup");
    std::fs::write(&backup, release.read("backup")).unwrap();
    output_of(abeam(&["restore", "--store", &store.location()]).arg(backup));
    replay(release, &Relay::start(&store.location(), recording.time), &recording).await;
}

pub(super) async fn check_outbox(release: &Release) {
    let recording: Recording = release.read_json(Engine::Sqlite.replies_file());
    let (store, folder) =
        (Store::load(release, Engine::Sqlite).await, tempfile::tempdir().unwrap());
    let relay = Relay::start(&store.location(), recording.time);
    let outbox = folder.path().join("outbox.db");
    std::fs::write(&outbox, release.read("outbox.db")).unwrap();

    let mut feed = abeam(&["feed", "-", "--relay", &relay.url]);
    feed.args(["--key", &text(&recording.boat["tracker_key"])]).arg("--outbox").arg(outbox);
    let mut feed = Process::start_reading(&mut feed, Stdio::null());
    assert!(feed.wait().success(), "{}", feed.stderr());

    let [from, .., to] = recording.outbox[..] else { panic!("the outbox had too few fixes") };
    let path =
        format!("boats/{}/track?from={from}&to={}", text(&recording.boat["id"]), to.plus_ms(1));
    let track = relay.get(Some(&recording.tokens["Ana"]), &path).await;
    let times: Vec<_> = track["fixes"].as_array().unwrap().iter().map(|fix| &fix["time"]).collect();
    assert_eq!(json!(times), json!(recording.outbox));
}

#[tokio::test]
async fn a_released_store_opens_on_sqlite() {
    for release in Release::committed() {
        check_store(&release, Engine::Sqlite).await;
    }
}

#[tokio::test]
async fn a_released_store_opens_on_mongodb() {
    for release in Release::committed() {
        check_store(&release, Engine::MongoDb).await;
    }
}

#[tokio::test]
async fn a_released_backup_is_restored_into_either_engine() {
    for release in Release::committed() {
        check_backup(&release, Engine::Sqlite).await;
        check_backup(&release, Engine::MongoDb).await;
    }
}

#[tokio::test]
async fn the_fixes_in_a_released_outbox_are_sent() {
    for release in Release::committed() {
        check_outbox(&release).await;
    }
}

#[tokio::test]
#[ignore = "needs ../shared/released"]
async fn a_shared_release_opens_on_sqlite() {
    for release in Release::shared() {
        check_store(&release, Engine::Sqlite).await;
    }
}

#[tokio::test]
#[ignore = "needs ../shared/released"]
async fn a_shared_release_opens_on_mongodb() {
    for release in Release::shared() {
        check_store(&release, Engine::MongoDb).await;
    }
}

#[test]
fn an_answer_may_gain_fields_and_change_in_no_other_way() {
    let recorded = json!({"boats": [{"name": "Tern", "rating": null, "lat": 41.5}]});
    let differing = |boats: Value| differences("$", &recorded, &json!({"boats": boats}));
    assert!(differing(json!([{"name": "Tern", "rating": null, "lat": 41.5, "new": 1}])).is_empty());
    assert_eq!(
        differing(json!([{"name": "Tern", "lat": 41.6}])),
        ["$.boats[0].lat was 41.5, and is 41.6", "$.boats[0].rating is gone"]
    );
    assert_eq!(differing(json!([])).len(), 1);
}
