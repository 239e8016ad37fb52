//! What every page implements.

use eframe::egui::{Pos2, Ui};

use super::command::Commands;
use crate::chart::MapViewport;
use crate::device::UserFile;
use crate::scene::Boat;
use crate::state::AppState;

/// How much of a narrow screen a page starts with.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum PageHeight {
    Low,
    Half,
    Tall,
}

/// One screen. It owns what the user has typed and the requests that it has sent.
///
/// It reads the app through `state`, and hands back any change that it wants in `commands`.
pub(crate) trait Page {
    fn title(&self) -> String;

    /// Draws the body of the page, which scrolls.
    fn show(&mut self, ui: &mut Ui, state: &AppState, commands: &mut Commands);

    /// Draws what stays in view while the body scrolls.
    fn footer(&mut self, _ui: &mut Ui, _state: &AppState, _commands: &mut Commands) {}

    /// Draws on the chart. `tap` is a tap there that nothing else has taken.
    fn draw_on_chart(
        &mut self,
        _ui: &Ui,
        _map: &MapViewport,
        _tap: Option<Pos2>,
        _state: &AppState,
        _commands: &mut Commands,
    ) {
    }

    /// The app calls this as it closes the page, which can then hand over a draft to keep.
    fn on_close(&mut self, _commands: &mut Commands) {}

    /// Is offered each file that the user drops or chooses, and gives it back if it has no use for
    /// it.
    fn take_file(&mut self, file: UserFile) -> Option<UserFile> {
        Some(file)
    }

    fn height(&self) -> PageHeight {
        if self.takes_chart_taps() { PageHeight::Low } else { PageHeight::Half }
    }

    /// Whether a user who is not logged in is asked to log in first.
    fn needs_login(&self) -> bool {
        true
    }

    /// Whether the page opens on the chart, and gets all the taps there.
    fn takes_chart_taps(&self) -> bool {
        false
    }

    /// Whether the page holds work that would be lost if a tap on the sea opened another in its
    /// place.
    fn holds_work(&self) -> bool {
        self.takes_chart_taps()
    }

    /// Whether the page draws a course of its own in place of the race's.
    fn hides_course(&self) -> bool {
        false
    }

    /// Whether the stream must carry every boat in the world, and not only those nearby.
    fn needs_all_boats(&self) -> bool {
        false
    }

    /// Whether the last few minutes of the race must be loaded, for a plot of them.
    fn needs_race_history(&self) -> bool {
        false
    }

    /// Returns a boat to show by itself, in place of the real sea.
    fn preview_boat(&self) -> Option<Boat> {
        None
    }
}
