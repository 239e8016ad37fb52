//! What the renderer draws.

use abeam_nav::sea::Sea as Waves;
use abeam_nav::weather::Wind;
use abeam_nav::{Bearing, LatLon, LocalFrame};
use glam::{DVec2, Vec2};
use image::RgbImage;
use pollster::block_on;

use crate::offscreen::renderer::OffscreenRenderer;
use crate::offscreen::still::Still;
use crate::scene::{CameraMode, Quality, Scene};

fn still(at: &str, time: &str, force: f64) -> Still {
    let mut still = Still::new(at.parse().unwrap(), time.parse().unwrap());
    still.conditions =
        still.conditions.with_wind(Wind::of_beaufort(force, Bearing::from_degrees(250.0)));
    still.conditions.cloud_cover = 0.0;
    still
}

fn offscreen(size: [u32; 2], quality: Quality) -> OffscreenRenderer {
    block_on(OffscreenRenderer::new(size, quality, true)).unwrap()
}

fn picture(offscreen: &mut OffscreenRenderer, scene: &Scene) -> RgbImage {
    offscreen.draw(scene, false).unwrap();
    block_on(offscreen.picture()).unwrap()
}

/// Returns the height that the GPU draws in each pixel, or `None` where it draws no sea.
fn probe(offscreen: &mut OffscreenRenderer, scene: &Scene) -> Vec<Option<f32>> {
    offscreen.draw(scene, false).unwrap();
    offscreen.renderer.draw_sea_heights(&offscreen.textures);
    let height_m = |[high, low, _]: [f32; 3]| {
        (high > 0.0).then_some((high + low / 255.0) / 255.0 * 32.0 - 16.0)
    };
    block_on(offscreen.picture())
        .unwrap()
        .pixels()
        .map(|pixel| height_m(pixel.0.map(f32::from)))
        .collect()
}

#[test]
fn two_cameras_draw_the_heights_that_the_cpu_gives_one_place_even_at_180_a_week_on() {
    const SIDE: u32 = 32;
    let mut offscreen = offscreen([SIDE; 2], Quality::Medium);
    for (at, time, force) in [
        ("41.3,4", "2026-06-01T12:00:00Z", 4.0),
        ("-16.5,179.9", "2026-06-08T12:00:00.337Z", 4.0),
        ("60,180", "2041-01-01T03:00:00Z", 6.0),
    ] {
        let still = still(at, time, force);
        let truth = Waves::at(still.at, still.time, &still.conditions);
        let mut worst_m = 0f64;
        let mut tallest_m = 0f64;
        for (offset_m, heading, tilt_deg) in
            [(DVec2::new(-1.0, 0.5), 0.0, 89.0), (DVec2::new(2.0, -1.0), 130.0, 65.0)]
        {
            let at: LatLon = still.at.offset(offset_m);
            let heading = Bearing::from_degrees(heading);
            let scene = block_on(
                Still {
                    at,
                    heading,
                    tilt_deg: Some(tilt_deg),
                    distance_m: Some(4.0),
                    ..still.clone()
                }
                .scene(),
            );
            let heights = probe(&mut offscreen, &scene);
            let view = offscreen.lay_out(&scene).view;
            for (index, height_m) in (0..).zip(heights) {
                let on_screen = (Vec2::new((index % SIDE) as f32, (index / SIDE) as f32) + 0.5)
                    / SIDE as f32
                    * 2.0
                    - 1.0;
                let ray =
                    view.forward + view.half.x * (on_screen.x * view.right - on_screen.y * view.up);
                let point = (view.eye + ray * (height_m.unwrap() - view.eye.z) / ray.z).as_dvec3();
                let place = LocalFrame::at(still.at).locate(at.offset(point.truncate())).truncate();
                worst_m = worst_m.max((truth.height_m(place) - point.z).abs());
                tallest_m = tallest_m.max(point.z.abs());
            }
        }
        println!("{at}: at worst {:.1} mm out, in waves of {tallest_m:.2} m", 1000.0 * worst_m);
        assert!(
            worst_m < 0.02 && tallest_m > 0.1,
            "{at}: {worst_m} m out, in waves of {tallest_m} m"
        );
    }
}

#[test]
fn the_sea_has_no_cracks_and_does_not_swim_or_pop_as_the_eye_moves() {
    let mut offscreen = offscreen([400, 400], Quality::Low);
    let mut scene = block_on(
        Still {
            camera: CameraMode::Overhead,
            distance_m: Some(25.0),
            ..still("41,4", "2026-06-01T12:00:00Z", 7.0)
        }
        .scene(),
    );
    scene.camera.tilt_deg = 40.0;
    scene.conditions.swell.height_m = 0.0;
    let mut before = probe(&mut offscreen, &scene);
    for _ in 0..40 {
        scene.camera.target = scene.camera.target.offset(DVec2::new(0.05, 0.07));
        let heights = probe(&mut offscreen, &scene);
        assert!(heights.iter().all(Option::is_some), "there is a hole in the sea");
        // The nearer half, where no crest hides what is behind it.
        let changes = heights
            .iter()
            .zip(&before)
            .skip(80_000)
            .map(|(now, then)| (now.unwrap() - then.unwrap()).abs());
        let most_m = changes.fold(0.0, f32::max);
        assert!(most_m > 0.0 && most_m < 0.09, "{most_m} m in a step of 0.09 m");
        before = heights;
    }
}

#[test]
fn the_sun_and_the_moon_are_drawn_in_their_pixels() {
    let mut offscreen = offscreen([640, 360], Quality::Low);
    // Azimuths and elevations are PyEphem's.
    for (at, time, azimuth_deg, elevation_deg, heading) in [
        ("41.37,4.2", "2026-06-21T18:00:00Z", 290.261f64, 12.593f64, 275.0),
        ("40,3.8", "2023-07-03T22:30:00Z", 154.491, 17.305, 170.0),
    ] {
        let still = Still {
            heading: Bearing::from_degrees(heading),
            tilt_deg: Some(0.0),
            ..still(at, time, 0.0)
        };
        let picture = picture(&mut offscreen, &block_on(still.scene()));
        let sky = || {
            picture
                .enumerate_pixels()
                .filter(|&(_, y, _)| y < 175)
                .map(|(x, y, pixel)| (x, y, pixel.0.map(u32::from).iter().sum::<u32>()))
        };
        let most = sky().map(|(_, _, brightness)| brightness).max().unwrap();
        let disc: Vec<_> = sky()
            .filter(|&(_, _, brightness)| brightness + 12 >= most)
            .map(|(x, y, _)| DVec2::new(x.into(), y.into()) + 0.5)
            .collect();
        let drawn = disc.iter().sum::<DVec2>() / disc.len() as f64;

        let aside = (azimuth_deg - heading).to_radians();
        let up = elevation_deg.to_radians();
        let expected = DVec2::new(320.0, 180.0)
            + 180.0 / 0.445 * DVec2::new(aside.tan(), -up.tan() / aside.cos());
        assert!(
            disc.len() < 90 && drawn.distance(expected) < 1.0,
            "{} pixels at {drawn}, not {expected}",
            disc.len()
        );
    }
}

fn mean_difference(one: &RgbImage, other: &RgbImage) -> f64 {
    one.iter().zip(other.iter()).map(|(a, b)| f64::from(a.abs_diff(*b))).sum::<f64>()
        / one.len() as f64
}

#[test]
fn a_picture_is_the_same_after_scrubbing_and_nearly_so_in_eight_bits() {
    let size = [256, 144];
    let still = Still {
        simulated_boats: 3,
        turn_deg_per_s: 4.0,
        ..still("41,4", "2026-06-01T16:00:00Z", 5.0)
    };
    let mut offscreen = offscreen(size, Quality::Medium);
    let scene = block_on(still.scene());
    let first = picture(&mut offscreen, &scene);
    let earlier = picture(
        &mut offscreen,
        &block_on(Still { time: still.time.plus_ms(-3_600_000), ..still.clone() }.scene()),
    );
    assert!(mean_difference(&first, &earlier) > 3.0);
    assert!(first == picture(&mut offscreen, &block_on(still.scene())));

    let coarse = picture(
        &mut block_on(OffscreenRenderer::new(size, Quality::Medium, false)).unwrap(),
        &scene,
    );
    assert!(
        (0.01..1.5).contains(&mean_difference(&first, &coarse)),
        "{}",
        mean_difference(&first, &coarse)
    );
}

#[test]
fn the_distance_does_not_shimmer() {
    let mut offscreen = offscreen([480, 270], Quality::Medium);
    let mut scene = block_on(still("41,4", "2026-06-01T12:00:00Z", 5.0).scene());
    let far = |picture: RgbImage| image::imageops::crop_imm(&picture, 0, 126, 480, 8).to_image();
    let before = far(picture(&mut offscreen, &scene));
    scene.time = scene.time.plus_ms(17);
    scene.camera.target = scene.camera.target.offset(DVec2::splat(0.04));
    let change = mean_difference(&before, &far(picture(&mut offscreen, &scene)));
    assert!(change > 0.0 && change < 0.8, "{change} levels in a sixtieth of a second");
}
