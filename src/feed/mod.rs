//! Sending a boat's positions, from a file or from its instruments.

mod console;
mod file;
mod live;

use std::path::{Path, PathBuf};

use abeam_client::RelayUrl;
use abeam_client::sources::Address;
use abeam_nav::Time;
use abeam_protocol::Secret;
use anyhow::{Result, ensure};

use self::console::ConsoleFeed;
use crate::files::HintArgs;
use crate::process::stop_signal;

const SOURCES: &str = "Sources:
  FILE                            GPX, KML, KMZ, GeoJSON, FIT, NMEA or CSV, played as if sailed now
  tcp://HOST:PORT                 NMEA 0183 from a gateway
  udp://:PORT                     NMEA 0183 that is sent or broadcast here
  serial:/dev/ttyUSB0?baud=4800   NMEA 0183 on a serial port
  -                               NMEA 0183 on standard input
  gpsd://HOST[:PORT]              gpsd
  signalk://HOST[:PORT]           a Signal K server";

#[derive(Debug, clap::Args)]
#[command(after_help = SOURCES)]
pub(crate) struct Args {
    /// A file, or one of the sources below
    source: PathBuf,

    /// The relay, such as http://127.0.0.1:8470
    #[arg(long, value_name = "URL", env = "ABEAM_RELAY")]
    relay: RelayUrl,

    /// The boat's tracker key
    #[arg(long, value_name = "TRACKER_KEY", env = "ABEAM_KEY", hide_env_values = true)]
    key: Secret,

    /// Play a file this many times as fast
    #[arg(long, value_name = "N", conflicts_with = "keep_times")]
    speed: Option<f64>,

    /// Keep the source's own times. A file is uploaded all at once
    #[arg(long)]
    keep_times: bool,

    /// Start at this time in a file. Files that are started from one time stay in step
    #[arg(long, value_name = "T")]
    from: Option<Time>,

    /// Where fixes wait for the relay [default: a file for this relay and key, in your state folder]
    #[arg(long, value_name = "FILE", env = "ABEAM_OUTBOX")]
    outbox: Option<PathBuf>,

    /// For a Signal K server that asks for one
    #[arg(long, value_name = "TOKEN", env = "ABEAM_SIGNALK_TOKEN", hide_env_values = true)]
    signalk_token: Option<Secret>,

    #[command(flatten)]
    hints: HintArgs,
}

impl Args {
    /// The address of a live source, or `None` for a file.
    fn address(&self) -> Result<Option<Address>> {
        let text = self.source.to_string_lossy();
        if is_device(&self.source) {
            return Ok(Some(Address::serial(&self.source)));
        }
        let is_socket = text.parse::<std::net::SocketAddr>().is_ok();
        ensure!(!is_socket, "say what is at that address, as in tcp://{text} or gpsd://{text}");
        if !(text == "-" || text.contains("://") || text.starts_with("serial:")) {
            return Ok(None);
        }
        let mut address = text.parse()?;
        if let Address::SignalK { token, .. } = &mut address {
            token.clone_from(&self.signalk_token);
        }
        Ok(Some(address))
    }
}

fn is_device(path: &Path) -> bool {
    #[cfg(unix)]
    return path.metadata().is_ok_and(|metadata| {
        std::os::unix::fs::FileTypeExt::is_char_device(&metadata.file_type())
    });
    #[cfg(not(unix))]
    return path
        .to_string_lossy()
        .strip_prefix("COM")
        .is_some_and(|number| number.parse::<u8>().is_ok());
}

pub(crate) async fn run(mut args: Args) -> Result<()> {
    let mut console;
    if let Some(address) = args.address()? {
        ensure!(args.speed.is_none() && args.from.is_none(), "--speed and --from are for files");
        console = ConsoleFeed::open(&args.relay, args.key, args.outbox)?;
        live::listen(address, args.keep_times, &mut console, stop_signal()?).await?;
    } else {
        let file = file::FileFeed::read(&mut args)?;
        console = ConsoleFeed::open(&args.relay, args.key, args.outbox)?;
        tokio::select! {
            played = file.send(&mut console) => played?,
            () = stop_signal()? => {}
        }
    }
    console.conclude()
}
