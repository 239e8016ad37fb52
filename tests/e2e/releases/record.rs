//! Records the present program as a release. `tests/releases/add` keeps what this makes.

use std::io::Write;

use abeam_client::Spool;
use abeam_nav::Time;
use abeam_testkit::{Process, eventually};

use super::program::{Relay, abeam, bytes_of};
use super::snapshot::{Engine, Store};
use super::stores::{Recording, check_backup, check_outbox, check_store, digest};
use super::{Release, flags, routes, sample_club};
use crate::club::{now, output_of};

async fn record_store(release: &Release, engine: Engine) -> Recording {
    let store = Store::empty(engine);
    let relay = Relay::start(&store.location(), None);
    let mut recording = sample_club::fill(&relay).await;
    relay.stop();
    store.save(release).await;
    if let Engine::Sqlite = engine {
        let folder = tempfile::tempdir().unwrap();
        let backup = folder.path().join("backup");
        output_of(abeam(&["backup", "--store", &store.location()]).arg(&backup));
        release.write("backup", &std::fs::read(backup).unwrap());
    }

    // The replies come after a restart, so that they owe nothing to the relay's memory.
    let relay = Relay::start(&store.location(), None);
    recording.time = Some(now().plus_seconds(1.0));
    for (who, path, reply) in &mut recording.replies {
        *reply = relay.get(who.as_ref().map(|name| recording.tokens[name].as_str()), path).await;
    }
    let photo = bytes_of(relay.request(None, &format!("GET {}", recording.photo))).await;
    recording.photo_digest = Some(digest(&photo));
    recording
}

/// Feeds a relay that never answers, and returns the times of the fixes that are left waiting.
fn record_outbox(release: &Release) -> Vec<Time> {
    const MINUTES: usize = 5;
    let silent = std::net::TcpListener::bind("127.0.0.1:0").unwrap();
    let folder = tempfile::tempdir().unwrap();
    let outbox = folder.path().join("outbox.db");
    let (input, mut nmea) = std::io::pipe().unwrap();
    for minute in 0..MINUTES {
        writeln!(nmea, "$GPRMC,100{minute}00,A,4118.{minute}000,N,00218.0000,E,6.0,0.0,010724,,")
            .unwrap();
    }
    let mut feed = abeam(&["feed", "-", "--keep-times", "--key", "unused"]);
    feed.args(["--relay", &silent.local_addr().unwrap().to_string()]).arg("--outbox").arg(&outbox);
    let mut feed = Process::start_reading(&mut feed, input);
    feed.line_with("listening to the source");
    let fixes = eventually("the outbox to fill", || {
        Spool::open(&outbox).ok()?.fixes().ok().filter(|fixes| fixes.len() == MINUTES)
    });
    feed.signal("TERM");
    assert!(feed.wait().success(), "{}", feed.stderr());
    release.write("outbox.db", &std::fs::read(outbox).unwrap());
    fixes.iter().map(|fix| fix.time).collect()
}

#[tokio::test]
async fn a_release_that_is_recorded_now_passes_its_own_checks() {
    let scratch = tempfile::tempdir().unwrap();
    let folder = std::env::var_os("ABEAM_TEST_RECORD_INTO");
    let release = Release(folder.map_or_else(|| scratch.path().into(), Into::into));
    release.write_json("help.json", &flags::present_help());
    release.write_json("openapi.json", &routes::present_document().await);
    let outbox = record_outbox(&release);
    for engine in [Engine::Sqlite, Engine::MongoDb] {
        let recording =
            Recording { outbox: outbox.clone(), ..record_store(&release, engine).await };
        release.write_json(engine.replies_file(), &recording);
        check_store(&release, engine).await;
    }
    check_backup(&release, Engine::Sqlite).await;
    check_outbox(&release).await;
}
