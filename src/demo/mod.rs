//! A relay in memory, a few friends sailing round a triangle off Barcelona, a regatta, and a viewer.

mod regatta;

use std::net::SocketAddr;
use std::time::Duration;

use abeam_client::{Api, Clock, RelayUrl};
use abeam_nav::LatLon;
use abeam_nav::weather::Wind;
use abeam_protocol::Secret;
use abeam_protocol::api::{
    BuoyContent, BuoyKind, Colour, Credentials, HelmOrder, Model, NewBoat, NewRoute, Placement,
    Propulsion, RouteActivation, Visibility, Waypoint,
};
use abeam_relay::{Config, Relay, StartError, StoreLocation};
use anyhow::Result;

use self::regatta::Regatta;
pub(crate) use self::regatta::course_of;
use crate::process::stop_signal;
use crate::relay::{DEFAULT_ADDRESS, Weather, address};
use crate::site::Site;

const START: &str = "41.375,2.225";
const LEG_M: f64 = 900.0;
const SKIPPER: &str = "demo";
/// The first is the skipper's own.
const FLEET: [(&str, Model, [u8; 3]); 7] = [
    ("Garbí", Model::Sloop, [22, 52, 120]),
    ("Tramuntana", Model::Racer, [176, 34, 32]),
    ("Xaloc", Model::Catamaran, [236, 236, 230]),
    ("Llevant", Model::Sloop, [14, 104, 84]),
    ("Mestral", Model::Racer, [36, 150, 196]),
    ("Gregal", Model::Dinghy, [228, 168, 36]),
    ("Migjorn", Model::Llaut, [236, 236, 230]),
];

#[derive(Debug, clap::Parser)]
pub(crate) struct Args {
    /// Open no window, and say how to connect. This is the default where there is no display
    #[arg(long)]
    headless: bool,

    /// Where the relay listens [default: 127.0.0.1:8470, or any free port]
    #[arg(long, env = "ABEAM_LISTEN", value_name = "ADDR", value_parser = address)]
    listen: Option<SocketAddr>,

    #[command(flatten)]
    weather: Weather,

    #[command(flatten)]
    site: Site,

    #[cfg(not(feature = "viewer"))]
    #[command(flatten)]
    heights: crate::site::Heights,

    #[cfg(feature = "viewer")]
    #[command(flatten)]
    scenery: crate::scenery::Scenery,
}

pub(crate) async fn run(args: Args, is_offline: bool) -> Result<()> {
    let relay = start_relay(&args, is_offline).await?;
    let url: RelayUrl = relay.url().parse()?;
    let api = Api::new(url.clone())?;
    let (skipper, password) = sign_up(&api, SKIPPER).await?;
    let (club, _) = sign_up(&api, "club").await?;
    skipper.befriend("club").await?;
    club.befriend(SKIPPER).await?;
    let wind = api.conditions(START.parse()?, Clock::default().now()).await?.to_draw().wind;
    for place in 0..FLEET.len() {
        launch(if place == 0 { &skipper } else { &club }, place, wind).await?;
    }

    let note = "A made-up report, to show what a buoy is.";
    club.create_buoy(&BuoyContent::new(41.3757, 2.2225, BuoyKind::Note, note)).await?;

    let (regatta, heats) = Regatta::open(club, wind).await?;
    let live = heats[1].id;
    let racing = tokio::spawn(async {
        if let Err(error) = regatta.sail(heats).await {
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
            options.token = skipper.token().cloned();
            args.scenery.furnish(&mut options, is_offline)?;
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

pub(crate) async fn sign_up(api: &Api, username: &str) -> Result<(Api, Secret)> {
    let credentials = Credentials::new(username, format!("{:016x}", getrandom::u64()?));
    api.register(&credentials).await?;
    Ok((api.with_token(api.log_in(&credentials).await?.token), credentials.password))
}

async fn launch(owner: &Api, place: usize, wind: Wind) -> Result<()> {
    let (name, model, paint) = FLEET[place];
    let mut boat = NewBoat::new(name);
    (boat.look.model, boat.look.hull_colour) = (Some(model), Some(Colour(paint)));
    boat.look.sail_number = Some(format!("ESP {}", 2041 + 317 * place));
    (boat.visibility, boat.simulated) = (Some(Visibility::Public), true);
    let boat = owner.create_boat(&boat).await?.id;

    // Each boat has the triangle to itself, a little way from the next, so that none sails through another.
    let start: LatLon = START.parse()?;
    let reach = wind.from.turned(70.0);
    let fanned = reach.turned(30.0 + 70.0 * ((0.5 + place as f64 * 0.618).fract() - 0.5));
    let start = start.travel(fanned, 28.0 * place as f64);
    let marks = [
        ("Gybe mark", start.travel(reach, LEG_M)),
        ("Windward", start.travel(wind.from.turned(10.0), LEG_M)),
        ("Leeward", start),
    ];
    let marks = marks.map(|(name, at)| Waypoint::new(at.lat(), at.lon(), name));
    let route =
        owner.create_route(&NewRoute::new(format!("Triangle for {name}"), marks.into())).await?;

    let mut placement = Placement::new(start.lat(), start.lon());
    placement.heading_deg = Some(reach.degrees());
    if model == Model::Llaut {
        (placement.propulsion, placement.throttle) = (Some(Propulsion::Motor), Some(0.3));
    }
    owner.place_boat(boat, &placement).await?;
    let (mut activation, mut order) = (RouteActivation::new(route.id), HelmOrder::new());
    (activation.repeat, order.autopilot) = (true, Some(true));
    owner.activate_route(boat, &activation).await?;
    owner.steer_boat(boat, &order).await?;
    Ok(())
}
