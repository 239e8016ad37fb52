//! What a user has been told, kept for when they were not listening.

use abeam_nav::Time;
use abeam_protocol::api::{Notice, NoticeKind, NoticePage};
use abeam_protocol::stream::{Downlink, NewNotice};
use abeam_protocol::{BuoyId, NoticeId, UserId, limits};
use serde::{Deserialize, Serialize};

use crate::app::App;
use crate::error::{Error, Result};
use crate::paging::Paging;
use crate::store::{Kind, Record, Scan};
use crate::{attempts, clock};

const UNREAD: &str = "unread";

#[derive(Debug, Serialize, Deserialize)]
struct Letter {
    user: UserId,
    notice: Notice,
}

impl Record for Letter {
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

impl App {
    /// Into the inbox, and then onto the user's streams. A notice that they have is not sent again.
    pub(super) async fn deliver(&self, user: UserId, notice: Notice) -> Result<()> {
        let mut news = NewNotice::new(notice.id, notice.text.clone());
        news.buoy = notice.buoy;
        if self.store.insert(&Letter { user, notice }).await? {
            self.tell(user, &Downlink::Notice(news));
        }
        Ok(())
    }

    pub async fn tell_of_moderation(
        &self,
        user: UserId,
        text: String,
        buoy: Option<BuoyId>,
    ) -> Result<()> {
        let id = NoticeId(attempts::fresh_id());
        self.deliver(user, Notice::new(id, clock::now(), NoticeKind::Moderation, text, buoy)).await
    }

    pub async fn inbox(
        &self,
        user: UserId,
        only_unread: bool,
        paging: &Paging,
    ) -> Result<NoticePage> {
        let scan = Scan::under(user).newest_first();
        let scan = if only_unread { scan.tagged([UNREAD]) } else { scan };
        let (letters, next) = paging.read::<Letter>(&self.store, scan).await?;
        Ok(NoticePage::new(letters.into_iter().map(|letter| letter.notice).collect(), next))
    }

    pub async fn whole_inbox(&self, user: UserId) -> Result<Vec<Notice>> {
        Ok(self
            .store
            .all(Scan::under(user))
            .await?
            .into_iter()
            .map(|it: Letter| it.notice)
            .collect())
    }

    pub async fn mark_notice(&self, user: UserId, id: NoticeId, read: bool) -> Result<Notice> {
        let _turn = self.turn_of(user).await?;
        let mut letter = self.letter(user, id).await?;
        letter.notice.read = read;
        self.store.put(&letter).await?;
        Ok(letter.notice)
    }

    pub async fn delete_notice(&self, user: UserId, id: NoticeId) -> Result<()> {
        let _turn = self.turn_of(user).await?;
        Ok(self.store.delete(&self.letter(user, id).await?).await?)
    }

    pub async fn empty_inbox(&self, user: UserId) -> Result<()> {
        Ok(self.store.delete_all::<Letter>(Scan::under(user)).await?)
    }

    async fn letter(&self, user: UserId, id: NoticeId) -> Result<Letter> {
        self.store.get(format!("{user}/{id}")).await?.ok_or_else(|| Error::no_such("notice"))
    }
}
