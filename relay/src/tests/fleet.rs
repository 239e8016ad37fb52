use abeam_protocol::ZoneId;
use abeam_protocol::api::Visibility::{Friends, Private, Public};
use abeam_protocol::api::{FixOutcome, NewRoute, NewZone, Placement, RouteActivation, Waypoint};

use super::*;
use crate::domains::fleet::FixRejection;
use crate::foundations::access::Requester::{Anyone, User};
use crate::use_cases::{delete_boat, delete_track};

#[tokio::test]
async fn each_fix_is_judged_against_the_clock_and_the_newest_before_it() {
    let relay = TestRelay::start().await;
    let tern = relay.boat(relay.user("ana").await, Public).await;
    relay.sail(tern, 0.0, minutes(1)).await;
    let now = relay.now();
    let fix = |seconds, north_m| Fix::new(now.plus_seconds(seconds), at(north_m, 0.0));

    let sent = vec![fix(2.0, 50_000.0), fix(-7.0, 160.0), fix(0.0, 180.0), fix(1.0, 183.0)];
    let (outcomes, _) = ingest::admit(&relay, tern, sent, now).unwrap();
    assert_eq!(
        outcomes,
        [FixOutcome::Late, FixOutcome::Duplicate, FixOutcome::Live, FixOutcome::Implausible]
    );
    assert!(relay.fleet.check_fix(tern, fix(60.0, 0.0), now).is_ok());
    assert!(matches!(
        relay.fleet.check_fix(tern, fix(61.0, 0.0), now),
        Err(FixRejection::Future { .. })
    ));
}

#[tokio::test]
async fn a_live_only_link_stops_showing_a_position_once_it_is_half_an_hour_old() {
    let relay = TestRelay::start().await;
    let ana = relay.user("ana").await;
    let tern = relay.boat(ana, Private).await;
    relay.sail(tern, 0.0, minutes(1)).await;
    let last = relay.now();
    let guest = Requester::Guest { boat: tern, history_from: None };

    relay.pass(minutes(29));
    assert_eq!(relay.shown(guest, tern), Some(last));
    relay.pass(minutes(2));
    assert_eq!([relay.shown(guest, tern), relay.shown(User(ana), tern)], [None, Some(last)]);
}

#[tokio::test]
async fn a_zone_and_a_block_hold_at_once_and_after_a_restart() {
    let mut relay = TestRelay::start().await;
    let [ana, ben, cai] =
        [relay.user("ana").await, relay.user("ben").await, relay.user("cai").await];
    let tern = relay.boat(ana, Friends).await;
    for (from, to) in [(ana, ben), (ben, ana), (ana, cai), (cai, ana)] {
        relay.friends.ask(from, to).await.unwrap();
    }
    relay.sail(tern, 0.0, minutes(10)).await;
    let home = NewZone::new(at(1800.0, 0.0).lat(), at(1800.0, 0.0).lon(), 290.0);
    relay.accounts.add_zone(ana, ZoneId(1), home).await.unwrap();
    relay.friends.block(ana, cai).await.unwrap();

    for _ in 0..2 {
        assert_eq!(
            [relay.shown(User(ana), tern), relay.shown(User(ben), tern)],
            [Some(relay.now()), None]
        );
        assert_eq!(relay.track(User(ben), tern).await.len(), 100);
        assert!(relay.fleet.read(User(cai), tern, relay.now()).is_err());
        relay = relay.restarted().await;
    }
}

#[tokio::test]
async fn a_simulated_boat_sails_for_a_day_after_its_last_order() {
    let relay = TestRelay::start().await;
    let ana = relay.user("ana").await;
    let mut new = NewBoat::new("Ghost");
    new.simulated = true;
    let ghost = relay.add_boat(ana, new).await;
    let start = at(0.0, 0.0);
    drop(
        relay
            .fleet
            .place(ana, ghost, Placement::new(start.lat(), start.lon()), relay.now())
            .await
            .unwrap(),
    );

    let mut stored = 0;
    for _ in 0..60 {
        relay.pass(Duration::from_secs(1));
        stored += relay.fleet.step_simulations(relay.now()).await.len();
    }
    assert_eq!(stored, 30, "one fix in two seconds is stored");
    assert!(relay.fleet.newest(ghost).unwrap().position.distance_m(start) > 30.0);

    let last = relay.now();
    relay.pass(minutes(24 * 60));
    assert!(relay.fleet.step_simulations(relay.now()).await.is_empty());
    assert_eq!(relay.shown(User(ana), ghost), Some(last));
}

#[tokio::test]
async fn progress_along_a_route_outlasts_an_edit_and_a_restart_and_setting_it_again_starts_over() {
    let relay = TestRelay::start().await;
    let ana = relay.user("ana").await;
    let tern = relay.boat(ana, Public).await;
    let waypoints = [300.0, 900.0, 3000.0].map(|north_m| at(north_m, 0.0));
    let new =
        NewRoute::new("North", waypoints.map(|at| Waypoint::new(at.lat(), at.lon(), "")).into());
    let route = relay.routes.create(ana, new_id(), vec![new]).await.unwrap()[0].id;
    let next = |relay: &TestRelay| {
        relay.fleet.read(User(ana), tern, relay.now()).unwrap().progress.unwrap().next_waypoint
    };
    relay.fleet.activate_route(ana, tern, RouteActivation::new(route)).await.unwrap();
    relay.sail(tern, 0.0, minutes(3)).await;
    relay.fleet.rotate_key(ana, tern, "another key".into()).await.unwrap();
    assert_eq!(next(&relay), Some(1));
    relay.sail(tern, 540.0, minutes(3)).await;
    relay.fleet.save_passages().await.unwrap();

    let relay = relay.restarted().await;
    assert_eq!(next(&relay), Some(2));
    relay.fleet.activate_route(ana, tern, RouteActivation::new(route)).await.unwrap();
    assert_eq!(next(&relay), Some(0));
}

#[tokio::test]
async fn old_fixes_are_deleted_and_a_boat_with_none_left_has_no_position() {
    let relay = TestRelay::start().await;
    let tern = relay.boat(relay.user("ana").await, Public).await;
    relay.sail(tern, 0.0, minutes(10)).await;
    delete_track::delete_old_tracks(&relay, minutes(5), relay.now()).await.unwrap();
    assert_eq!(relay.track(Anyone, tern).await.len(), 60);
    assert_eq!(relay.shown(Anyone, tern), Some(relay.now()));

    relay.pass(minutes(5));
    delete_track::delete_old_tracks(&relay, minutes(5), relay.now()).await.unwrap();
    assert_eq!(relay.shown(Anyone, tern), None);
}

#[tokio::test]
async fn fixes_that_are_queued_when_a_boat_is_deleted_go_with_it_and_later_ones_are_refused() {
    let relay = TestRelay::start().await;
    let ana = relay.user("ana").await;
    let tern = relay.boat(ana, Public).await;
    let fixes = northwards(relay.now() - minutes(10), 0.0, minutes(10));
    let (_, _queued) = ingest::admit(&relay, tern, fixes.clone(), relay.now()).unwrap();
    delete_boat::delete_boat(&relay, ana, tern).await.unwrap();

    assert_eq!(ingest::admit(&relay, tern, fixes, relay.now()).err().unwrap().status(), 404);
    relay.journal.flush().await.unwrap();
    assert_eq!(relay.records.boats_with_fixes().await.unwrap(), []);
}
