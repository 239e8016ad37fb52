//! Who has asked whom to be friends, and who has blocked whom, held in memory for the tick to consult.

use std::collections::BTreeMap;

use abeam_protocol::UserId;
use abeam_protocol::api::Friendship;
use dashmap::DashMap;

/// Each user's standing with every other that they have one with.
#[derive(Debug, Default)]
pub struct Relations(DashMap<UserId, BTreeMap<UserId, Standing>>);

#[derive(Debug, Clone, Copy, Default, PartialEq)]
struct Standing {
    asks: bool,
    is_asked: bool,
    blocks: bool,
    is_blocked: bool,
}

impl Standing {
    fn is_estranged(self) -> bool {
        self.blocks || self.is_blocked
    }

    fn friendship(self) -> Option<Friendship> {
        match (self.asks && !self.blocks, self.is_asked && !self.is_estranged()) {
            (true, true) => Some(Friendship::Friends),
            (true, false) => Some(Friendship::Asked),
            (false, true) => Some(Friendship::AsksYou),
            (false, false) => None,
        }
    }
}

impl Relations {
    pub fn set_asks(&self, from: UserId, to: UserId, asks: bool) {
        self.change(from, to, |standing| standing.asks = asks);
        self.change(to, from, |standing| standing.is_asked = asks);
    }

    pub fn set_blocks(&self, from: UserId, to: UserId, blocks: bool) {
        self.change(from, to, |standing| standing.blocks = blocks);
        self.change(to, from, |standing| standing.is_blocked = blocks);
    }

    /// Whether either has blocked the other.
    pub fn are_estranged(&self, user: UserId, other: UserId) -> bool {
        self.0
            .get(&user)
            .is_some_and(|others| others.get(&other).is_some_and(|it| it.is_estranged()))
    }

    pub fn has_estrangements(&self, user: UserId) -> bool {
        self.0.get(&user).is_some_and(|others| others.values().any(|it| it.is_estranged()))
    }

    pub fn blocked_by(&self, user: UserId) -> Vec<UserId> {
        self.others(user, |standing| standing.blocks)
    }

    /// Everyone that the user has any standing with.
    pub fn acquaintances(&self, user: UserId) -> Vec<UserId> {
        self.others(user, |_| true)
    }

    pub fn friendship(&self, user: UserId, other: UserId) -> Option<Friendship> {
        self.0.get(&user)?.get(&other)?.friendship()
    }

    pub fn are_friends(&self, user: UserId, other: UserId) -> bool {
        self.friendship(user, other) == Some(Friendship::Friends)
    }

    pub fn friendships(&self, user: UserId) -> Vec<(UserId, Friendship)> {
        let Some(others) = self.0.get(&user) else { return Vec::new() };
        others.iter().filter_map(|(&other, it)| Some((other, it.friendship()?))).collect()
    }

    /// The user and their friends.
    pub fn circle(&self, user: UserId) -> impl Iterator<Item = UserId> + use<> {
        let friends = self.friendships(user).into_iter().filter(|it| it.1 == Friendship::Friends);
        std::iter::once(user).chain(friends.map(|(friend, _)| friend))
    }

    fn others(&self, user: UserId, wanted: fn(&Standing) -> bool) -> Vec<UserId> {
        let Some(others) = self.0.get(&user) else { return Vec::new() };
        others.iter().filter(|(_, standing)| wanted(standing)).map(|(&other, _)| other).collect()
    }

    fn change(&self, user: UserId, other: UserId, change: impl FnOnce(&mut Standing)) {
        let mut others = self.0.entry(user).or_default();
        let standing = others.entry(other).or_default();
        change(standing);
        if *standing == Standing::default() {
            others.remove(&other);
        }
    }
}
