//! Adding a whole track file to a boat's track, with its own times.

use std::collections::BTreeMap;

use abeam_nav::files::{self, Document, Options};
use abeam_nav::{Fix, Time};
use abeam_protocol::api::{FixOutcome, Skipped, Uploaded};
use abeam_protocol::{BoatId, limits};

use crate::domains::Domains;
use crate::domains::fleet::FixRejection;
use crate::foundations::error::{Error, Result};
use crate::use_cases::ingest;

/// What a track file holds.
#[derive(Debug)]
pub(crate) struct TrackFile {
    fixes: Vec<Fix>,
    skipped: BTreeMap<&'static str, usize>,
    notes: Vec<String>,
}

impl TrackFile {
    /// Reads one track by its name, or all. It is heavy work.
    pub(crate) fn read(file: &[u8], mut options: Options, track: Option<&str>) -> Result<Self> {
        options.most_bytes = 4 * limits::TRACK_FILE_BYTES as u64;
        options.most_points = limits::TRACK_FILE_POINTS;
        let mut document = files::read_with(file, &options).map_err(Error::bad_file)?;
        if let Some(name) = track {
            document.choose_track(name).map_err(|error| Error::invalid("track", error))?;
        }
        let fixes = document.fixes().map_err(|error| {
            Error::bad_file(
                document.notes.iter().fold(error.to_string(), |all, note| format!("{all}; {note}")),
            )
        })?;
        let Document { skipped, notes, .. } = document;
        Ok(Self { fixes, skipped, notes: notes.into_iter().collect() })
    }
}

/// Also returns the times of the first and the last fix that were taken. `progress` is called as it goes.
/// Doing it again after a failure doubles nothing.
pub(crate) async fn upload_track(
    domains: &Domains,
    boat: BoatId,
    file: TrackFile,
    now: Time,
    progress: impl Fn(),
) -> Result<(Uploaded, Option<(Time, Time)>)> {
    let TrackFile { fixes, mut skipped, mut notes } = file;
    let mut stored = 0;
    let mut spikes = 0;
    let mut span = None::<(Time, Time)>;
    for part in fixes.chunks(10 * limits::BATCH_FIXES) {
        progress();
        let mut good = Vec::new();
        for &fix in part {
            match domains.fleet.check_fix(boat, fix, now) {
                Ok(fix) => good.push(fix),
                Err(FixRejection::Future { .. }) => {
                    *skipped.entry("point in the future").or_default() += 1
                }
                Err(FixRejection::NullIsland) => *skipped.entry("point at 0, 0").or_default() += 1,
                Err(rejection) => return Err(Error::conflict(rejection.to_string())),
            }
        }
        stored += good.len();
        if let Some((first, last)) = good.first().zip(good.last()) {
            span = Some((span.map_or(first.time, |(from, _)| from), last.time));
        }
        let (outcomes, written) = ingest::admit(domains, boat, good, now)?;
        spikes += outcomes.iter().filter(|&&outcome| outcome == FixOutcome::Implausible).count();
        written.await?;
    }
    // The boat may have been deleted during the last write, or through another relay.
    domains.cluster.catch_up().await?;
    if !domains.fleet.exists(boat) {
        return Err(Error::no_such("boat"));
    }
    notes.extend((spikes > 0).then(|| format!("{spikes} fixes look like GPS spikes")));
    let skipped = skipped.into_iter().map(|(reason, count)| Skipped::new(reason, count)).collect();
    Ok((Uploaded::new(stored, skipped, notes), span))
}
