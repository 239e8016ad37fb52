//! Who has asked whom to be friends, held in memory for the tick to consult.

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
}

impl Standing {
    fn friendship(self) -> Option<Friendship> {
        match (self.asks, self.is_asked) {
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

    fn change(&self, user: UserId, other: UserId, change: impl FnOnce(&mut Standing)) {
        let mut others = self.0.entry(user).or_default();
        let standing = others.entry(other).or_default();
        change(standing);
        if *standing == Standing::default() {
            others.remove(&other);
        }
    }
}
