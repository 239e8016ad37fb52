//! The app, worked by hand in Chromium and in a window. Screenshots are left in the build folder's `tmp`.

mod browser;
mod delivery;
mod hand;
mod logbook;
mod regatta;
mod sailor;
mod spectator;
mod voyage;
mod window;

use crate::club::Club;

const PHONE: [i32; 2] = [390, 844];
const LAPTOP: [i32; 2] = [1100, 700];
/// Open water off Barcelona, on the chart.
const OFFSHORE: &str = "#chart=14&at=41.35000,2.24000";

fn bundle() -> String {
    std::env::var("ABEAM_TEST_WEB")
        .expect("ABEAM_TEST_WEB, which ./test sets to what deploy/bundle builds")
}

fn club_with_app() -> Club {
    Club::open(&["--web", &bundle()])
}
