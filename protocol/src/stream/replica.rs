use std::collections::{BTreeMap, HashMap};

use abeam_nav::{Fix, PositionError, Readings};

use super::buoys::BuoyReplica;
use super::downlink::{BoatCard, BuoyCard, Delta, Downlink, GroupEntry, GroupId};
use super::sample::{Predictor, readings, restore};
use crate::{BoatId, BuoyId};

type Slots = HashMap<u32, (BoatId, Predictor, Readings)>;

/// A boat as last seen on the stream.
#[derive(Debug, Clone, PartialEq, derive_new::new)]
#[non_exhaustive]
pub struct Sighting {
    /// What is known of the boat apart from where it is.
    pub card: BoatCard,
    /// The boat's newest fix, to the stream's precision.
    pub fix: Fix,
}

/// How a frame changed the replica.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub enum Change {
    /// A boat appeared, moved, or has a new card.
    Boat(Sighting),
    /// A boat is no longer in the stream.
    BoatGone(BoatId),
    /// A buoy appeared or changed.
    Buoy(BuoyCard),
    /// A buoy is no longer in the stream.
    BuoyGone(BuoyId),
}

/// A frame that does not follow from those before it. Connect again to recover.
#[derive(Debug, Clone, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum ReplicaError {
    /// A delta came for a group that has had no snapshot.
    #[error("a delta names group {0}, which had no snapshot")]
    UnknownGroup(GroupId),
    /// A delta's moves do not match the boats that its group holds.
    #[error("a delta's moves do not match the boats of group {0}")]
    Mismatch(GroupId),
    /// A boat's position is not on Earth.
    #[error(transparent)]
    Position(#[from] PositionError),
}

/// A client's copy of what the relay streams to it.
///
/// Groups are hidden in here. A boat may be in several, or pass from one to another within a frame,
/// and is still one boat that never left. Keep the replica across reconnections: the next
/// [`Downlink::Reset`] then reports only what really changed meanwhile.
#[derive(Debug, Default)]
pub struct Replica {
    groups: HashMap<GroupId, Slots>,
    /// Every boat that is in the stream, in the order of their ids.
    boats: BTreeMap<BoatId, ReplicatedBoat>,
    /// The boats that the frame in hand has touched, as they were before it.
    before: BTreeMap<BoatId, Option<Sighting>>,
    /// Every buoy that is in the stream, in the order of their ids.
    buoys: BuoyReplica,
}

#[derive(Debug)]
struct ReplicatedBoat {
    sighting: Sighting,
    slots: usize,
}

impl Replica {
    /// Every boat that is in the stream, in the order of their ids.
    pub fn boats(&self) -> impl Iterator<Item = &Sighting> {
        self.boats.values().map(|held| &held.sighting)
    }

    /// The boat with this id, if it is in the stream.
    pub fn boat(&self, id: BoatId) -> Option<&Sighting> {
        self.boats.get(&id).map(|held| &held.sighting)
    }

    /// Every buoy that is in the stream, in the order of their ids.
    pub fn buoys(&self) -> impl Iterator<Item = &BuoyCard> {
        self.buoys.all()
    }

    /// Applies the messages of one frame, and skips those that are not about the world.
    pub fn apply(&mut self, frame: &[Downlink]) -> Result<Vec<Change>, ReplicaError> {
        for message in frame {
            self.buoys.apply(message);
            match message {
                Downlink::Reset => {
                    let groups: Vec<_> = self.groups.keys().copied().collect();
                    groups.into_iter().for_each(|group| self.forget(group));
                    self.boats.clear();
                }
                Downlink::Forget(forget) => self.forget(forget.group),
                Downlink::Snapshot(snapshot) => {
                    self.forget(snapshot.group);
                    self.groups.insert(snapshot.group, HashMap::new());
                    self.enter(snapshot.group, &snapshot.entries)?;
                }
                Downlink::Delta(delta) => self.apply_delta(delta)?,
                _ => {}
            }
        }
        Ok(self.settle())
    }

    fn apply_delta(&mut self, delta: &Delta) -> Result<(), ReplicaError> {
        let group = delta.group;
        for slot in &delta.left {
            if let Some((boat, ..)) = self.slots(group)?.remove(slot) {
                self.release(boat);
            }
        }
        self.enter(group, &delta.entries)?;

        for (slot, gauges) in &delta.gauges {
            self.slots(group)?.get_mut(slot).ok_or(ReplicaError::Mismatch(group))?.2 =
                readings(gauges);
        }

        let (moves, odd) = delta.residuals.as_chunks::<6>();
        let bits: usize = delta.moved.iter().map(|byte| byte.count_ones() as usize).sum();
        if bits != moves.len() || !odd.is_empty() {
            return Err(ReplicaError::Mismatch(group));
        }
        let moved = (0..delta.moved.len() * 8).filter(|i| delta.moved[i / 8] >> (i % 8) & 1 == 1);
        for (slot, residuals) in moved.zip(moves) {
            let occupant = self.slots(group)?.get_mut(&(slot as u32));
            let (boat, predictor, readings) = occupant.ok_or(ReplicaError::Mismatch(group))?;
            predictor.decode(residuals);
            let (boat, fix) = (*boat, restore(predictor.sample)?.with_readings(*readings));
            if let Some(held) = self.touch(boat) {
                held.advance(fix);
            }
        }
        Ok(())
    }

    fn enter(&mut self, group: GroupId, entries: &[GroupEntry]) -> Result<(), ReplicaError> {
        for GroupEntry { slot, card, sample, step, gauges } in entries {
            let fix = restore(*sample)?.with_readings(readings(gauges));
            let predictor = Predictor { sample: *sample, step: *step };
            if let Some((replaced, ..)) =
                self.slots(group)?.insert(*slot, (card.id, predictor, fix.readings))
            {
                self.release(replaced);
            }
            if let Some(held) = self.touch(card.id) {
                held.slots += 1;
                held.sighting.card = card.clone();
                held.advance(fix);
            } else {
                let sighting = Sighting { card: card.clone(), fix };
                self.boats.insert(card.id, ReplicatedBoat { sighting, slots: 1 });
            }
        }
        Ok(())
    }

    fn forget(&mut self, group: GroupId) {
        for (boat, ..) in self.groups.remove(&group).into_iter().flat_map(HashMap::into_values) {
            self.release(boat);
        }
    }

    fn slots(&mut self, group: GroupId) -> Result<&mut Slots, ReplicaError> {
        self.groups.get_mut(&group).ok_or(ReplicaError::UnknownGroup(group))
    }

    fn release(&mut self, boat: BoatId) {
        if let Some(held) = self.touch(boat) {
            held.slots = held.slots.saturating_sub(1);
        }
    }

    fn touch(&mut self, boat: BoatId) -> Option<&mut ReplicatedBoat> {
        let held = self.boats.get_mut(&boat);
        self.before.entry(boat).or_insert_with(|| held.as_ref().map(|held| held.sighting.clone()));
        held
    }

    /// Drops the boats that no group holds any longer, and lists what differs from before the frame.
    fn settle(&mut self) -> Vec<Change> {
        let mut changes = Vec::new();
        for (boat, before) in std::mem::take(&mut self.before) {
            match self.boats.get(&boat).filter(|held| held.slots > 0) {
                Some(held) if before.as_ref() == Some(&held.sighting) => {}
                Some(held) => changes.push(Change::Boat(held.sighting.clone())),
                None => {
                    self.boats.remove(&boat);
                    changes.extend(before.map(|_| Change::BoatGone(boat)));
                }
            }
        }
        changes.extend(self.buoys.settle());
        changes
    }
}

impl ReplicatedBoat {
    /// Groups run at different rates, so a slow one can bring a fix that is already out of date.
    fn advance(&mut self, fix: Fix) {
        if fix.time > self.sighting.fix.time {
            self.sighting.fix = fix;
        }
    }
}
