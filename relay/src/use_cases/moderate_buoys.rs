//! Reporting buoys and ruling on them. A ruling, its entry in the audit log and the notice to the buoy's
//! author are one commit.

use abeam_protocol::api::BuoyState;
use abeam_protocol::{BuoyId, UserId};
use axum::http::StatusCode;

use crate::domains::Domains;
use crate::domains::accounts::User;
use crate::domains::audit::AuditRecord;
use crate::domains::buoys::{Buoy, BuoyRuling, LockedBuoy};
use crate::domains::jobs::{BulkRuling, Job, JobKind};
use crate::foundations::checks;
use crate::foundations::error::Result;
use crate::foundations::records::Batch;

/// Enough reports hide the buoy until a moderator has looked at it.
pub(crate) async fn report_buoy(
    domains: &Domains,
    reporter: UserId,
    id: BuoyId,
    reason: &str,
) -> Result<()> {
    let reason = checks::reason(reason)?;
    let locked = domains.buoys.lock_others(reporter, id, "report").await?;
    let mut batch = Batch::new();
    if let Some(count) = domains.buoys.report(&mut batch, &locked, reporter, reason).await? {
        let reason = format!("reported by {count} users, and waiting for a moderator");
        tell_author(domains, &mut batch, locked.buoy(), &BuoyRuling::Hide, &reason);
        rule(domains, &mut batch, None, locked, &BuoyRuling::Hide, &reason).await?;
    }
    domains.records.commit(batch).await
}

pub(crate) async fn rule_on_buoy(
    domains: &Domains,
    moderator: &User,
    id: BuoyId,
    ruling: BuoyRuling,
    reason: &str,
) -> Result<()> {
    let reason = checks::reason(reason)?;
    let locked = domains.buoys.lock(id).await?;
    let mut batch = Batch::new();
    tell_author(domains, &mut batch, locked.buoy(), &ruling, &reason);
    rule(domains, &mut batch, Some(&moderator.username), locked, &ruling, &reason).await?;
    domains.records.commit(batch).await
}

/// Returns how many buoys were ruled on. Their author gets one notice for them all.
pub(crate) async fn rule_on_author(
    domains: &Domains,
    moderator: &User,
    author: UserId,
    ruling: BuoyRuling,
    reason: &str,
) -> Result<usize> {
    let reason = checks::reason(reason)?;
    let Some(last) = domains.buoys.all_of(author).await?.last().map(|buoy| buoy.id) else {
        return Ok(0);
    };
    let moderator = moderator.username.clone();
    let bulk = BulkRuling { moderator, ruling, reason, last, done_up_to: None, count: 0 };
    let remaining = remaining(domains, author, &bulk).await?;
    let mut batch = Batch::new();
    let job =
        Job::begin(&mut batch, &domains.accounts.lock(author).await?, JobKind::RuleOnBuoys(bulk));
    domains.records.commit(batch).await?;
    finish(domains, &job, &remaining).await.map(|()| remaining.len())
}

/// The buoys that a ruling on their author has still to reach, the oldest first.
pub(super) async fn remaining(
    domains: &Domains,
    author: UserId,
    bulk: &BulkRuling,
) -> Result<Vec<BuoyId>> {
    let mut buoys = domains.buoys.all_of(author).await?;
    buoys.retain(|buoy| {
        (Some(buoy.id) > bulk.done_up_to && buoy.id <= bulk.last)
            && (buoy.state == BuoyState::Hidden || !matches!(bulk.ruling, BuoyRuling::Restore))
    });
    Ok(buoys.into_iter().map(|buoy| buoy.id).collect())
}

/// The author's lock is taken afresh for each buoy, so that a ban does not wait for thousands of them.
pub(super) async fn finish(domains: &Domains, job: &Job, buoys: &[BuoyId]) -> Result<()> {
    let mut outcome = Ok(());
    for &buoy in buoys {
        match rule_as_part_of(domains, job, buoy).await {
            Err(error) if error.status() == StatusCode::NOT_FOUND => {}
            // An edit that is not valid would be no better at the next try, so the job ends here.
            Err(error) if error.status() == StatusCode::BAD_REQUEST => {
                outcome = Err(error);
                break;
            }
            ruled => ruled?,
        }
    }
    if let Some((author, job)) = domains.jobs.take_up(job).await? {
        let mut batch = Batch::new();
        if let JobKind::RuleOnBuoys(BulkRuling { count: count @ 1.., ruling, reason, .. }) =
            &job.task
        {
            let text = format!("{count} of your buoys were {}: {reason}", ruling.past_tense());
            domains.notices.tell_of_moderation(&mut batch, job.user, text, None);
        }
        job.end(&mut batch, &author);
        domains.records.commit(batch).await?;
    }
    outcome
}

/// Upkeep may be working on the same job, so the job's own record says whether this buoy is still to do.
async fn rule_as_part_of(domains: &Domains, job: &Job, buoy: BuoyId) -> Result<()> {
    let Some((author, mut job)) = domains.jobs.take_up(job).await? else { return Ok(()) };
    let JobKind::RuleOnBuoys(mut bulk) = job.task.clone() else { return Ok(()) };
    if bulk.done_up_to >= Some(buoy) {
        return Ok(());
    }
    let locked = domains.buoys.lock(buoy).await?;
    let mut batch = Batch::new();
    rule(domains, &mut batch, Some(&bulk.moderator), locked, &bulk.ruling, &bulk.reason).await?;
    bulk.done_up_to = Some(buoy);
    bulk.count += 1;
    job.note_progress(&mut batch, &author, JobKind::RuleOnBuoys(bulk));
    domains.records.commit(batch).await
}

/// With no moderator's name, it is the relay itself that rules.
async fn rule(
    domains: &Domains,
    batch: &mut Batch,
    moderator: Option<&str>,
    locked: LockedBuoy,
    ruling: &BuoyRuling,
    reason: &str,
) -> Result<()> {
    let buoy = locked.buoy();
    AuditRecord::by(moderator, ruling.action(), reason)
        .on_buoy(buoy.id)
        .on_user(&buoy.author_name)
        .with_detail(format!("{} at {}: {}", buoy.content.kind, buoy.position(), buoy.content.text))
        .add_to(batch);
    domains.buoys.rule(batch, locked, ruling, reason, moderator.is_some()).await
}

fn tell_author(
    domains: &Domains,
    batch: &mut Batch,
    buoy: &Buoy,
    ruling: &BuoyRuling,
    reason: &str,
) {
    let kind = buoy.content.kind.as_str().replace('_', " ");
    let done = match ruling {
        BuoyRuling::Restore if !buoy.hidden => "reviewed and kept",
        _ => ruling.past_tense(),
    };
    let text = format!("Your {kind} buoy was {done}: {reason}");
    domains.notices.tell_of_moderation(batch, buoy.author, text, Some(buoy.id));
}
