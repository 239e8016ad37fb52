//! Each user's inbox: what they have been told, kept for when they were not listening.

use std::sync::Arc;

use abeam_nav::Time;
use abeam_protocol::api::{Notice, NoticeKind, NoticePage};
use abeam_protocol::stream::{Downlink, NewNotice};
use abeam_protocol::{BuoyId, NoticeId, UserId, limits};
use serde::{Deserialize, Serialize};

use crate::domains::accounts::Accounts;
use crate::foundations::clock;
use crate::foundations::error::{Error, Result};
use crate::foundations::ids::new_id;
use crate::foundations::messenger::Messenger;
use crate::foundations::paging::Paging;
use crate::foundations::records::{Appendable, Batch, Guard, GuardedBy, Records, Revised};
use crate::foundations::store::{Kind, Record, Scan};

const UNREAD: &str = "unread";

#[derive(Debug, Serialize, Deserialize)]
struct InboxEntry {
    user: UserId,
    notice: Notice,
    #[serde(default)]
    revision: u64,
}

impl Record for InboxEntry {
    const KIND: Kind = Kind::Notices;

    fn key(&self) -> String {
        format!("{}/{}", self.user, self.notice.id)
    }

    fn owner(&self) -> Option<UserId> {
        Some(self.user)
    }

    fn expires(&self) -> Option<Time> {
        Some(self.notice.time + limits::NOTICE_LIFETIME)
    }

    fn tag(&self) -> Option<&'static str> {
        (!self.notice.read).then_some(UNREAD)
    }
}

impl Appendable for InboxEntry {}

impl GuardedBy<UserId> for InboxEntry {
    fn is_guarded_by(&self, user: UserId) -> bool {
        self.user == user
    }
}

impl Revised for InboxEntry {
    fn revision_mut(&mut self) -> &mut u64 {
        &mut self.revision
    }
}

#[derive(Debug, derive_new::new)]
pub(crate) struct Notices {
    records: Records,
    accounts: Arc<Accounts>,
    messenger: Messenger,
}

impl Notices {
    /// Puts a notice in the inbox and on the user's streams, unless they have one with its id already.
    pub(crate) async fn deliver(&self, user: UserId, notice: Notice) -> Result<()> {
        let mut batch = Batch::new();
        self.add(&mut batch, user, notice);
        self.records.try_commit(batch).await.map(drop)
    }

    /// Tells a user what a moderator has done, in the batch that does it.
    pub(crate) fn tell_of_moderation(
        &self,
        batch: &mut Batch,
        user: UserId,
        text: String,
        buoy: Option<BuoyId>,
    ) {
        let notice =
            Notice::new(NoticeId(new_id()), clock::now(), NoticeKind::Moderation, text, buoy);
        self.add(batch, user, notice);
    }

    pub(crate) async fn page(
        &self,
        user: UserId,
        only_unread: bool,
        paging: &Paging,
    ) -> Result<NoticePage> {
        let scan = Scan::under(user).newest_first();
        let scan = if only_unread { scan.tagged([UNREAD]) } else { scan };
        let (entries, next) = paging.read::<InboxEntry>(&self.records, scan).await?;
        Ok(NoticePage::new(entries.into_iter().map(|entry| entry.notice).collect(), next))
    }

    pub(crate) async fn all_of(&self, user: UserId) -> Result<Vec<Notice>> {
        let entries = self.records.all::<InboxEntry>(Scan::under(user)).await?;
        Ok(entries.into_iter().map(|entry| entry.notice).collect())
    }

    pub(crate) async fn mark(&self, user: UserId, id: NoticeId, read: bool) -> Result<Notice> {
        let guard = self.accounts.lock(user).await?;
        let mut entry = self.entry(user, id).await?;
        entry.notice.read = read;
        self.records.put(&guard, &mut entry).await?;
        Ok(entry.notice)
    }

    pub(crate) async fn delete(&self, user: UserId, id: NoticeId) -> Result<()> {
        let guard = self.accounts.lock(user).await?;
        self.records.delete(&guard, &self.entry(user, id).await?).await
    }

    pub(crate) async fn delete_all_of(&self, user: &Guard<UserId>) -> Result<()> {
        for entry in self.records.all::<InboxEntry>(Scan::under(user.key())).await? {
            self.records.delete(user, &entry).await?;
        }
        Ok(())
    }

    fn add(&self, batch: &mut Batch, user: UserId, notice: Notice) {
        let mut news = NewNotice::new(notice.id, notice.text.clone());
        news.buoy = notice.buoy;
        batch.append(&InboxEntry { user, notice, revision: 1 });
        let messenger = self.messenger.clone();
        batch.on_commit(move || messenger.send(user, &Downlink::Notice(news)));
    }

    async fn entry(&self, user: UserId, id: NoticeId) -> Result<InboxEntry> {
        self.records.get(format!("{user}/{id}")).await?.ok_or_else(|| Error::no_such("notice"))
    }
}
