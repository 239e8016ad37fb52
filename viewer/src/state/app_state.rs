//! The parts of the state together, with the questions and the changes that span several of them.

use abeam_client::ApiError;
use abeam_nav::{LatLon, Time};
use abeam_protocol::Secret;
use abeam_protocol::stream::{BoatCard, CloseCode, Watch};
use eframe::egui::Context;

use super::account::Account;
use super::active_routes::ActiveRoutes;
use super::drafts::Drafts;
use super::mode::Mode;
use super::options::Options;
use super::preferences::Preferences;
use super::scenery::ScenerySources;
use super::session::RelaySession;
use super::tracking::DeviceTracking;
use super::view::ViewState;
use super::viewpoint::Viewpoint;
use super::world::FrameWorld;
use crate::device::{Device, TimeZone};
use crate::film::{Film, FilmJob};
use crate::format;
use crate::net::{LiveStream, RelayClient, StreamStatus};
use crate::scene::Boat;

/// A replay that was hidden or asleep goes on from where it was.
const LONGEST_FRAME_S: f64 = 2.0;

/// All that a page or a control can read. They are given it by shared reference, so they cannot
/// change it.
pub(crate) struct AppState {
    pub session: RelaySession,
    pub world: FrameWorld,
    pub mode: Mode,
    pub view: ViewState,
    pub preferences: Preferences,
    pub tracking: DeviceTracking,
    pub drafts: Drafts,
    pub scenery: ScenerySources,
    /// The film that is being made. It goes on whatever the user does meanwhile.
    pub film: Option<FilmJob>,
    pub time_zone: TimeZone,
}

// These methods answer questions, and are what pages use.
impl AppState {
    pub(crate) fn relay(&self) -> &RelayClient {
        &self.session.relay
    }

    pub(crate) fn account(&self) -> &Account {
        &self.session.account
    }

    /// Returns the time on the relay's clock.
    pub(crate) fn now(&self) -> Time {
        self.world.now
    }

    /// Returns the time that the picture is of.
    pub(crate) fn shown_time(&self) -> Time {
        let replayed = match &self.mode {
            Mode::Live => None,
            Mode::Race { race, .. } => race.frame.as_ref().map(|frame| frame.time),
            Mode::Trip { trip, .. } => trip.data.value.is_some().then(|| trip.timeline.time()),
        };
        replayed.unwrap_or(self.now())
    }

    pub(crate) fn followed_boat(&self) -> Option<&Boat> {
        self.world.boat(self.view.boat()?)
    }

    /// Returns the user's boat that is out. Of several, it is the one that is followed.
    pub(crate) fn own_boat_afloat(&self) -> Option<&Boat> {
        let mut boats = self.followed_boat().into_iter().chain(&self.world.boats);
        boats.find(|boat| self.account().own_boat(boat.id).is_some())
    }

    /// Says where a place is, such as "1.2 nmi at 045°": from the user's boat, or else from what is
    /// being looked at.
    pub(crate) fn whereabouts(&self, place: LatLon) -> Option<String> {
        let here = self.own_boat_afloat().map_or(self.view.centre(), |boat| boat.pose.position);
        (here.distance_m(place) > 5.0)
            .then(|| self.preferences.units.range_and_bearing(here, place))
    }

    /// Whether the user organises the race that is being watched.
    pub(crate) fn is_organiser(&self) -> bool {
        self.mode.race_info().is_some_and(|info| self.account().is(&info.race.organiser))
    }

    /// Returns what a link to this view says. A link that `is_for_another` has the moment of a
    /// race's replay even while that plays.
    pub(crate) fn viewpoint(&self, is_for_another: bool) -> Viewpoint {
        let mut view = self.view.viewpoint(is_for_another);
        match &self.mode {
            Mode::Live => {}
            Mode::Race { race, .. } => {
                let has_time = is_for_another || race.timeline.is_paused() || race.span.is_none();
                view.race = Some(race.id);
                view.time = race.bookmark().filter(|_| has_time);
            }
            Mode::Trip { trip, .. } => {
                view.trip = Some(trip.id);
                view.key = trip.key;
            }
        }
        view
    }

    /// Returns what to tell the user, if the relay has ended their session.
    pub(crate) fn why_session_ended(&self) -> Option<String> {
        let StreamStatus::Refused(refusal) = &self.world.stream.status else { return None };
        match refusal.code.filter(|_| self.session.is_logged_in())? {
            CloseCode::BANNED => Some(format::sentence(&refusal.reason)),
            CloseCode::BAD_TOKEN => Some("Your session has ended. Log in again.".into()),
            _ => None,
        }
    }

    /// Returns the film of the trip that is shown, as this user would have it look.
    pub(crate) fn film_of_trip(&self, size: [u32; 2], seconds: Option<f64>) -> Option<Film> {
        let trip = self.mode.trip()?;
        let is_own = self.account().is(&trip.data.value.as_ref()?.details.trip.owner);
        let mut film = Film::of(self.relay().api.clone(), trip.id, trip.query(true).key);
        film.size = size;
        film.seconds = seconds;
        film.quality = self.preferences.quality;
        film.units = self.preferences.units;
        film.coast = self.scenery.coast.clone();
        film.elevation = self.scenery.elevation.clone();
        film.own_model = self.scenery.own_model.clone().filter(|_| is_own);
        Some(film)
    }
}

// These methods make the changes that span several parts. Only the app can call them.
impl AppState {
    pub(crate) fn new(
        device: &Device,
        context: &Context,
        options: &Options,
    ) -> Result<Self, ApiError> {
        let session = RelaySession::new(device, context, options)?;
        let world = FrameWorld::new(&session.relay);
        let mut preferences = Preferences::load(device);
        preferences.quality = options.quality.or(preferences.quality);
        Ok(Self {
            mode: Mode::of(&options.viewpoint(), world.now),
            view: ViewState::new(options.viewpoint()),
            tracking: DeviceTracking::resume(device, &session),
            drafts: Drafts::load(device, session.is_spectator),
            scenery: ScenerySources::new(options, &session.relay.api),
            film: None,
            time_zone: device.time_zone(),
            preferences,
            world,
            session,
        })
    }

    /// Shows what a link names. Returns whether that went to or from a race or a trip.
    pub(crate) fn show(&mut self, view: Viewpoint) -> bool {
        if self.mode.race_id() != view.race {
            // A race's boats are on a clock of its own, so none is carried over.
            self.world.stream = LiveStream::open(&self.session.relay.api);
        }
        let is_other_subject = self.mode.switch_to(Mode::of(&view, self.now()));
        if is_other_subject || self.mode.is_live() {
            self.world.weather.set_recorded(None);
            self.world.boats.clear();
        }
        self.view = ViewState::new(view);
        is_other_subject
    }

    pub(crate) fn log_in(&mut self, username: &str, token: Secret) {
        let username = username.to_lowercase();
        if !self.session.device_belongs_to(&username) {
            self.erase_user_data();
        }
        self.session.store_login(&username, &token);
        self.use_token(Some(token));
    }

    pub(crate) fn log_out(&mut self) {
        self.erase_user_data();
        self.use_token(None);
        self.view = ViewState::new(Viewpoint::default());
        self.session.is_deleting_account = false;
    }

    /// Gives up a session that the relay has ended. The keys, the drafts and the tracking are kept
    /// for when the same user logs in again.
    pub(crate) fn drop_session(&mut self) {
        self.session.remove_own_token();
        self.use_token(None);
    }

    /// Opens a new stream too, so that nothing that only the last user could see stays on the
    /// screen.
    fn use_token(&mut self, token: Option<Secret>) {
        self.session.use_token(token);
        self.world.stream = LiveStream::open(&self.session.relay.api);
        self.world.routes = ActiveRoutes::default();
        self.view.forget_boat();
        if self.mode.trip().is_some_and(|trip| trip.key.is_none() && trip.data.value.is_some()) {
            self.show(Viewpoint::default());
        }
    }

    fn erase_user_data(&mut self) {
        self.tracking.stop();
        for boat in self.session.erase_login() {
            self.tracking.erase(boat);
        }
        self.drafts.erase();
    }

    /// Passes what the stream has brought to the race, or else lets the view choose a boat from it.
    pub(crate) fn take_stream_updates(&mut self) {
        match self.mode.race_mut() {
            Some(race) => {
                self.world.stream.race_updates.drain(..).for_each(|news| race.receive(news))
            }
            None => self.view.choose_boat(&self.world.stream),
        }
    }

    /// Returns what the stream must carry for the view.
    pub(crate) fn watch(&mut self, needs_all_boats: bool) -> Watch {
        match self.mode.race_id() {
            Some(race) => Watch::of_race(race),
            None => self.view.watch(self.world.stream.has_answered_watch, needs_all_boats),
        }
    }

    /// Brings the boats, the camera and the weather up to date for a frame, and refetches what has
    /// grown old.
    pub(crate) fn advance(&mut self, elapsed_s: f64) {
        self.world.now = self.world.stream.now();
        self.world.boats = self.world.stream.boats(self.world.now, self.scenery.own_model.as_ref());
        self.advance_race(elapsed_s.min(LONGEST_FRAME_S));
        self.advance_trip(elapsed_s.min(LONGEST_FRAME_S));
        self.session.refresh();
        self.refresh_routes();
        if let Some(pose) = self.followed_boat().map(|boat| boat.pose) {
            self.view.controller.track(pose.position, pose.heading, elapsed_s);
        }
        let measured = self.world.stream.measured_wind(self.view.centre());
        self.world.weather.receive(self.world.stream.outlook.as_ref(), measured);
    }

    /// Puts the race's boats, camera and weather in place of the stream's.
    fn advance_race(&mut self, elapsed_s: f64) {
        let Self { mode: Mode::Race { race, .. }, session, world, view, .. } = self else { return };
        race.advance(&session.relay, world.now, elapsed_s);
        world.stream.lag_by(race.delay_s());
        race.compose(std::mem::take(&mut world.boats), view.boat(), view.controller.camera.target);
        let Some(frame) = &race.frame else { return };
        world.boats.clone_from(&frame.boats);
        view.direct(frame);
        if let Some(weather) = race.weather(&session.relay, view.controller.camera.target) {
            world.weather.set_recorded(Some(weather));
        }
    }

    /// Puts the trip's boats and weather in place of the stream's.
    fn advance_trip(&mut self, elapsed_s: f64) {
        let Self { mode: Mode::Trip { trip, .. }, session, world, view, scenery, .. } = self else {
            return;
        };
        let was_loading = trip.data.value.is_none();
        trip.advance(&session.relay, elapsed_s);
        world.boats.clear();
        let Some(data) = &trip.data.value else { return };
        let time = trip.timeline.time();
        let own_model =
            scenery.own_model.as_ref().filter(|_| session.account.is(&data.details.trip.owner));
        world.boats = data.boats_at(time, own_model);
        world.weather.set_recorded(Some(data.weather_at(time)));
        if was_loading {
            view.follow(data.details.trip.boat.id);
            view.fit(data.places());
        }
    }

    /// Routes are shown only live, for the user's own boats and for the one that is followed.
    fn refresh_routes(&mut self) {
        let Self { session, world, mode, view, .. } = self;
        let is_wanted = |card: &&BoatCard| {
            mode.is_live() && (Some(card.id) == view.boat() || session.account.is(&card.owner))
        };
        world.routes.refresh(&session.relay, world.stream.cards().filter(is_wanted));
    }

    /// Fetches the earlier track of the boat that is followed, and those of the user's and their
    /// friends' boats.
    pub(crate) fn fetch_stored_tracks(&mut self) {
        let known = self.session.account.known_boats().map(|boat| boat.id);
        self.world
            .fetch_stored_tracks(&self.session.relay, self.view.boat().into_iter().chain(known));
    }
}
