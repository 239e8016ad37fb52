//! A feed's logic and its stores, on virtual time and with no socket.

use std::cell::RefCell;
use std::collections::BTreeMap;
use std::rc::Rc;
use std::time::Duration;

use abeam_nav::{Bearing, Fix, LatLon, Speed, Time};
use abeam_protocol::BoatId;
use abeam_protocol::stream::{Ack, Batch, BoatCard, Rejection, Retry, VERSION, Welcome};

use super::state::FeedState;
use super::{FeedEvent, FixStore, KeyValueSpool, KeyValueStore, Spool};
use crate::Event;

const BOAT: BoatId = BoatId(0xb0a7);

/// A browser's local storage. Its clones share their texts, as the pages of one site do.
#[derive(Debug, Clone, Default)]
struct LocalStorage(Rc<RefCell<BTreeMap<String, String>>>);

impl KeyValueStore for LocalStorage {
    fn get(&self, key: &str) -> Option<String> {
        self.0.borrow().get(key).cloned()
    }

    fn set(&self, key: &str, text: Option<String>) {
        match text {
            Some(text) => self.0.borrow_mut().insert(key.into(), text),
            None => self.0.borrow_mut().remove(key),
        };
    }
}

impl LocalStorage {
    fn spool(&self) -> KeyValueSpool<Self> {
        KeyValueSpool::open(self.clone(), BOAT)
    }

    fn feed(&self) -> FeedState<KeyValueSpool<Self>> {
        FeedState::resume(self.spool()).unwrap()
    }
}

struct FullDisk;

impl FixStore for FullDisk {
    type Error = &'static str;

    fn load(&self) -> Result<Vec<Fix>, Self::Error> {
        Ok(Vec::new())
    }

    fn save(&mut self, _: &[Fix]) -> Result<(), Self::Error> {
        Err("the disk is full")
    }

    fn discard(&mut self, _: &[Fix]) -> Result<(), Self::Error> {
        panic!("a store that has failed is used again");
    }
}

fn fix(minute: i64) -> Fix {
    Fix::new(Time::from_unix_ms(60_000 * minute), LatLon::new(41.5, 2.25).unwrap())
}

fn minutes(batch: &Batch) -> Vec<i64> {
    batch.reports.iter().map(|report| report.time.unix_ms() / 60_000).collect()
}

fn connect<S: FixStore>(feed: &mut FeedState<S>, now_s: f64) {
    let mut welcome = Welcome::new(VERSION, Time::UNIX_EPOCH, 100, 180_000);
    welcome.boat = Some(BoatCard::new(BOAT, "Tern", "ana"));
    assert!(matches!(feed.handle(Event::Connected(welcome), now_s), Some(FeedEvent::Connected(_))));
}

fn acknowledge<S: FixStore>(feed: &mut FeedState<S>, batch: &Batch, now_s: f64) {
    feed.handle(Event::Ack(Ack::new(batch.id, Vec::new())), now_s).unwrap();
}

fn only_unanswered_fixes_outlive_a_crash<S: FixStore<Error: std::fmt::Debug>>(
    open: impl Fn() -> S,
) {
    let mut feed = FeedState::resume(open()).unwrap();
    connect(&mut feed, 0.0);
    feed.push(&[fix(1), fix(2)]);
    let answered = feed.poll_batch(1.0).unwrap();
    feed.push(&[fix(3)]);
    feed.poll_batch(2.0).unwrap();
    acknowledge(&mut feed, &answered, 3.0);
    feed.push(&[fix(20)]);
    feed.push_unsaved(fix(21));
    drop(feed);

    let mut feed = FeedState::resume(open()).unwrap();
    assert_eq!((feed.unanswered(), feed.poll_batch(0.0)), (2, None));
    connect(&mut feed, 1.0);
    let batch = feed.poll_batch(1.0).unwrap();
    assert_eq!(minutes(&batch), [3, 20]);
    acknowledge(&mut feed, &batch, 2.0);
    assert_eq!(open().load().unwrap(), []);
}

#[test]
fn only_unanswered_fixes_outlive_a_crash_in_a_file() {
    let folder = tempfile::tempdir().unwrap();
    only_unanswered_fixes_outlive_a_crash(|| Spool::open(&folder.path().join("outbox")).unwrap());
}

#[test]
fn only_unanswered_fixes_outlive_a_closed_page() {
    let storage = LocalStorage::default();
    only_unanswered_fixes_outlive_a_crash(|| storage.spool());
}

#[test]
fn fixes_that_were_in_flight_at_an_outage_are_sent_again_after_it() {
    let mut feed = LocalStorage::default().feed();
    connect(&mut feed, 0.0);
    feed.push(&[fix(1)]);
    feed.poll_batch(0.0).unwrap();
    feed.handle(Event::Disconnected { reason: "no signal".into(), retry_in: Duration::ZERO }, 5.0);
    feed.push(&[fix(2)]);
    assert_eq!((feed.status().is_online, feed.poll_batch(3600.0)), (false, None));

    connect(&mut feed, 7200.0);
    assert_eq!(minutes(&feed.poll_batch(7200.0).unwrap()), [1, 2]);
    assert!(feed.status().is_online);
}

#[test]
fn the_backlog_waits_two_seconds_for_a_failing_relay_and_stays_saved() {
    let storage = LocalStorage::default();
    let mut feed = storage.feed();
    connect(&mut feed, 0.0);
    feed.push(&[fix(1), fix(2)]);
    let batch = feed.poll_batch(0.0).unwrap();
    let event = feed.handle(Event::Retry(Retry::new(batch.id, "no store".into())), 10.0);
    assert_eq!(event, Some(FeedEvent::Delayed { reason: "no store".into() }));
    assert_eq!(storage.spool().load(), Ok(vec![fix(1), fix(2)]));

    assert_eq!((feed.retry_at_s(), feed.poll_batch(11.9)), (Some(12.0), None));
    assert_eq!(minutes(&feed.poll_batch(12.0).unwrap()), [1, 2]);
    assert_eq!(feed.retry_at_s(), None);
}

#[test]
fn a_rejected_fix_is_counted_and_never_sent_again() {
    let storage = LocalStorage::default();
    let mut feed = storage.feed();
    connect(&mut feed, 0.0);
    feed.push(&[fix(1), fix(2)]);
    let batch = feed.poll_batch(0.0).unwrap();
    let rejections = vec![Rejection::new(1, "too new".into()), Rejection::new(9, "absent".into())];
    assert_eq!(
        feed.handle(Event::Ack(Ack::new(batch.id, rejections)), 1.0),
        Some(FeedEvent::Answered {
            stored: vec![fix(1)],
            rejected: vec![(fix(2), "too new".into())]
        })
    );
    let status = feed.status();
    assert_eq!((status.stored, status.rejected), (1, 1));
    assert_eq!(status.first_rejection.as_deref(), Some("too new"));
    assert!(storage.spool().is_empty());
}

#[test]
fn a_repeated_fix_is_sent_once() {
    let mut feed = LocalStorage::default().feed();
    connect(&mut feed, 0.0);
    feed.push(&[fix(1)]);
    feed.poll_batch(0.0).unwrap();
    feed.push(&[fix(1)]);
    assert_eq!((feed.unanswered(), feed.poll_batch(1.0)), (1, None));
}

#[test]
fn a_full_disk_is_reported_once_and_does_not_stop_the_boat() {
    let mut feed = FeedState::resume(FullDisk).unwrap();
    connect(&mut feed, 0.0);
    feed.push(&[fix(1)]);
    assert_eq!((feed.take_store_failure(), feed.has_store()), (Some("the disk is full"), false));
    feed.push(&[fix(2)]);
    let batch = feed.poll_batch(0.0).unwrap();
    acknowledge(&mut feed, &batch, 1.0);
    assert_eq!((feed.status().stored, feed.take_store_failure()), (2, None));
}

#[test]
fn local_storage_keeps_the_format_that_released_viewers_wrote() {
    let released = BTreeMap::from(
        [
            ("held-000000000000b0a7", "[0,2]"),
            ("held-000000000000b0a7-0", r#"{"60000":[41.5,2.25,null,null]}"#),
            ("held-000000000000b0a7-2", r#"{"600000":[41.5,2.25,2.5,90.0]}"#),
        ]
        .map(|(key, text)| (key.to_owned(), text.to_owned())),
    );
    let moving = fix(10).with_sog(Speed::from_mps(2.5)).with_cog(Bearing::from_degrees(90.0));
    let old = LocalStorage(Rc::new(released.clone().into()));
    assert_eq!(old.spool().load(), Ok(vec![fix(1), moving]));

    let new = LocalStorage::default();
    new.feed().push(&[fix(1), moving]);
    assert_eq!(*new.0.borrow(), released);
}

#[test]
fn a_damaged_span_loses_only_itself() {
    let storage = LocalStorage::default();
    storage.feed().push(&[fix(1), fix(10)]);
    storage.set("held-000000000000b0a7-0", Some("{\"600".into()));
    assert_eq!(storage.spool().load(), Ok(vec![fix(10)]));
}

#[test]
fn erasing_a_boat_leaves_only_the_others() {
    let storage = LocalStorage::default();
    KeyValueSpool::open(storage.clone(), BoatId(2)).save(&[fix(1)]).unwrap();
    let others = storage.0.borrow().clone();
    storage.feed().push(&[fix(1), fix(10)]);
    storage.spool().erase();
    assert_eq!(*storage.0.borrow(), others);
}
