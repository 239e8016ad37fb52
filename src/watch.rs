use std::time::Duration;

use abeam_client::{CircleEvent, CircleFilter, Event, Identity, RelayOrLink, Stream};
use abeam_nav::{LatLon, Time};
use abeam_protocol::api::Position;
use abeam_protocol::stream::{BuoyCard, NewNotice, Watch};
use abeam_protocol::{BoatId, BuoyId, NoticeId, Secret, limits};
use anyhow::{Result, bail, ensure};
use serde::Serialize;

use crate::process::{print_json, printable, stop_signal};

#[derive(Debug, clap::Args)]
pub(crate) struct Args {
    /// The relay, such as http://127.0.0.1:8470, or a share link
    url: RelayOrLink,

    /// The centre of the circle to watch. A share link needs none
    #[arg(long, value_name = "LAT,LON", allow_hyphen_values = true)]
    at: Option<LatLon>,

    #[arg(long, value_name = "M", default_value = "10000")]
    radius_m: f64,

    /// A session's token. With none, only what is public is seen
    #[arg(long, env = "ABEAM_TOKEN", hide_env_values = true)]
    token: Option<Secret>,
}

#[derive(Serialize)]
#[serde(tag = "event", rename_all = "snake_case")]
enum WatchEvent {
    Boat {
        id: BoatId,
        name: String,
        #[serde(flatten)]
        position: Position,
        owner: String,
        simulated: bool,
        ais: bool,
        #[serde(skip_serializing_if = "Option::is_none")]
        mmsi: Option<u32>,
    },
    Buoy {
        id: BuoyId,
        kind: String,
        lat: f64,
        lon: f64,
        time: Time,
        text: String,
        reading: Option<String>,
        author: String,
    },
    Stale {
        id: BoatId,
    },
    Gone {
        id: String,
    },
    Notice {
        id: NoticeId,
        text: String,
        buoy: Option<BuoyId>,
    },
}

impl WatchEvent {
    fn of(report: CircleEvent) -> Option<Self> {
        Some(match report {
            CircleEvent::Boat(seen) => Self::Boat {
                id: seen.card.id,
                name: seen.card.name,
                position: seen.fix.into(),
                owner: seen.card.owner,
                simulated: seen.card.simulated,
                ais: seen.card.mmsi.is_some(),
                mmsi: seen.card.mmsi,
            },
            CircleEvent::Stale(id) => Self::Stale { id },
            CircleEvent::Buoy(BuoyCard {
                id,
                kind,
                lat,
                lon,
                observed,
                text,
                reading,
                author,
                ..
            }) => Self::Buoy { id, kind, lat, lon, time: observed, text, reading, author },
            CircleEvent::Gone(id) => Self::Gone { id: id.to_string() },
            CircleEvent::BuoyGone(id) => Self::Gone { id: id.to_string() },
            _ => return None,
        })
    }
}

pub(crate) async fn run(args: Args) -> Result<()> {
    let (least, most) = limits::WATCH_RADIUS_M.into_inner();
    ensure!((least..=most).contains(&args.radius_m), "--radius-m must be from {least} to {most}");
    let (watch, mut filter, what) = match args.at {
        Some(at) => (
            Watch::around(at, args.radius_m).with_buoys(),
            CircleFilter::new(at, args.radius_m),
            format!("{} m around {at}", args.radius_m),
        ),
        None if args.url.token.is_some() => (
            Watch::new(least),
            CircleFilter::new(LatLon::default(), f64::INFINITY),
            "one boat".into(),
        ),
        None => bail!("say where to watch with --at LAT,LON"),
    };
    let mut stream = Stream::open(&args.url.relay, Identity::user(args.url.token.or(args.token)));
    stream.watch(watch);
    let (mut stale_after, mut seconds) =
        (Duration::MAX, tokio::time::interval(Duration::from_secs(1)));
    let mut stop = std::pin::pin!(stop_signal()?);
    loop {
        let mut reports = Vec::new();
        tokio::select! {
            event = stream.next() => match event? {
                Event::Connected(welcome) => stale_after = Duration::from_millis(welcome.stale_after_ms),
                Event::Watching => eprintln!("watching {what}"),
                Event::Changed(changes) => reports.extend(changes.into_iter().filter_map(|change| filter.report(change))),
                Event::Disconnected { reason, retry_in } => {
                    eprintln!("no connection: {}; trying again in {retry_in:.1?}", printable(&reason));
                }
                Event::Notice(NewNotice { id, text, buoy, .. }) => print_json(&WatchEvent::Notice { id, text, buoy })?,
                Event::Fault(detail) => bail!("{}", printable(&detail)),
                _ => {}
            },
            _ = seconds.tick() => reports = filter.report_stale(stream.clock().now(), stale_after),
            () = &mut stop => return Ok(()),
        }
        reports.into_iter().filter_map(WatchEvent::of).try_for_each(|line| print_json(&line))?;
    }
}
