//! Finishing the jobs that a crash or an outage has cut short.

use abeam_nav::Time;

use crate::domains::Domains;
use crate::domains::jobs::{Job, JobKind};
use crate::foundations::error::Result;
use crate::use_cases::{delete_account, delete_boat, delete_track, moderate_buoys};

/// A job that fails holds up no other. It is tried again at the next call.
pub(crate) async fn finish_jobs(domains: &Domains, now: Time) -> Result<()> {
    let mut outcome = Ok(());
    for listed in domains.jobs.unfinished().await? {
        outcome = outcome.and(finish(domains, &listed, now).await);
    }
    outcome
}

async fn finish(domains: &Domains, listed: &Job, now: Time) -> Result<()> {
    let Some((user, job)) = domains.jobs.take_up(listed).await? else { return Ok(()) };
    tracing::info!(user = %job.user, "finishing work that was cut short");
    match job.task.clone() {
        JobKind::DeleteAccount => delete_account::finish(domains, &user, &job).await,
        JobKind::DeleteBoat(boat) => delete_boat::finish(domains, &user, &job, boat).await,
        JobKind::DeleteTrack { boat, from, to } => {
            delete_track::finish(domains, &user, &job, boat, [from, to], now).await
        }
        JobKind::RuleOnBuoys(bulk) => {
            drop(user);
            let remaining = moderate_buoys::remaining(domains, job.user, &bulk).await?;
            moderate_buoys::finish(domains, &job, &remaining).await
        }
    }
}
