use prometheus_client::metrics::counter::Counter;
use prometheus_client::metrics::family::Family;
use prometheus_client::metrics::gauge::Gauge;
use prometheus_client::registry::{Metric, Registry};

#[derive(Debug)]
pub struct Metrics {
    registry: Registry,
    pub streams: Gauge,
    pub live_boats: Gauge,
    pub fixes_stored: Counter,
    pub reports: Family<[(&'static str, &'static str); 1], Counter>,
    pub stream_bytes: Counter,
    pub resyncs: Counter,
}

impl Metrics {
    pub fn new() -> Self {
        fn add<M: Metric + Clone + Default>(registry: &mut Registry, name: &str, help: &str) -> M {
            let metric = M::default();
            registry.register(name, help, metric.clone());
            metric
        }
        let mut registry = Registry::with_prefix("abeam");
        let r = &mut registry;
        Self {
            streams: add(r, "streams", "Open WebSocket connections"),
            live_boats: add(r, "live_boats", "Boats with a recent fix"),
            fixes_stored: add(r, "fixes_stored", "Fixes acknowledged, resends included"),
            reports: add(r, "reports", "Trackers' reports, by what became of them"),
            stream_bytes: add(r, "stream_bytes", "Bytes of frames sent to viewers"),
            resyncs: add(r, "resyncs", "Times that a viewer fell behind and lost its deltas"),
            registry,
        }
    }

    /// In the OpenMetrics text format.
    pub fn text(&self) -> Result<String, std::fmt::Error> {
        let mut text = String::new();
        prometheus_client::encoding::text::encode(&mut text, &self.registry)?;
        Ok(text)
    }
}
