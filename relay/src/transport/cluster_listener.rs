//! Listening to the other relays: for records on the store's change stream, and for fixes on NATS. What
//! NATS may have lost is read again from the store.

use std::collections::{HashMap, HashSet};
use std::sync::Arc;
use std::time::Duration;

use abeam_nav::{Fix, Time};
use abeam_protocol::stream::RawFix;
use abeam_protocol::{BoatId, RaceId};
use futures_util::StreamExt;
use parking_lot::Mutex;
use tokio::sync::mpsc;
use tokio::time::{Instant, sleep, timeout};
use tokio_util::task::AbortOnDropHandle;

use crate::domains::Domains;
use crate::domains::regattas::RaceSubscription;
use crate::foundations::clock;
use crate::foundations::cluster::{Message, Subject};
use crate::foundations::error::Result;
use crate::foundations::live::Input;
use crate::foundations::records::apply_until_done;
use crate::foundations::store::Change;
use crate::transport::state::RelayState;
use crate::use_cases::apply_change::Memory;

/// How often the races that are wanted are looked at again.
const REVIEW: Duration = Duration::from_millis(250);
/// How long a race is driven after another relay last asked for it.
const REQUEST_LIFETIME: Duration = Duration::from_secs(5);
/// With no NATS, the store is read this often.
const POLL_PERIOD: Duration = Duration::from_secs(1);
/// Each such read starts this long before the last did.
const POLL_OVERLAP: Duration = Duration::from_secs(3);
/// This is longer than it takes to learn that NATS has gone, and shorter than fixes stay unfolded.
const LOOK_BACK: Duration = Duration::from_secs(20);
/// Every boat is read from the store again no more often than this.
const RESYNC_REST: Duration = Duration::from_secs(10);
/// This keeps a message far below NATS's 1 MB.
const PARTS_PER_MESSAGE: usize = 10_000;

/// Applies every relay's writes to memory, this relay's included.
pub(crate) async fn follow_records(
    app: Arc<RelayState>,
    memory: Arc<Memory>,
    mut changes: mpsc::Receiver<Change>,
) {
    while let Some(change) = changes.recv().await {
        // Making the error has logged its cause.
        apply_until_done(&*memory, &change, drop).await;
    }
    tracing::error!("the store can no longer tell this relay what it has missed");
    app.stopping.cancel();
}

/// Keeps this relay subscribed to what its viewers and its races need, and to nothing else.
pub(crate) async fn listen(app: Arc<RelayState>) {
    let Some(mut needs) = app.cluster.watch_needs() else { return };
    let listener = Arc::new(NatsListener { app, driven_for_peers: Mutex::default() });
    let mut subscriptions = HashMap::new();
    let mut named = Vec::new();
    let mut has_new_needs = true;
    loop {
        listener.driven_for_peers.lock().retain(|_, (_, asked)| asked.elapsed() < REQUEST_LIFETIME);
        let app = &listener.app;
        let mut now_named = app.regattas.subjects();
        now_named.extend([Subject::AllRelays, Subject::Relay(app.records.relay_id())]);
        if std::mem::replace(&mut named, now_named) != named || has_new_needs {
            let boats: Vec<_> =
                needs.borrow_and_update().iter().copied().map(Subject::Boats).collect();
            let wanted = boats.into_iter().chain(named.iter().copied()).collect();
            listener.subscribe(wanted, &mut subscriptions).await;
            app.metrics.cluster_subscriptions.set(subscriptions.len() as i64);
        }
        has_new_needs = timeout(REVIEW, needs.changed()).await.is_ok();
    }
}

/// While any relay has no NATS, fixes are read from the store. When a relay dies, or may have lost
/// messages, every boat and race is.
pub(crate) async fn resync(app: Arc<RelayState>) {
    let mut lapses = app.cluster.lapses();
    let mut is_resync_due = false;
    let mut resynced = None::<Instant>;
    let mut polled = None::<Instant>;
    loop {
        sleep(POLL_PERIOD).await;
        let is_cut_off = !app.cluster.all_have_nats();
        let began = Instant::now();
        let reach = polled.map_or(LOOK_BACK, |last| last.elapsed() + POLL_OVERLAP);
        if (is_cut_off || polled.is_some()) && read_recent_fixes(&app, reach).await.is_ok() {
            polled = is_cut_off.then_some(began);
        }

        let before = std::mem::replace(&mut lapses, app.cluster.lapses());
        is_resync_due |= before.iter().any(|(relay, count)| lapses.get(relay) != Some(count));
        let is_rested = resynced.is_none_or(|last| last.elapsed() > RESYNC_REST);
        if is_resync_due && is_rested && app.cluster.is_in_touch() {
            let boats = app.fleet.all();
            boats.iter().for_each(|&boat| app.regattas.mark_stale(boat));
            is_resync_due = !app.fleet.refresh(boats, clock::now()).await;
            resynced = Some(Instant::now());
        }
    }
}

struct NatsListener {
    app: Arc<RelayState>,
    /// The races that this relay drives for other relays' viewers, and when those relays last asked.
    driven_for_peers: Mutex<HashMap<RaceId, (RaceSubscription, Instant)>>,
}

impl NatsListener {
    async fn subscribe(
        self: &Arc<Self>,
        wanted: HashSet<Subject>,
        subscriptions: &mut HashMap<Subject, AbortOnDropHandle<()>>,
    ) {
        let Some(bus) = self.app.cluster.bus() else { return };
        subscriptions.retain(|subject, _| wanted.contains(subject));
        let mut new_parts = Vec::new();
        let mut has_new_race = false;
        for subject in wanted {
            if subscriptions.contains_key(&subject) {
                continue;
            }
            let Some(mut messages) = bus.subscribe(subject).await else { continue };
            let listener = Arc::clone(self);
            let task = tokio::spawn(async move {
                while let Some(message) = messages.next().await {
                    if let Ok(message) = rmp_serde::from_slice(&message.payload) {
                        listener.hear(message, clock::now());
                    }
                }
            });
            subscriptions.insert(subject, AbortOnDropHandle::new(task));
            match subject {
                Subject::Boats(part) => new_parts.push(part),
                subject => has_new_race |= matches!(subject, Subject::RaceFixes(_)),
            }
        }
        for parts in new_parts.chunks(PARTS_PER_MESSAGE) {
            bus.publish(Subject::AllRelays, &Message::RepeatBoats(parts.into()));
        }

        // A boat that was last heard of there may have left since, and a race may have missed a moment.
        let app = Arc::clone(&self.app);
        let doubtful = app.fleet.peers_boats_at(&new_parts.into_iter().collect(), clock::now());
        tokio::spawn(async move {
            app.fleet.refresh(doubtful, clock::now()).await;
            if has_new_race {
                sleep(POLL_PERIOD).await;
                let _ = read_recent_fixes(&app, LOOK_BACK).await;
            }
        });
    }

    fn hear(&self, message: Message, now: Time) {
        let app = &self.app;
        match message {
            Message::Boat(boat, report, audiences) => {
                if let Ok(fix) = report.fix() {
                    app.fleet.adopt(boat, fix, Some(audiences), now);
                }
            }
            Message::Vessel(owner, target) => drop(app.traffic.show(owner, &target, now)),
            Message::ToUser(user, block) => {
                app.world.send(Input::ToUser(user, block.into_vec().into()))
            }
            Message::RaceFixes(reports) => pass_to_engines(app, &decoded(reports)),
            Message::RaceSnapshot(race, boats, news) => {
                let news = news.map(|news| news.into_vec().into());
                app.regattas.hear_from_driver(race, decoded(boats), news);
            }
            Message::RaceWanted(race) => {
                if let Ok(subscription) = app.regattas.subscribe(race, now) {
                    self.driven_for_peers.lock().insert(race, (subscription, Instant::now()));
                }
            }
            Message::RepeatBoats(parts) => app.fleet.republish(&parts.into_iter().collect(), now),
        }
    }
}

async fn read_recent_fixes(domains: &Domains, reach: Duration) -> Result<()> {
    let mut fixes = domains.records.fixes_stored_since(clock::now() - reach).await?;
    fixes.sort_by_key(|(boat, fix)| (*boat, fix.time));
    let now = clock::now();
    fixes.iter().for_each(|&(boat, fix)| domains.fleet.adopt(boat, fix, None, now));
    pass_to_engines(domains, &fixes);
    Ok(())
}

fn pass_to_engines(domains: &Domains, fixes: &[(BoatId, Fix)]) {
    for run in fixes.chunk_by(|one, other| one.0 == other.0) {
        domains.regattas.hear(run[0].0, &run.iter().map(|&(_, fix)| fix).collect::<Vec<_>>());
    }
}

fn decoded(reports: Vec<(BoatId, RawFix)>) -> Vec<(BoatId, Fix)> {
    reports.into_iter().filter_map(|(boat, report)| Some((boat, report.fix().ok()?))).collect()
}
