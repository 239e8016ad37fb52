//! The pages about the user's own boats.

mod boat;
mod editor;
mod list;
mod place;
mod share_links;
mod tracking;

pub(super) use self::editor::BoatEditorPage;
pub(crate) use self::list::{BoatListPage, boat_row};
pub(super) use self::place::placement;
pub(super) use self::tracking::{ConnectPhonePage, DeviceTrackingPage};
