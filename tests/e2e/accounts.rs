//! Accounts, sessions, friends and boats.

use abeam_nav::{Fix, Time};
use abeam_protocol::api::{BoatChanges, Credentials, Friendship, Role, Visibility};
use abeam_protocol::stream::CloseCode;
use serde_json::json;

use crate::club::*;

#[tokio::test]
async fn the_documented_routes_work_with_plain_json() {
    let club = Club::open(&[]);
    let credentials = json!({"username": "ana", "password": PASSWORD});
    assert_eq!(answer(club.request("POST", "/api/v1/users").json(&credentials)).await.0, 201);
    let (_, login) = answer(club.request("POST", "/api/v1/sessions").json(&credentials)).await;
    let as_ana = |method, path: &str| {
        club.request(method, path).bearer_auth(login["token"].as_str().unwrap())
    };
    let (_, boat) = answer(as_ana("POST", "/api/v1/boats").json(&json!({"name": "Tern"}))).await;
    let [id, key] = ["id", "tracker_key"].map(|field| boat[field].as_str().unwrap());

    let report = format!(
        "/ingest/osmand?id={key}&lat=41.3701&lon=2.1902&timestamp=1780000000&speed=5.4&bearing=212"
    );
    assert_eq!(answer(club.request("POST", &report)).await.0, 200);
    let position = json!({
        "time": "2026-05-28T20:26:40Z", "lat": 41.3701, "lon": 2.1902,
        "sog_kn": 5.4, "cog_deg": 212.0, "heading_deg": null,
    });
    let (_, boat) = answer(as_ana("GET", &format!("/api/v1/boats/{id}"))).await;
    assert_eq!(
        [&boat["name"], &boat["visibility"], &boat["position"]],
        [&json!("Tern"), &json!("friends"), &position]
    );
    let track =
        format!("/api/v1/boats/{id}/track?from=2026-05-28T00:00:00Z&to=2026-05-29T00:00:00Z");
    assert_eq!(answer(as_ana("GET", &track)).await.1, json!({"fixes": [position], "next": null}));
    for path in ["/healthz", "/readyz", "/metrics", "/api/v1/openapi.json"] {
        assert_eq!(answer(club.request("GET", path)).await.0, 200, "{path}");
    }
}

#[tokio::test]
async fn usernames_are_unique_whatever_their_case_and_only_the_environment_makes_an_admin() {
    let club = Club::open(&[]);
    assert_eq!(club.member("Ana").await.me().await.unwrap().role, Role::User);
    assert_eq!(club.log_in("admin").await.me().await.unwrap().role, Role::Admin);
    assert_eq!(club.log_in("ANA").await.me().await.unwrap().username, "Ana");
    let visitor = club.visitor();
    assert_eq!(status(visitor.register(&Credentials::new("aNA", PASSWORD)).await), 409);
    let wrong_password = visitor.log_in(&Credentials::new("Ana", "not her password")).await;
    assert_eq!(wrong_password, visitor.log_in(&Credentials::new("nobody", PASSWORD)).await);
    assert_eq!(status(wrong_password), 401);
}

#[tokio::test]
async fn revoking_a_session_closes_its_stream_and_outlasts_a_restart() {
    let mut club = Club::open(&[]);
    let (lost_phone, laptop) = (club.member("ana").await, club.log_in("ana").await);
    let mut stream = lost_phone.watch_barcelona().await;
    let sessions = laptop.sessions().await.unwrap().sessions;
    laptop.revoke_session(sessions.iter().find(|it| !it.current).unwrap().id).await.unwrap();
    assert_eq!(refusal(&mut stream).await, Some(CloseCode::BAD_TOKEN));

    club.restart().await;
    assert_eq!(status(lost_phone.me().await), 401);
    laptop.log_out().await.unwrap();
    assert_eq!(status(laptop.me().await), 401);
}

#[tokio::test]
async fn a_session_expires_even_on_an_open_stream() {
    let club = Club::open(&["--session-s", "2"]);
    let ana = club.member("ana").await;
    let mut stream =
        abeam_client::Stream::open(&club.url, abeam_client::Identity::user(ana.token().cloned()));
    assert_eq!(refusal(&mut stream).await, Some(CloseCode::BAD_TOKEN));
    assert_eq!(status(ana.me().await), 401);
}

#[tokio::test]
async fn a_boat_is_seen_only_while_friendship_and_visibility_allow() {
    let club = Club::open(&[]);
    let (ana, ben) = (club.member("ana").await, club.member("ben").await);
    let tern = ana.launch("Tern", Visibility::Friends).await;
    club.report(&tern, place(BARCELONA)).await;
    let mut view = ben.watch_barcelona().await;
    assert_eq!(ben.befriend("ana").await.unwrap().status, Friendship::Asked);
    assert_eq!(status(ben.boat(tern.id).await), 404);

    assert_eq!(ana.befriend("ben").await.unwrap().status, Friendship::Friends);
    until_boats(&mut view, 1).await;
    let mut changes = BoatChanges::new();
    changes.visibility = Some(Visibility::Private);
    assert_eq!(status(ben.change_boat(tern.id, &changes).await), 403);
    ana.change_boat(tern.id, &changes).await.unwrap();
    until_boats(&mut view, 0).await;
    assert_eq!(ben.boats().await.unwrap().boats, []);

    changes.visibility = Some(Visibility::Friends);
    ana.change_boat(tern.id, &changes).await.unwrap();
    until_boats(&mut view, 1).await;
    ana.unfriend("ben").await.unwrap();
    until_boats(&mut view, 0).await;
    assert_eq!(ana.befriend("ben").await.unwrap().status, Friendship::Asked, "both must ask again");
}

#[tokio::test]
async fn a_long_track_comes_in_pages_and_goes_with_its_boat() {
    let club = Club::on_mongodb(&[]);
    let ana = club.member("ana").await;
    let (tern, start) =
        (ana.launch("Tern", Visibility::Private).await, now().plus_seconds(-30_000.0));
    let times: Vec<_> = (0..21_000).map(|second| start.plus_ms(1000 * second)).collect();
    club.upload(&tern, times.iter().map(|&time| Fix::new(time, place(BARCELONA)))).await;
    let track = ana.track(tern.id, Time::MIN..=Time::MAX).await.unwrap();
    assert!(track.iter().map(|fix| fix.time).eq(times));

    ana.delete_boat(tern.id).await.unwrap();
    assert_eq!(status(ana.boat(tern.id).await), 404);
    let report = format!("/ingest/osmand?id={}&lat=1&lon=2", tern.tracker_key.expose());
    assert_eq!(answer(club.request("GET", &report)).await.0, 401);
}

#[tokio::test]
async fn no_secret_reaches_the_log_or_the_store() {
    let mut club = Club::open(&[]);
    let ana = club.member("ana").await;
    let tern = ana.launch("Tern", Visibility::Friends).await;
    club.report(&tern, place(BARCELONA)).await;
    club.upload(&tern, [Fix::new(now(), place(BARCELONA))]).await;
    drop(ana.watch_barcelona().await);
    club.relay.signal("TERM");
    club.relay.wait();

    let mut written = club.relay.stderr();
    assert!(written.contains("/ingest/osmand"), "requests are logged");
    for file in std::fs::read_dir(club.folder.path()).unwrap() {
        written += &String::from_utf8_lossy(&std::fs::read(file.unwrap().path()).unwrap());
    }
    assert!(written.contains("Tern") && written.contains("$argon2id$"), "the store is read");
    for secret in [PASSWORD, ana.bearer(), tern.tracker_key.expose()] {
        assert!(!written.contains(secret));
    }
}
