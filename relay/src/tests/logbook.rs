use abeam_protocol::api::Visibility::Private;
use abeam_protocol::api::{NewNote, NewTrip, Trip};
use abeam_protocol::{NoteId, TripId};

use super::*;
use crate::domains::logbook::TripReader;
use crate::foundations::paging::Paging;
use crate::use_cases::delete_track;

async fn skipper() -> (TestRelay, UserId, BoatId) {
    let relay = TestRelay::start().await;
    let ana = relay.user("ana").await;
    let tern = relay.boat(ana, Private).await;
    (relay, ana, tern)
}

/// The latest comes first.
async fn trips(relay: &TestRelay, user: UserId) -> Vec<Trip> {
    let paging = Paging { limit: 100, after: None, base: String::new() };
    relay.logbook.list(user, &paging, relay.now()).await.unwrap().trips
}

fn distance_m(trip: &Trip) -> f64 {
    trip.figures.as_ref().unwrap().distance_m
}

#[tokio::test]
async fn a_trip_grows_while_it_is_under_way_and_ends_when_the_boat_has_rested() {
    let (relay, ana, tern) = skipper().await;
    relay.sail(tern, 0.0, minutes(20)).await;
    let [first] = &trips(&relay, ana).await[..] else { panic!() };
    assert!(first.under_way && (distance_m(first) - 3600.0).abs() < 50.0, "{first:?}");

    relay.sail(tern, 3600.0, minutes(20)).await;
    let ended = relay.now();
    relay.pass(minutes(24 * 60));
    let [same] = &trips(&relay, ana).await[..] else { panic!() };
    assert_eq!((same.id, same.under_way, same.to), (first.id, false, ended));
    assert!((distance_m(same) - 7200.0).abs() < 50.0, "{same:?}");
}

#[tokio::test]
async fn fixes_that_come_a_week_late_join_their_trip_which_keeps_its_note() {
    let (relay, ana, tern) = skipper().await;
    relay.sail(tern, 0.0, minutes(20)).await;
    let held_back = northwards(relay.now(), 3600.0, minutes(20));
    let id = trips(&relay, ana).await[0].id;
    relay
        .logbook
        .add_note(ana, id, NoteId(1), NewNote::new("Dolphins"), relay.now())
        .await
        .unwrap();
    relay.pass(minutes(7 * 24 * 60));
    trips(&relay, ana).await;

    relay.send(tern, held_back).await;
    let relay = relay.restarted().await;
    let story =
        relay.logbook.read(&TripReader::user(ana), id, false, relay.now()).await.unwrap().story;
    assert!((distance_m(&story.trip) - 7200.0).abs() < 50.0, "{:?}", story.trip);
    assert_eq!(story.notes[0].text, "Dolphins");
}

#[tokio::test]
async fn a_trip_that_its_owner_started_stays_open_through_any_rest_until_they_end_it() {
    let (relay, ana, tern) = skipper().await;
    let started = relay.now();
    relay.logbook.start(ana, tern, TripId(1), NewTrip::new(), started).await.unwrap();
    for from_m in [0.0, 1800.0] {
        relay.sail(tern, from_m, minutes(10)).await;
        relay.pass(minutes(24 * 60));
        assert!(matches!(&trips(&relay, ana).await[..], [only] if only.under_way));
    }
    let trip = relay.logbook.end(ana, TripId(1), relay.now()).await.unwrap();
    assert_eq!((trip.from, trip.to, trip.under_way), (started, relay.now(), false));
}

#[tokio::test]
async fn a_deleted_trip_is_not_found_again_and_takes_its_fixes_only_if_asked() {
    let (relay, ana, tern) = skipper().await;
    for from_m in [0.0, 1800.0] {
        relay.sail(tern, from_m, minutes(10)).await;
        relay.pass(minutes(24 * 60));
    }
    let [later, earlier] = &trips(&relay, ana).await[..] else { panic!() };
    for (trip, with_track) in [(earlier, false), (later, true)] {
        delete_track::delete_trip(&relay, ana, trip.id, with_track, relay.now()).await.unwrap();
    }
    relay.logbook.note_late_fixes(tern, earlier.from).await.unwrap();
    assert_eq!(trips(&relay, ana).await, []);
    assert_eq!(relay.shown(Requester::User(ana), tern), Some(earlier.to));
}
