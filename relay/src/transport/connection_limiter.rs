//! The limit on one address's connections, so that a flood of idle ones cannot use up all the sockets.

use std::net::IpAddr;
use std::sync::Arc;
use std::time::Duration;

use axum::http::StatusCode;
use dashmap::DashMap;
use prometheus_client::metrics::counter::Counter;

use crate::foundations::error::{Error, Result};
use crate::foundations::throttle;

/// A crowd on the shore can be behind one phone company's address.
const DEFAULT_LIMIT: usize = 2000;

/// How many connections each address has open.
type Counts = Arc<DashMap<IpAddr, usize>>;

#[derive(Debug, derive_new::new)]
pub(crate) struct ConnectionLimiter {
    /// 0 means no limit.
    limit: Option<usize>,
    refusals: Counter,
    #[new(default)]
    counts: Counts,
}

/// The connection counts until the last clone of this is dropped.
#[derive(Debug, Clone)]
pub(crate) struct ConnectionSlot {
    _counted: Arc<CountedConnection>,
}

#[derive(Debug)]
struct CountedConnection(Counts, IpAddr);

impl Drop for CountedConnection {
    fn drop(&mut self) {
        self.0.remove_if_mut(&self.1, |_, count| {
            *count -= 1;
            *count == 0
        });
    }
}

impl ConnectionLimiter {
    pub(crate) fn admit(&self, from: IpAddr) -> Result<ConnectionSlot> {
        let default = if from.to_canonical().is_loopback() { 0 } else { DEFAULT_LIMIT };
        let limit = self.limit.unwrap_or(default);
        let from = throttle::network(from);
        let mut count = self.counts.entry(from).or_default();
        if limit > 0 && *count >= limit {
            self.refusals.inc();
            let detail = format!("an address may have {limit} connections open");
            return Err(Error::new(StatusCode::TOO_MANY_REQUESTS, detail)
                .retry_after(Duration::from_secs(10)));
        }
        *count += 1;
        Ok(ConnectionSlot { _counted: Arc::new(CountedConnection(Arc::clone(&self.counts), from)) })
    }
}
