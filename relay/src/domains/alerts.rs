//! Alerts: standing requests to be told of new buoys near a place.

use std::sync::Arc;

use abeam_nav::LatLon;
use abeam_protocol::api::{Alert, BuoyState, NewAlert, Notice, NoticeKind};
use abeam_protocol::{AlertId, BuoyId, NoticeId, UserId, limits};
use dashmap::DashMap;
use futures_util::{StreamExt, stream};
use serde::{Deserialize, Serialize};

use crate::domains::accounts::Accounts;
use crate::domains::buoys::{Buoy, Buoys};
use crate::domains::notices::Notices;
use crate::foundations::access::Relations;
use crate::foundations::error::{Error, Result};
use crate::foundations::records::{Batch, Guard, GuardedBy, Records};
use crate::foundations::store::{Change, Kind, Record, StoreError};
use crate::foundations::{checks, clock};

#[derive(Debug, Clone, Serialize, Deserialize)]
struct AlertRecord {
    user: UserId,
    alert: Alert,
}

impl Record for AlertRecord {
    const KIND: Kind = Kind::Alerts;

    fn key(&self) -> String {
        self.alert.id.to_string()
    }

    fn owner(&self) -> Option<UserId> {
        Some(self.user)
    }
}

impl GuardedBy<UserId> for AlertRecord {
    fn is_guarded_by(&self, user: UserId) -> bool {
        self.user == user
    }
}

/// Every alert is in memory, because each new buoy is tried against all of them.
#[derive(Debug, derive_new::new)]
pub(crate) struct Alerts {
    records: Records,
    accounts: Arc<Accounts>,
    buoys: Arc<Buoys>,
    notices: Arc<Notices>,
    relations: Arc<Relations>,
    #[new(default)]
    by_user: DashMap<UserId, Vec<Alert>>,
    #[new(default)]
    owners: DashMap<AlertId, UserId>,
}

impl Alerts {
    pub(crate) fn of(&self, user: UserId) -> Vec<Alert> {
        self.by_user.get(&user).map(|alerts| alerts.clone()).unwrap_or_default()
    }

    pub(crate) async fn add(&self, user: UserId, id: AlertId, mut new: NewAlert) -> Result<Alert> {
        checks::position("", new.lat, new.lon)?;
        checks::within("radius_m", new.radius_m, limits::ALERT_RADIUS_M)?;
        new.name = checks::label(&new.name)?;
        new.kinds.sort();
        new.kinds.dedup();
        let record = AlertRecord { user, alert: Alert::new(id, new) };
        let guard = self.accounts.lock(user).await?;
        if !self.owners.contains_key(&id) {
            checks::room(self.of(user).len(), limits::ALERTS_PER_USER, "alerts")?;
            self.records.insert(&guard, &record).await?;
        }
        Ok(record.alert)
    }

    pub(crate) async fn delete(&self, user: UserId, id: AlertId) -> Result<()> {
        let guard = self.accounts.lock(user).await?;
        let alert = self.of(user).into_iter().find(|alert| alert.id == id);
        let alert = alert.ok_or_else(|| Error::no_such("alert"))?;
        self.records.delete(&guard, &AlertRecord { user, alert }).await
    }

    pub(crate) async fn delete_all_of(&self, user: &Guard<UserId>) -> Result<()> {
        let mut batch = Batch::new();
        for alert in self.of(user.key()) {
            batch.delete(user, &AlertRecord { user: user.key(), alert });
        }
        self.records.commit(batch).await
    }

    pub(crate) fn apply(&self, change: &Change) -> Result<(), StoreError> {
        let id = change.id()?;
        if let Some(AlertRecord { user, alert }) = change.record()? {
            if self.owners.insert(id, user).is_none() {
                self.by_user.entry(user).or_default().push(alert);
            }
        } else if let Some((_, user)) = self.owners.remove(&id) {
            self.by_user.remove_if_mut(&user, |_, alerts| {
                alerts.retain(|alert| alert.id != id);
                alerts.is_empty()
            });
        }
        Ok(())
    }

    /// Tells everyone whose alert a buoy raises. Nobody is told twice, even if this is done again.
    pub(crate) async fn announce(&self, id: BuoyId) -> Result<()> {
        let (guard, buoy) = self.buoys.lock_if_any(id).await?;
        if let Some(buoy) = &buoy.filter(|buoy| buoy.state() == BuoyState::Afloat) {
            let mut raised = self.raised_by(buoy);
            raised.retain(|&(user, _)| {
                user != buoy.author && !self.relations.either_blocks(user, buoy.author)
            });
            let deliveries = stream::iter(raised)
                .map(|(user, alert)| self.notices.deliver(user, notice(buoy, &alert)));
            let outcomes: Vec<_> = deliveries.buffer_unordered(16).collect().await;
            outcomes.into_iter().collect::<Result<()>>()?;
        }
        self.buoys.mark_announced(&guard).await
    }

    /// Makes the announcements that a crash or an outage has left.
    pub(crate) async fn finish_announcements(&self) -> Result<()> {
        for id in self.buoys.unannounced().await? {
            self.announce(id).await?;
        }
        Ok(())
    }

    /// Each user who watches for such a buoy, with the first of their alerts that does.
    fn raised_by(&self, buoy: &Buoy) -> Vec<(UserId, NewAlert)> {
        let position = buoy.position();
        let point = position.earth_centred();
        let is_raised = |alert: &&NewAlert| {
            let centre = LatLon::new(alert.lat, alert.lon).unwrap_or_default();
            (alert.kinds.is_empty() || alert.kinds.contains(&buoy.content.kind))
                // The chord is quick to find, and rules out nearly all.
                && centre.earth_centred().distance(point) <= alert.radius_m
                && centre.distance_m(position) <= alert.radius_m
        };
        let first =
            |alerts: &[Alert]| alerts.iter().map(|alert| &alert.watches).find(is_raised).cloned();
        self.by_user
            .iter()
            .filter_map(|entry| Some((*entry.key(), first(entry.value())?)))
            .collect()
    }
}

/// The notice has the buoy's id, so a user gets it once. It has none of the buoy's text, which may yet be
/// hidden.
fn notice(buoy: &Buoy, alert: &NewAlert) -> Notice {
    let reading = buoy.content.reading().map(|reading| format!(" ({reading})")).unwrap_or_default();
    let what = format!("{}{reading}", buoy.content.kind).replace('_', " ");
    let centre = LatLon::new(alert.lat, alert.lon).unwrap_or_default();
    let place = if alert.name.is_empty() { centre.to_string() } else { alert.name.clone() };
    let text = format!("New buoy {:.0} m from {place}: {what}", centre.distance_m(buoy.position()));
    Notice::new(NoticeId(buoy.id.0), clock::now(), NoticeKind::Alert, text, Some(buoy.id))
}
