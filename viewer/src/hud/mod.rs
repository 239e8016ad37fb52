//! The few controls that float over the sea.

mod badge;
mod controls;
mod credits;
mod dock;
mod helm;
mod instruments;
mod layout;
mod leaderboard;
mod page_panel;
mod race_dials;
mod status;
mod timeline;
mod toasts;

pub(crate) use self::controls::{inset, show_controls};
pub(crate) use self::credits::Credits;
pub(crate) use self::dock::dock_items;
pub(crate) use self::helm::HelmControls;
pub(crate) use self::layout::{Layout, LayoutInputs};
pub(crate) use self::page_panel::PagePanel;
pub(crate) use self::toasts::show_toasts;
