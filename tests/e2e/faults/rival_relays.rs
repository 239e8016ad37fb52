//! Relays that meet on one MongoDB: without being a cluster, or after one of a cluster was paused.

use std::process::Command;

use abeam_client::Api;
use abeam_protocol::api::{BoatChanges, NewLink, Visibility};
use abeam_testkit::{Mishap, MongoProxy, Mongod, Nats, Process};
use serde_json::{Value, json};
use tempfile::TempDir;

use super::deletions::{HalfUpload, boats_with_traces};
use crate::club::*;
use crate::replicas::Replicas;

const IN_USE: &str = "another relay is using it";
const WAITED: &str = "has fallen silent";

fn relay(store: &str) -> Command {
    abeam(&["relay", "--listen", "127.0.0.1:0", "--log-format", "json", "--store", store])
}

/// A relay with temporary files of its own, so that it sees no other relay's lock file.
fn on_another_machine(store: &str, folder: &TempDir) -> Command {
    let mut command = relay(store);
    command.env("TMPDIR", folder.path());
    command
}

fn serving(mut command: Command) -> (Process, Api) {
    let process = Process::start(&mut command);
    let listening: Value = serde_json::from_str(&process.line_with(r#""listening""#)).unwrap();
    let url = listening["address"].as_str().unwrap().parse().unwrap();
    (process, Api::new(url).unwrap())
}

#[tokio::test]
async fn a_second_relay_is_refused_and_the_first_serves_on() {
    let mongod = Mongod::start();
    let proxy = MongoProxy::start(mongod.port);
    let club = Club::open(&["--store", &proxy.url()]);
    let folder = TempDir::new().unwrap();
    for mut second in [relay(&mongod.url()), on_another_machine(&mongod.url(), &folder)] {
        let complaint = complaint_of(&mut second);
        assert!(complaint.contains(IN_USE) && complaint.contains("--nats"), "{complaint}");
    }
    club.member("ana").await;

    proxy.go_down();
    assert!(complaint_of(&mut relay(&mongod.url())).contains(IN_USE), "the first is only cut off");
}

#[tokio::test]
async fn a_relay_that_was_killed_is_replaced_without_waiting_even_from_another_machine() {
    let mut club = Club::on_mongodb(&[]);
    club.restart().await;
    assert!(!club.relay.stderr().contains(WAITED));
    club.relay.kill();
    let folder = TempDir::new().unwrap();
    let (heir, _) = serving(on_another_machine(club.store(), &folder));
    assert!(!heir.stderr().contains(WAITED), "{}", heir.stderr());
}

#[tokio::test]
async fn a_paused_relay_that_has_been_replaced_answers_nothing_from_its_memory_and_stops() {
    let mut club = Club::on_mongodb(&[]);
    let ana = club.member("ana").await;
    club.relay.signal("STOP");
    let folder = TempDir::new().unwrap();
    let (heir, api) = serving(on_another_machine(club.store(), &folder));
    assert!(heir.stderr().contains(WAITED));
    api.with_token(ana.token().cloned()).log_out().await.unwrap();

    // This request is waiting in the socket when the relay wakes.
    let wake = async {
        tokio::time::sleep(std::time::Duration::from_millis(200)).await;
        club.relay.signal("CONT");
    };
    let (outcome, ()) = tokio::join!(ana.me(), wake);
    assert!(matches!(outcome.unwrap_err().status(), None | Some(503)));
    assert!(!club.relay.wait().success());
    assert!(club.relay.stderr().contains("another relay has taken the store over"));
}

#[tokio::test]
async fn a_relay_that_was_replaced_while_it_was_cut_off_changes_nothing_when_it_is_back() {
    let mongod = Mongod::start();
    let proxy = MongoProxy::start(mongod.port);
    let mut club = Club::open(&["--store", &proxy.url()]);
    let ana = club.member("ana").await;
    proxy.go_down();
    let folder = TempDir::new().unwrap();
    let (_heir, api) = serving(on_another_machine(&mongod.url(), &folder));

    let mend = async {
        tokio::time::sleep(std::time::Duration::from_millis(200)).await;
        proxy.mend();
    };
    let (outcome, ()) = tokio::join!(ana.log_out(), mend);
    assert!(matches!(outcome.unwrap_err().status(), None | Some(503)));
    assert!(!club.relay.wait().success());
    assert_eq!(api.with_token(ana.token().cloned()).sessions().await.unwrap().sessions.len(), 1);
}

#[tokio::test]
async fn a_renewal_of_the_lease_that_hangs_does_not_make_a_relay_look_dead() {
    let mongod = Mongod::start();
    let proxy = MongoProxy::start(mongod.port);
    let _club = Club::open(&["--store", &proxy.url()]);
    proxy.arrange(&["update", "turns"], Mishap::Hold);
    poll(async || proxy.has_struck().then_some(())).await;
    let folder = TempDir::new().unwrap();
    assert!(complaint_of(&mut on_another_machine(&mongod.url(), &folder)).contains(IN_USE));
}

#[tokio::test]
async fn a_relay_that_runs_alone_and_a_cluster_keep_each_other_out() {
    let store = Replicas::start(1).await;
    let nats = Nats::start();
    let alone = Club::open(&["--store", &store.url()]);
    assert!(complaint_of(relay(&store.url()).args(["--nats", &nats.url()])).contains(IN_USE));
    drop(alone);

    let flags = ["--store", &store.url(), "--nats", &nats.url()];
    let first = Club::open(&flags);
    drop(Club::open(&flags));
    assert!(complaint_of(&mut relay(&store.url())).contains(IN_USE));
    drop(first);
    Club::open(&flags[..2]).member("ana").await;
}

/// Two relays of a cluster. The second reaches MongoDB through the proxy.
async fn cluster() -> (Club, Club, MongoProxy, (Replicas, Nats)) {
    let store = Replicas::start(1).await;
    let nats = Nats::start();
    let proxy = MongoProxy::start(store.0[0].port);
    let [one, other] =
        [store.url(), proxy.url()].map(|url| Club::open(&["--store", &url, "--nats", &nats.url()]));
    (one, other, proxy, (store, nats))
}

/// Pauses a relay as it is about to send MongoDB the request that holds `words`, and does something else
/// before it wakes. Returns the status of the paused request.
async fn overtaken(
    paused: &Club,
    proxy: &MongoProxy,
    words: &[&str],
    request: reqwest::RequestBuilder,
    meanwhile: impl Future<Output = ()>,
) -> u16 {
    proxy.arrange(words, Mishap::Hold);
    let overtake = async {
        poll(async || proxy.has_struck().then_some(())).await;
        paused.relay.signal("STOP");
        meanwhile.await;
        proxy.mend();
        paused.relay.signal("CONT");
    };
    tokio::join!(answer(request), overtake).0.0
}

#[tokio::test]
async fn a_relay_of_a_cluster_that_is_paused_in_mid_write_undoes_nothing() {
    let (one, other, proxy, _servers) = cluster().await;
    let ana = one.member("ana").await;
    let tern = ana.launch("Tern", Visibility::Public).await.id;
    let path = format!("/api/v1/boats/{tern}");
    let rename = other
        .request("PATCH", &path)
        .bearer_auth(ana.bearer())
        .json(&json!({ "name": "Sandpiper" }));
    let make_private = async {
        let mut changes = BoatChanges::new();
        changes.visibility = Some(Visibility::Private);
        ana.change_boat(tern, &changes).await.unwrap();
    };
    assert_ne!(
        overtaken(&other, &proxy, &["update", "Sandpiper"], rename, make_private).await,
        200
    );
    for relay in [&one, &other] {
        poll(async || (answer(relay.request("GET", &path)).await.0 == 404).then_some(())).await;
    }
    assert_eq!(ana.boat(tern).await.unwrap().name, "Tern");

    // A new record has no revision to be out of date, so here only the check of the claim can refuse it.
    let link = other
        .request("POST", &format!("{path}/links"))
        .bearer_auth(ana.bearer())
        .json(&NewLink::new());
    let delete = async { ana.delete_boat(tern).await.unwrap() };
    assert_eq!(overtaken(&other, &proxy, &["find", "links"], link, delete).await, 409);
    assert_eq!(ana.links().await.unwrap().links, []);
}

#[tokio::test]
async fn fixes_that_one_relay_stores_as_another_deletes_their_boat_are_cleared_away() {
    let (one, other, proxy, (store, _nats)) = cluster().await;
    let ana = one.member("ana").await;
    let tern = ana.launch("Tern", Visibility::Private).await.id;
    let upload = HalfUpload::begin(&other, &ana, &format!("boats/{tern}/track")).await;
    proxy.arrange(&["update", "fixes"], Mishap::Hold);
    let delete = async {
        poll(async || proxy.has_struck().then_some(())).await;
        ana.delete_boat(tern).await.unwrap();
        proxy.mend();
    };
    assert_eq!(tokio::join!(upload.finish(), delete).0, 404);
    poll(async || boats_with_traces(&store.url()).await.is_empty().then_some(())).await;
}
