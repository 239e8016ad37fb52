use abeam_protocol::api::{LINK_PATH, Link, Links, NewLink};
use abeam_protocol::{BoatId, LinkId, Secret};
use axum::http::{HeaderMap, StatusCode, header};
use axum::response::{Html, IntoResponse};
use quick_xml::escape::escape;
use utoipa_axum::routes;

use super::callers::Create;
use super::extract::{Json, Path};
use super::replies::{Created, Done};
use super::{Routes, State};
use crate::accounts::Session;
use crate::app::App;
use crate::error::Result;

pub fn routes() -> Routes {
    Routes::new()
        .routes(routes!(create_link))
        .routes(routes!(list_links))
        .routes(routes!(revoke_link))
        .routes(routes!(link_page))
}

/// Make a share link to a boat
///
/// Its token serves as a bearer token for that boat, in the API and on the stream.
#[utoipa::path(post, path = "/api/v1/boats/{id}/links", tag = "Privacy", security(("token" = [])),
    params(("id" = BoatId, Path)), request_body = NewLink, responses((status = CREATED, body = Link)))]
async fn create_link(
    app: State,
    session: Session,
    Path(id): Path<BoatId>,
    headers: HeaderMap,
    Create(attempt, new): Create<NewLink>,
) -> Result<Created<Link>> {
    let mut link = app.create_link(session.user, id, attempt, new).await?;
    link.url = link.token.as_ref().map(|token| url_of(&app, &headers, token).into());
    Ok(Created(link))
}

/// List your share links
#[utoipa::path(get, path = "/api/v1/links", tag = "Privacy", security(("token" = [])),
    responses((status = OK, body = Links)))]
async fn list_links(app: State, session: Session) -> Result<Json<Links>> {
    Ok(Json(Links::new(app.links_of(session.user).await?)))
}

/// Revoke a share link
#[utoipa::path(delete, path = "/api/v1/links/{id}", tag = "Privacy", security(("token" = [])),
    params(("id" = LinkId, Path)), responses((status = NO_CONTENT)))]
async fn revoke_link(app: State, session: Session, Path(id): Path<LinkId>) -> Result<Done> {
    app.revoke_link(session.user, id).await.map(Done)
}

/// Open a share link in a browser
#[utoipa::path(get, path = "/s/{token}", tag = "Privacy", params(("token" = String, Path)),
    responses((status = OK, description = "Where the boat is", content_type = "text/html")))]
async fn link_page(app: State, Path(token): Path<Secret>, headers: HeaderMap) -> impl IntoResponse {
    let Some(boat) = app.link(&token).and_then(|link| app.boat(link.onlooker(), link.boat).ok())
    else {
        return (
            StatusCode::NOT_FOUND,
            page("This link has ended", &["Ask the skipper for a new one.".into()]),
        );
    };
    let mut lines = Vec::new();
    match boat.position {
        Some(at) => {
            lines.push(format!("At {:.5}, {:.5} as of {}", at.lat, at.lon, at.time));
            lines.extend(
                at.sog_kn
                    .zip(at.cog_deg)
                    .map(|(sog, cog)| format!("Making {sog:.1} knots on {cog:.0}°")),
            );
        }
        None => lines.push("It has no position to show just now.".into()),
    }
    lines.extend(boat.simulated.then(|| "This boat is simulated.".into()));
    lines.push(format!("To see it in 3D, run: abeam view {}", url_of(&app, &headers, &token)));
    (StatusCode::OK, page(&boat.name, &lines))
}

fn page(title: &str, lines: &[String]) -> Html<String> {
    let lines: String = lines.iter().map(|line| format!("<p>{}</p>", escape(line))).collect();
    Html(format!(include_str!("link.html"), title = escape(title), lines = lines))
}

fn url_of(app: &App, headers: &HeaderMap, token: &Secret) -> String {
    let host = headers.get(header::HOST).and_then(|host| host.to_str().ok()).unwrap_or("localhost");
    let base = app.config.public_url.clone().unwrap_or_else(|| format!("http://{host}"));
    format!("{base}{LINK_PATH}{}", token.expose())
}
