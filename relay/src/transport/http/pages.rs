//! The viewer in a browser, and the plain pages that stand in for it.

use abeam_protocol::Secret;
use abeam_protocol::api::Boat;
use axum::http::{HeaderMap, HeaderValue, StatusCode, header};
use axum::response::{Html, IntoResponse, Response};
use quick_xml::escape::escape;
use utoipa_axum::routes;

use super::extract::Path;
use super::links::url_of;
use super::{ApiRouter, State};
use crate::config::Bundle;
use crate::foundations::clock;
use crate::foundations::error::{Error, Result};
use crate::transport::state::RelayState;

const MEDIA_TYPES: [(&str, &str); 7] = [
    (".css", "text/css; charset=utf-8"),
    (".js", "text/javascript; charset=utf-8"),
    (".png", "image/png"),
    (".svg", "image/svg+xml"),
    (".ttf", "font/ttf"),
    (".wasm", "application/wasm"),
    (".webmanifest", "application/manifest+json"),
];

pub(super) fn routes() -> ApiRouter {
    ApiRouter::new()
        .routes(routes!(front_page))
        .routes(routes!(embedded_page))
        .routes(routes!(link_page))
        .routes(routes!(app_file))
        .routes(routes!(service_worker))
}

/// Open the viewer in a browser
#[utoipa::path(get, path = "/", tag = "Viewer", responses((status = OK, content_type = "text/html")))]
async fn front_page(app: State) -> Response {
    viewer(&app, "", "app").unwrap_or_else(no_viewer)
}

/// Show the viewer in another site's page
///
/// It shows only what is public, and has no login.
#[utoipa::path(get, path = "/embed", tag = "Viewer", responses((status = OK, content_type = "text/html")))]
async fn embedded_page(app: State) -> Response {
    viewer(&app, "", "embed").unwrap_or_else(no_viewer)
}

/// Open a share link in a browser
#[utoipa::path(get, path = "/s/{token}", tag = "Viewer", params(("token" = String, Path)),
    responses((status = OK, content_type = "text/html")))]
async fn link_page(app: State, Path(token): Path<Secret>, headers: HeaderMap) -> Response {
    let Some(boat) = app
        .links
        .find(&token)
        .and_then(|link| app.fleet.read(link.requester(), link.boat, clock::now()).ok())
    else {
        let page = plain("This link has ended", "<p>Ask the skipper for a new one.</p>");
        return (StatusCode::NOT_FOUND, page).into_response();
    };
    viewer(&app, "../", "link").unwrap_or_else(|| in_words(&boat, &url_of(&app, &headers, &token)))
}

/// Fetch a file of the viewer
#[utoipa::path(get, path = "/app/{build}/{file}", tag = "Viewer",
    params(("build" = String, Path), ("file" = String, Path)), responses((status = OK)))]
async fn app_file(
    app: State,
    Path((build, name)): Path<(String, String)>,
    headers: HeaderMap,
) -> Result<Response> {
    let bundle = app.config.bundle.as_ref().filter(|bundle| bundle.build == build);
    file(bundle, &name, &headers, "public, max-age=31536000, immutable")
}

/// Fetch the script that lets the viewer open with no signal
#[utoipa::path(get, path = "/worker.js", tag = "Viewer", responses((status = OK)))]
async fn service_worker(app: State, headers: HeaderMap) -> Result<Response> {
    file(app.config.bundle.as_ref(), "worker.js", &headers, "no-cache")
}

fn file(
    bundle: Option<&Bundle>,
    name: &str,
    request: &HeaderMap,
    caching: &str,
) -> Result<Response> {
    let missing = || Error::no_such("file");
    let bundle = bundle.ok_or_else(missing)?;
    let (_, media_type) =
        MEDIA_TYPES.iter().find(|(ending, _)| name.ends_with(ending)).ok_or_else(missing)?;
    let accepted = request.get(header::ACCEPT_ENCODING).and_then(|value| value.to_str().ok());
    let packed = bundle.file(&format!("{name}.gz")).filter(|_| {
        accepted.is_some_and(|list| list.split(',').any(|coding| coding.trim() == "gzip"))
    });
    let encoding = packed.as_ref().map(|_| [(header::CONTENT_ENCODING, "gzip")]);
    let headers = [
        (header::CONTENT_TYPE, *media_type),
        (header::CACHE_CONTROL, caching),
        (header::VARY, "accept-encoding"),
        (header::CONTENT_SECURITY_POLICY, "default-src 'self'"),
    ];
    let bytes = packed.or_else(|| bundle.file(name)).ok_or_else(missing)?;
    Ok((headers, encoding, bytes).into_response())
}

/// Only a page with no login may be framed, so no other site can trick a user into tapping it.
fn viewer(app: &RelayState, root: &str, kind: &str) -> Option<Response> {
    let page = app.config.bundle.as_ref()?.page(root, kind);
    let servers = app.config.charts.iter().map(|chart| &chart.url).chain(&app.config.elevation_url);
    let origins: Vec<_> = servers
        .filter_map(|url| Some(reqwest::Url::parse(url).ok()?.origin().ascii_serialization()))
        .collect();
    let policy = format!(
        "default-src 'none'; script-src 'self' 'wasm-unsafe-eval'; style-src 'self' 'unsafe-inline'; \
         img-src 'self'; font-src 'self'; manifest-src 'self'; worker-src 'self'; base-uri 'none'; form-action 'none'; \
         frame-ancestors {}; connect-src 'self' {}",
        if kind == "app" { "'none'" } else { "*" },
        origins.join(" ")
    );
    let headers = [
        (header::CONTENT_SECURITY_POLICY, policy.trim_end()),
        (header::CACHE_CONTROL, "no-cache"),
        // Tile servers ask to be told the site. They are not told the path, which can hold a token.
        (header::REFERRER_POLICY, "strict-origin"),
    ];
    Some((headers, Html(page)).into_response())
}

fn no_viewer() -> Response {
    plain("An Abeam relay", include_str!("no_viewer.html")).into_response()
}

fn in_words(boat: &Boat, link: &str) -> Response {
    let mut lines = Vec::new();
    match &boat.position {
        Some(at) => {
            lines.push(format!("At {:.5}, {:.5} as of {}", at.lat, at.lon, at.time));
            let way = at.sog_kn.zip(at.cog_deg);
            lines.extend(way.map(|(sog, cog)| format!("Making {sog:.1} knots on {cog:.0}°")));
        }
        None => lines.push("It has no position to show just now.".into()),
    }
    lines.extend(boat.simulated.then(|| "This boat is simulated.".into()));
    lines.push(format!("To see it in 3D, run: abeam view {link}"));
    let body: String = lines.iter().map(|line| format!("<p>{}</p>", escape(line))).collect();
    ([(header::REFRESH, HeaderValue::from(10))], plain(&boat.name, &body)).into_response()
}

fn plain(title: &str, body: &str) -> Html<String> {
    Html(format!(include_str!("plain.html"), title = escape(title), body = body))
}
