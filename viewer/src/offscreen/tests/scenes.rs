//! How a scene places its boats, wakes and camera.

use std::sync::Arc;

use abeam_nav::coast::Pack;
use abeam_nav::motion::Pose;
use abeam_nav::trail::Trail;
use abeam_nav::weather::Wind;
use abeam_nav::{Bearing, LatLon, LocalFrame, Speed, Time};
use abeam_protocol::BoatId;
use abeam_protocol::api::Model;
use glam::{DVec2, Vec2};

use crate::offscreen::still::Still;
use crate::scene::{Boat, CameraMode, PlacedScene, Quality, Scene, wake};

/// Returns a still of one boat at the target, with the wind from the west.
fn still(at: &str, force: f64) -> Still {
    let mut still = Still::new(at.parse().unwrap(), "2026-06-01T12:00:00Z".parse().unwrap());
    still.conditions =
        still.conditions.with_wind(Wind::of_beaufort(force, Bearing::from_degrees(270.0)));
    still.simulated_boats = 1;
    still
}

fn scene(still: &Still) -> Scene {
    pollster::block_on(still.scene())
}

fn placed(scene: &Scene) -> PlacedScene<'_> {
    scene.lay_out(1.5, Quality::Medium)
}

fn boat_at(position: LatLon) -> Boat {
    Boat::new(BoatId(9), "Skua", Pose::new(position, DVec2::ZERO, Bearing::NORTH))
}

#[test]
fn a_boat_to_the_east_is_on_the_right_across_180_and_one_at_the_antipodes_is_not_drawn() {
    let mut scene = scene(&still("-16.5,179.99999", 2.0));
    let east = scene.camera.target.offset(DVec2::new(20.0, 50.0));
    scene.boats.extend([east, "16.5,0".parse().unwrap()].map(boat_at));
    let placed = placed(&scene);
    let across: Vec<_> =
        placed.boats.iter().map(|boat| placed.view.project(boat.position()).unwrap().x).collect();
    assert!(
        across.len() == 2 && across[0].abs() < 0.01 && (0.15..1.0).contains(&across[1]),
        "{across:?}"
    );
}

#[test]
fn a_long_hull_moves_less_than_a_dinghy() {
    let motion = |model| {
        let mut scene = scene(&Still { model: Some(model), ..still("41,4", 3.0) });
        let squares = (0..200).map(|_| {
            scene.time = scene.time.plus_ms(730);
            let hull = placed(&scene).boats[0].world_from_boat;
            Vec2::new(hull.translation.z, hull.x_axis.z).powf(2.0)
        });
        (squares.sum::<Vec2>() / 200.0).powf(0.5)
    };
    let [dinghy, sloop, workboat] = [Model::Dinghy, Model::Sloop, Model::Workboat].map(motion);
    assert!((0.1..0.2).contains(&dinghy.x), "a dinghy follows waves of 0.6 m: {dinghy}");
    assert!(
        dinghy.cmpgt(sloop).all() && sloop.cmpgt(workboat).all(),
        "{dinghy}, {sloop}, {workboat}"
    );
}

#[test]
fn sails_are_to_leeward_ease_off_the_wind_and_cross_smoothly_in_a_tack() {
    let mut scene = scene(&still("41,4", 4.0));
    scene.conditions.wind_sea.height_m = 0.0;
    let mut on = |heading_deg: f64| {
        let heading = Bearing::from_degrees(heading_deg);
        scene.boats[0].pose = Pose::new(scene.camera.target, 2.5 * heading.unit(), heading);
        let placed = placed(&scene);
        (
            placed.boats[0].trim.boom,
            placed.boats[0]
                .world_from_boat
                .z_axis
                .dot(heading.unit().perp().as_vec2().extend(0.0).into()),
        )
    };
    let starboard = on(225.0);
    let port = on(315.0);
    let broad = on(130.0);
    assert!(
        starboard.0 > 0.0 && starboard.1 > 0.2 && port.0 < 0.0 && port.1 < -0.2,
        "{starboard:?} {port:?}"
    );
    assert!(broad.0 > 4.0 * starboard.0 && broad.1 < starboard.1);
    let tack: Vec<_> = (225..315).map(|heading| on(heading.into())).collect();
    assert!(
        tack.windows(2).all(
            |pair| (pair[0].0 - pair[1].0).abs() < 0.02 && (pair[0].1 - pair[1].1).abs() < 0.03
        )
    );
}

#[test]
fn a_wake_follows_the_track_through_a_turn_and_does_not_pile_up_at_rest() {
    let mut scene = scene(&Still { turn_deg_per_s: 6.0, ..still("41,4", 4.0) });
    let wake_points = |scene: &Scene| {
        wake::wake_points(&placed(scene).boats[0], &LocalFrame::at(scene.camera.target), scene.time)
    };
    let turning = wake_points(&scene);
    let radius_m = scene.boats[0].pose.velocity.length() as f32 / 6f32.to_radians();
    let centre = -radius_m * turning[0].ahead.perp();
    assert!(turning.len() > 30 && turning.is_sorted_by_key(|point| point.astern_m));
    assert!(turning[3..].iter().all(|point| (point.place.distance(centre) - radius_m).abs() < 0.1));
    assert!((turning[10].curvature * radius_m + 1.0).abs() < 0.05);

    // The boat lies at anchor, with a metre of GPS noise.
    let anchor = scene.camera.target;
    let wander = |time: Time| {
        anchor
            .travel(Bearing::from_degrees(137.0 * time.unix_s()), 0.2 + (time.unix_s() % 3.0) / 3.0)
    };
    scene.boats[0] = Boat {
        trail: Trail::sampled(scene.time, wander),
        speed: Some(Speed::default()),
        ..boat_at(anchor)
    };
    let resting = wake_points(&scene);
    assert!(
        resting.len() == 4 && resting.iter().all(|point| point.speed_mps == 0.0),
        "{resting:?}"
    );
}

#[test]
fn no_boat_is_buried_and_the_eye_stays_out_of_the_ground() {
    let pack = Some(Arc::new(Pack::shipped().unwrap()));
    // In the middle of Barcelona, and on a steep shore of the Costa Brava.
    for at in ["41.40,2.17", "41.7256,2.9432"] {
        let mut scene = scene(&Still { coast: pack.clone(), ..still(at, 3.0) });
        let target = scene.camera.target;
        assert!(scene.land.ground(scene.land.projection.locate(target)).x > 1.0, "{at} is on land");
        scene.boats.extend(
            [900.0, 9000.0]
                .map(|metres| boat_at(target.travel(Bearing::from_degrees(320.0), metres))),
        );
        for (bearing, distance_m) in
            (0..12).map(|step| (30.0 * f64::from(step), 1.6f64.powi(step) * 10.0))
        {
            scene.camera.bearing = Bearing::from_degrees(bearing);
            scene.camera.distance_m = distance_m;
            scene.camera.tilt_deg = -5.0;
            let placed = placed(&scene);
            assert!(placed.view.eye.z > placed.water.ground_m(placed.view.eye.truncate()) + 2.0);
            assert!(
                placed
                    .boats
                    .iter()
                    .all(|boat| placed.water.ground_m(boat.position().truncate()) < -3.0)
            );
        }
    }
}

#[test]
fn the_eye_stays_above_a_storm_unless_it_dives() {
    for (camera, is_submerged) in [(CameraMode::Follow, false), (CameraMode::Underwater, true)] {
        let mut scene = scene(&Still { camera, ..still("45,-12", 11.0) });
        for _ in 0..100 {
            scene.time = scene.time.plus_ms(900);
            let placed = placed(&scene);
            let above_m = placed.view.eye.z
                - placed.water.sea.height_m(placed.view.eye.truncate().as_dvec2()) as f32;
            assert!(
                above_m.abs() > 0.5
                    && (above_m < 0.0) == is_submerged
                    && placed.is_submerged == is_submerged,
                "{above_m}"
            );
        }
    }
}
