//! All that a page or a control can see and change.

use std::sync::Arc;
use std::time::Duration;

use abeam_client::{Api, ApiError};
use abeam_nav::{LatLon, Time};
use abeam_protocol::api::Site;
use abeam_protocol::stream::CloseCode;
use abeam_protocol::{BoatId, Secret};
use eframe::egui::{Context, Ui};

use super::climate::Climate;
use super::connection::{Connection, Status};
use super::{Account, Beacon, Courses, Loaded, Options, Preferences, Remote, Sight, Tabletop};
use crate::chart::{Chart, Shores};
use crate::device::Device;
use crate::film::Filming;
use crate::land::Coast;
use crate::pages::{self, Draft, Page};
use crate::race::Spectacle;
use crate::scene::Boat;
use crate::studio::Easel;
use crate::trip::Replay;
use crate::ui::Tone;
use crate::{Backdrop, Elevation, OwnModel, Viewpoint, words};

/// A replay that was hidden or asleep goes on from where it was.
const LONGEST_FRAME_S: f64 = 2.0;

/// A change to which pages are open. It is made once the frame has been drawn.
pub enum Turn {
    /// In place of all that are open.
    Open(Box<dyn Page>),
    Push(Box<dyn Page>),
    Back,
    Close,
}

pub struct Bridge {
    pub device: Device,
    pub remote: Remote,
    pub site: Loaded<Site>,
    pub account: Account,
    pub is_spectator: bool,
    pub connection: Connection,
    /// The relay's time, and every boat on the stream as of then.
    pub now: Time,
    pub boats: Vec<Boat>,
    pub courses: Courses,
    /// The race that is being watched. Its boats are then the only ones.
    pub race: Option<Spectacle>,
    /// The same for a trip. There is never both.
    pub trip: Option<Replay>,
    /// Either may be shown on a table, in place of the sea.
    pub table: Option<Tabletop>,
    pub filming: Option<Filming>,
    pub sight: Sight,
    pub chart: Chart,
    pub climate: Climate,
    pub preferences: Preferences,
    pub beacon: Option<Beacon>,
    /// The route that is being drawn. It outlasts its page, so that closing that loses nothing.
    pub draft: Option<Draft>,
    /// A page that was closed with something typed in it.
    pub set_aside: Option<Box<dyn Page>>,
    /// The account is being deleted, so the end of its session will be no surprise.
    pub is_leaving: bool,
    pub turns: Vec<Turn>,
    /// The extensions of a file that the user is to be asked for.
    pub wanted_file: Option<&'static [&'static str]>,
    pub(super) coast: Option<Coast>,
    pub(super) elevation: Option<Elevation>,
    pub(super) own_model: Option<Arc<OwnModel>>,
    pub(super) backdrop: Option<Backdrop>,
    pub(super) easel: Easel,
}

impl Bridge {
    pub fn new(context: &Context, options: &Options, easel: Easel) -> Result<Self, ApiError> {
        let device = Device::new(context, options);
        let kept = || device.recall("token").filter(|_| !options.is_spectator);
        let token = options.token.clone().or_else(kept);
        let api = Api::new(options.relay.clone())?.with_token(token.clone());
        let coast = match options.uses_relays_land {
            true => Some(Coast::of_relay(&api)),
            false => options.coast.clone().map(Coast::Pack),
        };
        let mut preferences: Preferences = device.recall("preferences").unwrap_or_default();
        preferences.quality = options.quality.or(preferences.quality);
        let (remote, account) = (Remote::new(api, context), Account::new(&device));
        let connection = Connection::open(&options.relay, token);
        let mut it = Self {
            site: Loaded::lasting(Duration::MAX),
            is_spectator: options.is_spectator,
            now: connection.now(),
            boats: Vec::new(),
            courses: Courses::default(),
            race: options.race.map(|id| Spectacle::of(id, options.time, connection.now())),
            trip: None,
            table: None,
            filming: None,
            elevation: options.elevation.clone(),
            backdrop: options.backdrop.clone(),
            easel,
            sight: Sight::new(options.viewpoint()),
            chart: Chart::new(coast.clone().map(Shores::new)),
            climate: Climate::default(),
            beacon: None,
            draft: None,
            set_aside: None,
            is_leaving: false,
            turns: Vec::new(),
            wanted_file: None,
            own_model: options.own_model.clone(),
            preferences,
            connection,
            account,
            remote,
            device,
            coast,
        };
        if !it.is_spectator {
            it.beacon = Beacon::resume(&it.device, &it.remote, &it.account);
            it.draft = Draft::recall(&it.device);
        }
        it.go_to(options.viewpoint());
        Ok(it)
    }

    /// Takes in the stream. This goes on while the viewer is hidden.
    pub(super) fn listen(&mut self) {
        self.connection.poll(&self.remote);
        if let Status::Refused(refusal) = &self.connection.status
            && matches!(refusal.code, Some(CloseCode::BAD_TOKEN | CloseCode::BANNED))
            && self.is_member()
        {
            self.lose_session(match refusal.code {
                Some(CloseCode::BANNED) => words::sentence(&refusal.reason),
                _ => "Your session has ended. Log in again.".into(),
            });
        }
        if let Some(beacon) = self.beacon.take_if(|beacon| beacon.is_refused()) {
            self.account.forget_key(&self.device, beacon.boat);
            beacon.stop(&self.device);
            self.tell(
                Tone::Trouble,
                "This device has stopped sending its position, because the boat has a new key.",
            );
        }
        match &mut self.race {
            Some(race) => self.connection.race_news.drain(..).for_each(|news| race.hear(news)),
            None => self.sight.choose_boat(&self.connection),
        }
    }

    /// Brings all up to date for a frame.
    pub(super) fn refresh(&mut self, elapsed_s: f64) {
        self.now = self.connection.now();
        self.boats = self.connection.boats(self.now, self.own_model.as_ref());
        self.refresh_race(elapsed_s.min(LONGEST_FRAME_S));
        self.refresh_trip(elapsed_s.min(LONGEST_FRAME_S));
        self.follow_filming();
        self.refresh_table();
        self.site.get(&self.remote, |api| async move { api.site().await });
        if self.is_member() {
            self.account.refresh(&self.remote);
        }
        let followed = self.sight.boat();
        let is_wanted = |id, owner: &str| Some(id) == followed || self.account.is(owner);
        let cards = self.connection.cards().filter(|card| {
            self.race.is_none() && self.trip.is_none() && is_wanted(card.id, &card.owner)
        });
        self.courses.refresh(&self.remote, cards);
    }

    pub fn is_member(&self) -> bool {
        !self.is_spectator && self.remote.api.token().is_some()
    }

    /// A new connection, so that nothing that the last user could see stays on the screen.
    fn use_token(&mut self, token: Option<Secret>) {
        self.connection = Connection::open(self.remote.api.relay(), token.clone());
        self.remote.api = self.remote.api.with_token(token);
        (self.account, self.courses) = (Account::new(&self.device), Courses::default());
        self.sight.forget_boat();
        if self.trip.take_if(|it| it.key.is_none() && it.voyage.value.is_some()).is_some() {
            self.look(Viewpoint::default());
        }
    }

    pub fn log_in(&mut self, username: &str, token: Secret) {
        let username = username.to_lowercase();
        if self.device.recall::<String>("owner").is_none_or(|owner| owner != username) {
            self.clear_device();
        }
        self.device.remember("owner", &username);
        self.device.remember("token", &token);
        self.use_token(Some(token));
    }

    pub fn log_out(&mut self) {
        self.clear_device();
        self.use_token(None);
        (self.sight, self.is_leaving) = (Sight::new(Viewpoint::default()), false);
        self.close();
    }

    /// The keys, the drawing and the tracking are kept for when the same user logs in again.
    fn lose_session(&mut self, why: String) {
        if self.is_leaving {
            self.tell(Tone::Good, "Your account is deleted");
            return self.log_out();
        }
        // Another tab may have a newer one.
        if self.device.recall::<Secret>("token").as_ref() == self.remote.api.token() {
            self.device.forget("token");
        }
        self.use_token(None);
        self.open(pages::Login::because(why));
    }

    fn clear_device(&mut self) {
        self.beacon.take().into_iter().for_each(|beacon| beacon.stop(&self.device));
        Account::new(&self.device).keys().for_each(|(boat, ..)| Beacon::erase(&self.device, boat));
        ["owner", "token", "keys", "course", "course-change"]
            .into_iter()
            .for_each(|key| self.device.forget(key));
        (self.draft, self.set_aside) = (None, None);
        Draft::keep(None, &self.device);
    }

    pub fn boat(&self, id: BoatId) -> Option<&Boat> {
        self.boats.iter().find(|boat| boat.id == id)
    }

    pub fn followed(&self) -> Option<&Boat> {
        self.boat(self.sight.boat()?)
    }

    /// The user's boat that is out. Of several, it is the one that is followed.
    pub fn own_afloat(&self) -> Option<&Boat> {
        let mut own = self.followed().into_iter().chain(&self.boats);
        own.find(|boat| self.account.own_boat(boat.id).is_some())
    }

    /// Such as "1.2 nmi at 045°": from the user's boat, or else from what is being looked at.
    pub fn whereabouts(&self, place: LatLon) -> Option<String> {
        let here = self.own_afloat().map_or(self.sight.centre(), |boat| boat.pose.position);
        (here.distance_m(place) > 5.0)
            .then(|| self.preferences.units.range_and_bearing(here, place))
    }

    /// The relay's address as others must write it.
    pub fn public_url(&self) -> String {
        let told = self.site.value.as_ref().and_then(|site| site.public_url.clone());
        told.unwrap_or_else(|| self.remote.api.relay().to_string())
    }

    pub fn tell(&self, tone: Tone, text: impl Into<String>) {
        self.remote.toasts.add(tone, text.into());
    }

    pub fn copy(&self, ui: &Ui, text: &str) {
        ui.ctx().copy_text(text.into());
        self.tell(Tone::Good, "Copied");
    }

    /// `name` may be any user's text.
    pub fn save(&self, name: &str, extension: &str, bytes: &[u8]) {
        match self.device.save(&words::file_stem(name), extension, bytes) {
            Ok(news) => self.tell(Tone::Good, news),
            Err(trouble) => self.tell(Tone::Trouble, trouble),
        }
    }

    pub fn open(&mut self, page: impl Page + 'static) {
        self.turns.push(Turn::Open(Box::new(page)));
    }

    pub fn push(&mut self, page: impl Page + 'static) {
        self.turns.push(Turn::Push(Box::new(page)));
    }

    pub fn back(&mut self) {
        self.turns.push(Turn::Back);
    }

    /// Goes on to a page, in place of the one that is open.
    pub fn replace(&mut self, page: impl Page + 'static) {
        self.back();
        self.push(page);
    }

    pub fn close(&mut self) {
        self.turns.push(Turn::Close);
    }
}
