//! The pages for drawing routes and sailing them.

mod editor;
mod list;
mod plan;
mod route;

pub(crate) use self::list::RouteListPage;
pub(crate) use self::route::RoutePage;
