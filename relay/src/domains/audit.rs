//! The log of what moderators and admins have done. An entry goes in the same commit as its action, so
//! nothing is ever done unlogged. It can only be appended: code that would change one does not compile.

use abeam_protocol::{AuditId, BuoyId, UserId, api};
use serde::{Deserialize, Serialize};

use crate::foundations::clock;
use crate::foundations::error::Result;
use crate::foundations::ids::new_id;
use crate::foundations::paging::Paging;
use crate::foundations::records::{Appendable, Batch, Records};
use crate::foundations::store::{Kind, Record, Scan};

/// An entry of the audit log. It names people as text, so that it outlives their accounts.
#[derive(Debug, Serialize, Deserialize)]
pub(crate) struct AuditRecord(api::AuditEntry);

impl Record for AuditRecord {
    const KIND: Kind = Kind::Audit;

    fn key(&self) -> String {
        self.0.id.to_string()
    }

    fn owner(&self) -> Option<UserId> {
        None
    }
}

impl Appendable for AuditRecord {}

impl AuditRecord {
    /// With no moderator's name, it is the relay itself that acts.
    pub(crate) fn by(moderator: Option<&str>, action: api::ModerationAction, reason: &str) -> Self {
        let moderator = moderator.map(String::from);
        Self(api::AuditEntry::new(AuditId(new_id()), clock::now(), moderator, action, reason))
    }

    pub(crate) fn with_detail(mut self, detail: impl ToString) -> Self {
        self.0.detail = Some(detail.to_string());
        self
    }

    pub(crate) fn on_user(mut self, username: &str) -> Self {
        self.0.user = Some(username.into());
        self
    }

    pub(crate) fn on_buoy(mut self, buoy: BuoyId) -> Self {
        self.0.buoy = Some(buoy);
        self
    }

    pub(crate) fn add_to(self, batch: &mut Batch) {
        batch.append(&self);
        let api::AuditEntry { moderator, action, user, .. } = self.0;
        batch.on_commit(move || tracing::info!(moderator, %action, user, "moderation"));
    }
}

#[derive(Debug, derive_new::new)]
pub(crate) struct AuditLog {
    records: Records,
}

impl AuditLog {
    pub(crate) async fn page(&self, paging: &Paging) -> Result<api::AuditPage> {
        let (found, next) = paging.read(&self.records, Scan::everything().newest_first()).await?;
        Ok(api::AuditPage::new(found.into_iter().map(|AuditRecord(entry)| entry).collect(), next))
    }
}
