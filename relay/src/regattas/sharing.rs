//! Races in a cluster. The relay that drives one broadcasts it, and the others pass that on.

use abeam_nav::Fix;
use abeam_protocol::{BoatId, RaceId};
use bytes::Bytes;

use super::Regattas;
use super::broadcast::Bulletin;
use crate::app::App;
use crate::cluster::{Message, Subject};

/// Keeps a message far below NATS's 1 MB.
const FIXES_A_MESSAGE: usize = 2000;

impl Regattas {
    /// What this relay must listen to for the races that it has been asked about.
    pub fn subjects(&self) -> Vec<Subject> {
        let mut all = Vec::new();
        for tracker in &self.trackers {
            all.extend(tracker.has_engine().then_some(Subject::RaceFixes(*tracker.key())));
            all.extend(tracker.is_watched().then_some(Subject::Bulletins(*tracker.key())));
        }
        all
    }

    pub fn pass_on(&self, race: RaceId, boats: Vec<(BoatId, Fix)>, news: Option<Bytes>) {
        if let Some(tracker) = self.trackers.get(&race) {
            let mut waiting = tracker.passed_on.lock();
            let news = news.or(waiting.take().and_then(|it| it.news));
            *waiting = Some(Bulletin { boats: boats.into_iter().collect(), news });
        }
    }
}

impl App {
    /// Any relay may have an engine for a race that these are in.
    pub fn share_with_races(&self, fixes: &[(BoatId, Fix)]) {
        let Some(cluster) = &self.cluster else { return };
        for run in
            fixes.chunk_by(|one, other| one.0 == other.0).flat_map(|it| it.chunks(FIXES_A_MESSAGE))
        {
            for (&id, race) in self.regattas.with_boat(run[0].0).iter().flat_map(|it| &it.races) {
                let held: Vec<_> = run
                    .iter()
                    .filter(|it| race.arena.holds(&it.1))
                    .map(|it| (it.0, (&it.1).into()))
                    .collect();
                if !held.is_empty() {
                    cluster.publish(Subject::RaceFixes(id), &Message::RaceFixes(held));
                }
            }
        }
    }

    pub(super) fn publish_bulletin(&self, race: RaceId, Bulletin { boats, news }: &Bulletin) {
        if let Some(cluster) = &self.cluster {
            let boats = boats.iter().map(|(&boat, fix)| (boat, fix.into())).collect();
            cluster.publish(
                Subject::Bulletins(race),
                &Message::Bulletin(race, boats, news.as_ref().map(|it| it.to_vec().into())),
            );
        }
    }

    pub fn driven_races(&self) -> usize {
        self.regattas
            .trackers
            .iter()
            .filter(|it| it.is_watched() && self.drives(it.key().0))
            .count()
    }
}
