//! What becomes of stored fixes: they are folded, and deleted on request or when they grow old.

use std::ops::RangeInclusive;

use abeam_nav::Time;
use abeam_protocol::BoatId;

use crate::app::App;
use crate::clock;
use crate::error::Result;

/// The turn that folding and deleting take.
const FIXES: u64 = u64::MAX;
/// Fixes stay unfolded for at least this long, which is where a relay with no NATS finds them.
const UNFOLDED_MS: i64 = 30_000;

impl App {
    /// Whole minutes, so that each bucket is written about once. `folded` is how far it has got.
    pub async fn fold_fixes(&self, folded: &mut Time) -> Result<()> {
        let before =
            Time::from_unix_ms((clock::now().unix_ms() - UNFOLDED_MS) / 60_000 * 60_000 + 1000);
        if before != *folded && self.drives(FIXES) {
            let _turn = self.turn(FIXES).await?;
            self.store.fold_fixes(before).await?;
            *folded = before;
        }
        Ok(())
    }

    pub(super) async fn erase_fixes(&self, boat: BoatId, span: RangeInclusive<Time>) -> Result<()> {
        self.journal.flush().await?;
        let _turn = self.turn(FIXES).await?;
        Ok(self.store.delete_fixes(boat, span).await?)
    }

    pub async fn forget_old_tracks(&self) -> Result<()> {
        let Some(kept) = self.config.keep_tracks else { return Ok(()) };
        let all: Vec<_> = self.fleet.berths.iter().map(|it| (it.boat.id, it.boat.owner)).collect();
        for (id, owner) in all.into_iter().filter(|it| self.drives(it.0.0)) {
            let old = Time::MIN..=clock::now() - kept;
            if !self.store.track(id, *old.start(), *old.end(), 1).await?.is_empty() {
                let _turn = self.turn(owner.0).await?;
                if let Ok(boat) = self.own_boat(owner, id) {
                    self.erase_track(boat, old).await?;
                }
            }
        }
        Ok(())
    }
}
