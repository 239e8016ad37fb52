//! Starting, accepting connections, and stopping.

use std::io;
use std::net::SocketAddr;
use std::sync::Arc;
use std::time::Duration;

use abeam_protocol::api::{Credentials, Role};
use axum::Router;
use axum::extract::ConnectInfo;
use hyper::server::conn::http1;
use hyper::service::{Service, service_fn};
use hyper_util::rt::{TokioIo, TokioTimer};
use hyper_util::service::TowerToHyperService;
use tokio::net::{TcpListener, TcpSocket, TcpStream};
use tokio::task::JoinSet;

use crate::app::App;
use crate::{Config, StoreError, StoreLocation, clock, http};

/// Room for a crowd that reconnects at once. The kernel may allow less.
const BACKLOG: u32 = 8192;
/// How long a connection may take over a request's headers, or idle between requests.
const HEADER_TIME: Duration = Duration::from_secs(30);
/// How long shutdown waits for work in hand: within what service managers allow before they kill.
const GRACE: Duration = Duration::from_secs(8);
/// How often expired records are deleted. They stop counting the moment that they expire.
const PURGE_PERIOD: Duration = Duration::from_secs(600);

#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum StartError {
    #[error("cannot listen on {0}")]
    Listen(SocketAddr, #[source] io::Error),
    #[error("cannot open the store ({0})")]
    Store(StoreLocation, #[source] StoreError),
    #[error("cannot create the user admin: {0}")]
    Admin(String),
    #[error("the tick and the idle timeout must be longer than zero")]
    ZeroPeriod,
}

/// A running relay. Dropping it stops it abruptly; [`Relay::shut_down`] does so in good order.
#[derive(Debug)]
pub struct Relay {
    app: Arc<App>,
    address: SocketAddr,
    _tasks: JoinSet<()>,
}

impl Relay {
    /// Returns once the store is loaded and connections are being accepted.
    pub async fn start(config: Config) -> Result<Self, StartError> {
        if config.tick.is_zero() || config.idle_timeout.is_zero() {
            return Err(StartError::ZeroPeriod);
        }
        let (listen, store) = (config.listen, config.store.clone());
        let (listener, address) =
            bind(listen).map_err(|error| StartError::Listen(listen, error))?;
        let app = App::load(config).await.map_err(|error| StartError::Store(store, error))?;
        let app = Arc::new(app);
        if let Some(password) = app.config.admin_password.clone().filter(|_| app.users.is_empty()) {
            let created = app.register(Credentials::new("admin", password), Role::Admin).await;
            created.map_err(|error| StartError::Admin(error.to_string()))?;
        }

        let mut tasks = JoinSet::new();
        tasks.spawn(accept(Arc::clone(&app), listener));
        tasks.spawn(end_sessions(Arc::clone(&app)));
        tasks.spawn(purge(Arc::clone(&app)));
        let ticking = Arc::clone(&app);
        tasks.spawn(async move { ticking.run_world().await });
        tracing::info!(%address, store = %app.config.store, "listening");
        Ok(Self { app, address, _tasks: tasks })
    }

    /// The address in use, with the port that was chosen if 0 was asked for.
    pub fn address(&self) -> SocketAddr {
        self.address
    }

    pub fn url(&self) -> String {
        format!("http://{}", self.address)
    }

    /// Stops accepting, finishes the requests in hand, acknowledges what is stored, and closes
    /// each stream with a code that tells its client to come back.
    pub async fn shut_down(self) {
        self.app.stopping.cancel();
        self.app.work.close();
        let finished = async {
            self.app.work.wait().await;
            self.app.journal.flush().await
        };
        match tokio::time::timeout(GRACE, finished).await {
            Ok(Ok(())) => tracing::info!("stopped"),
            _ => tracing::warn!("stopped with work unfinished; none of it was acknowledged"),
        }
    }
}

impl Drop for Relay {
    fn drop(&mut self) {
        self.app.stopping.cancel();
    }
}

fn bind(address: SocketAddr) -> io::Result<(TcpListener, SocketAddr)> {
    let socket = if address.is_ipv4() { TcpSocket::new_v4() } else { TcpSocket::new_v6() }?;
    // Lets a restarted relay take its port back at once. On Windows it would let anyone take it.
    socket.set_reuseaddr(cfg!(unix))?;
    socket.bind(address)?;
    let address = socket.local_addr()?;
    Ok((socket.listen(BACKLOG)?, address))
}

async fn accept(app: Arc<App>, listener: TcpListener) {
    let router = http::router(Arc::clone(&app));
    while let Some(accepted) = app.stopping.run_until_cancelled(listener.accept()).await {
        match accepted {
            Ok((socket, peer)) => {
                app.work.spawn(serve(Arc::clone(&app), router.clone(), socket, peer));
            }
            Err(error) => {
                // Most likely out of file descriptors: trying again at once would only spin.
                tracing::warn!(%error, "cannot accept a connection");
                tokio::time::sleep(Duration::from_millis(200)).await;
            }
        }
    }
}

async fn serve(app: Arc<App>, router: Router, socket: TcpStream, peer: SocketAddr) {
    // Both fail only on a socket that is already closed, which the first read then reports.
    let _ = socket.set_nodelay(true);
    // Otherwise the kernel queues megabytes of old positions for a viewer that has stalled.
    #[cfg(target_os = "linux")]
    let _ = socket2::SockRef::from(&socket).set_tcp_notsent_lowat(16 << 10);

    let router = TowerToHyperService::new(router);
    let service = service_fn(move |mut request: hyper::Request<_>| {
        request.extensions_mut().insert(ConnectInfo(peer));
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

async fn end_sessions(app: Arc<App>) {
    loop {
        tokio::time::sleep(Duration::from_secs(1)).await;
        app.sessions.end_expired(clock::now());
    }
}

async fn purge(app: Arc<App>) {
    loop {
        tokio::time::sleep(PURGE_PERIOD).await;
        if let Err(error) = app.store.purge(clock::now()).await {
            tracing::warn!(%error, "cannot delete expired records");
        }
    }
}
