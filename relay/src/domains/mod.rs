//! The domains. Each is a type that owns some kinds of record, and what memory holds of them.
//!
//! A domain is handed the foundations and the lower domains that it uses, and can reach nothing else.
//! [`Domains::new`] builds them from the lowest up, so it is also the map of who uses whom.

pub(crate) mod accounts;
pub(crate) mod alerts;
pub(crate) mod audit;
pub(crate) mod buoys;
pub(crate) mod fleet;
pub(crate) mod friends;
pub(crate) mod jobs;
pub(crate) mod links;
pub(crate) mod logbook;
pub(crate) mod notices;
pub(crate) mod regattas;
pub(crate) mod routes;
pub(crate) mod traffic;
pub(crate) mod weather;

use std::sync::Arc;
use std::time::Duration;

use crate::domains::accounts::Accounts;
use crate::domains::alerts::Alerts;
use crate::domains::audit::AuditLog;
use crate::domains::buoys::Buoys;
use crate::domains::fleet::{Fleet, FleetSettings};
use crate::domains::friends::Friends;
use crate::domains::jobs::Jobs;
use crate::domains::links::Links;
use crate::domains::logbook::Logbook;
use crate::domains::notices::Notices;
use crate::domains::regattas::Regattas;
use crate::domains::routes::Routes;
use crate::domains::traffic::AisTraffic;
use crate::domains::weather::{Forecasts, WeatherService};
use crate::foundations::access::{RaceDelays, Relations};
use crate::foundations::cluster::Cluster;
use crate::foundations::journal::Journal;
use crate::foundations::live::WorldHandle;
use crate::foundations::messenger::Messenger;
use crate::foundations::metrics::Metrics;
use crate::foundations::records::Records;

/// The parts of the host's configuration that the domains need.
#[derive(Debug, Clone)]
pub(crate) struct DomainSettings {
    pub gone_after: Duration,
    pub session_lifetime: Duration,
    pub simulation_lifetime: Duration,
    pub reports_to_hide: usize,
    pub weather: Option<WeatherService>,
    pub weather_url: Option<String>,
}

/// Every domain, and the foundations that they share. Only use cases and transports are given this.
#[derive(Debug)]
pub(crate) struct Domains {
    pub accounts: Arc<Accounts>,
    pub alerts: Alerts,
    pub audit: AuditLog,
    pub buoys: Arc<Buoys>,
    pub fleet: Arc<Fleet>,
    pub forecasts: Arc<Forecasts>,
    pub friends: Friends,
    pub jobs: Jobs,
    pub links: Links,
    pub logbook: Arc<Logbook>,
    pub notices: Arc<Notices>,
    pub regattas: Regattas,
    pub routes: Arc<Routes>,
    pub traffic: AisTraffic,

    pub cluster: Arc<Cluster>,
    pub journal: Arc<Journal>,
    pub metrics: Arc<Metrics>,
    pub records: Records,
    pub relations: Arc<Relations>,
    pub world: Arc<WorldHandle>,
}

impl Domains {
    /// Their memory is empty until the stored records are applied to it.
    pub(crate) fn new(records: Records, cluster: Arc<Cluster>, settings: DomainSettings) -> Self {
        let metrics = Arc::new(Metrics::new());
        let journal = Arc::new(Journal::start(records.clone(), &metrics));
        let world = Arc::<WorldHandle>::default();
        let messenger = Messenger::new(world.clone(), cluster.clone());
        let relations = Arc::<Relations>::default();
        let delays = Arc::<RaceDelays>::default();

        let forecasts = Arc::new(Forecasts::new(settings.weather, settings.weather_url.as_deref()));
        let accounts = Arc::new(Accounts::new(records.clone(), settings.session_lifetime));
        let friends = Friends::new(records.clone(), accounts.clone(), relations.clone());
        let notices = Arc::new(Notices::new(records.clone(), accounts.clone(), messenger.clone()));
        let routes =
            Arc::new(Routes::new(records.clone(), accounts.clone(), relations.clone(), messenger));
        let buoys = Arc::new(Buoys::new(
            records.clone(),
            accounts.clone(),
            world.clone(),
            settings.reports_to_hide,
        ));
        let alerts = Alerts::new(
            records.clone(),
            accounts.clone(),
            buoys.clone(),
            notices.clone(),
            relations.clone(),
        );
        let fleet = Arc::new(Fleet::new(
            records.clone(),
            journal.clone(),
            world.clone(),
            cluster.clone(),
            metrics.clone(),
            relations.clone(),
            delays.clone(),
            accounts.clone(),
            routes.clone(),
            forecasts.clone(),
            FleetSettings {
                gone_after: settings.gone_after,
                simulation_lifetime: settings.simulation_lifetime,
            },
        ));
        let links = Links::new(records.clone(), accounts.clone(), fleet.clone());
        let logbook = Arc::new(Logbook::new(
            records.clone(),
            accounts.clone(),
            fleet.clone(),
            relations.clone(),
        ));
        let regattas = Regattas::new(
            records.clone(),
            journal.clone(),
            world.clone(),
            cluster.clone(),
            delays,
            accounts.clone(),
            fleet.clone(),
        );
        Self {
            audit: AuditLog::new(records.clone()),
            jobs: Jobs::new(records.clone()),
            traffic: AisTraffic::new(world.clone(), cluster.clone(), settings.gone_after),
            accounts,
            alerts,
            buoys,
            fleet,
            forecasts,
            friends,
            links,
            logbook,
            notices,
            regattas,
            routes,
            cluster,
            journal,
            metrics,
            records,
            relations,
            world,
        }
    }
}
