use std::io::{self, Write};
use std::path::PathBuf;

use abeam_nav::files::{Document, Path, Point};
use abeam_nav::{Fix, Time};
use abeam_protocol::api::{Position, Skipped};
use anyhow::Result;
use serde::{Serialize, Serializer};

use crate::files::HintArgs;
use crate::process::{print_json, printable};

#[derive(Debug, clap::Args)]
pub(crate) struct Args {
    /// GPX, KML, KMZ, GeoJSON, FIT, NMEA or CSV
    file: PathBuf,

    /// Print every point, as JSON
    #[arg(long)]
    json: bool,

    #[command(flatten)]
    hints: HintArgs,
}

pub(crate) fn run(args: &Args) -> Result<()> {
    let document = args.hints.read(&args.file)?;
    Ok(if args.json { print_json(&Contents::of(&document)) } else { summarise(&document) }?)
}

fn summarise(document: &Document) -> io::Result<()> {
    let mut out = io::stdout().lock();
    for (kind, paths) in [("track", &document.tracks), ("route", &document.routes)] {
        for path in paths {
            let name = printable(path.name.as_deref().unwrap_or("with no name"));
            // A route's times are when its points were drawn, and say nothing of sailing it.
            let (metres, spikes) =
                if kind == "track" { path.sailed_m() } else { (path.length_m(), 0) };
            write!(out, "{kind} {name}: {} points, {:.1} nmi", path.points.len(), metres / 1852.0)?;
            if spikes > 0 {
                write!(out, " without {spikes} GPS spikes")?;
            }
            let times = || path.points.iter().filter_map(|point| point.time);
            match times().min().zip(times().max()) {
                Some((first, last)) => writeln!(out, ", from {first} to {last}")?,
                None => writeln!(out)?,
            }
        }
    }
    writeln!(
        out,
        "{} waypoints, {} AIS vessels",
        document.waypoints.len(),
        document.traffic.len()
    )?;
    document
        .skipped
        .iter()
        .try_for_each(|(reason, count)| writeln!(out, "skipped {count}: {reason}"))
}

#[derive(Serialize)]
struct Contents<'a> {
    tracks: Vec<Track<'a>>,
    routes: Vec<Route<'a>>,
    waypoints: Points<'a>,
    vessels: Vec<Vessel<'a>>,
    skipped: Vec<Skipped>,
    notes: Vec<&'a String>,
}

#[derive(Serialize)]
struct Track<'a> {
    name: &'a Option<String>,
    fixes: Points<'a>,
    distance_m: f64,
    spikes: usize,
}

#[derive(Serialize)]
struct Route<'a> {
    name: &'a Option<String>,
    points: Points<'a>,
}

#[derive(Serialize)]
struct Vessel<'a> {
    mmsi: u32,
    name: &'a Option<String>,
    fixes: Points<'a>,
}

/// Points that are written as JSON one at a time, so that a large file is not held twice.
struct Points<'a>(&'a [Point]);

impl Serialize for Points<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_seq(self.0.iter().map(|point| {
            let fix = Fix::new(Time::UNIX_EPOCH, point.position).with_readings(point.readings);
            let position = Position::from(
                fix.with_sog(point.sog).with_cog(point.cog).with_heading(point.heading),
            );
            let mut json = serde_json::json!(position);
            json["name"] = point.name.as_deref().into();
            json.as_object_mut()
                .into_iter()
                .for_each(|fields| fields.retain(|_, value| !value.is_null()));
            json["time"] = serde_json::json!(point.time);
            json
        }))
    }
}

impl<'a> Contents<'a> {
    fn of(document: &'a Document) -> Self {
        let track = |path: &'a Path| {
            let (metres, spikes) = path.sailed_m();
            Track {
                name: &path.name,
                fixes: Points(&path.points),
                distance_m: metres.round(),
                spikes,
            }
        };
        let vessels = document.traffic.iter().map(|vessel| Vessel {
            mmsi: vessel.mmsi,
            name: &vessel.path.name,
            fixes: Points(&vessel.path.points),
        });
        Self {
            tracks: document.tracks.iter().map(track).collect(),
            routes: document
                .routes
                .iter()
                .map(|route| Route { name: &route.name, points: Points(&route.points) })
                .collect(),
            waypoints: Points(&document.waypoints),
            vessels: vessels.collect(),
            skipped: document
                .skipped
                .iter()
                .map(|(&reason, &count)| Skipped::new(reason, count))
                .collect(),
            notes: document.notes.iter().collect(),
        }
    }
}
