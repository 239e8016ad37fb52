//! `abeam demo`: a relay in memory with a made-up club on it, and a viewer.

use std::net::SocketAddr;
use std::time::Duration;

use abeam_client::{Api, RelayUrl};
use abeam_demo::{Demo, SKIPPER, START};
use abeam_relay::{Config, Relay, StartError, StoreLocation};
use anyhow::Result;

use crate::process::stop_signal;
use crate::relay::{DEFAULT_ADDRESS, WeatherArgs, address};
use crate::site::SiteArgs;

#[derive(Debug, clap::Parser)]
pub(crate) struct Args {
    /// Open no window, and say how to connect. This is the default where there is no display
    #[arg(long)]
    headless: bool,

    /// Where the relay listens [default: 127.0.0.1:8470, or any free port]
    #[arg(long, env = "ABEAM_LISTEN", value_name = "ADDR", value_parser = address)]
    listen: Option<SocketAddr>,

    #[command(flatten)]
    weather: WeatherArgs,

    #[command(flatten)]
    site: SiteArgs,

    #[cfg(not(feature = "viewer"))]
    #[command(flatten)]
    heights: crate::site::ElevationArgs,

    #[cfg(feature = "viewer")]
    #[command(flatten)]
    scenery: crate::scenery::SceneryArgs,
}

pub(crate) async fn run(args: Args, is_offline: bool) -> Result<()> {
    let relay = start_relay(&args, is_offline).await?;
    let url: RelayUrl = relay.url().parse()?;
    let demo = Demo::set_up(&Api::new(url.clone())?).await?;
    let (password, live) = (demo.password.clone(), demo.live_race());
    #[cfg(feature = "viewer")]
    let token = demo.skipper.token().cloned();
    let racing = tokio::spawn(async {
        if let Err(error) = demo.race().await {
            tracing::warn!(%error, "the simulated regatta has stopped");
        }
    });

    let abeam = std::env::args().next().unwrap_or_else(|| "abeam".into());
    println!("A simulated fleet is sailing off Barcelona, on a relay at {url}");
    println!("Nothing is saved. Log in as {SKIPPER} with the password {}\n", password.expose());
    println!("  in a browser:  {url}");
    println!("  its regatta:   {url}/#race={live}");
    println!("  in a window:   {abeam} view {url}");
    println!("  as JSON:       {abeam} watch {url} --at {START} --radius-m 5000");
    println!("  as a picture:  {abeam} render --relay {url} --at {START} --out fleet.png");
    println!("  its API:       {url}/api/v1/docs");

    if cfg!(feature = "viewer") && !args.headless && has_display() {
        #[cfg(feature = "viewer")]
        {
            let mut options = abeam_viewer::Options::new(url);
            options.token = token;
            args.scenery.configure(&mut options, is_offline)?;
            abeam_viewer::open_window(options)?;
        }
    } else {
        let stop = stop_signal()?;
        println!("\nRunning with no window. Ctrl-C stops it.");
        stop.await;
    }
    racing.abort();
    relay.shut_down().await;
    Ok(())
}

async fn start_relay(args: &Args, is_offline: bool) -> Result<Relay> {
    let mut config =
        Config::new(args.listen.unwrap_or(DEFAULT_ADDRESS.parse()?), StoreLocation::Memory);
    config.simulation_lifetime = Duration::MAX;
    args.weather.configure(&mut config, is_offline)?;
    #[cfg(feature = "viewer")]
    let heights = &args.scenery.heights;
    #[cfg(not(feature = "viewer"))]
    let heights = &args.heights;
    args.site.configure(&mut config, heights, is_offline)?;
    Ok(match Relay::start(config.clone()).await {
        Err(StartError::Listen(..)) if args.listen.is_none() => {
            config.listen.set_port(0);
            Relay::start(config).await
        }
        started => started,
    }?)
}

fn has_display() -> bool {
    let is_set = |name| std::env::var_os(name).is_some_and(|value| !value.is_empty());
    !cfg!(target_os = "linux") || is_set("DISPLAY") || is_set("WAYLAND_DISPLAY")
}
