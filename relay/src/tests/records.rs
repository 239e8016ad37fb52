use abeam_protocol::api::Visibility::Public;
use abeam_protocol::api::{BuoyContent, BuoyKind, BuoyState};
use abeam_protocol::{BuoyId, ZoneId};

use super::*;
use crate::domains::buoys::BuoyRuling;
use crate::domains::jobs::{BulkRuling, Job, JobKind};
use crate::foundations::records::Batch;
use crate::use_cases::finish_jobs::finish_jobs;

/// Stores a job and does none of it, as a relay that crashes does.
async fn begin_and_crash(relay: TestRelay, user: UserId, task: JobKind) -> TestRelay {
    let mut batch = Batch::new();
    Job::begin(&mut batch, &relay.accounts.lock(user).await.unwrap(), task);
    relay.records.commit(batch).await.unwrap();
    relay.restarted().await
}

#[tokio::test]
async fn a_write_from_a_stale_copy_is_refused_and_memory_catches_up() {
    let relay = TestRelay::start().await;
    let ana = relay.user("ana").await;
    let other = TestRelay::on(Store::clone(&relay.records), relay.now()).await;
    let zone = || abeam_protocol::api::NewZone::new(41.0, 2.0, 300.0);
    other.accounts.add_zone(ana, ZoneId(1), zone()).await.unwrap();

    assert_eq!(relay.accounts.add_zone(ana, ZoneId(2), zone()).await.unwrap_err().status(), 409);
    relay.accounts.add_zone(ana, ZoneId(2), zone()).await.unwrap();
    assert_eq!(relay.accounts.get(ana).unwrap().zones.len(), 2);
}

#[tokio::test]
async fn another_users_lock_does_not_let_a_record_be_written() {
    let relay = TestRelay::start().await;
    let [ana, ben] = [relay.user("ana").await, relay.user("ben").await];
    let record = relay.accounts.get(ana).unwrap();
    let outcome = relay.records.delete(&relay.accounts.lock(ben).await.unwrap(), &*record).await;
    assert_eq!(outcome.unwrap_err().status(), 500);
    assert!(relay.restarted().await.accounts.get(ana).is_ok());
}

#[tokio::test]
async fn a_deletion_of_a_track_that_is_finished_later_deletes_only_its_span() {
    let relay = TestRelay::start().await;
    let ana = relay.user("ana").await;
    let boat = relay.boat(ana, Public).await;
    relay.sail(boat, 0.0, minutes(2)).await;
    let task = JobKind::DeleteTrack { boat, from: Time::MIN, to: relay.now() };
    let relay = begin_and_crash(relay, ana, task).await;
    relay.sail(boat, 360.0, minutes(1)).await;

    finish_jobs(&relay, relay.now()).await.unwrap();
    assert_eq!(relay.track(Requester::Anyone, boat).await.len(), 12);
    assert!(relay.jobs.unfinished().await.unwrap().is_empty());
}

#[tokio::test]
async fn a_ruling_on_an_author_goes_on_where_it_stopped_and_spares_later_buoys() {
    let relay = TestRelay::start().await;
    let ana = relay.user("ana").await;
    for id in 1..=4 {
        let content = BuoyContent::new(41.0, 2.0, BuoyKind::Note, "");
        relay.buoys.create(ana, BuoyId(100 + id), content).await.unwrap();
    }
    let task = JobKind::RuleOnBuoys(BulkRuling {
        moderator: "mod".into(),
        ruling: BuoyRuling::Hide,
        reason: "Spam".into(),
        last: BuoyId(103),
        done_up_to: Some(BuoyId(101)),
        count: 1,
    });
    let relay = begin_and_crash(relay, ana, task).await;
    finish_jobs(&relay, relay.now()).await.unwrap();

    let buoys = relay.buoys.all_of(ana).await.unwrap();
    assert!(
        buoys.iter().map(|buoy| buoy.state == BuoyState::Hidden).eq([false, true, true, false])
    );
    assert_eq!(
        relay.notices.all_of(ana).await.unwrap()[0].text,
        "3 of your buoys were hidden: Spam"
    );
}
