//! Boats that share a topic and an audience, and so share their encoded bytes.

use std::collections::{HashMap, HashSet};
use std::time::Duration;

use abeam_nav::{Fix, Time};
use abeam_protocol::stream::{BoatCard, GroupEncoder, GroupId};
use abeam_protocol::{BoatId, RaceId, UserId};
use bytes::Bytes;

use super::cells::Cell;
use super::viewer::ViewerId;
use crate::foundations::access::Audience;

/// Friends out of sight are a line in a list, and need no more than this.
const OWNER_PERIOD: Duration = Duration::from_secs(1);

/// Something that a viewer can take an interest in.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) enum Topic {
    Cell(Cell),
    /// One user's boats, wherever they are.
    Owner(UserId),
    /// One boat, for the holders of its share links.
    Boat(BoatId),
    Race(RaceId),
}

impl Topic {
    fn period(self) -> Duration {
        match self {
            Self::Cell(cell) => cell.period(),
            Self::Owner(_) => OWNER_PERIOD,
            Self::Boat(_) | Self::Race(_) => Duration::ZERO,
        }
    }
}

#[derive(Debug)]
struct Group {
    topic: Topic,
    audience: Audience,
    members: HashSet<BoatId>,
    subscribers: HashSet<ViewerId>,
    /// Only while there are subscribers: nothing is encoded for nobody.
    encoder: Option<GroupEncoder>,
    moves_sent: Time,
}

/// A group exists for as long as it has members. Its id is never used again.
#[derive(Debug, Default)]
pub(super) struct Groups {
    groups: HashMap<GroupId, Group>,
    by_topic: HashMap<Topic, HashMap<Audience, GroupId>>,
    changed: HashSet<GroupId>,
    last_id: GroupId,
}

impl Groups {
    /// An id for a group of something else.
    pub(super) fn spare_id(&mut self) -> GroupId {
        self.last_id += 1;
        self.last_id
    }

    pub(super) fn of_topic(&self, topic: Topic) -> impl Iterator<Item = (Audience, GroupId)> {
        self.by_topic.get(&topic).into_iter().flatten().map(|(&audience, &id)| (audience, id))
    }

    /// Adds a boat or renews its card. Returns its group, and whether that is new.
    pub(super) fn put(
        &mut self,
        topic: Topic,
        audience: Audience,
        card: &BoatCard,
        fix: &Fix,
    ) -> (GroupId, bool) {
        let id = *self.by_topic.entry(topic).or_default().entry(audience).or_insert_with(|| {
            self.last_id += 1;
            self.last_id
        });
        let group = self.groups.entry(id).or_insert_with(|| Group {
            topic,
            audience,
            members: HashSet::new(),
            subscribers: HashSet::new(),
            encoder: None,
            moves_sent: Time::MIN,
        });
        let is_new = group.members.is_empty();
        group.members.insert(card.id);
        self.encode(id, |encoder| encoder.put(card.clone(), fix));
        (id, is_new)
    }

    pub(super) fn advance(&mut self, id: GroupId, boat: BoatId, fix: &Fix) {
        self.encode(id, |encoder| encoder.advance(boat, fix));
    }

    /// Takes a boat out. If that ends the group, returns the viewers who must now forget it.
    pub(super) fn remove(&mut self, id: GroupId, boat: BoatId) -> HashSet<ViewerId> {
        self.encode(id, |encoder| encoder.remove(boat));
        let emptied = self.groups.get_mut(&id).is_some_and(|group| {
            group.members.remove(&boat);
            group.members.is_empty()
        });
        let Some(group) = emptied.then(|| self.groups.remove(&id)).flatten() else {
            return HashSet::new();
        };
        if let Some(audiences) = self.by_topic.get_mut(&group.topic) {
            audiences.remove(&group.audience);
            if audiences.is_empty() {
                self.by_topic.remove(&group.topic);
            }
        }
        group.subscribers
    }

    /// Returns the snapshot that the viewer's deltas will build on.
    pub(super) fn subscribe<'a>(
        &mut self,
        id: GroupId,
        viewer: ViewerId,
        boat: impl Fn(Topic, BoatId) -> Option<(&'a BoatCard, &'a Fix)>,
    ) -> Option<Bytes> {
        let group = self.groups.get_mut(&id)?;
        group.subscribers.insert(viewer);
        let encoder = group.encoder.get_or_insert_with(|| {
            let mut encoder = GroupEncoder::new(id);
            for (card, fix) in group.members.iter().filter_map(|&member| boat(group.topic, member))
            {
                encoder.put(card.clone(), fix);
            }
            // The snapshot tells of these arrivals, so no delta need repeat them.
            encoder.delta();
            encoder
        });
        Some(encoder.snapshot())
    }

    pub(super) fn unsubscribe(&mut self, id: GroupId, viewer: ViewerId) {
        if let Some(group) = self.groups.get_mut(&id) {
            group.subscribers.remove(&viewer);
            if group.subscribers.is_empty() {
                group.encoder = None;
            }
        }
    }

    /// Encodes each changed group once, and hands the block over with all who get it.
    /// Arrivals and departures always go at once. Moves wait for the topic's period.
    pub(super) fn flush(&mut self, now: Time, mut deliver: impl FnMut(&Bytes, &HashSet<ViewerId>)) {
        self.changed.retain(|id| {
            let Some(group) = self.groups.get_mut(id) else { return false };
            let Some(encoder) = &mut group.encoder else { return false };
            // `abs` keeps moves flowing if the clock is set back.
            let waited_s = now.seconds_since(group.moves_sent).abs();
            let block = if encoder.has_moves() && waited_s >= group.topic.period().as_secs_f64() {
                group.moves_sent = now;
                encoder.delta()
            } else {
                encoder.delta_without_moves()
            };
            if let Some(block) = block {
                deliver(&block, &group.subscribers);
            }
            encoder.has_moves()
        });
    }

    #[cfg(test)]
    pub(super) fn is_empty(&self) -> bool {
        self.groups.is_empty() && self.by_topic.is_empty() && self.changed.is_empty()
    }

    fn encode(&mut self, id: GroupId, change: impl FnOnce(&mut GroupEncoder)) {
        if let Some(encoder) = self.groups.get_mut(&id).and_then(|group| group.encoder.as_mut()) {
            change(encoder);
            self.changed.insert(id);
        }
    }
}
