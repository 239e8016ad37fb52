//! The logbook's pages. All but the list are about the trip that the viewer is on.

mod album;
mod film;
mod list;
mod rating;
mod settings;
mod summary;
mod trip;

pub(crate) use self::film::FilmPage;
pub(crate) use self::list::LogbookPage;
pub(crate) use self::trip::TripPage;
