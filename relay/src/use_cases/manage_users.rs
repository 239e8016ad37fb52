//! What an admin does to a user's role and password. Each is logged, and the user is told.

use abeam_protocol::Secret;
use abeam_protocol::api::{Member, ModerationAction, Role, RoleChange};
use axum::http::StatusCode;

use crate::domains::Domains;
use crate::domains::accounts::User;
use crate::domains::audit::AuditRecord;
use crate::foundations::error::{Error, Result};
use crate::foundations::records::Batch;
use crate::foundations::{checks, secrets};

pub(crate) async fn set_role(
    domains: &Domains,
    admin: &User,
    user: &User,
    change: RoleChange,
) -> Result<Member> {
    let role = change.role;
    let reason = checks::reason(&change.reason)?;
    // This also keeps the relay from losing its last admin.
    if user.id == admin.id && role != Role::Admin {
        return Err(Error::conflict("another admin must change your own role"));
    }
    let guard = domains.accounts.lock(user.id).await?;
    let mut batch = Batch::new();
    AuditRecord::by(Some(&admin.username), ModerationAction::SetRole, &reason)
        .on_user(&user.username)
        .with_detail(role)
        .add_to(&mut batch);
    let user = domains.accounts.set_role(&mut batch, &guard, role)?;
    let text = format!("Your role is now {role}: {reason}");
    domains.notices.tell_of_moderation(&mut batch, user.id, text, None);
    domains.records.commit(batch).await?;
    Ok(user.member())
}

/// Gives a user a random password, and returns it.
pub(crate) async fn reset_password(
    domains: &Domains,
    admin: &User,
    user: &User,
    reason: &str,
) -> Result<Secret> {
    let reason = checks::reason(reason)?;
    let password = secrets::generate()?;
    let hash = domains.accounts.hash_new_password("password", password.clone()).await?;
    let guard = domains.accounts.lock(user.id).await?;
    let mut batch = Batch::new();
    AuditRecord::by(Some(&admin.username), ModerationAction::ResetPassword, &reason)
        .on_user(&user.username)
        .add_to(&mut batch);
    domains.accounts.set_password(&mut batch, &guard, hash, None).await?;
    let text = format!("An admin reset your password: {reason}");
    domains.notices.tell_of_moderation(&mut batch, user.id, text, None);
    domains.records.commit(batch).await?;
    Ok(password)
}

/// Makes the user `admin` in a store that has no users. With `reset`, it does so in any store, and that
/// is logged.
pub(crate) async fn set_up_admin(domains: &Domains, password: Secret, reset: bool) -> Result<()> {
    let mut batch = Batch::new();
    if reset {
        AuditRecord::by(None, ModerationAction::ResetPassword, "asked for at start-up")
            .on_user("admin")
            .add_to(&mut batch);
    } else if !domains.accounts.is_empty() {
        return Ok(());
    }
    match domains.accounts.install_admin(batch, password).await {
        // Relays that start together all find the store empty.
        Err(error) if error.status() == StatusCode::CONFLICT => Ok(()),
        outcome => outcome,
    }
}
