//! The screens, one to a file. Each is shown on the sheet, and reaches the rest through the bridge.

mod account;
mod boat;
mod boats;
mod buoy;
mod buoy_form;
mod buoys;
mod cameras;
mod circles;
mod draft;
mod friends;
mod help;
mod inbox;
mod launch;
mod links;
pub mod logbook;
mod login;
mod look;
mod menu;
mod moderation;
mod phone;
mod photos;
mod plan;
pub mod racing;
mod reason;
mod route;
mod route_editor;
mod routes;
mod search;
mod table;
mod weather;

use eframe::egui::{Pos2, Ui};

pub use self::boats::Boats;
pub use self::buoy::BuoyPage;
pub use self::buoy_form::BuoyForm;
pub use self::buoys::Buoys;
pub use self::cameras::Cameras;
pub use self::draft::Draft;
pub use self::friends::Friends;
pub use self::help::Help;
pub use self::inbox::Inbox;
pub use self::login::Login;
pub use self::menu::Menu;
pub use self::route::RoutePage;
pub use self::routes::Routes;
pub use self::search::Search;
pub use self::table::TablePage;
pub use self::weather::Weather;
use crate::app::Bridge;
use crate::chart::Map;
use crate::device::File;
use crate::scene::Boat;

/// How much of a narrow screen a page starts with.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Height {
    Low,
    Half,
    Tall,
}

pub trait Page {
    fn title(&self) -> String;

    fn show(&mut self, ui: &mut Ui, bridge: &mut Bridge);

    /// What stays in view while the rest scrolls.
    fn footer(&mut self, _ui: &mut Ui, _bridge: &mut Bridge) {}

    fn height(&self) -> Height {
        if self.takes_taps() { Height::Low } else { Height::Half }
    }

    /// If so, anyone else is first asked to log in.
    fn is_for_members(&self) -> bool {
        true
    }

    /// If so, it opens on the chart, and has all the taps there.
    fn takes_taps(&self) -> bool {
        false
    }

    /// If so, no tap on the sea opens another page in its place.
    fn holds_work(&self) -> bool {
        self.takes_taps()
    }

    /// If so, it draws a course of its own in place of the race's.
    fn hides_course(&self) -> bool {
        false
    }

    /// If so, closing it only sets it aside.
    fn is_unsent(&self) -> bool {
        false
    }

    /// Draws on the chart. `tap` is one that nothing else has taken.
    fn plot(&mut self, _ui: &Ui, _map: &Map, _tap: Option<Pos2>, _bridge: &mut Bridge) {}

    /// Gives the file back if it has no use for it.
    fn take_file(&mut self, file: File) -> Option<File> {
        Some(file)
    }

    /// A boat to show in place of the real sea.
    fn boat_on_show(&self) -> Option<Boat> {
        None
    }
}
