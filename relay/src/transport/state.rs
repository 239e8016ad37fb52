//! What every transport is given.

use std::ops::Deref;
use std::sync::Arc;

use tokio_util::sync::CancellationToken;
use tokio_util::task::TaskTracker;

use crate::config::Config;
use crate::domains::Domains;
use crate::foundations::downloads::Downloads;
use crate::foundations::store_lease::StoreLease;
use crate::foundations::throttle::Throttles;
use crate::foundations::workers::Workers;
use crate::transport::connection_limiter::ConnectionLimiter;

/// So many uploads may be in memory at once, at up to 32 MiB each.
const MOST_UPLOADS: usize = 16;

/// The domains, and the limits that only transports apply. It has no operations of its own, and it
/// dereferences to the [`Domains`], so that a handler can write `app.fleet`.
#[derive(Debug)]
pub(crate) struct RelayState {
    domains: Arc<Domains>,
    pub config: Config,
    pub lease: Arc<StoreLease>,
    pub throttles: Throttles,
    pub connections: ConnectionLimiter,
    pub uploads: Workers,
    pub downloads: Downloads,
    /// This is cancelled when shutdown begins.
    pub stopping: CancellationToken,
    /// The connections and requests that shutdown waits for.
    pub work: TaskTracker,
}

impl RelayState {
    pub(crate) fn new(config: Config, domains: Arc<Domains>, lease: Arc<StoreLease>) -> Self {
        let refusals = domains.metrics.refused_connections.clone();
        Self {
            throttles: Throttles::new(config.rates()),
            connections: ConnectionLimiter::new(config.connections_per_address, refusals),
            uploads: Workers::new(MOST_UPLOADS, "too many uploads are being read"),
            downloads: Downloads::new(),
            stopping: CancellationToken::new(),
            work: TaskTracker::new(),
            domains,
            config,
            lease,
        }
    }
}

impl Deref for RelayState {
    type Target = Domains;

    fn deref(&self) -> &Domains {
        &self.domains
    }
}
