//! Routes to GPX, and from any track file.

use std::io;

use abeam_nav::files::{self, Document, GpxWriter, Path, Point, TrackWriter};
use abeam_protocol::api::{NewRoute, Skipped, Waypoint};
use abeam_protocol::limits;

use super::Route;
use crate::foundations::error::{Error, Result};

impl Route {
    pub(crate) fn gpx(&self) -> io::Result<Vec<u8>> {
        let mut file = Vec::new();
        let mut gpx = GpxWriter::new(&mut file)?;
        gpx.begin_route(&self.name)?;
        for (position, waypoint) in self.positions().into_iter().zip(&self.waypoints) {
            let mut point = Point::at(position);
            point.name = Some(waypoint.name.clone()).filter(|name| !name.is_empty());
            gpx.point(&point)?;
        }
        gpx.finish()?;
        Ok(file)
    }
}

/// Reads the routes of any track file, and says what was left out. It is heavy work.
pub(crate) fn read_routes(
    file: &[u8],
    mut options: files::Options,
) -> Result<(Vec<NewRoute>, Vec<Skipped>)> {
    options.most_bytes = 4 * limits::ROUTE_BYTES as u64;
    let (routes, skipped) = routes_in(files::read_with(file, &options).map_err(Error::bad_file)?);
    if routes.is_empty() {
        let (least, most) = limits::WAYPOINTS.into_inner();
        return Err(Error::invalid(
            "body",
            format!("the file has no route of {least} to {most} points"),
        ));
    }
    Ok((routes, skipped))
}

/// Some planners save a route as a track, and some as bare waypoints. The first kind found is used.
fn routes_in(document: Document) -> (Vec<NewRoute>, Vec<Skipped>) {
    let Document { routes, tracks, waypoints, mut skipped, .. } = document;
    let mut loose = Path::default();
    loose.points = waypoints;
    let mut found = Vec::new();
    for (paths, unused) in [
        (routes, ""),
        (tracks, "track beside a route"),
        (vec![loose], "list of waypoints beside a route"),
    ] {
        let is_wanted = found.is_empty();
        for path in paths.into_iter().filter(|path| !path.points.is_empty()) {
            match (is_wanted, limits::WAYPOINTS.contains(&path.points.len())) {
                (true, true) => found.push(path),
                (true, false) => {
                    *skipped.entry("route with too few or too many points").or_default() += 1
                }
                (false, _) => *skipped.entry(unused).or_default() += 1,
            }
        }
    }

    let mut name = |name: Option<String>| {
        let words = name.unwrap_or_default().replace(char::is_control, " ");
        let cut: String = words.chars().take(*limits::NAME_CHARS.end()).collect();
        if cut != words {
            *skipped.entry("end of a name that is too long").or_default() += 1;
        }
        cut
    };
    let route = |path: Path| {
        let title = name(path.name.or(Some("Imported route".into())));
        let waypoint = |point: Point| {
            Waypoint::new(point.position.lat(), point.position.lon(), name(point.name))
        };
        NewRoute::new(title, path.points.into_iter().map(waypoint).collect())
    };
    let routes = found.into_iter().map(route).collect();
    (routes, skipped.into_iter().map(|(reason, count)| Skipped::new(reason, count)).collect())
}
