//! A trip in Chromium: its pages, its film, and the sea on a table.

use std::path::PathBuf;
use std::process::Command;
use std::time::{Duration, Instant};

use abeam_client::TripQuery;
use abeam_protocol::api::Visibility;
use image::RgbImage;
use serde_json::json;

use super::browser::Browser;
use super::hand::Hand;
use super::*;
use crate::club::output_of;
use crate::films::{frames_of, plays_in_chromium};
use crate::logbook::{as_csv, day_out, snapshot};
use crate::pictures::differences;

const FAKE_CAMERA: &str = "--use-fake-device-for-media-stream";

/// It opens half an hour out.
pub(crate) async fn link_to_a_day_out(club: &Club) -> String {
    let ana = club.member("ana").await;
    club.upload(&ana.launch("Tern", Visibility::Private).await, day_out(0.0)).await;
    let link = ana.link_trip(ana.trips().await.unwrap().trips[0].id).await.unwrap();
    link.url.expose().replace("&key", "&time=2026-06-21T08:30:00Z&key")
}

/// With no account. `script` runs before the page's own.
async fn visit(club: &Club, size: [i32; 2], flags: &[&str], script: &str) -> Browser {
    let browser = Browser::start(size, flags);
    browser.call("Page.addScriptToEvaluateOnNewDocument", json!({"source": script}));
    browser.go_to(&link_to_a_day_out(club).await);
    browser.sees("Stopped");
    browser
}

#[tokio::test]
async fn a_sailor_imports_a_trip_rates_its_water_adds_to_it_and_replays_it() {
    let club = club_with_app();
    let ana = club.member("ana").await;
    ana.launch("Tern", Visibility::Friends).await;
    let phone = Browser::open(&format!("{}/{OFFSHORE}", club.url), PHONE);
    phone.log_in("ana", false);
    phone.check_targets(PHONE[0]);
    phone.tap(&["Logbook"]);
    phone.sees("No trips yet");
    phone.drop_file(&club.file("day.csv", as_csv(&day_out(0.0))));
    phone.sees("11.7 nmi in 2 h");
    phone.keep_picture("logbook-trip");

    phone.tap(&["Rate the water", "Many", "Drop 1 buoy"]);
    phone.sees("Jellyfish: many");
    phone.sees_no("Rate the water");
    phone.tap(&["Add photos and notes"]);
    phone.fill("A note for the log", "Dolphins");
    phone.tap(&["Add the note"]);
    phone.drop_file(&club.file("us.jpg", snapshot("2026:06:21 09:30:00")));
    phone.fill("Caption", "Lunch");
    phone.tap(&["Keep the caption", "Back", "Share, rename or delete"]);
    phone.fill("The trip's name", "Midsummer");
    phone.tap(&["Rename it", "Friends can see it", "Back"]);
    phone.sees("Midsummer");
    phone.tap(&["Replay in 3D", "The next highlight"]);
    phone.sees("Timeline, 59:");
    phone.keep_picture("logbook-replay");

    let story =
        ana.trip(ana.trips().await.unwrap().trips[0].id, &TripQuery::default()).await.unwrap();
    assert!(
        story.trip.shared_with_friends
            && story.notes[0].text == "Dolphins"
            && story.photos[0].caption == "Lunch"
    );
    assert!((story.buoys[0].content.lon - story.stops[0].lon).abs() < 1e-6);
}

/// With software graphics a whole film would take many minutes, so it is the preview.
async fn download_film(club: &Club, script: &str) -> PathBuf {
    let (browser, folder) =
        (visit(club, PHONE, &[], script).await, club.folder.path().join("downloads"));
    browser
        .call("Browser.setDownloadBehavior", json!({"behavior": "allow", "downloadPath": folder}));
    browser.tap(&["Make a film", "Square", "A small preview", "Make the film"]);
    browser.sees("Filming, ");
    browser.tap(&["Cancel the film", "Make the film", "Back", "Make a film"]);
    let (mut last, mut since) = (String::new(), Instant::now());
    loop {
        let mut files =
            std::fs::read_dir(&folder).into_iter().flatten().map(|it| it.unwrap().path());
        if let Some(file) = files.find(|it| it.extension().is_some_and(|it| it != "crdownload")) {
            return file;
        }
        let progress = browser
            .outline()
            .into_iter()
            .find(|it| it.name.starts_with("Filming"))
            .map(|it| it.name);
        if let Some(progress) = progress.filter(|it| *it != last) {
            (last, since) = (progress, Instant::now());
        }
        assert!(since.elapsed() < abeam_testkit::PATIENCE, "it is stuck at {last:?}");
        std::thread::sleep(Duration::from_millis(500));
    }
}

#[tokio::test]
async fn a_guest_downloads_a_film() {
    let club = club_with_app();
    let film = download_film(&club, "").await;
    assert!(film.ends_with("A sail on Tern.mp4"), "{film:?}");
    let frames = frames_of(&film, [240, 240], 6.0, "film-browser");
    assert!(differences(&frames[0], &frames[3]) > 20_000);
    plays_in_chromium(&film);
}

#[tokio::test]
async fn a_browser_with_no_webcodecs_records_what_it_can() {
    let club = club_with_app();
    let film = download_film(&club, "delete window.VideoEncoder").await;
    let times = output_of(
        Command::new("ffprobe")
            .args("-v error -show_entries frame=pts_time -of csv=p=0".split(' '))
            .arg(&film),
    );
    let times: Vec<f64> = times.split([',', '\n']).filter_map(|it| it.parse().ok()).collect();
    assert!(times.len() > 5 && (4.0..8.0).contains(&times[times.len() - 1]), "{times:?}");
}

/// Chromium's fake camera shows a green field.
fn is_green(picture: &RgbImage, [x, y]: [u32; 2]) -> bool {
    let [red, green, blue] = picture[(x, y)].0;
    green > 90 && red < 100 && blue < 45
}

#[tokio::test]
async fn the_sea_stands_in_the_cameras_picture_and_keeps_its_place_as_the_device_turns() {
    let club = club_with_app();
    let phone = visit(&club, PHONE, &[FAKE_CAMERA, "--use-fake-ui-for-media-stream"], "").await;
    let hold = |alpha: f64| {
        phone.call(
            "DeviceOrientation.setDeviceOrientationOverride",
            json!({"alpha": alpha, "beta": 55, "gamma": 0}),
        )
    };
    let ([left, right], corner) = ([[70, 425], [320, 425]], [15, 170]);
    let shows = |what: &str, check: &dyn Fn(&RgbImage) -> bool| {
        phone.until(what, |_| Some(phone.picture()).filter(check))
    };
    phone.call("Network.enable", json!({}));
    hold(0.0);
    phone.tap(&["Close", "Table"]);
    shows("water in the room", &|it| {
        is_green(it, corner) && !is_green(it, left) && !is_green(it, right)
    });
    phone.keep_picture("table-camera");

    hold(25.0);
    shows("the water to the right", &|it| is_green(it, left) && !is_green(it, right));
    phone.tap_at([40, 425], 1);
    shows("the water where it was tapped", &|it| !is_green(it, left) && is_green(it, right));
    phone.fingers("touchStart", &[[100, 300], [300, 300]]);
    for half in [80, 60, 40, 20] {
        phone.settle();
        phone.fingers("touchMove", &[[200 - half, 300], [200 + half, 300]]);
    }
    phone.settle();
    phone.fingers("touchEnd", &[]);
    shows("the water smaller", &|it| is_green(it, [150, 425]) && !is_green(it, [40, 425]));
    phone.tap(&["Timeline"]);
    phone.sees("Timeline, 1:");

    let sent = phone
        .events("Network.requestWillBeSent")
        .into_iter()
        .filter(|it| it["request"]["method"] != "GET")
        .count();
    let frames = phone.events("Network.webSocketFrameSent");
    assert!(
        sent == 0
            && frames.iter().all(|it| it["response"]["payloadData"].as_str().unwrap().len() < 300)
    );
}

#[tokio::test]
async fn a_camera_that_is_refused_is_said_to_be_and_each_effect_has_a_switch() {
    let club = club_with_app();
    let laptop =
        visit(&club, LAPTOP, &[FAKE_CAMERA, "--use-fake-ui-for-media-stream=deny"], "").await;
    laptop.keep_picture("logbook-guest");
    laptop.tap(&["Close", "Table", "The table"]);
    laptop.sees("The camera was refused");
    laptop.keep_picture("table-plain");
    let water = || image::imageops::crop_imm(&laptop.picture(), 420, 280, 380, 220).to_image();
    for effect in ["Caustics", "Refract the table", "Reflect the room"] {
        let before = water();
        laptop.tap(&[effect]);
        laptop.until(effect, |_| (differences(&before, &water()) > 500).then_some(()));
    }
}
