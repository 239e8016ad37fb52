//! A relay in memory, a fleet racing round a triangle off Barcelona, and a viewer.

use std::net::SocketAddr;
use std::time::Duration;

use abeam_client::{Api, RelayUrl};
use abeam_nav::LatLon;
use abeam_nav::sea::Wind;
use abeam_protocol::Secret;
use abeam_protocol::api::{
    Activation, BuoyContent, BuoyKind, Credentials, HelmOrder, NewBoat, NewRoute, Placement,
    Visibility, Waypoint,
};
use abeam_relay::{Config, Relay, StartError, StoreLocation};
use anyhow::Result;

use crate::process::stop_signal;
use crate::relay::{DEFAULT_ADDRESS, address};

const START: &str = "41.375,2.225";
const LEG_M: f64 = 900.0;
const SKIPPER: &str = "demo";
const OWN_BOAT: &str = "Garbí";
const OTHER_BOATS: [&str; 6] = ["Tramuntana", "Xaloc", "Llevant", "Mestral", "Gregal", "Migjorn"];

#[derive(Debug, Default, clap::Args)]
pub struct Args {
    /// Open no window, and say how to connect. This is the default where there is no display
    #[arg(long)]
    headless: bool,

    /// Where the relay listens [default: 127.0.0.1:8470, or any free port]
    #[arg(long, env = "ABEAM_LISTEN", value_name = "ADDR", value_parser = address)]
    listen: Option<SocketAddr>,
}

pub async fn run(args: Args) -> Result<()> {
    let relay = start_relay(args.listen).await?;
    let url: RelayUrl = relay.url().parse()?;
    let api = Api::new(url.clone())?;
    let (skipper, password) = sign_up(&api, SKIPPER).await?;
    let (club, _) = sign_up(&api, "club").await?;
    skipper.befriend("club").await?;
    club.befriend(SKIPPER).await?;
    let others = OTHER_BOATS.map(|name| (&club, name));
    for (place, (owner, name)) in [(&skipper, OWN_BOAT)].into_iter().chain(others).enumerate() {
        launch(owner, name, place).await?;
    }

    let note = "A made-up report, to show what a buoy is.";
    club.create_buoy(&BuoyContent::new(41.376, 2.219, BuoyKind::Note, note)).await?;

    let abeam = std::env::args().next().unwrap_or_else(|| "abeam".into());
    println!("A simulated fleet is sailing off Barcelona, on a relay at {url}");
    println!("Nothing is saved. Log in as {SKIPPER} with the password {}\n", password.expose());
    println!("  in 3D:         {abeam} view {url}");
    println!("  as JSON:       {abeam} watch {url} --at {START} --radius-m 5000");
    println!("  as a picture:  {abeam} render --relay {url} --at {START} --out fleet.png");
    println!("  its API:       {url}/api/v1/docs");

    if cfg!(feature = "viewer") && !args.headless && has_display() {
        #[cfg(feature = "viewer")]
        {
            let mut options = abeam_viewer::Options::new(url);
            options.token = skipper.token().cloned();
            abeam_viewer::open_window(options)?;
        }
    } else {
        let stop = stop_signal()?;
        println!("\nRunning with no window. Ctrl-C stops it.");
        stop.await;
    }
    relay.shut_down().await;
    Ok(())
}

async fn start_relay(listen: Option<SocketAddr>) -> Result<Relay> {
    let start = |address| {
        let mut config = Config::new(address, StoreLocation::Memory);
        config.simulation_lifetime = Duration::MAX;
        Relay::start(config)
    };
    Ok(match start(listen.unwrap_or(DEFAULT_ADDRESS.parse()?)).await {
        Err(StartError::Listen(taken, _)) if listen.is_none() => {
            start((taken.ip(), 0).into()).await
        }
        started => started,
    }?)
}

fn has_display() -> bool {
    let is_set = |name| std::env::var_os(name).is_some_and(|value| !value.is_empty());
    !cfg!(target_os = "linux") || is_set("DISPLAY") || is_set("WAYLAND_DISPLAY")
}

async fn sign_up(api: &Api, username: &str) -> Result<(Api, Secret)> {
    let credentials = Credentials::new(username, format!("{:016x}", getrandom::u64()?));
    api.register(&credentials).await?;
    Ok((api.with_token(api.log_in(&credentials).await?.token), credentials.password))
}

async fn launch(owner: &Api, name: &str, place: usize) -> Result<()> {
    let mut boat = NewBoat::new(name);
    (boat.visibility, boat.simulated) = (Some(Visibility::Public), true);
    let boat = owner.create_boat(&boat).await?.id;

    // Each boat has the triangle to itself, a little way from the next, so that none sails through another.
    let (wind, start): (_, LatLon) = (Wind::fair(), START.parse()?);
    let reach = wind.from.turned(70.0);
    let fanned = reach.turned(30.0 + 70.0 * ((0.5 + place as f64 * 0.618).fract() - 0.5));
    let start = start.travel(fanned, 28.0 * place as f64);
    let marks = [
        ("Wing", start.travel(reach, LEG_M)),
        ("Windward", start.travel(wind.from.turned(10.0), LEG_M)),
        ("Leeward", start),
    ];
    let marks = marks.map(|(name, at)| Waypoint::new(at.lat(), at.lon(), name));
    let route =
        owner.create_route(&NewRoute::new(format!("Triangle for {name}"), marks.into())).await?;

    let mut placement = Placement::new(start.lat(), start.lon());
    placement.heading_deg = Some(reach.degrees());
    owner.place_boat(boat, &placement).await?;
    let (mut activation, mut order) = (Activation::new(route.id), HelmOrder::new());
    (activation.repeat, order.autopilot) = (true, Some(true));
    owner.activate_route(boat, &activation).await?;
    owner.steer_boat(boat, &order).await?;
    Ok(())
}
