use std::sync::Arc;

use tokio_util::sync::CancellationToken;
use tokio_util::task::TaskTracker;

use crate::Config;
use crate::accounts::{Passwords, Sessions, Users};
use crate::fleet::Fleet;
use crate::ingest::Journal;
use crate::live::Hub;
use crate::metrics::Metrics;
use crate::relations::Relations;
use crate::store::{Store, StoreError};
use crate::turns::Turns;

/// All that a running relay holds. Each domain's module adds its operations to this type.
///
/// Users, sessions, friendships and boats are all in memory, so that authentication and the live
/// picture never wait for the store. A change is written to the store first, and then here.
#[derive(Debug)]
pub struct App {
    pub config: Config,
    pub store: Store,
    pub metrics: Metrics,
    pub passwords: Passwords,
    pub users: Users,
    pub sessions: Sessions,
    pub relations: Arc<Relations>,
    pub fleet: Fleet,
    pub hub: Hub,
    pub journal: Journal,
    pub turns: Turns,
    /// Cancelled when shutdown begins.
    pub stopping: CancellationToken,
    /// The connections and requests that shutdown waits for.
    pub work: TaskTracker,
}

impl App {
    pub async fn load(config: Config) -> Result<Self, StoreError> {
        let store = Store::open(&config.store).await?;
        let app = Self {
            config,
            journal: Journal::start(store.clone()),
            store,
            metrics: Metrics::new(),
            passwords: Passwords::new(),
            users: Users::default(),
            sessions: Sessions::default(),
            relations: Arc::default(),
            fleet: Fleet::default(),
            hub: Hub::default(),
            turns: Turns::default(),
            stopping: CancellationToken::new(),
            work: TaskTracker::new(),
        };
        app.load_users().await?;
        app.load_sessions().await?;
        app.load_friendships().await?;
        app.load_fleet().await?;
        Ok(app)
    }
}
