//! Buoys, their photos, and alerts.

use abeam_client::{BuoyQuery, Event};
use abeam_nav::files;
use abeam_protocol::api::{
    BuoyContent, BuoyKind, BuoyPage, BuoyState, Comparison, Jellyfish, NewAlert, NoticeKind,
    Verdict,
};
use abeam_protocol::stream::{Replica, Watch};
use serde_json::{Value, json};

use crate::club::*;

const HOSTILE: &str = "</desc><script>alert('ahoy')</script> & \"⛵\"\nsecond line";

fn texts(replica: &Replica) -> Vec<&str> {
    replica.buoys().map(|buoy| buoy.text.as_str()).collect()
}

on_both_stores! {
    async fn an_author_drops_edits_moves_and_deletes_a_buoy_while_others_watch(club) {
        let (ana, mut view) = (club.member("ana").await, club.visitor().watch_barcelona().await);
        let mut content = BuoyContent::new(41.37, 2.21, BuoyKind::Jellyfish, "Blue ones");
        (content.jellyfish, content.swimming) = (Some(Jellyfish::CannotSwim), Some(2));
        content.compared_to_usual = Some(Comparison::Worse);
        let buoy = ana.create_buoy(&content).await.unwrap();
        until(&mut view, |it| texts(it) == ["Blue ones"]).await;
        assert_eq!(view.replica().buoys().next().unwrap().reading.as_deref(), Some("cannot_swim"));

        let patch = club.request("PATCH", &format!("/api/v1/buoys/{}", buoy.id)).bearer_auth(ana.bearer());
        let (_, edited) = answer(patch.json(&json!({"text": "Fewer now", "swimming": null}))).await;
        let kept = ["jellyfish", "swimming", "compared_to_usual", "author"].map(|field| edited[field].clone());
        assert_eq!(kept, [json!("cannot_swim"), Value::Null, json!("worse"), json!("ana")]);
        until(&mut view, |it| texts(it) == ["Fewer now"]).await;

        club.restart().await;
        let mut far_view = club.visitor().watch(Watch::around(place("39.5,2.6"), 5000.0).with_buoys()).await;
        let mut late_view = club.visitor().watch_barcelona().await;
        until(&mut late_view, |it| texts(it) == ["Fewer now"]).await;
        (content.lat, content.lon) = (39.5, 2.6);
        ana.change_buoy(buoy.id, &content).await.unwrap();
        until(&mut late_view, |it| texts(it).is_empty()).await;
        until(&mut far_view, |it| texts(it) == ["Blue ones"]).await;
        ana.delete_buoy(buoy.id).await.unwrap();
        until(&mut far_view, |it| texts(it).is_empty()).await;
        assert_eq!(status(ana.buoy(buoy.id).await), 404);
    }

    async fn buoys_are_found_by_box_circle_and_kind_in_pages_across_the_date_line(club) {
        let (ana, mut ids) = (club.member("ana").await, Vec::new());
        for (at, kind) in [
            ("-17,179.99", BuoyKind::Hazard),
            ("-17,-179.99", BuoyKind::Anchorage),
            (BARCELONA, BuoyKind::Hazard),
            ("-17.0125,179.987", BuoyKind::Hazard),
            ("-17,180", BuoyKind::Note),
        ] {
            ids.push(ana.drop_buoy(at, kind).await.id);
        }
        let visitor = club.visitor();
        let found = async |query: BuoyQuery| {
            let (mut page, mut found) = (visitor.buoys(&query.in_pages_of(2)).await.unwrap(), Vec::new());
            loop {
                found.extend(page.buoys.iter().map(|buoy| ids.iter().position(|&id| id == buoy.id).unwrap()));
                let Some(next) = page.next else { return found };
                page = visitor.next_page::<BuoyPage>(&next).await.unwrap();
            }
        };
        let fiji = || BuoyQuery::within("179,-18,-179,-16".parse().unwrap());
        assert_eq!(found(fiji()).await, [4, 3, 1, 0]);
        assert_eq!(found(fiji().of_kinds(&[BuoyKind::Hazard, BuoyKind::Note])).await, [4, 3, 0]);
        assert_eq!(found(BuoyQuery::around(place("-17,180"), 1500.0)).await, [4, 1, 0], "not the box's corner");
        assert_eq!(found(BuoyQuery::default()).await, [4, 3, 2, 1, 0]);

        let mut view = visitor.watch(Watch::around(place("-17,180"), 3000.0).with_buoys()).await;
        until(&mut view, |it| it.buoys().count() == 4).await;
    }

    async fn jellyfish_expire_unless_confirmed_and_three_voices_sink_a_hazard(club) {
        let (ana, ben) = (club.member("ana").await, club.member("ben").await);
        let mut view = club.visitor().watch_barcelona().await;
        let mut content = BuoyContent::new(41.37, 2.21, BuoyKind::Jellyfish, "Two days old");
        content.observed = Some(now().plus_seconds(4.0 - 48.0 * 3600.0));
        let buoy = ana.create_buoy(&content).await.unwrap();
        until(&mut view, |it| it.buoys().count() == 1).await;
        until(&mut view, |it| it.buoys().count() == 0).await;
        assert_eq!(ben.buoy(buoy.id).await.unwrap().state, BuoyState::Expired);
        assert_eq!(ben.buoys(&BuoyQuery::default()).await.unwrap().buoys, []);
        let confirmed = ben.confirm_buoy(buoy.id, Verdict::StillThere).await.unwrap();
        assert!(confirmed.expires.unwrap().seconds_since(now()) > 47.9 * 3600.0);
        until(&mut view, |it| it.buoys().count() == 1).await;

        let (rock, cai, dora) = (ana.drop_buoy(BARCELONA, BuoyKind::Hazard).await, club.member("cai").await, club.member("dora").await);
        let mut states = Vec::new();
        for (voice, verdict) in [(&ben, Verdict::Gone), (&ben, Verdict::Gone), (&cai, Verdict::Gone), (&dora, Verdict::Gone), (&cai, Verdict::StillThere)] {
            let rock = voice.confirm_buoy(rock.id, verdict).await.unwrap();
            states.push((rock.gone, rock.state == BuoyState::Afloat));
        }
        assert_eq!((rock.expires, states), (None, vec![(1, true), (1, true), (2, true), (3, false), (0, true)]));
    }

    async fn an_alert_is_told_live_and_waits_in_the_inbox(club) {
        let (ana, ben) = (club.member("ana").await, club.member("ben").await);
        let mut alert = NewAlert::new(41.37, 2.21, 2000.0, vec![BuoyKind::Jellyfish]);
        alert.name = "our beach".into();
        let alert = ben.add_alert(&alert).await.unwrap();
        club.restart().await;
        let mut stream = ben.watch(Watch::new(1.0)).await;
        ana.drop_buoy(BARCELONA, BuoyKind::Note).await;
        ana.drop_buoy("41.39,2.21", BuoyKind::Jellyfish).await;
        ben.drop_buoy(BARCELONA, BuoyKind::Jellyfish).await;
        let first = ana.drop_buoy("41.38,2.21", BuoyKind::Jellyfish).await;
        let Event::Notice(told) = until_event(&mut stream, |it| matches!(it, Event::Notice(_))).await else { unreachable!() };
        assert_eq!((told.buoy, told.text.as_str()), (Some(first.id), "New buoy 1111 m from our beach: jellyfish"));

        drop(stream);
        ana.change_buoy(first.id, &first.content).await.unwrap();
        let second = ana.drop_buoy(BARCELONA, BuoyKind::Jellyfish).await;
        club.restart().await;
        let notices = poll(async || Some(ben.inbox().await.unwrap().notices).filter(|it| it.len() > 1)).await;
        let told: Vec<_> = notices.iter().map(|it| (it.kind, it.buoy.unwrap())).collect();
        assert_eq!(told, [(NoticeKind::Alert, second.id), (NoticeKind::Alert, first.id)]);
        ben.mark_notice(notices[0].id, true).await.unwrap();
        assert_eq!(ben.unread().await.unwrap().notices, notices[1..]);
        ben.delete_alert(alert.id).await.unwrap();
        assert_eq!(ben.alerts().await.unwrap().alerts, []);
    }
}

#[tokio::test]
async fn exports_keep_text_as_text() {
    let club = Club::open(&[]);
    let ana = club.member("ana").await;
    let mut content = BuoyContent::new(-17.5, 179.25, BuoyKind::WaterClarity, HOSTILE);
    content.clarity = Some(9);
    ana.create_buoy(&content).await.unwrap();
    ana.drop_buoy(BARCELONA, BuoyKind::Note).await;
    let fiji = BuoyQuery::within("179,-18,-179,-16".parse().unwrap());

    let geojson: Value =
        serde_json::from_slice(&ana.buoys_as_geojson(&fiji).await.unwrap()).unwrap();
    let [feature] = &geojson["features"].as_array().unwrap()[..] else { panic!("{geojson}") };
    assert_eq!(
        [&feature["geometry"]["coordinates"], &feature["properties"]["text"]],
        [&json!([179.25, -17.5]), &json!(HOSTILE)]
    );
    let gpx = files::read(&ana.buoys_as_gpx(&fiji).await.unwrap()[..]).unwrap();
    let [waypoint] = &gpx.waypoints[..] else { panic!("{gpx:?}") };
    assert_eq!(
        (waypoint.name.as_deref(), waypoint.description.as_deref()),
        (Some("water clarity: 9"), Some(HOSTILE))
    );
}

#[tokio::test]
async fn a_bad_buoy_names_its_field() {
    let club = Club::open(&[]);
    let ana = club.member("ana").await;
    for (field, value) in [
        ("lat", json!(91)),
        ("kind", json!("kraken")),
        ("clarity", json!(11)),
        ("clarity", json!(-1)),
        ("jellyfish", json!("many")),
        ("diving", json!(0)),
        ("text", json!("x".repeat(2001))),
        ("text", json!("\u{1b}[2J")),
        ("observed", json!("2999-01-01T00:00:00Z")),
    ] {
        let mut body = json!({"lat": 41, "lon": 2, "kind": "water_clarity"});
        body[field] = value;
        let (status, problem) =
            answer(club.request("POST", "/api/v1/buoys").bearer_auth(ana.bearer()).json(&body))
                .await;
        assert_eq!((status, problem["field"].as_str()), (400, Some(field)), "{problem}");
    }
    for (query, field) in [
        ("bbox=1,2,3", "bbox"),
        ("kind=kraken", "kind"),
        ("lat=1&lon=2&radius_m=NaN", "radius_m"),
        ("limit=0", "limit"),
    ] {
        assert_eq!(
            answer(club.request("GET", &format!("/api/v1/buoys?{query}"))).await.1["field"],
            field
        );
    }
    assert_eq!(ana.buoys(&BuoyQuery::default()).await.unwrap().buoys, []);
}

#[tokio::test]
async fn photos_are_served_as_jpeg_and_refused_past_their_limits() {
    let club = Club::open(&[]);
    let ana = club.member("ana").await;
    let buoy = ana.drop_buoy(BARCELONA, BuoyKind::Photo).await.id;
    let added = ana.add_photo(buoy, photo()).await.unwrap();
    assert_eq!(club.visitor().buoy(buoy).await.unwrap().photos, std::slice::from_ref(&added));
    for (path, width) in [(&added.path, 400), (&added.thumbnail_path, 320)] {
        let jpeg = club.visitor().download(path).await.unwrap();
        assert_eq!(
            image::load_from_memory_with_format(&jpeg, image::ImageFormat::Jpeg).unwrap().width(),
            width
        );
    }

    assert!(
        ana.add_photo(buoy, b"GIF89a".to_vec())
            .await
            .unwrap_err()
            .to_string()
            .ends_with("this is GIF")
    );
    assert_eq!(status(ana.add_photo(buoy, vec![0xff; 21 << 20]).await), 413);
    assert_eq!(status(club.member("ben").await.add_photo(buoy, vec![0xff; 15 << 20]).await), 403);
    for _ in 1..6 {
        ana.add_photo(buoy, photo()).await.unwrap();
    }
    assert_eq!(status(ana.add_photo(buoy, photo()).await), 409);
    ana.delete_photo(buoy, added.id).await.unwrap();
    assert_eq!(status(ana.download(&added.path).await), 404);
}
