//! `abeam video`, checked with FFmpeg and Chromium. A sheet of each film's frames is left in the build folder's `tmp`.

use std::fs;
use std::path::Path;
use std::process::Command;

use abeam_nav::{Bearing, Fix};
use abeam_protocol::api::{NewZone, Visibility};
use abeam_testkit::{Chromium, Process, eventually, shared_data};
use image::RgbImage;
use serde_json::{Value, json};
use tempfile::TempDir;

use crate::club::*;
use crate::logbook::{HOME, RECORDINGS, as_csv, day_out, hour, snapshot};
use crate::pictures::{differences, picture_file};

const SMALL: [u32; 2] = [192, 108];

fn video(
    source: impl AsRef<Path>,
    out: &Path,
    [width, height]: [u32; 2],
    seconds: &str,
) -> Command {
    let mut command =
        abeam(&["video", "--size", &format!("{width}x{height}"), "--seconds", seconds]);
    command.arg(source.as_ref()).arg("--out").arg(out);
    command
}

/// Checks that it is what messengers play, and gives two frames from each second.
pub(crate) fn frames_of(
    film: &Path,
    [width, height]: [u32; 2],
    seconds: f64,
    name: &str,
) -> Vec<RgbImage> {
    let probe = output_of(
        Command::new("ffprobe").args(["-v", "error", "-show_streams", "-of", "json"]).arg(film),
    );
    let stream = &serde_json::from_str::<Value>(&probe).unwrap()["streams"][0];
    let found =
        json!(["codec_name", "pix_fmt", "width", "height", "nb_frames"].map(|it| &stream[it]));
    assert_eq!(found, json!(["h264", "yuv420p", width, height, (30.0 * seconds).to_string()]));
    let bytes = fs::read(film).unwrap();
    let [index, data] =
        [b"moov", b"mdat"].map(|name| bytes.windows(4).position(|it| it == name).unwrap());
    assert!(index < data, "the index is not at the front");

    let mut decode = Command::new("ffmpeg");
    let decoded = decode
        .args(["-v", "error", "-i"])
        .arg(film)
        .args("-vf fps=2 -f rawvideo -pix_fmt rgb24 -".split(' '))
        .output()
        .unwrap();
    assert_eq!(String::from_utf8_lossy(&decoded.stderr), "");
    let frames = decoded.stdout.chunks((3 * width * height) as usize);
    let frames: Vec<_> =
        frames.map(|it| RgbImage::from_raw(width, height, it.into()).unwrap()).collect();
    let mut sheet = RgbImage::new(8 * width, height * frames.len().div_ceil(8) as u32);
    for (index, frame) in (0..).zip(&frames) {
        image::imageops::replace(
            &mut sheet,
            frame,
            (index % 8 * width).into(),
            (index / 8 * height).into(),
        );
    }
    sheet.save(picture_file(name)).unwrap();
    frames
}

/// How many pixels are of the route's magenta.
fn route_in(frame: &RgbImage) -> usize {
    frame.pixels().filter(|it| it[0] > 120 && it[0] > it[1] && it[2] > it[1]).count()
}

fn is_chart(frame: &RgbImage) -> bool {
    frame.pixels().filter(|it| it[1] > 190).count() > frame.len() / 3 * 3 / 4 && route_in(frame) > 0
}

/// It has a title on the sea, a route that grows, more of the sea, and a dark last card.
fn check_story(frames: &[RgbImage]) {
    let charts: Vec<_> = frames.iter().filter(|it| is_chart(it)).map(route_in).collect();
    assert!(
        !is_chart(&frames[0]) && charts.len() >= 2 && charts[0] < charts[charts.len() - 1],
        "{charts:?}"
    );
    let (middle, last) = (frames.len() * 6 / 10, &frames[frames.len() - 1]);
    assert!(!is_chart(&frames[middle]) && differences(&frames[middle], &frames[middle + 1]) > 200);
    assert!(last.pixels().filter(|it| it[1] < 90).count() > last.len() / 3 * 3 / 4);
}

pub(crate) fn plays_in_chromium(film: &Path) {
    let browser = Chromium::start(&["--autoplay-policy=no-user-gesture-required"]);
    browser.call("Page.navigate", json!({"url": format!("file://{}", film.display())}));
    let played = "(it => !it.error && it.videoWidth > 0 && it.currentTime > 1)(document.querySelector('video'))";
    eventually("the film to play", || (browser.evaluate(played) == true).then_some(()));
}

#[test]
#[ignore = "needs ../shared/data"]
fn real_recordings_make_films() {
    let folder = TempDir::new().unwrap();
    for (path, name) in RECORDINGS.into_iter().zip(["film-race", "film-log"]) {
        let out = folder.path().join(name).with_extension("mp4");
        output_of(&mut video(shared_data(path), &out, SMALL, "6"));
        check_story(&frames_of(&out, SMALL, 6.0, name));
        plays_in_chromium(&out);
    }
}

#[test]
fn two_minutes_and_three_weeks_across_the_date_line_make_films() {
    let folder = TempDir::new().unwrap();
    for (name, start, step_s, size) in
        [("film-minutes", HOME, 0.2, [108, 108]), ("film-weeks", "-18,165", 3024.0, [108, 192])]
    {
        let fix = |after_s: f64| {
            Fix::new(
                hour(after_s / 3600.0),
                place(start).travel(Bearing::from_degrees(95.0), 2.5 * after_s),
            )
        };
        let (track, out) = (folder.path().join(name), folder.path().join("film.mp4"));
        fs::write(
            &track,
            as_csv(&(0..=600).map(|it| fix(step_s * f64::from(it))).collect::<Vec<_>>()),
        )
        .unwrap();
        output_of(&mut video(track, &out, size, "6"));
        check_story(&frames_of(&out, size, 6.0, name));
    }
}

#[test]
fn a_photo_is_whole_and_upright_and_a_corrupt_one_is_named() {
    let folder = TempDir::new().unwrap();
    let [track, photos, out] = ["day.csv", "photos", "day.mp4"].map(|it| folder.path().join(it));
    fs::create_dir(&photos).and(fs::write(&track, as_csv(&day_out(0.0)))).unwrap();
    fs::write(photos.join("At anchor.jpg"), snapshot("2026:06:21 09:30:00")).unwrap();
    fs::write(photos.join("torn.jpg"), &snapshot("2026:06:21 09:30:00")[..90]).unwrap();
    let output = video(track, &out, SMALL, "4").arg("--photos").arg(photos).output().unwrap();
    let said = String::from_utf8(output.stderr).unwrap();
    assert!(
        output.status.success() && said.contains("torn.jpg: photo: cannot be decoded"),
        "{said}"
    );

    let frame = &frames_of(&out, SMALL, 4.0, "film-photo")[4];
    let extent = |channel: usize| {
        let pixels: Vec<_> =
            frame.enumerate_pixels().filter(|it| it.2[channel] > 170 && it.2[1] < 70).collect();
        let (xs, ys) = (pixels.iter().map(|it| it.0), pixels.iter().map(|it| it.1));
        (
            xs.clone().max().unwrap() - xs.min().unwrap(),
            ys.clone().min().unwrap(),
            ys.max().unwrap(),
        )
    };
    let ((width, top, _), (_, _, bottom)) = (extent(0), extent(2));
    assert!(
        bottom > top + 80 && (bottom - top).abs_diff(2 * width) < 8,
        "{width} wide, from {top} to {bottom}"
    );
}

#[tokio::test]
async fn a_stored_trip_is_filmed_by_its_link_and_never_in_a_privacy_zone() {
    let club = Club::open(&[]);
    let (ana, home, out) =
        (club.member("ana").await, place(HOME), club.folder.path().join("trip.mp4"));
    club.upload(&ana.launch("Tern", Visibility::Private).await, day_out(0.0)).await;
    let id = ana.trips().await.unwrap().trips[0].id;
    output_of(&mut video(ana.link_trip(id).await.unwrap().url.expose(), &out, SMALL, "1"));
    frames_of(&out, SMALL, 1.0, "film-stored");

    let by_id = || {
        let mut command = video(id.to_string(), &out, SMALL, "1");
        command.args(["--relay", &club.url.to_string()]);
        command
    };
    assert!(complaint_of(&mut by_id()).contains("no such trip"));
    ana.add_zone(&NewZone::new(home.lat(), home.lon(), 20_000.0)).await.unwrap();
    assert!(
        complaint_of(by_id().env("ABEAM_TOKEN", ana.bearer())).contains("none that can be shown")
    );
}

#[test]
fn a_film_that_is_refused_or_stopped_leaves_the_old_file_as_it_was() {
    let folder = TempDir::new().unwrap();
    let [track, out] = ["day.csv", "day.mp4"].map(|it| folder.path().join(it));
    fs::write(&out, "the old one").and(fs::write(&track, as_csv(&day_out(0.0)[..1]))).unwrap();
    assert!(
        complaint_of(&mut video(&track, &out, SMALL, "2"))
            .contains("at least two fixes, and this trip has only one")
    );
    fs::write(&track, as_csv(&day_out(0.0))).unwrap();
    assert!(complaint_of(&mut video(&track, &out, [191, 108], "2")).contains("even numbers"));
    assert!(
        complaint_of(&mut video(&track, &out.join("in.mp4"), SMALL, "2")).contains("cannot write")
    );

    for signal in ["INT", "KILL"] {
        let mut filming = Process::start(&mut video(&track, &out, SMALL, "600"));
        eventually("frames to be written", || {
            let mut files = fs::read_dir(format!("/proc/{}/fd", filming.id()))
                .ok()?
                .flatten()
                .map(|it| it.path());
            files.find(|it| {
                it.read_link().is_ok_and(|it| it.starts_with(folder.path()) && it != track)
                    && it.metadata().is_ok_and(|it| it.len() > 0)
            })
        });
        filming.signal(signal);
        assert!(!filming.wait().success());
        assert_eq!(
            (fs::read_dir(&folder).unwrap().count(), &*fs::read_to_string(&out).unwrap()),
            (2, "the old one")
        );
    }
}
