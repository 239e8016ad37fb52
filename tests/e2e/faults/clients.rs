//! Clients that stall, crawl, stampede or flood. `abeam bench relay` times the same at full size.

use std::time::{Duration, Instant};

use abeam_client::Event;
use abeam_nav::{Bearing, Fix};
use abeam_protocol::api::{Credentials, Visibility};
use abeam_protocol::stream::{
    AisTarget, Downlink, Frame, Hello, PATH, Ping, Replica, Uplink, VERSION, Watch,
};
use futures_util::future::join_all;
use futures_util::{SinkExt, StreamExt};
use tokio::io::{AsyncReadExt, AsyncWriteExt};
use tokio::net::{TcpSocket, TcpStream};
use tokio::time::sleep;
use tokio_tungstenite::WebSocketStream;
use tokio_tungstenite::tungstenite::Message;

use crate::club::*;

/// From an address of its own on loopback, and with little room for what it does not read.
async fn connect(club: &Club, from: &str) -> TcpStream {
    let socket = TcpSocket::new_v4().unwrap();
    socket.set_recv_buffer_size(4096).unwrap();
    socket.bind(format!("{from}:0").parse().unwrap()).unwrap();
    socket.connect(club.address().parse().unwrap()).await.unwrap()
}

async fn greet<S>(club: &Club, socket: S, sailor: &Sailor, then: Uplink) -> WebSocketStream<S>
where
    S: tokio::io::AsyncRead + tokio::io::AsyncWrite + Unpin,
{
    let mut socket =
        tokio_tungstenite::client_async(format!("ws://{}{PATH}", club.address()), socket)
            .await
            .unwrap()
            .0;
    let mut hello = Hello::new(VERSION);
    hello.token = sailor.token().cloned();
    for message in [Uplink::Hello(hello), then] {
        socket.send(Message::binary(message.encode())).await.unwrap();
    }
    socket
}

fn barcelona() -> Uplink {
    Uplink::Watch(Watch::around(place(BARCELONA), 5000.0))
}

/// Shows a sailor so many vessels, as AIS does. Each round gives them new names, which makes large frames.
async fn crowd_the_sea(club: &Club, sailor: &Sailor, vessels: u32, round: u32) {
    let boat = sailor.launch("Lookout", Visibility::Private).await;
    let tell = async |first: u32| {
        let mut stream = abeam_client::Stream::open(
            &club.url,
            abeam_client::Identity::tracker(boat.tracker_key.clone()),
        );
        until_event(&mut stream, |it| matches!(it, Event::Connected(_))).await;
        for mmsi in first..vessels.min(first + 300) {
            let mut target = AisTarget::new(mmsi);
            target.name = Some(format!("{round:060}"));
            target.report = Some(
                (&Fix::new(now(), place(BARCELONA).travel(Bearing::NORTH, mmsi.into()))).into(),
            );
            stream.sight(target);
        }
        stream.watch(Watch::new(1.0));
        until_event(&mut stream, |it| *it == Event::Watching).await;
    };
    join_all((0..vessels).step_by(300).map(tell)).await;
}

#[tokio::test]
async fn a_viewer_that_stops_reading_holds_up_nobody_and_is_caught_up_when_it_reads_again() {
    let club = Club::open(&["--tick-hz", "50"]);
    let ana = club.member("ana").await;
    let mut stalled = greet(&club, connect(&club, "127.0.0.1").await, &ana, barcelona()).await;
    let (mut reader, mut round) = (ana.watch_barcelona().await, 0);
    let is_of = |round: u32| {
        move |all: &Replica| {
            all.boats().filter(|it| it.card.name == format!("{round:060}")).count() == 300
        }
    };
    while club.metric("resyncs_total").await == 0 {
        round += 1;
        assert!(round < 200, "the stalled viewer's queue has no end");
        crowd_the_sea(&club, &ana, 300, round).await;
        until(&mut reader, is_of(round)).await;
    }
    let mut replica = Replica::default();
    while !is_of(round)(&replica) {
        if let Message::Binary(bytes) = soon(stalled.next()).await.unwrap().unwrap() {
            replica.apply(&Frame::decode(&bytes).unwrap()).unwrap();
        }
    }
}

#[tokio::test]
async fn a_snapshot_that_outlasts_the_idle_timeout_on_a_slow_link_is_sent_once() {
    let club = Club::open(&["--idle-timeout-s", "3"]);
    let ana = club.member("ana").await;
    crowd_the_sea(&club, &ana, 2000, 0).await;
    let tern = ana.launch_simulated("Tern", Visibility::Public).await;
    ana.place_boat(tern.id, &abeam_protocol::api::Placement::new(41.37, 2.22)).await.unwrap();

    let ((mut from_relay, mut to_relay), (near, far)) =
        (connect(&club, "127.0.0.1").await.into_split(), tokio::io::duplex(4096));
    let (mut from_viewer, mut to_viewer) = tokio::io::split(far);
    tokio::spawn(async move { tokio::io::copy(&mut from_viewer, &mut to_relay).await });
    tokio::spawn(async move {
        let mut piece = [0; 3000];
        while let Ok(count @ 1..) = from_relay.read(&mut piece).await {
            to_viewer.write_all(&piece[..count]).await.unwrap();
            sleep(Duration::from_millis(count as u64 / 30)).await;
        }
    });
    let (mut viewer, began, mut replica, mut resets) =
        (greet(&club, near, &ana, barcelona()).await, now(), Replica::default(), 0);
    while replica.boat(tern.id).is_none_or(|it| it.fix.time.seconds_since(began) < 9.0) {
        let message = soon(viewer.next()).await.unwrap().unwrap();
        assert!(!message.is_close(), "{message}");
        if let Message::Binary(bytes) = message {
            let frame = Frame::decode(&bytes).unwrap();
            resets += frame.iter().filter(|it| **it == Downlink::Reset).count();
            replica.apply(&frame).unwrap();
        }
    }
    assert_eq!((resets, replica.boats().count()), (1, 2001));
}

#[tokio::test]
async fn a_crowd_comes_back_by_itself_after_a_restart() {
    let mut club = Club::open(&[]);
    let (tern, visitor) =
        (club.member("ana").await.launch("Tern", Visibility::Public).await, club.visitor());
    let mut crowd = join_all((0..400).map(|_| visitor.watch_barcelona())).await;
    club.restart().await;
    club.report(&tern, place(BARCELONA)).await;
    join_all(crowd.iter_mut().map(|it| until_boats(it, 1))).await;
}

#[tokio::test]
async fn floods_from_one_client_meet_limits_while_others_are_served() {
    let club = Club::open(&["--connections-per-address", "40"]);
    let ana = club.member("ana").await;
    let (tern, mut stream) =
        (ana.launch("Tern", Visibility::Public).await, ana.watch_barcelona().await);
    let mut is_served = async || {
        let fix = Fix::new(now(), place(BARCELONA));
        club.upload(&tern, [fix]).await;
        until(&mut stream, |all| all.boat(tern.id).is_some_and(|it| it.fix.time == fix.time)).await;
    };

    // Pings have an answer each. Among watches, a ping shows how far the relay has read.
    for (flood, most_a_second) in [(Uplink::Ping(Ping::new(0)), 200.0), (barcelona(), 20.0)] {
        let socket =
            greet(&club, connect(&club, "127.0.0.2").await, &club.visitor(), flood.clone()).await;
        let ((mut sender, mut replies), began) = (socket.split(), Instant::now());
        let count = 5 * most_a_second as usize;
        let flooding = async {
            for message in vec![flood; count].into_iter().chain([Uplink::Ping(Ping::new(1))]) {
                sender.send(Message::binary(message.encode())).await.unwrap();
            }
        };
        let answered = async {
            let is_last = |it: &Downlink| matches!(it, Downlink::Pong(pong) if pong.nonce == 1);
            while !Frame::decode(&replies.next().await.unwrap().unwrap().into_data())
                .is_ok_and(|it| it.iter().any(is_last))
            {}
        };
        soon(async { tokio::join!(flooding, answered, is_served()) }).await;
        // A slow machine can only make this longer.
        assert!(
            began.elapsed() > Duration::from_millis(2500),
            "five seconds' worth was read at once"
        );
    }

    let mut half_open = Vec::new();
    for _ in 0..100 {
        half_open.push(connect(&club, "127.0.0.3").await);
    }
    poll(async || (club.metric("refused_connections_total").await == 60).then_some(())).await;
    assert_eq!(soon(half_open[99].read(&mut [0])).await.unwrap(), 0);
    is_served().await;
    half_open.clear();

    let http = reqwest::Client::builder().local_address("127.0.0.3".parse().ok()).build().unwrap();
    let guess = || {
        http.post(club.url.join("/api/v1/sessions"))
            .json(&Credentials::new("ana", "a wild guess"))
            .send()
    };
    poll(async || guess().await.ok().filter(|it| it.status() == 429)).await;
    club.log_in("ana").await;
}
