//! Each phone app, speaking as it really does.

use abeam_nav::Time;
use abeam_protocol::api::Visibility;
use serde_json::json;

use crate::club::*;

/// The status, the outcome and the body.
async fn reply(request: reqwest::RequestBuilder) -> (u16, String, String) {
    let response = request.send().await.unwrap();
    let outcome =
        response.headers().get("abeam-outcome").map_or("", |it| it.to_str().unwrap()).to_owned();
    (response.status().as_u16(), outcome, response.text().await.unwrap())
}

#[tokio::test]
async fn every_app_is_read_in_its_own_units_and_gets_the_reply_it_expects() {
    let club = Club::open(&[]);
    let ana = club.member("ana").await;
    let (tern, start) =
        (ana.launch("Tern", Visibility::Private).await, now().unix_ms() / 1000 - 100);
    let key = tern.tracker_key.expose();
    let form = |second| {
        format!(
            "id={key}&timestamp={}&lat=41.37&lon=2.21&speed=9.72&bearing=212&accuracy=0&batt=81",
            start + second
        )
    };
    let app = |second| {
        format!(
            "/ingest/osmand?id={key}&lat=41.37&lon=2.21&timestamp={}&speed=5&bearing=212",
            (start + second) * 1000
        )
    };
    let coords =
        json!({"latitude": 41.37, "longitude": 2.21, "speed": 5, "heading": 212, "accuracy": 4.5});
    let traccar_9 = json!({"device_id": key, "location": {"timestamp": Time::from_unix_ms((start + 2) * 1000), "coords": coords}});
    let owntracks = json!({"_type": "location", "lat": 41.37, "lon": 2.21, "tst": start + 5, "vel": 18, "cog": 212, "tid": "an"});
    for (request, body) in [
        (club.request("POST", &format!("/ingest/osmand?{}", form(0))), ""),
        (
            club.request("POST", "/ingest/osmand")
                .header("content-type", "application/x-www-form-urlencoded")
                .body(form(1)),
            "",
        ),
        (club.request("POST", "/ingest/osmand").json(&traccar_9), ""),
        (club.request("GET", &format!("{}&speed_unit=mps", app(3))), ""),
        (club.request("GET", &app(4)).header("user-agent", "OsmAnd~ 5.1.9"), ""),
        (
            club.request("POST", "/ingest/owntracks").basic_auth("ana", Some(key)).json(&owntracks),
            "[]",
        ),
    ] {
        assert_eq!(reply(request).await, (200, "live".into(), body.into()));
    }
    let track = ana.track(tern.id, Time::MIN..=Time::MAX).await.unwrap();
    let read: Vec<_> = track
        .iter()
        .map(|it| (it.time.unix_ms() / 1000 - start, it.lat, it.sog_kn, it.cog_deg))
        .collect();
    assert_eq!(
        read,
        (0..6).map(|second| (second, 41.37, Some(9.72), Some(212.0))).collect::<Vec<_>>()
    );
}

on_both_stores! {
    async fn nothing_that_a_phone_sends_jams_its_queue_or_misplaces_its_boat(club) {
        let ana = club.member("ana").await;
        let (tern, start) = (ana.launch("Tern", Visibility::Private).await, now().unix_ms() / 1000 - 100);
        let key = tern.tracker_key.expose();
        let at = |second: i64, place: &str| format!("timestamp={}&location={place}", start + second);
        for (query, outcome) in [
            (at(0, "41.37,2.21"), "live"),
            (at(20 - 1024 * 7 * 86_400, "41.3702,2.21"), "live"),
            (at(0, "41.37,2.21"), "duplicate"),
            (at(10, "41.3701,2.21"), "late"),
            (at(30, "45,9"), "implausible"),
            (at(31, "41.371,2.21&accuracy=2000"), "implausible"),
            (at(32, "0,0"), "no_position"),
            ("notificationToken=x".into(), "no_position"),
            (at(9000, "41.37,2.21"), "future"),
        ] {
            let (status, told, _) = reply(club.request("POST", &format!("/ingest/osmand?id={key}&{query}"))).await;
            assert_eq!((status, told.as_str()), (200, outcome), "{query}");
        }
        for body in ["", r#"{"_type":"waypoints","waypoints":[]}"#, r#"{"_type":"location","t":"p","lat":1,"lon":1,"tst":1}"#] {
            let request = club.request("POST", "/ingest/owntracks").basic_auth("ana", Some(key)).body(body);
            assert_eq!(reply(request).await, (200, "no_position".into(), "[]".into()));
        }
        let counts = json!({"live": 2, "late": 1, "duplicate": 1, "implausible": 2, "future": 1, "no_position": 5});
        assert_eq!(json!(ana.boat(tern.id).await.unwrap().reports), counts);
        assert_eq!(club.metric(r#"reports_total{outcome="implausible"}"#).await, 2);

        for _ in 0..2 {
            assert_eq!(ana.boat(tern.id).await.unwrap().position.unwrap().lat, 41.3702);
            let track = ana.track(tern.id, Time::MIN..=Time::MAX).await.unwrap();
            assert_eq!(track.iter().map(|fix| fix.lat).collect::<Vec<_>>(), [41.37, 41.3701, 41.3702]);
            club.restart().await;
        }
    }
}

#[tokio::test]
async fn a_phone_is_told_to_keep_a_good_fix_that_the_store_cannot_take() {
    let mut club = Club::on_mongodb(&[]);
    let tern = club.member("ana").await.launch("Tern", Visibility::Public).await;
    club.mongod.as_mut().unwrap().process.kill();
    let (key, fix) =
        (tern.tracker_key.expose(), json!({"_type": "location", "lat": 41.37, "lon": 2.21}));
    let replies = tokio::join!(
        reply(club.request("GET", &format!("/ingest/osmand?id={key}&lat=41.37&lon=2.21"))),
        reply(club.request("POST", "/ingest/owntracks").basic_auth("ana", Some(key)).json(&fix)),
        reply(club.request("GET", &format!("/ingest/osmand?id={key}"))),
    );
    assert_eq!([replies.0.0, replies.1.0, replies.2.0], [503, 503, 200]);
    assert!(
        club.visitor().boat(tern.id).await.unwrap().position.is_some(),
        "the live boat moves all the same"
    );
}
