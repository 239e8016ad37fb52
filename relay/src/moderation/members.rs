//! What moderators and admins do to users.

use abeam_protocol::Secret;
use abeam_protocol::api::{Action, Member, MemberPage, Role, RoleChange};
use tokio_util::sync::CancellationToken;

use super::Deed;
use crate::accounts::User;
use crate::app::App;
use crate::error::{Error, Result};
use crate::paging::Paging;
use crate::store::Scan;
use crate::{checks, secrets};

impl App {
    pub async fn members(&self, paging: &Paging) -> Result<MemberPage> {
        let (users, next) = paging.read(&self.store, Scan::everything()).await?;
        Ok(MemberPage::new(users.iter().map(User::member).collect(), next))
    }

    pub async fn set_banned(
        &self,
        moderator: &User,
        user: &User,
        banned: bool,
        reason: &str,
    ) -> Result<Member> {
        if user.role >= moderator.role {
            return Err(Error::forbidden("you can ban and unban only those below your own role"));
        }
        let (reason, action) =
            (checks::reason(reason)?, if banned { Action::Ban } else { Action::Unban });
        self.audit(Deed::by(Some(moderator), action, &reason).on_user(&user.username)).await?;
        let mut former = CancellationToken::new();
        let change = |user: &mut User| {
            if banned != user.banned.is_some() {
                former = std::mem::take(&mut user.ousted);
            }
            user.banned = banned.then(|| reason.clone());
            Ok(())
        };
        let user = self.change_user(user.id, change).await?;
        former.cancel();
        let text = format!("You were {}: {reason}", if banned { "banned" } else { "unbanned" });
        self.tell_of_moderation(user.id, text, None).await?;
        Ok(user.member())
    }

    pub async fn set_role(&self, admin: &User, user: &User, change: RoleChange) -> Result<Member> {
        let (RoleChange { role, .. }, reason) = (&change, checks::reason(&change.reason)?);
        // That also keeps the relay from losing its last admin.
        if user.id == admin.id && *role != Role::Admin {
            return Err(Error::conflict("another admin must change your own role"));
        }
        self.audit(
            Deed::by(Some(admin), Action::SetRole, &reason)
                .on_user(&user.username)
                .with_detail(role),
        )
        .await?;
        let set = |user: &mut User| {
            user.role = *role;
            Ok(())
        };
        let user = self.change_user(user.id, set).await?;
        self.tell_of_moderation(user.id, format!("Your role is now {role}: {reason}"), None)
            .await?;
        Ok(user.member())
    }

    pub async fn reset_password(&self, admin: &User, user: &User, reason: &str) -> Result<Secret> {
        let (reason, password) = (checks::reason(reason)?, secrets::mint()?);
        let hash = self.passwords.hash(password.clone()).await?;
        self.audit(Deed::by(Some(admin), Action::ResetPassword, &reason).on_user(&user.username))
            .await?;
        self.set_password(user.id, hash, None).await?;
        self.tell_of_moderation(user.id, format!("An admin reset your password: {reason}"), None)
            .await?;
        Ok(password)
    }
}
