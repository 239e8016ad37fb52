//! The pictures in the manual.

use std::fs::{self, File};
use std::path::PathBuf;

use anyhow::{Context, Result};
use clap::Parser;
use image::codecs::jpeg::JpegEncoder;

use crate::render::PictureArgs;

/// Each picture's name, and the flags of `abeam render` that draw it.
const PICTURES: [(&str, &str); 9] = [
    (
        "calm-dawn",
        "--at 41.372,2.225 --time 2026-06-21T04:30:00Z --heading 38 --preset calm --clouds 12 --boats 3 --buoys 1",
    ),
    (
        "fleet-at-noon",
        "--at 41.36,2.24 --time 2026-06-21T11:10:00Z --heading 20 --beaufort 4 --boats 12 --buoys 2",
    ),
    (
        "sunset-off-barcelona",
        "--at 41.37,2.235 --time 2026-09-21T17:31:00Z --heading 281 --beaufort 3 --wind-from 270 --clouds 22 --boats 4",
    ),
    (
        "storm",
        "--at 45,-12 --time 2026-11-03T13:00:13Z --heading 185 --preset storm --boats 1 --distance-m 32 --tilt -5",
    ),
    (
        "fog",
        "--at 50.7,-1.1 --time 2026-04-12T08:30:00Z --heading 140 --preset fog --boats 7 --buoys 2",
    ),
    (
        "moonlit-night",
        "--at 41.33,2.3 --time 2026-06-28T20:55:00Z --heading 140 --beaufort 3 --clouds 20 --boats 4",
    ),
    (
        "turning-wake",
        "--at 41.33,2.3 --time 2026-06-21T15:00:00Z --heading 330 --beaufort 2 --clouds 0 --boats 1 --model workboat --turn 3 --camera overhead",
    ),
    (
        "shallows",
        "--at 41.7140,2.9352 --time 2026-06-21T10:00:00Z --heading 320 --beaufort 2 --swell-m 0.4 --clouds 15 --boats 1 --model llaut --tilt 15 --distance-m 20",
    ),
    (
        "underwater",
        "--at 41.7120,2.9352 --time 2026-06-21T10:00:00Z --heading 170 --beaufort 3 --clouds 0 --boats 1 --camera underwater --tilt -27 --distance-m 12",
    ),
];

#[derive(Debug, clap::Args)]
pub(crate) struct Args {
    /// The folder to write them to
    #[arg(long, value_name = "DIR", default_value = "docs/gallery")]
    out: PathBuf,

    /// Draw them this small, such as 320x180
    #[arg(long, value_name = "WxH", default_value = "960x540", value_parser = abeam_bench::picture_size)]
    size: [u32; 2],
}

#[derive(Parser)]
#[command(no_binary_name = true)]
struct GalleryEntry {
    #[command(flatten)]
    picture: PictureArgs,
}

pub(crate) async fn run(args: Args) -> Result<()> {
    fs::create_dir_all(&args.out).with_context(|| format!("cannot make {}", args.out.display()))?;
    for (name, flags) in PICTURES {
        let flags = flags.split(' ').chain(["--no-labels", "--quality", "high"]);
        // Always offline and with the coast that is built in, so that they come out the same anywhere.
        let mut still = GalleryEntry::try_parse_from(flags)?.picture.still(true).await?;
        (still.size, still.coast, still.own_model) =
            (args.size, Some(abeam_nav::coast::Pack::shipped()?.into()), None);
        let path = args.out.join(format!("{name}.jpg"));
        let file =
            File::create(&path).with_context(|| format!("cannot write {}", path.display()))?;
        still.draw().await?.write_with_encoder(JpegEncoder::new_with_quality(file, 80))?;
        eprintln!("{}", path.display());
    }
    Ok(())
}
