//! The one place where commands are applied.

#[cfg(test)]
mod tests;

use abeam_client::ApiError;
use eframe::egui::Context;

use super::files::FileHandler;
use crate::device::{Device, DevicePaths};
use crate::film::{FilmError, FilmJob};
use crate::format;
use crate::hud::PagePanel;
use crate::pages::{
    Command, Commands, JoinRegattaPage, LoginPage, Navigation, PageStack, TripPage,
};
use crate::render::GpuContext;
use crate::state::{
    AccountCommand, AppState, ModeCommand, Options, Preferences, Tabletop, Viewpoint,
};
use crate::trip::TripData;
use crate::ui::{self, Tone};

/// Owns the state and the open pages. It needs no window, so tests can drive it.
pub(super) struct Controller {
    pub state: AppState,
    pub pages: PageStack,
    pub panel: PagePanel,
    pub files: FileHandler,
    pub device: Device,
    context: Context,
    /// The graphics device of the viewer, which a film shares in a browser.
    gpu: Option<GpuContext>,
}

impl Controller {
    pub(super) fn new(
        context: &Context,
        options: &Options,
        gpu: Option<GpuContext>,
    ) -> Result<Self, ApiError> {
        let paths = DevicePaths {
            state_folder: options.state_folder.clone(),
            outline_file: options.outline_file.clone(),
        };
        let device = Device::new(context, &options.relay, paths);
        let mut controller = Self {
            state: AppState::new(&device, context, options)?,
            pages: PageStack::default(),
            panel: PagePanel::default(),
            files: FileHandler::default(),
            device,
            context: context.clone(),
            gpu,
        };
        controller.apply(ModeCommand::FollowLink(options.viewpoint()));
        Ok(controller)
    }

    /// Applies commands in their order, and asks for a frame to show the result.
    pub(super) fn apply(&mut self, commands: impl Into<Commands>) {
        let commands = commands.into();
        if !commands.is_empty() {
            self.context.request_repaint();
        }
        for command in commands {
            self.apply_one(command);
        }
    }

    fn apply_one(&mut self, command: Command) {
        let state = &mut self.state;
        match command {
            Command::Navigate(navigation) => self.navigate(navigation),
            Command::Mode(command) => self.change_mode(command),
            Command::View(command) => state.view.apply(command),
            Command::Playback(command) => state.mode.control_playback(command),
            Command::Race(command) => {
                if let Some(race) = state.mode.race_mut() {
                    race.apply(command);
                }
            }
            Command::Table(command) => {
                if let Some(table) = state.mode.table_mut() {
                    table.apply(command);
                }
            }
            Command::Weather(command) => state.world.weather.apply(command),
            Command::Account(command) => self.change_account(command),
            Command::Tracking(command) => state.tracking.apply(command, &state.session.relay),
            Command::Draft(command) => state.drafts.apply(command),
            Command::SetPreferences(preferences) => self.set_preferences(preferences),
            Command::StartFilm { size, seconds } => self.start_film(size, seconds),
            Command::CancelFilm => state.film.iter().for_each(|film| film.progress.cancel()),
            Command::Notify(tone, text) => self.notify(tone, text),
            Command::CopyText(text) => {
                self.context.copy_text(text);
                self.notify(Tone::Good, "Copied");
            }
            Command::SaveFile { name, extension, bytes } => {
                self.save_file(&name, extension, &bytes)
            }
            Command::ChooseFile(extensions) => {
                self.files.choose(&self.context, &self.device, extensions)
            }
        }
    }

    fn navigate(&mut self, navigation: Navigation) {
        let from_closed_pages = self.pages.navigate(navigation, self.state.session.is_logged_in());
        self.apply(from_closed_pages);
        self.panel.reset_for(self.pages.top());
        if self.pages.top().is_some_and(|page| page.takes_chart_taps()) {
            self.state.view.is_chart = true;
            self.state.view.is_pinned = false;
        }
        self.context.memory_mut(|memory| memory.stop_text_input());
    }

    fn change_mode(&mut self, command: ModeCommand) {
        match command {
            ModeCommand::FollowLink(view) => self.follow_link(view),
            ModeCommand::Show(view) => _ = self.state.show(view),
            ModeCommand::OpenTable => self.open_table(),
            ModeCommand::CloseTable => self.state.mode.set_table(None),
        }
    }

    fn follow_link(&mut self, view: Viewpoint) {
        if self.state.show(view) {
            self.navigate(Navigation::CloseAll);
        }
        if let Some(code) = view.join.filter(|_| !self.state.session.is_spectator) {
            self.navigate(Navigation::Open(Box::new(JoinRegattaPage::with(code.to_string()))));
        } else if self.state.mode.trip().is_some() {
            self.navigate(Navigation::Open(Box::new(TripPage::default())));
        }
    }

    fn open_table(&mut self) {
        let Some(area) = self.state.mode.sea_area() else { return };
        self.state.view.show_chart(false);
        self.navigate(Navigation::CloseAll);
        let AppState { mode, scenery, .. } = &mut self.state;
        if mode.table().is_none() {
            let follows_boats = mode.race().is_some();
            mode.set_table(Some(Tabletop::new(area, scenery.backdrop.clone(), follows_boats)));
            self.notify(Tone::News, "Tap to place it, drag to turn it, and pinch to size it.");
        }
    }

    fn change_account(&mut self, command: AccountCommand) {
        let session = &mut self.state.session;
        match command {
            AccountCommand::LogIn { username, token } => self.state.log_in(&username, token),
            AccountCommand::LogOut => {
                self.state.log_out();
                self.navigate(Navigation::CloseAll);
            }
            AccountCommand::SetDeleting(is_deleting) => session.is_deleting_account = is_deleting,
            AccountCommand::KeepKey { boat_name, key } => session.account.keep_key(&boat_name, key),
            AccountCommand::UpdateBoat(boat) => session.account.update_boat(*boat),
            AccountCommand::UpdateFriends(friends) => {
                session.account.friends.value = Some(friends);
                // A new friend brings boats and routes with them.
                session.relay.invalidate();
            }
        }
    }

    fn set_preferences(&mut self, preferences: Preferences) {
        if self.state.preferences != preferences {
            self.state.preferences = preferences;
            preferences.store(&self.device);
            self.use_theme();
        }
    }

    /// Gives egui, and the page round it, the colours of the day or of the night.
    pub(super) fn use_theme(&self) {
        ui::set_theme(&self.context, self.state.preferences.is_night);
        self.device.set_night(self.state.preferences.is_night);
    }

    fn start_film(&mut self, size: [u32; 2], seconds: Option<f64>) {
        let Some(title) = self.state.mode.trip_data().map(TripData::title) else { return };
        let Some(film) = self.state.film_of_trip(size, seconds) else { return };
        let file = self.device.download_path(&format::file_stem(&title), "mp4");
        self.state.film = Some(FilmJob::start(film, file, self.gpu.clone()));
    }

    fn save_file(&self, name: &str, extension: &str, bytes: &[u8]) {
        match self.device.save(&format::file_stem(name), extension, bytes) {
            Ok(news) => self.notify(Tone::Good, news),
            Err(trouble) => self.notify(Tone::Trouble, trouble),
        }
    }

    fn notify(&self, tone: Tone, text: impl Into<String>) {
        self.state.relay().toasts.add(tone, text.into());
    }
}

// These methods react to what happens with no command from the user.
impl Controller {
    /// Takes in what the relay has sent. This goes on while the viewer is hidden.
    pub(super) fn poll_relay(&mut self) {
        self.state.world.stream.poll(&self.state.session.relay);
        if let Some(why) = self.state.why_session_ended() {
            self.end_session(why);
        }
        if let Some(boat) = self.state.tracking.stop_if_refused() {
            self.state.session.account.forget_key(boat);
            self.notify(
                Tone::Trouble,
                "This device has stopped sending its position, because the boat has a new key.",
            );
        }
        self.state.take_stream_updates();
    }

    fn end_session(&mut self, why: String) {
        if self.state.session.is_deleting_account {
            self.notify(Tone::Good, "Your account is deleted");
            return self.apply(AccountCommand::LogOut);
        }
        self.state.drop_session();
        self.apply(Navigation::Open(Box::new(LoginPage::because(why))));
    }

    /// Brings the state up to date for a frame.
    pub(super) fn advance(&mut self, elapsed_s: f64) {
        if self.pages.top().is_some_and(|page| page.needs_race_history())
            && let Some(race) = self.state.mode.race_mut().filter(|race| race.frame.is_some())
        {
            race.want_recent();
        }
        self.state.advance(elapsed_s);
        self.report_film();
        if let Some(trouble) = self.state.mode.table_mut().and_then(Tabletop::sense) {
            self.notify(Tone::Caution, trouble);
        }
    }

    fn report_film(&mut self) {
        let Some(outcome) = self.state.film.as_mut().and_then(FilmJob::outcome) else { return };
        self.state.film = None;
        match outcome {
            Ok(file) => {
                self.notify(Tone::Good, format!("Your film is saved as {}", file.display()))
            }
            Err(FilmError::Cancelled) => {}
            Err(error) => self.notify(Tone::Trouble, format::sentence(&error.to_string())),
        }
    }
}
