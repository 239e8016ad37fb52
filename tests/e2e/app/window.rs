//! The app in a window, on a display of its own.

use std::process::Command;

use abeam_protocol::api::BoatKey;
use abeam_testkit::{Process, Xvfb, eventually};
use image::RgbImage;
use tempfile::TempDir;

use super::hand::{Hand, Item, Point};
use crate::club::*;
use crate::elbe;
use crate::pictures::differences;

const SCREEN: (u32, u32) = (1280, 720);
/// How far a notch of the wheel scrolls.
const NOTCH: i32 = 40;

pub(crate) struct Window {
    viewer: Process,
    command: Command,
    screen: Xvfb,
    home: TempDir,
}

impl Window {
    pub(crate) fn open(arguments: &[&str]) -> Self {
        let (screen, home, mut command) =
            (Xvfb::start(SCREEN.0, SCREEN.1), TempDir::new().unwrap(), abeam(arguments));
        command
            .env("DISPLAY", screen.display())
            .env("XDG_STATE_HOME", home.path())
            .env("HOME", home.path());
        command.env("ABEAM_OUTLINE", home.path().join("outline.json"));
        let it = Self { viewer: Process::start(&mut command), command, screen, home };
        it.take_focus();
        it
    }

    fn reopen(&mut self) {
        self.viewer.kill();
        std::fs::remove_file(self.home.path().join("outline.json")).unwrap();
        self.viewer = Process::start(&mut self.command);
        self.take_focus();
    }

    /// There is no window manager to give it.
    fn take_focus(&self) {
        self.sees("Not for navigation");
        self.screen.xdotool(&[
            "search",
            "--sync",
            "--onlyvisible",
            "--name",
            "Abeam",
            "windowfocus",
        ]);
    }

    fn xdotool(&self, [x, y]: Point, rest: &[&str]) {
        self.screen.xdotool(&[&["mousemove", &x.to_string(), &y.to_string()], rest].concat());
        self.settle();
    }

    fn until_title(&self, part: &str) {
        self.until(part, |_| {
            self.screen
                .xdotool(&["search", "--name", "Abeam", "getwindowname"])
                .contains(part)
                .then_some(())
        });
    }

    /// Waits until the window shows something new, several times over, and keeps the last.
    fn until_it_has_moved(&self, name: &str) {
        (0..5).fold(self.picture(), |last, _| {
            eventually("the sea to move", || {
                Some(self.picture()).filter(|it| differences(it, &last) > 20_000)
            })
        });
        self.keep_picture(name);
    }
}

impl Hand for Window {
    fn outline(&self) -> Vec<Item> {
        assert!(!self.viewer.stderr().contains("panicked"), "{}", self.viewer.stderr());
        let json = std::fs::read(self.home.path().join("outline.json"));
        json.map_or(Vec::new(), |json| serde_json::from_slice(&json).unwrap())
    }

    fn settle(&self) {
        let drawn = || {
            std::fs::metadata(self.home.path().join("outline.json"))
                .and_then(|it| it.modified())
                .ok()
        };
        for _ in 0..2 {
            let before = drawn();
            self.screen.xdotool(&["key", "shift"]);
            eventually("a frame", || {
                (drawn() != before || self.viewer.stderr().contains("panicked")).then_some(())
            });
        }
    }

    fn tap_at(&self, at: Point, times: usize) {
        self.xdotool(at, &["click", "--delay", "30", "--repeat", &times.to_string(), "1"]);
    }

    fn scroll(&self, at: Point, down: i32) {
        let notches = (down.abs() / NOTCH).max(1).to_string();
        self.xdotool(
            at,
            &["click", "--delay", "10", "--repeat", &notches, if down > 0 { "5" } else { "4" }],
        );
    }

    fn write(&self, text: &str) {
        self.screen.xdotool(&["type", "--", text]);
        self.settle();
    }

    fn press(&self, key: &str) {
        if key.len() == 1 {
            return self.write(key);
        }
        self.screen.xdotool(&[
            "key",
            if key == "Enter" { "Return" } else { key.trim_start_matches("Arrow") },
        ]);
        self.settle();
    }

    fn picture(&self) -> RgbImage {
        RgbImage::from_raw(SCREEN.0, SCREEN.1, self.screen.screenshot()).unwrap()
    }
}

#[test]
fn the_demo_opens_on_your_own_boat_and_outlasts_any_resizing() {
    let window = Window::open(&["demo", "--listen", "127.0.0.1:0"]);
    window.until_title("Garbí - 7 boats");
    window.until_it_has_moved("demo");
    for (width, height) in [(1, 1), (390, 700), (1280, 3), (1280, 720)] {
        window.screen.xdotool(&[
            "search",
            "--name",
            "Abeam",
            "windowsize",
            &width.to_string(),
            &height.to_string(),
        ]);
        window.until("the new size", |all| {
            all.iter().any(|it| it.rect == [0, 0, width, height]).then_some(())
        });
    }
    window.until_it_has_moved("demo");
}

#[test]
fn a_machine_that_cannot_draw_is_told_what_to_install() {
    let (screen, mut view) = (Xvfb::start(64, 64), abeam(&["view", "127.0.0.1:1"]));
    view.env("DISPLAY", screen.display())
        .env("VK_ICD_FILENAMES", "none")
        .env("WGPU_BACKEND", "vulkan");
    assert!(complaint_of(&mut view).contains("no graphics driver was found"));
}

#[tokio::test]
#[ignore = "needs ../shared/data"]
async fn a_friend_logs_in_once_and_sees_three_real_boats_until_the_relay_goes() {
    let mut club = Club::open(&[]);
    let ((boats, _), url) = (elbe::fleet(&club).await, club.url.to_string());
    let mut window = Window::open(&["view", &url]);
    window.sees("Nobody is out");
    window.log_in("dora", false);
    window.reopen();

    let feed = |(index, boat): (usize, &BoatKey)| {
        let feed = [
            "feed",
            "--relay",
            &url,
            "--key",
            boat.tracker_key.expose(),
            "--from",
            "2023-07-01T10:58:00Z",
        ];
        Process::start(abeam(&feed).arg(elbe::track_file(index)))
    };
    let _feeds: Vec<_> = boats.iter().enumerate().map(feed).collect();
    window.until_title("3 boats");
    window.scroll([640, 400], 4 * NOTCH);
    window.until_it_has_moved("elbe");

    club.relay.kill();
    window.until_title("Not connected");
    window.until_it_has_moved("reconnecting");
    club.restart().await;
    window.until_title("3 boats");
}

#[tokio::test]
async fn a_window_stands_a_trip_in_a_picture_while_it_makes_the_film() {
    let club = Club::open(&[]);
    let (link, room) =
        (super::logbook::link_to_a_day_out(&club).await, club.file("room.png", photo()));
    let window = Window::open(&["view", &link, "--backdrop", room.to_str().unwrap()]);
    window.tap(&["Make a film", "A small preview", "Make the film", "Table"]);
    window.sees("The sea on a table");
    window.keep_picture("table-window");
    let film = window.home.path().join("A sail on Tern.mp4");
    window.until("the film", |_| film.exists().then_some(()));
    crate::films::frames_of(&film, [320, 180], 6.0, "film-window");
}
