//! Several relays on one replica set and one NATS server.

use std::collections::BTreeSet;

use abeam_client::{Event, Stream};
use abeam_nav::{Bearing, Fix, Time};
use abeam_protocol::api::{
    BoatChanges, BoatKey, BuoyKind, HelmOrder, NewLink, NewZone, Placement, Visibility,
};
use abeam_protocol::stream::{CloseCode, Watch};
use abeam_testkit::Nats;
use futures_util::future::join_all;

use crate::club::*;
use crate::regattas::{Meeting, at, minutes_ago};
use crate::replicas::Replicas;

struct Cluster {
    relays: Vec<Club>,
    nats: Nats,
    _store: Replicas,
}

impl Cluster {
    async fn of(count: usize) -> Self {
        let (store, nats) = (Replicas::start(1).await, Nats::start());
        let flags = ["--store", &store.url(), "--nats", &nats.url()];
        // All at once, on an empty store.
        let relays = std::thread::scope(|scope| {
            let starting: Vec<_> = (0..count).map(|_| scope.spawn(|| Club::open(&flags))).collect();
            starting.into_iter().map(|it| it.join().unwrap()).collect()
        });
        let it = Self { relays, nats, _store: store };
        it.until_sum("cluster_relays", count * count).await;
        it.until_sum("nats_connected", count).await;
        it
    }

    /// Over the relays that are left.
    async fn until_sum(&self, metric: &str, sum: usize) {
        let read = async || {
            join_all(self.relays.iter().map(|it| it.metric(metric))).await.into_iter().sum::<u64>()
        };
        poll(async || (read().await == sum as u64).then_some(())).await;
    }
}

async fn sails(club: &Club, boat: &BoatKey, to: abeam_nav::LatLon) -> Fix {
    let fix = Fix::new(now(), to);
    club.upload(boat, [fix]).await;
    fix
}

async fn sees(stream: &mut Stream, boat: &BoatKey, since: Time) {
    until(stream, |all| all.boat(boat.id).is_some_and(|it| it.fix.time >= since)).await;
}

#[tokio::test]
async fn boats_are_seen_across_relays_that_listen_only_for_what_their_viewers_need() {
    let cluster = Cluster::of(2).await;
    let [one, other] = &cluster.relays[..] else { unreachable!() };
    let (ana, ben) = (one.member("ana").await, other.member("ben").await);
    ana.at(other).meet(&ben.at(one)).await;
    let (tern, skua) = (
        ana.launch("Tern", Visibility::Public).await,
        ana.launch("Skua", Visibility::Friends).await,
    );
    let far_off = place("-33.9,151.3");
    sails(one, &tern, place(BARCELONA)).await;
    sails(one, &skua, far_off).await;
    assert_eq!(
        [other.metric("live_boats").await, other.metric("cluster_subscriptions").await],
        [0, 2]
    );

    // Tern has fallen silent before anyone here looks.
    let mut stream = other.visitor().watch_barcelona().await;
    until_boats(&mut stream, 1).await;
    sees(&mut stream, &tern, sails(one, &tern, place("41.3701,2.21")).await.time).await;
    assert_eq!(other.metric("live_boats").await, 1);

    let mut friend = ben.watch(Watch::new(1.0).with_friends()).await;
    sees(&mut friend, &skua, sails(one, &skua, far_off).await.time).await;
    drop((stream, friend));
    poll(async || (other.metric("cluster_subscriptions").await == 2).then_some(())).await;
    let last = sails(one, &skua, far_off).await;
    assert_eq!(ben.boat(skua.id).await.unwrap().position.unwrap().time, last.time);

    // Neither relay writes over the other's change to the same record.
    let (here, there) = (ana.at(one), ana.at(other));
    let zones = (0..12).map(|nth| NewZone::new(10.0, nth.into(), 100.0)).collect::<Vec<_>>();
    join_all(
        zones
            .iter()
            .zip([&here, &there].into_iter().cycle())
            .map(async |(zone, ana)| ana.add_zone(zone).await.unwrap()),
    )
    .await;
    assert_eq!(
        [here.zones().await.unwrap().zones.len(), there.zones().await.unwrap().zones.len()],
        [12; 2]
    );

    here.delete_track(skua.id, Time::MIN..=Time::MAX).await.unwrap();
    assert_eq!(ben.boat(skua.id).await.unwrap().position, None);
}

#[tokio::test]
async fn moderation_and_privacy_reach_a_relay_that_slept_through_them() {
    let mut cluster = Cluster::of(2).await;
    let [one, other] = &cluster.relays[..] else { unreachable!() };
    let (admin, [ana, ben, cai]) = (
        one.log_in("admin").await,
        [one.member("ana").await, one.member("ben").await, one.member("cai").await],
    );
    let mut boats = Vec::new();
    for (owner, at) in
        [(&ana, "41.37,2.21"), (&ana, "41.38,2.22"), (&ben, "41.37,2.22"), (&cai, "41.36,2.21")]
    {
        boats.push(owner.launch("Boat", Visibility::Public).await);
        sails(one, boats.last().unwrap(), place(at)).await;
    }
    let (buoy, link) = (
        ana.drop_buoy(BARCELONA, BuoyKind::Note).await,
        cai.create_link(boats[3].id, &NewLink::new()).await.unwrap(),
    );
    let mut onlooker = other.visitor().watch_barcelona().await;
    until(&mut onlooker, |all| all.boats().count() == 4 && all.buoys().count() == 1).await;
    let mut streams = join_all(
        [ben.at(other), cai.at(other), other.guest(&link)].iter().map(Sailor::watch_barcelona),
    )
    .await;

    other.relay.signal("STOP");
    cluster.nats.process.kill();
    let mut changes = BoatChanges::new();
    changes.visibility = Some(Visibility::Private);
    ana.change_boat(boats[0].id, &changes).await.unwrap();
    ana.add_zone(&NewZone::new(41.38, 2.22, 200.0)).await.unwrap();
    admin.ban("ben", "For the test").await.unwrap();
    admin.hide(&abeam_client::BuoySelection::One(buoy.id), "For the test").await.unwrap();
    cai.revoke_link(link.id).await.unwrap();
    assert_eq!(
        answer(one.request("DELETE", "/api/v1/sessions").bearer_auth(cai.bearer())).await.0,
        204
    );
    poll(async || (one.metric("cluster_relays").await == 1).then_some(())).await;
    other.relay.signal("CONT");

    let refusals = join_all(streams.iter_mut().map(refusal)).await;
    assert_eq!(refusals, [CloseCode::BANNED, CloseCode::BAD_TOKEN, CloseCode::BAD_TOKEN].map(Some));
    until(&mut onlooker, |all| {
        all.boats().map(|it| it.card.id).eq([boats[3].id]) && all.buoys().count() == 0
    })
    .await;
}

#[tokio::test]
async fn every_viewer_converges_after_a_relay_is_killed_and_then_nats() {
    let mut cluster = Cluster::of(3).await;
    let meeting = Meeting::call(&cluster.relays[0], |_| {}).await;
    let (race, tern) = (meeting.race(minutes_ago(1.0)).await, meeting.enter("Tern").await);
    let (olga, skua) =
        (&meeting.organiser, meeting.organiser.launch("Skua", Visibility::Public).await);
    let mut simulated = Vec::new();
    for nth in 0..12 {
        let boat = olga.launch_simulated("Simulated", Visibility::Public).await;
        olga.at(&cluster.relays[nth % 3])
            .place_boat(boat.id, &Placement::new(41.36, 2.22))
            .await
            .unwrap();
        simulated.push(boat);
    }
    let mut watch = Watch::around(at(0.0, 0.0), 5000.0);
    (watch.race, watch.standings) = (Some(race), true);
    let mut streams = Vec::new();
    for relay in &cluster.relays {
        streams.push(relay.visitor().watch(watch.clone()).await);
    }

    let mut north_m = 0.0;
    let mut converge = async |cluster: &Cluster, streams: &mut Vec<Stream>| {
        cluster.until_sum("driven_boats", simulated.len()).await;
        cluster.until_sum("driven_races", 1).await;
        north_m += 5.0;
        let since = sails(&cluster.relays[0], &tern, at(20.0, north_m)).await.time;
        sails(&cluster.relays[1], &skua, at(-20.0, north_m)).await;
        let each = streams.iter_mut().map(async |stream| {
            for boat in simulated.iter().chain([&tern, &skua]) {
                sees(stream, boat, since).await;
            }
            let is_current = |it: &abeam_protocol::stream::RaceUpdate| {
                it.moment.racers[0].pose().is_some() && it.moment.time > since
            };
            until_event(stream, |event| matches!(event, Event::Race(it) if is_current(it))).await;
        });
        join_all(each).await;
    };
    converge(&cluster, &mut streams).await;

    let driving = join_all(cluster.relays.iter().map(|it| it.metric("driven_races"))).await;
    let victim = driving.iter().position(|&it| it == 1).unwrap();
    drop((cluster.relays.remove(victim), streams.remove(victim)));
    converge(&cluster, &mut streams).await;

    cluster.nats.process.kill();
    cluster.until_sum("nats_connected", 0).await;
    converge(&cluster, &mut streams).await;

    cluster.nats.restart();
    cluster.until_sum("nats_connected", 2).await;
    converge(&cluster, &mut streams).await;

    // An order reaches a boat through either relay, and two drivers would have stored two fixes for one.
    let mut order = HelmOrder::new();
    order.heading_deg = Some(100.0);
    for (relay, stream) in cluster.relays.iter().zip(&mut streams) {
        let boat = simulated.pop().unwrap();
        olga.at(relay).steer_boat(boat.id, &order).await.unwrap();
        let is_turned = |it: Bearing| it.turn_to(Bearing::from_degrees(100.0)).abs() < 1.0;
        until(stream, |all| {
            all.boat(boat.id).is_some_and(|it| it.fix.heading.is_some_and(is_turned))
        })
        .await;
    }
    for boat in &simulated {
        let track =
            olga.at(&cluster.relays[0]).track(boat.id, Time::MIN..=Time::MAX).await.unwrap();
        let spans: BTreeSet<_> = track.iter().map(|it| it.time.unix_ms() / 2000).collect();
        assert!(track.len() <= spans.len() + 1, "{track:?}");
    }
}

#[test]
fn a_cluster_needs_a_replica_set() {
    let mongod = abeam_testkit::Mongod::start();
    for store in [":memory:", &mongod.url()] {
        let complaint = complaint_of(&mut abeam(&[
            "relay",
            "--listen",
            "127.0.0.1:0",
            "--store",
            store,
            "--nats",
            "nats://127.0.0.1:1",
        ]));
        assert!(complaint.contains("--nats needs a MongoDB replica set"), "{complaint}");
    }
}
