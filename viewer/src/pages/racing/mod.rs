//! The pages of regattas: for those who watch, those who enter, and those who organise.

mod committee;
mod correction;
mod course_editor;
mod course_element;
mod entries;
mod events;
mod export;
mod fleet;
mod join;
mod move_mark;
mod orders;
mod racer;
mod regatta;
mod regattas;
mod results;
mod rules;
mod series;
mod start;
mod widgets;

pub(crate) use self::committee::CommitteePage;
pub(crate) use self::events::RaceEventsPage;
pub(crate) use self::fleet::FleetPage;
pub(crate) use self::join::JoinRegattaPage;
pub(crate) use self::regatta::open_regatta;
pub(crate) use self::regattas::RegattaListPage;
pub(crate) use self::results::ResultsPage;
