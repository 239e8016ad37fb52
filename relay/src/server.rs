//! Builds a relay from its layers, starts it and stops it.

use std::io;
use std::net::SocketAddr;
use std::sync::Arc;
use std::time::Duration;

use tokio::task::JoinSet;

use crate::config::Config;
use crate::domains::Domains;
use crate::foundations::clock;
use crate::foundations::cluster::{Bus, Cluster};
use crate::foundations::error::Error;
use crate::foundations::records::Records;
use crate::foundations::store::{Store, StoreError, StoreLocation};
use crate::foundations::store_lease::StoreLease;
use crate::transport::state::RelayState;
use crate::transport::{cluster_listener, listener, ticker, upkeep};
use crate::use_cases::apply_change::Memory;
use crate::use_cases::{apply_change, manage_users};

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
    pub(crate) app: Arc<RelayState>,
    address: SocketAddr,
    pub(crate) memory: Arc<Memory>,
    _tasks: JoinSet<()>,
}

impl Relay {
    /// Returns once the store is loaded and connections are being accepted.
    pub async fn start(config: Config) -> Result<Self, StartError> {
        if config.tick.is_zero() || config.idle_timeout.is_zero() {
            return Err(StartError::ZeroPeriod);
        }
        let (socket, address) = listener::bind(config.listen)
            .map_err(|error| StartError::Listen(config.listen, error))?;
        let location = config.store.clone();
        let unopened = |error| StartError::Store(location.clone(), error);
        let store = Store::open(&location, config.scratch.as_deref()).await.map_err(unopened)?;
        store.check_whole().await.map_err(unopened)?;

        let mut tasks = JoinSet::new();
        let mut changes = None;
        let mut bus = None;
        if let Some(servers) = &config.nats {
            // The store's changes are followed from before anything is loaded, so that none is missed.
            let followed = store.changes(apply_change::followed_kinds()).await;
            let unshared =
                |error| format!("--nats needs a MongoDB replica set as its store ({error})");
            changes = Some(followed.map_err(unshared).map_err(StartError::Cluster)?);
            let (opened, publisher) =
                Bus::open(servers.expose()).await.map_err(StartError::Cluster)?;
            tasks.spawn(publisher.send_all());
            bus = Some(opened);
        }
        let lease = Arc::new(StoreLease::take(&store, bus.is_some()).await.map_err(unopened)?);
        let cluster = Arc::new(match bus {
            Some(bus) => Cluster::join(store.clone(), bus).await.map_err(unopened)?,
            None => Cluster::alone(),
        });
        let records = Records::open(store, Arc::clone(&cluster), Arc::clone(&lease))
            .await
            .map_err(unopened)?;
        let domains = Arc::new(Domains::new(records, cluster, config.domain_settings()));
        let app = Arc::new(RelayState::new(config, Arc::clone(&domains), lease));
        tasks.spawn(keep_lease(Arc::clone(&app)));
        let memory = Memory::load(domains, clock::now).await.map_err(unopened)?;

        if let Some(changes) = changes {
            tasks.spawn(cluster_listener::follow_records(
                Arc::clone(&app),
                Arc::clone(&memory),
                changes,
            ));
            tasks.spawn(beat(Arc::clone(&app)));
            tasks.spawn(cluster_listener::listen(Arc::clone(&app)));
            tasks.spawn(cluster_listener::resync(Arc::clone(&app)));
            app.cluster.catch_up().await.map_err(|error| StartError::Cluster(error.to_string()))?;
        }
        set_up(&app).await.map_err(|error| StartError::SetUp(error.to_string()))?;

        tasks.spawn(listener::accept(Arc::clone(&app), socket));
        tasks.spawn(ticker::run(Arc::clone(&app)));
        upkeep::start(&app, &mut tasks);
        tracing::info!(%address, store = %location, "listening");
        Ok(Self { app, address, memory, _tasks: tasks })
    }

    /// The address in use, with the port that was chosen if 0 was asked for.
    pub fn address(&self) -> SocketAddr {
        self.address
    }

    pub fn url(&self) -> String {
        format!("http://{}", self.address)
    }

    /// Resolves if the relay has stopped itself. It does when another relay has taken its store
    /// over, or when it is in a cluster and has been cut off from the store for so long that it cannot
    /// learn what it has missed.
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
            self.app.lease.check().await?;
            self.app.fleet.save_passages().await?;
            self.app.journal.flush().await?;
            self.app.cluster.leave().await?;
            self.app.lease.release().await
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

async fn keep_lease(app: Arc<RelayState>) {
    app.lease.keep().await;
    app.stopping.cancel();
}

async fn beat(app: Arc<RelayState>) {
    app.cluster.beat(&app.metrics).await;
}

/// Does what the configuration asks of the store.
async fn set_up(app: &RelayState) -> Result<(), Error> {
    if let Some(password) = app.config.admin_password.clone() {
        manage_users::set_up_admin(app, password, app.config.reset_admin).await?;
    }
    match app.config.registration {
        Some(registration) => app.accounts.set_registration(None, registration).await,
        None => Ok(()),
    }
}
