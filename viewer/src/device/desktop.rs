use std::io::Write;
use std::path::{Path, PathBuf};
use std::time::Instant;
use std::{fs, io};

use eframe::egui::{Context, DroppedFileHandle, ViewportCommand};
use tempfile::NamedTempFile;
use tokio::sync::mpsc;

use super::{Deed, File, Reading, Zone};
use crate::Options;

#[derive(Debug, Clone)]
pub struct Device {
    context: Context,
    folder: Option<PathBuf>,
    outline_file: Option<PathBuf>,
}

impl Device {
    pub const IS_BROWSER: bool = false;

    pub fn new(context: &Context, options: &Options) -> Self {
        Self {
            context: context.clone(),
            folder: options.state_folder.as_ref().map(|it| it.join(super::scope(&options.relay))),
            outline_file: options.outline_file.clone(),
        }
    }

    pub(super) fn read(&self, key: &str) -> Option<String> {
        fs::read_to_string(self.folder.as_ref()?.join(key)).ok()
    }

    pub(super) fn write(&self, key: &str, value: Option<String>) {
        let Some(file) = self.folder.as_ref().map(|folder| folder.join(key)) else { return };
        let outcome = value.map_or_else(|| fs::remove_file(&file), |it| replace(&file, &it));
        if let Some(error) = outcome.err().filter(|it| it.kind() != io::ErrorKind::NotFound) {
            tracing::warn!(%error, key, "a setting was not kept");
        }
    }

    pub fn zone(&self) -> Zone {
        Zone(|time| {
            let instant = jiff::Timestamp::from_millisecond(time.unix_ms()).unwrap_or_default();
            jiff::tz::TimeZone::system().to_offset(instant).seconds().into()
        })
    }

    pub fn set_title(&self, title: &str) {
        self.context.send_viewport_cmd(ViewportCommand::Title(title.into()));
    }

    pub fn set_night(&self, _is_night: bool) {}

    /// A window has no address bar.
    pub fn swap_fragment(&self, _shown: &str, _next: &str) -> Option<String> {
        None
    }

    pub fn wants_outline(&self) -> bool {
        self.outline_file.is_some()
    }

    /// After every frame, so that a reader can tell that one has been drawn.
    pub fn show_outline(&self, json: String) {
        if let Some(Err(error)) = self.outline_file.as_ref().map(|file| replace(file, &json)) {
            tracing::warn!(%error, "the outline was not written");
        }
    }

    /// Nothing in a file can be pressed.
    pub fn take_deeds(&self) -> Vec<Deed> {
        Vec::new()
    }

    /// A desktop's position comes from instruments, through `abeam feed`.
    pub fn watch_position(&self) -> mpsc::UnboundedReceiver<Reading> {
        mpsc::unbounded_channel().1
    }

    pub fn choose_file(
        &self,
        extensions: &[&str],
    ) -> impl Future<Output = Option<Result<File, String>>> + use<> {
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

    pub async fn read_dropped(file: DroppedFileHandle) -> Result<File, String> {
        open(file.path())
    }

    /// As in a browser, a file goes among the downloads and replaces nothing.
    pub fn download_path(&self, stem: &str, extension: &str) -> PathBuf {
        let home = std::env::home_dir().unwrap_or_default();
        let folder = Some(home.join("Downloads")).filter(|it| it.is_dir()).unwrap_or(home);
        let names =
            std::iter::once(stem.to_owned()).chain((2..).map(|copy| format!("{stem} {copy}")));
        let mut paths = names.map(|name| folder.join(format!("{name}.{extension}")));
        paths.find(|path| !path.exists()).unwrap_or_default()
    }

    /// Gives what to tell the user.
    pub fn save(&self, stem: &str, extension: &str, bytes: &[u8]) -> Result<String, String> {
        let path = self.download_path(stem, extension);
        match fs::File::create_new(&path).and_then(|mut file| file.write_all(bytes)) {
            Ok(()) => Ok(format!("Saved as {}", path.display())),
            Err(error) => Err(format!("{} cannot be written: {error}", path.display())),
        }
    }
}

fn open(path: &Path) -> Result<File, String> {
    let name = path.file_name().unwrap_or_default().to_string_lossy().into_owned();
    let unreadable = |error| format!("{name} cannot be read: {error}");
    File::check_size(&name, fs::metadata(path).map_err(unreadable)?.len())?;
    Ok(File { bytes: fs::read(path).map_err(unreadable)?, name })
}

/// All at once, and so that only this user can read it.
fn replace(file: &Path, text: &str) -> io::Result<()> {
    let folder = file.parent().unwrap_or(file);
    fs::create_dir_all(folder)?;
    let mut new = NamedTempFile::new_in(folder)?;
    new.write_all(text.as_bytes())?;
    new.persist(file).map(drop).map_err(|it| it.error)
}
