//! A user's hand and eye. It finds things by the viewer's outline, and then really taps them.

use std::time::Instant;

use abeam_testkit::PATIENCE;
use image::RgbImage;
use serde::Deserialize;

use crate::club::PASSWORD;
use crate::pictures::picture_file;

pub(crate) type Point = [i32; 2];

#[derive(Debug, Clone, PartialEq, Deserialize)]
pub(crate) struct Item {
    pub name: String,
    pub role: String,
    pub is_enabled: bool,
    pub rect: [i32; 4],
    pub within: Option<[i32; 4]>,
}

impl Item {
    pub(crate) fn middle(&self) -> Point {
        let [left, top, width, height] = self.rect;
        [left + width / 2, top + height / 2]
    }

    pub(crate) fn is_control(&self) -> bool {
        ["button", "radio", "switch", "slider", "textbox"].contains(&&*self.role)
    }
}

pub(crate) trait Hand {
    fn outline(&self) -> Vec<Item>;
    /// Returns once the viewer has had the time to act on what it was given.
    fn settle(&self);
    fn tap_at(&self, at: Point, times: usize);
    fn scroll(&self, at: Point, down: i32);
    fn write(&self, text: &str);
    /// As a browser names it, such as `m` or `ArrowLeft`.
    fn press(&self, key: &str);
    fn picture(&self) -> RgbImage;

    fn keep_picture(&self, name: &str) -> RgbImage {
        let picture = self.picture();
        picture.save(picture_file(name)).unwrap();
        picture
    }

    #[track_caller]
    fn until<T>(&self, what: &str, check: impl Fn(&[Item]) -> Option<T>) -> T {
        let started = Instant::now();
        loop {
            let outline = self.outline();
            if let Some(found) = check(&outline) {
                return found;
            }
            if started.elapsed() > PATIENCE {
                self.keep_picture("gave-up");
                panic!(
                    "gave up waiting for {what} among {:?}",
                    outline.iter().map(|it| &it.name).collect::<Vec<_>>()
                );
            }
            self.settle();
        }
    }

    /// Waits for something with this in its name.
    #[track_caller]
    fn sees(&self, words: &str) -> Item {
        self.until(words, |all| all.iter().find(|it| it.name.contains(words)).cloned())
    }

    #[track_caller]
    fn sees_no(&self, words: &str) {
        self.until(&format!("no {words}"), |all| {
            (!all.is_empty() && all.iter().all(|it| !it.name.contains(words))).then_some(())
        });
    }

    /// Waits for a control with this name or title to hold still, and scrolls to it.
    #[track_caller]
    fn reach(&self, name: &str) -> Item {
        let is_it = |it: &&Item| {
            it.is_control()
                && it.is_enabled
                && (it.name == name || it.name.starts_with(&format!("{name}, ")))
        };
        let find = |all: &[Item]| all.iter().rev().find(is_it).cloned();
        self.until(name, |all| {
            let before = find(all)?;
            self.settle();
            let item = find(&self.outline())
                .filter(|it| (0..2).all(|axis| it.rect[axis].abs_diff(before.rect[axis]) < 8))?;
            let (y, [left, top, _, height]) =
                (item.middle()[1], item.within.unwrap_or([0, 0, 0, i32::MAX]));
            if (top + 8..top + height - 8).contains(&y) {
                return Some(item);
            }
            self.scroll([left + 8, top + height / 2], y - top - height / 2);
            None
        })
    }

    /// Each in turn.
    #[track_caller]
    fn tap(&self, names: &[&str]) {
        for name in names {
            self.tap_at(self.reach(name).middle(), 1);
        }
    }

    #[track_caller]
    fn fill(&self, field: &str, text: &str) {
        self.tap(&[field]);
        self.write(text);
    }

    /// A place on the chart, in hundredths of its width and height.
    fn on_chart(&self, [across, down]: Point) -> Point {
        let [left, top, width, height] = self
            .until("the chart", |all| all.iter().find(|it| it.name == "The chart").cloned())
            .rect;
        [left + width * across / 100, top + height * down / 100]
    }

    /// A slow frame can come between the taps, and then a user would try again too.
    fn double_tap_for(&self, at: Point, heading: &str) {
        self.until(heading, |all| {
            let is_open = all.iter().any(|it| it.role == "heading" && it.name == heading);
            if !is_open {
                self.tap_at(at, 2);
            }
            is_open.then_some(())
        });
    }

    fn log_in(&self, username: &str, is_new: bool) {
        self.tap(&["Log in or join", if is_new { "I am new" } else { "I have an account" }]);
        self.fill("Username", username);
        self.fill("Password", PASSWORD);
        self.press("Enter");
        self.reach("Inbox");
    }

    /// Checks that each control is large enough for a finger, and is not off the screen's sides.
    fn check_targets(&self, width: i32) {
        for item in self.outline().iter().filter(|it| it.is_control()) {
            let [left, _, across, down] = item.rect;
            let is_on_sea = item.name.ends_with("on the chart") || item.name.ends_with("buoy");
            assert!(
                across >= 44 && down >= 44 && (is_on_sea || left >= 0 && left + across <= width),
                "{item:?}"
            );
        }
    }
}
