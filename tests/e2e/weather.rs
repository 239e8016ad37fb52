//! The relay's weather, from a local server that stands in for each service.

use std::sync::{Arc, Mutex};

use abeam_client::{Event, Stream};
use abeam_nav::weather::Wind;
use abeam_nav::{Bearing, Fix, Readings, Speed};
use abeam_protocol::api::{Conditions, DataSource, Placement, Visibility};
use abeam_protocol::stream::{LocalWeather, Watch};
use abeam_testkit::{WebService, shared_data};
use futures_util::future::join_all;
use serde_json::json;

use crate::club::*;

/// A relay, and a service that gives the recorded replies that it is told to.
struct Replay {
    club: Club,
    service: WebService,
    /// For the weather and for the sea: a status and a file's name.
    replies: Arc<Mutex<[(u16, &'static str); 2]>>,
    cell: f64,
}

impl Replay {
    fn of(name: &str) -> Self {
        let replies = Arc::new(Mutex::new([(500, ""); 2]));
        let shared = Arc::clone(&replies);
        let service = WebService::start(move |path| {
            let (status, name) = shared.lock().unwrap()[usize::from(path.contains("/marine"))];
            (
                status,
                std::fs::read(shared_data(&format!("weather/{name}.json"))).unwrap_or_default(),
            )
        });
        Self {
            club: Club::open(&["--weather", name, "--weather-url", &service.url]),
            service,
            replies,
            cell: 0.0,
        }
    }

    /// Asks about a place that has not been asked about before.
    async fn ask(&mut self, replies: [(u16, &'static str); 2], time: &str) -> Conditions {
        (*self.replies.lock().unwrap(), self.cell) = (replies, self.cell + 1.0);
        self.again(time).await
    }

    async fn again(&self, time: &str) -> Conditions {
        let time = time.parse().unwrap_or(now());
        self.club.visitor().conditions(place(&format!("40,{}", self.cell)), time).await.unwrap()
    }
}

fn wind(conditions: &Conditions) -> (DataSource, f64, f64) {
    (conditions.weather.source, conditions.weather.wind_kn, conditions.weather.wind_from_deg)
}

#[tokio::test]
#[ignore = "needs ../shared/data"]
async fn open_meteos_replies_are_read_in_whatever_units_and_zone_they_come() {
    let mut replay = Replay::of("open-meteo");
    let no_waves = (200, "openmeteo-marine-inland-null");
    for (file, time, wind_kn, from_deg, cloud_pct) in [
        ("openmeteo-current-hourly", "2026-02-06T21:30:00Z", 2.59, 138.0, 100.0),
        ("openmeteo-current-wind-ms", "2026-06-21T08:45:00Z", 6.8, 280.0, 0.0),
        ("openmeteo-legacy-current-weather", "2026-02-07T15:15:00Z", 2.54, 9.0, 55.0),
        ("openmeteo-forecast-hourly", "2026-07-08T12:30:00Z", 5.15, 217.5, 30.0),
    ] {
        let found = replay.ask([(200, file), no_waves], time).await;
        assert_eq!(
            (wind(&found), found.weather.cloud_pct),
            ((DataSource::Forecast, wind_kn, from_deg), cloud_pct),
            "{file}"
        );
        assert!(
            found.sea.source == DataSource::Estimated && (0.01..0.2).contains(&found.sea.height_m),
            "{found:?}"
        );
        assert!(found.credit.unwrap().text.contains("Open-Meteo.com"));
    }

    // The service goes down, and the last wind that it gave stands, labelled.
    *replay.replies.lock().unwrap() = [(500, ""); 2];
    assert_eq!(
        wind(&replay.again("2026-07-09T02:00:00Z").await),
        (DataSource::LastKnown, 11.1, 63.0)
    );
    assert_eq!(replay.again("2026-07-11T02:00:00Z").await.weather.source, DataSource::Simulated);

    let nothing = (200, "openmeteo-no-variables");
    let sea = replay
        .ask([nothing, (200, "openmeteo-marine-current-hourly")], "2026-10-03T11:45:00Z")
        .await
        .sea;
    assert_eq!((sea.source, sea.height_m, sea.water_c), (DataSource::Forecast, 0.76, Some(18.4)));
    assert_eq!(
        (sea.wind_sea.height_m, sea.wind_sea.from_deg, sea.swell.from_deg, sea.swell.period_s),
        (0.58, 248.0, 256.0, 5.1)
    );
    let several =
        replay.ask([nothing, (200, "openmeteo-marine-hourly-multi")], "2025-06-15T01:30:00Z").await;
    assert_eq!((several.sea.height_m, several.weather.source), (0.21, DataSource::Simulated));
    let warmth = replay
        .ask([nothing, (200, "openmeteo-marine-sea-temperature")], "2026-06-21T11:00:00Z")
        .await;
    assert_eq!((warmth.sea.water_c, warmth.sea.source), (Some(20.2), DataSource::Simulated));
    let codes = replay
        .ask([(200, "openmeteo-forecast-weather-code"), nothing], "2023-11-13T10:45:00Z")
        .await;
    assert_eq!(codes.weather.cloud_pct, 100.0);

    replay.ask([nothing; 2], "1998-10-02T03:00:00Z").await;
    let asked = replay.service.requests().split_off(replay.service.requests().len() - 2).concat();
    assert!(
        asked.contains("/v1/archive?")
            && asked.contains("start_date=1998-10-02")
            && asked.contains("era5_ocean"),
        "{asked}"
    );
}

#[tokio::test]
#[ignore = "needs ../shared/data"]
async fn so_are_openweathers_and_its_key_stays_out_of_the_log() {
    let mut replay = Replay::of("openweather");
    for (file, wind_kn, rain_mm_h, visibility_m, air_c) in [
        ("openweather-rain-kelvin", 11.08, 1.52, 8000.0, 8.93),
        ("openweather-metric-showers-no-rain-field", 17.49, 1.5, 10_977.0, 13.67),
        ("openweather-no-visibility-metric", 10.61, 0.0, 60_000.0, 26.64),
        ("openweather-no-wind-direction", 5.05, 0.0, 60_000.0, 6.54),
    ] {
        let Conditions { weather: it, sea, .. } = replay.ask([(200, file); 2], "now").await;
        assert_eq!(
            (it.wind_kn, it.rain_mm_h, it.visibility_m, it.air_c),
            (wind_kn, rain_mm_h, visibility_m, Some(air_c)),
            "{file}"
        );
        assert_eq!((it.source, sea.source), (DataSource::Forecast, DataSource::Estimated));
    }
    for reply in [
        (401, "openweather-error-401"),
        (404, "openweather-error-404"),
        (200, "openweather-error-404"),
    ] {
        let found = replay.ask([reply; 2], "2024-05-01T10:00:00Z").await;
        assert_eq!((found.weather.source, found.credit), (DataSource::Simulated, None));
    }
    let requests = replay.service.requests();
    assert!(
        requests[0].starts_with("/data/2.5/weather?")
            && requests[0].ends_with(&format!("units=metric&appid={WEATHER_KEY}"))
    );
    assert!(requests[4].contains("timemachine?dt=1714557600&"), "{requests:?}");
    replay.club.relay.line_with("refuses the key");
    assert!(!replay.club.relay.stderr().contains(WEATHER_KEY));
}

/// It blows 8 m/s from the north, with waves of 1.5 m, south of 45°N; and from the east beyond.
fn steady_service() -> WebService {
    WebService::start(|path| {
        let hours: Vec<_> = (-2..3)
            .map(|hour| (now().unix_s() / 3600.0).floor() * 3600.0 + 3600.0 * f64::from(hour))
            .collect();
        let from = vec![if path.contains("latitude=41") { 0 } else { 90 }; 5];
        let reply = json!({
            "hourly_units": {"wind_speed_10m": "m/s", "wind_direction_10m": "°", "wave_height": "m"},
            "hourly": {"time": hours, "wind_speed_10m": vec![8; 5], "wind_direction_10m": from, "wave_height": vec![1.5; 5]},
        });
        (200, reply.to_string().into())
    })
}

async fn outlook(stream: &mut Stream) -> LocalWeather {
    match until_event(stream, |event| matches!(event, Event::Outlook(_))).await {
        Event::Outlook(outlook) => outlook,
        _ => unreachable!(),
    }
}

#[tokio::test]
async fn everyone_at_a_place_shares_one_fetch_and_gets_the_same_outlook() {
    let service = steady_service();
    let club = Club::open(&["--weather-url", &service.url]);
    let (ana, visitor) = (club.member("ana").await, club.visitor());
    let answers = join_all((0..20).map(|_| visitor.conditions(place(BARCELONA), now()))).await;
    assert!(answers.into_iter().all(|it| wind(&it.unwrap()) == (DataSource::Forecast, 15.55, 0.0)));

    let open = |watch: Watch| {
        let stream = Stream::open(&club.url, Default::default());
        stream.watch(watch.with_outlook());
        stream
    };
    let tern = ana.launch_simulated("Tern", Visibility::Public).await;
    let placed = ana.place_boat(tern.id, &Placement::new(41.38, 2.22)).await.unwrap();
    assert_eq!(placed.helm.unwrap().heading_deg, 90.0, "it reaches across the real wind");
    let (mut ashore, mut aboard) =
        (open(Watch::around(place(BARCELONA), 500.0)), open(Watch::following(tern.id, 500.0)));
    let first = outlook(&mut ashore).await;
    assert_eq!(first, outlook(&mut aboard).await);
    assert_eq!((first.conditions().wave_height_m(), first.sea_source.as_str()), (1.5, "forecast"));
    assert_eq!(service.requests().len(), 2);

    ana.place_boat(tern.id, &Placement::new(50.0, -5.0)).await.unwrap();
    assert_eq!(outlook(&mut aboard).await.conditions().wind.from.degrees(), 90.0);
}

#[tokio::test]
async fn an_instrument_wins_nearby_for_those_who_may_see_its_boat() {
    let club = Club::open(&[]);
    let (ana, ben) = (club.member("ana").await, club.member("ben").await);
    let gale = Wind { from: Bearing::from_degrees(40.0), speed: Speed::from_knots(36.0) };
    let fix = Fix::new(now(), place(BARCELONA)).with_readings(Readings::new(
        Some(gale),
        None,
        None,
        None,
    ));
    club.upload(&ana.launch("Tern", Visibility::Private).await, [fix]).await;

    let near = ana.conditions(place("41.38,2.21"), now()).await.unwrap();
    assert_eq!(
        (near.weather.wind_source, near.weather.wind_kn, near.sea.source),
        (DataSource::Measured, 36.0, DataSource::Estimated)
    );
    assert!(near.sea.height_m > 5.0);
    for (who, at) in [(&ana, "41.5,2.21"), (&ben, "41.38,2.21")] {
        assert_eq!(
            who.conditions(place(at), now()).await.unwrap().weather.wind_source,
            DataSource::Simulated
        );
    }
}

#[tokio::test]
async fn a_service_is_left_alone_when_offline_over_quota_or_out_of_range() {
    let calls_after = async |flags: &[&str], status: u16, time: &str, places: u16| {
        let service = WebService::start(move |_| (status, b"{}".into()));
        let club = Club::open(&[flags, &["--weather-url", &service.url]].concat());
        let visitor = club.visitor();
        for lat in 0..places {
            let found = visitor
                .conditions(
                    place(&format!("{},0", f64::from(lat) / 4.0)),
                    time.parse().unwrap_or(now()),
                )
                .await;
            assert_eq!(found.unwrap().weather.source, DataSource::Simulated);
        }
        service.requests().len()
    };
    assert_eq!(calls_after(&["--offline"], 200, "now", 3).await, 0);
    assert_eq!(calls_after(&[], 200, "2999-01-01T00:00:00Z", 3).await, 0);
    assert_eq!(calls_after(&[], 429, "now", 3).await, 2);
    assert_eq!(calls_after(&["--weather", "openweather"], 200, "now", 40).await, 25);
}

#[tokio::test]
async fn the_sun_and_the_moon_need_no_service_and_a_bad_place_is_named() {
    let club = Club::open(&[]);
    let (_, found) = answer(
        club.request("GET", "/api/v1/conditions?lat=41.37&lon=2.2&time=2026-06-21T19:00:00Z"),
    )
    .await;
    assert!((found["moon"]["azimuth_deg"].as_f64().unwrap() - 206.76).abs() < 0.15, "{found}");
    assert!((3.0..4.0).contains(&found["sun"]["elevation_deg"].as_f64().unwrap()), "{found}");
    for (query, field) in [
        ("lat=91&lon=0", "lat"),
        ("lat=0&lon=NaN", "lon"),
        ("lat=0", "lon"),
        ("lat=0&lon=0&time=noon", "time"),
    ] {
        let (status, problem) =
            answer(club.request("GET", &format!("/api/v1/conditions?{query}"))).await;
        assert_eq!((status, problem["field"].as_str()), (400, Some(field)));
    }
}
