//! Bringing memory into line with a boat's record.

use abeam_nav::plausibility::{CONTEXT_FIXES, SpikeFilter, without_spikes};
use abeam_nav::{Fix, Time};
use abeam_protocol::BoatId;
use tokio_util::sync::CancellationToken;

use super::passages::Passage;
use super::record::{BoatRecord, SavedPassage};
use super::state::BoatInMemory;
use super::{Fleet, TrackerKey};
use crate::foundations::error::Result;
use crate::foundations::live::Input;
use crate::foundations::secrets::Digest;
use crate::foundations::store::{Change, StoreError};

impl Fleet {
    /// Returns whether fixes of the boat's have been deleted, so that what was derived from them is stale.
    pub(crate) async fn apply(&self, change: &Change, now: Time) -> Result<bool, StoreError> {
        let Some(boat) = change.record::<BoatRecord>()? else {
            self.forget(change.id()?);
            return Ok(true);
        };
        // All that needs the store is read first, so that a failure leaves memory as it was.
        let (before, newest, is_passage_new) = match self.boats.get(&boat.id) {
            Some(state) => (Some(state.boat.clone()), state.newest, is_passage_new(&state, &boat)),
            None => (None, None, true),
        };
        let erased =
            boat.erased.filter(|_| before.as_ref().is_some_and(|old| old.erased != boat.erased));
        let is_newest_erased = erased
            .zip(newest)
            .is_some_and(|((_, [from, to]), fix)| (from..=to).contains(&fix.time));
        let recent = match before.is_none() || is_newest_erased {
            true => Some(self.recent_fixes(&boat).await?),
            false => None,
        };
        let passage = if is_passage_new { Some(self.load_passage(&boat).await?) } else { None };
        let is_placed = before.as_ref().is_some_and(|old| old.placed != boat.placed);

        self.index(&boat, before.as_ref());
        let mut state =
            self.boats.entry(boat.id).or_insert_with(|| BoatInMemory::new(boat.clone()));
        state.boat = boat;
        state.listing = None;
        state.source.forget_peers_audiences();
        if state.boat.helm.is_none() {
            state.simulation = None;
        }
        if let Some(passage) = passage {
            state.passage = passage;
        }
        if is_newest_erased {
            self.world.send(Input::BoatRemoved(state.boat.id));
        }
        if let Some(recent) = recent {
            self.resume_from(&mut state, &recent);
        } else if is_passage_new {
            self.navigate_from_here(&mut state, now);
        }
        if is_placed && self.cluster.drives(state.boat.id.0) {
            self.put_in_place(&mut state, now);
        }
        self.announce(&mut state, now);
        Ok(erased.is_some())
    }

    async fn recent_fixes(&self, boat: &BoatRecord) -> Result<Vec<Fix>, StoreError> {
        let recent = self.records.last_fixes(boat.id, Time::MAX, CONTEXT_FIXES).await?;
        Ok(if boat.simulated { recent } else { without_spikes(recent) })
    }

    /// The very last fix may have been a spike, so the boat is put where its last few lead.
    fn resume_from(&self, state: &mut BoatInMemory, recent: &[Fix]) {
        state.spike_filter = SpikeFilter::default();
        for &fix in recent {
            state.spike_filter.believes(fix);
        }
        state.newest = recent.last().copied();
        if let Some(fix) = state.newest {
            self.navigate(state, fix);
        }
    }

    fn index(&self, boat: &BoatRecord, before: Option<&BoatRecord>) {
        let key =
            TrackerKey { boat: boat.id, owner: boat.owner, revoked: CancellationToken::new() };
        self.keys.entry(boat.key_digest.clone()).or_insert(key);
        if let Some(before) = before.filter(|before| before.key_digest != boat.key_digest) {
            self.revoke_key(&before.key_digest);
        }
        self.by_owner.entry(boat.owner).or_default().insert(boat.id);
        if boat.helm.is_some() {
            self.simulated.insert(boat.id);
        } else {
            self.simulated.remove(&boat.id);
        }
    }

    /// From here on, no fix of the boat's is admitted.
    fn forget(&self, id: BoatId) {
        let Some((_, state)) = self.boats.remove(&id) else { return };
        self.revoke_key(&state.boat.key_digest);
        self.simulated.remove(&id);
        self.anemometers.remove(&id);
        self.by_owner.remove_if_mut(&state.boat.owner, |_, all| all.remove(&id) && all.is_empty());
        self.world.send(Input::BoatRemoved(id));
        if self.cluster.has_peers() && (state.boat.simulated || !state.reports.is_empty()) {
            self.deleted.insert(id);
        }
    }

    fn revoke_key(&self, digest: &Digest) {
        if let Some((_, key)) = self.keys.remove(digest) {
            key.revoked.cancel();
        }
    }
}

/// Whether a record's passage is to replace the one in memory. The relay that gets a boat's fixes is
/// ahead of what it has stored, so it keeps its own progress unless the route has been set anew.
fn is_passage_new(state: &BoatInMemory, boat: &BoatRecord) -> bool {
    let current = state.passage.as_ref().map(Passage::saved);
    let activation =
        |saved: &Option<SavedPassage>| saved.as_ref().map(|saved| (saved.route, saved.activation));
    let is_only_progress = activation(&current) == activation(&boat.passage);
    boat.passage != state.boat.passage
        && boat.passage != current
        && !(is_only_progress && state.source.is_this_relay())
}
