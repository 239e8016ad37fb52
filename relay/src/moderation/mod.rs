//! Keeping a public relay fit to use. Each action is written to the audit log before it is done, so
//! that nothing is ever done unlogged.

mod members;
mod reports;
mod rulings;

use abeam_protocol::api::{Action, AuditEntry, AuditPage};
use abeam_protocol::{AuditId, UserId};
use serde::{Deserialize, Serialize};

pub use self::rulings::Sentence;
use crate::accounts::User;
use crate::app::App;
use crate::buoys::Buoy;
use crate::error::Result;
use crate::paging::Paging;
use crate::store::{Kind, Record, Scan};
use crate::{attempts, clock};

/// An entry of the audit log. It names people as text, so that it outlives their accounts.
#[derive(Debug, Serialize, Deserialize)]
pub struct Deed(AuditEntry);

impl Record for Deed {
    const KIND: Kind = Kind::Audit;

    fn key(&self) -> String {
        self.0.id.to_string()
    }

    fn owner(&self) -> Option<UserId> {
        None
    }
}

impl Deed {
    /// With no moderator, it is the relay's own.
    pub fn by(moderator: Option<&User>, action: Action, reason: &str) -> Self {
        let (id, moderator) =
            (AuditId(attempts::fresh_id()), moderator.map(|it| it.username.clone()));
        Self(AuditEntry::new(id, clock::now(), moderator, action, reason))
    }

    pub fn with_detail(mut self, detail: impl ToString) -> Self {
        self.0.detail = Some(detail.to_string());
        self
    }

    pub fn on_user(mut self, username: &str) -> Self {
        self.0.user = Some(username.into());
        self
    }

    fn on_buoy(mut self, buoy: &Buoy) -> Self {
        self.0.buoy = Some(buoy.id);
        let said = format!("{} at {}: {}", buoy.content.kind, buoy.position(), buoy.content.text);
        self.on_user(&buoy.author_name).with_detail(said)
    }
}

impl App {
    pub async fn audit(&self, deed: Deed) -> Result<()> {
        self.store.insert_new(std::slice::from_ref(&deed)).await?;
        let AuditEntry { moderator, action, user, .. } = deed.0;
        tracing::info!(moderator, %action, user, "moderation");
        Ok(())
    }

    pub async fn audit_log(&self, paging: &Paging) -> Result<AuditPage> {
        let (deeds, next) = paging.read(&self.store, Scan::everything().newest_first()).await?;
        Ok(AuditPage::new(deeds.into_iter().map(|Deed(entry)| entry).collect(), next))
    }
}
