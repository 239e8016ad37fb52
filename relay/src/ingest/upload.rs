//! A whole track file, with its own times.

use abeam_nav::Time;
use abeam_nav::files::{self, Document, Options};
use abeam_protocol::api::{Outcome, Skipped, Uploaded};
use abeam_protocol::{BoatId, limits};
use bytes::Bytes;

use super::Objection;
use crate::app::App;
use crate::clock;
use crate::error::{Error, Result};
use crate::workers::Ticket;

impl App {
    /// Also gives the times of the first and the last fix that were taken. `progress` is called as it
    /// goes. Doing it again after a failure doubles nothing.
    pub async fn upload_track(
        &self,
        boat: BoatId,
        (ticket, file): (Ticket<'_>, Bytes),
        (mut options, track): (Options, Option<String>),
        progress: impl Fn(),
    ) -> Result<(Uploaded, Option<(Time, Time)>)> {
        (options.most_bytes, options.most_points) =
            (4 * limits::TRACK_FILE_BYTES as u64, limits::TRACK_FILE_POINTS);
        let read = move || {
            let mut document = files::read_with(&*file, &options).map_err(bad_file)?;
            track
                .iter()
                .try_for_each(|name| document.choose_track(name))
                .map_err(|error| Error::invalid("track", error))?;
            let fixes = document.fixes().map_err(|error| {
                bad_file(
                    document
                        .notes
                        .iter()
                        .fold(error.to_string(), |all, note| format!("{all}; {note}")),
                )
            })?;
            let Document { skipped, notes, .. } = document;
            Ok::<_, Error>((fixes, skipped, notes))
        };
        let (fixes, mut skipped, notes) = ticket.run(read).await??;

        let (now, mut stored, mut implausible, mut span) =
            (clock::now(), 0, 0, None::<(Time, Time)>);
        for batch in fixes.chunks(10 * limits::BATCH_FIXES) {
            progress();
            let mut good = Vec::new();
            for &fix in batch {
                match self.check_fix(boat, fix, now) {
                    Ok(fix) => good.push(fix),
                    Err(Objection::Future { .. }) => {
                        *skipped.entry("point in the future").or_default() += 1
                    }
                    Err(Objection::NullIsland) => *skipped.entry("point at 0, 0").or_default() += 1,
                    Err(objection) => return Err(Error::conflict(objection.to_string())),
                }
            }
            stored += good.len();
            span = good
                .iter()
                .fold(span, |span, fix| Some((span.map_or(fix.time, |it| it.0), fix.time)));
            let (outcomes, done) = self.admit(boat, good);
            implausible += outcomes.iter().filter(|&&it| it == Outcome::Implausible).count();
            done.await?;
        }
        let spikes = (implausible > 0).then(|| format!("{implausible} fixes look like GPS spikes"));
        let skipped =
            skipped.into_iter().map(|(reason, count)| Skipped::new(reason, count)).collect();
        let notes = notes.into_iter().chain(spikes).collect();
        Ok((Uploaded::new(stored, skipped, notes), span))
    }
}

pub fn bad_file(error: impl ToString) -> Error {
    Error::invalid("body", error.to_string())
}
