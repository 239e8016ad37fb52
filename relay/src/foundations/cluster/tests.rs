//! Membership and claims on a virtual clock.

use std::time::Duration;

use abeam_nav::Time;
use tokio::time::Instant;

use super::claims::{Claim, Contention};
use super::members::{Heartbeat, Members};
use crate::foundations::store::{Commit, Store, StoreLocation};

const LOCK: u64 = 7;

/// What one relay knows of the cluster, as seconds pass.
struct View {
    members: Members,
    now: Instant,
}

impl View {
    fn of(relay: u64) -> Self {
        Self { members: Members::new(relay), now: Instant::now() }
    }

    /// In each second, these relays' heartbeats arrive.
    fn pass(&mut self, seconds: u64, beating: &[u64]) {
        for _ in 0..seconds {
            self.now += Duration::from_secs(1);
            for &relay in beating {
                let heartbeat = Heartbeat {
                    relay: relay.to_string(),
                    number: 1,
                    has_nats: true,
                    lapses: 0,
                    expires: Time::MAX,
                };
                self.members.hear(relay, Some(heartbeat), self.now);
            }
        }
    }

    fn drivers(&self) -> Vec<Option<u64>> {
        (0..100).map(|id| self.members.driver_of(id, self.now)).collect()
    }
}

/// One store, as relays 1, 2 and 3 use it.
async fn shared_store() -> [Store; 3] {
    let store = Store::open(&StoreLocation::Memory, None).await.unwrap();
    [1, 2, 3].map(|relay| store.as_relay(relay))
}

async fn may_write(store: &Store, claim: &Claim) -> bool {
    matches!(store.commit(0, vec![claim.check()]).await.unwrap(), Commit::Written)
}

#[test]
fn a_silent_relay_is_dead_after_six_seconds_and_only_its_share_moves() {
    let mut view = View::of(1);
    view.pass(1, &[2, 3, 1]);
    let before = view.drivers();
    view.pass(5, &[2, 1]);
    assert_eq!(view.drivers(), before);
    view.pass(1, &[2, 1]);
    assert!(before.contains(&Some(3)) && !view.drivers().contains(&Some(3)));
    assert!(before.iter().zip(view.drivers()).all(|(&was, is)| was == is || was == Some(3)));
}

#[test]
fn an_outage_of_the_store_stops_all_driving_and_makes_nobody_dead() {
    let mut view = View::of(1);
    view.pass(1, &[2, 1]);
    view.pass(4, &[]);
    assert_eq!(view.drivers(), [None; 100]);
    view.pass(60, &[]);
    view.pass(1, &[1]);
    assert!(view.members.is_alive(2) && view.members.is_in_touch(view.now));
}

#[tokio::test]
async fn a_living_holder_is_waited_for_until_it_releases_or_the_request_times_out() {
    let [one, two, _] = shared_store().await;
    let mut view = View::of(2);
    view.pass(1, &[1, 2]);
    let held = Claim::new(LOCK, one);
    let wanted = Claim::new(LOCK, two);
    assert!(held.try_take().await.unwrap().is_none());

    let theirs = wanted.try_take().await.unwrap().unwrap();
    let after = |seconds| wanted.contend(&theirs, &view.members, Duration::from_secs(seconds));
    assert_eq!([after(14), after(16)], [Contention::Wait, Contention::GiveUp]);
    held.release().await;
    assert!(wanted.try_take().await.unwrap().is_none());
}

#[tokio::test]
async fn a_relay_that_was_paused_can_neither_write_nor_release_once_its_claim_is_taken_over() {
    let [one, two, three] = shared_store().await;
    let mut view = View::of(2);
    view.pass(1, &[1, 2]);
    let paused = Claim::new(LOCK, one.clone());
    let heir = Claim::new(LOCK, two.clone());
    paused.try_take().await.unwrap();
    assert!(may_write(&one, &paused).await);

    view.pass(6, &[2]);
    let theirs = heir.try_take().await.unwrap().unwrap();
    assert_eq!(heir.contend(&theirs, &view.members, Duration::ZERO), Contention::TakeOver);
    assert!(heir.take_over(&theirs).await.unwrap());
    assert!(!Claim::new(LOCK, three).take_over(&theirs).await.unwrap(), "only one takes over");

    assert!(!may_write(&one, &paused).await);
    paused.release().await;
    assert!(may_write(&two, &heir).await);
}

#[tokio::test]
async fn a_claim_that_a_lost_reply_left_in_our_own_name_is_taken_back() {
    let [one, ..] = shared_store().await;
    let mut view = View::of(1);
    view.pass(1, &[1]);
    Claim::new(LOCK, one.clone()).try_take().await.unwrap();
    let again = Claim::new(LOCK, one);
    let left = again.try_take().await.unwrap().unwrap();
    assert_eq!(again.contend(&left, &view.members, Duration::ZERO), Contention::TakeOver);
}
