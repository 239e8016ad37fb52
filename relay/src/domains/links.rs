//! Share links: a token that shows one boat to someone with no account.

use std::sync::Arc;

use abeam_nav::Time;
use abeam_protocol::{BoatId, LinkId, Secret, UserId, api, limits};
use serde::{Deserialize, Serialize};

use crate::domains::accounts::Accounts;
use crate::domains::fleet::Fleet;
use crate::foundations::access::Requester;
use crate::foundations::checks;
use crate::foundations::error::{Error, Result};
use crate::foundations::idempotency::IdempotentRequest;
use crate::foundations::records::{Batch, Guard, GuardedBy, Records};
use crate::foundations::secrets::{TokenGrant, TokenIndex};
use crate::foundations::store::{Change, Kind, Record, Scan, StoreError};

const ONE_DAY_S: u64 = 86_400;

#[derive(Debug, Clone, Serialize, Deserialize)]
pub(crate) struct Link {
    id: LinkId,
    pub boat: BoatId,
    pub owner: UserId,
    name: String,
    history_from: Option<Time>,
    #[serde(rename = "lease")]
    pub grant: TokenGrant,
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
        Some(self.grant.expires)
    }
}

impl GuardedBy<UserId> for Link {
    fn is_guarded_by(&self, user: UserId) -> bool {
        self.owner == user
    }
}

impl AsRef<TokenGrant> for Link {
    fn as_ref(&self) -> &TokenGrant {
        &self.grant
    }
}

impl Link {
    pub(crate) fn requester(&self) -> Requester {
        Requester::Guest { boat: self.boat, history_from: self.history_from }
    }

    fn body(&self) -> api::ShareLink {
        api::ShareLink::new(
            self.id,
            self.boat,
            self.name.clone(),
            self.grant.expires,
            self.history_from,
        )
    }
}

/// Every link is in memory, so that checking a token never waits for the store.
#[derive(Debug, derive_new::new)]
pub(crate) struct Links {
    records: Records,
    accounts: Arc<Accounts>,
    fleet: Arc<Fleet>,
    #[new(default)]
    index: TokenIndex<Link>,
}

impl Links {
    /// A banned user's links do not work, and their guests are not told why.
    pub(crate) fn find(&self, token: &Secret) -> Option<Link> {
        self.index.find(token).filter(|link| self.accounts.in_good_standing(link.owner).is_ok())
    }

    pub(crate) async fn create(
        &self,
        owner: UserId,
        boat: BoatId,
        request: IdempotentRequest,
        new: api::NewLink,
    ) -> Result<api::ShareLink> {
        let guard = self.accounts.lock(owner).await?;
        self.fleet.check_owner(owner, boat)?;
        let id = LinkId(request.id);
        let link = match self.records.get::<Link>(id).await? {
            Some(made_before) => made_before,
            None => {
                checks::room(self.of(owner).await?.len(), limits::LINKS_PER_USER, "share links")?;
                let expires = checks::expiry(new.expires_in_s.unwrap_or(ONE_DAY_S))?;
                let link = Link {
                    id,
                    boat,
                    owner,
                    name: checks::label(&new.name)?,
                    history_from: new.history_from,
                    grant: TokenGrant::new(request.secret(), expires),
                };
                self.records.insert(&guard, &link).await?;
                link
            }
        };
        let mut body = link.body();
        body.token = Some(request.secret_matching(&link.grant.token_digest)?);
        Ok(body)
    }

    /// A user's links that have not expired, the newest first.
    pub(crate) async fn of(&self, owner: UserId) -> Result<Vec<api::ShareLink>> {
        let links: Vec<Link> = self.records.all(Scan::owned_by(owner).newest_first()).await?;
        Ok(links.iter().filter(|link| link.grant.is_current()).map(Link::body).collect())
    }

    pub(crate) async fn revoke(&self, owner: UserId, id: LinkId) -> Result<()> {
        let guard = self.accounts.lock(owner).await?;
        let link = self.records.get(id).await?.filter(|link: &Link| link.owner == owner);
        self.records.delete(&guard, &link.ok_or_else(|| Error::no_such("link"))?).await
    }

    pub(crate) async fn revoke_all_to(
        &self,
        batch: &mut Batch,
        owner: &Guard<UserId>,
        boat: BoatId,
    ) -> Result<()> {
        for link in self.records.all::<Link>(Scan::owned_by(owner.key())).await? {
            if link.boat == boat {
                batch.delete(owner, &link);
            }
        }
        Ok(())
    }

    /// Closes the streams of the links whose time is up.
    pub(crate) fn end_expired(&self, now: Time) {
        self.index.end_expired(now);
    }

    pub(crate) fn apply(&self, change: &Change) -> Result<(), StoreError> {
        self.index.apply(change)
    }
}
