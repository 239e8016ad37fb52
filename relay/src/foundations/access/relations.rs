//! Who has asked whom to be friends, and who has blocked whom, held in memory for the tick to consult.

use std::collections::BTreeMap;

use abeam_protocol::UserId;
use abeam_protocol::api::Friendship;
use dashmap::DashMap;

/// Each user's relation to every other user that they have asked or blocked, or been asked or blocked by.
#[derive(Debug, Default)]
pub(crate) struct Relations(DashMap<UserId, BTreeMap<UserId, Relation>>);

#[derive(Debug, Clone, Copy, Default, PartialEq)]
struct Relation {
    asks: bool,
    is_asked: bool,
    blocks: bool,
    is_blocked: bool,
}

impl Relation {
    fn has_block(self) -> bool {
        self.blocks || self.is_blocked
    }

    fn friendship(self) -> Option<Friendship> {
        match (self.asks && !self.blocks, self.is_asked && !self.has_block()) {
            (true, true) => Some(Friendship::Friends),
            (true, false) => Some(Friendship::Asked),
            (false, true) => Some(Friendship::AsksYou),
            (false, false) => None,
        }
    }
}

impl Relations {
    pub(crate) fn set_asks(&self, from: UserId, to: UserId, asks: bool) {
        self.change(from, to, |relation| relation.asks = asks);
        self.change(to, from, |relation| relation.is_asked = asks);
    }

    pub(crate) fn set_blocks(&self, from: UserId, to: UserId, blocks: bool) {
        self.change(from, to, |relation| relation.blocks = blocks);
        self.change(to, from, |relation| relation.is_blocked = blocks);
    }

    /// Whether either has blocked the other.
    pub(crate) fn either_blocks(&self, user: UserId, other: UserId) -> bool {
        self.0
            .get(&user)
            .is_some_and(|others| others.get(&other).is_some_and(|relation| relation.has_block()))
    }

    pub(crate) fn has_blocks(&self, user: UserId) -> bool {
        self.0.get(&user).is_some_and(|others| others.values().any(|relation| relation.has_block()))
    }

    pub(crate) fn has_asked(&self, from: UserId, to: UserId) -> bool {
        self.0
            .get(&from)
            .is_some_and(|others| others.get(&to).is_some_and(|relation| relation.asks))
    }

    pub(crate) fn blocked_by(&self, user: UserId) -> Vec<UserId> {
        self.others(user, |relation| relation.blocks)
    }

    /// Everyone that the user has any relation to.
    pub(crate) fn acquaintances(&self, user: UserId) -> Vec<UserId> {
        self.others(user, |_| true)
    }

    pub(crate) fn friendship(&self, user: UserId, other: UserId) -> Option<Friendship> {
        self.0.get(&user)?.get(&other)?.friendship()
    }

    pub(crate) fn are_friends(&self, user: UserId, other: UserId) -> bool {
        self.friendship(user, other) == Some(Friendship::Friends)
    }

    pub(crate) fn friendships(&self, user: UserId) -> Vec<(UserId, Friendship)> {
        let Some(others) = self.0.get(&user) else { return Vec::new() };
        others
            .iter()
            .filter_map(|(&other, relation)| Some((other, relation.friendship()?)))
            .collect()
    }

    /// Lists the user, and then their friends.
    pub(crate) fn with_friends(&self, user: UserId) -> impl Iterator<Item = UserId> + use<> {
        let friends =
            self.friendships(user).into_iter().filter(|(_, status)| *status == Friendship::Friends);
        std::iter::once(user).chain(friends.map(|(friend, _)| friend))
    }

    fn others(&self, user: UserId, wanted: fn(&Relation) -> bool) -> Vec<UserId> {
        let Some(others) = self.0.get(&user) else { return Vec::new() };
        others.iter().filter(|(_, relation)| wanted(relation)).map(|(&other, _)| other).collect()
    }

    fn change(&self, user: UserId, other: UserId, change: impl FnOnce(&mut Relation)) {
        let mut others = self.0.entry(user).or_default();
        let relation = others.entry(other).or_default();
        change(relation);
        if *relation == Relation::default() {
            others.remove(&other);
        }
    }
}
