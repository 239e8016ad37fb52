mod formats;
mod properties;
mod tables;

use super::*;

const GPX: &str = r#"<?xml version="1.0" encoding="UTF-8"?>
    <gpx version="1.1" xmlns="http://www.topografix.com/GPX/1/1">
      <metadata><name>Not a track</name><time>2020-01-01T00:00:00Z</time></metadata>
      <wpt lat="41.38" lon="2.2"><name>Port Olímpic</name></wpt>
      <rte><name>Out &amp; back</name><rtept lat="41.3" lon="2.2"/></rte>
      <trk><name><![CDATA[Llaüt <1>]]></name>
        <trkseg><trkpt lat="41.37" lon="-2.21"><time>2026-06-13T16:00:00+02:00</time>
          <extensions><x:speed>2.5</x:speed><x:name>No</x:name></extensions></trkpt></trkseg>
        <trkseg><trkpt lat="41.375" lon="-2.22"><time>2026-06-13T14:00:30Z</time></trkpt></trkseg>
      </trk>
    </gpx>"#;

const KML: &str = r#"<kml xmlns:gx="x"><Document><name>Day</name><Folder>
    <Placemark><name>Port</name><Point><coordinates>2.2,41.38,0</coordinates></Point></Placemark>
    <Placemark><LineString><coordinates> 2.2, 41.3,0
        2.3,41.2 </coordinates></LineString><name>Plan</name></Placemark>
    <Placemark><Polygon><LinearRing><coordinates>0,0 1,1 0,1</coordinates></LinearRing></Polygon></Placemark>
    <Placemark><name>Llaüt</name><gx:Track><when>2026-06-13T14:00:00Z</when><when>2026-06-13T14:00:30Z</when>
        <gx:coord>-2.21 41.37 0</gx:coord><gx:coord>-2.22 41.375 0</gx:coord></gx:Track></Placemark>
    </Folder></Document></kml>"#;

const GEOJSON: &str = r#"{"features":[
    {"type":"Feature","properties":{"name":"Port"},"geometry":{"type":"Point","coordinates":[2.2,41.38]}},
    {"type":"Feature","properties":{"name":"Llaüt","coordTimes":[["2026-06-13T14:00:00Z"],[1781359230]]},
     "geometry":{"type":"MultiLineString","coordinates":[[[-2.21,41.37,0]],[[-2.22,41.375]]]}},
    {"type":"Feature","properties":null,"geometry":null}],"type":"FeatureCollection"}"#;

const NMEA: &str = "# A log\r\n$GPGLL,4122.2,N,00212.6,W,140000,A\r\n$GPRMC,140030,A,4122.5,N,00213.2,W,,,130626,,\r\n";

const CSV: &str = "time,lat,lon,boat\n2026-06-13T14:00:00Z,41.37,-2.21,Llaüt\n2026-06-13T14:00:30Z,41.375,-2.22,Llaüt\n";

/// What every sample's track is.
const TRACK: [&str; 2] =
    ["2026-06-13T14:00:00Z 41.370000,-2.210000", "2026-06-13T14:00:30Z 41.375000,-2.220000"];

fn track(document: &Document) -> Vec<String> {
    let point = |point: &Point| {
        format!("{} {}", point.time.map_or("-".into(), |time| time.to_string()), point.position)
    };
    document.tracks.iter().flat_map(|track| &track.points).map(point).collect()
}

/// The same track as a FIT activity, byte by byte. The checksum is worked out as its protocol says.
fn fit() -> Vec<u8> {
    let mut records = vec![0x40, 0, 0, 20, 0, 4, 253, 4, 0x86, 0, 4, 0x85, 1, 4, 0x85, 6, 2, 0x84];
    let semicircles =
        |degrees: f64| ((degrees * 2f64.powi(31) / 180.0).round() as i32).to_le_bytes();
    let since_1989 = 1_781_359_200u32 - 631_065_600;
    for (second, lat, lon) in [
        (0, semicircles(41.37), semicircles(-2.21)),
        (10, i32::MAX.to_le_bytes(), i32::MAX.to_le_bytes()),
        (30, semicircles(41.375), semicircles(-2.22)),
    ] {
        records.extend(
            [&[0][..], &(since_1989 + second).to_le_bytes(), &lat, &lon, &2500u16.to_le_bytes()]
                .concat(),
        );
    }
    let mut file =
        [&[12, 0x20, 0x54, 0x08][..], &(records.len() as u32).to_le_bytes(), b".FIT", &records]
            .concat();
    let add = |crc: u16, &byte: &u8| {
        (0..8).fold(crc ^ u16::from(byte), |crc, _| (crc >> 1) ^ (0xa001 * (crc & 1)))
    };
    file.extend(file.iter().fold(0, add).to_le_bytes());
    file
}

fn zipped(files: &[(&str, &[u8])]) -> Vec<u8> {
    use std::io::Write;
    let mut archive = zip::ZipWriter::new_stream(Vec::new());
    for (name, bytes) in files {
        archive.start_file(*name, zip::write::SimpleFileOptions::default()).unwrap();
        archive.write_all(bytes).unwrap();
    }
    archive.finish().unwrap().into_inner()
}

/// The one track in every format.
fn samples() -> Vec<Vec<u8>> {
    let mut gzip = Vec::new();
    flate2::read::GzEncoder::new(GPX.as_bytes(), Default::default())
        .read_to_end(&mut gzip)
        .unwrap();
    let kmz = zipped(&[("files/icon.png", b"\x89PNG"), ("doc.kml", KML.as_bytes())]);
    [GPX, KML, GEOJSON, NMEA, CSV].map(Vec::from).into_iter().chain([fit(), gzip, kmz]).collect()
}
