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
pub struct Load {
    pub cell: Cell,
    group: GroupId,
    /// Cancelled when nobody is watching any longer.
    pub unwanted: CancellationToken,
}

#[derive(Debug)]
struct Mooring {
    group: GroupId,
    subscribers: HashSet<ViewerId>,
    buoys: BTreeMap<BuoyId, BuoyCard>,
    /// Until the load has come: the buoys that have changed meanwhile, whose news is the later.
    overtaken: Option<HashSet<BuoyId>>,
    changed: BTreeSet<BuoyId>,
    snapshot: Option<Bytes>,
    _wanted: DropGuard,
}

impl Mooring {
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
pub struct Moorings {
    cells: HashMap<Cell, Mooring>,
    changed: HashSet<Cell>,
    pub loads: Vec<Load>,
}

impl Moorings {
    /// Returns what is there now, if anything is.
    pub fn subscribe(
        &mut self,
        cell: Cell,
        viewer: ViewerId,
        new_group: impl FnOnce() -> GroupId,
    ) -> Option<Bytes> {
        let mooring = self.cells.entry(cell).or_insert_with(|| {
            let (group, unwanted) = (new_group(), CancellationToken::new());
            self.loads.push(Load { cell, group, unwanted: unwanted.clone() });
            let (subscribers, buoys, changed, snapshot) = Default::default();
            let (overtaken, _wanted) = (Some(HashSet::new()), unwanted.drop_guard());
            Mooring { group, subscribers, buoys, overtaken, changed, snapshot, _wanted }
        });
        mooring.subscribers.insert(viewer);
        let Mooring { group, buoys, snapshot, .. } = mooring;
        let encode =
            || Downlink::Buoys(BuoyUpdate::new(*group, buoys.values().cloned().collect())).encode();
        (!buoys.is_empty()).then(|| snapshot.get_or_insert_with(encode).clone())
    }

    /// Returns the message that has the viewer forget the cell, if it may hold anything of it.
    pub fn unsubscribe(&mut self, cell: Cell, viewer: ViewerId) -> Option<Bytes> {
        let mooring = self.cells.get_mut(&cell)?;
        let may_hold = !(mooring.buoys.is_empty() && mooring.changed.is_empty());
        let forget = may_hold.then(|| Downlink::Forget(Forget::new(mooring.group)).encode());
        if mooring.subscribers.remove(&viewer) && mooring.subscribers.is_empty() {
            self.cells.remove(&cell);
        }
        forget
    }

    pub fn loaded(&mut self, load: &Load, cards: Vec<BuoyCard>) {
        let Some(mooring) = self.cells.get_mut(&load.cell).filter(|it| it.group == load.group)
        else {
            return;
        };
        let overtaken = mooring.overtaken.take().unwrap_or_default();
        for card in cards.into_iter().filter(|card| !overtaken.contains(&card.id)) {
            mooring.set(card.id, Some(card));
        }
        self.changed.insert(load.cell);
    }

    pub fn change(&mut self, id: BuoyId, former: Option<LatLon>, present: Option<&BuoyCard>) {
        let place = present.and_then(|card| LatLon::new(card.lat, card.lon).ok());
        for (place, card) in [(former, None), (place, present)] {
            for cell in place.into_iter().flat_map(|place| Cell::all_around(place.earth_centred()))
            {
                let Some(mooring) = self.cells.get_mut(&cell) else { continue };
                mooring.overtaken.iter_mut().for_each(|overtaken| _ = overtaken.insert(id));
                mooring.set(id, card.cloned());
                self.changed.insert(cell);
            }
        }
    }

    /// For a buoy that may be in any cell. News that is no later than what is held is passed over.
    pub fn replace(&mut self, id: BuoyId, present: Option<&BuoyCard>) {
        let held = self.cells.values().find_map(|it| it.buoys.get(&id));
        if held.zip(present).is_none_or(|(held, new)| held.revision < new.revision) {
            let former = held.and_then(|card| LatLon::new(card.lat, card.lon).ok());
            self.cells
                .values_mut()
                .filter_map(|it| it.overtaken.as_mut())
                .for_each(|it| _ = it.insert(id));
            self.change(id, former, present);
        }
    }

    /// Encodes each cell's changes once, and hands the block over with all who get it.
    pub fn flush(&mut self, mut deliver: impl FnMut(&Bytes, &HashSet<ViewerId>)) {
        for cell in self.changed.drain() {
            let Some(mooring) = self.cells.get_mut(&cell).filter(|it| !it.changed.is_empty())
            else {
                continue;
            };
            let mut update = BuoyUpdate::new(mooring.group, Vec::new());
            for id in std::mem::take(&mut mooring.changed) {
                match mooring.buoys.get(&id) {
                    Some(card) => update.buoys.push(card.clone()),
                    None => update.gone.push(id),
                }
            }
            deliver(&Downlink::Buoys(update).encode(), &mooring.subscribers);
        }
    }

    #[cfg(test)]
    pub fn is_empty(&self) -> bool {
        self.cells.is_empty() && self.changed.is_empty()
    }
}
