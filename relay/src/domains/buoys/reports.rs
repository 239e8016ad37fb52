//! Users' reports of buoys, and the queue that they make.

use abeam_nav::Time;
use abeam_protocol::api::{BuoyReport, ModerationQueue, ReportedBuoy};
use abeam_protocol::{BuoyId, UserId};
use serde::{Deserialize, Serialize};

use super::record::Buoy;
use super::{Buoys, LockedBuoy};
use crate::foundations::clock;
use crate::foundations::error::{Error, Result};
use crate::foundations::paging::Paging;
use crate::foundations::records::{Batch, GuardedBy, Revised};
use crate::foundations::store::{Kind, Record, Scan};

const OPEN: &str = "open";

#[derive(Debug, Serialize, Deserialize)]
pub(super) struct ReportRecord {
    buoy: BuoyId,
    reporter: UserId,
    reason: String,
    time: Time,
    /// A report is open until a moderator rules on its buoy.
    open: bool,
    #[serde(default)]
    revision: u64,
}

impl Record for ReportRecord {
    const KIND: Kind = Kind::Reports;

    fn key(&self) -> String {
        format!("{}/{}", self.buoy, self.reporter)
    }

    fn owner(&self) -> Option<UserId> {
        Some(self.reporter)
    }

    fn tag(&self) -> Option<&'static str> {
        self.open.then_some(OPEN)
    }
}

impl GuardedBy<BuoyId> for ReportRecord {
    fn is_guarded_by(&self, buoy: BuoyId) -> bool {
        self.buoy == buoy
    }
}

impl Revised for ReportRecord {
    fn revision_mut(&mut self) -> &mut u64 {
        &mut self.revision
    }
}

impl Buoys {
    /// If this report is the one that hides the buoy, returns how many users have reported it.
    pub(crate) async fn report(
        &self,
        batch: &mut Batch,
        locked: &LockedBuoy,
        reporter: UserId,
        reason: String,
    ) -> Result<Option<usize>> {
        let LockedBuoy { guard, buoy } = locked;
        let mut others = self.reports_of(buoy.id).await?;
        let earlier = others.extract_if(.., |report| report.reporter == reporter).last();
        // The same people cannot hide again what a moderator has passed, unless it has changed.
        let is_answered =
            earlier.as_ref().is_some_and(|report| !report.open && report.time >= buoy.edited);
        if buoy.hidden || is_answered {
            return earlier.map(|_| None).ok_or_else(|| Error::no_such("buoy"));
        }
        let revision = earlier.map_or(0, |earlier| earlier.revision);
        let time = clock::now();
        batch.put(
            guard,
            &mut ReportRecord { buoy: buoy.id, reporter, reason, time, open: true, revision },
        );

        others.retain(|report| {
            report.open && self.accounts.in_good_standing(report.reporter).is_ok()
        });
        Ok(Some(others.len() + 1).filter(|&count| count >= self.reports_to_hide))
    }

    /// The buoys that have open reports, for moderators.
    pub(crate) async fn queue(&self, paging: &Paging) -> Result<ModerationQueue> {
        let (reports, next) =
            paging.read::<ReportRecord>(&self.records, Scan::everything().tagged([OPEN])).await?;
        let mut buoys: Vec<_> = reports.iter().map(|report| report.buoy).collect();
        buoys.dedup();
        let complaint = |report: ReportRecord| {
            BuoyReport::new(self.accounts.name_of(report.reporter), report.reason, report.time)
        };
        let mut cases = Vec::new();
        for &id in &buoys {
            if let Some(buoy) = self.records.get::<Buoy>(id).await? {
                let complaints = self.open_reports(id).await?.into_iter().map(complaint);
                cases.push(ReportedBuoy::new(buoy.body(true), complaints.collect()));
            }
        }
        // The next page starts after every report of the last buoy.
        let next = next.and(buoys.last()).map(|last| paging.path_after(&format!("{last}/~")));
        Ok(ModerationQueue::new(cases, next))
    }

    /// A user's reports, as their export has them.
    pub(crate) async fn reports_by(&self, user: UserId) -> Result<Vec<serde_json::Value>> {
        let all = self.records.all(Scan::owned_by(user)).await?;
        let exported = |ReportRecord { buoy, reporter, reason, time, open, .. }| {
            serde_json::json!({
                "buoy": buoy, "reporter": reporter, "reason": reason, "time": time, "open": open,
            })
        };
        Ok(all.into_iter().map(exported).collect())
    }

    /// An open report stays, with no name and no words, so that its buoy stays in the queue.
    pub(super) async fn delete_reports_by(&self, user: UserId) -> Result<()> {
        for listed in self.records.all::<ReportRecord>(Scan::owned_by(user)).await? {
            let guard = self.records.lock(listed.buoy).await?;
            let Some(report) = self.records.get::<ReportRecord>(listed.key()).await? else {
                continue;
            };
            let mut batch = Batch::new();
            batch.delete(&guard, &report);
            if report.open {
                let reason = "from an account that has been deleted".into();
                let mut nameless = ReportRecord { reporter: UserId(0), reason, ..report };
                let earlier = self.records.get::<ReportRecord>(nameless.key()).await?;
                nameless.revision = earlier.map_or(0, |earlier| earlier.revision);
                batch.put(&guard, &mut nameless);
            }
            self.records.commit(batch).await?;
        }
        Ok(())
    }

    pub(super) async fn close_reports(&self, batch: &mut Batch, locked: &LockedBuoy) -> Result<()> {
        for report in self.open_reports(locked.buoy.id).await? {
            batch.put(
                &locked.guard,
                &mut ReportRecord { open: false, time: clock::now(), ..report },
            );
        }
        Ok(())
    }

    pub(super) async fn reports_of(&self, id: BuoyId) -> Result<Vec<ReportRecord>> {
        Ok(self.records.all(Scan::under(id)).await?)
    }

    async fn open_reports(&self, id: BuoyId) -> Result<Vec<ReportRecord>> {
        Ok(self.records.all(Scan::under(id).tagged([OPEN])).await?)
    }
}
