//! What moderators do to buoys.

use abeam_protocol::BuoyId;
use abeam_protocol::api::{Affected, AuditPage, Queue, Reason, Redaction};
use utoipa_axum::routes;

use super::callers::{Moderator, Staff};
use super::extract::{Json, PageQuery, Path};
use super::{Routes, State};
use crate::error::Result;
use crate::moderation::Sentence;
use crate::paging::Paging;

pub fn routes() -> Routes {
    Routes::new().routes(routes!(read_queue)).routes(routes!(read_audit_log)).merge(ruling_routes())
}

/// Read the queue of reported buoys
#[utoipa::path(get, path = "/api/v1/admin/queue", tag = "Moderation", security(("token" = [])),
    params(PageQuery), responses((status = OK, body = Queue)))]
async fn read_queue(app: State, _: Moderator, paging: Paging) -> Result<Json<Queue>> {
    app.queue(&paging).await.map(Json)
}

/// Read the audit log, newest first
#[utoipa::path(get, path = "/api/v1/admin/audit", tag = "Moderation", security(("token" = [])),
    params(PageQuery), responses((status = OK, body = AuditPage)))]
async fn read_audit_log(app: State, _: Moderator, paging: Paging) -> Result<Json<AuditPage>> {
    app.audit_log(&paging).await.map(Json)
}

/// Each ruling has a route for one buoy, and a route for all of an author's.
macro_rules! rulings {
    ($($summary:literal, $body:ident => $sentence:expr, $one:ident $one_path:literal, $all:ident $all_path:literal;)*) => {
        fn ruling_routes() -> Routes {
            Routes::new()$(.routes(routes!($one)).routes(routes!($all)))*
        }

        $(
            #[utoipa::path(post, path = $one_path, tag = "Moderation", summary = concat!($summary, " a buoy"),
                security(("token" = [])), params(("id" = BuoyId, Path)), request_body = $body,
                responses((status = OK, body = Affected)))]
            async fn $one(app: State, Staff(by): Moderator, Path(id): Path<BuoyId>, Json(body): Json<$body>) -> Result<Json<Affected>> {
                app.rule_on_buoy(&by, id, &($sentence)(body.clone()), &body.reason).await?;
                Ok(Json(Affected::new(1)))
            }

            #[utoipa::path(post, path = $all_path, tag = "Moderation", summary = concat!($summary, " all of an author's buoys"),
                security(("token" = [])), params(("username" = String, Path)), request_body = $body,
                responses((status = OK, body = Affected)))]
            async fn $all(app: State, Staff(by): Moderator, Path(name): Path<String>, Json(body): Json<$body>) -> Result<Json<Affected>> {
                let (author, sentence) = (app.users.named(&name)?.id, ($sentence)(body.clone()));
                Ok(Json(Affected::new(app.rule_on_author(&by, author, &sentence, &body.reason).await?)))
            }
        )*
    };
}

rulings! {
    "Hide", Reason => |_| Sentence::Hide,
        hide_buoy "/api/v1/admin/buoys/{id}/hide",
        hide_buoys_of "/api/v1/admin/users/{username}/buoys/hide";
    "Restore", Reason => |_| Sentence::Restore,
        restore_buoy "/api/v1/admin/buoys/{id}/restore",
        restore_buoys_of "/api/v1/admin/users/{username}/buoys/restore";
    "Edit", Redaction => Sentence::Edit,
        redact_buoy "/api/v1/admin/buoys/{id}/edit",
        redact_buoys_of "/api/v1/admin/users/{username}/buoys/edit";
    "Delete", Reason => |_| Sentence::Delete,
        remove_buoy "/api/v1/admin/buoys/{id}/delete",
        remove_buoys_of "/api/v1/admin/users/{username}/buoys/delete";
}
