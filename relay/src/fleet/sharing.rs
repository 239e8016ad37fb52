//! Boats in a cluster: telling other relays of those that report here, and hearing of the rest.

use std::collections::HashSet;

use abeam_nav::plausibility::without_spikes;
use abeam_nav::{Fix, Time};
use abeam_protocol::BoatId;
use futures_util::{StreamExt, stream};

use super::{Berth, Boat, Passage};
use crate::access::Audiences;
use crate::app::App;
use crate::cluster::{Address, Key, Message, Subject};
use crate::store::{Change, StoreError};

/// Enough to tell whether the last is a spike.
const FIXES_TO_JUDGE: usize = 16;

/// How a berth came by its newest fix.
#[derive(Debug, Clone, Copy, Default, PartialEq)]
pub(super) enum Hearsay {
    #[default]
    Stored,
    /// It was reported to this relay. With where it was last published, if it has been.
    Firsthand(Option<Address>),
    /// With who the other relay held may see it. While the two differ, only its owner does.
    Told(Audiences),
}

impl Hearsay {
    /// This relay has news of who may see the boat, which the other's word may be from before.
    pub fn reconsider(&mut self) {
        if matches!(self, Self::Told(_)) {
            *self = Self::Stored;
        }
    }
}

impl Berth {
    pub(super) fn take_firsthand(&mut self, fix: Fix) {
        if !matches!(self.hearsay, Hearsay::Firsthand(_)) {
            let former =
                self.newest.map(|it| Address::of(self.boat.id, self.boat.owner, it.position));
            self.hearsay = Hearsay::Firsthand(former);
        }
        self.newest = Some(fix);
    }
}

impl App {
    /// Gives who may see the fix, as far as the relays agree.
    pub(super) fn share(&self, berth: &mut Berth, fix: Fix, audiences: Audiences) -> Audiences {
        match (&self.cluster, &mut berth.hearsay) {
            (Some(cluster), Hearsay::Firsthand(former)) => {
                let address = Address::of(berth.boat.id, berth.boat.owner, fix.position);
                let message = Message::Boat(berth.boat.id, (&fix).into(), audiences);
                // Those who watch where it was learn that it has left.
                let both = former
                    .replace(address)
                    .filter(|&it| it != address)
                    .into_iter()
                    .chain([address]);
                both.for_each(|it| cluster.publish(Subject::Boat(it), &message));
            }
            (_, Hearsay::Told(theirs)) if *theirs != audiences => {
                return Audiences::only(berth.boat.owner);
            }
            _ => {}
        }
        audiences
    }

    /// Publishes a boat's newest fix again.
    pub fn repeat(&self, id: BoatId) {
        self.fleet.berths.get_mut(&id).into_iter().for_each(|mut berth| self.announce(&mut berth));
    }

    /// Those with a recent fix under any of the keys, that did or did not come to this relay first.
    pub fn boats_at(&self, keys: &HashSet<Key>, is_firsthand: bool) -> Vec<BoatId> {
        let cutoff = crate::clock::now() - self.config.gone_after;
        let is_there = |Berth { boat, newest, hearsay, .. }: &Berth| {
            let is_at = |fix: Fix| {
                fix.time > cutoff
                    && Address::of(boat.id, boat.owner, fix.position)
                        .keys()
                        .any(|it| keys.contains(&it))
            };
            matches!(hearsay, Hearsay::Firsthand(_)) == is_firsthand && newest.is_some_and(is_at)
        };
        let berths = (!keys.is_empty()).then(|| self.fleet.berths.iter());
        berths.into_iter().flatten().filter(|it| is_there(it)).map(|it| it.boat.id).collect()
    }

    /// Takes a fix that another relay has believed, with its `audiences`, or one from the store.
    pub fn adopt(&self, id: BoatId, fix: Fix, audiences: Option<Audiences>) {
        self.fleet
            .berths
            .get_mut(&id)
            .into_iter()
            .for_each(|mut berth| self.adopt_in(&mut berth, fix, audiences, audiences.is_some()));
    }

    fn adopt_in(
        &self,
        berth: &mut Berth,
        fix: Fix,
        audiences: Option<Audiences>,
        is_believed: bool,
    ) {
        let hearsay = audiences.map_or(Hearsay::Stored, Hearsay::Told);
        match berth.newest.map(|it| it.time) {
            Some(newest)
                if fix.time == newest
                    && !matches!(berth.hearsay, Hearsay::Firsthand(_))
                    && audiences.is_some() => {}
            Some(newest) if fix.time <= newest => return,
            _ if !(berth.sentry.believes(fix) || is_believed || berth.boat.simulated) => return,
            _ => {
                (berth.newest, berth.simulation) = (Some(fix), None);
                berth.passage.iter_mut().for_each(|it| it.navigator.update(fix));
            }
        }
        if fix.readings.wind.is_some() {
            self.fleet.anemometers.insert(berth.boat.id);
        }
        berth.hearsay = hearsay;
        self.announce(berth);
    }

    /// In a cluster, reads boats' newest fixes from the store. Returns whether all could be read.
    pub async fn freshen(&self, boats: Vec<BoatId>) -> bool {
        if self.cluster.as_ref().is_none_or(|it| !it.is_in_touch()) {
            return self.cluster.is_none();
        }
        let read = |id| async move {
            let fixes = self.store.last_fixes(id, Time::MAX, FIXES_TO_JUDGE).await.ok()?;
            if let Some(mut berth) = self.fleet.berths.get_mut(&id) {
                let newest = if berth.boat.simulated { fixes } else { without_spikes(fixes) }.pop();
                newest.into_iter().for_each(|fix| self.adopt_in(&mut berth, fix, None, true));
            }
            Some(())
        };
        stream::iter(boats)
            .map(read)
            .buffer_unordered(8)
            .collect::<Vec<_>>()
            .await
            .iter()
            .all(Option::is_some)
    }

    pub async fn follow_boat(&self, change: &Change) -> Result<(), StoreError> {
        let Some(boat) = change.record::<Boat>()? else {
            change.key.parse().into_iter().for_each(|id| self.forget_boat(id));
            return Ok(());
        };
        let known = self
            .fleet
            .berths
            .get(&boat.id)
            .map(|it| Boat { passage: it.passage.as_ref().map(Passage::saved), ..it.boat.clone() });
        if known.as_ref().is_some_and(|it| change.is(it)) {
            return Ok(());
        }
        let is_new = |part: fn(&Boat) -> Option<Time>| part(&boat) != known.as_ref().and_then(part);
        if let Some((_, [from, to])) = boat.erased.filter(|_| is_new(|it| Some(it.erased?.0))) {
            self.forget_span(boat.clone(), from..=to).await?;
        }
        let has_new_passage = known.as_ref().is_none_or(|it| it.passage != boat.passage);
        let passage = if has_new_passage { Some(self.load_passage(&boat).await?) } else { None };
        let is_placed = is_new(|it| Some(it.placed?.0)) && self.drives(boat.id.0);
        self.berth(boat, |berth| {
            if let Some(passage) = passage {
                berth.passage = passage;
                self.navigate_from_here(berth);
            }
            berth.simulation.take_if(|_| berth.boat.helm.is_none());
            if is_placed {
                self.put_in_place(berth);
            }
        });
        Ok(())
    }
}
