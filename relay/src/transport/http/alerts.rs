use abeam_protocol::api::{Alert, Alerts, NewAlert, Notice, NoticeChanges, NoticePage};
use abeam_protocol::{AlertId, NoticeId};
use serde::Deserialize;
use utoipa::IntoParams;
use utoipa_axum::routes;

use super::callers::Create;
use super::extract::{Json, PageQuery, Path, Query};
use super::replies::{Created, Done};
use super::{ApiRouter, State};
use crate::domains::accounts::Session;
use crate::foundations::error::Result;
use crate::foundations::paging::Paging;

pub(super) fn routes() -> ApiRouter {
    ApiRouter::new()
        .routes(routes!(list_alerts, add_alert))
        .routes(routes!(delete_alert))
        .routes(routes!(read_inbox))
        .routes(routes!(mark_notice, delete_notice))
}

/// List your alerts
#[utoipa::path(get, path = "/api/v1/alerts", tag = "Alerts", security(("token" = [])),
    responses((status = OK, body = Alerts)))]
async fn list_alerts(app: State, session: Session) -> Json<Alerts> {
    Json(Alerts::new(app.alerts.of(session.user)))
}

/// Ask to be told of new buoys near a place
#[utoipa::path(post, path = "/api/v1/alerts", tag = "Alerts", security(("token" = [])),
    request_body = NewAlert, responses((status = CREATED, body = Alert)))]
async fn add_alert(
    app: State,
    session: Session,
    Create(request, new): Create<NewAlert>,
) -> Result<Created<Alert>> {
    app.alerts.add(session.user, AlertId(request.id), new).await.map(Created)
}

/// Delete an alert
#[utoipa::path(delete, path = "/api/v1/alerts/{id}", tag = "Alerts", security(("token" = [])),
    params(("id" = AlertId, Path)), responses((status = NO_CONTENT)))]
async fn delete_alert(app: State, session: Session, Path(id): Path<AlertId>) -> Result<Done> {
    app.alerts.delete(session.user, id).await.map(Done)
}

#[derive(Deserialize, IntoParams)]
#[into_params(parameter_in = Query)]
struct InboxQuery {
    /// Leaves out what is marked as read.
    unread: Option<bool>,
}

/// Read your inbox, newest first
#[utoipa::path(get, path = "/api/v1/inbox", tag = "Alerts", security(("token" = [])),
    params(InboxQuery, PageQuery), responses((status = OK, body = NoticePage)))]
async fn read_inbox(
    app: State,
    session: Session,
    Query(query): Query<InboxQuery>,
    paging: Paging,
) -> Result<Json<NoticePage>> {
    app.notices.page(session.user, query.unread.unwrap_or(false), &paging).await.map(Json)
}

/// Mark a notice as read or unread
#[utoipa::path(patch, path = "/api/v1/inbox/{id}", tag = "Alerts", security(("token" = [])),
    params(("id" = NoticeId, Path)), request_body = NoticeChanges, responses((status = OK, body = Notice)))]
async fn mark_notice(
    app: State,
    session: Session,
    Path(id): Path<NoticeId>,
    Json(changes): Json<NoticeChanges>,
) -> Result<Json<Notice>> {
    app.notices.mark(session.user, id, changes.read).await.map(Json)
}

/// Delete a notice
#[utoipa::path(delete, path = "/api/v1/inbox/{id}", tag = "Alerts", security(("token" = [])),
    params(("id" = NoticeId, Path)), responses((status = NO_CONTENT)))]
async fn delete_notice(app: State, session: Session, Path(id): Path<NoticeId>) -> Result<Done> {
    app.notices.delete(session.user, id).await.map(Done)
}
