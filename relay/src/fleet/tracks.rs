//! A boat's history, as far as the onlooker may see it.

use std::io::{self, Write};
use std::ops::RangeInclusive;

use abeam_nav::files::GpxWriter;
use abeam_nav::{Fix, Time};
use abeam_protocol::{BoatId, limits};
use tokio::runtime::Handle;

use crate::access::{Onlooker, may_see};
use crate::app::App;
use crate::error::{Error, Result};

/// How many fixes one page looks through, past those in a privacy zone: three days at 1 Hz.
const MOST_READ: usize = 250_000;

impl App {
    /// The first `limit` fixes, and the time that the next page starts at.
    pub async fn track(
        &self,
        onlooker: Onlooker,
        id: BoatId,
        span: RangeInclusive<Time>,
        limit: usize,
    ) -> Result<(Vec<Fix>, Option<Time>)> {
        self.boat(onlooker, id)?;
        let boat = self
            .fleet
            .berths
            .get(&id)
            .map(|it| it.boat.clone())
            .ok_or_else(|| Error::no_such("boat"))?;
        let (mut from, to) = span.into_inner();
        if let Onlooker::Guest { history_from, .. } = onlooker
            && !may_see(onlooker, self.audiences(&boat, None).usual, &self.relations)
        {
            from =
                from.max(history_from.ok_or_else(|| Error::forbidden("this link is live only"))?);
        }

        let may_know =
            |fix: &Fix| self.audiences(&boat, Some(fix)).include(onlooker, &self.relations);
        let (mut fixes, mut read, mut batch_size) = (Vec::new(), 0, limit + 1);
        while read < MOST_READ {
            let batch = self.store.track(id, from, to, batch_size).await?;
            let last = batch.last().filter(|_| batch.len() == batch_size).map(|fix| fix.time);
            fixes.extend(batch.into_iter().filter(may_know));
            let next = fixes.get(limit).map(|fix| fix.time);
            let (None, Some(last)) = (next, last) else {
                fixes.truncate(limit);
                return Ok((fixes, next));
            };
            (from, read, batch_size) =
                (last.plus_ms(1), read + batch_size, limits::TRACK_PAGE_FIXES);
        }
        Ok((fixes, Some(from)))
    }

    /// Writes GPX. It blocks, so it is for a download's thread.
    pub fn write_track(
        &self,
        onlooker: Onlooker,
        id: BoatId,
        span: RangeInclusive<Time>,
        out: impl Write,
    ) -> io::Result<()> {
        let mut gpx = GpxWriter::new(out)?;
        gpx.begin_track(&self.boat(onlooker, id).map_err(io::Error::other)?.name)?;
        let mut next = Some(*span.start());
        while let Some(from) = next {
            let page = self.track(onlooker, id, from..=*span.end(), limits::TRACK_PAGE_FIXES);
            let fixes;
            (fixes, next) = Handle::current().block_on(page).map_err(io::Error::other)?;
            fixes.into_iter().try_for_each(|fix| gpx.point(&fix.into()))?;
        }
        gpx.finish().map(drop)
    }
}
