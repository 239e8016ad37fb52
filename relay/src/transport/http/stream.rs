use std::sync::Arc;

use axum::body::Body;
use axum::extract::Request;
use axum::http::StatusCode;
use axum::response::Response;
use hyper::upgrade::Upgraded;
use hyper_util::rt::TokioIo;
use tokio::net::TcpStream;
use tokio_tungstenite::tungstenite::handshake::server::create_response_with_body;
use utoipa_axum::routes;

use super::callers::{ClientIp, bearer_token};
use super::{ApiRouter, State};
use crate::foundations::error::{Error, Result};
use crate::transport::connection_limiter::ConnectionSlot;
use crate::transport::stream::Socket;
use crate::use_cases::authenticate;

pub(super) fn routes() -> ApiRouter {
    ApiRouter::new().routes(routes!(open_stream))
}

/// Open the WebSocket
///
/// Its messages are MessagePack, and are described in the manual's `developer/protocol.md`.
#[utoipa::path(get, path = "/api/v1/stream", tag = "Stream", security((), ("token" = [])),
    responses((status = SWITCHING_PROTOCOLS)))]
async fn open_stream(
    app: State,
    ClientIp(from): ClientIp,
    mut request: Request,
) -> Result<Response> {
    let token = bearer_token(request.headers())?;
    token.as_ref().map(|token| authenticate::session_or_link(&app, token)).transpose()?;
    let response = create_response_with_body(&request, Body::empty).map_err(|error| {
        Error::new(StatusCode::BAD_REQUEST, format!("this route is a WebSocket ({error})"))
    })?;
    // Behind a proxy, only now is it known whose connection this is.
    let admitted = request.extensions().get::<ConnectionSlot>().cloned();
    let slot = admitted.map_or_else(|| app.connections.admit(from), Ok)?;

    let upgrade = hyper::upgrade::on(&mut request);
    let served = Arc::clone(&app);
    app.work.spawn(async move {
        let Ok(Ok(parts)) = upgrade.await.map(Upgraded::downcast::<TokioIo<TcpStream>>) else {
            return;
        };
        let socket = parts.io.into_inner();
        let unread = parts.read_buf.to_vec();
        drop(parts.read_buf);
        let socket = Socket::new(socket, unread, served.metrics.stream_bytes.clone()).await;
        crate::transport::stream::serve(&served, socket, token).await;
        drop(slot);
    });
    Ok(response)
}
