use std::io::BufWriter;
use std::path::{Path, PathBuf};

use abeam_nav::files::Format;
use anyhow::{Context, Result, ensure};

use crate::files::{HintArgs, print_skipped};

#[derive(Debug, clap::Args)]
pub(crate) struct Args {
    /// Any track file
    file: PathBuf,

    /// The file to write. Its name ends in .gpx, .geojson or .csv
    out: PathBuf,

    #[command(flatten)]
    hints: HintArgs,
}

pub(crate) fn run(args: &Args) -> Result<()> {
    let extension = args.out.extension().unwrap_or_default().to_string_lossy();
    let format: Format =
        extension.parse().with_context(|| format!("the name {}", args.out.display()))?;
    let mut document = args.hints.read(&args.file)?;
    ensure!(!document.tracks.is_empty(), "{} has no tracks", args.file.display());
    let others = [
        ("route", document.routes.len()),
        ("waypoint", document.waypoints.len()),
        ("AIS vessel", document.traffic.len()),
    ];
    document.skipped.extend(others.into_iter().filter(|&(_, count)| count > 0));
    print_skipped(&document.skipped);

    // It takes its name only when it is whole, so a failure leaves what was there.
    let write = || {
        let draft = tempfile::NamedTempFile::new_in(
            args.out.parent().filter(|folder| *folder != "").unwrap_or(Path::new(".")),
        )?;
        let mut writer = format.writer(BufWriter::new(draft.as_file()))?;
        for (number, track) in (1..).zip(&document.tracks) {
            writer.begin_track(&track.name.clone().unwrap_or(format!("Track {number}")))?;
            track.points.iter().try_for_each(|point| writer.point(point))?;
        }
        writer.finish()?;
        drop(writer);
        anyhow::Ok(draft.persist(&args.out).map(drop)?)
    };
    write().with_context(|| format!("cannot write {}", args.out.display()))
}
