//! The weather: fetched when it is first wanted, and shared by everyone in a cell.

mod open_meteo;
mod open_weather;
mod quota;
mod report;
mod series;
mod service;

use std::collections::BTreeMap;
use std::ops::RangeInclusive;
use std::sync::Arc;
use std::time::Duration;

use abeam_nav::{LatLon, Time};
use abeam_protocol::api::DataSource;
use futures_util::future::join_all;
use parking_lot::Mutex;
use tokio::sync::Semaphore;
use tokio_util::sync::CancellationToken;

use self::quota::{FetchPriority, Quota};
pub(crate) use self::report::WeatherReport;
use self::series::Series;
use self::service::Failure;
pub use self::service::WeatherService;
use crate::foundations::clock;
use crate::foundations::live::WeatherCell;

/// An entry takes up to 20 kB.
const MOST_ENTRIES: usize = 2000;
/// Open-Meteo limits a client's concurrent requests.
const FETCHES_AT_ONCE: usize = 2;
/// How often a forecast is fetched again. The models are not run more often.
const REFRESH_S: f64 = 3600.0;
const RETRY_S: f64 = 120.0;
/// How long the service is left alone once it says that the quota is used up.
const PAUSE_S: f64 = 600.0;
/// After this, behind a queue of slow fetches, a lookup makes do with what is known.
const LOOKUP_TIME: Duration = Duration::from_secs(6);
/// How far from its own time a figure stands for the weather, and how far it is better than nothing.
const REACH_S: (f64, f64) = (3600.0, 12.0 * 3600.0);

/// What is known of one cell over one span of time.
#[derive(Debug)]
struct CachedForecast {
    series: Series,
    has_wave_model: bool,
    has_failed: bool,
    due: Time,
    used: Time,
    /// Cancelled when the fetch that is in hand ends.
    fetching: Option<CancellationToken>,
}

#[derive(Debug)]
pub(crate) struct Forecasts(Option<Arc<WeatherClient>>);

#[derive(Debug)]
struct WeatherClient {
    service: WeatherService,
    base_url: Option<String>,
    http: reqwest::Client,
    fetchers: Semaphore,
    quota: Mutex<Quota>,
    /// The key is the cell, and the start of the span.
    entries: Mutex<BTreeMap<(WeatherCell, Time), CachedForecast>>,
}

impl Forecasts {
    /// With no service, the weather is simulated. `base_url` stands in for all of its hosts.
    pub(crate) fn new(service: Option<WeatherService>, base_url: Option<&str>) -> Self {
        let client = |service: WeatherService| {
            let http =
                reqwest::Client::builder().user_agent(concat!("Abeam/", env!("CARGO_PKG_VERSION")));
            let warn = |error: &_| tracing::warn!(%error, "there will be no weather");
            Some(Arc::new(WeatherClient {
                http: http.build().inspect_err(warn).ok()?,
                base_url: base_url.map(|url| url.trim_end_matches('/').into()),
                fetchers: Semaphore::new(FETCHES_AT_ONCE),
                quota: Mutex::new(Quota::new(service.allowance())),
                entries: Mutex::default(),
                service,
            }))
        };
        Self(service.and_then(client))
    }

    /// Returns the weather now, without waiting. It is `None` while the first answer for the cell is still on its way.
    pub(crate) fn present(&self, cell: WeatherCell, now: Time) -> Option<WeatherReport> {
        // Whole minutes, so that it changes no more often and is the same for all who ask.
        let minute = Time::from_unix_ms(now.unix_ms() / 60_000 * 60_000);
        let is_fetching = self.0.as_ref().is_some_and(|client| {
            client.fetch_if_due(cell, minute, FetchPriority::Live, now).is_some()
        });
        let report = self.report(cell, minute);
        (!is_fetching || report != self.nothing()).then_some(report)
    }

    /// Returns the weather at any time, and waits for the service if that has to be asked.
    pub(crate) async fn look_up(&self, place: LatLon, time: Time) -> WeatherReport {
        let cell = WeatherCell::of(place);
        if let Some(done) = self
            .0
            .as_ref()
            .and_then(|client| client.fetch_if_due(cell, time, FetchPriority::Lookup, clock::now()))
        {
            let _ = tokio::time::timeout(LOOKUP_TIME, done.cancelled()).await;
        }
        self.report(cell, time)
    }

    fn nothing(&self) -> WeatherReport {
        WeatherReport::new(|_| None, false, None)
    }

    fn report(&self, cell: WeatherCell, time: Time) -> WeatherReport {
        let Some(client) = &self.0 else { return self.nothing() };
        let entries = client.entries.lock();
        let earliest = time.plus_seconds(-86_400.0 - REACH_S.1);
        let newest_first =
            || entries.range((cell, earliest)..=(cell, time)).rev().map(|(_, entry)| entry);
        let known = |quantity| {
            // A span that is still being fetched is served by the one before it.
            let mut sound = newest_first().take_while(|entry| !entry.has_failed);
            let current = sound.find_map(|entry| entry.series.at(quantity, time, REACH_S.0));
            let last =
                || newest_first().find_map(|entry| entry.series.at(quantity, time, REACH_S.1));
            current
                .map(|value| (value, DataSource::Forecast))
                .or_else(|| Some((last()?, DataSource::LastKnown)))
        };
        let has_wave_model = newest_first().any(|entry| entry.has_wave_model);
        WeatherReport::new(known, has_wave_model, Some(client.service.credit()))
    }
}

impl WeatherClient {
    /// Starts a fetch if one is due and allowed. Returns the one that is in hand, if any is.
    fn fetch_if_due(
        self: &Arc<Self>,
        cell: WeatherCell,
        time: Time,
        priority: FetchPriority,
        now: Time,
    ) -> Option<CancellationToken> {
        let span = self.service.span(time, now)?;
        let key = (cell, *span.start());
        let mut entries = self.entries.lock();
        if let Some(entry) = entries.get_mut(&key) {
            entry.used = now;
            if entry.fetching.is_some() || now < entry.due {
                return entry.fetching.clone();
            }
        }
        let urls = self.service.urls(self.base_url.as_deref(), cell.centre(), *span.start(), now);
        if !self.quota.lock().spend(urls.len(), priority, now) {
            return None;
        }
        if entries.len() >= MOST_ENTRIES {
            let idlest = entries.iter().min_by_key(|(_, entry)| entry.used).map(|(&key, _)| key);
            idlest.into_iter().for_each(|key| drop(entries.remove(&key)));
        }
        let fresh = CachedForecast {
            series: Series::default(),
            has_wave_model: false,
            has_failed: false,
            due: now,
            used: now,
            fetching: None,
        };
        tokio::spawn(Arc::clone(self).fetch(cell, span, urls));
        Some(entries.entry(key).or_insert(fresh).fetching.insert(CancellationToken::new()).clone())
    }

    async fn fetch(
        self: Arc<Self>,
        cell: WeatherCell,
        span: RangeInclusive<Time>,
        urls: Vec<String>,
    ) {
        let _permit = self.fetchers.acquire().await;
        let replies =
            join_all(urls.iter().map(|url| self.service.fetch(&self.http, url, *span.start())))
                .await;
        let now = clock::now();
        let mut entries = self.entries.lock();
        let Some(entry) = entries.get_mut(&(cell, *span.start())) else { return };
        entry.has_wave_model |= matches!(replies.get(1), Some(Ok(_)));
        entry.has_failed = matches!(replies.first(), Some(Err(_)));
        let is_history = now.seconds_since(*span.end()) > 86_400.0;
        entry.due = if is_history { Time::MAX } else { now.plus_seconds(REFRESH_S) };
        for reply in replies {
            match reply {
                Ok(series) => entry.series.update(series, &span),
                Err(failure) => {
                    tracing::warn!(%failure, "the weather service gave nothing");
                    entry.due = now.plus_seconds(RETRY_S);
                    if matches!(failure, Failure::OverQuota) {
                        self.quota.lock().pause_until(now.plus_seconds(PAUSE_S));
                    }
                }
            }
        }
        entry.fetching.take().into_iter().for_each(|done| done.cancel());
    }
}
