//! Three real boats, from a regatta on the Elbe.

use std::path::PathBuf;

use abeam_client::{Feed, FeedEvent};
use abeam_nav::{Fix, LatLon, Time, files};
use abeam_protocol::api::{BoatKey, Visibility};
use abeam_protocol::stream::Watch;
use abeam_testkit::shared_data;
use futures_util::future::join_all;

use crate::club::*;

pub(crate) const CREWS: [(&str, &str); 3] =
    [("ana", "Möwe"), ("ben", "Kiebitz"), ("cai", "Seeschwalbe")];

pub(crate) fn track_file(boat: usize) -> PathBuf {
    shared_data(&format!("regatta/elbe-damm-2023/track{}.gpx", boat + 1))
}

/// The three skippers' boats, and `dora`, who is a friend of each.
pub(crate) async fn fleet(club: &Club) -> (Vec<BoatKey>, Sailor) {
    let (mut boats, friend) = (Vec::new(), club.member("dora").await);
    for (skipper, boat) in CREWS {
        let skipper = club.member(skipper).await;
        skipper.meet(&friend).await;
        boats.push(skipper.launch(boat, Visibility::Friends).await);
    }
    (boats, friend)
}

/// Each fix as Abeam reads it, beside its position as cut straight from the file's text.
fn recorded(boat: usize) -> Vec<(Fix, LatLon)> {
    let text = std::fs::read_to_string(track_file(boat)).unwrap();
    let written = text.split("<trkpt").skip(1).map(|point| {
        let value =
            |name| point.split(name).nth(1).unwrap().split('"').nth(1).unwrap().parse().unwrap();
        LatLon::new(value("lat="), value("lon=")).unwrap()
    });
    let points = files::read(text.as_bytes()).unwrap().tracks.into_iter().flat_map(|it| it.points);
    points.map(|point| point.fix().unwrap()).zip(written).collect()
}

async fn acknowledged(feed: &mut Feed) -> Vec<Fix> {
    let mut ledger = Vec::new();
    while feed.unanswered() > 0 {
        if let FeedEvent::Answered { stored, .. } = soon(feed.next()).await.unwrap() {
            ledger.extend(stored);
        }
    }
    ledger
}

#[tokio::test]
#[ignore = "needs ../shared/data"]
async fn a_friend_sees_every_fix_a_stranger_sees_none_and_a_crash_loses_nothing() {
    // The tracks keep their own times, so the relay must not take them for long silent.
    let mut club = Club::on_mongodb(&["--tick-hz", "100", "--gone-after-s", "4000000000"]);
    let ((boats, friend), stranger) = (fleet(&club).await, club.member("eve").await);
    let tracks = [0, 1, 2].map(recorded);
    assert_eq!(tracks.each_ref().map(Vec::len), [511, 337, 535]);
    let river = Watch::around(tracks[0][0].1, 20_000.0).with_friends();
    let mut friends_view = friend.watch(river.clone()).await;
    let mut strangers_view = stranger.watch(river).await;

    let mut feeds: Vec<_> =
        boats.iter().map(|it| Feed::open(&club.url, it.tracker_key.clone())).collect();
    let (mut ledgers, mut worst_m) = ([(); 3].map(|()| Vec::new()), 0f64);
    for step in 0..535 {
        let sailing = || (0..3).filter_map(|boat| Some((boat, *tracks[boat].get(step)?)));
        sailing().for_each(|(boat, (fix, _))| feeds[boat].push(fix));
        let answers = join_all(feeds.iter_mut().map(acknowledged)).await;
        ledgers.iter_mut().zip(answers).for_each(|(ledger, stored)| ledger.extend(stored));
        // The instant after an acknowledgement. Nothing that had one is sent again.
        if step == 200 || step == 534 {
            club.restart().await;
        }
        for (boat, (fix, written)) in sailing() {
            let id = boats[boat].id;
            until(&mut friends_view, |it| {
                it.boat(id).is_some_and(|seen| seen.fix.time == fix.time)
            })
            .await;
            worst_m = worst_m
                .max(friends_view.replica().boat(id).unwrap().fix.position.distance_m(written));
        }
        while strangers_view.try_next().unwrap().is_some() {
            assert_eq!(strangers_view.replica().boats().count(), 0);
        }
    }
    println!("the replica was at most {worst_m:.3} m from the files");
    assert!(worst_m < 0.2);

    // The stranger's stream does work: it shows a public boat on the same water, and only that.
    let ferry = stranger.launch("Ferry", Visibility::Public).await;
    club.report(&ferry, tracks[0][0].1).await;
    until(&mut strangers_view, |replica| replica.boat(ferry.id).is_some()).await;
    assert_eq!(strangers_view.replica().boats().count(), 1);

    for ((boat, ledger), track) in boats.iter().zip(ledgers).zip(tracks) {
        let stored = friend.track(boat.id, Time::MIN..=Time::MAX).await.unwrap();
        assert_eq!([ledger.len(), stored.len()], [track.len(); 2]);
        for (stored, (fix, written)) in stored.iter().zip(track) {
            assert_eq!(stored.time, fix.time);
            assert!(Fix::try_from(stored).unwrap().position.distance_m(written) < 0.02);
        }
        assert_eq!(status(stranger.boat(boat.id).await), 404);
        assert_eq!(status(stranger.track(boat.id, Time::MIN..=Time::MAX).await), 404);
    }
}
