//! "Still there" and "gone". Each user has one say on a buoy, and can change it.

use abeam_nav::Time;
use abeam_protocol::api::{self, Verdict};
use abeam_protocol::{BuoyId, UserId};
use serde::{Deserialize, Serialize};

use super::{Buoys, LockedBuoy};
use crate::foundations::clock;
use crate::foundations::error::{Error, Result};
use crate::foundations::records::{Batch, GuardedBy, Revised};
use crate::foundations::store::{Kind, Record, Scan};

#[derive(Debug, Serialize, Deserialize)]
pub(super) struct Confirmation {
    buoy: BuoyId,
    user: UserId,
    verdict: Verdict,
    time: Time,
    #[serde(default)]
    revision: u64,
}

impl Record for Confirmation {
    const KIND: Kind = Kind::Confirmations;

    fn key(&self) -> String {
        format!("{}/{}", self.buoy, self.user)
    }

    fn owner(&self) -> Option<UserId> {
        Some(self.user)
    }

    fn tag(&self) -> Option<&'static str> {
        Some(self.verdict.as_str())
    }
}

impl GuardedBy<BuoyId> for Confirmation {
    fn is_guarded_by(&self, buoy: BuoyId) -> bool {
        self.buoy == buoy
    }
}

impl Revised for Confirmation {
    fn revision_mut(&mut self) -> &mut u64 {
        &mut self.revision
    }
}

impl LockedBuoy {
    /// Deletes the verdicts of "gone", since only those who have missed a buoy since it was last seen count.
    pub(super) fn forget_that_it_is_gone(&self, batch: &mut Batch, all: &mut Vec<Confirmation>) {
        for gone in all.extract_if(.., |confirmation| confirmation.verdict == Verdict::Gone) {
            batch.delete(&self.guard, &gone);
        }
    }

    fn recount(&mut self, batch: &mut Batch, all: &[Confirmation]) {
        let sightings =
            || all.iter().filter(|confirmation| confirmation.verdict == Verdict::StillThere);
        self.buoy.confirmed = sightings().map(|sighting| sighting.time).max();
        self.buoy.still_there = sightings().count();
        self.buoy.gone = all.len() - self.buoy.still_there;
        self.save(batch);
    }
}

impl Buoys {
    pub(crate) async fn confirm(
        &self,
        user: UserId,
        id: BuoyId,
        verdict: Verdict,
    ) -> Result<api::Buoy> {
        let mut locked = self.lock_others(user, id, "confirm").await?;
        if locked.buoy.hidden {
            return Err(Error::no_such("buoy"));
        }
        let mut all = self.confirmations_of(id).await?;
        let earlier = all.extract_if(.., |confirmation| confirmation.user == user).last();
        let revision = earlier.map_or(0, |earlier| earlier.revision);
        let mut confirmation =
            Confirmation { buoy: id, user, verdict, time: clock::now(), revision };

        let mut batch = Batch::new();
        batch.put(&locked.guard, &mut confirmation);
        if verdict == Verdict::StillThere {
            locked.forget_that_it_is_gone(&mut batch, &mut all);
        }
        all.push(confirmation);
        locked.recount(&mut batch, &all);
        self.records.commit(batch).await?;
        Ok(locked.buoy.body(false))
    }

    /// A user's confirmations, as their export has them.
    pub(crate) async fn confirmations_by(&self, user: UserId) -> Result<Vec<serde_json::Value>> {
        let all = self.records.all(Scan::owned_by(user)).await?;
        let exported = |Confirmation { buoy, user, verdict, time, .. }| serde_json::json!({ "buoy": buoy, "user": user, "verdict": verdict, "time": time });
        Ok(all.into_iter().map(exported).collect())
    }

    pub(super) async fn confirmations_of(&self, id: BuoyId) -> Result<Vec<Confirmation>> {
        Ok(self.records.all(Scan::under(id)).await?)
    }

    pub(super) async fn delete_confirmations_by(&self, user: UserId) -> Result<()> {
        for Confirmation { buoy: id, .. } in self.records.all(Scan::owned_by(user)).await? {
            let (guard, buoy) = self.lock_if_any(id).await?;
            let mut all = self.confirmations_of(id).await?;
            let mut batch = Batch::new();
            for theirs in all.extract_if(.., |confirmation| confirmation.user == user) {
                batch.delete(&guard, &theirs);
            }
            if let Some(buoy) = buoy {
                LockedBuoy { guard, buoy }.recount(&mut batch, &all);
            }
            self.records.commit(batch).await?;
        }
        Ok(())
    }
}
