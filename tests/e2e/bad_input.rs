//! Bad input gets a clear answer, and affects nobody else.

use abeam_nav::Time;
use abeam_protocol::api::Visibility;
use serde_json::json;
use tokio_tungstenite::tungstenite::Message;

use crate::club::*;
use crate::wire::Wire;

#[tokio::test]
async fn bad_frames_close_only_their_own_connection() {
    let club = Club::open(&[]);
    let ana = club.member("ana").await;
    let mut bystander = ana.watch_barcelona().await;
    let packed = |value| Message::binary(rmp_serde::to_vec(&value).unwrap());
    for (message, code, cause) in [
        (Message::text("hello"), 1003, "MessagePack"),
        (Message::binary(vec![0xc1, 0xff]), 4400, "malformed"),
        (Message::binary(vec![0x91; 10_000]), 4400, "malformed"),
        (Message::binary(vec![0; 2 << 20]), 1009, "256 KiB"),
        (packed(json!([1, 7])), 4400, "hello"),
        (packed(json!([0, 99])), 4426, "version 1"),
        (packed(json!([0, 1, "not a token"])), 4401, "token"),
        (packed(json!([0, 1, null, "not a key"])), 4403, "key"),
    ] {
        let mut wire = Wire::connect(&club).await;
        wire.send_raw(message).await;
        let (got, reason) = wire.closed().await;
        assert!(got == code && reason.contains(cause), "expected {code}, got {got}: {reason}");
    }

    club.report(&ana.launch("Tern", Visibility::Private).await, place(BARCELONA)).await;
    let next = soon(bystander.next()).await.unwrap();
    assert!(matches!(next, abeam_client::Event::Changed(_)), "{next:?}");
}

#[tokio::test]
async fn bad_fixes_are_named_and_the_rest_of_their_batch_is_stored() {
    let club = Club::open(&[]);
    let ana = club.member("ana").await;
    let tern = ana.launch("Tern", Visibility::Private).await;
    let mut wire = Wire::greeted(&club, Some(tern.tracker_key.expose())).await;
    let ms = now().unix_ms();
    let reports =
        [(ms, f64::NAN, 2.0), (ms, 91.0, 2.0), (ms, 41.0, 2.0), (ms + 3_600_000, 41.0, 2.0)];
    wire.send((3, 77, reports)).await;
    let ack = wire.message().await;
    assert_eq!([&ack[0], &ack[1]], [3, 77]);
    let rejected: Vec<(usize, String)> = serde_json::from_value(ack[2].clone()).unwrap();
    let expected = [(0, "latitude NaN"), (1, "latitude 91"), (3, "in the future")];
    assert_eq!(rejected.len(), expected.len());
    for ((index, reason), (expected, cause)) in rejected.into_iter().zip(expected) {
        assert!(index == expected && reason.contains(cause), "{reason}");
    }
    assert_eq!(ana.track(tern.id, Time::MIN..=Time::MAX).await.unwrap().len(), 1);
}

#[tokio::test]
async fn a_refused_message_leaves_its_connection_open() {
    let club = Club::open(&[]);
    let mut wire = Wire::greeted(&club, None).await;
    for (message, cause) in [
        (json!([2, 1000, 91, 0]), "latitude 91"),
        (json!([2, -5, 41, 2]), "radius_m"),
        (json!([3, 1, []]), "tracker key"),
    ] {
        wire.send(message).await;
        let fault = wire.message().await;
        assert!(fault[0] == 2 && fault[1].as_str().unwrap().contains(cause), "{fault}");
    }
    wire.send(json!([200, "a kind from the future"])).await;
    wire.send(json!([1, 42, "a field from the future"])).await;
    assert_eq!(wire.message().await[1], 42, "a pong");
}

#[tokio::test]
async fn bad_requests_get_a_problem_document_that_names_the_field() {
    let club = Club::open(&[]);
    let ana = club.member("ana").await;
    let tern = ana.launch("Tern", Visibility::Private).await;
    let osmand = |query| format!("/ingest/osmand?id={}&{query}", tern.tracker_key.expose());
    let (users, boats) = (|| "/api/v1/users".to_owned(), || "/api/v1/boats".to_owned());
    let huge = "x".repeat(3 << 20);
    for (method, path, body, status, field) in [
        ("POST", users(), "{\"username\":", 400, Some("username")),
        ("POST", users(), "nonsense", 400, Some("body")),
        ("POST", users(), r#"{"username":"ben"}"#, 400, Some("password")),
        ("POST", users(), r#"{"username":"ben","password":"short"}"#, 400, Some("password")),
        (
            "POST",
            users(),
            r#"{"username":{"$ne":""},"password":"long enough"}"#,
            400,
            Some("username"),
        ),
        ("POST", users(), r#"{"username":"<b>","password":"long enough"}"#, 400, Some("username")),
        ("POST", users(), &huge, 413, None),
        ("POST", boats(), r#"{"name":"Tern","visibility":"secret"}"#, 400, Some("visibility")),
        ("POST", boats(), r#"{"name":"  "}"#, 400, Some("name")),
        ("GET", format!("/api/v1/boats/{}/track?from=noon", tern.id), "", 400, Some("from")),
        ("GET", "/api/v1/boats/nonsense".into(), "", 404, None),
        ("PUT", boats(), "", 405, None),
        ("GET", "/api/v1/stream".into(), "", 400, None),
        ("GET", osmand("lat=91&lon=2"), "", 400, Some("lat")),
        ("GET", osmand("lat=41&lon=NaN"), "", 400, Some("lon")),
        ("GET", "/ingest/osmand?id=wrong&lat=41&lon=2".into(), "", 401, None),
    ] {
        let request = club.request(method, &path).bearer_auth(ana.bearer()).body(body.to_owned());
        let response = request.send().await.unwrap();
        assert_eq!(response.headers()["content-type"], "application/problem+json", "{path}");
        let problem: serde_json::Value = response.json().await.unwrap();
        assert!(
            problem["status"] == status && problem["field"].as_str() == field,
            "{path}: {problem}"
        );
    }
    assert_eq!(ana.boat(tern.id).await.unwrap().position, None);
}
