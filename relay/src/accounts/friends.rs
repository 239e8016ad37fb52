use abeam_protocol::api::Friendship;
use abeam_protocol::{UserId, limits};
use serde::{Deserialize, Serialize};

use crate::app::App;
use crate::error::{Error, Result};
use crate::live::Input;
use crate::store::{Kind, Record, Scan, StoreError};

/// Half of a friendship.
#[derive(Debug, Serialize, Deserialize)]
struct Ask {
    from: UserId,
    to: UserId,
}

impl Record for Ask {
    const KIND: Kind = Kind::FriendAsks;

    fn key(&self) -> String {
        format!("{}/{}", self.from, self.to)
    }

    fn owner(&self) -> Option<UserId> {
        Some(self.from)
    }
}

impl App {
    pub async fn load_friendships(&self) -> Result<(), StoreError> {
        for Ask { from, to } in self.store.all(Scan::everything()).await? {
            self.relations.set_asks(from, to, true);
        }
        Ok(())
    }

    pub async fn ask_friendship(&self, from: UserId, to: UserId) -> Result<Friendship> {
        if from == to {
            return Err(Error::invalid("username", "must be someone else's"));
        }
        let _turn = self.turns.take(from.0 ^ to.0).await;
        let asked = |&(other, status): &(UserId, _)| other != to && status != Friendship::AsksYou;
        if self.relations.friendships(from).into_iter().filter(asked).count()
            >= limits::FRIENDS_PER_USER
        {
            let limit = limits::FRIENDS_PER_USER;
            return Err(Error::conflict(format!("you have reached the limit of {limit} friends")));
        }
        self.store.put(&Ask { from, to }).await?;
        self.set_asks(from, to, true);
        Ok(self.relations.friendship(from, to).unwrap_or(Friendship::Asked))
    }

    /// Ends a friendship, withdraws a request, or declines one. To be friends again, both must ask.
    pub async fn end_friendship(&self, user: UserId, other: UserId) -> Result<()> {
        let _turn = self.turns.take(user.0 ^ other.0).await;
        for (from, to) in [(user, other), (other, user)] {
            self.store.delete(&Ask { from, to }).await?;
            self.set_asks(from, to, false);
        }
        Ok(())
    }

    fn set_asks(&self, from: UserId, to: UserId, asks: bool) {
        self.relations.set_asks(from, to, asks);
        self.hub.send(Input::Reconsider(from));
        self.hub.send(Input::Reconsider(to));
    }
}
