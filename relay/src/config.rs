use std::fmt;
use std::net::SocketAddr;
use std::path::PathBuf;
use std::str::FromStr;
use std::sync::Arc;
use std::time::Duration;

use abeam_nav::coast::Pack;
use abeam_protocol::Secret;
use abeam_protocol::api::{ChartLayer, Registration};

use crate::{Bundle, WeatherService};

const MINUTE: Duration = Duration::from_secs(60);

#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Config {
    pub listen: SocketAddr,
    pub store: StoreLocation,
    /// Creates the user `admin` if the store has no users.
    pub admin_password: Option<Secret>,
    /// Gives `admin` that password even in a store that has users, for when it is forgotten.
    pub reset_admin: bool,
    /// Who may register from now on. With none, it stays as it was, and is open in a new store.
    pub registration: Option<Registration>,
    /// The time between frames. The default matches the fastest GPS receivers.
    pub tick: Duration,
    /// The default lets a tracker that reports once a minute miss two reports.
    pub stale_after: Duration,
    /// When a silent boat leaves the stream. The default outlasts a headland with no signal.
    pub gone_after: Duration,
    /// When a silent connection is dropped. It is pinged twice first.
    pub idle_timeout: Duration,
    /// The default keeps a weekend sailor logged in.
    pub session_lifetime: Duration,
    /// How long a simulated boat sails on after its last order. The default outlasts a day's route.
    pub simulation_lifetime: Duration,
    /// So many users' reports hide a buoy. The default takes more than a pair who bear a grudge.
    pub reports_to_hide: usize,
    /// For one username from one address. This and the next three are switched off by 0.
    pub logins_per_minute: u32,
    /// For one address. The default lets a regatta register over the clubhouse's Wi-Fi.
    pub registrations_per_hour: u32,
    /// For one user. The default leaves room to steer a simulated boat by hand.
    pub writes_per_minute: u32,
    /// For one user. The default is a good day's photos.
    pub photos_per_hour: u32,
    /// 0 is no limit. By default it is 2,000, and none for loopback.
    pub connections_per_address: Option<usize>,
    /// Older fixes are deleted. By default all are kept.
    pub keep_tracks: Option<Duration>,
    /// The NATS servers of a cluster, with commas between them. The store must be a MongoDB replica set.
    pub nats: Option<Secret>,
    /// The header in which a proxy of the operator's own gives the client's address.
    pub client_ip_header: Option<String>,
    /// What share links start with. By default, the host that the request was sent to.
    pub public_url: Option<String>,
    /// With none, which is the default, the relay contacts nothing and its weather is simulated.
    pub weather: Option<WeatherService>,
    /// Stands in for all of that service's own hosts.
    pub weather_url: Option<String>,
    /// With none, a browser is told how to get it.
    pub bundle: Option<Bundle>,
    /// The shoreline that browsers are given. With none, they show no land.
    pub coast: Option<Arc<Pack>>,
    /// Where viewers get chart tiles. The relay itself never contacts these, or the next.
    pub charts: Vec<ChartLayer>,
    /// Where browsers get the heights of land.
    pub elevation_url: Option<String>,
    /// The name of a database to use beside the store, in place of the store itself.
    pub(crate) scratch: Option<String>,
}

impl Config {
    pub fn new(listen: SocketAddr, store: StoreLocation) -> Self {
        Self {
            listen,
            store,
            admin_password: None,
            reset_admin: false,
            registration: None,
            tick: Duration::from_millis(100),
            stale_after: 3 * MINUTE,
            gone_after: 30 * MINUTE,
            idle_timeout: Duration::from_secs(45),
            session_lifetime: 30 * 24 * 60 * MINUTE,
            simulation_lifetime: 24 * 60 * MINUTE,
            reports_to_hide: 3,
            logins_per_minute: 10,
            registrations_per_hour: 100,
            writes_per_minute: 600,
            photos_per_hour: 120,
            connections_per_address: None,
            keep_tracks: None,
            nats: None,
            client_ip_header: None,
            public_url: None,
            weather: None,
            weather_url: None,
            bundle: None,
            coast: None,
            charts: Vec::new(),
            elevation_url: None,
            scratch: None,
        }
    }
}

/// Where the relay keeps its data. It prints without any password.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub enum StoreLocation {
    /// SQLite in memory: everything is gone when the relay stops.
    Memory,
    Sqlite(PathBuf),
    /// A connection string. Its database is `abeam` unless it names one.
    Mongo(Secret),
}

#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
#[error("a store is a file's path, or a URL that starts with mongodb:// or mongodb+srv://")]
pub struct StoreLocationError;

impl FromStr for StoreLocation {
    type Err = StoreLocationError;

    fn from_str(text: &str) -> Result<Self, StoreLocationError> {
        match text.split_once("://") {
            Some(("mongodb" | "mongodb+srv", _)) => Ok(Self::Mongo(text.into())),
            None if text == ":memory:" => Ok(Self::Memory),
            None if !text.is_empty() => Ok(Self::Sqlite(text.into())),
            _ => Err(StoreLocationError),
        }
    }
}

impl fmt::Display for StoreLocation {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Memory => f.write_str("memory"),
            Self::Sqlite(path) => path.display().fmt(f),
            Self::Mongo(url) => {
                let after_login = url.expose().rsplit('@').next().unwrap_or_default();
                let after_scheme = after_login.rsplit("://").next().unwrap_or_default();
                write!(f, "MongoDB at {}", after_scheme.split('?').next().unwrap_or_default())
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_store_prints_without_its_password() {
        let store: StoreLocation =
            "mongodb://relay:hunter2@db:27017/club?tlsCertificateKeyFilePassword=x"
                .parse()
                .unwrap();
        assert_eq!(store.to_string(), "MongoDB at db:27017/club");
        assert!(!format!("{store:?}").contains("hunter2"));
    }

    #[test]
    fn another_database_url_is_not_taken_for_a_file_name() {
        assert_eq!("postgres://db/club".parse::<StoreLocation>(), Err(StoreLocationError));
    }
}
