//! Users' reports of buoys, and the queue that they make.

use abeam_nav::Time;
use abeam_protocol::api::{Case, Complaint, Queue};
use abeam_protocol::{BuoyId, UserId};
use serde::{Deserialize, Serialize};

use super::Sentence;
use crate::app::App;
use crate::buoys::Buoy;
use crate::error::{Error, Result};
use crate::paging::Paging;
use crate::store::{Kind, Record, Scan};
use crate::{checks, clock};

const OPEN: &str = "open";

#[derive(Debug, Serialize, Deserialize)]
pub struct Report {
    buoy: BuoyId,
    reporter: UserId,
    reason: String,
    time: Time,
    /// No moderator has ruled on the buoy since.
    open: bool,
}

impl Record for Report {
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

impl App {
    pub async fn report_buoy(&self, reporter: UserId, id: BuoyId, reason: &str) -> Result<()> {
        let report = Report {
            buoy: id,
            reporter,
            reason: checks::reason(reason)?,
            time: clock::now(),
            open: true,
        };
        let held = self.hold_others_buoy(reporter, id, "report").await?;
        let earlier = self.store.get::<Report>(report.key()).await?;
        // The same people cannot hide again what a moderator has passed, unless it has changed.
        let is_answered =
            earlier.as_ref().is_some_and(|it| !it.open && it.time >= held.buoy.edited);
        if held.buoy.hidden || is_answered {
            return earlier.map(drop).ok_or_else(|| Error::no_such("buoy"));
        }
        self.store.put(&report).await?;

        let mut open = self.open_reports(id).await?;
        open.retain(|report| self.users.in_good_standing(report.reporter).is_ok());
        if open.len() >= self.config.reports_to_hide {
            let reason = format!("reported by {} users, and waiting for a moderator", open.len());
            self.rule_on_held(None, held, &Sentence::Hide, &reason).await?;
        }
        Ok(())
    }

    pub async fn queue(&self, paging: &Paging) -> Result<Queue> {
        let (reports, next) =
            paging.read::<Report>(&self.store, Scan::everything().tagged([OPEN])).await?;
        let mut buoys: Vec<_> = reports.iter().map(|report| report.buoy).collect();
        buoys.dedup();
        let complaint =
            |it: Report| Complaint::new(self.users.name_of(it.reporter), it.reason, it.time);
        let mut cases = Vec::new();
        for &id in &buoys {
            if let Some(buoy) = self.store.get::<Buoy>(id).await? {
                cases.push(Case::new(
                    buoy.body(true),
                    self.open_reports(id).await?.into_iter().map(complaint).collect(),
                ));
            }
        }
        // The next page starts after every report of the last buoy.
        Ok(Queue::new(
            cases,
            next.and(buoys.last()).map(|last| paging.path_after(&format!("{last}/~"))),
        ))
    }

    pub async fn reports_by(&self, user: UserId) -> Result<Vec<Report>> {
        Ok(self.store.all(Scan::owned_by(user)).await?)
    }

    /// An open report stays, with no name and no words, so that its buoy stays in the queue.
    pub async fn delete_reports_by(&self, user: UserId) -> Result<()> {
        for report in self.reports_by(user).await? {
            if report.open {
                let reason = "from an account that has been deleted".into();
                self.store.put(&Report { reporter: UserId(0), reason, ..report }).await?;
            }
            self.store.delete(&report).await?;
        }
        Ok(())
    }

    pub async fn delete_reports_of(&self, id: BuoyId) -> Result<()> {
        Ok(self.store.delete_all::<Report>(Scan::under(id)).await?)
    }

    pub(super) async fn close_reports(&self, id: BuoyId) -> Result<()> {
        for report in self.open_reports(id).await? {
            self.store.put(&Report { open: false, time: clock::now(), ..report }).await?;
        }
        Ok(())
    }

    async fn open_reports(&self, id: BuoyId) -> Result<Vec<Report>> {
        Ok(self.store.all(Scan::under(id).tagged([OPEN])).await?)
    }
}
