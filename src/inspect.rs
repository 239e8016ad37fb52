use std::fs::File;
use std::io::{self, Write};
use std::path::{Path, PathBuf};

use abeam_nav::files::{self, Document, Point};
use abeam_nav::{Bearing, Speed, Time};
use anyhow::{Context, Result};
use indicatif::{ProgressBar, ProgressStyle};
use serde::Serialize;

use crate::process::{print_json, printable};

#[derive(Debug, clap::Args)]
pub struct Args {
    /// A GPX file
    file: PathBuf,

    /// Print every point, as JSON
    #[arg(long)]
    json: bool,
}

/// Reads a file, with a progress bar on a terminal, and says what had to be assumed.
pub fn read(path: &Path) -> Result<Document> {
    let read = || {
        let file = File::open(path)?;
        let style = ProgressStyle::with_template("reading {wide_bar} {bytes}/{total_bytes}")?;
        let progress = ProgressBar::new(file.metadata()?.len()).with_style(style);
        anyhow::Ok(files::read(progress.wrap_read(file))?)
    };
    let document = read().with_context(|| format!("cannot read {}", path.display()))?;
    if document.times_without_zone > 0 {
        eprintln!("{} times have no zone, and are taken as UTC", document.times_without_zone);
    }
    Ok(document)
}

pub fn run(args: &Args) -> Result<()> {
    let document = read(&args.file)?;
    Ok(if args.json { print_json(&Contents::of(&document)) } else { summarise(&document) }?)
}

fn summarise(document: &Document) -> io::Result<()> {
    let mut out = io::stdout().lock();
    for (kind, paths) in [("track", &document.tracks), ("route", &document.routes)] {
        for path in paths {
            let name = printable(path.name.as_deref().unwrap_or("with no name"));
            let legs =
                path.points.windows(2).map(|leg| leg[0].position.distance_m(leg[1].position));
            let miles = legs.fold(0.0, |sum, leg_m| sum + leg_m / 1852.0);
            write!(out, "{kind} {name}: {} points, {miles:.1} nmi", path.points.len())?;
            let times = || path.points.iter().filter_map(|point| point.time);
            match times().min().zip(times().max()) {
                Some((first, last)) => writeln!(out, ", from {first} to {last}")?,
                None => writeln!(out)?,
            }
        }
    }
    writeln!(out, "{} waypoints", document.waypoints.len())?;
    document
        .skipped
        .iter()
        .try_for_each(|(reason, count)| writeln!(out, "skipped {count}: {reason}"))
}

#[derive(Serialize)]
struct Contents<'a> {
    tracks: Vec<Track<'a>>,
    routes: Vec<Route<'a>>,
    waypoints: Vec<Place<'a>>,
    skipped: Vec<Skipped<'a>>,
}

#[derive(Serialize)]
struct Track<'a> {
    name: &'a Option<String>,
    fixes: Vec<Place<'a>>,
}

#[derive(Serialize)]
struct Route<'a> {
    name: &'a Option<String>,
    points: Vec<Place<'a>>,
}

#[derive(Serialize)]
struct Place<'a> {
    time: Option<Time>,
    lat: f64,
    lon: f64,
    #[serde(skip_serializing_if = "Option::is_none")]
    name: Option<&'a str>,
    #[serde(skip_serializing_if = "Option::is_none")]
    sog_kn: Option<f64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    cog_deg: Option<f64>,
}

#[derive(Serialize)]
struct Skipped<'a> {
    reason: &'a str,
    count: usize,
}

impl<'a> Contents<'a> {
    fn of(document: &'a Document) -> Self {
        let place = |point: &'a Point| Place {
            time: point.time,
            lat: point.position.lat(),
            lon: point.position.lon(),
            name: point.name.as_deref(),
            sog_kn: point.sog.map(Speed::knots),
            cog_deg: point.cog.map(Bearing::degrees),
        };
        let places = |points: &'a [Point]| points.iter().map(place).collect();
        let track = |it: &'a files::Path| Track { name: &it.name, fixes: places(&it.points) };
        let route = |it: &'a files::Path| Route { name: &it.name, points: places(&it.points) };
        Self {
            tracks: document.tracks.iter().map(track).collect(),
            routes: document.routes.iter().map(route).collect(),
            waypoints: places(&document.waypoints),
            skipped: document
                .skipped
                .iter()
                .map(|(reason, &count)| Skipped { reason, count })
                .collect(),
        }
    }
}
