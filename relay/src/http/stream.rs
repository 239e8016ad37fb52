use std::sync::Arc;

use abeam_protocol::limits;
use axum::body::Body;
use axum::extract::Request;
use axum::http::StatusCode;
use axum::response::Response;
use hyper_util::rt::TokioIo;
use tokio_tungstenite::WebSocketStream;
use tokio_tungstenite::tungstenite::handshake::server::create_response_with_body;
use tokio_tungstenite::tungstenite::protocol::{Role, WebSocketConfig};
use utoipa_axum::routes;

use super::callers::bearer_token;
use super::{Routes, State};
use crate::error::{Error, Result};

pub fn routes() -> Routes {
    Routes::new().routes(routes!(open_stream))
}

/// Open the WebSocket
///
/// Its messages are MessagePack, and are described in the manual's `protocol.md`.
#[utoipa::path(get, path = "/api/v1/stream", tag = "Stream", security((), ("token" = [])),
    responses((status = SWITCHING_PROTOCOLS)))]
async fn open_stream(app: State, mut request: Request) -> Result<Response> {
    let token = bearer_token(request.headers())?;
    token.as_ref().map(|token| app.pass(token)).transpose()?;
    let response = create_response_with_body(&request, Body::empty).map_err(|error| {
        Error::new(StatusCode::BAD_REQUEST, format!("this route is a WebSocket ({error})"))
    })?;
    let (upgrade, served) = (hyper::upgrade::on(&mut request), Arc::clone(&app));
    app.work.spawn(async move {
        let Ok(upgraded) = upgrade.await else { return };
        // The defaults take 128 KiB for every connection, and accept messages of 64 MiB.
        let config = WebSocketConfig::default()
            .read_buffer_size(1024)
            .write_buffer_size(0)
            .max_frame_size(Some(limits::CLIENT_MESSAGE_BYTES))
            .max_message_size(Some(limits::CLIENT_MESSAGE_BYTES));
        let socket =
            WebSocketStream::from_raw_socket(TokioIo::new(upgraded), Role::Server, Some(config));
        crate::stream::serve(&served, socket.await, token).await;
    });
    Ok(response)
}
