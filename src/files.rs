//! Reading a track file, for every command that does.

use std::fs::File;
use std::path::Path;

use abeam_nav::files::{
    self, CodePage, DateOrder, Day, Document, FixesError, Hint, Options, ReadError, SpeedUnit,
    TimeZone,
};
use anyhow::{Context, Result, anyhow, ensure};
use indicatif::{ProgressBar, ProgressStyle};

use crate::process::printable;

#[derive(Debug, Clone, Default, clap::Args)]
#[command(next_help_heading = "For a file that does not say")]
pub(crate) struct HintArgs {
    /// The zone of times that have none, such as Europe/Madrid or +02:00 [default: UTC]
    #[arg(long, value_name = "ZONE", allow_hyphen_values = true)]
    timezone: Option<TimeZone>,

    /// The first day, for times that have no date
    #[arg(long, value_name = "YYYY-MM-DD")]
    pub date: Option<Day>,

    /// Whether 01/02/2026 has the day first, or the month
    #[arg(long, value_name = "dmy|mdy")]
    date_order: Option<DateOrder>,

    /// The code page of text that is not Unicode, such as windows-1252
    #[arg(long, value_name = "NAME")]
    encoding: Option<CodePage>,

    /// What each column of a table is, such as time,-,lat,lon
    #[arg(long, value_name = "NAMES", value_delimiter = ',', allow_hyphen_values = true)]
    columns: Vec<String>,

    /// The unit of a column of speeds: kn, mps, kmh or mph
    #[arg(long, value_name = "UNIT")]
    speed_unit: Option<SpeedUnit>,

    /// Use only the track with this name or number
    #[arg(long, value_name = "NAME")]
    track: Option<String>,
}

impl HintArgs {
    /// Shows progress on a terminal, and says what had to be assumed.
    pub(crate) fn read(&self, path: &Path) -> Result<Document> {
        let mut options = Options::default();
        (options.zone, options.date, options.date_order) =
            (self.timezone.clone(), self.date, self.date_order);
        (options.encoding, options.columns, options.speed_unit) =
            (self.encoding, self.columns.clone(), self.speed_unit);
        options.wording = as_flag;
        let read = || {
            let file = File::open(path)?;
            let bytes = file.metadata()?.len();
            ensure!(bytes <= options.most_bytes, ReadError::TooLarge(options.most_bytes));
            let style = ProgressStyle::with_template("reading {wide_bar} {bytes}/{total_bytes}")?;
            let mut document = files::read_with(
                ProgressBar::new(bytes).with_style(style).wrap_read(file),
                &options,
            )?;
            self.track.iter().try_for_each(|name| document.choose_track(name))?;
            anyhow::Ok(document)
        };
        let document = read().with_context(|| format!("cannot read {}", path.display()))?;
        document.notes.iter().for_each(|note| eprintln!("note: {}", printable(note)));
        Ok(document)
    }
}

/// Words a reader's advice for the command line, where each hint is a flag of [`HintArgs`].
fn as_flag(hint: Hint) -> String {
    format!("--{}", hint.name().replace('_', "-"))
}

/// Turns the error into one whose advice names a flag.
pub(crate) fn with_flags(error: FixesError) -> anyhow::Error {
    anyhow!(error.worded(as_flag))
}

pub(crate) fn print_skipped<'a>(skipped: impl IntoIterator<Item = (&'a &'static str, &'a usize)>) {
    skipped.into_iter().for_each(|(reason, count)| eprintln!("skipped {count}: {reason}"));
}

#[cfg(feature = "viewer")]
pub(crate) fn read_photo(path: &Path) -> Result<Vec<u8>> {
    let most = abeam_protocol::limits::PHOTO_BYTES as u64;
    ensure!(std::fs::metadata(path)?.len() <= most, ReadError::TooLarge(most));
    Ok(std::fs::read(path)?)
}
