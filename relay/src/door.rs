//! The limit on one address's connections, so that a flood of idle ones cannot use up all the sockets.

use std::net::IpAddr;
use std::sync::Arc;
use std::time::Duration;

use axum::http::StatusCode;
use dashmap::DashMap;

use crate::app::App;
use crate::error::{Error, Result};
use crate::throttle::network;

/// A crowd on the shore can be behind one phone company's address.
const USUAL_MOST: usize = 2000;

/// How many connections each address has open.
#[derive(Debug, Default)]
pub struct Door(Arc<DashMap<IpAddr, usize>>);

/// The connection counts until the last clone is dropped.
#[derive(Debug, Clone)]
pub struct Admission {
    _place: Arc<Place>,
}

#[derive(Debug)]
struct Place(Arc<DashMap<IpAddr, usize>>, IpAddr);

impl Drop for Place {
    fn drop(&mut self) {
        self.0.remove_if_mut(&self.1, |_, count| {
            *count -= 1;
            *count == 0
        });
    }
}

impl App {
    pub fn admit_connection(&self, from: IpAddr) -> Result<Admission> {
        let usual = if from.to_canonical().is_loopback() { 0 } else { USUAL_MOST };
        let (most, from) = (self.config.connections_per_address.unwrap_or(usual), network(from));
        let mut count = self.door.0.entry(from).or_default();
        if most > 0 && *count >= most {
            self.metrics.refused_connections.inc();
            let detail = format!("an address may have {most} connections open");
            return Err(Error::new(StatusCode::TOO_MANY_REQUESTS, detail)
                .retry_after(Duration::from_secs(10)));
        }
        *count += 1;
        Ok(Admission { _place: Arc::new(Place(Arc::clone(&self.door.0), from)) })
    }
}
