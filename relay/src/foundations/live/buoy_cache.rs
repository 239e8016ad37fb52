//! The buoys of the cells that someone is watching. The store has the rest.

use std::collections::{BTreeMap, BTreeSet, HashMap, HashSet};

use abeam_nav::LatLon;
use abeam_protocol::stream::{BuoyCard, BuoyUpdate, Downlink, Forget, GroupId};
use abeam_protocol::{BuoyId, limits};
use bytes::Bytes;
use tokio_util::sync::{CancellationToken, DropGuard};

use super::cells::Cell;
use super::viewer::ViewerId;

/// A request for a cell's buoys, to be answered with [`Input::BuoysLoaded`](super::Input).
#[derive(Debug, Clone)]
pub(crate) struct BuoyLoad {
    pub cell: Cell,
    group: GroupId,
    /// Cancelled when nobody is watching any longer.
    pub unwanted: CancellationToken,
}

#[derive(Debug)]
struct CellBuoys {
    group: GroupId,
    subscribers: HashSet<ViewerId>,
    buoys: BTreeMap<BuoyId, BuoyCard>,
    /// The buoys whose changes are newer than the load that is on its way. It is `None` once that has come.
    changed_while_loading: Option<HashSet<BuoyId>>,
    changed: BTreeSet<BuoyId>,
    snapshot: Option<Bytes>,
    _wanted: DropGuard,
}

impl CellBuoys {
    fn set(&mut self, id: BuoyId, card: Option<BuoyCard>) {
        match card {
            Some(card) => self.buoys.insert(id, card),
            None => self.buoys.remove(&id),
        };
        self.changed.insert(id);
        if self.buoys.len() > limits::BUOYS_PER_CELL {
            self.changed.extend(self.buoys.pop_first().map(|(oldest, _)| oldest));
        }
        self.snapshot = None;
    }
}

#[derive(Debug, Default)]
pub(super) struct BuoyCache {
    cells: HashMap<Cell, CellBuoys>,
    changed: HashSet<Cell>,
    pub loads: Vec<BuoyLoad>,
}

impl BuoyCache {
    /// Returns a message with the cell's buoys, if it has any.
    pub(super) fn subscribe(
        &mut self,
        cell: Cell,
        viewer: ViewerId,
        new_group: impl FnOnce() -> GroupId,
    ) -> Option<Bytes> {
        let cached = self.cells.entry(cell).or_insert_with(|| {
            let group = new_group();
            let unwanted = CancellationToken::new();
            self.loads.push(BuoyLoad { cell, group, unwanted: unwanted.clone() });
            CellBuoys {
                group,
                subscribers: HashSet::new(),
                buoys: BTreeMap::new(),
                changed_while_loading: Some(HashSet::new()),
                changed: BTreeSet::new(),
                snapshot: None,
                _wanted: unwanted.drop_guard(),
            }
        });
        cached.subscribers.insert(viewer);
        let CellBuoys { group, buoys, snapshot, .. } = cached;
        let encode =
            || Downlink::Buoys(BuoyUpdate::new(*group, buoys.values().cloned().collect())).encode();
        (!buoys.is_empty()).then(|| snapshot.get_or_insert_with(encode).clone())
    }

    /// Returns the message that has the viewer forget the cell, if it may hold anything of it.
    pub(super) fn unsubscribe(&mut self, cell: Cell, viewer: ViewerId) -> Option<Bytes> {
        let cached = self.cells.get_mut(&cell)?;
        let may_hold = !(cached.buoys.is_empty() && cached.changed.is_empty());
        let forget = may_hold.then(|| Downlink::Forget(Forget::new(cached.group)).encode());
        if cached.subscribers.remove(&viewer) && cached.subscribers.is_empty() {
            self.cells.remove(&cell);
        }
        forget
    }

    pub(super) fn loaded(&mut self, load: &BuoyLoad, cards: Vec<BuoyCard>) {
        let Some(cached) =
            self.cells.get_mut(&load.cell).filter(|cached| cached.group == load.group)
        else {
            return;
        };
        let changed_while_loading = cached.changed_while_loading.take().unwrap_or_default();
        for card in cards.into_iter().filter(|card| !changed_while_loading.contains(&card.id)) {
            cached.set(card.id, Some(card));
        }
        self.changed.insert(load.cell);
    }

    /// Moves a buoy to the cells that hold it now, and out of every other.
    pub(super) fn change(&mut self, id: BuoyId, card: Option<&BuoyCard>) {
        let place = card.and_then(|card| LatLon::new(card.lat, card.lon).ok());
        let homes: Vec<_> =
            place.iter().flat_map(|at| Cell::all_around(at.earth_centred())).collect();
        for (cell, cached) in &mut self.cells {
            if let Some(changed) = &mut cached.changed_while_loading {
                changed.insert(id);
            }
            let card = card.filter(|_| homes.contains(cell));
            if cached.buoys.get(&id) != card {
                cached.set(id, card.cloned());
                self.changed.insert(*cell);
            }
        }
    }

    /// Encodes each cell's changes once, and hands the block over with all who get it.
    pub(super) fn flush(&mut self, mut deliver: impl FnMut(&Bytes, &HashSet<ViewerId>)) {
        for cell in self.changed.drain() {
            let Some(cached) =
                self.cells.get_mut(&cell).filter(|cached| !cached.changed.is_empty())
            else {
                continue;
            };
            let mut update = BuoyUpdate::new(cached.group, Vec::new());
            for id in std::mem::take(&mut cached.changed) {
                match cached.buoys.get(&id) {
                    Some(card) => update.buoys.push(card.clone()),
                    None => update.gone.push(id),
                }
            }
            deliver(&Downlink::Buoys(update).encode(), &cached.subscribers);
        }
    }

    #[cfg(test)]
    pub(super) fn is_empty(&self) -> bool {
        self.cells.is_empty() && self.changed.is_empty()
    }
}
