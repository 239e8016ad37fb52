//! Backup, restore and retention.

use std::collections::BTreeMap;
use std::io::Read;

use abeam_nav::{Bearing, Fix, Time};
use abeam_protocol::api::{BuoyKind, NewZone, Visibility};
use abeam_testkit::Mongod;
use serde_json::Value;

use crate::club::*;
use crate::regattas::{Meeting, minutes_ago, track};

/// Every file of each sailor's export, and the answers that depend on the store's indexes.
async fn all_that_is_known(
    club: &Club,
    sailors: &[&Sailor],
    paths: &[String],
) -> (Vec<BTreeMap<String, Vec<u8>>>, Vec<Value>) {
    let (mut exports, mut answers) = (Vec::new(), Vec::new());
    for sailor in sailors {
        let bytes = club
            .request("GET", "/api/v1/me/export")
            .bearer_auth(sailor.bearer())
            .send()
            .await
            .unwrap()
            .bytes()
            .await
            .unwrap();
        let mut zip = zip::ZipArchive::new(std::io::Cursor::new(bytes)).unwrap();
        let names: Vec<String> = zip.file_names().map(|it| it.unwrap().into()).collect();
        let read = |name: String| {
            let mut bytes = Vec::new();
            zip.by_name(&name).unwrap().read_to_end(&mut bytes).unwrap();
            (name, bytes)
        };
        exports.push(names.into_iter().map(read).collect());
    }
    for path in paths {
        let (status, body) = answer(
            club.request("GET", &format!("/api/v1/{path}")).bearer_auth(sailors[0].bearer()),
        )
        .await;
        assert_eq!(status, 200, "{path}");
        answers.push(body);
    }
    (exports, answers)
}

#[tokio::test]
async fn a_club_moves_from_sqlite_to_mongodb_and_back_with_nothing_changed() {
    let mut club = Club::open(&[]);
    let (admin, meeting, ana) = (
        club.log_in("admin").await,
        Meeting::call(&club, |_| {}).await,
        club.moderator("ana").await,
    );
    let (race, tern) = (meeting.race(minutes_ago(30.0)).await, meeting.enter("Tern").await);
    club.upload(&tern, track(minutes_ago(30.0), 4.0, 520)).await;
    let long = (0..12_000).map(|it| {
        Fix::new(
            minutes_ago(600.0).plus_seconds(it.into()),
            place(BARCELONA).travel(Bearing::NORTH, it.into()),
        )
    });
    club.upload(&ana.launch("Skua", Visibility::Private).await, long).await;
    ana.meet(&meeting.organiser).await;
    ana.add_zone(&NewZone::new(41.0, 2.0, 300.0)).await.unwrap();
    ana.plan(Visibility::Public, &[BARCELONA, "41.4,2.3"]).await;
    ana.add_photo(ana.drop_buoy(BARCELONA, BuoyKind::Jellyfish).await.id, photo()).await.unwrap();
    let paths = [
        "buoys?bbox=2,41,3,42&kind=jellyfish",
        "routes?bbox=2,41,3,42",
        "admin/audit",
        &format!("races/{race}/results"),
    ]
    .map(String::from);
    let sailors = [&admin, &ana, &meeting.organiser];
    // Counts of reports are since a relay started.
    club.restart().await;
    let before = all_that_is_known(&club, &sailors, &paths).await;
    assert!(before.0[1].len() >= 3 && before.1[0]["buoys"].as_array().unwrap().len() == 1);

    let mongod = Mongod::start();
    let [first, second, sqlite] =
        ["first", "second", "again.db"].map(|it| club.folder.path().join(it).display().to_string());
    let mut from = (club.store().to_owned(), None);
    for (backup, to) in [(&first, mongod.url()), (&second, sqlite)] {
        let said = output_of(&mut abeam(&["backup", backup, "--store", &from.0]));
        assert!(said.contains("2 pictures and 12057 fixes"), "{said}");
        output_of(&mut abeam(&["restore", backup, "--store", &to]));
        let moved = Club::open(&["--store", &to]);
        assert!(all_that_is_known(&moved, &sailors, &paths).await == before, "in {to}");
        from = (to, Some(moved));
    }
    from.1.unwrap().report(&tern, place(BARCELONA)).await;

    let rubbish = club.file("rubbish", "x".repeat(9000)).display().to_string();
    for (arguments, cause) in [
        (["backup", &first, "--store", club.store()], "is there already"),
        (["backup", &format!("{first}.new"), "--store", "no-such.db"], "No such file"),
        (["restore", &first, "--store", &mongod.url()], "not empty"),
        (["restore", &rubbish, "--store", ":memory:"], "not a database"),
    ] {
        let complaint = complaint_of(&mut abeam(&arguments));
        assert!(complaint.contains(cause), "{complaint}");
    }
}

#[tokio::test]
async fn a_restore_that_was_cut_short_is_refused_by_a_relay_and_can_be_run_again() {
    let (club, mongod) = (Club::open(&[]), Mongod::start());
    let backup = club.folder.path().join("backup").display().to_string();
    output_of(&mut abeam(&["backup", &backup, "--store", club.store()]));
    let restore = || output_of(&mut abeam(&["restore", &backup, "--store", &mongod.url()]));
    restore();
    let settings = mongodb::Client::with_uri_str(mongod.url())
        .await
        .unwrap()
        .database("abeam")
        .collection("settings");
    settings.insert_one(mongodb::bson::doc! { "_id": "restoring", "body": {} }).await.unwrap();

    let complaint =
        complaint_of(&mut abeam(&["relay", "--listen", "127.0.0.1:0", "--store", &mongod.url()]));
    assert!(complaint.contains("a restore into it did not finish"), "{complaint}");
    restore();
    Club::open(&["--store", &mongod.url()]).log_in("admin").await;
}

#[tokio::test]
async fn fixes_are_kept_for_as_many_days_as_the_relay_is_told() {
    for mut club in [Club::open, Club::on_mongodb].map(|open| open(&["--keep-tracks-days", "30"])) {
        let ana = club.member("ana").await;
        let (tern, times) = (
            ana.launch("Tern", Visibility::Private).await,
            [400.0, 30.01, 29.99].map(|days| minutes_ago(1440.0 * days)),
        );
        club.upload(&tern, times.map(|time| Fix::new(time, place(BARCELONA)))).await;
        club.restart().await;
        let (ana, kept) = (ana.at(&club), |fixes: Vec<abeam_protocol::api::Position>| {
            fixes.iter().map(|it| it.time).eq([times[2]])
        });
        poll(async || kept(ana.track(tern.id, Time::MIN..=Time::MAX).await.unwrap()).then_some(()))
            .await;
    }
}
