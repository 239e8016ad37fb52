use abeam_client::{RelayOrLink, RelayUrlError};
use abeam_nav::LatLon;
use abeam_protocol::{BoatId, Secret};
use abeam_viewer::{CameraMode, Options, Quality, Viewpoint};
use anyhow::Result;

use crate::scenery::SceneryArgs;

#[derive(Debug, clap::Args)]
pub(crate) struct Args {
    /// The relay, such as http://127.0.0.1:8470, or a share link, or a link to a view
    #[arg(value_parser = address)]
    url: (RelayOrLink, Viewpoint),

    /// A session's token, to skip the login form
    #[arg(long, env = "ABEAM_TOKEN", hide_env_values = true)]
    token: Option<Secret>,

    /// Look at a place, in place of finding a boat
    #[arg(long, value_name = "LAT,LON", allow_hyphen_values = true)]
    at: Option<LatLon>,

    /// Follow the boat with this id
    #[arg(long, value_name = "ID", conflicts_with = "at")]
    follow: Option<BoatId>,

    /// follow, orbit, overhead, helm, masthead, underwater or free [default: follow]
    #[arg(long, value_name = "NAME")]
    camera: Option<CameraMode>,

    /// low, medium or high [default: whatever holds the frame rate]
    #[arg(long)]
    quality: Option<Quality>,

    /// A picture of the room to stand a race or a trip in, when it is put on the table
    #[arg(long, value_name = "IMAGE")]
    backdrop: Option<std::path::PathBuf>,

    #[command(flatten)]
    scenery: SceneryArgs,
}

pub(crate) fn address(text: &str) -> Result<(RelayOrLink, Viewpoint), RelayUrlError> {
    let fragment = text.split_once('#').map_or("", |(_, fragment)| fragment);
    Ok((text.parse()?, Viewpoint::read(fragment)))
}

pub(crate) fn run(args: Args, is_offline: bool) -> Result<()> {
    let (RelayOrLink { relay, token, .. }, mut view) = args.url;
    if args.at.is_some() || args.follow.is_some() {
        (view.at, view.boat) = (args.at, args.follow);
    }
    view.camera = args.camera.unwrap_or(view.camera);
    let mut options = Options::new(relay).looking(view);
    options.is_spectator = token.is_some();
    (options.token, options.quality) = (token.or(args.token), args.quality);
    options.backdrop = args.backdrop.as_deref().map(crate::scenery::backdrop).transpose()?;
    args.scenery.configure(&mut options, is_offline)?;
    Ok(abeam_viewer::open_window(options)?)
}
