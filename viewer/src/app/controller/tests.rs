//! Each test applies commands, and looks at the state and the pages that they leave.
//!
//! The tests never yield to their runtime, so no request is ever sent.

use abeam_nav::{Bearing, Fix, LatLon, Time};
use abeam_protocol::api::{BoatKey, BuoyContent, BuoyKind, Look, Trip, TripBoat, TripDetails};
use abeam_protocol::{BoatId, RaceId, TripId};
use abeam_testkit::WebService;
use eframe::egui::Context;
use tempfile::TempDir;

use super::Controller;
use crate::pages::{
    BoatListPage, BuoyEditorPage, Command, Commands, HelpPage, MenuPage, Navigation,
};
use crate::playback::PlaybackCommand;
use crate::state::{
    AccountCommand, BuoyDraft, DraftCommand, Mode, ModeCommand, Options, Preferences, RouteDraft,
    TrackingCommand, ViewCommand, Viewpoint,
};
use crate::trip::TripData;

const RACE: &str = "race=0000000000000001";
const TRIP: &str = "trip=0000000000000002";
const TERN: BoatId = BoatId(7);

/// A device's storage, and an address that stands in for a relay.
struct TestDevice {
    folder: TempDir,
    relay: WebService,
}

impl TestDevice {
    fn new() -> Self {
        Self {
            folder: tempfile::tempdir().unwrap(),
            relay: WebService::start(|_| (404, Vec::new())),
        }
    }

    fn start_viewer(&self) -> Controller {
        let mut options = Options::new(self.relay.url.parse().unwrap());
        options.state_folder = Some(self.folder.path().into());
        Controller::new(&Context::default(), &options, None).unwrap()
    }
}

fn link(fragment: &str) -> ModeCommand {
    ModeCommand::FollowLink(Viewpoint::read(fragment))
}

fn log_in(username: &str) -> AccountCommand {
    AccountCommand::LogIn { username: username.into(), token: "token".into() }
}

fn top_title(app: &Controller) -> Option<String> {
    app.pages.top().map(|page| page.title())
}

fn trip_start() -> Time {
    "2026-06-01T10:00:00Z".parse().unwrap()
}

/// Shows a trip of ten minutes, as if the relay had sent it.
fn show_loaded_trip(app: &mut Controller) {
    app.apply(link(TRIP));
    let boat = TripBoat::new(TERN, "Tern".into(), Look::default(), false);
    let end = trip_start().plus_seconds(600.0);
    let mut details = TripDetails::new(Trip::new(
        TripId(2),
        String::new(),
        "ana".into(),
        boat,
        trip_start(),
        end,
    ));
    let arrival = LatLon::default().travel(Bearing::NORTH, 1500.0);
    details.track =
        vec![vec![Fix::new(trip_start(), LatLon::default()).into(), Fix::new(end, arrival).into()]];
    let Mode::Trip { trip, .. } = &mut app.state.mode else {
        unreachable!("the link names a trip")
    };
    trip.data.value = Some(TripData::of(details));
    app.advance(0.0);
}

#[tokio::test]
async fn links_switch_between_live_a_race_and_a_trip() {
    let mut app = TestDevice::new().start_viewer();
    assert!(app.state.mode.is_live());

    app.apply(Navigation::Open(Box::new(MenuPage)));
    app.apply(link(RACE));
    assert_eq!(app.state.mode.race_id(), Some(RaceId(1)));
    assert_eq!(top_title(&app), None);
    assert_eq!(app.state.watch(false).race, Some(RaceId(1)));

    app.apply(link(TRIP));
    assert_eq!(app.state.mode.trip_id(), Some(TripId(2)));
    assert_eq!(top_title(&app).as_deref(), Some("Trip"));
    assert_eq!(app.state.watch(false).race, None);

    app.apply(link(&format!("{TRIP}&{RACE}")));
    assert_eq!(app.state.viewpoint(false).to_string(), format!("{RACE}&camera=chase"));

    app.apply(link(""));
    assert!(app.state.mode.is_live());
}

#[tokio::test]
async fn a_link_that_stays_in_the_same_mode_leaves_the_pages_open() {
    let mut app = TestDevice::new().start_viewer();
    app.apply(Navigation::Open(Box::new(MenuPage)));
    app.apply(link("chart=9&at=50,-1"));
    assert!(app.state.view.is_chart);
    assert_eq!(top_title(&app).as_deref(), Some("More"));
}

#[tokio::test]
async fn a_table_lasts_as_long_as_its_trip_and_the_live_sea_has_none() {
    let mut app = TestDevice::new().start_viewer();
    app.apply(ModeCommand::OpenTable);
    assert!(app.state.mode.table().is_none());

    show_loaded_trip(&mut app);
    app.apply(ModeCommand::OpenTable);
    assert!(app.state.mode.table().is_some());
    assert_eq!(top_title(&app), None);

    app.apply(link(TRIP));
    assert!(app.state.mode.table().is_some());
    app.apply(link(RACE));
    assert!(app.state.mode.table().is_none());
}

#[tokio::test]
async fn playback_commands_move_a_trip_and_leaving_it_takes_its_boat_away() {
    let mut app = TestDevice::new().start_viewer();
    show_loaded_trip(&mut app);
    assert_eq!(app.state.shown_time(), trip_start());

    let mut commands = Commands::default();
    commands.add(PlaybackCommand::ShiftSpeed(1));
    commands.add(PlaybackCommand::Skip(10.0));
    commands.add(PlaybackCommand::PlayOrPause);
    app.apply(commands);
    app.advance(1.0);
    assert_eq!(app.state.shown_time(), trip_start().plus_seconds(22.0));
    assert!(app.state.world.boat(TERN).is_some());

    app.apply(link(""));
    assert!(app.state.world.boats.is_empty() && app.state.mode.playback().is_none());
}

#[tokio::test]
async fn pages_stack_in_the_order_of_their_commands() {
    let mut app = TestDevice::new().start_viewer();
    let mut commands = Commands::default();
    commands.open_page(MenuPage);
    commands.push_page(MenuPage);
    commands.replace_page(HelpPage);
    app.apply(commands);
    assert_eq!(top_title(&app).as_deref(), Some("Help and shortcuts"));
    assert!(app.panel.is_raised());

    app.apply(Navigation::Back);
    assert_eq!(top_title(&app).as_deref(), Some("More"));
    assert!(!app.pages.can_go_back() && !app.panel.is_raised());
}

#[tokio::test]
async fn a_page_for_members_waits_for_a_login() {
    let mut app = TestDevice::new().start_viewer();
    app.apply(Navigation::Open(Box::new(BoatListPage)));
    assert_eq!(top_title(&app).as_deref(), Some("Welcome aboard"));

    let mut commands = Commands::from(log_in("ana"));
    commands.open_page(BoatListPage);
    app.apply(commands);
    assert_eq!(top_title(&app).as_deref(), Some("My boats"));
}

#[tokio::test]
async fn closing_the_page_of_a_buoy_keeps_it_only_if_something_is_written() {
    let mut app = TestDevice::new().start_viewer();
    app.apply(log_in("ana"));
    for (text, kept) in [("", None), ("A net", Some("A net"))] {
        let content = BuoyContent::new(41.0, 2.0, BuoyKind::Hazard, text);
        let draft = BuoyDraft { content, has_ratings: false, files: Vec::new(), error: None };
        app.apply(Navigation::Open(Box::new(BuoyEditorPage::resuming(draft))));
        app.apply(Navigation::CloseAll);
        assert_eq!(app.state.drafts.buoy().map(|draft| &*draft.content.text), kept);
    }
}

/// Logs in as Ana, draws a route, and tracks a boat.
fn begin_work(app: &mut Controller) {
    let mut draft = RouteDraft::default();
    draft.insert(0, LatLon::default());
    app.apply(log_in("Ana"));
    app.apply(DraftCommand::KeepRoute(draft));
    app.apply(AccountCommand::KeepKey {
        boat_name: "Tern".into(),
        key: BoatKey::new(TERN, "key".into()),
    });
    app.apply(TrackingCommand::Start { boat: TERN, key: "key".into() });
}

/// Whether there is a drawing, a tracker key, and a boat that is being tracked.
fn work(app: &Controller) -> [bool; 3] {
    [
        app.state.drafts.route().is_some(),
        app.state.account().key(TERN).is_some(),
        app.state.tracking.boat() == Some(TERN),
    ]
}

#[tokio::test]
async fn work_outlasts_a_lost_session_and_a_restart_but_not_another_user() {
    let device = TestDevice::new();
    let mut app = device.start_viewer();
    begin_work(&mut app);
    app.end_session("Log in again.".into());
    assert_eq!(top_title(&app).as_deref(), Some("Welcome aboard"));

    let mut app = device.start_viewer();
    assert!(!app.state.session.is_logged_in());
    app.apply(log_in("ana"));
    assert_eq!(work(&app), [true; 3]);

    app.apply(log_in("ben"));
    assert_eq!(work(&app), [false; 3]);
    assert_eq!(work(&device.start_viewer()), [false; 3]);
}

#[tokio::test]
async fn logging_out_leaves_only_the_preferences_on_the_device() {
    let device = TestDevice::new();
    let mut app = device.start_viewer();
    begin_work(&mut app);
    app.apply(Command::SetPreferences(Preferences { is_night: true, ..Preferences::default() }));
    app.apply(ViewCommand::Follow(TERN));
    let stored = || {
        let folder = device.folder.path().read_dir().unwrap().next().unwrap().unwrap().path();
        let mut names: Vec<_> =
            folder.read_dir().unwrap().map(|file| file.unwrap().file_name()).collect();
        names.sort();
        names
    };
    // Released viewers have stored things under these names.
    assert_eq!(stored(), ["beacon", "draft", "keys", "owner", "preferences", "token"]);

    app.apply(AccountCommand::LogOut);
    assert_eq!(stored(), ["preferences"]);
    assert_eq!(app.state.view.boat(), None);
    assert!(device.start_viewer().state.preferences.is_night);
}
