//! The commands that need no graphics.

use abeam_nav::Time;
use abeam_protocol::api::Visibility;
use abeam_testkit::Process;
use serde_json::{Value, json};

use crate::club::*;

/// A boat that sails east across 180°.
const GPX: &str = r#"<gpx version="1.1"><trk><name>Taveuni</name><trkseg>
    <trkpt lat="-16.8" lon="179.9995"><time>2024-07-01T02:00:00Z</time></trkpt>
    <trkpt lat="-16.8" lon="179.9999"><time>2024-07-01T02:00:20Z</time></trkpt>
    <trkpt lat="95" lon="0"><time>2024-07-01T02:00:30Z</time></trkpt>
    <trkpt lat="-16.8" lon="-179.9997"><time>2024-07-01T02:00:40Z</time></trkpt>
    </trkseg></trk></gpx>"#;

fn lines(process: &Process) -> Vec<Value> {
    process.stdout().lines().map(|line| serde_json::from_str(line).unwrap()).collect()
}

#[tokio::test]
async fn watch_prints_a_fed_boat_until_it_goes_stale_and_leaves() {
    let club = Club::open(&["--stale-after-s", "2", "--gone-after-s", "6"]);
    let (ana, url) = (club.member("ana").await, club.url.to_string());
    let tern = ana.launch("Tern", Visibility::Private).await;
    let watch = ["watch", &url, "--at", "-16.8,180", "--radius-m", "500", "--token", ana.bearer()];
    let watch = Process::start(&mut abeam(&watch));
    watch.line_with("watching");

    let feed = ["feed", "--relay", &url, "--key", tern.tracker_key.expose(), "--speed", "40"];
    let started = now();
    let mut feed = Process::start(abeam(&feed).arg(club.file("day.gpx", GPX)));
    assert!(feed.wait().success());
    feed.line_with("skipped 1: point with a latitude or longitude out of range");
    feed.line_with("3 fixes stored");
    watch.line_with("gone");

    let (lines, id) = (lines(&watch), tern.id.to_string());
    let [.., last, stale, gone] = &lines[..] else { panic!("{lines:?}") };
    let expected = [json!("boat"), json!(id), json!("Tern"), json!(-16.8), json!(-179.9997)];
    assert_eq!(["event", "id", "name", "lat", "lon"].map(|key| last[key].clone()), expected);
    assert!(last["time"].as_str().unwrap().parse::<Time>().unwrap() > started, "played as if now");
    assert_eq!(
        [stale, gone],
        [&json!({"event": "stale", "id": id}), &json!({"event": "gone", "id": id})]
    );
}

#[tokio::test]
async fn feed_can_keep_the_times_and_says_what_is_wrong() {
    let club = Club::open(&[]);
    let (ana, url) = (club.member("ana").await, club.url.to_string());
    let tern = ana.launch("Tern", Visibility::Private).await;
    let feed = |key: &str, contents: &str| {
        let mut feed = abeam(&["feed", "--relay", &url, "--key", key, "--keep-times"]);
        feed.arg(club.file("day.gpx", contents));
        feed
    };
    let key = tern.tracker_key.expose();
    for _ in 0..2 {
        output_of(&mut feed(key, GPX));
    }
    let track = ana.track(tern.id, Time::MIN..=Time::MAX).await.unwrap();
    assert_eq!((track.len(), track[2].time.to_string()), (3, "2024-07-01T02:00:40Z".into()));

    assert!(complaint_of(&mut feed("wrong", GPX)).contains("no boat has that tracker key"));
    assert!(complaint_of(&mut feed(key, "<gpx/>")).contains("no track points"));
    assert!(complaint_of(&mut feed(key, &GPX.replace("2024", "2999"))).contains("in the future"));
}

#[test]
fn inspect_lists_what_a_file_holds_and_what_was_skipped() {
    let file = tempfile::NamedTempFile::new().unwrap();
    std::fs::write(&file, GPX).unwrap();
    let found: Value =
        serde_json::from_str(&output_of(abeam(&["inspect", "--json"]).arg(file.path()))).unwrap();
    let last = json!({"time": "2024-07-01T02:00:40Z", "lat": -16.8, "lon": -179.9997});
    assert_eq!(
        [&found["tracks"][0]["name"], &found["tracks"][0]["fixes"][2]],
        [&json!("Taveuni"), &last]
    );
    assert_eq!(found["skipped"][0]["count"], 1);
    assert!(
        complaint_of(&mut abeam(&["inspect", "missing.gpx"])).contains("cannot read missing.gpx")
    );
}

#[test]
fn a_relay_that_cannot_start_says_why() {
    let club = Club::open(&[]);
    let relay = |listen: &str, store: &str| {
        complaint_of(abeam(&["relay"]).env("ABEAM_LISTEN", listen).env("ABEAM_STORE", store))
    };
    let file = |name| club.folder.path().join(name).display().to_string();
    assert!(relay(&club.address(), &file("other.db")).contains("cannot listen"));
    assert!(relay("127.0.0.1:0", &file("club.db")).contains("another relay is using it"));
    let wrong_kind = relay("127.0.0.1:0", "postgres://club:hunter2@127.0.0.1/club");
    assert!(wrong_kind.contains("mongodb://") && !wrong_kind.contains("hunter2"));
}

#[test]
fn with_no_display_the_demo_says_how_to_connect_and_that_works() {
    let mut demo = Process::start(&mut abeam(&["demo", "--listen", "127.0.0.1:0"]));
    demo.line_with("no window");
    let advice = demo.line_with(" watch ");
    let arguments: Vec<_> = advice.split(' ').skip_while(|&word| word != "watch").collect();
    let watch = Process::start(&mut abeam(&arguments));
    let own_boat = abeam_testkit::eventually("the fleet to move", || {
        let own: Vec<_> =
            lines(&watch).into_iter().filter(|line| line["name"] == "Garbí").collect();
        (own.len() >= 3).then_some(own)
    });
    assert!(own_boat[0]["simulated"] == true && own_boat[0]["lon"] != own_boat[2]["lon"]);
    demo.signal("INT");
    assert!(demo.wait().success());
}
