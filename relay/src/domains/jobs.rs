//! Work that is too large for one commit, such as deleting an account.
//!
//! A job is stored before its work begins, and deleted with the last of it. One that a crash or an outage
//! leaves behind is taken up again by upkeep, so each step of a job must be safe to repeat.

use abeam_nav::Time;
use abeam_protocol::{BoatId, BuoyId, UserId};
use serde::{Deserialize, Serialize};

use crate::domains::buoys::BuoyRuling;
use crate::foundations::error::Result;
use crate::foundations::ids::new_id;
use crate::foundations::records::{Batch, Guard, GuardedBy, Records, Revised};
use crate::foundations::store::{Kind, Record, Scan};

#[derive(Debug, Clone, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub(crate) enum JobKind {
    DeleteAccount,

    DeleteBoat(BoatId),
    DeleteTrack { boat: BoatId, from: Time, to: Time },
    RuleOnBuoys(BulkRuling),
}

/// A moderator's ruling on all of one author's buoys, and how far it has got.
#[derive(Debug, Clone, Serialize, Deserialize)]
pub(crate) struct BulkRuling {
    pub moderator: String,
    pub ruling: BuoyRuling,
    pub reason: String,
    /// The author's newest buoy when the ruling was made. Later ones are left alone.
    pub last: BuoyId,
    pub done_up_to: Option<BuoyId>,
    pub count: usize,
}

#[derive(Debug, Clone, Serialize, Deserialize)]
pub(crate) struct Job {
    id: String,
    revision: u64,
    /// The user whose things the job works on. It runs under their lock.
    pub user: UserId,
    pub task: JobKind,
}

impl Record for Job {
    const KIND: Kind = Kind::Jobs;

    fn key(&self) -> String {
        self.id.clone()
    }

    fn owner(&self) -> Option<UserId> {
        Some(self.user)
    }
}

impl GuardedBy<UserId> for Job {
    fn is_guarded_by(&self, user: UserId) -> bool {
        self.user == user
    }
}

impl Revised for Job {
    fn revision_mut(&mut self) -> &mut u64 {
        &mut self.revision
    }
}

impl Job {
    pub(crate) fn begin(batch: &mut Batch, user: &Guard<UserId>, task: JobKind) -> Self {
        let mut job =
            Self { id: format!("{:016x}", new_id()), revision: 0, user: user.key(), task };
        batch.put(user, &mut job);
        job
    }

    pub(crate) fn note_progress(&mut self, batch: &mut Batch, user: &Guard<UserId>, task: JobKind) {
        self.task = task;
        batch.put(user, self);
    }

    pub(crate) fn end(&self, batch: &mut Batch, user: &Guard<UserId>) {
        batch.delete(user, self);
    }
}

#[derive(Debug, derive_new::new)]
pub(crate) struct Jobs {
    records: Records,
}

impl Jobs {
    /// Every job that has not ended, the oldest first. Some may be running.
    pub(crate) async fn unfinished(&self) -> Result<Vec<Job>> {
        Ok(self.records.all(Scan::everything()).await?)
    }

    /// Waits for whoever is running a job, and returns the job as it then is, unless it has ended.
    pub(crate) async fn take_up(&self, job: &Job) -> Result<Option<(Guard<UserId>, Job)>> {
        let user = self.records.lock(job.user).await?;
        Ok(self.records.get(job.key()).await?.map(|job| (user, job)))
    }
}
