use std::collections::{BTreeMap, BTreeSet, HashMap};
use std::mem;

use abeam_nav::Fix;
use bytes::Bytes;

use super::downlink::{BoatCard, Delta, Downlink, GroupEntry, GroupId, Snapshot};
use super::sample::{Gauges, Predictor, Sample, gauges, quantise};
use crate::BoatId;

/// Encodes the changes to one group of boats, once, for however many viewers.
///
/// A client that applies a [`snapshot`](Self::snapshot) and every later [`delta`](Self::delta) holds
/// the group exactly. It must miss none: each builds on the one before.
#[derive(Debug)]
pub struct GroupEncoder {
    group: GroupId,
    slot_of: HashMap<BoatId, u32>,
    slots: BTreeMap<u32, (BoatCard, Predictor, Gauges)>,
    /// The lowest is reused first, which keeps the bitmap of moves short.
    vacant: BTreeSet<u32>,
    entered: BTreeSet<u32>,
    left: Vec<u32>,
    moved: BTreeMap<u32, (Sample, Gauges)>,
    /// Encodes the whole group, for a client that is to apply every delta from now on.
    snapshot: Option<Bytes>,
}

impl GroupEncoder {
    /// Starts a group with no boats.
    pub fn new(group: GroupId) -> Self {
        Self {
            group,
            slot_of: HashMap::new(),
            slots: BTreeMap::new(),
            vacant: BTreeSet::new(),
            entered: BTreeSet::new(),
            left: Vec::new(),
            moved: BTreeMap::new(),
            snapshot: None,
        }
    }

    /// Adds a boat, or replaces the card of one that is here.
    pub fn put(&mut self, card: BoatCard, fix: &Fix) {
        let next = self.slots.len() as u32;
        let slot =
            *self.slot_of.entry(card.id).or_insert_with(|| self.vacant.pop_first().unwrap_or(next));
        self.slots.insert(slot, (card, Predictor::at_rest(quantise(fix)), gauges(fix)));
        self.moved.remove(&slot);
        self.entered.insert(slot);
        self.snapshot = None;
    }

    /// Moves a boat. Of several moves between two deltas, the last is sent.
    pub fn advance(&mut self, boat: BoatId, fix: &Fix) {
        if let Some(&slot) = self.slot_of.get(&boat) {
            self.moved.insert(slot, (quantise(fix), gauges(fix)));
        }
    }

    /// Takes a boat out of the group, if it is there.
    pub fn remove(&mut self, boat: BoatId) {
        let Some(slot) = self.slot_of.remove(&boat) else { return };
        self.slots.remove(&slot);
        self.moved.remove(&slot);
        self.entered.remove(&slot);
        self.vacant.insert(slot);
        self.left.push(slot);
        self.snapshot = None;
    }

    /// Whether any move is waiting to be sent.
    pub fn has_moves(&self) -> bool {
        !self.moved.is_empty()
    }

    /// Encodes all that has changed since the last delta, or returns `None` if nothing has.
    pub fn delta(&mut self) -> Option<Bytes> {
        let moved = mem::take(&mut self.moved);
        self.encode_delta(moved)
    }

    /// Encodes only which boats came and went. The moves wait for a later delta.
    pub fn delta_without_moves(&mut self) -> Option<Bytes> {
        self.encode_delta(BTreeMap::new())
    }

    /// Encodes the whole group, for a client that is to apply every delta from now on.
    pub fn snapshot(&mut self) -> Bytes {
        let block = self.snapshot.take().unwrap_or_else(|| {
            let entries = self.entries(self.slots.keys());
            Downlink::Snapshot(Snapshot::new(self.group, entries)).encode()
        });
        self.snapshot.insert(block).clone()
    }

    fn encode_delta(&mut self, moved: BTreeMap<u32, (Sample, Gauges)>) -> Option<Bytes> {
        if moved.is_empty() && self.entered.is_empty() && self.left.is_empty() {
            return None;
        }
        let bitmap_bytes = moved.last_key_value().map_or(0, |(&slot, _)| slot as usize / 8 + 1);
        let residuals = Vec::with_capacity(6 * moved.len());
        let mut delta = Delta::new(self.group, vec![0; bitmap_bytes].into(), residuals);
        delta.left = mem::take(&mut self.left);
        delta.entries = self.entries(&self.entered);
        for (slot, (sample, gauges)) in moved {
            if let Some((_, predictor, told)) = self.slots.get_mut(&slot) {
                delta.moved[slot as usize / 8] |= 1 << (slot % 8);
                delta.residuals.extend(predictor.encode(sample));
                if *told != gauges {
                    told.clone_from(&gauges);
                    delta.gauges.push((slot, gauges));
                }
            }
        }
        self.entered.clear();
        self.snapshot = None;
        Some(Downlink::Delta(delta).encode())
    }

    fn entries<'a>(&self, slots: impl IntoIterator<Item = &'a u32>) -> Vec<GroupEntry> {
        let entry = |slot: &u32| {
            let (card, predictor, gauges) = self.slots.get(slot)?;
            let entry = GroupEntry::new(*slot, card.clone(), predictor.sample, predictor.step);
            Some(GroupEntry { gauges: gauges.clone(), ..entry })
        };
        slots.into_iter().filter_map(entry).collect()
    }
}
