//! The pages that belong to no one subject: the menu, the search, and the settings of the view.

mod camera;
mod circles;
mod help;
mod menu;
mod search;
mod show_link;
mod table;
mod weather;

pub(crate) use self::camera::CameraPage;
pub(super) use self::circles::CircleListPage;
pub(crate) use self::help::HelpPage;
pub(crate) use self::menu::MenuPage;
pub(crate) use self::search::SearchPage;
pub(super) use self::show_link::{ShowLinkPage, check_reach};
pub(crate) use self::table::TablePage;
pub(crate) use self::weather::WeatherPage;
