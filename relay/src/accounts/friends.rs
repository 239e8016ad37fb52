//! Friendships and blocks.

use abeam_protocol::api::{Friend, Friendship};
use abeam_protocol::{UserId, limits};
use serde::{Deserialize, Serialize};

use crate::app::App;
use crate::checks;
use crate::error::{Error, Result};
use crate::live::Input;
use crate::store::{Change, Kind, Record, Scan, StoreError};
use crate::turns::Turn;

/// One user's word on another.
#[derive(Debug, Serialize, Deserialize)]
struct Tie<const IS_BLOCK: bool> {
    from: UserId,
    to: UserId,
}

/// Half of a friendship.
type Ask = Tie<false>;
type Block = Tie<true>;

impl<const IS_BLOCK: bool> Record for Tie<IS_BLOCK> {
    const KIND: Kind = if IS_BLOCK { Kind::Blocks } else { Kind::FriendAsks };

    fn key(&self) -> String {
        format!("{}/{}", self.from, self.to)
    }

    fn owner(&self) -> Option<UserId> {
        Some(self.from)
    }
}

impl App {
    pub async fn load_relations(&self) -> Result<(), StoreError> {
        for Ask { from, to } in self.store.all(Scan::everything()).await? {
            self.relations.set_asks(from, to, true);
        }
        for Block { from, to } in self.store.all(Scan::everything()).await? {
            self.relations.set_blocks(from, to, true);
        }
        Ok(())
    }

    pub fn follow_tie(&self, change: &Change) -> Result<(), StoreError> {
        let both = change
            .key
            .split_once('/')
            .and_then(|(from, to)| from.parse().ok().zip(to.parse().ok()));
        let (from, to) =
            both.ok_or_else(|| StoreError::Damaged(format!("the key {}", change.key)))?;
        match change.kind {
            Kind::Blocks => self.relations.set_blocks(from, to, change.body.is_some()),
            _ => self.relations.set_asks(from, to, change.body.is_some()),
        }
        self.reconsider([from, to]);
        Ok(())
    }

    pub fn friends_of(&self, user: UserId) -> Vec<Friend> {
        let body =
            |(id, status)| Some(Friend::new(self.users.get(id).ok()?.username.clone(), status));
        let mut friends: Vec<_> =
            self.relations.friendships(user).into_iter().filter_map(body).collect();
        friends.sort_by_key(|friend| friend.username.to_ascii_lowercase());
        friends
    }

    pub fn blocked_by(&self, user: UserId) -> Vec<String> {
        self.relations.blocked_by(user).into_iter().map(|id| self.users.name_of(id)).collect()
    }

    /// Someone who is blocked is answered as if they had asked, and is not told.
    pub async fn ask_friendship(&self, from: UserId, to: UserId) -> Result<Friendship> {
        let _turn = self.turn_between(from, to).await?;
        if self.relations.blocked_by(from).contains(&to) {
            return Err(Error::conflict("you have blocked that user"));
        }
        let asked = |&(other, status): &(UserId, _)| other != to && status != Friendship::AsksYou;
        let count = self.relations.friendships(from).into_iter().filter(asked).count();
        checks::room(count, limits::FRIENDS_PER_USER, "friends")?;
        self.store.put(&Ask { from, to }).await?;
        self.relations.set_asks(from, to, true);
        self.reconsider([from, to]);
        Ok(self.relations.friendship(from, to).unwrap_or(Friendship::Asked))
    }

    /// Ends a friendship, withdraws a request, or declines one. To be friends again, both must ask.
    pub async fn end_friendship(&self, user: UserId, other: UserId) -> Result<()> {
        let _turn = self.turn_between(user, other).await?;
        for (from, to) in [(user, other), (other, user)] {
            self.store.delete(&Ask { from, to }).await?;
            self.relations.set_asks(from, to, false);
            self.reconsider([from, to]);
        }
        Ok(())
    }

    pub async fn block(&self, from: UserId, to: UserId) -> Result<()> {
        {
            let _turn = self.turn_between(from, to).await?;
            let others = self.relations.blocked_by(from).into_iter().filter(|&other| other != to);
            checks::room(others.count(), limits::BLOCKS_PER_USER, "blocks")?;
            self.store.put(&Block { from, to }).await?;
            self.relations.set_blocks(from, to, true);
            self.reconsider([from, to]);
        }
        self.end_friendship(from, to).await
    }

    pub async fn unblock(&self, from: UserId, to: UserId) -> Result<()> {
        let _turn = self.turn_between(from, to).await?;
        self.store.delete(&Block { from, to }).await?;
        self.relations.set_blocks(from, to, false);
        self.reconsider([from, to]);
        Ok(())
    }

    pub(super) async fn cut_all_ties(&self, user: UserId) -> Result<()> {
        for other in self.relations.acquaintances(user) {
            self.end_friendship(user, other).await?;
            self.unblock(user, other).await?;
            self.unblock(other, user).await?;
        }
        Ok(())
    }

    async fn turn_between(&self, user: UserId, other: UserId) -> Result<Turn> {
        if user == other {
            return Err(Error::invalid("username", "must be someone else's"));
        }
        self.turn(user.0 ^ other.0).await
    }

    fn reconsider(&self, users: [UserId; 2]) {
        for user in users {
            self.review_boats(user);
            self.hub.send(Input::Reconsider(user));
        }
    }
}
