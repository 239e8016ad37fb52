//! The interactive viewer: it turns the stream and the user's hand into a scene for each frame.

mod canvas;
mod climate;
mod connection;
mod governor;
mod login;
mod panels;
mod rig;
mod weather_panel;

use std::sync::Arc;

use abeam_client::{Api, RelayUrl, platform};
use abeam_nav::LatLon;
use abeam_nav::coast::{Pack, Plat};
use abeam_protocol::stream::{CloseCode, Watch};
use abeam_protocol::{BoatId, Secret, limits};
use eframe::egui::{self, Sense, Ui, ViewportCommand};

use self::canvas::Canvas;
use self::climate::Climate;
use self::connection::{Connection, Status};
use self::login::Login;
use self::panels::Wish;
use self::rig::Rig;
use crate::land::{Land, Surveyor};
use crate::scene::{Camera, Scene};
use crate::{CameraMode, Elevation, OwnModel, Quality, labels};

/// About as far as a mast can be seen from a deck, and within the cells that stream at full rate.
const SURROUNDINGS_M: f64 = 20_000.0;
/// Scrolling this many points halves the camera's distance.
const SCROLL_TO_HALVE: f32 = 200.0;
/// The water that is shown until there is a boat to look at: off Barcelona.
const HOME: (f64, f64) = (41.37, 2.22);

#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Options {
    pub relay: RelayUrl,
    /// With none, the viewer offers to log in.
    pub token: Option<Secret>,
    /// A place to look at. With neither this nor `follow`, the viewer finds a boat by itself.
    pub at: Option<LatLon>,
    pub follow: Option<BoatId>,
    pub camera: CameraMode,
    /// By default, it adapts to hold the frame rate.
    pub quality: Option<Quality>,
    /// With none, there is no land.
    pub coast: Option<Arc<Pack>>,
    /// With none, its heights are made up.
    pub elevation: Option<Elevation>,
    /// What the user's own boats are drawn as.
    pub own_model: Option<Arc<OwnModel>>,
}

impl Options {
    pub fn new(relay: RelayUrl) -> Self {
        let (token, at, follow, camera, quality, coast, elevation, own_model) = Default::default();
        Self { relay, token, at, follow, camera, quality, coast, elevation, own_model }
    }
}

/// What the camera is on.
#[derive(Debug, Clone, Copy)]
enum Focus {
    /// The most interesting boat, if there is any.
    Automatic(Option<BoatId>),
    Chosen(BoatId),
    Place(LatLon),
}

impl Focus {
    fn boat(self) -> Option<BoatId> {
        match self {
            Self::Automatic(boat) => boat,
            Self::Chosen(boat) => Some(boat),
            Self::Place(_) => None,
        }
    }

    fn watch(self) -> Watch {
        let watch = match self {
            Self::Chosen(boat) | Self::Automatic(Some(boat)) => {
                Watch::following(boat, SURROUNDINGS_M)
            }
            Self::Place(place) => Watch::around(place, SURROUNDINGS_M),
            Self::Automatic(None) => {
                return Watch::around(LatLon::default(), *limits::WATCH_RADIUS_M.end())
                    .with_friends();
            }
        };
        watch.with_friends().with_buoys().with_outlook()
    }
}

pub struct App {
    api: Api,
    connection: Connection,
    login: Login,
    /// An empty sea offers the login form only once.
    has_offered_login: bool,
    focus: Focus,
    rig: Rig,
    climate: Climate,
    surveyor: Option<Surveyor>,
    own_model: Option<Arc<OwnModel>>,
    canvas: Canvas,
    title: String,
}

impl App {
    pub fn new(
        context: &eframe::CreationContext<'_>,
        options: Options,
    ) -> Result<Self, Box<dyn std::error::Error + Send + Sync>> {
        let gpu = context.wgpu_render_state.clone().ok_or("wgpu did not start")?;
        panels::style(&context.egui_ctx);
        let focus = options.follow.map(Focus::Chosen).or(options.at.map(Focus::Place));
        Ok(Self {
            connection: Connection::open(&options.relay, options.token.clone()),
            api: Api::new(options.relay)?.with_token(options.token),
            login: Login::default(),
            has_offered_login: false,
            focus: focus.unwrap_or(Focus::Automatic(None)),
            rig: Rig::new(options.camera, options.at.unwrap_or(LatLon::new(HOME.0, HOME.1)?)),
            climate: Climate::default(),
            surveyor: options.coast.map(|pack| Surveyor::new(pack, options.elevation)),
            own_model: options.own_model,
            canvas: Canvas::new(gpu, options.quality),
            title: String::new(),
        })
    }

    /// A new connection, so that nothing that the last user could see stays on screen.
    fn become_user(&mut self, token: Option<Secret>) {
        self.connection = Connection::open(self.api.relay(), token.clone());
        self.api = self.api.with_token(token);
        if let Focus::Automatic(boat) = &mut self.focus {
            *boat = None;
        }
    }

    fn grant(&mut self, wish: Wish) {
        match wish {
            Wish::LogIn => self.login.ask(None),
            Wish::LogOut => {
                let api = self.api.clone();
                platform::spawn(async move {
                    if let Err(error) = api.log_out().await {
                        tracing::warn!(%error, "the session was forgotten here, but not ended");
                    }
                });
                self.become_user(None);
            }
            Wish::Follow(boat) => self.focus = Focus::Chosen(boat),
            Wish::Camera(mode) => self.rig.set_mode(mode),
        }
    }

    fn scene(&mut self, elapsed_s: f64) -> Scene {
        let time = self.connection.now();
        let boats = self.connection.boats(time, self.own_model.as_ref());
        let followed = boats.iter().find(|boat| Some(boat.id) == self.focus.boat());
        if let Some(boat) = followed {
            self.rig.track(boat.pose.position, boat.pose.heading, elapsed_s);
        }
        let mut camera = self.rig.camera;
        camera.distance_m *= followed.map_or(1.0, |boat| Camera::room_for(&boat.particulars()));
        self.climate
            .hear(self.connection.outlook.as_ref(), self.connection.measured_wind(camera.target));
        let (conditions, air_run_m) = self.climate.advance(time, elapsed_s);
        let land = match &mut self.surveyor {
            Some(surveyor) => surveyor.glance(camera.eye()),
            None => Land::absent(Plat::near(camera.target)),
        };
        let (sky_time, buoys) =
            (time.plus_seconds(3600.0 * self.climate.sun_shift_h), self.connection.buoys());
        Scene { sky_time, air_run_m, boats, buoys, ..Scene::new(time, conditions, camera, land) }
    }

    /// Draws the picture, and returns the boat whose label was clicked.
    fn picture(&mut self, ui: &mut Ui, scene: &Scene) -> Option<BoatId> {
        let picture = ui.max_rect();
        let hand = ui.allocate_rect(picture, Sense::CLICK | Sense::DRAG);
        let zoom = |input: &egui::InputState| {
            input.zoom_delta() * (input.smooth_scroll_delta.y / SCROLL_TO_HALVE).exp2()
        };
        self.rig.steer(hand.drag_delta(), if hand.hovered() { ui.input(zoom) } else { 1.0 });

        let stage = self.canvas.paint(ui.painter(), picture, scene);
        let labels = labels::paint(ui.painter(), picture, &stage);
        let click = hand.interact_pointer_pos().filter(|_| hand.clicked())?;
        labels.into_iter().find(|(_, label)| label.contains(click)).map(|(boat, _)| boat)
    }

    /// The title tells what the window holds to a task bar, and to a screen reader.
    fn retitle(&mut self, context: &egui::Context, scene: &Scene) {
        let followed = scene.boats.iter().find(|boat| Some(boat.id) == self.focus.boat());
        let state = match self.connection.status {
            Status::Live => panels::count(scene.boats.len()),
            _ => "Not connected".into(),
        };
        let title = match followed {
            Some(boat) => format!("{} - {state} - Abeam", boat.name),
            None => format!("{state} - Abeam"),
        };
        if self.title != title {
            self.title.clone_from(&title);
            context.send_viewport_cmd(ViewportCommand::Title(title));
        }
    }
}

impl eframe::App for App {
    fn logic(&mut self, context: &egui::Context, _: &mut eframe::Frame) {
        self.connection.poll();
        if let Status::Refused(refusal) = &self.connection.status
            && matches!(refusal.code, Some(CloseCode::BAD_TOKEN | CloseCode::BANNED))
        {
            self.login.ask(Some(refusal.reason.clone()));
            self.become_user(None);
        }
        if let Focus::Automatic(boat) = &mut self.focus {
            *boat = self.connection.most_interesting(*boat);
        }
        self.connection.watch(self.focus.watch());
        context.request_repaint();
    }

    fn ui(&mut self, ui: &mut Ui, _: &mut eframe::Frame) {
        let context = &ui.ctx().clone();
        let scene = self.scene(ui.input(|input| input.unstable_dt).into());
        let wishes = [
            self.picture(ui, &scene).map(Wish::Follow),
            panels::status(context, &self.connection),
            panels::boats(context, &scene, self.focus.boat()),
            panels::cameras(context, self.rig.camera.mode),
        ];
        weather_panel::show(context, &scene, &mut self.climate, &mut self.canvas.chosen);
        if self.connection.has_looked && scene.boats.is_empty() && !self.login.is_open {
            if self.api.token().is_none() && !std::mem::replace(&mut self.has_offered_login, true) {
                self.login.ask(None);
            } else {
                panels::empty_sea(context);
            }
        }
        wishes.into_iter().flatten().for_each(|wish| self.grant(wish));
        if let Some(token) = self.login.show(context, &self.api) {
            self.become_user(Some(token));
        }
        self.retitle(context, &scene);
    }
}
