//! Streams through restarts, outages and silence.

use abeam_client::{Event, Feed, FeedEvent};
use abeam_nav::{Fix, Time};
use abeam_protocol::api::Visibility;
use abeam_protocol::stream::{Change, Watch};

use crate::club::*;
use crate::wire::Wire;

#[tokio::test]
async fn a_viewer_and_a_feed_ride_out_a_crash_by_themselves() {
    let mut club = Club::open(&[]);
    let ana = club.member("ana").await;
    let tern = ana.launch("Tern", Visibility::Public).await;
    let fixes = [-2.0, -1.0].map(|ago| Fix::new(now().plus_seconds(ago), place(BARCELONA)));
    club.upload(&tern, [fixes[0]]).await;
    let mut view = club.visitor().watch_barcelona().await;
    until_boats(&mut view, 1).await;

    club.relay.kill();
    let mut feed = Feed::open(&club.url, tern.tracker_key);
    feed.push(fixes[1]);
    assert!(matches!(soon(feed.next()).await, Ok(FeedEvent::Delayed { .. })));
    until_event(&mut view, |event| matches!(event, Event::Disconnected { .. })).await;
    club.restart().await;
    while feed.unanswered() > 0 {
        soon(feed.next()).await.unwrap();
    }

    let change = until_event(&mut view, |event| matches!(event, Event::Changed(_))).await;
    let moved_once = |it: &[Change]| matches!(it, [Change::Boat(seen)] if seen.fix == fixes[1]);
    assert!(matches!(&change, Event::Changed(changes) if moved_once(changes)), "{change:?}");
    assert_eq!(ana.track(tern.id, Time::MIN..=Time::MAX).await.unwrap().len(), 2);
}

#[tokio::test]
async fn the_live_picture_does_not_wait_for_the_store_but_an_acknowledgement_does() {
    let club = Club::on_mongodb(&[]);
    let tern = club.member("ana").await.launch("Tern", Visibility::Public).await;
    let mut view = club.visitor().watch_barcelona().await;
    let mongod = &club.mongod.as_ref().unwrap().process;
    mongod.signal("STOP");

    let mut feed = Feed::open(&club.url, tern.tracker_key);
    feed.push(Fix::new(now(), place(BARCELONA)));
    let outage = async {
        until_boats(&mut view, 1).await;
        assert_eq!(answer(club.request("GET", "/readyz")).await.0, 503);
        assert_eq!(answer(club.request("GET", "/healthz")).await.0, 200);
    };
    let answered = async |feed: &mut Feed| {
        while !matches!(feed.next().await.unwrap(), FeedEvent::Answered { .. }) {}
    };
    tokio::select! {
        () = outage => {}
        () = answered(&mut feed) => panic!("acknowledged what is not stored"),
    }
    mongod.signal("CONT");
    soon(answered(&mut feed)).await;
    assert_eq!(answer(club.request("GET", "/readyz")).await.0, 200);
}

#[tokio::test]
async fn a_dead_connection_is_dropped_and_a_quiet_one_is_kept() {
    let club = Club::open(&["--idle-timeout-s", "3"]);
    let mut quiet = club.visitor().watch_barcelona().await;
    // It is not read, so it answers no ping.
    let _dead = Wire::greeted(&club, None).await;
    poll(async || (club.metric("streams").await == 1).then_some(())).await;
    club.relay.line_with("pings went unanswered");
    assert_eq!(quiet.try_next(), Ok(None));
}

#[tokio::test]
async fn shutting_down_tells_each_client_to_come_back() {
    let mut club = Club::open(&[]);
    let wire = Wire::greeted(&club, None).await;
    club.relay.signal("TERM");
    assert_eq!(wire.closed().await.0, 1001);
    assert!(club.relay.wait().success());
    club.relay.line_with(r#""message":"stopped""#);
}

#[tokio::test]
async fn a_boats_look_is_checked_streamed_and_kept() {
    use abeam_protocol::api::{BoatChanges, Model};
    let mut club = Club::open(&[]);
    let ana = club.member("ana").await;
    let tern = ana.launch("Tern", Visibility::Public).await;
    club.report(&tern, place(BARCELONA)).await;
    let mut view = club.visitor().watch_barcelona().await;

    let mut changes = BoatChanges::new();
    let look = changes.look.insert(Default::default());
    (look.model, look.hull_colour, look.sail_number) =
        (Some(Model::Dinghy), "#1E50a0".parse().ok(), Some("esp 42".into()));
    let look = ana.change_boat(tern.id, &changes).await.unwrap().look;
    assert_eq!(
        (look.hull_colour.unwrap().0, look.sail_number.as_deref()),
        ([30, 80, 160], Some("ESP 42"))
    );
    until(&mut view, |replica| replica.boats().any(|it| it.card.look() == look)).await;
    club.restart().await;
    assert_eq!(club.visitor().boat(tern.id).await.unwrap().look, look);

    for (field, value) in [("model", "ark"), ("sail_colour", "red"), ("sail_number", "<b>")] {
        let request =
            club.request("PATCH", &format!("/api/v1/boats/{}", tern.id)).bearer_auth(ana.bearer());
        let (status, problem) =
            answer(request.json(&serde_json::json!({"look": {field: value}}))).await;
        assert_eq!(
            (status, problem["field"].as_str().unwrap()),
            (400, format!("look.{field}").as_str())
        );
    }
}

/// A window's loop runs inside one task, and tokio allows a task 128 messages between yields.
#[tokio::test(flavor = "multi_thread")]
async fn a_loop_that_never_yields_goes_on_getting_frames() {
    let club = Club::open(&["--tick-hz", "100"]);
    let mut stream = club.visitor().watch_barcelona().await;
    for _ in 0..140 {
        stream.watch(Watch::around(place(BARCELONA), 5000.0));
        abeam_testkit::eventually("an answer", || {
            stream.try_next().unwrap().filter(|it| *it == Event::Watching)
        });
    }
}
