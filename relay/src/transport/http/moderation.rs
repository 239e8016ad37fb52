//! What moderators do to buoys.

use abeam_protocol::BuoyId;
use abeam_protocol::api::{AffectedBuoys, AuditPage, ModerationQueue, ModeratorEdit, Reason};
use utoipa_axum::routes;

use super::callers::{Moderator, Staff};
use super::extract::{Json, PageQuery, Path};
use super::{ApiRouter, State};
use crate::domains::buoys::BuoyRuling;
use crate::foundations::error::Result;
use crate::foundations::paging::Paging;
use crate::use_cases::moderate_buoys;

pub(super) fn routes() -> ApiRouter {
    ApiRouter::new()
        .routes(routes!(read_queue))
        .routes(routes!(read_audit_log))
        .merge(ruling_routes())
}

/// Read the queue of reported buoys
#[utoipa::path(get, path = "/api/v1/admin/queue", tag = "Moderation", security(("token" = [])),
    params(PageQuery), responses((status = OK, body = ModerationQueue)))]
async fn read_queue(app: State, _: Moderator, paging: Paging) -> Result<Json<ModerationQueue>> {
    app.buoys.queue(&paging).await.map(Json)
}

/// Read the audit log, newest first
#[utoipa::path(get, path = "/api/v1/admin/audit", tag = "Moderation", security(("token" = [])),
    params(PageQuery), responses((status = OK, body = AuditPage)))]
async fn read_audit_log(app: State, _: Moderator, paging: Paging) -> Result<Json<AuditPage>> {
    app.audit.page(&paging).await.map(Json)
}

/// Each ruling has a route for one buoy, and a route for all of an author's.
macro_rules! rulings {
    ($($summary:literal, $body:ident => $ruling:expr, $one:ident $one_path:literal, $all:ident $all_path:literal;)*) => {
        fn ruling_routes() -> ApiRouter {
            ApiRouter::new()$(.routes(routes!($one)).routes(routes!($all)))*
        }

        $(
            #[utoipa::path(post, path = $one_path, tag = "Moderation", summary = concat!($summary, " a buoy"),
                security(("token" = [])), params(("id" = BuoyId, Path)), request_body = $body,
                responses((status = OK, body = AffectedBuoys)))]
            async fn $one(app: State, Staff(by): Moderator, Path(id): Path<BuoyId>, Json(body): Json<$body>) -> Result<Json<AffectedBuoys>> {
                moderate_buoys::rule_on_buoy(&app, &by, id, ($ruling)(body.clone()), &body.reason).await?;
                Ok(Json(AffectedBuoys::new(1)))
            }

            #[utoipa::path(post, path = $all_path, tag = "Moderation", summary = concat!($summary, " all of an author's buoys"),
                security(("token" = [])), params(("username" = String, Path)), request_body = $body,
                responses((status = OK, body = AffectedBuoys)))]
            async fn $all(app: State, Staff(by): Moderator, Path(name): Path<String>, Json(body): Json<$body>) -> Result<Json<AffectedBuoys>> {
                let author = app.accounts.named(&name)?.id;
                let ruling = ($ruling)(body.clone());
                Ok(Json(AffectedBuoys::new(moderate_buoys::rule_on_author(&app, &by, author, ruling, &body.reason).await?)))
            }
        )*
    };
}

rulings! {
    "Hide", Reason => |_| BuoyRuling::Hide,
        hide_buoy "/api/v1/admin/buoys/{id}/hide",
        hide_buoys_of "/api/v1/admin/users/{username}/buoys/hide";
    "Restore", Reason => |_| BuoyRuling::Restore,
        restore_buoy "/api/v1/admin/buoys/{id}/restore",
        restore_buoys_of "/api/v1/admin/users/{username}/buoys/restore";
    "Edit", ModeratorEdit => BuoyRuling::Edit,
        redact_buoy "/api/v1/admin/buoys/{id}/edit",
        redact_buoys_of "/api/v1/admin/users/{username}/buoys/edit";
    "Delete", Reason => |_| BuoyRuling::Delete,
        remove_buoy "/api/v1/admin/buoys/{id}/delete",
        remove_buoys_of "/api/v1/admin/users/{username}/buoys/delete";
}
