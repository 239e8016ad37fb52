//! Buoys: reports on the water that anyone may read.

mod confirmations;
mod content;
mod export;
mod photos;
mod record;
mod search;

use std::sync::Arc;

use abeam_protocol::api::{self, BuoyContent, BuoyState};
use abeam_protocol::{BuoyId, UserId};

pub use self::export::{geojson, gpx};
pub use self::record::Buoy;
pub use self::search::{Region, Search};
use crate::access::Onlooker;
use crate::app::App;
use crate::attempts::Attempt;
use crate::clock;
use crate::error::{Error, Result};
use crate::live::Input;
use crate::store::Scan;
use crate::turns::Turn;

/// A buoy that is being changed. Nothing else changes it until this is dropped.
#[derive(Debug)]
pub struct Held {
    pub buoy: Buoy,
    _turn: Turn,
}

impl App {
    pub async fn create_buoy(
        self: &Arc<Self>,
        author: UserId,
        attempt: Attempt,
        content: BuoyContent,
    ) -> Result<api::Buoy> {
        let (_turn, author) = self.turn_of(author).await?;
        let mut buoy = Buoy::new(BuoyId(attempt.id), &author, content::checked(content)?);
        let _buoy_turn = self.turn(buoy.id.0).await?;
        let announcement = self.promise_announcement(buoy.id).await?;
        if self.store.insert(&buoy).await? {
            self.hub.send(Input::Buoy { id: buoy.id, former: None, present: buoy.card() });
        } else {
            buoy = self.any_buoy(buoy.id).await?;
        }
        self.announce_soon(announcement);
        Ok(buoy.body(true))
    }

    pub async fn buoy_body(&self, onlooker: Onlooker, id: BuoyId) -> Result<api::Buoy> {
        let buoy = self.buoy(onlooker, id).await?;
        Ok(buoy.body(self.is_privy(onlooker, buoy.author)))
    }

    pub async fn buoys_of(&self, author: UserId) -> Result<Vec<api::Buoy>> {
        Ok(self
            .store
            .all::<Buoy>(Scan::owned_by(author))
            .await?
            .iter()
            .map(|it| it.body(true))
            .collect())
    }

    pub async fn change_buoy(
        self: &Arc<Self>,
        author: UserId,
        id: BuoyId,
        change: impl FnOnce(&BuoyContent) -> Result<BuoyContent>,
    ) -> Result<api::Buoy> {
        let mut held = self.hold_own_buoy(author, id).await?;
        let content = change(&held.buoy.content)?;
        let announcement = self.promise_announcement(id).await?;
        self.save_buoy(&mut held, |buoy| buoy.reword(content)).await?;
        self.announce_soon(announcement);
        Ok(held.buoy.body(true))
    }

    pub async fn delete_buoy(&self, author: UserId, id: BuoyId) -> Result<()> {
        self.sink_buoy(self.hold_own_buoy(author, id).await?).await
    }

    pub async fn delete_buoys_of(&self, author: UserId) -> Result<()> {
        for buoy in self.store.all::<Buoy>(Scan::owned_by(author)).await? {
            self.delete_buoy(author, buoy.id).await?;
        }
        Ok(())
    }

    pub async fn expire_buoys(&self) -> Result<()> {
        let mut due = Scan::everything();
        due.expired_by = Some(clock::now());
        for buoy in self.store.all::<Buoy>(due).await? {
            self.save_buoy(&mut self.hold_buoy(buoy.id).await?, |_| Ok(())).await?;
        }
        Ok(())
    }

    /// Whatever its state.
    pub async fn any_buoy(&self, id: BuoyId) -> Result<Buoy> {
        self.store.get(id).await?.ok_or_else(|| Error::no_such("buoy"))
    }

    pub async fn hold_buoy(&self, id: BuoyId) -> Result<Held> {
        let _turn = self.turn(id.0).await?;
        Ok(Held { buoy: self.any_buoy(id).await?, _turn })
    }

    /// For what a user does to somebody else's buoy, such as to `confirm` it.
    pub async fn hold_others_buoy(&self, user: UserId, id: BuoyId, verb: &str) -> Result<Held> {
        let held = self.hold_buoy(id).await?;
        if held.buoy.author == user {
            return Err(Error::forbidden(format!("you cannot {verb} your own buoy")));
        }
        Ok(held)
    }

    /// Stores a change, and tells the stream.
    pub async fn save_buoy(
        &self,
        held: &mut Held,
        change: impl FnOnce(&mut Buoy) -> Result<()>,
    ) -> Result<()> {
        let mut buoy = held.buoy.clone();
        change(&mut buoy)?;
        buoy.revise();
        if !self.store.replace(&buoy, held.buoy.revision).await? {
            return Err(Error::conflict("the buoy was changed meanwhile; try again"));
        }
        self.hub.send(Input::Buoy {
            id: buoy.id,
            former: Some(held.buoy.position()),
            present: buoy.card(),
        });
        held.buoy = buoy;
        Ok(())
    }

    /// The buoy goes last: if this fails part way, there is still one to delete again.
    pub async fn sink_buoy(&self, Held { buoy, _turn }: Held) -> Result<()> {
        self.store.delete_blobs(buoy.id).await?;
        self.delete_confirmations_of(buoy.id).await?;
        self.delete_reports_of(buoy.id).await?;
        self.store.delete(&buoy).await?;
        self.hub.send(Input::Buoy { id: buoy.id, former: Some(buoy.position()), present: None });
        Ok(())
    }

    async fn buoy(&self, onlooker: Onlooker, id: BuoyId) -> Result<Buoy> {
        let buoy = self.any_buoy(id).await?;
        let may_know = buoy.state() != BuoyState::Hidden || self.is_privy(onlooker, buoy.author);
        may_know.then_some(buoy).ok_or_else(|| Error::no_such("buoy"))
    }

    async fn hold_own_buoy(&self, author: UserId, id: BuoyId) -> Result<Held> {
        if self.buoy(Onlooker::User(author), id).await?.author != author {
            return Err(Error::forbidden("only its author can change a buoy"));
        }
        self.hold_buoy(id).await
    }

    fn is_staff(&self, onlooker: Onlooker) -> bool {
        onlooker
            .user()
            .and_then(|user| self.users.get(user).ok())
            .is_some_and(|user| user.is_staff())
    }

    /// Whether the onlooker may know what moderation did to this author's buoys.
    fn is_privy(&self, onlooker: Onlooker, author: UserId) -> bool {
        onlooker.user() == Some(author) || self.is_staff(onlooker)
    }
}
