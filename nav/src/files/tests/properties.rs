use proptest::prelude::*;
use proptest::sample::{Index, select};
use proptest::test_runner::RngSeed;

use super::*;
use crate::{LatLon, Time};

fn point() -> impl Strategy<Value = Point> {
    let maybe = |range: std::ops::Range<f64>| prop::option::of(range);
    let numbers = [
        0.0..60.0,
        0.0..360.0,
        0.0..360.0,
        0.0..360.0,
        0.0..60.0,
        0.0..999.0,
        -2.0..35.0,
        -90.0..90.0,
    ]
    .map(maybe);
    let lon = prop_oneof![-180.0..=180.0, Just(180.0), Just(1e-9)];
    (-90.0..=90.0, lon, 0..4_000_000_000_000i64, numbers).prop_map(|(lat, lon, ms, numbers)| {
        let mut point = Point {
            time: Some(Time::from_unix_ms(ms)),
            ..Point::at(LatLon::new(lat, lon).unwrap())
        };
        point.set_numbers(numbers);
        point
    })
}

fn written(format: Format, tracks: &[Path]) -> Vec<u8> {
    let mut file = Vec::new();
    let mut writer = format.writer(&mut file).unwrap();
    for track in tracks {
        writer.begin_track(track.name.as_deref().unwrap()).unwrap();
        track.points.iter().for_each(|point| writer.point(point).unwrap());
    }
    writer.finish().unwrap();
    drop(writer);
    file
}

#[test]
fn a_name_is_never_a_formula_in_a_spreadsheet() {
    let track = Path { name: Some("=HYPERLINK(\"x\")".into()), points: vec![Point::default()] };
    assert!(
        String::from_utf8(written(Format::Csv, &[track]))
            .unwrap()
            .contains("\r\n\"'=HYPERLINK(\"\"x\"\")\",")
    );
}

proptest! {
    #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(6), failure_persistence: None, ..Default::default() })]

    #[test]
    fn export_and_then_import_loses_nothing(
        format in select(&[Format::Gpx, Format::GeoJson, Format::Csv][..]),
        tracks in prop::collection::btree_map("[-=@'\"<&a-zé⛵]([ ,;<>&'\"a-z]{0,8}[a-z\"])?", prop::collection::vec(point(), 1..8), 1..4),
    ) {
        let tracks: Vec<_> = tracks.into_iter().map(|(name, points)| Path { name: Some(name), points }).collect();
        let document = read(&written(format, &tracks)[..]).unwrap();
        prop_assert!(document.skipped.is_empty() && document.notes.is_empty());
        prop_assert_eq!(document.tracks.len(), tracks.len());
        for (found, track) in document.tracks.iter().zip(&tracks) {
            prop_assert_eq!((&found.name, found.points.len()), (&track.name, track.points.len()));
            for (found, point) in found.points.iter().zip(&track.points) {
                prop_assert_eq!((found.time, found.position), (point.time, point.position));
                for (found, number) in found.numbers().into_iter().zip(point.numbers()) {
                    prop_assert!((found.unwrap_or(-999.0) - number.unwrap_or(-999.0)).abs() < 1e-9);
                }
            }
        }
    }

    #[test]
    fn damage_never_panics_or_invents_points(
        damage in prop::collection::vec((any::<Index>(), prop_oneof![any::<u8>(), select(&b"\"<>,:[{-.0\n"[..])]), 1..5),
        cut in prop::option::weighted(0.2, any::<Index>()),
    ) {
        for mut file in samples() {
            damage.iter().for_each(|(at, byte)| *at.get_mut(&mut file) = *byte);
            file.truncate(cut.map_or(usize::MAX, |cut| cut.index(file.len())));
            prop_assert!(read(&file[..]).map_or(0, |document| track(&document).len()) <= 4);
        }
    }

    #[test]
    fn no_cell_panics(cells in prop::collection::vec("[-0-9:./ ,°'NSEWTZ+apmé年utc]{0,22}|[0-9]{1,19}", 6)) {
        let file = format!("date;time;lat;lon;position;sog\n{0}\n{0}", cells.join(";"));
        let options = Options { date: Some(Day::ANY), ..Options::default() };
        prop_assert!(read_with(file.as_bytes(), &options).map_or(0, |document| track(&document).len()) <= 2);
        for cell in &cells {
            read(format!("<gpx><wpt lat='1' lon='2'><time>{cell}</time></wpt></gpx>").as_bytes()).unwrap();
        }
    }
}
