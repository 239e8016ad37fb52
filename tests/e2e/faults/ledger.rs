//! Writes of every kind, made without pause, and a record of those that the relay has acknowledged.

use std::collections::BTreeSet;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Duration;

use abeam_client::{Feed, FeedEvent};
use abeam_nav::{Bearing, Fix, Time};
use abeam_protocol::api::{BoatKey, Visibility};
use parking_lot::Mutex;
use serde_json::json;
use tokio::task::JoinSet;
use tokio::time::{sleep, timeout};

use crate::club::*;

const PAUSE: Duration = Duration::from_millis(15);

#[derive(Debug, Default, Clone)]
struct Entries {
    streamed: BTreeSet<Time>,
    phoned: BTreeSet<Time>,
    buoys: BTreeSet<String>,
    /// How often the relay has answered that it cannot store something.
    refusals: usize,
}

/// A fix that is not acknowledged is sent again over the stream, and given up by the phone, so only the
/// acknowledgement keeps it. A buoy is tried again with the same `Idempotency-Key`.
pub(crate) struct Ledger {
    entries: Arc<Mutex<Entries>>,
    is_closing: Arc<AtomicBool>,
    writers: JoinSet<()>,
    owner: Sailor,
    pub boats: [BoatKey; 2],
}

fn nth_fix(nth: u32, start: Time) -> Fix {
    Fix::new(
        start.plus_ms(nth.into()),
        place(BARCELONA).travel(Bearing::NORTH, 0.001 * f64::from(nth)),
    )
}

impl Ledger {
    pub(crate) async fn open(club: &Club) -> Self {
        let owner = club.member("lena").await;
        let boats = [
            owner.launch("Streamed", Visibility::Private).await,
            owner.launch("Phoned", Visibility::Private).await,
        ];
        let (entries, is_closing, writers) = Default::default();
        let mut it = Self { entries, is_closing, writers, owner, boats };
        it.stream(club);
        it.phone(club);
        it.drop_buoys(club);
        it
    }

    fn shared(&self) -> (Arc<Mutex<Entries>>, impl Fn() -> bool + use<>) {
        let is_closing = Arc::clone(&self.is_closing);
        (Arc::clone(&self.entries), move || !is_closing.load(Ordering::Relaxed))
    }

    fn stream(&mut self, club: &Club) {
        let ((entries, is_open), mut feed, start) =
            (self.shared(), Feed::open(&club.url, self.boats[0].tracker_key.clone()), now());
        self.writers.spawn(async move {
            let mut numbers = 0..;
            while is_open() || feed.unanswered() > 0 {
                numbers
                    .by_ref()
                    .take(is_open().into())
                    .for_each(|nth| feed.push(nth_fix(nth, start)));
                while let Ok(event) = timeout(PAUSE, feed.next()).await {
                    if let FeedEvent::Answered { stored, rejected } = event.unwrap() {
                        assert_eq!(rejected, []);
                        entries.lock().streamed.extend(stored.iter().map(|it| it.time));
                    }
                }
            }
        });
    }

    fn phone(&mut self, club: &Club) {
        let ((entries, is_open), http, start) = (self.shared(), reqwest::Client::new(), now());
        let url =
            club.url.join(&format!("/ingest/osmand?id={}", self.boats[1].tracker_key.expose()));
        self.writers.spawn(async move {
            for fix in (0..).map(|nth| nth_fix(nth, start)).take_while(|_| is_open()) {
                let (lat, lon, ms) = (fix.position.lat(), fix.position.lon(), fix.time.unix_ms());
                match http
                    .get(format!("{url}&lat={lat}&lon={lon}&timestamp={ms}"))
                    .send()
                    .await
                    .map(|it| it.status().as_u16())
                {
                    Ok(200) => drop(entries.lock().phoned.insert(fix.time)),
                    Ok(503) => entries.lock().refusals += 1,
                    answer => assert!(answer.is_err(), "{answer:?}"),
                }
                sleep(PAUSE).await;
            }
        });
    }

    fn drop_buoys(&mut self, club: &Club) {
        let ((entries, is_open), token) = (self.shared(), self.owner.bearer().to_owned());
        let request = club.request("POST", "/api/v1/buoys").bearer_auth(token);
        self.writers.spawn(async move {
            for text in (0..).map(|nth| format!("Number {nth}")).take_while(|_| is_open()) {
                let body = json!({"lat": 41.37, "lon": 2.21, "kind": "note", "text": text});
                loop {
                    sleep(8 * PAUSE).await;
                    let request =
                        request.try_clone().unwrap().header("Idempotency-Key", &text).json(&body);
                    match request.send().await.map(|it| it.status().as_u16()) {
                        Ok(201) => break,
                        Ok(503) => entries.lock().refusals += 1,
                        answer => assert!(answer.is_err(), "{answer:?}"),
                    }
                }
                entries.lock().buoys.insert(text);
            }
        });
    }

    pub(crate) fn refusals(&self) -> usize {
        self.entries.lock().refusals
    }

    /// Waits until more of each kind have been acknowledged.
    pub(crate) async fn goes_on(&self) {
        let counts = || {
            let Entries { streamed, phoned, buoys, .. } = &*self.entries.lock();
            [streamed.len(), phoned.len(), buoys.len()]
        };
        let before = counts();
        poll(async || counts().iter().zip(before).all(|(&now, before)| now > before).then_some(()))
            .await;
    }

    /// Checks that the store has all that was acknowledged, once each.
    pub(crate) async fn close(self, club: &Club) {
        self.is_closing.store(true, Ordering::Relaxed);
        soon(self.writers.join_all()).await;
        let (Entries { streamed, phoned, buoys, .. }, owner) =
            (self.entries.lock().clone(), self.owner.at(club));
        for (boat, acknowledged) in self.boats.iter().zip([streamed, phoned]) {
            let stored: Vec<_> = owner
                .track(boat.id, Time::MIN..=Time::MAX)
                .await
                .unwrap()
                .iter()
                .map(|it| it.time)
                .collect();
            assert!(stored.is_sorted_by(|one, next| one < next), "a fix is doubled");
            assert_eq!(
                acknowledged.difference(&stored.into_iter().collect()).next(),
                None,
                "a fix is lost"
            );
            assert!(!acknowledged.is_empty());
        }
        let (mut stored, mut next) = (Vec::new(), Some("/api/v1/buoys?bbox=2,41,3,42".to_owned()));
        while let Some(path) = next {
            let page = answer(club.request("GET", &path)).await.1;
            stored.extend(
                page["buoys"]
                    .as_array()
                    .unwrap()
                    .iter()
                    .map(|it| it["text"].as_str().unwrap().to_owned()),
            );
            next = page["next"].as_str().map(Into::into);
        }
        stored.sort();
        assert_eq!(stored, Vec::from_iter(buoys));
    }
}
