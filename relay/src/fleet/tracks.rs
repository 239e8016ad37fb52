//! A boat's history, as far as the onlooker may see it.

use std::io::{self, Write};
use std::ops::RangeInclusive;

use abeam_nav::files::Format;
use abeam_nav::plausibility::{CONTEXT_FIXES, without_spikes};
use abeam_nav::{Fix, Time};
use abeam_protocol::{BoatId, UserId, limits};
use tokio::runtime::Handle;

use super::Boat;
use crate::access::{Audiences, Onlooker, may_see};
use crate::app::App;
use crate::clock;
use crate::error::{Error, Result};
use crate::live::Input;
use crate::store::StoreError;

/// How many fixes one page looks through, past those in a privacy zone: three days at 1 Hz.
const MOST_READ: usize = 250_000;

/// Part of a track, and who is asking for it.
#[derive(Debug, Clone)]
pub struct Stretch {
    pub boat: BoatId,
    pub onlooker: Onlooker,
    pub span: RangeInclusive<Time>,
    /// With its spikes.
    pub raw: bool,
}

impl App {
    /// The first `limit` fixes, and the time that the next page starts at.
    pub async fn track(&self, stretch: &Stretch, limit: usize) -> Result<(Vec<Fix>, Option<Time>)> {
        let (Stretch { boat: id, onlooker, raw, .. }, (mut from, to)) =
            (stretch.clone(), stretch.span.clone().into_inner());
        self.boat(onlooker, id)?;
        let boat = self.any_boat(id)?;
        if raw && onlooker.user() != Some(boat.owner) {
            return Err(Error::forbidden("only its owner can read a raw track").in_field("raw"));
        }
        let live_only = || Error::forbidden("this link is live only");
        from = from.max(self.history_for(onlooker, &boat).ok_or_else(live_only)?);

        let may_know =
            |fix: &Fix| self.audiences(&boat, Some(fix)).include(onlooker, &self.relations);
        let (mut fixes, mut read, mut batch_size) = (Vec::new(), 0, limit + 1);
        while read < MOST_READ {
            // A simulated boat can be put anywhere.
            let (batch, last) = self.batch(id, from, batch_size, raw || boat.simulated).await?;
            fixes.extend(batch.into_iter().filter(|fix| fix.time <= to && may_know(fix)));
            let next = fixes.get(limit).map(|fix| fix.time);
            let (None, Some(last)) = (next, last.filter(|&last| last < to)) else {
                fixes.truncate(limit);
                return Ok((fixes, next));
            };
            (from, read, batch_size) =
                (last.plus_ms(1), read + batch_size, limits::TRACK_PAGE_FIXES);
        }
        Ok((fixes, Some(from)))
    }

    /// Hands over every believable fix of a span, in time order, with whether others may know of it.
    /// The caller answers for who is told.
    pub async fn walk_track(
        &self,
        id: BoatId,
        (mut from, to): (Time, Time),
        mut take: impl FnMut(Fix, bool),
    ) -> Result<()> {
        let boat = self.any_boat(id)?;
        loop {
            let (fixes, last) =
                self.batch(id, from, limits::TRACK_PAGE_FIXES, boat.simulated).await?;
            for fix in fixes.into_iter().take_while(|fix| fix.time <= to) {
                take(fix, self.audiences(&boat, Some(&fix)) != Audiences::only(boat.owner));
            }
            let Some(last) = last.filter(|&last| last < to) else { return Ok(()) };
            from = last.plus_ms(1);
        }
    }

    fn any_boat(&self, id: BoatId) -> Result<Boat> {
        self.fleet.berths.get(&id).map(|it| it.boat.clone()).ok_or_else(|| Error::no_such("boat"))
    }

    /// From when someone who may see a boat may see its track. `None` is not at all.
    pub(super) fn history_for(&self, onlooker: Onlooker, boat: &Boat) -> Option<Time> {
        let is_admitted = may_see(onlooker, self.audiences(boat, None).usual, &self.relations);
        match onlooker {
            Onlooker::Guest { history_from, .. } if !is_admitted => history_from,
            _ => Some(Time::MIN),
        }
    }

    pub async fn delete_track(
        &self,
        user: UserId,
        id: BoatId,
        span: RangeInclusive<Time>,
    ) -> Result<()> {
        let _turn = self.turn_of(user).await?;
        self.cut_track(user, id, span).await
    }

    /// The caller holds the owner's turn.
    pub async fn cut_track(
        &self,
        user: UserId,
        id: BoatId,
        span: RangeInclusive<Time>,
    ) -> Result<()> {
        let boat = self.own_boat(user, id)?;
        if boat.helm.is_some() {
            return Err(Error::conflict(
                "the relay is sailing this boat; stop its simulation first",
            ));
        }
        self.erase_track(boat, span).await
    }

    /// The caller holds the owner's turn.
    pub(super) async fn erase_track(
        &self,
        mut boat: Boat,
        span: RangeInclusive<Time>,
    ) -> Result<()> {
        self.erase_fixes(boat.id, span.clone()).await?;
        self.amend_logbook(boat.id, *span.start()).await?;
        boat.erased = Some((clock::now(), [*span.start(), *span.end()]));
        self.save_boat(boat.clone(), |_| {}).await?;
        Ok(self.forget_span(boat, span).await?)
    }

    /// Drops what memory has of fixes that have been deleted.
    pub(super) async fn forget_span(
        &self,
        boat: Boat,
        span: RangeInclusive<Time>,
    ) -> Result<(), StoreError> {
        self.regattas.outdate(boat.id);
        if self.fleet.newest(boat.id).is_some_and(|fix| span.contains(&fix.time)) {
            self.hub.send(Input::BoatRemoved(boat.id));
            self.load_boat(boat).await?;
        }
        Ok(())
    }

    /// The believable ones of `size` stored fixes, and the time of the last of those if there may be more.
    async fn batch(
        &self,
        id: BoatId,
        from: Time,
        size: usize,
        raw: bool,
    ) -> Result<(Vec<Fix>, Option<Time>)> {
        let mut fixes = self.store.track(id, from, Time::MAX, size + CONTEXT_FIXES).await?;
        let last = fixes.get(size - 1).map(|fix| fix.time);
        if !raw {
            let before = self.store.last_fixes(id, from, CONTEXT_FIXES).await?;
            fixes = without_spikes(before.into_iter().chain(fixes));
        }
        fixes.retain(|fix| (from..=last.unwrap_or(Time::MAX)).contains(&fix.time));
        Ok((fixes, last))
    }

    /// It blocks, so it is for a download's thread.
    pub fn write_track(
        &self,
        mut stretch: Stretch,
        format: Format,
        out: impl Write,
    ) -> io::Result<()> {
        let mut file = format.writer(out)?;
        file.begin_track(
            &self.boat(stretch.onlooker, stretch.boat).map_err(io::Error::other)?.name,
        )?;
        loop {
            let page = Handle::current().block_on(self.track(&stretch, limits::TRACK_PAGE_FIXES));
            let (fixes, next) = page.map_err(io::Error::other)?;
            fixes.into_iter().try_for_each(|fix| file.point(&fix.into()))?;
            let Some(from) = next else { return file.finish() };
            stretch.span = from..=*stretch.span.end();
        }
    }
}
