//! Share links: a token that shows one boat to someone with no account.

use abeam_nav::Time;
use abeam_protocol::api::{self, NewLink};
use abeam_protocol::{BoatId, LinkId, Secret, UserId, limits};
use serde::{Deserialize, Serialize};

use crate::access::Onlooker;
use crate::app::App;
use crate::attempts::Attempt;
use crate::checks;
use crate::error::{Error, Result};
use crate::secrets::Lease;
use crate::store::{Kind, Record, Scan, StoreError};

const ONE_DAY_S: u64 = 86_400;

#[derive(Debug, Clone, Serialize, Deserialize)]
pub struct Link {
    id: LinkId,
    pub boat: BoatId,
    pub owner: UserId,
    name: String,
    history_from: Option<Time>,
    pub lease: Lease,
}

impl Record for Link {
    const KIND: Kind = Kind::Links;

    fn key(&self) -> String {
        self.id.to_string()
    }

    fn owner(&self) -> Option<UserId> {
        Some(self.owner)
    }

    fn expires(&self) -> Option<Time> {
        Some(self.lease.expires)
    }
}

impl AsRef<Lease> for Link {
    fn as_ref(&self) -> &Lease {
        &self.lease
    }
}

impl Link {
    pub fn onlooker(&self) -> Onlooker {
        Onlooker::Guest { boat: self.boat, history_from: self.history_from }
    }

    fn body(&self) -> api::Link {
        api::Link::new(self.id, self.boat, self.name.clone(), self.lease.expires, self.history_from)
    }
}

impl App {
    pub async fn load_links(&self) -> Result<(), StoreError> {
        self.store.all(Scan::everything()).await?.into_iter().for_each(|link| self.links.add(link));
        Ok(())
    }

    /// A banned user's links do not work, and their guests are not told why.
    pub fn link(&self, token: &Secret) -> Option<Link> {
        self.links.find(token).filter(|link| self.users.in_good_standing(link.owner).is_ok())
    }

    pub async fn create_link(
        &self,
        owner: UserId,
        boat: BoatId,
        attempt: Attempt,
        new: NewLink,
    ) -> Result<api::Link> {
        let _turn = self.turn_of(owner).await?;
        self.own_boat(owner, boat)?;
        let (id, links) = (LinkId(attempt.id), self.current_links(owner).await?);
        let link = match links.iter().find(|link| link.id == id) {
            Some(made_before) => made_before.clone(),
            None => {
                checks::room(links.len(), limits::LINKS_PER_USER, "share links")?;
                let lease = Lease::new(
                    attempt.secret(),
                    checks::expiry(new.expires_in_s.unwrap_or(ONE_DAY_S))?,
                );
                let (name, history_from) = (checks::label(&new.name)?, new.history_from);
                let link = Link { id, boat, owner, name, history_from, lease };
                self.store.put(&link).await?;
                link
            }
        };
        let mut body = link.body();
        body.token = Some(attempt.secret_behind(&link.lease.token_digest)?);
        self.links.add(link);
        Ok(body)
    }

    pub async fn links_of(&self, owner: UserId) -> Result<Vec<api::Link>> {
        Ok(self.current_links(owner).await?.iter().map(Link::body).collect())
    }

    pub async fn revoke_link(&self, owner: UserId, id: LinkId) -> Result<()> {
        let _turn = self.turn_of(owner).await?;
        let link = self.store.get(id).await?.filter(|link: &Link| link.owner == owner);
        self.end_link(&link.ok_or_else(|| Error::no_such("link"))?).await
    }

    pub(super) async fn revoke_links_to(&self, owner: UserId, boat: BoatId) -> Result<()> {
        for link in self.store.all::<Link>(Scan::owned_by(owner)).await? {
            if link.boat == boat {
                self.end_link(&link).await?;
            }
        }
        Ok(())
    }

    async fn current_links(&self, owner: UserId) -> Result<Vec<Link>> {
        let links: Vec<Link> = self.store.all(Scan::owned_by(owner).newest_first()).await?;
        Ok(links.into_iter().filter(|link| link.lease.is_current()).collect())
    }

    async fn end_link(&self, link: &Link) -> Result<()> {
        self.store.delete(link).await?;
        self.links.end(link);
        Ok(())
    }
}
