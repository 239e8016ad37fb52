//! Writes that MongoDB makes without the relay hearing that it did.

use abeam_protocol::api::{BoatChanges, Credentials, Visibility};
use abeam_testkit::{Mishap, MongoProxy, Mongod};

use crate::club::*;
use crate::replicas::Replicas;

fn behind_proxy(mongod: &Mongod) -> (Club, MongoProxy) {
    let proxy = MongoProxy::start(mongod.port);
    (Club::open(&["--store", &proxy.url()]), proxy)
}

fn private() -> BoatChanges {
    let mut changes = BoatChanges::new();
    changes.visibility = Some(Visibility::Private);
    changes
}

async fn until_ready(club: &Club) {
    poll(async || (answer(club.request("GET", "/readyz")).await.0 == 200).then_some(())).await;
}

#[tokio::test]
async fn a_registration_whose_reply_is_lost_is_read_back_now_or_when_the_store_returns() {
    let mongod = Mongod::start();
    let (club, proxy) = behind_proxy(&mongod);
    proxy.arrange(&["update", "users"], Mishap::LoseReply);
    club.member("ana").await;
    assert!(proxy.has_struck());

    let ben = Credentials::new("ben", PASSWORD);
    proxy.arrange(&["update", "users"], Mishap::LoseReplyAndGoDown);
    assert_eq!(status(club.visitor().register(&ben).await), 503);
    proxy.mend();
    poll(async || {
        club.visitor().register(&ben).await.err()?.status().filter(|&status| status == 409)
    })
    .await;
    club.log_in("ben").await;
}

#[tokio::test]
async fn a_change_to_private_reaches_the_stream_whether_its_reply_is_lost_or_it_arrives_late() {
    let mongod = Mongod::start();
    let (club, proxy) = behind_proxy(&mongod);
    let ana = club.member("ana").await;
    let mut stream = club.visitor().watch_barcelona().await;
    for mishap in [Mishap::LoseReplyAndGoDown, Mishap::ArriveLate] {
        until_ready(&club).await;
        let tern = ana.launch("Tern", Visibility::Public).await;
        club.report(&tern, place(BARCELONA)).await;
        until_boats(&mut stream, 1).await;

        proxy.arrange(&["update", "boats"], mishap);
        assert_eq!(status(ana.change_boat(tern.id, &private()).await), 503);
        proxy.mend();
        until_boats(&mut stream, 0).await;
        assert_eq!(status(club.visitor().boat(tern.id).await), 404);
    }
}

/// A block is three writes: itself, and the end of each half of the friendship. `words` name the last
/// request that reaches MongoDB.
async fn a_block_is_cut_short(mongod: &Mongod, words: &[&str]) {
    let (mut club, proxy) = behind_proxy(mongod);
    let ana = club.member("ana").await;
    for (name, crashes) in [("ben", false), ("cai", true)] {
        let other = club.member(name).await;
        ana.meet(&other).await;
        proxy.arrange(words, Mishap::LoseReplyAndGoDown);
        assert_eq!(status(ana.block(name).await), 503);
        if crashes {
            club.relay.kill();
        }
        proxy.mend();
        if crashes {
            club.restart().await;
        }
        let ana = ana.at(&club);
        poll(async || ana.blocks().await.ok()?.blocked.contains(&name.into()).then_some(())).await;
        // If either request were left, lifting the block would bring it back.
        ana.unblock(name).await.unwrap();
        assert_eq!(ana.friends().await.unwrap().friends, []);
    }
}

#[tokio::test]
async fn a_change_of_several_records_that_is_cut_short_is_finished_on_a_single_server() {
    a_block_is_cut_short(&Mongod::start(), &["update", "blocks"]).await;
}

#[tokio::test]
async fn a_transaction_whose_reply_is_lost_is_read_back_whole() {
    a_block_is_cut_short(&Replicas::start(1).await.0[0], &["commitTransaction"]).await;
}
