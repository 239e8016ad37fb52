//! Telling those with an alert of a new buoy, once each, even if the relay stops part way.

use std::sync::Arc;

use abeam_nav::LatLon;
use abeam_protocol::api::{BuoyState, NewAlert, Notice, NoticeKind};
use abeam_protocol::{BuoyId, NoticeId, UserId};
use futures_util::{StreamExt, stream};
use serde::{Deserialize, Serialize};

use crate::app::App;
use crate::buoys::Buoy;
use crate::clock;
use crate::error::Result;
use crate::store::{Kind, Record, Scan};

/// Stored before a buoy is, and deleted once everyone has been told.
#[derive(Debug, Serialize, Deserialize)]
pub struct Announcement {
    buoy: BuoyId,
}

impl Record for Announcement {
    const KIND: Kind = Kind::Announcements;

    fn key(&self) -> String {
        self.buoy.to_string()
    }

    fn owner(&self) -> Option<UserId> {
        None
    }
}

impl App {
    /// The caller holds the buoy's turn until the buoy is stored.
    pub async fn promise_announcement(&self, buoy: BuoyId) -> Result<Announcement> {
        let announcement = Announcement { buoy };
        self.store.put(&announcement).await?;
        Ok(announcement)
    }

    /// The author does not wait for it. If it fails, upkeep finishes it.
    pub fn announce_soon(self: &Arc<Self>, announcement: Announcement) {
        let app = Arc::clone(self);
        self.work.spawn(async move { app.announce_buoy(announcement).await });
    }

    pub async fn finish_announcements(&self) -> Result<()> {
        for announcement in self.store.all(Scan::everything()).await? {
            self.announce_buoy(announcement).await?;
        }
        Ok(())
    }

    async fn announce_buoy(&self, announcement: Announcement) -> Result<()> {
        let _turn = self.turn(announcement.buoy.0).await?;
        let buoy = self.store.get::<Buoy>(announcement.buoy).await?;
        if let Some(buoy) = &buoy.filter(|buoy| buoy.state() == BuoyState::Afloat) {
            let mut raised = self.alerts.raised_by(buoy.content.kind, buoy.position());
            raised.retain(|&(user, _)| {
                user != buoy.author && !self.relations.are_estranged(user, buoy.author)
            });
            let told =
                stream::iter(raised).map(|(user, alert)| self.deliver(user, notice(buoy, &alert)));
            told.buffer_unordered(16)
                .collect::<Vec<_>>()
                .await
                .into_iter()
                .collect::<Result<()>>()?;
        }
        Ok(self.store.delete(&announcement).await?)
    }
}

/// It has the buoy's id, so a user gets it once. It has none of the buoy's text, which may yet be hidden.
fn notice(buoy: &Buoy, alert: &NewAlert) -> Notice {
    let reading = buoy.content.reading().map(|reading| format!(" ({reading})")).unwrap_or_default();
    let what = format!("{}{reading}", buoy.content.kind).replace('_', " ");
    let centre = LatLon::new(alert.lat, alert.lon).unwrap_or_default();
    let place = if alert.name.is_empty() { centre.to_string() } else { alert.name.clone() };
    let text = format!("New buoy {:.0} m from {place}: {what}", centre.distance_m(buoy.position()));
    Notice::new(NoticeId(buoy.id.0), clock::now(), NoticeKind::Alert, text, Some(buoy.id))
}
