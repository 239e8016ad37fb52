//! All that the interactive viewer knows, in parts that have one job each.
//!
//! [`AppState`] holds the parts. A part that the user can change has its own enum of commands
//! beside it.

mod account;
mod active_routes;
mod app_state;
mod camera_controller;
mod drafts;
mod mode;
mod options;
mod preferences;
mod route_draft;
mod scenery;
mod session;
mod tabletop;
mod tracking;
mod view;
mod viewpoint;
mod weather;
mod world;

pub(crate) use self::account::AccountCommand;
pub(crate) use self::app_state::AppState;
pub(crate) use self::drafts::{BuoyDraft, DraftCommand};
pub(crate) use self::mode::{Mode, ModeCommand};
pub use self::options::Options;
pub(crate) use self::preferences::Preferences;
pub(crate) use self::route_draft::RouteDraft;
pub(crate) use self::tabletop::{TableCommand, Tabletop};
pub(crate) use self::tracking::TrackingCommand;
pub(crate) use self::view::ViewCommand;
pub use self::viewpoint::{JoinCode, Viewpoint};
pub(crate) use self::weather::WeatherCommand;
