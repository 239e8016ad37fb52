//! Buoys for a map or a chart plotter.

use std::io;

use abeam_nav::LatLon;
use abeam_nav::files::{GpxWriter, Point, TrackWriter};
use abeam_protocol::api::Buoy;
use serde_json::{Value, json};

pub(crate) fn geojson(buoys: &[Buoy]) -> Value {
    let feature = |buoy: &Buoy| {
        let geometry =
            json!({"type": "Point", "coordinates": [buoy.content.lon, buoy.content.lat]});
        json!({"type": "Feature", "id": buoy.id, "geometry": geometry, "properties": buoy})
    };
    json!({"type": "FeatureCollection", "features": buoys.iter().map(feature).collect::<Vec<_>>()})
}

pub(crate) fn gpx(buoys: &[Buoy]) -> io::Result<Vec<u8>> {
    let mut file = Vec::new();
    let mut gpx = GpxWriter::new(&mut file)?;
    for Buoy { content, .. } in buoys {
        let mut point = Point::at(LatLon::new(content.lat, content.lon).map_err(io::Error::other)?);
        let reading = content.reading().map(|reading| format!(": {reading}")).unwrap_or_default();
        point.name = Some(format!("{}{reading}", content.kind).replace('_', " "));
        point.description = Some(content.text.clone()).filter(|text| !text.is_empty());
        point.time = content.observed;
        gpx.point(&point)?;
    }
    gpx.finish()?;
    Ok(file)
}
