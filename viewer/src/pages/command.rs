//! The changes that a page or a control can ask for. `app/controller.rs` applies them.

use abeam_protocol::RaceId;

use super::page::Page;
use crate::playback::PlaybackCommand;
use crate::race::RaceCommand;
use crate::state::{
    AccountCommand, DraftCommand, ModeCommand, Preferences, TableCommand, TrackingCommand,
    ViewCommand, Viewpoint, WeatherCommand,
};
use crate::ui::Tone;

/// One change to the app.
pub(crate) enum Command {
    Navigate(Navigation),
    Mode(ModeCommand),
    View(ViewCommand),
    Playback(PlaybackCommand),
    Race(RaceCommand),
    Table(TableCommand),
    Weather(WeatherCommand),
    Account(AccountCommand),
    Tracking(TrackingCommand),
    Draft(DraftCommand),
    SetPreferences(Preferences),
    /// Starts to film the trip that is shown. With no length, the film chooses its own.
    StartFilm {
        size: [u32; 2],
        seconds: Option<f64>,
    },
    CancelFilm,
    /// Shows a toast.
    Notify(Tone, String),
    CopyText(String),
    /// Saves a file among the user's downloads. The name may be any user's text.
    SaveFile {
        name: String,
        extension: &'static str,
        bytes: Vec<u8>,
    },
    /// Asks the user for a file that has one of these extensions. It arrives at
    /// [`Page::take_file`].
    ChooseFile(&'static [&'static str]),
}

/// A change to which pages are open.
pub(crate) enum Navigation {
    /// Opens a page in place of all that are open.
    Open(Box<dyn Page>),
    /// Opens a page on top of those that are open.
    Push(Box<dyn Page>),
    Back,
    CloseAll,
}

/// Lets [`Commands::add`] take each kind of command as it is.
macro_rules! commands_from {
    ($($variant:ident($kind:ty)),* $(,)?) => {$(
        impl From<$kind> for Command {
            fn from(command: $kind) -> Self {
                Self::$variant(command)
            }
        }
    )*};
}

commands_from!(
    Navigate(Navigation),
    Mode(ModeCommand),
    View(ViewCommand),
    Playback(PlaybackCommand),
    Race(RaceCommand),
    Table(TableCommand),
    Weather(WeatherCommand),
    Account(AccountCommand),
    Tracking(TrackingCommand),
    Draft(DraftCommand),
);

/// The commands that a page or a control hands back. Nothing changes until the app applies them, in
/// the order that they were added.
///
/// Any command causes another frame, so add one only when there is something to change.
#[derive(Default)]
pub(crate) struct Commands(Vec<Command>);

impl Commands {
    pub(crate) fn add(&mut self, command: impl Into<Command>) {
        self.0.push(command.into());
    }

    pub(crate) fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    /// Opens a page in place of all that are open.
    pub(crate) fn open_page(&mut self, page: impl Page + 'static) {
        self.add(Navigation::Open(Box::new(page)));
    }

    /// Opens a page on top of those that are open.
    pub(crate) fn push_page(&mut self, page: impl Page + 'static) {
        self.add(Navigation::Push(Box::new(page)));
    }

    /// Opens a page in place of the top one.
    pub(crate) fn replace_page(&mut self, page: impl Page + 'static) {
        self.back();
        self.push_page(page);
    }

    pub(crate) fn back(&mut self) {
        self.add(Navigation::Back);
    }

    pub(crate) fn close_pages(&mut self) {
        self.add(Navigation::CloseAll);
    }

    /// Goes to a race, with no page over it.
    pub(crate) fn watch_race(&mut self, race: RaceId) {
        self.add(ModeCommand::FollowLink(Viewpoint { race: Some(race), ..Viewpoint::default() }));
        self.close_pages();
    }

    pub(crate) fn notify(&mut self, tone: Tone, text: impl Into<String>) {
        self.add(Command::Notify(tone, text.into()));
    }

    pub(crate) fn copy_text(&mut self, text: &str) {
        self.add(Command::CopyText(text.into()));
    }

    pub(crate) fn save_file(&mut self, name: &str, extension: &'static str, bytes: Vec<u8>) {
        self.add(Command::SaveFile { name: name.into(), extension, bytes });
    }
}

impl<C: Into<Command>> From<C> for Commands {
    fn from(command: C) -> Self {
        Self(vec![command.into()])
    }
}

impl IntoIterator for Commands {
    type Item = Command;
    type IntoIter = std::vec::IntoIter<Command>;

    fn into_iter(self) -> Self::IntoIter {
        self.0.into_iter()
    }
}
