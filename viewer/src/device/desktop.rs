//! The device as a desktop: its state is kept in files.

use std::fs;
use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::time::Instant;

use abeam_client::RelayUrl;
use eframe::egui::{Context, DroppedFileHandle, ViewportCommand};
use tempfile::NamedTempFile;
use tokio::sync::mpsc;

use super::file::UserFile;
use super::outline::OutlineEvent;
use super::time_zone::TimeZone;
use super::{DevicePaths, PositionReading};

/// The computer or browser that the viewer runs on: its storage, files, clock and position.
#[derive(Debug, Clone)]
pub(crate) struct Device {
    context: Context,
    folder: Option<PathBuf>,
    outline_file: Option<PathBuf>,
}

impl Device {
    pub(crate) const IS_BROWSER: bool = false;

    pub(crate) fn new(context: &Context, relay: &RelayUrl, paths: DevicePaths) -> Self {
        Self {
            context: context.clone(),
            folder: paths.state_folder.map(|root| root.join(super::scope(relay))),
            outline_file: paths.outline_file,
        }
    }

    pub(super) fn read(&self, key: &str) -> Option<String> {
        fs::read_to_string(self.folder.as_ref()?.join(key)).ok()
    }

    pub(super) fn write(&self, key: &str, value: Option<String>) {
        let Some(file) = self.folder.as_ref().map(|folder| folder.join(key)) else { return };
        let outcome = value.map_or_else(|| fs::remove_file(&file), |text| replace(&file, &text));
        if let Some(error) = outcome.err().filter(|error| error.kind() != io::ErrorKind::NotFound) {
            tracing::warn!(%error, key, "a setting was not kept");
        }
    }

    pub(crate) fn time_zone(&self) -> TimeZone {
        TimeZone(|time| {
            let instant = jiff::Timestamp::from_millisecond(time.unix_ms()).unwrap_or_default();
            jiff::tz::TimeZone::system().to_offset(instant).seconds().into()
        })
    }

    pub(crate) fn set_title(&self, title: &str) {
        self.context.send_viewport_cmd(ViewportCommand::Title(title.into()));
    }

    pub(crate) fn set_night(&self, _is_night: bool) {}

    /// A window has no address bar.
    pub(crate) fn swap_fragment(&self, _shown: &str, _next: &str) -> Option<String> {
        None
    }

    pub(crate) fn wants_outline(&self) -> bool {
        self.outline_file.is_some()
    }

    /// Writes the file after every frame, so that a reader can tell that one has been drawn.
    pub(crate) fn show_outline(&self, json: String) {
        if let Some(Err(error)) = self.outline_file.as_ref().map(|file| replace(file, &json)) {
            tracing::warn!(%error, "the outline was not written");
        }
    }

    /// There are never any events, because nothing in a file can be pressed.
    pub(crate) fn take_outline_events(&self) -> Vec<OutlineEvent> {
        Vec::new()
    }

    /// Sends nothing, because a desktop's position comes from instruments, through `abeam feed`.
    pub(crate) fn watch_position(&self) -> mpsc::UnboundedReceiver<PositionReading> {
        mpsc::unbounded_channel().1
    }

    pub(crate) fn choose_file(
        &self,
        extensions: &[&str],
    ) -> impl Future<Output = Option<Result<UserFile, String>>> + use<> {
        let chosen =
            rfd::AsyncFileDialog::new().add_filter(extensions.join(", "), extensions).pick_file();
        let asked = Instant::now();
        async move {
            // A desktop with no such dialogue answers as if it had been cancelled, but at once.
            let advice =
                || Err("No file chooser can be opened here. Drop the file on this window.".into());
            let file = chosen.await.map(|file| open(file.path()));
            file.or_else(|| (asked.elapsed().as_millis() < 400).then(advice))
        }
    }

    pub(crate) async fn read_dropped(file: DroppedFileHandle) -> Result<UserFile, String> {
        open(file.path())
    }

    /// Returns a path among the downloads that replaces nothing, as a browser would.
    pub(crate) fn download_path(&self, stem: &str, extension: &str) -> PathBuf {
        let home = std::env::home_dir().unwrap_or_default();
        let folder =
            Some(home.join("Downloads")).filter(|downloads| downloads.is_dir()).unwrap_or(home);
        let names =
            std::iter::once(stem.to_owned()).chain((2..).map(|copy| format!("{stem} {copy}")));
        let mut paths = names.map(|name| folder.join(format!("{name}.{extension}")));
        paths.find(|path| !path.exists()).unwrap_or_default()
    }

    /// Saves a file among the downloads, and returns what to tell the user.
    pub(crate) fn save(&self, stem: &str, extension: &str, bytes: &[u8]) -> Result<String, String> {
        let path = self.download_path(stem, extension);
        match fs::File::create_new(&path).and_then(|mut file| file.write_all(bytes)) {
            Ok(()) => Ok(format!("Saved as {}", path.display())),
            Err(error) => Err(format!("{} cannot be written: {error}", path.display())),
        }
    }
}

fn open(path: &Path) -> Result<UserFile, String> {
    let name = path.file_name().unwrap_or_default().to_string_lossy().into_owned();
    let unreadable = |error| format!("{name} cannot be read: {error}");
    UserFile::check_size(&name, fs::metadata(path).map_err(unreadable)?.len())?;
    Ok(UserFile { bytes: fs::read(path).map_err(unreadable)?, name })
}

/// Writes a file all at once, and so that only this user can read it.
fn replace(file: &Path, text: &str) -> io::Result<()> {
    let folder = file.parent().unwrap_or(file);
    fs::create_dir_all(folder)?;
    let mut new = NamedTempFile::new_in(folder)?;
    new.write_all(text.as_bytes())?;
    new.persist(file).map(drop).map_err(|failure| failure.error)
}
