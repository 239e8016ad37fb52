//! Trips: how the relay finds them, what their owners do to them, and who may read them.

use abeam_client::TripQuery;
use abeam_nav::{Bearing, Fix, LatLon, Time};
use abeam_protocol::TripId;
use abeam_protocol::api::{
    BuoyContent, BuoyKind, FileHints, NewNote, NewTrip, NewZone, PhotoHints, Trip, TripChanges,
    TripDetails, Visibility,
};
use abeam_testkit::shared_data;
use image::ImageEncoder;
use image::codecs::jpeg::JpegEncoder;

use crate::club::*;

pub(crate) const HOME: &str = "41.37,2.22";

/// So many hours after ten in the morning on a day in June.
pub(crate) fn hour(hours: f64) -> Time {
    "2026-06-21T08:00:00Z".parse::<Time>().unwrap().plus_seconds(3600.0 * hours)
}

/// A fix every ten seconds: 10.8 km east in an hour, an hour at anchor with a jittery receiver, and home.
pub(crate) fn day_out(from_hour: f64) -> Vec<Fix> {
    let fix = |step: u32| {
        let out_m = 30.0 * f64::from(step.min(360).min(1080 - step));
        let jitter_m = if (361..720).contains(&step) { f64::from(step * 7 % 13) } else { 0.0 };
        let at = place(HOME)
            .travel(Bearing::from_degrees(90.0), out_m)
            .travel(Bearing::from_degrees(f64::from(step * 101)), jitter_m);
        Fix::new(hour(from_hour + f64::from(step) / 360.0), at)
    };
    (0..=1080).map(fix).collect()
}

pub(crate) fn as_csv(fixes: &[Fix]) -> String {
    let row = |it: &Fix| format!("{},{:.7},{:.7}\n", it.time, it.position.lat(), it.position.lon());
    "time,lat,lon\n".to_owned() + &fixes.iter().map(row).collect::<String>()
}

/// Red above blue and twice as tall as it is wide, stored on its side as a phone does. `clock` has no zone.
pub(crate) fn snapshot(clock: &str) -> Vec<u8> {
    let entry = |tag: u16, kind: u16, count: u32, value: u32| {
        [&tag.to_le_bytes()[..], &kind.to_le_bytes(), &count.to_le_bytes(), &value.to_le_bytes()]
            .concat()
    };
    let (orientation, time) = (entry(0x112, 3, 1, 6), entry(0x132, 2, 20, 38));
    let exif =
        [&b"II*\0\x08\0\0\0\x02\0"[..], &orientation, &time, &[0; 4], clock.as_bytes(), &[0]]
            .concat();
    let picture = image::RgbImage::from_fn(400, 200, |x, _| {
        if x < 200 { [230, 20, 20] } else { [20, 20, 230] }.into()
    });
    let mut file = Vec::new();
    let mut encoder = JpegEncoder::new(&mut file);
    encoder.set_exif_metadata(exif).unwrap();
    picture.write_with_encoder(encoder).unwrap();
    file
}

async fn trips(sailor: &Sailor) -> Vec<Trip> {
    sailor.trips().await.unwrap().trips
}

async fn read(sailor: &Sailor, id: TripId) -> TripDetails {
    sailor.trip(id, &TripQuery::default()).await.unwrap()
}

fn km(trip: &Trip) -> f64 {
    (trip.figures.as_ref().unwrap().distance_m / 1000.0).round()
}

fn named(name: &str) -> TripChanges {
    let mut changes = TripChanges::new();
    changes.name = Some(name.into());
    changes
}

on_both_stores! {
    async fn trips_make_themselves_and_late_fixes_correct_them(club) {
        let ana = club.member("ana").await;
        let (tern, first, second) = (ana.launch("Tern", Visibility::Friends).await, day_out(0.0), day_out(24.0));
        club.upload(&tern, first[..180].iter().chain(&first[900..]).chain(&second).copied()).await;
        let before = trips(&ana).await;
        assert_eq!(before.iter().map(km).collect::<Vec<_>>(), [22.0, 11.0]);
        ana.change_trip(before[1].id, &named("Lunch")).await.unwrap();

        club.upload(&tern, first[180..900].iter().copied()).await;
        club.restart().await;
        let lunch = read(&ana, before[1].id).await;
        assert_eq!((&*lunch.trip.name, km(&lunch.trip), lunch.stops.len()), ("Lunch", 22.0, 1));
        let figures = lunch.trip.figures.clone().unwrap();
        assert!((figures.distance_m - 21_600.0).abs() < 100.0 && (figures.under_way_s - 7200.0).abs() < 60.0, "{figures:?}");
        assert_eq!(trips(&ana).await, [before[0].clone(), lunch.trip]);

        ana.delete_track(tern.id, hour(20.0)..=hour(30.0)).await.unwrap();
        assert_eq!(trips(&ana).await.len(), 1);
    }

    async fn an_owner_starts_ends_merges_imports_and_deletes(club) {
        let ana = club.member("ana").await;
        let tern = ana.launch("Tern", Visibility::Friends).await;
        club.upload(&tern, [0.0, 24.0, 48.0].into_iter().flat_map(day_out)).await;
        let [sunday, saturday, friday] = trips(&ana).await.try_into().unwrap();
        ana.add_note(saturday.id, &NewNote::new("Dolphins")).await.unwrap();
        assert_eq!(km(&ana.merge_trips(friday.id, sunday.id).await.unwrap()), 65.0);
        let weekend = read(&ana, friday.id).await;
        assert_eq!((trips(&ana).await.len(), weekend.stops.len(), &*weekend.notes[0].text), (1, 5, "Dolphins"));

        // A deleted trip does not come back from its fixes, but it can be imported again.
        ana.delete_trip(friday.id, false).await.unwrap();
        club.upload(&tern, day_out(0.0)).await;
        assert!(trips(&ana).await.is_empty() && status(ana.trip(friday.id, &TripQuery::default()).await) == 404);
        let import = async || ana.import_trip(tern.id, as_csv(&day_out(-24.0)).into(), &FileHints::new()).await.unwrap().trip;
        let thursday = import().await;
        assert_eq!((km(&thursday), import().await.id), (22.0, thursday.id));
        ana.delete_trip(thursday.id, true).await.unwrap();
        assert!(ana.track(tern.id, Time::MIN..=hour(-1.0)).await.unwrap().is_empty());

        let mut new = NewTrip::new();
        new.from = Some(now().plus_seconds(-600.0));
        let today = ana.start_trip(tern.id, &new).await.unwrap();
        assert!(today.under_way && status(ana.start_trip(tern.id, &NewTrip::new()).await) == 409);
        let run = (0..50).map(|it| Fix::new(today.from.plus_seconds(10.0 * f64::from(it)), place(HOME).travel(Bearing::NORTH, 40.0 * f64::from(it))));
        club.upload(&tern, run).await;
        let ended = ana.end_trip(today.id).await.unwrap();
        assert!(!ended.under_way && km(&ended) == 2.0 && trips(&ana).await == [ended]);
    }
}

#[tokio::test]
async fn a_trip_holds_what_happened_on_it() {
    let club = Club::open(&[]);
    let (ana, ben, cai) =
        (club.member("ana").await, club.member("ben").await, club.member("cai").await);
    ana.meet(&ben).await;
    let (day, north) =
        (day_out(0.0), |it: &Fix| Fix::new(it.time, it.position.travel(Bearing::NORTH, 80.0)));
    club.upload(&ana.launch("Tern", Visibility::Friends).await, day.clone()).await;
    for (owner, name, visibility) in [
        (&ben, "Petrel", Visibility::Friends),
        (&ben, "Secret", Visibility::Private),
        (&cai, "Stranger", Visibility::Public),
    ] {
        club.upload(&owner.launch(name, visibility).await, day[100..200].iter().map(north)).await;
    }
    ana.plan(Visibility::Private, &[HOME, &day[360].position.to_string(), "41,3"]).await;
    for time in [hour(1.5), hour(9.0)] {
        let mut buoy = BuoyContent::new(41.37, 2.35, BuoyKind::Anchorage, "Sand");
        buoy.observed = Some(time);
        ana.create_buoy(&buoy).await.unwrap();
    }
    let (id, mut hints) = (trips(&ana).await[0].id, PhotoHints::new());
    hints.utc_offset_s = Some(7200);
    ana.add_trip_photo(id, snapshot("2026:06:21 10:30:00"), &hints).await.unwrap();
    let corrupt =
        ana.add_trip_photo(id, snapshot("2026:06:21 10:30:00")[..90].to_vec(), &hints).await;
    assert!(corrupt.unwrap_err().to_string().contains("cannot be decoded"));

    let it = read(&ana, id).await;
    assert_eq!(
        it.meetings.iter().map(|it| (&*it.boat.name, it.distance_m)).collect::<Vec<_>>(),
        [("Petrel", 80.0)]
    );
    assert_eq!(
        it.arrivals
            .iter()
            .map(|it| (it.time.seconds_since(hour(0.0)) / 3600.0).round())
            .collect::<Vec<_>>(),
        [1.0, 3.0]
    );
    assert_eq!((it.buoys.len(), it.weather.len(), it.photos.len()), (1, 4, 1));
    let photo = &it.photos[0];
    assert_eq!((photo.taken, photo.photo.width, photo.photo.height), (Some(hour(0.5)), 200, 400));
    assert!(
        LatLon::new(photo.lat.unwrap(), photo.lon.unwrap()).unwrap().distance_m(day[180].position)
            < 1.0
    );

    // Its owner's friends are not the friends of whoever has a link.
    let mut telling = TripQuery::default();
    telling.key = Some(ana.link_trip(id).await.unwrap().key);
    assert!(club.visitor().trip(id, &telling).await.unwrap().meetings.is_empty());
}

#[tokio::test]
async fn a_trip_is_private_until_it_is_shared_and_zones_hold_even_then() {
    let club = Club::open(&[]);
    let (ana, ben, visitor, home) =
        (club.member("ana").await, club.member("ben").await, club.visitor(), place(HOME));
    ana.meet(&ben).await;
    club.upload(&ana.launch("Tern", Visibility::Public).await, day_out(0.0)).await;
    let (id, mut hints) = (trips(&ana).await[0].id, PhotoHints::new());
    hints.taken = Some(hour(0.05));
    ana.add_trip_photo(id, photo(), &hints).await.unwrap();
    ana.add_zone(&NewZone::new(home.lat(), home.lon(), 2000.0)).await.unwrap();
    assert!(
        trips(&ben).await.is_empty() && status(ben.trip(id, &TripQuery::default()).await) == 404
    );

    let (mut changes, mut by_link, mut as_shared) =
        (TripChanges::new(), TripQuery::default(), TripQuery::default());
    (changes.shared_with_friends, by_link.key, as_shared.shared) =
        (Some(true), Some(ana.link_trip(id).await.unwrap().key), true);
    ana.change_trip(id, &changes).await.unwrap();
    assert_eq!(trips(&ben).await[0].figures, None);
    let linked = visitor.trip(id, &by_link).await.unwrap();
    for it in [&read(&ben, id).await, &linked, &ana.trip(id, &as_shared).await.unwrap()] {
        assert!(
            it.track
                .concat()
                .iter()
                .all(|it| LatLon::new(it.lat, it.lon).unwrap().distance_m(home) > 2000.0)
        );
        assert_eq!((km(&it.trip), it.photos[0].lat, it.trip.from > hour(0.18)), (18.0, None, true));
    }
    let whole = read(&ana, id).await;
    assert!(km(&whole.trip) == 22.0 && whole.photos[0].lat.is_some());

    let path = &linked.photos[0].photo.path;
    visitor.download(path).await.unwrap();
    ana.unlink_trip(id).await.unwrap();
    assert_eq!(
        [status(visitor.trip(id, &by_link).await), status(visitor.download(path).await)],
        [404; 2]
    );
}

/// Takes the positions out of the file with none of Abeam's code, and adds up haversines.
fn distance_by_other_means_m(text: &str) -> f64 {
    let attribute =
        |tag: &str, name: &str| tag.split_once(name)?.1.split('"').next()?.parse::<f64>().ok();
    let gpx = text
        .split("<trkpt")
        .skip(1)
        .filter_map(|it| attribute(it, "lat=\"").zip(attribute(it, "lon=\"")));
    let degrees =
        |field: &str| field.parse::<f64>().ok().map(|it| (it / 100.0).floor() + it % 100.0 / 60.0);
    let sentences = text
        .lines()
        .filter(|it| it.starts_with("$GPGLL"))
        .map(|it| it.split(',').collect::<Vec<_>>());
    let places: Vec<_> =
        gpx.chain(sentences.filter_map(|it| degrees(it[1]).zip(degrees(it[3])))).collect();
    let step = |ends: &[(f64, f64)]| {
        let [(lat, lon), (to_lat, to_lon)] =
            [ends[0], ends[1]].map(|it| (it.0.to_radians(), it.1.to_radians()));
        let haversine = ((to_lat - lat) / 2.0).sin().powi(2)
            + lat.cos() * to_lat.cos() * ((to_lon - lon) / 2.0).sin().powi(2);
        2.0 * 6_371_009.0 * haversine.sqrt().asin()
    };
    places.windows(2).map(step).sum()
}

pub(crate) const RECORDINGS: [&str; 2] = ["gpx/strava-sailing-race.gpx", "nmea/signalk-plaka.log"];

/// The log has times of day and no date.
const DAY_OF_THE_LOG: &str = "2014-08-15";

#[tokio::test]
#[ignore = "needs ../shared/data"]
async fn real_recordings_are_as_long_as_another_calculation_says() {
    let club = Club::open(&[]);
    let (ana, mut hints) = (club.member("ana").await, FileHints::new());
    hints.date = Some(DAY_OF_THE_LOG.into());
    for path in RECORDINGS {
        let (boat, file) = (
            ana.launch("Tern", Visibility::Private).await.id,
            std::fs::read(shared_data(path)).unwrap(),
        );
        let expected_m = distance_by_other_means_m(&String::from_utf8_lossy(&file));
        let distance_m =
            ana.import_trip(boat, file, &hints).await.unwrap().trip.figures.unwrap().distance_m;
        println!("{path}: {distance_m} m against {expected_m:.0} m");
        assert!(
            (distance_m / expected_m - 1.0).abs() < 0.02,
            "{path}: {distance_m} m against {expected_m} m"
        );
    }
}
