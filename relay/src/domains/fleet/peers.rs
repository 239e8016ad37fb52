//! Boats in a cluster: telling other relays of those that report here, and hearing of the rest.

use std::collections::HashSet;

use abeam_nav::plausibility::without_spikes;
use abeam_nav::{Fix, Time};
use abeam_protocol::BoatId;
use futures_util::{StreamExt, stream};

use super::Fleet;
use super::state::{BoatInMemory, FixSource};
use crate::foundations::access::Audiences;
use crate::foundations::cluster::{AddressPart, BoatAddress, Message, Subject};

/// So many fixes are enough to tell whether the last is a spike.
const FIXES_TO_JUDGE: usize = 16;

impl Fleet {
    /// Publishes a fix that came to this relay. Returns who may see it, as far as the relays agree.
    pub(super) fn share_with_peers(
        &self,
        state: &mut BoatInMemory,
        fix: Fix,
        audiences: Audiences,
    ) -> Audiences {
        match &mut state.source {
            FixSource::ThisRelay(published) if self.cluster.has_peers() => {
                let address = BoatAddress::of(state.boat.id, state.boat.owner, fix.position);
                // Those who watch where the boat was learn that it has left.
                let former = published.replace(address).filter(|&former| former != address);
                for address in former.into_iter().chain([address]) {
                    let message = || Message::Boat(state.boat.id, (&fix).into(), audiences);
                    self.cluster.publish(Subject::Boat(address), message);
                }
                audiences
            }
            FixSource::Peer(theirs) if *theirs != audiences => Audiences::only(state.boat.owner),
            _ => audiences,
        }
    }

    /// Publishes again the boats that report to this relay, for a peer that has begun to watch there.
    pub(crate) fn republish(&self, wanted: &HashSet<AddressPart>, now: Time) {
        for id in self.boats_at(wanted, true, now) {
            if let Some(mut state) = self.boats.get_mut(&id) {
                self.announce(&mut state, now);
            }
        }
    }

    /// The boats that report to other relays and were last heard of there. They may have left since.
    pub(crate) fn peers_boats_at(&self, wanted: &HashSet<AddressPart>, now: Time) -> Vec<BoatId> {
        self.boats_at(wanted, false, now)
    }

    /// Takes a fix that another relay has believed, with its `audiences`, or else one from the store.
    pub(crate) fn adopt(&self, id: BoatId, fix: Fix, audiences: Option<Audiences>, now: Time) {
        if let Some(mut state) = self.boats.get_mut(&id) {
            self.adopt_into(&mut state, fix, audiences, audiences.is_some(), now);
        }
    }

    /// In a cluster, reads boats' newest fixes from the store. Returns whether all could be read.
    pub(crate) async fn refresh(&self, boats: Vec<BoatId>, now: Time) -> bool {
        if !self.cluster.has_peers() || !self.cluster.is_in_touch() {
            return !self.cluster.has_peers();
        }
        let read = |id| async move {
            let fixes = self.records.last_fixes(id, Time::MAX, FIXES_TO_JUDGE).await.ok()?;
            if let Some(mut state) = self.boats.get_mut(&id)
                && let Some(fix) =
                    if state.boat.simulated { fixes } else { without_spikes(fixes) }.pop()
            {
                self.adopt_into(&mut state, fix, None, true, now);
            }
            Some(())
        };
        let outcomes: Vec<_> = stream::iter(boats).map(read).buffer_unordered(8).collect().await;
        outcomes.iter().all(Option::is_some)
    }

    fn boats_at(
        &self,
        wanted: &HashSet<AddressPart>,
        reports_here: bool,
        now: Time,
    ) -> Vec<BoatId> {
        if wanted.is_empty() {
            return Vec::new();
        }
        let is_there = |BoatInMemory { boat, newest, source, .. }: &BoatInMemory| {
            let is_at = |fix: Fix| {
                fix.time + self.settings.gone_after > now
                    && BoatAddress::of(boat.id, boat.owner, fix.position)
                        .parts()
                        .any(|part| wanted.contains(&part))
            };
            source.is_this_relay() == reports_here && newest.is_some_and(is_at)
        };
        self.boats.iter().filter(|state| is_there(state)).map(|state| state.boat.id).collect()
    }

    fn adopt_into(
        &self,
        state: &mut BoatInMemory,
        fix: Fix,
        audiences: Option<Audiences>,
        is_believed: bool,
        now: Time,
    ) {
        match state.newest.map(|newest| newest.time) {
            // The same fix again can bring news of who may see it.
            Some(newest)
                if fix.time == newest && !state.source.is_this_relay() && audiences.is_some() => {}
            Some(newest) if fix.time <= newest => return,
            _ if !(state.spike_filter.believes(fix) || is_believed || state.boat.simulated) => {
                return;
            }
            _ => {
                state.newest = Some(fix);
                state.simulation = None;
                if let Some(passage) = &mut state.passage {
                    passage.navigator.update(fix);
                }
            }
        }
        if fix.readings.wind.is_some() {
            self.anemometers.insert(state.boat.id);
        }
        state.source = audiences.map_or(FixSource::Store, FixSource::Peer);
        self.announce(state, now);
    }
}
