use std::net::{SocketAddr, ToSocketAddrs};
use std::time::Duration;

use abeam_client::RelayUrl;
use abeam_protocol::Secret;
use abeam_protocol::api::Registration;
use abeam_relay::{Config, Relay, WeatherService};
use anyhow::{Context, Result, ensure};
use clap::builder::FalseyValueParser;
use clap::value_parser;
use std::num::NonZeroUsize;

use crate::process::{LogFormat, stop_signal};
use crate::site::{ElevationArgs, SiteArgs};

pub(crate) const DEFAULT_ADDRESS: &str = "127.0.0.1:8470";

#[derive(Debug, clap::Args)]
#[command(after_help = "ABEAM_ADMIN_PASSWORD creates the user admin in a store that has no users.")]
pub(crate) struct Args {
    /// Where to listen. 0.0.0.0:8470 lets other machines in
    #[arg(long, env = "ABEAM_LISTEN", value_name = "ADDR", default_value = DEFAULT_ADDRESS, value_parser = address)]
    listen: SocketAddr,

    /// An SQLite file, or a mongodb:// URL
    #[arg(long, env = "ABEAM_STORE", hide_env_values = true, default_value = "abeam.db")]
    store: Secret,

    /// Join a cluster through these NATS servers. The store must be a MongoDB replica set
    #[arg(long, env = "ABEAM_NATS", hide_env_values = true, value_name = "URL[,URL]")]
    nats: Option<Secret>,

    /// Delete fixes that are older than this [default: keep them all]
    #[arg(long, env = "ABEAM_KEEP_TRACKS_DAYS", value_name = "DAYS", value_parser = value_parser!(u32).range(1..))]
    keep_tracks_days: Option<u32>,

    /// For benchmarks: a database of this name beside the store, in its place
    #[arg(long, hide = true)]
    scratch: Option<String>,

    /// open, invitation or closed [default: as it was last set, and open at first]
    #[arg(long, env = "ABEAM_REGISTRATION", value_name = "MODE")]
    registration: Option<Registration>,

    /// What share links start with, such as https://club.example [default: the host that was asked]
    #[arg(long, env = "ABEAM_PUBLIC_URL", value_name = "URL")]
    public_url: Option<RelayUrl>,

    /// The header in which your own proxy gives the client's address, such as X-Forwarded-For
    #[arg(long, env = "ABEAM_CLIENT_IP_HEADER", value_name = "NAME")]
    client_ip_header: Option<String>,

    #[command(flatten)]
    weather: WeatherArgs,

    #[command(flatten)]
    site: SiteArgs,

    #[command(flatten)]
    heights: ElevationArgs,

    /// Give admin the password in ABEAM_ADMIN_PASSWORD, even in a store that has users
    #[arg(long, env = "ABEAM_RESET_ADMIN", value_parser = FalseyValueParser::new())]
    reset_admin: bool,

    /// How many users' reports hide a buoy [default: 3]
    #[arg(long, env = "ABEAM_REPORTS_TO_HIDE", value_name = "N")]
    reports_to_hide: Option<NonZeroUsize>,

    /// For one username from one address. 0 is no limit [default: 10]
    #[arg(long, env = "ABEAM_LOGINS_PER_MINUTE", value_name = "N")]
    logins_per_minute: Option<u32>,

    /// For one address [default: 100]
    #[arg(long, env = "ABEAM_REGISTRATIONS_PER_HOUR", value_name = "N")]
    registrations_per_hour: Option<u32>,

    /// For one user [default: 600]
    #[arg(long, env = "ABEAM_WRITES_PER_MINUTE", value_name = "N")]
    writes_per_minute: Option<u32>,

    /// For one user [default: 120]
    #[arg(long, env = "ABEAM_PHOTOS_PER_HOUR", value_name = "N")]
    photos_per_hour: Option<u32>,

    /// 0 is no limit [default: 2000, and none for loopback]
    #[arg(long, env = "ABEAM_CONNECTIONS_PER_ADDRESS", value_name = "N")]
    connections_per_address: Option<usize>,

    /// Frames a second to each viewer, from 0.1 to 100 [default: 10]
    #[arg(long, env = "ABEAM_TICK_HZ", value_name = "N")]
    tick_hz: Option<f64>,

    /// When a silent boat is shown as stale [default: 180]
    #[arg(long, env = "ABEAM_STALE_AFTER_S", value_name = "SECONDS", value_parser = value_parser!(u32).range(1..))]
    stale_after_s: Option<u32>,

    /// When a silent boat leaves the stream [default: 1800]
    #[arg(long, env = "ABEAM_GONE_AFTER_S", value_name = "SECONDS", value_parser = value_parser!(u32).range(1..))]
    gone_after_s: Option<u32>,

    /// When a silent connection is dropped [default: 45]
    #[arg(long, env = "ABEAM_IDLE_TIMEOUT_S", value_name = "SECONDS", value_parser = value_parser!(u32).range(1..))]
    idle_timeout_s: Option<u32>,

    /// How long a login lasts [default: 2592000, which is 30 days]
    #[arg(long, env = "ABEAM_SESSION_S", value_name = "SECONDS", value_parser = value_parser!(u32).range(1..))]
    session_s: Option<u32>,

    /// error, warn, info or debug, which adds every request
    #[arg(long, env = "ABEAM_LOG_LEVEL", value_name = "LEVEL", default_value = "info")]
    pub log_level: tracing::Level,

    #[arg(long, env = "ABEAM_LOG_FORMAT", value_name = "FORMAT", default_value = "text")]
    pub log_format: LogFormat,
}

#[derive(Debug, clap::Args)]
pub(crate) struct WeatherArgs {
    /// Where the weather comes from. openweather needs a key in ABEAM_OPENWEATHER_KEY
    #[arg(long, env = "ABEAM_WEATHER", value_name = "SERVICE", default_value = "open-meteo")]
    weather: WeatherChoice,

    /// A server that stands in for all of that service's hosts
    #[arg(long, env = "ABEAM_WEATHER_URL", value_name = "URL")]
    weather_url: Option<RelayUrl>,
}

#[derive(Debug, Clone, Copy, clap::ValueEnum)]
enum WeatherChoice {
    OpenMeteo,
    Openweather,
    Off,
}

impl WeatherArgs {
    pub(crate) fn configure(&self, config: &mut Config, is_offline: bool) -> Result<()> {
        let key = || std::env::var("ABEAM_OPENWEATHER_KEY").ok().filter(|key| !key.is_empty());
        config.weather_url = self.weather_url.as_ref().map(ToString::to_string);
        config.weather = match if is_offline { WeatherChoice::Off } else { self.weather } {
            WeatherChoice::OpenMeteo => Some(WeatherService::OpenMeteo),
            WeatherChoice::Openweather => Some(WeatherService::OpenWeather(
                key().context("--weather openweather needs ABEAM_OPENWEATHER_KEY")?.into(),
            )),
            WeatherChoice::Off => None,
        };
        Ok(())
    }
}

impl Args {
    fn config(self, is_offline: bool) -> Result<Config> {
        // Parsed here, because clap would repeat a bad URL, password and all, in its error.
        let mut config = Config::new(self.listen, self.store.expose().parse().context("--store")?);
        self.weather.configure(&mut config, is_offline)?;
        self.site.configure(&mut config, &self.heights, is_offline)?;
        if let Some(hz) = self.tick_hz {
            ensure!((0.1..=100.0).contains(&hz), "--tick-hz must be from 0.1 to 100, not {hz}");
            config.tick = Duration::from_secs_f64(hz.recip());
        }
        for (period, seconds) in [
            (&mut config.stale_after, self.stale_after_s),
            (&mut config.gone_after, self.gone_after_s),
            (&mut config.idle_timeout, self.idle_timeout_s),
            (&mut config.session_lifetime, self.session_s),
        ] {
            *period = seconds.map_or(*period, |seconds| Duration::from_secs(seconds.into()));
        }
        for (allowance, given) in [
            (&mut config.logins_per_minute, self.logins_per_minute),
            (&mut config.registrations_per_hour, self.registrations_per_hour),
            (&mut config.writes_per_minute, self.writes_per_minute),
            (&mut config.photos_per_hour, self.photos_per_hour),
        ] {
            *allowance = given.unwrap_or(*allowance);
        }
        config.reports_to_hide =
            self.reports_to_hide.map_or(config.reports_to_hide, NonZeroUsize::get);
        config.public_url = self.public_url.map(|url| url.to_string());
        (config.registration, config.client_ip_header) = (self.registration, self.client_ip_header);
        // It has no flag, because any user of the machine can read a command line.
        let password = std::env::var("ABEAM_ADMIN_PASSWORD").ok();
        config.admin_password = password.filter(|password| !password.is_empty()).map(Secret::from);
        config.reset_admin = self.reset_admin;
        (config.nats, config.connections_per_address) =
            (self.nats.filter(|urls| !urls.expose().is_empty()), self.connections_per_address);
        config.keep_tracks =
            self.keep_tracks_days.map(|days| Duration::from_hours(24 * u64::from(days)));
        abeam_relay::bench::use_scratch(&mut config, self.scratch);
        ensure!(
            !self.reset_admin || config.admin_password.is_some(),
            "--reset-admin needs ABEAM_ADMIN_PASSWORD"
        );
        Ok(config)
    }
}

pub(crate) fn address(text: &str) -> Result<SocketAddr, &'static str> {
    let address = text.to_socket_addrs().ok().and_then(|mut all| all.next());
    address.ok_or("expected an address and a port, such as 127.0.0.1:8470")
}

pub(crate) async fn run(args: Args, is_offline: bool) -> Result<()> {
    let mut stop = std::pin::pin!(stop_signal()?);
    let relay = tokio::select! {
        relay = Relay::start(args.config(is_offline)?) => relay?,
        () = &mut stop => return Ok(()),
    };
    let has_given_up = tokio::select! {
        () = stop => false,
        () = relay.given_up() => true,
    };
    relay.shut_down().await;
    ensure!(!has_given_up, "this relay was cut off from the store for too long; start it again");
    Ok(())
}
