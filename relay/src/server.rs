//! Starting, accepting connections, and stopping.

use std::io;
use std::net::SocketAddr;
use std::sync::Arc;
use std::time::Duration;

use abeam_protocol::api::Action;
use axum::Router;
use axum::extract::ConnectInfo;
use hyper::server::conn::http1;
use hyper::service::{Service, service_fn};
use hyper_util::rt::{TokioIo, TokioTimer};
use hyper_util::service::TowerToHyperService;
use tokio::net::{TcpListener, TcpSocket, TcpStream};
use tokio::task::JoinSet;

use crate::app::App;
use crate::cluster::Cluster;
use crate::door::Admission;
use crate::error::Error;
use crate::moderation::Deed;
use crate::store::Store;
use crate::{Config, StoreError, StoreLocation, http, upkeep};

/// Room for a crowd that reconnects at once. The kernel may allow less.
const BACKLOG: u32 = 8192;
/// How long a connection may take over a request's headers, or idle between requests.
const HEADER_TIME: Duration = Duration::from_secs(30);
/// How long shutdown waits for work in hand: within what service managers allow before they kill.
const GRACE: Duration = Duration::from_secs(8);

#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum StartError {
    #[error("cannot listen on {0}")]
    Listen(SocketAddr, #[source] io::Error),
    #[error("cannot open the store ({0})")]
    Store(StoreLocation, #[source] StoreError),
    #[error("cannot set up the admin or registration: {0}")]
    SetUp(String),
    #[error("the tick and the idle timeout must be longer than zero")]
    ZeroPeriod,
    #[error("cannot join the cluster: {0}")]
    Cluster(String),
}

/// A running relay. Dropping it stops it abruptly; [`Relay::shut_down`] does so in good order.
#[derive(Debug)]
pub struct Relay {
    pub(crate) app: Arc<App>,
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
        let unopened = |error| StartError::Store(store.clone(), error);
        let opened =
            Store::open(&config.store, config.scratch.as_deref()).await.map_err(unopened)?;
        // It follows the store's changes from before anything is loaded, so that it misses none.
        let (cluster, duties) =
            Cluster::join(&config, &opened).await.map_err(StartError::Cluster)?.unzip();
        let app = Arc::new(App::load(config, opened, cluster).await.map_err(unopened)?);
        let mut tasks = JoinSet::new();
        if let Some(duties) = duties {
            duties
                .start(&app, &mut tasks)
                .await
                .map_err(|error| StartError::Cluster(error.to_string()))?;
        }
        prepare(&app).await.map_err(|error| StartError::SetUp(error.to_string()))?;

        tasks.spawn(accept(Arc::clone(&app), listener));
        upkeep::start(&app, &mut tasks);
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

    /// Resolves if the relay has stopped itself. One in a cluster does when it has been cut off from the
    /// store for so long that it cannot learn what it has missed. Starting it again is the remedy.
    pub async fn given_up(&self) {
        self.app.stopping.cancelled().await;
    }

    /// Stops accepting, finishes the requests in hand, acknowledges what is stored, and closes
    /// each stream with a code that tells its client to come back.
    pub async fn shut_down(self) {
        self.app.stopping.cancel();
        self.app.work.close();
        let finished = async {
            self.app.work.wait().await;
            self.app.save_passages().await?;
            self.app.journal.flush().await?;
            self.app.leave_cluster().await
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

/// Does what the configuration asks of the store.
async fn prepare(app: &App) -> Result<(), Error> {
    let Config { admin_password, reset_admin, registration, .. } = &app.config;
    if let Some(password) = admin_password.clone().filter(|_| app.users.is_empty() || *reset_admin)
    {
        if *reset_admin {
            app.audit(
                Deed::by(None, Action::ResetPassword, "asked for at start-up").on_user("admin"),
            )
            .await?;
        }
        // Relays that start together all find the store empty.
        if let Err(error) = app.install_admin(password).await
            && error.status() != axum::http::StatusCode::CONFLICT
        {
            return Err(error);
        }
    }
    match registration {
        Some(registration) => app.set_registration(None, *registration).await,
        None => Ok(()),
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
                // A proxy's connections are everyone's. One that is refused is just closed, which costs least.
                let is_direct = app.config.client_ip_header.is_none();
                if let Ok(admission) =
                    is_direct.then(|| app.admit_connection(peer.ip())).transpose()
                {
                    app.work.spawn(serve(
                        Arc::clone(&app),
                        router.clone(),
                        socket,
                        (peer, admission),
                    ));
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
    app: Arc<App>,
    router: Router,
    socket: TcpStream,
    (peer, admission): (SocketAddr, Option<Admission>),
) {
    // Both fail only on a socket that is already closed, which the first read then reports.
    let _ = socket.set_nodelay(true);
    // Otherwise the kernel queues megabytes of old positions for a viewer that has stalled.
    #[cfg(target_os = "linux")]
    let _ = socket2::SockRef::from(&socket).set_tcp_notsent_lowat(16 << 10);

    let router = TowerToHyperService::new(router);
    let service = service_fn(move |mut request: hyper::Request<_>| {
        request.extensions_mut().insert(ConnectInfo(peer));
        if let Some(admission) = &admission {
            request.extensions_mut().insert(admission.clone());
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
