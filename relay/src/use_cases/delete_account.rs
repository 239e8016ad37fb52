//! Deleting an account, with all that is its user's.

use abeam_protocol::{Secret, UserId, api};

use crate::domains::Domains;
use crate::domains::jobs::{Job, JobKind};
use crate::foundations::error::{Error, Result};
use crate::foundations::records::{Batch, Guard};
use crate::use_cases::delete_boat;

pub(crate) async fn delete_account(
    domains: &Domains,
    user: UserId,
    password: Secret,
) -> Result<()> {
    let accounts = &domains.accounts;
    accounts.check_password(user, password).await?;
    let guard = accounts.lock(user).await?;
    if accounts.get(user)?.role == api::Role::Admin && accounts.admin_count() == 1 {
        return Err(Error::conflict("you are the only admin; make another first"));
    }
    let mut batch = Batch::new();
    let job = Job::begin(&mut batch, &guard, JobKind::DeleteAccount);
    domains.records.commit(batch).await?;
    finish(domains, &guard, &job).await
}

/// The user's own record goes last, in the commit that ends the job.
pub(super) async fn finish(domains: &Domains, user: &Guard<UserId>, job: &Job) -> Result<()> {
    let id = user.key();
    let mut batch = Batch::new();
    // A user who asked twice has two jobs, and the first has done everything.
    if let Ok(account) = domains.accounts.get(id) {
        for boat in domains.fleet.owned_by(id) {
            delete_boat::under_lock(domains, user, boat).await?;
        }
        // The alerts go well before the inbox, which they would otherwise add to.
        domains.alerts.delete_all_of(user).await?;
        domains.regattas.delete_all_of(id).await?;
        domains.routes.delete_all_of(id).await?;
        domains.buoys.delete_all_of(id).await?;
        domains.friends.delete_all_of(id).await?;
        domains.notices.delete_all_of(user).await?;

        domains.accounts.delete(&mut batch, user).await?;
        batch.on_commit(move || tracing::info!(user = account.username, "deleted their account"));
    }
    job.end(&mut batch, user);
    domains.records.commit(batch).await
}
