use abeam_client::RelayOrLink;
use abeam_nav::LatLon;
use abeam_protocol::{BoatId, Secret};
use abeam_viewer::{CameraMode, Options, Quality};
use anyhow::Result;

use crate::scenery::Scenery;

#[derive(Debug, clap::Args)]
pub struct Args {
    /// The relay, such as http://127.0.0.1:8470, or a share link
    url: RelayOrLink,

    /// A session's token, to skip the login form
    #[arg(long, env = "ABEAM_TOKEN", hide_env_values = true)]
    token: Option<Secret>,

    /// Look at a place, in place of finding a boat
    #[arg(long, value_name = "LAT,LON", allow_hyphen_values = true)]
    at: Option<LatLon>,

    /// Follow the boat with this id
    #[arg(long, value_name = "ID", conflicts_with = "at")]
    follow: Option<BoatId>,

    /// follow, orbit, overhead, helm, masthead or underwater
    #[arg(long, value_name = "NAME", default_value = "follow")]
    camera: CameraMode,

    /// low, medium or high [default: whatever holds the frame rate]
    #[arg(long)]
    quality: Option<Quality>,

    #[command(flatten)]
    scenery: Scenery,
}

pub fn run(args: Args, is_offline: bool) -> Result<()> {
    let mut options = Options::new(args.url.relay);
    (options.token, options.at, options.follow) =
        (args.url.token.or(args.token), args.at, args.follow);
    (options.camera, options.quality) = (args.camera, args.quality);
    args.scenery.furnish(&mut options, is_offline)?;
    Ok(abeam_viewer::open_window(options)?)
}
