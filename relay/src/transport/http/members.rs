//! What moderators and admins do about users.

use abeam_protocol::InvitationId;
use abeam_protocol::api::{
    Invitation, InvitationPage, Member, MemberPage, NewInvitation, NewPassword, Reason, RoleChange,
    Settings,
};
use utoipa_axum::routes;

use super::callers::{Admin, Create, Moderator, Staff};
use super::extract::{Json, PageQuery, Path};
use super::replies::{Created, Done};
use super::{ApiRouter, State};
use crate::foundations::error::Result;
use crate::foundations::paging::Paging;
use crate::use_cases::manage_users;

pub(super) fn routes() -> ApiRouter {
    ApiRouter::new()
        .routes(routes!(list_members))
        .routes(routes!(ban))
        .routes(routes!(unban))
        .routes(routes!(set_role))
        .routes(routes!(reset_password))
        .routes(routes!(change_settings))
        .routes(routes!(list_invitations, invite))
        .routes(routes!(uninvite))
}

/// List the users
#[utoipa::path(get, path = "/api/v1/admin/users", tag = "Moderation", security(("token" = [])),
    params(PageQuery), responses((status = OK, body = MemberPage)))]
async fn list_members(app: State, _: Moderator, paging: Paging) -> Result<Json<MemberPage>> {
    app.accounts.members(&paging).await.map(Json)
}

/// Ban a user
///
/// Their streams close, their tokens, tracker keys and share links stop working, and their boats and
/// routes are hidden. Their buoys stay.
#[utoipa::path(post, path = "/api/v1/admin/users/{username}/ban", tag = "Moderation", security(("token" = [])),
    params(("username" = String, Path)), request_body = Reason, responses((status = OK, body = Member)))]
async fn ban(
    app: State,
    Staff(by): Moderator,
    Path(name): Path<String>,
    Json(why): Json<Reason>,
) -> Result<Json<Member>> {
    crate::use_cases::ban::set_banned(&app, &by, &*app.accounts.named(&name)?, true, &why.reason)
        .await
        .map(Json)
}

/// Lift a ban
#[utoipa::path(post, path = "/api/v1/admin/users/{username}/unban", tag = "Moderation", security(("token" = [])),
    params(("username" = String, Path)), request_body = Reason, responses((status = OK, body = Member)))]
async fn unban(
    app: State,
    Staff(by): Moderator,
    Path(name): Path<String>,
    Json(why): Json<Reason>,
) -> Result<Json<Member>> {
    crate::use_cases::ban::set_banned(&app, &by, &*app.accounts.named(&name)?, false, &why.reason)
        .await
        .map(Json)
}

/// Set a user's role (admins only)
#[utoipa::path(put, path = "/api/v1/admin/users/{username}/role", tag = "Moderation", security(("token" = [])),
    params(("username" = String, Path)), request_body = RoleChange, responses((status = OK, body = Member)))]
async fn set_role(
    app: State,
    Staff(by): Admin,
    Path(name): Path<String>,
    Json(change): Json<RoleChange>,
) -> Result<Json<Member>> {
    manage_users::set_role(&app, &by, &*app.accounts.named(&name)?, change).await.map(Json)
}

/// Give a user a new random password, and end their sessions (admins only)
#[utoipa::path(post, path = "/api/v1/admin/users/{username}/password", tag = "Moderation", security(("token" = [])),
    params(("username" = String, Path)), request_body = Reason, responses((status = OK, body = NewPassword)))]
async fn reset_password(
    app: State,
    Staff(by): Admin,
    Path(name): Path<String>,
    Json(why): Json<Reason>,
) -> Result<Json<NewPassword>> {
    Ok(Json(NewPassword::new(
        manage_users::reset_password(&app, &by, &*app.accounts.named(&name)?, &why.reason).await?,
    )))
}

/// Set who may register (admins only)
#[utoipa::path(put, path = "/api/v1/admin/settings", tag = "Moderation", security(("token" = [])),
    request_body = Settings, responses((status = OK, body = Settings)))]
async fn change_settings(
    app: State,
    Staff(by): Admin,
    Json(settings): Json<Settings>,
) -> Result<Json<Settings>> {
    app.accounts.set_registration(Some(&by), settings.registration).await?;
    Ok(Json(settings))
}

/// List the invitations, newest first
#[utoipa::path(get, path = "/api/v1/admin/invitations", tag = "Moderation", security(("token" = [])),
    params(PageQuery), responses((status = OK, body = InvitationPage)))]
async fn list_invitations(
    app: State,
    _: Moderator,
    paging: Paging,
) -> Result<Json<InvitationPage>> {
    app.accounts.invitations(&paging).await.map(Json)
}

/// Make an invitation
#[utoipa::path(post, path = "/api/v1/admin/invitations", tag = "Moderation", security(("token" = [])),
    request_body = NewInvitation, responses((status = CREATED, body = Invitation)))]
async fn invite(
    app: State,
    Staff(by): Moderator,
    Create(request, new): Create<NewInvitation>,
) -> Result<Created<Invitation>> {
    app.accounts.invite(&by, request, new).await.map(Created)
}

/// Withdraw an invitation
#[utoipa::path(delete, path = "/api/v1/admin/invitations/{id}", tag = "Moderation", security(("token" = [])),
    params(("id" = InvitationId, Path)), responses((status = NO_CONTENT)))]
async fn uninvite(app: State, Staff(by): Moderator, Path(id): Path<InvitationId>) -> Result<Done> {
    app.accounts.withdraw_invitation(&by, id).await.map(Done)
}
