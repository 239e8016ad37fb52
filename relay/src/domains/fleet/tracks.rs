//! Reading a boat's history, as far as the requester may see it.

use std::io::{self, Write};
use std::ops::RangeInclusive;

use abeam_nav::files::Format;
use abeam_nav::plausibility::{CONTEXT_FIXES, without_spikes};
use abeam_nav::{Fix, Time};
use abeam_protocol::{BoatId, limits};
use tokio::runtime::Handle;

use super::Fleet;
use super::record::BoatRecord;
use crate::foundations::access::{Audiences, Requester, may_see};
use crate::foundations::error::{Error, Result};

/// How many fixes one page looks through, past those in a privacy zone: three days at 1 Hz.
const MOST_READ: usize = 250_000;

/// Part of a track, and who is asking for it.
#[derive(Debug, Clone)]
pub(crate) struct TrackQuery {
    pub boat: BoatId,
    pub requester: Requester,
    pub span: RangeInclusive<Time>,
    /// Whether to include the spikes.
    pub raw: bool,
}

impl Fleet {
    /// Returns the first `limit` fixes, and the time that the next page starts at.
    pub(crate) async fn track(
        &self,
        query: &TrackQuery,
        limit: usize,
        now: Time,
    ) -> Result<(Vec<Fix>, Option<Time>)> {
        let &TrackQuery { requester, raw, .. } = query;
        let boat = self.visible_record(requester, query.boat)?;
        if raw && requester.user() != Some(boat.owner) {
            return Err(Error::forbidden("only its owner can read a raw track").in_field("raw"));
        }
        let live_only = || Error::forbidden("this link is live only");
        let mut from =
            self.history_from(requester, &boat).ok_or_else(live_only)?.max(*query.span.start());
        let to = *query.span.end();

        let is_shown = |fix: &Fix| fix.time <= to && self.may_see_fix(requester, &boat, fix, now);
        let mut fixes = Vec::new();
        let mut read = 0;
        let mut size = limit + 1;
        while read < MOST_READ {
            // A simulated boat can be put anywhere, so none of its fixes is a spike.
            let (page, last) = self.read_page(boat.id, from, size, raw || boat.simulated).await?;
            fixes.extend(page.into_iter().filter(is_shown));
            let next = fixes.get(limit).map(|fix| fix.time);
            let (None, Some(last)) = (next, last.filter(|&last| last < to)) else {
                fixes.truncate(limit);
                return Ok((fixes, next));
            };
            from = last.plus_ms(1);
            read += size;
            size = limits::TRACK_PAGE_FIXES;
        }
        Ok((fixes, Some(from)))
    }

    /// Hands over every believable fix of a span, in time order, with whether others may know of it.
    /// The caller answers for who is told.
    pub(crate) async fn walk_track(
        &self,
        id: BoatId,
        (mut from, to): (Time, Time),
        now: Time,
        mut take: impl FnMut(Fix, bool),
    ) -> Result<()> {
        let boat = self.boats.get(&id).map(|state| state.boat.clone());
        let boat = boat.ok_or_else(|| Error::no_such("boat"))?;
        loop {
            let (fixes, last) =
                self.read_page(id, from, limits::TRACK_PAGE_FIXES, boat.simulated).await?;
            for fix in fixes.into_iter().take_while(|fix| fix.time <= to) {
                take(fix, self.audiences_of_fix(&boat, &fix, now) != Audiences::only(boat.owner));
            }
            let Some(last) = last.filter(|&last| last < to) else { return Ok(()) };
            from = last.plus_ms(1);
        }
    }

    /// Writes a track as a file. It blocks, so it is for a download's thread.
    pub(crate) fn write_track(
        &self,
        mut query: TrackQuery,
        format: Format,
        out: impl Write,
        now: Time,
    ) -> io::Result<()> {
        let boat = self.visible_record(query.requester, query.boat).map_err(io::Error::other)?;
        let mut file = format.writer(out)?;
        file.begin_track(&boat.name)?;
        loop {
            let page =
                Handle::current().block_on(self.track(&query, limits::TRACK_PAGE_FIXES, now));
            let (fixes, next) = page.map_err(io::Error::other)?;
            fixes.into_iter().try_for_each(|fix| file.point(&fix.into()))?;
            let Some(from) = next else { return file.finish() };
            query.span = from..=*query.span.end();
        }
    }

    /// From when someone who may see a boat may see its track. `None` means that they may see none of it.
    pub(super) fn history_from(&self, requester: Requester, boat: &BoatRecord) -> Option<Time> {
        let needs_no_link = may_see(requester, self.audiences(boat).usual, &self.relations);
        match requester {
            Requester::Guest { history_from, .. } if !needs_no_link => history_from,
            _ => Some(Time::MIN),
        }
    }

    /// Reads `size` stored fixes. Returns those that are believable, and the time of the last that was read
    /// if there may be more.
    async fn read_page(
        &self,
        id: BoatId,
        from: Time,
        size: usize,
        raw: bool,
    ) -> Result<(Vec<Fix>, Option<Time>)> {
        let mut fixes = self.records.track(id, from, Time::MAX, size + CONTEXT_FIXES).await?;
        let last = fixes.get(size - 1).map(|fix| fix.time);
        if !raw {
            let before = self.records.last_fixes(id, from, CONTEXT_FIXES).await?;
            fixes = without_spikes(before.into_iter().chain(fixes));
        }
        fixes.retain(|fix| (from..=last.unwrap_or(Time::MAX)).contains(&fix.time));
        Ok((fixes, last))
    }
}
