//! Deleting part of a track, after which the boat's trips and races are derived again.

use std::ops::RangeInclusive;
use std::time::Duration;

use abeam_nav::Time;
use abeam_protocol::{BoatId, TripId, UserId};

use crate::domains::Domains;
use crate::domains::jobs::{Job, JobKind};
use crate::foundations::error::Result;
use crate::foundations::records::{Batch, Guard};

pub(crate) async fn delete_track(
    domains: &Domains,
    user: UserId,
    boat: BoatId,
    span: RangeInclusive<Time>,
    now: Time,
) -> Result<()> {
    let owner = domains.accounts.lock(user).await?;
    domains.fleet.check_track_deletable(&owner, boat)?;
    begin(domains, Batch::new(), &owner, boat, span, now).await
}

/// Deletes a trip with its notes and photos, and if asked to, its fixes too.
pub(crate) async fn delete_trip(
    domains: &Domains,
    user: UserId,
    id: TripId,
    with_track: bool,
    now: Time,
) -> Result<()> {
    let owner = domains.accounts.lock(user).await?;
    let mut batch = Batch::new();
    let (boat, span) = domains.logbook.delete(&mut batch, &owner, id, now).await?;
    if !with_track {
        return domains.records.commit(batch).await;
    }
    domains.fleet.check_track_deletable(&owner, boat)?;
    begin(domains, batch, &owner, boat, span, now).await
}

/// Deletes every boat's fixes that are older than the host keeps them.
pub(crate) async fn delete_old_tracks(
    domains: &Domains,
    kept_for: Duration,
    now: Time,
) -> Result<()> {
    let cutoff = now - kept_for;
    for (boat, owner) in domains.fleet.with_fixes_up_to(cutoff).await? {
        let owner = domains.records.lock(owner).await?;
        if domains.fleet.exists(boat) {
            begin(domains, Batch::new(), &owner, boat, Time::MIN..=cutoff, now).await?;
        }
    }
    Ok(())
}

/// Commits `batch` with the job, and then does the job.
async fn begin(
    domains: &Domains,
    mut batch: Batch,
    owner: &Guard<UserId>,
    boat: BoatId,
    span: RangeInclusive<Time>,
    now: Time,
) -> Result<()> {
    // A job that is finished after a crash must spare the fixes that have come since.
    let latest = domains.fleet.newest(boat).map_or(now, |newest| newest.time.max(now));
    let task = JobKind::DeleteTrack { boat, from: *span.start(), to: latest.min(*span.end()) };
    let job = Job::begin(&mut batch, owner, task);
    domains.records.commit(batch).await?;
    finish(domains, owner, &job, boat, [*span.start(), *span.end()], now).await
}

pub(super) async fn finish(
    domains: &Domains,
    owner: &Guard<UserId>,
    job: &Job,
    boat: BoatId,
    [from, to]: [Time; 2],
    now: Time,
) -> Result<()> {
    let mut batch = Batch::new();
    if domains.fleet.exists(boat) && from <= to {
        domains.fleet.delete_track(&mut batch, owner, boat, [from, to], now).await?;
        domains.logbook.note_track_change(&mut batch, boat, from);
    }
    job.end(&mut batch, owner);
    domains.records.commit(batch).await
}
