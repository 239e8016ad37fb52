//! Friendships and blocks. Memory holds them in [`Relations`], where the live world can consult them.

use std::sync::Arc;

use abeam_protocol::api::{Friend, Friendship};
use abeam_protocol::{UserId, limits};
use serde::{Deserialize, Serialize};

use crate::domains::accounts::Accounts;
use crate::foundations::access::Relations;
use crate::foundations::checks;
use crate::foundations::error::{Error, Result};
use crate::foundations::records::{Batch, Guard, GuardedBy, LockKey, Records};
use crate::foundations::store::{Change, Kind, Record, StoreError};

/// What one user has done about another: asked to be friends, or blocked them.
#[derive(Debug, Serialize, Deserialize)]
struct RelationRecord<const IS_BLOCK: bool> {
    from: UserId,
    to: UserId,
}

/// Two users are friends once each has asked the other.
type Ask = RelationRecord<false>;
type Block = RelationRecord<true>;

impl<const IS_BLOCK: bool> Record for RelationRecord<IS_BLOCK> {
    const KIND: Kind = if IS_BLOCK { Kind::Blocks } else { Kind::FriendAsks };

    fn key(&self) -> String {
        format!("{}/{}", self.from, self.to)
    }

    fn owner(&self) -> Option<UserId> {
        Some(self.from)
    }
}

/// The lock on all that is between two users, in either order.
#[derive(Debug, Clone, Copy)]
struct UserPair(UserId, UserId);

impl UserPair {
    fn both_ways(self) -> [(UserId, UserId); 2] {
        [(self.0, self.1), (self.1, self.0)]
    }
}

impl LockKey for UserPair {
    fn lock_id(self) -> u64 {
        self.0.0 ^ self.1.0
    }
}

impl<const IS_BLOCK: bool> GuardedBy<UserPair> for RelationRecord<IS_BLOCK> {
    fn is_guarded_by(&self, pair: UserPair) -> bool {
        pair.both_ways().contains(&(self.from, self.to))
    }
}

#[derive(Debug, derive_new::new)]
pub(crate) struct Friends {
    records: Records,
    accounts: Arc<Accounts>,
    relations: Arc<Relations>,
}

impl Friends {
    /// A user's friends, and the requests in both directions.
    pub(crate) fn of(&self, user: UserId) -> Vec<Friend> {
        let body =
            |(id, status)| Some(Friend::new(self.accounts.get(id).ok()?.username.clone(), status));
        let mut friends: Vec<_> =
            self.relations.friendships(user).into_iter().filter_map(body).collect();
        friends.sort_by_key(|friend| friend.username.to_ascii_lowercase());
        friends
    }

    pub(crate) fn blocked_by(&self, user: UserId) -> Vec<String> {
        self.relations.blocked_by(user).into_iter().map(|id| self.accounts.name_of(id)).collect()
    }

    /// Someone who is blocked is answered as if they had asked, and is not told.
    pub(crate) async fn ask(&self, from: UserId, to: UserId) -> Result<Friendship> {
        let pair = self.lock(from, to).await?;
        if self.relations.blocked_by(from).contains(&to) {
            return Err(Error::conflict("you have blocked that user"));
        }
        let asked = |&(other, status): &(UserId, _)| other != to && status != Friendship::AsksYou;
        let count = self.relations.friendships(from).into_iter().filter(asked).count();
        checks::room(count, limits::FRIENDS_PER_USER, "friends")?;
        if !self.relations.has_asked(from, to) {
            self.records.insert(&pair, &Ask { from, to }).await?;
        }
        Ok(self.relations.friendship(from, to).unwrap_or(Friendship::Asked))
    }

    /// Ends a friendship, withdraws a request, or declines one. To be friends again, both must ask.
    pub(crate) async fn end(&self, user: UserId, other: UserId) -> Result<()> {
        let pair = self.lock(user, other).await?;
        let mut batch = Batch::new();
        delete_asks(&mut batch, &pair);
        self.records.commit(batch).await
    }

    pub(crate) async fn block(&self, from: UserId, to: UserId) -> Result<()> {
        let pair = self.lock(from, to).await?;
        let blocked = self.relations.blocked_by(from);
        let mut batch = Batch::new();
        if !blocked.contains(&to) {
            checks::room(blocked.len(), limits::BLOCKS_PER_USER, "blocks")?;
            batch.insert(&pair, &Block { from, to });
        }
        delete_asks(&mut batch, &pair);
        self.records.commit(batch).await
    }

    pub(crate) async fn unblock(&self, from: UserId, to: UserId) -> Result<()> {
        let pair = self.lock(from, to).await?;
        self.records.delete(&pair, &Block { from, to }).await
    }

    /// Deletes every request and block between a user and anyone else, in both directions.
    pub(crate) async fn delete_all_of(&self, user: UserId) -> Result<()> {
        for other in self.relations.acquaintances(user) {
            let pair = self.lock(user, other).await?;
            let mut batch = Batch::new();
            delete_asks(&mut batch, &pair);
            for (from, to) in pair.key().both_ways() {
                batch.delete(&pair, &Block { from, to });
            }
            self.records.commit(batch).await?;
        }
        Ok(())
    }

    /// Returns the two users whom the change is about.
    pub(crate) fn apply(&self, change: &Change) -> Result<[UserId; 2], StoreError> {
        let users = change.key.split_once('/');
        let users = users.and_then(|(from, to)| from.parse().ok().zip(to.parse().ok()));
        let (from, to) =
            users.ok_or_else(|| StoreError::Damaged(format!("the key {}", change.key)))?;
        match change.kind {
            Kind::Blocks => self.relations.set_blocks(from, to, change.body.is_some()),
            _ => self.relations.set_asks(from, to, change.body.is_some()),
        }
        Ok([from, to])
    }

    async fn lock(&self, user: UserId, other: UserId) -> Result<Guard<UserPair>> {
        if user == other {
            return Err(Error::invalid("username", "must be someone else's"));
        }
        self.records.lock(UserPair(user, other)).await
    }
}

fn delete_asks(batch: &mut Batch, pair: &Guard<UserPair>) {
    for (from, to) in pair.key().both_ways() {
        batch.delete(pair, &Ask { from, to });
    }
}
