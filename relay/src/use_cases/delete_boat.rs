//! Deleting a boat, with its links, entries, trips and track.

use abeam_protocol::{BoatId, UserId};

use crate::domains::Domains;
use crate::domains::jobs::{Job, JobKind};
use crate::foundations::error::Result;
use crate::foundations::records::{Batch, Guard};

pub(crate) async fn delete_boat(domains: &Domains, user: UserId, boat: BoatId) -> Result<()> {
    under_lock(domains, &domains.accounts.lock(user).await?, boat).await
}

pub(super) async fn under_lock(
    domains: &Domains,
    owner: &Guard<UserId>,
    boat: BoatId,
) -> Result<()> {
    domains.fleet.check_owner(owner.key(), boat)?;
    let mut batch = Batch::new();
    let job = Job::begin(&mut batch, owner, JobKind::DeleteBoat(boat));
    domains.records.commit(batch).await?;
    finish(domains, owner, &job, boat).await
}

/// The boat's own record goes first, so that nothing more can be added to the boat.
pub(super) async fn finish(
    domains: &Domains,
    owner: &Guard<UserId>,
    job: &Job,
    boat: BoatId,
) -> Result<()> {
    if domains.fleet.exists(boat) {
        let mut batch = Batch::new();
        domains.links.revoke_all_to(&mut batch, owner, boat).await?;
        domains.fleet.delete(&mut batch, owner, boat)?;
        domains.records.commit(batch).await?;
    }
    domains.regattas.withdraw_everywhere(boat).await?;
    domains.fleet.delete_fixes_of_deleted(boat).await?;
    domains.logbook.delete_all_of(owner, boat).await?;
    let mut batch = Batch::new();
    job.end(&mut batch, owner);
    domains.records.commit(batch).await
}

/// Deletes the fixes that have no boat. Earlier releases left such fixes, and a relay of a cluster still
/// can if it dies just as another deletes a boat.
pub(crate) async fn delete_orphaned_fixes(domains: &Domains) -> Result<()> {
    for boat in domains.fleet.find_orphans().await? {
        domains.logbook.clear_amendments(boat).await?;
        domains.fleet.delete_fixes_of_deleted(boat).await?;
        tracing::info!(%boat, "deleted fixes that had no boat");
    }
    Ok(())
}
