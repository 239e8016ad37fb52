//! Accepting TCP connections, and serving HTTP on each.

use std::io;
use std::net::SocketAddr;
use std::sync::Arc;
use std::time::Duration;

use axum::Router;
use axum::extract::ConnectInfo;
use hyper::server::conn::http1;
use hyper::service::{Service, service_fn};
use hyper_util::rt::{TokioIo, TokioTimer};
use hyper_util::service::TowerToHyperService;
use tokio::net::{TcpListener, TcpSocket, TcpStream};

use super::http;
use crate::transport::connection_limiter::ConnectionSlot;
use crate::transport::state::RelayState;

/// The backlog has room for a crowd that reconnects at once. The kernel may allow less.
const BACKLOG: u32 = 8192;
/// How long a connection may take over a request's headers, or idle between requests.
const HEADER_TIME: Duration = Duration::from_secs(30);
pub(crate) fn bind(address: SocketAddr) -> io::Result<(TcpListener, SocketAddr)> {
    let socket = if address.is_ipv4() { TcpSocket::new_v4() } else { TcpSocket::new_v6() }?;
    // Lets a restarted relay take its port back at once. On Windows it would let anyone take it.
    socket.set_reuseaddr(cfg!(unix))?;
    socket.bind(address)?;
    let address = socket.local_addr()?;
    Ok((socket.listen(BACKLOG)?, address))
}

pub(crate) async fn accept(app: Arc<RelayState>, listener: TcpListener) {
    let router = http::router(Arc::clone(&app));
    while let Some(accepted) = app.stopping.run_until_cancelled(listener.accept()).await {
        match accepted {
            Ok((socket, peer)) => {
                // A proxy's connections are everyone's. One that is refused is just closed, which costs least.
                let is_direct = app.config.client_ip_header.is_none();
                if let Ok(slot) = is_direct.then(|| app.connections.admit(peer.ip())).transpose() {
                    app.work.spawn(serve(Arc::clone(&app), router.clone(), socket, peer, slot));
                }
            }
            Err(error) => {
                // Most likely out of file descriptors: trying again at once would only spin.
                tracing::warn!(%error, "cannot accept a connection");
                tokio::time::sleep(Duration::from_millis(200)).await;
            }
        }
    }
}

async fn serve(
    app: Arc<RelayState>,
    router: Router,
    socket: TcpStream,
    peer: SocketAddr,
    slot: Option<ConnectionSlot>,
) {
    // Both fail only on a socket that is already closed, which the first read then reports.
    let _ = socket.set_nodelay(true);
    // Otherwise the kernel queues megabytes of old positions for a viewer that has stalled.
    #[cfg(target_os = "linux")]
    let _ = socket2::SockRef::from(&socket).set_tcp_notsent_lowat(16 << 10);

    let router = TowerToHyperService::new(router);
    let service = service_fn(move |mut request: hyper::Request<_>| {
        request.extensions_mut().insert(ConnectInfo(peer));
        if let Some(slot) = &slot {
            request.extensions_mut().insert(slot.clone());
        }
        router.call(request)
    });
    let connection = http1::Builder::new()
        .timer(TokioTimer::new())
        .header_read_timeout(HEADER_TIME)
        .max_buf_size(64 << 10)
        .serve_connection(TokioIo::new(socket), service)
        .with_upgrades();
    let mut connection = std::pin::pin!(connection);
    if app.stopping.run_until_cancelled(connection.as_mut()).await.is_none() {
        connection.as_mut().graceful_shutdown();
        let _ = connection.await;
    }
}
