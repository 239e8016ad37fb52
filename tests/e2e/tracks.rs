//! Tracks in and out as files, and what is left out of them.

use abeam_nav::files::{self, Format};
use abeam_nav::{Bearing, Fix, Time};
use abeam_protocol::api::{FileHints, Position, TrackPage, Visibility};
use serde_json::Value;

use crate::club::*;

/// As a German spreadsheet saves it.
const TABLE: &[u8] = b"Logbuch M\xf6we\r\n\r\nDatum;Uhrzeit;Breite;L\xe4nge;SOG;Tiefe\r\n\
    01/07/2023;12:58:00;53\xb032,700'N;9\xb048,300'E;4,5;3,2\r\n\
    01/07/2023;12:58:10;53\xb032,712'N;9\xb048,300'E;4,6;3,1\r\n\
    01/07/2023;12:58:20;;;;\r\n";

on_both_stores! {
    async fn a_file_is_uploaded_with_what_it_does_not_say_and_exported_whole(club) {
        let ana = club.member("ana").await;
        let (tern, mut hints) = (ana.launch("=Möwe", Visibility::Private).await, FileHints::new());
        let refusal = ana.upload_track(tern.id, TABLE.into(), &hints).await.unwrap_err().to_string();
        assert!(refusal.contains("01/07/2023") && refusal.contains("parameter date_order"), "{refusal}");
        (hints.date_order, hints.timezone) = (Some("dmy".into()), Some("+02:00".into()));
        for _ in 0..2 {
            let uploaded = ana.upload_track(tern.id, TABLE.into(), &hints).await.unwrap();
            assert_eq!((uploaded.stored, uploaded.skipped[0].count), (2, 1));
        }
        let track = ana.track(tern.id, Time::MIN..=Time::MAX).await.unwrap();
        let [_, last] = &track[..] else { panic!("{track:?}") };
        assert_eq!((last.time.to_string(), last.lat, last.sog_kn, last.depth_m), ("2023-07-01T10:58:10Z".into(), 53.5452, Some(4.6), Some(3.1)));

        for format in [Format::Gpx, Format::GeoJson, Format::Csv] {
            let mut file = files::read(&ana.track_as(tern.id, Time::MIN..=Time::MAX, format).await.unwrap()[..]).unwrap();
            assert_eq!(file.fixes().unwrap().into_iter().map(Position::from).collect::<Vec<_>>(), track);
            assert_eq!(file.tracks[0].name.as_deref(), Some("=Möwe"));
        }
    }

    async fn a_wrong_stretch_of_track_can_be_deleted(club) {
        let ana = club.member("ana").await;
        let (tern, start) = (ana.launch("Tern", Visibility::Public).await, now().plus_seconds(-600.0));
        let at = |second: i64| start.plus_ms(1000 * second);
        club.upload(&tern, (0..300).map(|second| Fix::new(at(second), place(BARCELONA)))).await;
        ana.delete_track(tern.id, at(2)..=at(200)).await.unwrap();
        ana.delete_track(tern.id, at(203)..=Time::MAX).await.unwrap();
        assert_eq!(ana.boat(tern.id).await.unwrap().position.unwrap().time, at(202));
        club.restart().await;
        let left = ana.track(tern.id, Time::MIN..=Time::MAX).await.unwrap();
        assert!(left.iter().map(|fix| fix.time).eq([0, 1, 201, 202].map(at)), "{left:?}");
    }

    async fn spikes_stay_out_of_every_page_and_a_boat_that_went_by_road_is_found(club) {
        let ana = club.member("ana").await;
        let (tern, start) = (ana.launch("Tern", Visibility::Public).await, now().plus_seconds(-1000.0));
        let is_spike = |second: &i64| matches!(second, 0 | 20 | 48..=55 | 199);
        let fix = |second: i64| {
            let water = place(if second < 100 { BARCELONA } else { "39.5,2.6" });
            let off_m = if is_spike(&second) { 20_000.0 } else { 0.0 };
            Fix::new(start.plus_ms(1000 * second), water.travel(Bearing::NORTH, 25.7 * second as f64 + off_m))
        };
        let mut shown = Vec::new();
        for second in 0..200 {
            club.upload(&tern, [fix(second)]).await;
            shown.push(ana.boat(tern.id).await.unwrap().position.unwrap().time.seconds_since(start) as i64);
        }
        assert!(!shown[2..].iter().any(is_spike) && shown[199] == 198, "{shown:?}");

        let (mut next, mut seconds) = (Some(format!("/api/v1/boats/{}/track?limit=7", tern.id)), Vec::new());
        while let Some(path) = next {
            let page: TrackPage = club.visitor().next_page(&path).await.unwrap();
            seconds.extend(page.fixes.iter().map(|fix| fix.time.seconds_since(start) as i64));
            next = page.next;
        }
        assert_eq!(seconds, (0..200).filter(|second| !is_spike(second)).collect::<Vec<_>>());
        let raw = format!("/api/v1/boats/{}/track?raw=true", tern.id);
        assert_eq!(ana.next_page::<TrackPage>(&raw).await.unwrap().fixes.len(), 200);
        assert_eq!(status(club.visitor().next_page::<TrackPage>(&raw).await), 403);
    }
}

#[test]
fn the_commands_take_the_same_hints_and_leave_spikes_out_of_the_distance() {
    let folder = tempfile::tempdir().unwrap();
    let (table, gpx) = (folder.path().join("log.dat"), folder.path().join("log.gpx"));
    let spike_and_on =
        b"01/07/2023;12:58:30;54;10;;\r\n01/07/2023;12:58:40;53 32,76N;9 48,3E;;\r\n";
    std::fs::write(&table, [TABLE, spike_and_on].concat()).unwrap();
    assert!(
        complaint_of(abeam(&["convert"]).args([&table, &gpx])).contains("--date-order")
            && !gpx.exists()
    );
    output_of(
        abeam(&["convert", "--date-order", "dmy", "--timezone", "Europe/Berlin"])
            .args([&table, &gpx]),
    );
    let found: Value =
        serde_json::from_str(&output_of(abeam(&["inspect", "--json"]).arg(&gpx))).unwrap();
    let track = &found["tracks"][0];
    assert_eq!(
        (&track["fixes"][0]["time"], &track["fixes"][0]["depth_m"]),
        (&"2023-07-01T10:58:00Z".into(), &3.2.into())
    );
    assert_eq!((&track["distance_m"], &track["spikes"]), (&111.0.into(), &1.into()));
}

#[test]
fn the_benchmarks_of_files_and_of_a_backlog_run() {
    // Their exit status is their verdict on the timings, which no test depends on.
    abeam_testkit::Process::start(&mut abeam(&["bench", "files", "--points", "20"]))
        .line_with("nmea ");
    let backlog = ["bench", "backlog", "--seconds", "5000", "--store", ":memory:"];
    abeam_testkit::Process::start(&mut abeam(&backlog)).line_with("5000 fixes drained");
}
