//! Listening on NATS for what this relay needs, and making good from the store what may have been missed.

use std::collections::{HashMap, HashSet};
use std::sync::Arc;
use std::time::Duration;

use abeam_nav::Fix;
use abeam_protocol::BoatId;
use abeam_protocol::stream::Report;
use futures_util::StreamExt;
use tokio::time::{Instant, sleep, timeout};
use tokio_util::task::AbortOnDropHandle;

use super::{Cluster, Key, Message, Subject};
use crate::app::App;
use crate::clock;
use crate::error::Result;
use crate::live::Input;

/// How often the races that are wanted are looked at again.
const REVIEW: Duration = Duration::from_millis(250);
/// How long a race is driven after another relay last asked for it.
const TICKET_LIFE: Duration = Duration::from_secs(5);
/// With no NATS the store is read this often, each time from a little before the last.
const POLL: (Duration, Duration) = (Duration::from_secs(1), Duration::from_secs(3));
/// Longer than it takes to learn that NATS has gone, and shorter than fixes stay unfolded.
const LOOK_BACK: Duration = Duration::from_secs(20);
/// Every boat is read from the store again no more often than this.
const RECOVERY_REST: Duration = Duration::from_secs(10);
/// Keeps a message far below NATS's 1 MB.
const KEYS_A_CALL: usize = 10_000;

fn fixes(reports: Vec<(BoatId, Report)>) -> Vec<(BoatId, Fix)> {
    reports.into_iter().filter_map(|(boat, report)| Some((boat, report.fix().ok()?))).collect()
}

impl App {
    pub(super) async fn listen(self: Arc<Self>) {
        let Some(cluster) = &self.cluster else { return };
        let (mut needs, mut listeners) = (cluster.needs.subscribe(), HashMap::new());
        let (mut others, mut has_new_needs) = (Vec::new(), true);
        loop {
            cluster.tickets.lock().retain(|_, it| it.1.elapsed() < TICKET_LIFE);
            let mut now_others = self.regattas.subjects();
            now_others.extend([Subject::AllRelays, Subject::Relay(cluster.id)]);
            if std::mem::replace(&mut others, now_others) != others || has_new_needs {
                let wanted = needs
                    .borrow_and_update()
                    .iter()
                    .map(|&it| Subject::Boats(it))
                    .chain(others.iter().copied())
                    .collect();
                self.subscribe(cluster, wanted, &mut listeners).await;
                self.metrics.cluster_subscriptions.set(listeners.len() as i64);
            }
            has_new_needs = timeout(REVIEW, needs.changed()).await.is_ok();
        }
    }

    async fn subscribe(
        self: &Arc<Self>,
        cluster: &Cluster,
        wanted: HashSet<Subject>,
        listeners: &mut HashMap<Subject, AbortOnDropHandle<()>>,
    ) {
        listeners.retain(|subject, _| wanted.contains(subject));
        let (mut keys, mut has_new_race) = (Vec::new(), false);
        for subject in wanted {
            if listeners.contains_key(&subject) {
                continue;
            }
            let Some(mut messages) = cluster.bus.subscribe(subject).await else { continue };
            let app = Arc::clone(self);
            let listener = tokio::spawn(async move {
                while let Some(message) = messages.next().await {
                    rmp_serde::from_slice(&message.payload).into_iter().for_each(|it| app.hear(it));
                }
            });
            listeners.insert(subject, AbortOnDropHandle::new(listener));
            match subject {
                Subject::Boats(key) => keys.push(key),
                subject => has_new_race |= matches!(subject, Subject::RaceFixes(_)),
            }
        }
        keys.chunks(KEYS_A_CALL)
            .for_each(|keys| cluster.publish(Subject::AllRelays, &Message::RollCall(keys.into())));

        // A boat that was last heard of there may have left since, and a race may have missed a moment.
        let (app, suspects) = (Arc::clone(self), self.boats_at(&keys.into_iter().collect(), false));
        tokio::spawn(async move {
            app.freshen(suspects).await;
            if has_new_race {
                sleep(POLL.0).await;
                let _ = app.read_recent(LOOK_BACK).await;
            }
        });
    }

    fn hear(&self, message: Message) {
        match message {
            Message::Boat(boat, report, audiences) => {
                report.fix().into_iter().for_each(|fix| self.adopt(boat, fix, Some(audiences)))
            }
            Message::Vessel(owner, target) => drop(self.show_vessel(owner, &target)),
            Message::Tell(user, block) => self.hub.send(Input::Tell(user, block.into_vec().into())),
            Message::RaceFixes(reports) => self.regattas.hear(&fixes(reports)),
            Message::Bulletin(race, boats, news) => {
                self.regattas.pass_on(race, fixes(boats), news.map(|it| it.into_vec().into()))
            }
            Message::Wanted(race) => {
                if let Some((cluster, ticket)) = self.cluster.as_ref().zip(self.spectate(race).ok())
                {
                    cluster.tickets.lock().insert(race, (ticket, Instant::now()));
                }
            }
            Message::RollCall(keys) => {
                let keys: HashSet<Key> = keys.into_iter().collect();
                self.boats_at(&keys, true).into_iter().for_each(|boat| self.repeat(boat));
            }
        }
    }

    async fn read_recent(&self, reach: Duration) -> Result<()> {
        let mut fixes = self.store.fixes_stored_since(clock::now() - reach).await?;
        fixes.sort_by_key(|it| (it.0, it.1.time));
        fixes.iter().for_each(|&(boat, fix)| self.adopt(boat, fix, None));
        self.regattas.hear(&fixes);
        Ok(())
    }

    /// While any relay has no NATS, fixes are read from the store. When one dies, or may have lost
    /// messages, every boat and race is.
    pub(super) async fn make_good(self: Arc<Self>) {
        let Some(cluster) = &self.cluster else { return };
        let (mut lapses, mut is_owed, mut recovered) =
            (cluster.members.lapses(), false, None::<Instant>);
        let mut polled = None::<Instant>;
        loop {
            sleep(POLL.0).await;
            let is_cut_off = !cluster.bus.is_connected() || !cluster.members.all_have_nats();
            let began = Instant::now();
            if (is_cut_off || polled.is_some())
                && self
                    .read_recent(polled.map_or(LOOK_BACK, |it| it.elapsed() + POLL.1))
                    .await
                    .is_ok()
            {
                polled = is_cut_off.then_some(began);
            }

            let before = std::mem::replace(&mut lapses, cluster.members.lapses());
            is_owed |= before.iter().any(|(relay, count)| lapses.get(relay) != Some(count));
            if is_owed
                && cluster.is_in_touch()
                && recovered.is_none_or(|it| it.elapsed() > RECOVERY_REST)
            {
                let boats = self.fleet.all();
                boats.iter().for_each(|&boat| self.regattas.outdate(boat));
                is_owed = !self.freshen(boats).await;
                recovered = Some(Instant::now());
            }
        }
    }
}
