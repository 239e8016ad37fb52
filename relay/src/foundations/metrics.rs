use prometheus_client::metrics::counter::Counter;
use prometheus_client::metrics::family::Family;
use prometheus_client::metrics::gauge::Gauge;
use prometheus_client::metrics::histogram::{Histogram, exponential_buckets};
use prometheus_client::registry::{Metric, Registry};

#[derive(Debug)]
pub(crate) struct Metrics {
    registry: Registry,
    pub streams: Gauge,
    pub live_boats: Gauge,
    pub fixes_stored: Counter,
    pub reports: Family<[(&'static str, &'static str); 1], Counter>,
    pub stream_bytes: Counter,
    pub resyncs: Counter,
    pub tick_seconds: Histogram,
    pub store_failures: Counter,
    pub journal_fixes: Gauge,
    pub refused_connections: Counter,
    pub cluster_relays: Gauge,
    pub cluster_subscriptions: Gauge,
    pub nats_connected: Gauge,
    pub driven_boats: Gauge,
    pub driven_races: Gauge,
}

impl Metrics {
    pub(crate) fn new() -> Self {
        fn add<M: Metric + Clone + Default>(registry: &mut Registry, name: &str, help: &str) -> M {
            let metric = M::default();
            registry.register(name, help, metric.clone());
            metric
        }
        let mut registry = Registry::with_prefix("abeam");
        let r = &mut registry;
        let tick_seconds = Histogram::new(exponential_buckets(0.001, 2.0, 11));
        r.register(
            "tick_seconds",
            "Time to make and write one tick's frames",
            tick_seconds.clone(),
        );
        Self {
            streams: add(r, "streams", "Open WebSocket connections"),
            live_boats: add(r, "live_boats", "Boats with a recent fix"),
            fixes_stored: add(r, "fixes_stored", "Fixes acknowledged, resends included"),
            reports: add(r, "reports", "Trackers' reports, by what became of them"),
            stream_bytes: add(r, "stream_bytes", "Bytes of frames sent to viewers"),
            resyncs: add(r, "resyncs", "Times that a viewer fell behind and lost its deltas"),
            store_failures: add(r, "store_failures", "Commits of fixes that the store failed"),
            journal_fixes: add(r, "journal_fixes", "Fixes that are waiting for the store"),
            refused_connections: add(
                r,
                "refused_connections",
                "Connections past their address's limit",
            ),
            cluster_relays: add(r, "cluster_relays", "Relays that are alive, as this one knows it"),
            cluster_subscriptions: add(
                r,
                "cluster_subscriptions",
                "NATS subjects that this relay listens to",
            ),
            nats_connected: add(r, "nats_connected", "1 while this relay has a NATS server"),
            driven_boats: add(r, "driven_boats", "Simulated boats that this relay sails"),
            driven_races: add(r, "driven_races", "Watched races that this relay broadcasts"),
            tick_seconds,
            registry,
        }
    }

    /// Every metric, in the OpenMetrics text format.
    pub(crate) fn text(&self) -> Result<String, std::fmt::Error> {
        let mut text = String::new();
        prometheus_client::encoding::text::encode(&mut text, &self.registry)?;
        Ok(text)
    }
}
