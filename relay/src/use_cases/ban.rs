//! Banning a user, and lifting the ban.
//!
//! The ban is only a field of the user's record. Applying that record closes their streams and hides their
//! boats, and every check of a token, a key or a link looks at it.

use abeam_protocol::api::{Member, ModerationAction};

use crate::domains::Domains;
use crate::domains::accounts::User;
use crate::domains::audit::AuditRecord;
use crate::foundations::checks;
use crate::foundations::error::{Error, Result};
use crate::foundations::records::Batch;

pub(crate) async fn set_banned(
    domains: &Domains,
    moderator: &User,
    user: &User,
    is_banned: bool,
    reason: &str,
) -> Result<Member> {
    let guard = domains.accounts.lock(user.id).await?;
    if domains.accounts.get(user.id)?.role >= moderator.role {
        return Err(Error::forbidden("you can ban and unban only those below your own role"));
    }
    let reason = checks::reason(reason)?;
    let (action, done) = if is_banned {
        (ModerationAction::Ban, "banned")
    } else {
        (ModerationAction::Unban, "unbanned")
    };

    let mut batch = Batch::new();
    AuditRecord::by(Some(&moderator.username), action, &reason)
        .on_user(&user.username)
        .add_to(&mut batch);
    domains.notices.tell_of_moderation(
        &mut batch,
        user.id,
        format!("You were {done}: {reason}"),
        None,
    );
    let user = domains.accounts.set_ban(&mut batch, &guard, is_banned.then_some(reason))?;
    domains.records.commit(batch).await?;
    Ok(user.member())
}
