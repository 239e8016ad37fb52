//! The screens, one to a file, in a folder for each subject.
//!
//! A [`Page`] reads the state and hands back [`Commands`]. The [`PageStack`] holds those that are
//! open.

mod account;
mod boats;
mod buoys;
mod command;
mod general;
mod logbook;
mod page;
mod racing;
mod routes;
mod stack;
mod widgets;

pub(crate) use self::account::{FriendListPage, InboxPage, LoginPage};
pub(crate) use self::boats::BoatListPage;
pub(crate) use self::buoys::{BuoyEditorPage, BuoyListPage, BuoyPage};
pub(crate) use self::command::{Command, Commands, Navigation};
pub(crate) use self::general::{
    CameraPage, HelpPage, MenuPage, SearchPage, TablePage, WeatherPage,
};
pub(crate) use self::logbook::{FilmPage, LogbookPage, TripPage};
pub(crate) use self::page::{Page, PageHeight};
pub(crate) use self::racing::{
    CommitteePage, FleetPage, JoinRegattaPage, RaceEventsPage, RegattaListPage, ResultsPage,
    open_regatta,
};
pub(crate) use self::routes::{RouteListPage, RoutePage};
pub(crate) use self::stack::PageStack;
