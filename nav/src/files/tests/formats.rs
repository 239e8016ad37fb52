use super::*;

fn error(file: impl AsRef<[u8]>) -> String {
    read(file.as_ref()).unwrap_err().to_string()
}

#[test]
fn every_format_is_known_by_its_content() {
    for (index, sample) in samples().into_iter().enumerate() {
        let document = read(&sample[..]).unwrap();
        assert_eq!(
            (track(&document), document.notes.len()),
            (TRACK.map(String::from).into(), 0),
            "sample {index}"
        );
    }
}

#[test]
fn gpx_has_tracks_routes_and_waypoints() {
    let document = read(GPX.as_bytes()).unwrap();
    let names = [&document.waypoints[0].name, &document.routes[0].name, &document.tracks[0].name];
    assert_eq!(
        names.map(|name| name.as_deref().unwrap()),
        ["Port Olímpic", "Out & back", "Llaüt <1>"]
    );
    let first = &document.tracks[0].points[0];
    assert_eq!((first.sog.unwrap().mps(), &first.name, document.skipped.len()), (2.5, &None, 0));
}

#[test]
fn what_is_not_a_track_is_kept_as_what_it_is_or_counted() {
    let [kml, geojson, fit] =
        [KML.into(), GEOJSON.into(), fit()].map(|file| read(&file[..]).unwrap());
    assert_eq!(
        (kml.routes[0].name.as_deref(), kml.routes[0].points[0].position.lat()),
        (Some("Plan"), 41.3)
    );
    assert!(
        [&kml, &geojson]
            .iter()
            .all(|document| document.waypoints[0].name.as_deref() == Some("Port"))
    );
    assert!([&kml, &geojson, &fit].iter().all(|document| document.skipped.values().eq([&1])));
    assert_eq!(fit.tracks[0].points[0].sog.unwrap().mps(), 2.5);
}

#[test]
fn every_encoding_and_line_end_reads_the_same() {
    for sample in [GPX, KML, GEOJSON, NMEA, CSV] {
        let utf16 = |text: &str, bytes: fn(u16) -> [u8; 2]| -> Vec<u8> {
            text.encode_utf16().flat_map(bytes).collect()
        };
        let latin = |text: &str| text.chars().map(|c| c as u8).collect();
        let marked = format!("\u{feff}{sample}");
        for (index, bytes) in [
            marked.clone().into_bytes(),
            utf16(&marked, u16::to_le_bytes),
            utf16(sample, u16::to_be_bytes),
            sample.replace("UTF-8", "UTF-16").into_bytes(),
            sample.replace("UTF-8", "ISO-8859-1").into_bytes(),
            latin(&sample.replace("UTF-8", "ISO-8859-1")),
            latin(sample),
            sample.replace('\n', "\r").into_bytes(),
            sample.replace('ü', "u\u{308}").into_bytes(),
        ]
        .into_iter()
        .enumerate()
        {
            let (found, clean) = (read(&bytes[..]).unwrap(), read(sample.as_bytes()).unwrap());
            assert_eq!(
                Document { notes: Default::default(), ..found },
                clean,
                "way {index} of {sample:.30}"
            );
        }
    }
}

#[test]
fn a_code_page_is_guessed_aloud_and_can_be_named() {
    let text = CSV.replace("Llaüt", "Белый парус одинокий");
    let (bytes, _, _) = encoding_rs::WINDOWS_1251.encode(&text);
    let guessed = read(&bytes[..]).unwrap();
    assert_eq!(guessed.tracks[0].name.as_deref(), Some("Белый парус одинокий"));
    assert!(
        guessed
            .notes
            .iter()
            .any(|note| note.contains("windows-1251") && note.contains("the parameter encoding"))
    );
    let named =
        read_with(&bytes[..], &Options { encoding: "cp1251".parse().ok(), ..Options::default() })
            .unwrap();
    assert_eq!((named.tracks, named.notes.len()), (guessed.tracks, 0));
}

#[test]
fn bad_points_are_counted_and_the_rest_kept() {
    let file = r#"<gpx><trk><trkseg><trkpt lat="91" lon="0"><time>2026-06-01T10:00:00Z</time></trkpt>
        <trkpt lat="NaN" lon="0"/><trkpt lon="2"/>
        <trkpt lat="41,5" lon="2,5"><time>2026-06-01 10:00:01</time></trkpt>
        <trkpt lat="1" lon="2"><time>teatime</time></trkpt></trkseg></trk></gpx>"#;
    let document = read(file.as_bytes()).unwrap();
    assert_eq!(
        track(&document),
        ["2026-06-01T10:00:01Z 41.500000,2.500000", "- 1.000000,2.000000"]
    );
    assert!(document.skipped.values().eq(&[1, 2, 1]));
    assert!(
        document.notes.iter().eq([
            "1 times have no zone, and are taken as UTC; the parameter timezone names another"
        ])
    );
}

#[test]
fn a_file_cut_short_keeps_its_whole_points_and_says_so() {
    let cut = |text: &'static str, at| text.as_bytes()[..text.find(at).unwrap()].to_vec();
    for (file, points) in [
        (cut(GPX, "41.375"), 1),
        (cut(KML, "41.375"), 1),
        (cut(GEOJSON, "null"), 2),
        (fit()[..70].to_vec(), 1),
    ] {
        let document = read(&file[..]).unwrap();
        assert_eq!(track(&document), TRACK[..points]);
        assert!(document.skipped.keys().any(|reason| reason.contains("cut short")));
    }
}

#[test]
fn a_log_with_no_date_has_no_times_until_it_is_given_one() {
    let log = "$GPGLL,4122.2,N,00212.6,W,235959,A\n$GPGLL,4122.5,N,00213.2,W,000001,A\n";
    let undated = read(log.as_bytes()).unwrap();
    assert!(
        track(&undated).iter().all(|point| point.starts_with("- "))
            && undated.notes.iter().all(|note| note.contains("the parameter date"))
    );
    let dated = read_with(
        log.as_bytes(),
        &Options { date: "2025-12-31".parse().ok(), ..Options::default() },
    )
    .unwrap();
    assert!(track(&dated)[1].starts_with("2026-01-01T00:00:01Z"));
}

#[test]
fn other_files_are_refused_by_cause() {
    for (file, cause) in [
        (" \n".into(), "empty"),
        ("<TrainingCenterDatabase/>".into(), "<trainingcenterdatabase>"),
        ("Dear diary,\nwe sailed.".into(), "Dear diary"),
        (b"\x89PNG\r\n\x1a\n\0\0\0\r".to_vec(), "not text"),
        (r#"{"boats": 3}"#.into(), "no geometry"),
        (r#"{"crs":{"properties":{"name":"EPSG:3857"}},"features":[]}"#.into(), "EPSG:3857"),
        ("<gpx><trk></rte></gpx>".into(), "XML is broken"),
        (zipped(&[("xl/workbook.xml", b"")]), "save it as CSV"),
        (zipped(&[("doc.kml", &zipped(&[("doc.kml", KML.as_bytes())]))]), "not GPX"),
        (format!("<gpx>{}", "<a>".repeat(999)).into(), "nested deeper"),
        (format!(r#"{{"features":{}"#, "[".repeat(999)).into(), "nested deeper"),
    ] {
        assert!(error(&file).contains(cause), "{}", error(&file));
    }
}

#[test]
fn limits_hold_for_what_is_unpacked_too() {
    let padded = format!("{KML}{}", " ".repeat(3 << 20));
    let small = Options { most_bytes: 1 << 20, ..Options::default() };
    for file in [zipped(&[("doc.kml", padded.as_bytes())]), padded.into()] {
        assert_eq!(
            read_with(&file[..], &small).unwrap_err().to_string(),
            "the file holds more than the limit of 1 MiB"
        );
    }
    let few = Options { most_points: 1, ..Options::default() };
    assert!(
        samples()
            .iter()
            .all(|sample| matches!(read_with(&sample[..], &few), Err(ReadError::TooManyPoints(1))))
    );
}

#[test]
fn boats_of_one_name_are_told_apart_by_their_sail_numbers() {
    let document =
        read(&b"sail,boat,lat,lon\nFRA 59,Tern,1,2\nGBR 100,Tern,3,4\nFRA 59,Skua,5,6\n"[..])
            .unwrap();
    assert_eq!(document.tracks.iter().map(|track| track.points.len()).collect::<Vec<_>>(), [2, 1]);
}

#[test]
fn several_boats_are_never_merged_into_one() {
    let mut document =
        read(format!("{CSV}2026-06-13T14:00:10Z,1,2,Skua\n,1,2,Skua\n").as_bytes()).unwrap();
    assert!(
        document
            .fixes()
            .unwrap_err()
            .to_string()
            .ends_with(r#"the parameter track: 1 "Llaüt", 2 "Skua""#)
    );
    document.choose_track("skua").unwrap();
    assert_eq!((document.fixes().unwrap().len(), document.skipped["point with no time"]), (1, 1));
}

#[test]
fn timed_points_of_two_boats_make_two_tracks() {
    let folder = |boat| {
        format!(
            "<Folder><name>{boat}</name><Placemark><TimeSpan><begin>2026-06-13T14:00:00Z</begin>\
             </TimeSpan><Point><coordinates>2,41</coordinates></Point></Placemark></Folder>"
        )
    };
    let feature = |boat| {
        format!(
            r#"{{"properties":{{"boat":"{boat}","date":"2026-06-13","time":"14:00:00"}},
                "geometry":{{"type":"Point","coordinates":[2,41]}}}}"#
        )
    };
    let kml = format!("<kml>{}</kml>", ["Tern", "Skua"].map(folder).concat());
    for file in [kml, ["Tern", "Skua"].map(feature).concat()] {
        let document = read(file.as_bytes()).unwrap();
        assert!(
            document
                .tracks
                .iter()
                .map(|track| track.name.as_deref())
                .eq([Some("Tern"), Some("Skua")])
        );
        assert_eq!(track(&document), ["2026-06-13T14:00:00Z 41.000000,2.000000"; 2]);
    }
}
