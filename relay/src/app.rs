use std::sync::Arc;

use tokio::sync::Semaphore;
use tokio_util::sync::CancellationToken;
use tokio_util::task::TaskTracker;

use crate::Config;
use crate::accounts::{Passwords, Session, Users};
use crate::alerts::Alerts;
use crate::cluster::Cluster;
use crate::door::Door;
use crate::fleet::{Fleet, Link};
use crate::ingest::{Journal, Traffic};
use crate::live::Hub;
use crate::metrics::Metrics;
use crate::regattas::Regattas;
use crate::relations::Relations;
use crate::secrets::Keyring;
use crate::store::{Store, StoreError};
use crate::throttle::Throttles;
use crate::turns::Turns;
use crate::weather::Forecasts;
use crate::workers::Workers;

/// Uploads that may be in memory at once, at up to 32 MiB each.
const MOST_UPLOADS: usize = 16;
/// Each export holds a thread for as long as its download lasts.
const MOST_EXPORTS: usize = 8;

/// All that a running relay holds. Each domain's module adds its operations to this type.
///
/// Users, sessions, friendships, boats, links, alerts and regattas are in memory, so that authentication
/// and the live picture never wait for the store. A change is written to the store first, and then
/// here. Buoys, routes and the rest are read from the store when they are wanted.
#[derive(Debug)]
pub struct App {
    pub config: Config,
    pub store: Store,
    pub metrics: Metrics,
    pub throttles: Throttles,
    pub passwords: Passwords,
    pub uploads: Workers,
    pub exports: Arc<Semaphore>,
    pub users: Users,
    pub sessions: Keyring<Session>,
    pub links: Keyring<Link>,
    pub relations: Arc<Relations>,
    pub fleet: Fleet,
    pub traffic: Traffic,
    pub alerts: Alerts,
    pub regattas: Regattas,
    pub forecasts: Forecasts,
    pub hub: Hub,
    pub journal: Journal,
    pub turns: Turns,
    pub door: Door,
    /// `None` for a relay that has its store to itself.
    pub cluster: Option<Cluster>,
    /// Cancelled when shutdown begins.
    pub stopping: CancellationToken,
    /// The connections and requests that shutdown waits for.
    pub work: TaskTracker,
}

impl App {
    pub async fn load(
        config: Config,
        store: Store,
        cluster: Option<Cluster>,
    ) -> Result<Self, StoreError> {
        store.check_whole().await?;
        let metrics = Metrics::new();
        let app = Self {
            throttles: Throttles::new(&config),
            forecasts: Forecasts::new(&config),
            config,
            journal: Journal::start(store.clone(), &metrics),
            store,
            metrics,
            cluster,
            door: Door::default(),
            passwords: Passwords::new(),
            uploads: Workers::new(MOST_UPLOADS, "too many uploads are being read"),
            exports: Arc::new(Semaphore::new(MOST_EXPORTS)),
            users: Users::default(),
            sessions: Keyring::default(),
            links: Keyring::default(),
            relations: Arc::default(),
            fleet: Fleet::default(),
            traffic: Traffic::default(),
            alerts: Alerts::default(),
            regattas: Regattas::default(),
            hub: Hub::default(),
            turns: Turns::default(),
            stopping: CancellationToken::new(),
            work: TaskTracker::new(),
        };
        app.load_users().await?;
        app.load_sessions().await?;
        app.load_relations().await?;
        // Before the fleet, so that no boat is announced ahead of its delay.
        app.load_regattas().await?;
        app.load_fleet().await?;
        app.load_links().await?;
        app.load_alerts().await?;
        Ok(app)
    }
}
