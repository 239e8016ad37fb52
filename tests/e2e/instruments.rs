//! `abeam feed` on live sources, through outages and crashes.

use std::io::Write;
use std::net::{TcpListener, UdpSocket};
use std::path::PathBuf;
use std::process::Command;

use abeam_client::{Event, Stream};
use abeam_nav::{Fix, Time};
use abeam_protocol::api::{BoatKey, Visibility};
use abeam_protocol::stream::{Change, Watch};
use abeam_testkit::{Process, eventually, free_port, ran_in_isolation, shared_data};
use serde_json::json;

use crate::club::*;

/// Class B, with the MMSI 224000001, at 41.371°N 2.211°E.
const VESSEL: &str = "!AIVDM,1,1,,B,B3EWp0@02P2Qt45rhlPpCwg00000,0*37\r\n";

/// An RMC `step` hundredths of a minute north of 41°22'N.
fn rmc(time: Time, step: usize) -> String {
    let text = time.to_string();
    let (clock, date) = (
        text[11..text.len() - 1].replace(':', ""),
        [&text[8..10], &text[5..7], &text[2..4]].concat(),
    );
    format!("$GPRMC,{clock},A,4122.{step:02},N,00212.6,E,5.0,0.0,{date},1.0,E\r\n")
}

fn step_of(fix: &Fix) -> usize {
    ((fix.position.lat() * 60.0 - (41.0 * 60.0 + 22.0)) * 100.0).round() as usize
}

struct Afloat {
    club: Club,
    owner: Sailor,
    boat: BoatKey,
    friends_view: Stream,
}

impl Afloat {
    async fn new() -> Self {
        let club = Club::open(&[]);
        let (owner, friend) = (club.member("ana").await, club.member("ben").await);
        owner.meet(&friend).await;
        let boat = owner.launch("Tern", Visibility::Friends).await;
        let friends_view = friend.watch(Watch::following(boat.id, 20_000.0)).await;
        Self { club, owner, boat, friends_view }
    }

    fn feed(&self, source: &str) -> Command {
        abeam(&[
            "feed",
            source,
            "--relay",
            &self.club.url.to_string(),
            "--key",
            self.boat.tracker_key.expose(),
        ])
    }

    async fn until_friend_sees(&mut self, is_it: impl Fn(&Fix) -> bool) -> Fix {
        let id = self.boat.id;
        until(&mut self.friends_view, |it| it.boat(id).is_some_and(|seen| is_it(&seen.fix))).await;
        self.friends_view.replica().boat(id).unwrap().fix
    }

    /// The friend sees the boat near a place, as of now, and then sees it move.
    async fn until_under_way_near(&mut self, at: &str) -> Fix {
        let first = self.until_friend_sees(|fix| fix.position.distance_m(place(at)) < 3000.0).await;
        assert!(now().seconds_since(first.time).abs() < 100.0);
        self.until_friend_sees(|fix| fix.position != first.position).await
    }

    async fn until_owner_sees_ais(&self, is_it: impl Fn(u32, &str) -> bool) {
        let mut view = self.owner.watch(Watch::following(self.boat.id, 30_000.0)).await;
        until(&mut view, |it| {
            it.boats().any(|seen| seen.card.mmsi.is_some_and(|mmsi| is_it(mmsi, &seen.card.name)))
        })
        .await;
    }
}

#[tokio::test]
async fn a_gateway_that_comes_and_goes_drives_a_boat_and_only_its_owner_sees_the_ais() {
    let (mut afloat, address) = (Afloat::new().await, format!("127.0.0.1:{}", free_port()));
    let mut feed = Process::start(&mut afloat.feed(&format!("tcp://{address}")));
    feed.line_with("waiting for the source");
    feed.line_with("feeding Tern");
    let gateway = TcpListener::bind(&address).unwrap();
    let instruments = "$HCHDM,9.0,M\r\n$WIMWV,90,T,12,N,A\r\n$SDDPT,4.2,0\r\n$YXMTW,19.5,C\r\n$IIXDR,A,-12,D,HEEL\r\n$IIMTW,99,C*00\r\n";
    write!(gateway.accept().unwrap().0, "{instruments}{VESSEL}{}$GPRMC,101010,A,41", rmc(now(), 1))
        .unwrap();
    let fix = afloat.until_friend_sees(|fix| step_of(fix) == 1).await;
    assert_eq!(
        (fix.heading.unwrap().degrees(), fix.readings.numbers()),
        (10.0, [100.0, 6.2, 4.2, 19.5, -12.0].map(Some))
    );
    afloat.until_owner_sees_ais(|mmsi, name| (mmsi, name) == (224_000_001, "MMSI 224000001")).await;

    // A receiver from before the last rollover of the GPS week.
    let time = now();
    write!(gateway.accept().unwrap().0, "{}", rmc(time.plus_ms(-1024 * 7 * 86_400_000), 2))
        .unwrap();
    assert_eq!(afloat.until_friend_sees(|fix| step_of(fix) == 2).await.time, time);
    assert_eq!(afloat.friends_view.replica().boats().count(), 1);
    feed.signal("INT");
    assert!(
        feed.wait().success()
            && feed.stderr().contains("skipped 1: sentence with a wrong checksum"),
        "{}",
        feed.stderr()
    );
}

#[tokio::test]
async fn udp_a_serial_port_and_standard_input_each_drive_a_boat() {
    let (mut afloat, address) = (Afloat::new().await, format!("127.0.0.1:{}", free_port()));
    let feed = Process::start(&mut afloat.feed(&format!("udp://{address}")));
    feed.line_with("listening to the source");
    UdpSocket::bind("127.0.0.1:0")
        .unwrap()
        .send_to(rmc(now(), 1).trim().as_bytes(), address)
        .unwrap();
    afloat.until_friend_sees(|fix| step_of(fix) == 1).await;

    // The adapter is plugged in after the feed has started.
    let [ours, theirs] = ["ours", "theirs"].map(|name| afloat.club.folder.path().join(name));
    let feed = Process::start(&mut afloat.feed(&format!("serial:{}?baud=38400", theirs.display())));
    feed.line_with("waiting for the source");
    let _cable = Process::start(
        Command::new("socat")
            .args([&ours, &theirs].map(|end| format!("pty,rawer,link={}", end.display()))),
    );
    feed.line_with("listening to the source");
    let mut instrument =
        eventually("the cable", || std::fs::OpenOptions::new().write(true).open(&ours).ok());
    instrument.write_all(rmc(now(), 2).as_bytes()).unwrap();
    afloat.until_friend_sees(|fix| step_of(fix) == 2).await;

    // An old recording through a pipe is sailed now, at its own pace.
    let recording: String = (0..3)
        .map(|second| rmc(Time::from_unix(1_600_000_000.0 + second as f64), 3 + second))
        .collect();
    let input = std::fs::File::open(afloat.club.file("log", recording)).unwrap();
    assert!(Process::start_reading(&mut afloat.feed("-"), input).wait().success());
    let track = afloat.owner.track(afloat.boat.id, Time::MIN..=Time::MAX).await.unwrap();
    assert!(track.len() == 5 && track[4].time.seconds_since(track[2].time) >= 1.9, "{track:?}");
}

#[tokio::test]
async fn the_outbox_outlives_a_crash_and_sends_the_newest_fix_first() {
    let mut afloat = Afloat::new().await;
    afloat.club.relay.kill();
    let (start, outbox) =
        (now().plus_seconds(-5000.0), afloat.club.folder.path().join("outbox.db"));
    let log: String =
        (0..5000).map(|second| rmc(start.plus_seconds(second as f64), second / 51)).collect();
    let mut command = afloat.feed("-");
    command.arg("--keep-times").arg("--outbox").arg(&outbox);
    let mut feed = Process::start_reading(
        &mut command,
        std::fs::File::open(afloat.club.file("log", log)).unwrap(),
    );
    feed.line_with("keeping fixes");
    eventually("the outbox to fill", || {
        let spool = outbox.exists().then(|| abeam_client::Spool::open(&outbox).ok()).flatten();
        spool?.fixes().ok().filter(|fixes| fixes.len() == 5000)
    });
    feed.kill();

    afloat.club.restart().await;
    until_event(&mut afloat.friends_view, |event| *event == Event::Watching).await;
    let mut feed = Process::start(&mut command);
    assert!(
        feed.wait().success() && feed.stderr().contains("5000 fixes are waiting"),
        "{}",
        feed.stderr()
    );
    let first =
        until_event(&mut afloat.friends_view, |event| matches!(event, Event::Changed(_))).await;
    let newest = start.plus_seconds(4999.0);
    assert!(
        matches!(&first, Event::Changed(it) if matches!(&it[..], [Change::Boat(seen)] if seen.fix.time == newest)),
        "{first:?}"
    );
    assert_eq!(afloat.owner.boat(afloat.boat.id).await.unwrap().position.unwrap().time, newest);
    assert_eq!(
        afloat.owner.track(afloat.boat.id, Time::MIN..=Time::MAX).await.unwrap().len(),
        5000
    );
    assert_eq!(abeam_client::Spool::open(&outbox).unwrap().fixes().unwrap(), []);
}

#[tokio::test]
async fn a_log_is_played_with_its_ais_and_a_route_with_no_times_is_sailed() {
    let mut afloat = Afloat::new().await;
    let log = format!(
        "$GPGLL,4122.00,N,00212.6,E,235959,A\n{VESSEL}$GPGLL,4122.05,N,00212.6,E,000059,A\n"
    );
    output_of(afloat.feed(afloat.club.file("log", log).to_str().unwrap()).args(["--speed", "100"]));
    afloat.until_friend_sees(|fix| step_of(fix) == 5).await;
    afloat.until_owner_sees_ais(|mmsi, _| mmsi == 224_000_001).await;

    let route = "<kml><Placemark><LineString><coordinates>2.21,41.3675 2.21,41.38</coordinates></LineString></Placemark></kml>";
    output_of(
        afloat.feed(afloat.club.file("route", route).to_str().unwrap()).args(["--speed", "1000"]),
    );
    afloat.until_friend_sees(|fix| fix.position.lat() == 41.38).await;
}

#[tokio::test]
#[ignore = "needs ../shared/data"]
async fn gpsd_playing_a_log_drives_a_boat_that_a_friend_sees() {
    if ran_in_isolation() {
        return;
    }
    let mut afloat = Afloat::new().await;
    let mut gpsfake = Command::new("gpsfake");
    gpsfake
        .args(["--tcp", "--port", "2947", "--cycle", "0.1"])
        .arg(shared_data("nmea/gpsd-ait250.log"));
    let _gpsd = Process::start(gpsfake.env("TMPDIR", afloat.club.folder.path()));
    let _feed = Process::start(&mut afloat.feed("gpsd://127.0.0.1"));
    afloat.until_under_way_near("52.7,5.2927").await;
    afloat.until_owner_sees_ais(|mmsi, _| mmsi != 244_630_386).await;
}

#[tokio::test]
async fn signal_k_playing_its_own_sample_drives_a_boat_that_a_friend_sees() {
    if ran_in_isolation() {
        return;
    }
    let mut afloat = Afloat::new().await;
    let modules = PathBuf::from(
        std::env::var_os("ABEAM_TEST_SIGNALK").expect("./test sets up Signal K server"),
    );
    let player = |id: &str, file: PathBuf| {
        let element =
            |kind: &str, options| json!({"type": format!("providers/{kind}"), "options": options});
        let pipe = [
            element("filestream", json!({"filename": file})),
            element("throttle", json!({"rate": 1000})),
            element("liner", json!({})),
            element("nmea0183-signalk", json!({})),
        ];
        json!({"id": id, "pipeElements": pipe})
    };
    let sample = player("sample", modules.join("signalk-server/samples/plaka.log"));
    let ais = player("ais", afloat.club.file("ais.log", VESSEL.repeat(3000)));
    let settings = json!({"port": 3000, "mdns": false, "pipedProviders": [sample, ais], "interfaces": {"appstore": false}});
    afloat.club.file("settings.json", settings.to_string());
    let mut server = Command::new(modules.join("node/bin/node"));
    server
        .arg(modules.join("signalk-server/bin/signalk-server"))
        .arg("-c")
        .arg(afloat.club.folder.path());
    let _server = Process::start(&mut server);
    let _feed = Process::start(&mut afloat.feed("signalk://127.0.0.1"));

    afloat.until_under_way_near("60.084,23.539").await;
    let fix = afloat
        .until_friend_sees(|fix| {
            fix.sog.is_some() && fix.readings.wind.is_some() && fix.readings.depth_m.is_some()
        })
        .await;
    assert!(
        (3.0..8.0).contains(&fix.sog.unwrap().knots())
            && (2.0..40.0).contains(&fix.readings.depth_m.unwrap()),
        "{fix:?}"
    );
    until(&mut afloat.owner.watch_barcelona().await, |it| {
        it.boats().any(|seen| seen.card.mmsi == Some(224_000_001))
    })
    .await;
}
