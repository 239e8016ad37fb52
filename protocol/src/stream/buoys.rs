//! A replica's buoys.

use std::collections::BTreeMap;

use super::downlink::{BuoyCard, Downlink, GroupId};
use super::replica::Change;
use crate::BuoyId;

/// The buoys that a [`Replica`](super::Replica) holds.
#[derive(Debug, Default)]
pub(crate) struct BuoyReplica {
    /// A buoy is in one group at most: the one that told of it last.
    buoys: BTreeMap<BuoyId, (GroupId, BuoyCard)>,
    /// The buoys that the frame in hand has touched, as they were before it.
    before: BTreeMap<BuoyId, Option<BuoyCard>>,
}

impl BuoyReplica {
    pub(crate) fn all(&self) -> impl Iterator<Item = &BuoyCard> {
        self.buoys.values().map(|(_, card)| card)
    }

    pub(crate) fn apply(&mut self, message: &Downlink) {
        match message {
            Downlink::Reset => self.remove(|_, _| true),
            Downlink::Forget(forget) => self.remove(|_, group| group == forget.group),
            Downlink::Buoys(update) => {
                if !update.gone.is_empty() {
                    self.remove(|id, group| group == update.group && update.gone.contains(&id));
                }
                for card in &update.buoys {
                    let former = self.buoys.insert(card.id, (update.group, card.clone()));
                    self.before.entry(card.id).or_insert(former.map(|(_, card)| card));
                }
            }
            _ => {}
        }
    }

    /// Lists what differs from before the frame.
    pub(crate) fn settle(&mut self) -> impl Iterator<Item = Change> {
        std::mem::take(&mut self.before).into_iter().filter_map(|(id, before)| {
            match self.buoys.get(&id) {
                Some((_, card)) => {
                    (before.as_ref() != Some(card)).then(|| Change::Buoy(card.clone()))
                }
                None => before.map(|_| Change::BuoyGone(id)),
            }
        })
    }

    fn remove(&mut self, is_gone: impl Fn(BuoyId, GroupId) -> bool) {
        for (id, (_, card)) in self.buoys.extract_if(.., |&id, (group, _)| is_gone(id, *group)) {
            self.before.entry(id).or_insert(Some(card));
        }
    }
}
