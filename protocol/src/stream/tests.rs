use std::collections::BTreeMap;

use abeam_nav::{Bearing, Fix, LatLon, Speed, Time};
use bytes::Bytes;
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use super::*;
use crate::BoatId;

fn card(id: u64) -> BoatCard {
    BoatCard::new(BoatId(id), "Tern", "ana")
}

fn fix(ms: i64, lat: f64, lon: f64) -> Fix {
    Fix::new(Time::from_unix_ms(1_780_000_000_000 + ms), LatLon::new(lat, lon).unwrap())
}

fn frame(blocks: impl IntoIterator<Item = Bytes>) -> Vec<u8> {
    let mut frame = Frame::default();
    blocks.into_iter().for_each(|block| frame.push(block));
    frame.encode()
}

fn apply(replica: &mut Replica, blocks: impl IntoIterator<Item = Bytes>) -> Vec<Change> {
    replica.apply(&Frame::decode(&frame(blocks)).unwrap()).unwrap()
}

fn group_with(group: GroupId, boat: u64, fix: Fix) -> GroupEncoder {
    let mut encoder = GroupEncoder::new(group);
    encoder.put(card(boat), &fix);
    encoder.delta();
    encoder
}

/// What a decoder that knows nothing of Abeam makes of a frame.
fn as_json(bytes: &[u8]) -> String {
    rmp_serde::from_slice::<serde_json::Value>(bytes).unwrap().to_string()
}

#[test]
fn the_example_in_the_manual_is_what_the_encoder_writes() {
    let under_way = |fix: Fix, sog, cog| {
        fix.with_sog(Speed::from_mps(sog)).with_cog(Bearing::from_degrees(cog))
    };
    let mut encoder = group_with(4, 0xa1, under_way(fix(0, 41.37, 2.21), 3.0, 45.0));
    let mut example = as_json(&frame([encoder.snapshot()]));
    for next in [
        under_way(fix(1000, 41.370019, 2.210025), 3.05, 44.0),
        under_way(fix(2000, 41.370039, 2.210050), 3.05, 44.2),
    ] {
        encoder.advance(BoatId(0xa1), &next);
        let hex: Vec<_> = frame(encoder.delta()).iter().map(|b| format!("{b:02x}")).collect();
        example += &format!("\n{}", hex.join(" "));
    }
    let manual = include_str!("../../../docs/developer/protocol.md");
    assert!(example.lines().all(|line| manual.contains(line)), "the manual lacks:\n{example}");
}

#[test]
fn unknown_kinds_and_trailing_fields_are_skipped() {
    let newer = serde_json::json!([
        [77, {"anything": [1, 2]}],
        [6, 1, [[0, ["00000000000000a1", "Tern", "ana", true, null, null, "new"], [5, 1, 2, -1, -1, -1], [0, 0, 0], null, 9]], "new"],
    ]);
    let messages = Frame::decode(&rmp_serde::to_vec(&newer).unwrap()).unwrap();
    assert_eq!(messages[0], Downlink::Unknown(77));
    let mut replica = Replica::default();
    replica.apply(&messages).unwrap();
    assert!(replica.boat(BoatId(0xa1)).unwrap().card.simulated);
}

#[test]
fn optional_fields_may_be_nil_or_absent_and_integers_serve_as_floats() {
    let decode = |json| Uplink::decode(&rmp_serde::to_vec(&json).unwrap()).unwrap();
    assert_eq!(decode(serde_json::json!([0, 1])), Uplink::Hello(Hello::new(1)));
    assert_eq!(
        decode(serde_json::json!([2, 500, 41, 2, null, null])),
        Uplink::Watch(Watch::around(LatLon::new(41.0, 2.0).unwrap(), 500.0))
    );
    assert_eq!(as_json(&Uplink::Hello(Hello::new(1)).encode()), "[0,1]");
}

#[test]
fn malformed_messages_name_their_fault() {
    let error = |bytes: &[u8]| Uplink::decode(bytes).unwrap_err().to_string();
    assert!(error(&[0x91, 0x02]).contains("radius_m"));
    assert!(error(&[0x92, 0x00, 0xa1, b'x']).contains("version"));
    assert!(error(&[0x92, 0x01, 0x01, 0x00]).contains("1 bytes follow"));
    assert!(error(&[&[0x92, 0x63][..], &[0x91; 5000]].concat()).contains("depth"));
    // A batch that claims four billion fixes must not reserve room for them.
    assert!(error(&[0x93, 0x03, 0x01, 0xdd, 0xff, 0xff, 0xff, 0xff]).contains("reports"));
}

#[test]
fn a_boat_that_changes_group_within_a_frame_never_leaves() {
    let (mut old, mut new) = (group_with(1, 7, fix(0, 1.0, 1.0)), GroupEncoder::new(2));
    let mut replica = Replica::default();
    apply(&mut replica, [old.snapshot(), new.snapshot()]);
    old.remove(BoatId(7));
    new.put(card(7), &fix(1000, 1.1, 1.0));
    let changes = apply(&mut replica, [old.delta().unwrap(), new.delta().unwrap()]);
    assert!(matches!(&changes[..], [Change::Boat(seen)] if seen.fix == fix(1000, 1.1, 1.0)));
}

#[test]
fn a_slower_group_does_not_move_a_boat_back() {
    let [mut fast, mut slow] = [1, 2].map(|group| group_with(group, 7, fix(0, 1.0, 1.0)));
    let mut replica = Replica::default();
    apply(&mut replica, [fast.snapshot(), slow.snapshot()]);
    fast.advance(BoatId(7), &fix(2000, 1.2, 1.0));
    slow.advance(BoatId(7), &fix(1000, 1.1, 1.0));
    apply(&mut replica, fast.delta());
    assert_eq!(apply(&mut replica, slow.delta()), []);
    assert_eq!(apply(&mut replica, [Downlink::Forget(Forget::new(1)).encode()]), []);
}

#[test]
fn readings_are_sent_only_when_they_change() {
    let sounded = |ms, depth_m| {
        fix(ms, 1.0, 1.0).with_readings(abeam_nav::Readings::new(None, depth_m, Some(19.5), None))
    };
    let (mut encoder, mut replica) = (group_with(1, 7, sounded(0, Some(4.2))), Replica::default());
    apply(&mut replica, [encoder.snapshot()]);
    let sizes = [(1, Some(4.2)), (2, Some(4.3)), (3, Some(4.3)), (4, None)].map(|(ms, depth_m)| {
        encoder.advance(BoatId(7), &sounded(ms, depth_m));
        let delta = encoder.delta().unwrap();
        apply(&mut replica, [delta.clone()]);
        assert_eq!(replica.boat(BoatId(7)).unwrap().fix, sounded(ms, depth_m));
        delta.len()
    });
    assert!(sizes[0] == sizes[2] && sizes[1] > sizes[2], "{sizes:?}");
}

#[test]
fn a_full_batch_of_the_fullest_fixes_is_within_the_limit() {
    let readings = abeam_nav::Readings::from_numbers([Some(1.5); 5]);
    let full = fix(0, 1.1, 1.1)
        .with_sog(Speed::from_mps(1.1))
        .with_cog(Bearing::NORTH)
        .with_heading(Bearing::NORTH);
    let reports = vec![
        RawFix::from(&full.with_readings(readings).with_pace(2.5));
        crate::limits::BATCH_FIXES
    ];
    assert!(
        Uplink::Fixes(Batch::new(u64::MAX, reports)).encode().len()
            < crate::limits::CLIENT_MESSAGE_BYTES
    );
}

#[test]
fn a_reset_reports_only_what_changed() {
    let mut replica = Replica::default();
    apply(&mut replica, [7, 8].map(|boat| group_with(boat, boat, fix(0, 1.0, 1.0)).snapshot()));
    let restarted = group_with(1, 7, fix(0, 1.0, 1.0)).snapshot();
    let changes = apply(&mut replica, [Downlink::Reset.encode(), restarted]);
    assert_eq!(changes, [Change::BoatGone(BoatId(8))]);
}

#[test]
fn a_delta_without_its_snapshot_is_an_error() {
    let mut encoder = group_with(3, 7, fix(0, 1.0, 1.0));
    encoder.advance(BoatId(7), &fix(1000, 1.1, 1.0));
    let messages = Frame::decode(&frame(encoder.delta())).unwrap();
    assert_eq!(Replica::default().apply(&messages), Err(ReplicaError::UnknownGroup(3)));
}

#[test]
fn a_steady_fleet_costs_under_seven_bytes_an_update() {
    let mut encoder = GroupEncoder::new(1);
    let sailing = |boat: u64, step: i64| {
        let course = Bearing::from_degrees(boat as f64 * 37.0 + step as f64 * 0.7);
        let start = fix(step * 500 + (step * 7) % 11, 41.35, 2.2);
        Fix::new(start.time, start.position.travel(course, step as f64 * 1.5))
            .with_sog(Speed::from_mps(3.0 + (step % 3) as f64 * 0.2))
            .with_cog(course)
            .with_heading(course.turned(3.0))
    };
    (0..200).for_each(|boat| encoder.put(card(boat), &sailing(boat, 0)));
    encoder.delta();
    let mut bytes = 0;
    for step in 1..=50 {
        (0..200).for_each(|boat| encoder.advance(BoatId(boat), &sailing(boat, step)));
        bytes += frame(encoder.delta()).len();
    }
    assert!(bytes < 7 * 200 * 50, "{bytes} bytes");
}

#[derive(Debug, Clone)]
enum Action {
    Put(u64, f64, f64),
    Move(u64, f64, f64),
    Remove(u64),
    Flush { with_moves: bool },
    Join,
}

fn action() -> impl Strategy<Value = Action> {
    let place = || (0..20u64, -90.0..=90.0, -180.0..=180.0);
    prop_oneof![
        place().prop_map(|(boat, lat, lon)| Action::Put(boat, lat, lon)),
        place().prop_map(|(boat, lat, lon)| Action::Move(boat, lat, lon)),
        (0..20u64).prop_map(Action::Remove),
        any::<bool>().prop_map(|with_moves| Action::Flush { with_moves }),
        Just(Action::Join),
    ]
}

proptest! {
    #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(1), ..Default::default() })]

    #[test]
    fn replicas_match_the_group_whenever_they_joined(actions in prop::collection::vec(action(), 0..80)) {
        let (mut encoder, mut truth) = (GroupEncoder::new(1), BTreeMap::new());
        let mut replicas = Vec::new();
        let ending = [Action::Join, Action::Flush { with_moves: true }];
        for (ms, action) in (0..).zip(actions.into_iter().chain(ending)) {
            match action {
                Action::Put(boat, lat, lon) => {
                    encoder.put(card(boat), &fix(ms, lat, lon));
                    truth.insert(boat, fix(ms, lat, lon));
                }
                Action::Move(boat, lat, lon) => {
                    encoder.advance(BoatId(boat), &fix(ms, lat, lon));
                    truth.entry(boat).and_modify(|known| *known = fix(ms, lat, lon));
                }
                Action::Remove(boat) => {
                    encoder.remove(BoatId(boat));
                    truth.remove(&boat);
                }
                Action::Flush { with_moves } => {
                    let delta = if with_moves { encoder.delta() } else { encoder.delta_without_moves() };
                    for replica in &mut replicas {
                        apply(replica, delta.clone());
                    }
                }
                Action::Join => {
                    let mut replica = Replica::default();
                    apply(&mut replica, [encoder.snapshot()]);
                    replicas.push(replica);
                }
            }
        }
        for replica in replicas {
            prop_assert_eq!(replica.boats().count(), truth.len());
            for (seen, (&boat, fix)) in replica.boats().zip(&truth) {
                prop_assert_eq!((seen.card.id, seen.fix.time), (BoatId(boat), fix.time));
                prop_assert!(seen.fix.position.distance_m(fix.position) < 0.08);
            }
        }
    }

    #[test]
    fn a_damaged_frame_never_panics_and_a_reset_repairs_the_replica(
        damage in prop::collection::vec((any::<prop::sample::Index>(), any::<u8>()), 1..4),
    ) {
        let mut encoder = group_with(1, 7, fix(0, 1.0, 1.0));
        let snapshot = encoder.snapshot();
        encoder.advance(BoatId(7), &fix(1000, 1.1, 1.0));
        let mut bytes = frame([snapshot, encoder.delta().unwrap()]);
        for (index, byte) in damage {
            *index.get_mut(&mut bytes) = byte;
        }
        let mut replica = Replica::default();
        let _ = Frame::decode(&bytes).map(|messages| replica.apply(&messages));
        apply(&mut replica, [Downlink::Reset.encode(), encoder.snapshot()]);
        let fixes: Vec<_> = replica.boats().map(|seen| seen.fix).collect();
        prop_assert_eq!(fixes, [fix(1000, 1.1, 1.0)]);
    }
}
