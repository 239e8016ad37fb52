//! What the viewer is started with.

use std::path::PathBuf;
use std::sync::Arc;

use abeam_client::RelayUrl;
use abeam_nav::coast::Pack;
use abeam_nav::{LatLon, Time};
use abeam_protocol::{BoatId, RaceId, Secret, TripId};

use super::viewpoint::{JoinCode, Viewpoint};
use crate::land::Elevation;
use crate::models::OwnModel;
use crate::scene::{Backdrop, CameraMode, Quality};
use crate::trip::TripKey;

/// What the viewer is started with.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Options {
    pub relay: RelayUrl,
    /// The token of a session or a share link. With none, the last login is used, if there was one.
    pub token: Option<Secret>,
    /// A spectator is offered no login, and uses none that is kept. This is for share links, and
    /// for others' pages.
    pub is_spectator: bool,
    /// A place to look at. With neither this nor `follow`, the viewer finds a boat by itself.
    pub at: Option<LatLon>,
    pub follow: Option<BoatId>,
    pub camera: CameraMode,
    /// With a zoom, the viewer opens on the chart.
    pub chart_zoom: Option<f64>,
    /// Where the camera looks, in degrees, unless it turns with a boat.
    pub bearing_deg: Option<f64>,
    /// These five are as in a [`Viewpoint`].
    pub race: Option<RaceId>,
    pub time: Option<Time>,
    pub join: Option<JoinCode>,
    pub trip: Option<TripId>,
    pub key: Option<TripKey>,
    /// The room that the table stands in, where there is no camera.
    pub backdrop: Option<Backdrop>,
    /// By default, the quality is as the user last chose, and at first it adapts to hold the frame
    /// rate.
    pub quality: Option<Quality>,
    /// The shoreline. With none, there is no land.
    pub coast: Option<Arc<Pack>>,
    /// Where the heights of the land come from. With none, they are made up.
    pub elevation: Option<Elevation>,
    /// Whether to take the coast and the heights from the relay instead.
    pub uses_relays_land: bool,
    /// When offline, the viewer fetches none of the chart tiles that the relay names.
    pub is_offline: bool,
    /// What the user's own boats are drawn as.
    pub own_model: Option<Arc<OwnModel>>,
    /// Where the login and the settings are kept. With none, they last as long as the window.
    pub state_folder: Option<PathBuf>,
    /// Where chart tiles are kept.
    pub tile_folder: Option<PathBuf>,
    /// A file to keep a JSON list in, of what is on the screen and where.
    pub outline_file: Option<PathBuf>,
}

impl Options {
    pub fn new(relay: RelayUrl) -> Self {
        Self {
            relay,
            token: None,
            is_spectator: false,
            at: None,
            follow: None,
            camera: CameraMode::default(),
            chart_zoom: None,
            bearing_deg: None,
            race: None,
            time: None,
            join: None,
            trip: None,
            key: None,
            backdrop: None,
            quality: None,
            coast: None,
            elevation: None,
            uses_relays_land: false,
            is_offline: false,
            own_model: None,
            state_folder: None,
            tile_folder: None,
            outline_file: None,
        }
    }

    pub fn looking(self, view: Viewpoint) -> Self {
        let Viewpoint {
            at,
            boat: follow,
            camera,
            chart_zoom,
            bearing_deg,
            race,
            time,
            join,
            trip,
            key,
        } = view;
        Self { at, follow, camera, chart_zoom, bearing_deg, race, time, join, trip, key, ..self }
    }

    pub(crate) fn viewpoint(&self) -> Viewpoint {
        let Self {
            at,
            follow: boat,
            camera,
            chart_zoom,
            bearing_deg,
            race,
            time,
            join,
            trip,
            key,
            ..
        } = *self;
        Viewpoint { at, boat, camera, chart_zoom, bearing_deg, race, time, join, trip, key }
    }
}
