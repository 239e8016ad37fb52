//! Real recordings, against what their catalogue and gpsd say is in them.

use std::collections::BTreeMap;

use abeam_nav::files::{self, Document, Point};
use abeam_nav::instruments::{Dialect, InstrumentDecoder, Observation};
use abeam_nav::{Time, plausibility};
use abeam_testkit::shared_data;
use serde_json::Value;

fn text(path: &str) -> String {
    String::from_utf8_lossy(&std::fs::read(shared_data(path)).unwrap()).into_owned()
}

fn read(path: &str) -> Document {
    files::read(std::fs::File::open(shared_data(path)).unwrap())
        .unwrap_or_else(|error| panic!("{path}: {error}"))
}

fn points(document: &Document) -> Vec<&Point> {
    document
        .tracks
        .iter()
        .chain(&document.routes)
        .flat_map(|path| &path.points)
        .chain(&document.waypoints)
        .collect()
}

/// The number before a word, as in "511 points".
fn count(facts: &str, word: &str) -> Option<usize> {
    let words: Vec<_> = facts.split([' ', ',', ';']).collect();
    words.windows(2).find(|pair| pair[1] == word)?[0].parse().ok()
}

fn check(path: &str, facts: &str) {
    let document = read(path);
    let points = points(&document);
    let expected = count(facts, "points").or(count(facts, "rows")).unwrap_or(0);
    // The catalogue counts a log's RMC sentences. Some logs have other positions between them.
    let has_more = path.contains("humminbird") || path.contains("gp-320fw");
    assert!(
        points.len() == expected || has_more && points.len() > expected,
        "{path}: {} points",
        points.len()
    );
    for (word, found) in [
        ("trk", document.tracks.len()),
        ("boats", document.tracks.len()),
        ("features", document.tracks.len()),
        ("rte", document.routes.len()),
        ("wpt", document.waypoints.len()),
    ] {
        assert!(
            count(facts, word).is_none_or(|expected| expected == found),
            "{path}: {found} {word}"
        );
    }
    assert!(!document.skipped.contains_key("sentence with a wrong checksum"), "{path}");

    for (axis, of) in
        [("lat ", (|it| it.position.lat()) as fn(&&Point) -> f64), ("lon ", |it| it.position.lon())]
    {
        let Some((least, rest)) =
            facts.split_once(axis).and_then(|(_, range)| range.split_once(".."))
        else {
            continue;
        };
        let most = rest.split([',', ' ']).next().unwrap();
        let found = [f64::min, f64::max].map(|pick| points.iter().map(of).reduce(pick).unwrap());
        let slack = if has_more { 6e-5 } else { 6e-6 };
        assert!(
            [least, most]
                .iter()
                .zip(found)
                .all(|(it, found)| (it.parse::<f64>().unwrap() - found).abs() < slack),
            "{path}: {axis}{found:?}"
        );
    }
    let times = || points.iter().filter_map(|point| point.time);
    let stated: Vec<_> =
        facts.split([' ', ';']).filter_map(|word| Time::parse_assuming_utc(word).ok()).collect();
    match stated[..] {
        [first, last] if has_more => assert!(
            times().any(|it| it == first || it.seconds_since(first).abs() < 1.0)
                && times().max() >= Some(last),
            "{path}"
        ),
        [first, last] => {
            assert_eq!((times().min(), times().max()), (Some(first), Some(last)), "{path}")
        }
        _ if facts.contains("no times") => assert_eq!(times().count(), 0, "{path}"),
        _ => {}
    }
}

#[test]
#[ignore = "needs ../shared/data"]
fn every_track_route_and_log_agrees_with_the_catalogue() {
    let (mut folder, mut checked) = (String::new(), 0);
    for line in text("SOURCES.md").lines() {
        folder = line.strip_prefix("## ").map_or(folder, str::to_owned);
        let cells: Vec<_> = line.split('|').map(str::trim).collect();
        let [_, name, _, _, _, facts, _] = cells[..] else { continue };
        let has_positions = [" points", "no positions", "top speed", " sentences"]
            .iter()
            .any(|it| facts.contains(it));
        if has_positions && name.starts_with('`') {
            check(&format!("{folder}{}", name.trim_matches('`')), facts);
            checked += 1;
        }
    }
    assert_eq!(checked, 32);
}

#[test]
#[ignore = "needs ../shared/data"]
fn a_log_with_no_date_has_the_catalogues_times_of_day_and_its_readings() {
    let mut options = files::Options::default();
    options.date = "2014-07-01".parse().ok();
    let fixes = files::read_with(text("nmea/signalk-plaka.log").as_bytes(), &options)
        .unwrap()
        .fixes()
        .unwrap();
    assert_eq!(
        [0, 2835].map(|index| fixes[index].time.to_string()),
        ["2014-07-01T09:55:59Z", "2014-07-01T11:32:45Z"]
    );
    assert!(
        fixes
            .iter()
            .filter(|fix| fix.readings.wind.is_some() && fix.readings.depth_m.is_some())
            .count()
            > 2700
    );
}

#[test]
#[ignore = "needs ../shared/data"]
fn no_fix_of_a_foiler_a_windsurfer_or_an_ocean_racer_is_taken_for_a_spike() {
    for path in [
        "regatta/prada-cup-2021-rr1-race1/USA.csv",
        "gpx/coros-windsurf.gpx",
        "regatta/vendee-globe-2024/positions.csv",
    ] {
        for track in read(path).tracks {
            let mut fixes: Vec<_> = track.points.iter().filter_map(Point::fix).collect();
            fixes.sort_by_key(|fix| fix.time);
            let mut sentry = plausibility::SpikeFilter::default();
            assert!(fixes.iter().all(|&fix| sentry.believes(fix)), "{path}: {:?}", track.name);
            assert_eq!(plausibility::without_spikes(fixes.clone()).len(), fixes.len());
        }
    }
}

fn decoded_by_gpsd(path: &str, class: &str) -> Vec<Value> {
    let objects = text(path)
        .lines()
        .filter_map(|line| serde_json::from_str(line).ok())
        .collect::<Vec<Value>>();
    objects.into_iter().filter(|object| object["class"] == class).collect()
}

#[test]
#[ignore = "needs ../shared/data"]
fn positions_agree_with_gpsd() {
    for log in ["ait250", "humminbird-M37", "gp-320fw-2019-04-06-overflow"] {
        let (path, mut compared) = (format!("nmea/gpsd-{log}.log"), 0);
        let ours = read(&path).tracks.remove(0).points;
        for theirs in decoded_by_gpsd(&format!("{path}.chk"), "TPV") {
            let Some((lat, lon)) = theirs["lat"].as_f64().zip(theirs["lon"].as_f64()) else {
                continue;
            };
            let time = theirs["time"].as_str().map(|text| text.parse::<Time>().unwrap());
            let agrees = |it: &Point| {
                (it.position.lat() - lat).abs() < 1e-8
                    && (it.position.lon() - lon).abs() < 1e-8
                    && time.is_none_or(|time| it.time == Some(time))
            };
            assert!(ours.iter().any(agrees), "{log}: {theirs}");
            compared += 1;
        }
        assert!(compared + 1 >= ours.len(), "{log}: only {compared} were compared");
    }
}

#[test]
#[ignore = "needs ../shared/data"]
fn ais_agrees_with_gpsd() {
    for (log, check) in [
        ("gpsd-sample.aivdm", "gpsd-sample.aivdm.js.chk"),
        ("gpsd-ait250.log", "gpsd-ait250.log.chk"),
    ] {
        // Each vessel's name and its reports in order. gpsd does not tell the boat's own from the others.
        let heard = |dialect, text: String| {
            let (mut listener, mut vessels) =
                (InstrumentDecoder::new(dialect), BTreeMap::<_, (_, Vec<_>)>::new());
            for line in
                text.lines().map(|line| line.split('*').next().unwrap().replace("VDO", "VDM"))
            {
                for heard in listener.hear(&line) {
                    let Observation::Vessel(vessel, _) = heard else { continue };
                    let (name, fixes) = vessels.entry(vessel.mmsi).or_default();
                    *name = vessel.name;
                    fixes.extend(vessel.fix);
                }
            }
            vessels
        };
        let (ours, mut theirs) =
            (heard(Dialect::Nmea, text(&format!("nmea/{log}"))), BTreeMap::<_, Vec<_>>::new());
        for report in decoded_by_gpsd(&format!("nmea/{check}"), "AIS") {
            let (mmsi, kind) =
                (report["mmsi"].as_u64().unwrap() as u32, report["type"].as_u64().unwrap());
            if let (5 | 19 | 24, Some(name)) = (kind, report["shipname"].as_str()) {
                assert_eq!(ours[&mmsi].0.as_deref(), Some(name.trim()));
            }
            let (degree, unit) =
                if report["scaled"] == true { (1.0, 1.0) } else { (600_000.0, 10.0) };
            let values = [
                ("lat", degree),
                ("lon", degree),
                ("speed", unit),
                ("course", unit),
                ("heading", 1.0),
            ];
            let values = values.map(|(key, scale)| report[key].as_f64().map(|value| value / scale));
            if matches!(kind, 1..=3 | 18 | 19 | 27) && values[0].is_some_and(|lat| lat <= 90.0) {
                theirs
                    .entry(mmsi)
                    .or_default()
                    .push((values, if kind == 27 { 1e-4 } else { 1e-7 }));
            }
        }
        assert!(theirs.len() >= 10);
        for (mmsi, (_, fixes)) in &ours {
            // gpsd repeats a report now and then.
            let (mut fixes, mut reports) = (fixes.clone(), theirs.remove(mmsi).unwrap_or_default());
            fixes.dedup_by_key(|it| (it.position, it.sog, it.cog, it.heading));
            reports.dedup();
            assert_eq!(fixes.len(), reports.len(), "{log}: {mmsi}");
            for (fix, (values, slack)) in fixes.iter().zip(reports) {
                let [cog, heading] =
                    [fix.cog, fix.heading].map(|it| it.map(|bearing| bearing.degrees()));
                let found = [
                    Some(fix.position.lat()),
                    Some(fix.position.lon()),
                    fix.sog.map(|it| it.knots()),
                    cog,
                    heading,
                ];
                for ((found, value), unknown) in
                    found.into_iter().zip(values).zip([91.0, 181.0, 102.3, 360.0, 511.0])
                {
                    assert!(
                        (found.unwrap_or(unknown) - value.unwrap_or(unknown)).abs() < slack,
                        "{log}: {mmsi}: {fix:?}"
                    );
                }
            }
        }
        assert!(theirs.is_empty(), "{log}: not heard: {theirs:?}");
        // The same vessels must come by way of gpsd's own JSON.
        assert!(
            heard(Dialect::Gpsd, text(&format!("nmea/{check}")).replace('*', ""))
                .keys()
                .all(|mmsi| ours.contains_key(mmsi))
        );
    }
}
