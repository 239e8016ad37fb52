//! Deleting stored fixes: a span that its owner regrets, or all those of a boat that is gone.

use abeam_nav::Time;
use abeam_protocol::{BoatId, UserId};

use super::Fleet;
use super::record::BoatRecord;
use crate::foundations::error::{Error, Result};
use crate::foundations::records::{Batch, Guard};

impl Fleet {
    /// Checks that the owner may delete part of a boat's track now.
    pub(crate) fn check_track_deletable(&self, owner: &Guard<UserId>, id: BoatId) -> Result<()> {
        match self.own_record(owner.key(), id)?.helm {
            Some(_) => {
                Err(Error::conflict("the relay is sailing this boat; stop its simulation first"))
            }
            None => Ok(()),
        }
    }

    /// Deletes the fixes at once. Memory forgets them when the batch is committed.
    pub(crate) async fn delete_track(
        &self,
        batch: &mut Batch,
        owner: &Guard<UserId>,
        id: BoatId,
        [from, to]: [Time; 2],
        now: Time,
    ) -> Result<()> {
        self.journal.delete(id, from..=to).await?;
        let mut boat = self.own_record(owner.key(), id)?;
        // The mark must differ from the last, even for the same span in the same millisecond.
        let marked = boat.erased.map_or(now, |(last, _)| now.max(last.plus_ms(1)));
        boat.erased = Some((marked, [from, to]));
        batch.put(owner, &mut boat);
        Ok(())
    }

    /// The boats that this relay drives and that have fixes up to a time, each with its owner.
    pub(crate) async fn with_fixes_up_to(&self, time: Time) -> Result<Vec<(BoatId, UserId)>> {
        let all: Vec<_> =
            self.boats.iter().map(|state| (state.boat.id, state.boat.owner)).collect();
        let mut found = Vec::new();
        for (id, owner) in all {
            if self.cluster.drives(id.0)
                && !self.records.track(id, Time::MIN, time, 1).await?.is_empty()
            {
                found.push((id, owner));
            }
        }
        Ok(found)
    }

    /// Deletes every fix of a boat whose record has been deleted.
    pub(crate) async fn delete_fixes_of_deleted(&self, id: BoatId) -> Result<()> {
        self.journal.delete(id, Time::MIN..=Time::MAX).await
    }

    /// In a cluster, a relay learns of a deletion a moment late, so it clears up what it stored meanwhile.
    pub(crate) async fn delete_stray_fixes(&self) -> Result<()> {
        for id in self.deleted.iter().map(|id| *id).collect::<Vec<_>>() {
            self.delete_fixes_of_deleted(id).await?;
            self.deleted.remove(&id);
        }
        Ok(())
    }

    /// Finds the ids that have fixes and no boat.
    pub(crate) async fn find_orphans(&self) -> Result<Vec<BoatId>> {
        let mut orphans = Vec::new();
        for id in self.records.boats_with_fixes().await? {
            // Memory may not have a boat that another relay has only just added, so the store decides.
            if !self.exists(id) && self.records.get::<BoatRecord>(id).await?.is_none() {
                orphans.push(id);
            }
        }
        Ok(orphans)
    }
}
