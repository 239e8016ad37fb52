//! Races in a cluster. The relay that drives a race works out its updates, and the others pass them on.

use abeam_nav::Fix;
use abeam_protocol::{BoatId, RaceId};
use bytes::Bytes;

use super::Regattas;
use super::broadcast::RaceSnapshot;
use crate::foundations::cluster::{Message, Subject};

/// This keeps a message far below NATS's 1 MB.
const FIXES_PER_MESSAGE: usize = 2000;

impl Regattas {
    /// What this relay must listen to for the races that it has been asked about.
    pub(crate) fn subjects(&self) -> Vec<Subject> {
        let mut all = Vec::new();
        for tracked in &self.tracked {
            all.extend(tracked.has_engine().then_some(Subject::RaceFixes(*tracked.key())));
            all.extend(tracked.is_watched().then_some(Subject::RaceSnapshots(*tracked.key())));
        }
        all
    }

    /// Keeps an update from the relay that drives a race, for the next tick.
    pub(crate) fn hear_from_driver(
        &self,
        race: RaceId,
        boats: Vec<(BoatId, Fix)>,
        news: Option<Bytes>,
    ) {
        if let Some(tracked) = self.tracked.get(&race) {
            let mut waiting = tracked.from_driver.lock();
            let news = news.or(waiting.take().and_then(|earlier| earlier.news));
            *waiting = Some(RaceSnapshot { boats: boats.into_iter().collect(), news });
        }
    }

    /// Publishes a boat's new fixes, since any relay may have an engine for a race that they are in.
    pub(crate) fn share_with_peers(&self, boat: BoatId, fixes: &[Fix]) {
        if !self.cluster.has_peers() {
            return;
        }
        for (&id, race) in self.with_boat(boat).iter().flat_map(|regatta| &regatta.races) {
            let racing: Vec<_> = fixes.iter().filter(|fix| race.area.holds(fix)).collect();
            for part in racing.chunks(FIXES_PER_MESSAGE) {
                let reports = || part.iter().map(|&fix| (boat, fix.into())).collect();
                self.cluster.publish(Subject::RaceFixes(id), || Message::RaceFixes(reports()));
            }
        }
    }

    pub(crate) fn driven_count(&self) -> usize {
        self.tracked
            .iter()
            .filter(|tracked| tracked.is_watched() && self.cluster.drives(tracked.key().0))
            .count()
    }

    pub(super) fn publish_update(&self, race: RaceId, RaceSnapshot { boats, news }: &RaceSnapshot) {
        self.cluster.publish(Subject::RaceSnapshots(race), || {
            let boats = boats.iter().map(|(&boat, fix)| (boat, fix.into())).collect();
            Message::RaceSnapshot(race, boats, news.as_ref().map(|news| news.to_vec().into()))
        });
    }
}
