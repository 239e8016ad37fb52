//! A relay that is killed, and a store that goes away, hangs, changes its primary or fills its disk.

use std::io::Write;
use std::path::Path;
use std::process::Command;
use std::time::{Duration, Instant};

use abeam_client::Feed;
use abeam_nav::{Bearing, Fix};
use abeam_protocol::api::Visibility;
use abeam_testkit::{Mongod, ran_in_isolation};
use tokio::time::sleep;

use super::Ledger;
use crate::club::*;
use crate::replicas::Replicas;

const OUTAGE: Duration = Duration::from_secs(60);

async fn is_killed_twenty_times(mut club: Club) {
    let (ledger, mut dice) = (Ledger::open(&club).await, fastrand::Rng::with_seed(1));
    for _ in 0..20 {
        ledger.goes_on().await;
        sleep(Duration::from_millis(dice.u64(0..300))).await;
        club.restart().await;
    }
    ledger.close(&club).await;
}

/// It mostly waits for clients to come back, so the two stores share a test.
#[tokio::test]
async fn twenty_kills_at_random_moments_lose_and_double_nothing_on_either_store() {
    let [sqlite, mongodb] = [Club::open(&[]), Club::on_mongodb(&[])].map(is_killed_twenty_times);
    tokio::join!(sqlite, mongodb);
}

/// `signal` is what happens to MongoDB.
async fn outlasts(signal: &str) {
    let mut club = Club::on_mongodb(&[]);
    let (ledger, ana) = (Ledger::open(&club).await, club.member("ana").await);
    let (tern, flood) = (
        ana.launch("Tern", Visibility::Public).await,
        ana.launch("Flood", Visibility::Private).await,
    );
    let (mut stream, mut feed) =
        (club.visitor().watch_barcelona().await, Feed::open(&club.url, tern.tracker_key.clone()));
    ledger.goes_on().await;
    let (before_mib, began) = (club.relay.memory_mib(), Instant::now());
    club.mongod.as_ref().unwrap().process.signal(signal);

    // Twice as many fixes as the relay will hold, from a client that does not wait for answers.
    let flooder = abeam_client::Stream::open(
        &club.url,
        abeam_client::Identity::tracker(flood.tracker_key.clone()),
    );
    for round in 0.. {
        let fix = Fix::new(now(), place(BARCELONA).travel(Bearing::NORTH, f64::from(round)));
        feed.push(fix);
        let is_seen =
            until(&mut stream, |all| all.boat(tern.id).is_some_and(|it| it.fix.time == fix.time));
        tokio::select! { () = is_seen => {} () = async { loop { feed.next().await.unwrap(); } } => {} }
        for batch in (0..20).filter(|_| round < 20) {
            let old = (0..1000).map(|it| {
                (&Fix::new(fix.time.plus_ms(-86_400_000 - 1000 * batch - it), fix.position)).into()
            });
            flooder.send(abeam_protocol::stream::Batch::new(0, old.collect()));
        }
        if began.elapsed() > OUTAGE {
            break;
        }
        sleep(Duration::from_secs(1)).await;
    }
    assert!(ledger.refusals() >= 2 && club.metric("journal_fixes").await <= 200_000);
    assert_eq!(answer(club.request("GET", "/readyz")).await.0, 503);
    assert!(ana.boat(tern.id).await.unwrap().position.is_some());
    assert!(
        club.relay.memory_mib() < before_mib + 150,
        "from {before_mib} MiB to {}",
        club.relay.memory_mib()
    );

    match signal {
        "STOP" => club.mongod.as_ref().unwrap().process.signal("CONT"),
        _ => club.mongod.as_mut().unwrap().restart(),
    }
    ledger.goes_on().await;
    ledger.close(&club).await;
}

#[tokio::test]
async fn the_live_picture_outlasts_a_minute_of_mongodb_down_or_hanging_and_writes_come_back() {
    tokio::join!(outlasts("KILL"), outlasts("STOP"));
}

#[tokio::test]
async fn a_failover_loses_nothing_that_was_acknowledged() {
    let mut set = Replicas::start(3).await;
    let club = Club::open(&["--store", &set.url()]);
    let ledger = Ledger::open(&club).await;
    for _ in 0..2 {
        ledger.goes_on().await;
        let primary = set.primary().await;
        set.0[primary].process.kill();
        assert_ne!(set.primary().await, primary);
        ledger.goes_on().await;
        set.0[primary].restart();
    }
    ledger.close(&club).await;
}

/// Mounts a small disk, and later takes all the room that is left on it.
async fn fills(megabytes: u32, open: impl FnOnce(&Path) -> Club) {
    let disk = tempfile::tempdir().unwrap().keep();
    output_of(
        Command::new("mount")
            .args(["-t", "tmpfs", "-o", &format!("size={megabytes}m"), "disk"])
            .arg(&disk),
    );
    let mut club = open(&disk);
    let ledger = Ledger::open(&club).await;
    ledger.goes_on().await;

    let mut ballast = std::fs::File::create(disk.join("ballast")).unwrap();
    while ballast.write_all(&[1; 4096]).is_ok() {}
    poll(async || (ledger.refusals() >= 2).then_some(())).await;
    assert_eq!(answer(club.request("GET", "/healthz")).await.0, 200);

    ballast.set_len(0).unwrap();
    // MongoDB stops itself when it cannot write.
    club.mongod.iter_mut().for_each(Mongod::restart);
    ledger.goes_on().await;
    club.restart().await;
    ledger.close(&club).await;
    drop((club, ballast));
    output_of(Command::new("umount").arg(&disk));
    std::fs::remove_dir(disk).unwrap();
}

#[tokio::test]
async fn a_full_disk_is_an_error_and_corrupts_nothing() {
    if !ran_in_isolation() {
        fills(16, |disk| Club::open(&["--store", disk.join("club.db").to_str().unwrap()])).await;
        fills(600, |disk| {
            Club::open_with(Some(Mongod::start_in(disk, &["--syncdelay", "1"])), &[])
        })
        .await;
    }
}
