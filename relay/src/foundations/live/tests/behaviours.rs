use abeam_nav::Bearing;
use abeam_protocol::api::DataSource;
use abeam_protocol::api::Visibility::{Friends, Private, Public};
use abeam_protocol::stream::{Downlink, LocalWeather};

use super::super::frame_queue::MOST_FRAMES;
use super::*;

const ANA: u64 = 1;
const BEN: u64 = 2;
const BARCELONA: &str = "41.37,2.21";

fn near(text: &str) -> Watch {
    Watch::around(place(text), 2000.0)
}

fn east_of(text: &str, distance_m: f64) -> LatLon {
    place(text).travel(Bearing::from_degrees(90.0), distance_m)
}

fn times_gone(client: &Client) -> usize {
    client.changes.iter().filter(|change| matches!(change, Change::BoatGone(_))).count()
}

#[test]
fn a_circle_reaches_across_the_date_line_and_over_the_poles() {
    for (viewer, boat) in
        [("-16.5,179.995", "-16.5,-179.995"), ("89.995,0", "89.995,180"), ("-90,0", "-89.99,77")]
    {
        let mut test = TestWorld::new();
        test.launch(1, ANA, Public, place(boat));
        test.launch(2, ANA, Public, place(BARCELONA));
        test.connect(0, None, near(viewer));
        test.tick();
        assert_eq!(test.seen_by(0), [1], "from {viewer}");
    }
}

#[test]
fn a_followed_boat_is_never_lost_and_brings_its_neighbours_into_view() {
    let mut test = TestWorld::new();
    let start = "-16.5,179.8";
    test.launch(1, ANA, Public, place(start));
    test.launch(2, BEN, Public, east_of(start, 60_000.0));
    test.connect(0, None, Watch::following(BoatId(1), 1000.0));
    test.tick();
    assert_eq!(test.seen_by(0), [1]);
    for step in 1..=200 {
        test.sail(1, east_of(start, f64::from(step) * 300.0));
        test.tick();
        assert!(test.is_current(0, 1), "at step {step}");
    }
    assert_eq!((test.seen_by(0), times_gone(&test.clients[&0])), (vec![1, 2], 0));
}

#[test]
fn following_a_hidden_boat_tells_nothing_of_where_it_is() {
    let mut test = TestWorld::new();
    test.launch(1, ANA, Private, place(BARCELONA));
    test.launch(2, BEN, Public, place(BARCELONA));
    test.connect(0, Some(BEN), Watch::following(BoatId(1), 5000.0));
    test.tick();
    assert!(test.seen_by(0).is_empty());
}

#[test]
fn a_boat_that_jitters_on_the_edge_leaves_once() {
    let mut test = TestWorld::new();
    test.connect(0, None, near(BARCELONA));
    test.launch(1, ANA, Public, place(BARCELONA));
    for step in 0..600 {
        let jitter_m = if step % 2 == 0 { 60.0 } else { -60.0 };
        test.sail(1, east_of(BARCELONA, f64::from(step) * 20.0 + jitter_m));
        test.tick();
    }
    assert_eq!((test.seen_by(0), times_gone(&test.clients[&0])), (vec![], 1));
}

#[test]
fn friends_are_seen_at_any_distance_until_the_tick_after_they_part() {
    let mut test = TestWorld::new();
    test.launch(1, ANA, Friends, place("-36.8,174.8"));
    test.launch(2, ANA, Private, place(BARCELONA));
    test.connect(0, Some(BEN), near(BARCELONA).with_friends());
    test.ask(BEN, ANA, true);
    test.tick();
    assert!(test.seen_by(0).is_empty(), "asking is not enough");
    test.ask(ANA, BEN, true);
    test.tick();
    assert_eq!(test.seen_by(0), [1]);
    test.ask(ANA, BEN, false);
    test.tick();
    assert!(test.seen_by(0).is_empty());
}

#[test]
fn a_boat_that_goes_private_takes_its_last_move_with_it() {
    let mut test = TestWorld::new();
    test.befriend(ANA, BEN);
    test.launch(1, ANA, Friends, place(BARCELONA));
    test.connect(0, Some(BEN), near(BARCELONA));
    test.tick();
    test.client(0).changes.clear();
    test.show_to(1, Private);
    test.sail(1, east_of(BARCELONA, 50.0));
    test.tick();
    assert_eq!(test.clients[&0].changes, [Change::BoatGone(BoatId(1))]);
}

#[test]
fn a_silent_boat_leaves_and_comes_back_with_its_next_fix() {
    let mut test = TestWorld::new();
    test.launch(1, ANA, Public, place(BARCELONA));
    test.connect(0, None, near(BARCELONA));
    test.wait(118);
    assert_eq!(test.seen_by(0), [1]);
    test.wait(4);
    assert!(test.seen_by(0).is_empty());
    test.sail(1, place(BARCELONA));
    test.tick();
    assert!(test.is_current(0, 1));
}

#[test]
fn a_stalled_viewer_holds_a_bounded_queue_delays_nobody_and_catches_up() {
    let mut test = TestWorld::new();
    test.launch(1, ANA, Public, place(BARCELONA));
    test.launch(2, ANA, Public, place(BARCELONA));
    test.connect(0, None, near(BARCELONA));
    test.connect(1, None, near(BARCELONA));
    test.client(0).stalled = true;
    for step in 0..1000 {
        test.sail(1, east_of(BARCELONA, f64::from(step)));
        test.tick();
        assert!(test.is_current(1, 1));
    }
    test.delete_boat(2);
    test.client(0).stalled = false;
    test.wait(1);
    assert_eq!(test.clients[&0].received.len(), MOST_FRAMES + 1);
    assert!(test.is_current(0, 1) && test.seen_by(0) == [1]);
}

#[test]
fn a_crowd_is_sent_the_very_same_bytes() {
    let mut test = TestWorld::new();
    test.launch(1, ANA, Public, place(BARCELONA));
    for client in 0..50 {
        let at = east_of(BARCELONA, client as f64 * 30.0);
        test.connect(client, Some(100 + client), Watch::around(at, 2000.0));
    }
    test.tick();
    test.sail(1, east_of(BARCELONA, 5.0));
    test.tick();
    let blocks = |client: &Client| -> Vec<_> {
        client.received[1].blocks().iter().map(|block| block.as_ptr()).collect()
    };
    let first = blocks(&test.clients[&0]);
    assert_eq!(first.len(), 1);
    assert!(test.clients.values().all(|client| blocks(client) == first));
}

#[test]
fn a_view_of_the_whole_earth_sees_everything_but_less_often() {
    let mut test = TestWorld::new();
    test.launch(1, ANA, Public, place("-41.37,-177.79"));
    test.connect(0, None, Watch::around(place(BARCELONA), 20_100_000.0));
    for step in 0..100 {
        test.sail(1, east_of("-41.37,-177.79", f64::from(step)));
        test.tick();
    }
    test.wait(5);
    assert!(test.is_current(0, 1));
    assert!(test.clients[&0].received.len() <= 4);
}

#[test]
fn weather_is_sent_when_it_changes_and_again_to_a_viewer_that_missed_it() {
    let outlook = |cloud_cover| {
        let mut conditions = abeam_nav::weather::Conditions::default();
        conditions.cloud_cover = cloud_cover;
        LocalWeather::of(&conditions, [DataSource::Forecast; 2], None)
    };
    let mut test = TestWorld::new();
    test.launch(1, ANA, Public, place(BARCELONA));
    (0..2).for_each(|client| test.connect(client, None, near(BARCELONA).with_outlook()));
    test.connect(2, None, near(BARCELONA));
    for step in 0..300 {
        test.client(0).stalled = step < 250;
        test.sail(1, east_of(BARCELONA, f64::from(step)));
        test.world.weather_cache.review(test.now, |_| Some(outlook(f64::from(step / 150))));
        test.tick();
    }
    let heard = |client| {
        let frames = test.clients[&client]
            .received
            .iter()
            .flat_map(|frame| Frame::decode(&frame.encode()).unwrap());
        frames.filter(|message| matches!(message, Downlink::Outlook(_))).collect::<Vec<_>>()
    };
    let both = [0.0, 1.0].map(|cover| Downlink::Outlook(outlook(cover)));
    assert_eq!([heard(0), heard(1), heard(2)], [both.to_vec(), both.to_vec(), Vec::new()]);
    (0..3).for_each(|client| drop(test.disconnect(client)));
    assert!(test.world.weather_cache.is_empty());
}
