use abeam_nav::Bearing;
use abeam_protocol::api::Source;
use abeam_protocol::api::Visibility::{Friends, Private, Public};
use abeam_protocol::stream::{Downlink, Outlook};

use super::super::outlet::MOST_FRAMES;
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
        let mut harbour = Harbour::new();
        harbour.launch(1, ANA, Public, place(boat));
        harbour.launch(2, ANA, Public, place(BARCELONA));
        harbour.connect(0, None, near(viewer));
        harbour.tick();
        assert_eq!(harbour.seen_by(0), [1], "from {viewer}");
    }
}

#[test]
fn a_followed_boat_is_never_lost_and_brings_its_neighbours_into_view() {
    let mut harbour = Harbour::new();
    let start = "-16.5,179.8";
    harbour.launch(1, ANA, Public, place(start));
    harbour.launch(2, BEN, Public, east_of(start, 60_000.0));
    harbour.connect(0, None, Watch::following(BoatId(1), 1000.0));
    harbour.tick();
    assert_eq!(harbour.seen_by(0), [1]);
    for step in 1..=200 {
        harbour.sail(1, east_of(start, f64::from(step) * 300.0));
        harbour.tick();
        assert!(harbour.is_current(0, 1), "at step {step}");
    }
    assert_eq!((harbour.seen_by(0), times_gone(&harbour.clients[&0])), (vec![1, 2], 0));
}

#[test]
fn following_a_hidden_boat_tells_nothing_of_where_it_is() {
    let mut harbour = Harbour::new();
    harbour.launch(1, ANA, Private, place(BARCELONA));
    harbour.launch(2, BEN, Public, place(BARCELONA));
    harbour.connect(0, Some(BEN), Watch::following(BoatId(1), 5000.0));
    harbour.tick();
    assert!(harbour.seen_by(0).is_empty());
}

#[test]
fn a_boat_that_jitters_on_the_edge_leaves_once() {
    let mut harbour = Harbour::new();
    harbour.connect(0, None, near(BARCELONA));
    harbour.launch(1, ANA, Public, place(BARCELONA));
    for step in 0..600 {
        let jitter_m = if step % 2 == 0 { 60.0 } else { -60.0 };
        harbour.sail(1, east_of(BARCELONA, f64::from(step) * 20.0 + jitter_m));
        harbour.tick();
    }
    assert_eq!((harbour.seen_by(0), times_gone(&harbour.clients[&0])), (vec![], 1));
}

#[test]
fn friends_are_seen_at_any_distance_until_the_tick_after_they_part() {
    let mut harbour = Harbour::new();
    harbour.launch(1, ANA, Friends, place("-36.8,174.8"));
    harbour.launch(2, ANA, Private, place(BARCELONA));
    harbour.connect(0, Some(BEN), near(BARCELONA).with_friends());
    harbour.ask(BEN, ANA, true);
    harbour.tick();
    assert!(harbour.seen_by(0).is_empty(), "asking is not enough");
    harbour.ask(ANA, BEN, true);
    harbour.tick();
    assert_eq!(harbour.seen_by(0), [1]);
    harbour.ask(ANA, BEN, false);
    harbour.tick();
    assert!(harbour.seen_by(0).is_empty());
}

#[test]
fn a_boat_that_goes_private_takes_its_last_move_with_it() {
    let mut harbour = Harbour::new();
    harbour.befriend(ANA, BEN);
    harbour.launch(1, ANA, Friends, place(BARCELONA));
    harbour.connect(0, Some(BEN), near(BARCELONA));
    harbour.tick();
    harbour.client(0).changes.clear();
    harbour.show_to(1, Private);
    harbour.sail(1, east_of(BARCELONA, 50.0));
    harbour.tick();
    assert_eq!(harbour.clients[&0].changes, [Change::BoatGone(BoatId(1))]);
}

#[test]
fn a_silent_boat_leaves_and_comes_back_with_its_next_fix() {
    let mut harbour = Harbour::new();
    harbour.launch(1, ANA, Public, place(BARCELONA));
    harbour.connect(0, None, near(BARCELONA));
    harbour.wait(118);
    assert_eq!(harbour.seen_by(0), [1]);
    harbour.wait(4);
    assert!(harbour.seen_by(0).is_empty());
    harbour.sail(1, place(BARCELONA));
    harbour.tick();
    assert!(harbour.is_current(0, 1));
}

#[test]
fn a_stalled_viewer_holds_a_bounded_queue_delays_nobody_and_catches_up() {
    let mut harbour = Harbour::new();
    harbour.launch(1, ANA, Public, place(BARCELONA));
    harbour.launch(2, ANA, Public, place(BARCELONA));
    harbour.connect(0, None, near(BARCELONA));
    harbour.connect(1, None, near(BARCELONA));
    harbour.client(0).stalled = true;
    for step in 0..1000 {
        harbour.sail(1, east_of(BARCELONA, f64::from(step)));
        harbour.tick();
        assert!(harbour.is_current(1, 1));
    }
    harbour.scrap(2);
    harbour.client(0).stalled = false;
    harbour.wait(1);
    assert_eq!(harbour.clients[&0].received.len(), MOST_FRAMES + 1);
    assert!(harbour.is_current(0, 1) && harbour.seen_by(0) == [1]);
}

#[test]
fn a_crowd_is_sent_the_very_same_bytes() {
    let mut harbour = Harbour::new();
    harbour.launch(1, ANA, Public, place(BARCELONA));
    for client in 0..50 {
        let at = east_of(BARCELONA, client as f64 * 30.0);
        harbour.connect(client, Some(100 + client), Watch::around(at, 2000.0));
    }
    harbour.tick();
    harbour.sail(1, east_of(BARCELONA, 5.0));
    harbour.tick();
    let blocks = |client: &Client| -> Vec<_> {
        client.received[1].blocks().iter().map(|block| block.as_ptr()).collect()
    };
    let first = blocks(&harbour.clients[&0]);
    assert_eq!(first.len(), 1);
    assert!(harbour.clients.values().all(|client| blocks(client) == first));
}

#[test]
fn a_view_of_the_whole_earth_sees_everything_but_less_often() {
    let mut harbour = Harbour::new();
    harbour.launch(1, ANA, Public, place("-41.37,-177.79"));
    harbour.connect(0, None, Watch::around(place(BARCELONA), 20_100_000.0));
    for step in 0..100 {
        harbour.sail(1, east_of("-41.37,-177.79", f64::from(step)));
        harbour.tick();
    }
    harbour.wait(5);
    assert!(harbour.is_current(0, 1));
    assert!(harbour.clients[&0].received.len() <= 4);
}

#[test]
fn weather_is_sent_when_it_changes_and_again_to_a_viewer_that_missed_it() {
    let outlook = |cloud_cover| {
        let mut conditions = abeam_nav::weather::Conditions::default();
        conditions.cloud_cover = cloud_cover;
        Outlook::of(&conditions, [Source::Forecast; 2], None)
    };
    let mut harbour = Harbour::new();
    harbour.launch(1, ANA, Public, place(BARCELONA));
    (0..2).for_each(|client| harbour.connect(client, None, near(BARCELONA).with_outlook()));
    harbour.connect(2, None, near(BARCELONA));
    for step in 0..300 {
        harbour.client(0).stalled = step < 250;
        harbour.sail(1, east_of(BARCELONA, f64::from(step)));
        harbour.world.skies.review(harbour.now, |_| Some(outlook(f64::from(step / 150))));
        harbour.tick();
    }
    let heard = |client| {
        let frames = harbour.clients[&client]
            .received
            .iter()
            .flat_map(|it| Frame::decode(&it.encode()).unwrap());
        frames.filter(|it| matches!(it, Downlink::Outlook(_))).collect::<Vec<_>>()
    };
    let both = [0.0, 1.0].map(|cover| Downlink::Outlook(outlook(cover)));
    assert_eq!([heard(0), heard(1), heard(2)], [both.to_vec(), both.to_vec(), Vec::new()]);
    (0..3).for_each(|client| drop(harbour.disconnect(client)));
    assert!(harbour.world.skies.is_empty());
}
