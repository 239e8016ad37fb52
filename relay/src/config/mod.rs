//! What a host chooses about a relay.

mod bundle;

use std::net::SocketAddr;
use std::sync::Arc;
use std::time::Duration;

use abeam_nav::coast::Pack;
use abeam_protocol::Secret;
use abeam_protocol::api::{ChartLayer, Registration};

pub use self::bundle::Bundle;
use crate::domains::DomainSettings;
use crate::domains::weather::WeatherService;
use crate::foundations::store::StoreLocation;
use crate::foundations::throttle::Rates;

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
    /// When a silent boat is shown as stale. The default lets a tracker that reports once a minute miss two reports.
    pub stale_after: Duration,
    /// When a silent boat leaves the stream. The default outlasts a headland with no signal.
    pub gone_after: Duration,
    /// When a silent connection is dropped. It is pinged twice first.
    pub idle_timeout: Duration,
    /// How long a login lasts. The default keeps a weekend sailor logged in.
    pub session_lifetime: Duration,
    /// How long a simulated boat sails on after its last order. The default outlasts a day's route.
    pub simulation_lifetime: Duration,
    /// So many users' reports hide a buoy. The default takes more than a pair who bear a grudge.
    pub reports_to_hide: usize,
    /// The limit for one username from one address. 0 switches off this limit and the next three.
    pub logins_per_minute: u32,
    /// The limit for one address. The default lets a regatta register over the clubhouse's Wi-Fi.
    pub registrations_per_hour: u32,
    /// The limit for one user. The default leaves room to steer a simulated boat by hand.
    pub writes_per_minute: u32,
    /// The limit for one user. The default is a good day's photos.
    pub photos_per_hour: u32,
    /// 0 means no limit. By default the limit is 2,000, and loopback has none.
    pub connections_per_address: Option<usize>,
    /// Older fixes are deleted. By default all are kept.
    pub keep_tracks: Option<Duration>,
    /// The NATS servers of a cluster, with commas between them. The store must be a MongoDB replica set.
    pub nats: Option<Secret>,
    /// The header in which a proxy of the operator's own gives the client's address.
    pub client_ip_header: Option<String>,
    /// What share links start with. By default, the host that the request was sent to.
    pub public_url: Option<String>,
    /// Without a service, which is the default, the relay contacts nothing and its weather is simulated.
    pub weather: Option<WeatherService>,
    /// This URL stands in for all of that service's own hosts.
    pub weather_url: Option<String>,
    /// The viewer for browsers. Without it, the front page says how to get it.
    pub bundle: Option<Bundle>,
    /// The shoreline that browsers are given. With none, they show no land.
    pub coast: Option<Arc<Pack>>,
    /// Where viewers get chart tiles. The relay itself never contacts a tile server.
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

    pub(crate) fn domain_settings(&self) -> DomainSettings {
        DomainSettings {
            gone_after: self.gone_after,
            session_lifetime: self.session_lifetime,
            simulation_lifetime: self.simulation_lifetime,
            reports_to_hide: self.reports_to_hide,
            weather: self.weather.clone(),
            weather_url: self.weather_url.clone(),
        }
    }

    pub(crate) fn rates(&self) -> Rates {
        Rates {
            logins_per_minute: self.logins_per_minute,
            registrations_per_hour: self.registrations_per_hour,
            writes_per_minute: self.writes_per_minute,
            photos_per_hour: self.photos_per_hour,
        }
    }
}
