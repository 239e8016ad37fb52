//! Alerts: standing requests to be told of new buoys near a place.

mod announcements;
mod inbox;

use abeam_nav::LatLon;
use abeam_protocol::api::{Alert, BuoyKind, NewAlert};
use abeam_protocol::{AlertId, UserId, limits};
use dashmap::DashMap;
use serde::{Deserialize, Serialize};

use crate::app::App;
use crate::attempts::Attempt;
use crate::checks;
use crate::error::{Error, Result};
use crate::store::{Change, Kind, Record, Scan, StoreError};

#[derive(Debug, Clone, Serialize, Deserialize)]
struct Owned {
    user: UserId,
    alert: Alert,
}

impl Record for Owned {
    const KIND: Kind = Kind::Alerts;

    fn key(&self) -> String {
        self.alert.id.to_string()
    }

    fn owner(&self) -> Option<UserId> {
        Some(self.user)
    }
}

#[derive(Debug, Default)]
pub struct Alerts(DashMap<UserId, Vec<Alert>>);

impl Alerts {
    pub fn of(&self, user: UserId) -> Vec<Alert> {
        self.0.get(&user).map(|alerts| alerts.clone()).unwrap_or_default()
    }

    fn set(&self, Owned { user, alert }: Owned) {
        let mut alerts = self.0.entry(user).or_default();
        if !alerts.contains(&alert) {
            alerts.push(alert);
        }
    }

    pub fn follow(&self, change: &Change) -> Result<(), StoreError> {
        match (change.record()?, change.key.parse()) {
            (Some(owned), _) => self.set(owned),
            (None, id) => {
                self.0.iter_mut().for_each(|mut alerts| alerts.retain(|it| Ok(it.id) != id))
            }
        }
        Ok(())
    }

    /// Each user who watches for such a buoy, with the first of their alerts that does.
    fn raised_by(&self, kind: BuoyKind, position: LatLon) -> Vec<(UserId, NewAlert)> {
        let point = position.earth_centred();
        let is_raised = |it: &&NewAlert| {
            let centre = LatLon::new(it.lat, it.lon).unwrap_or_default();
            (it.kinds.is_empty() || it.kinds.contains(&kind))
                // The chord is quick to find, and rules out nearly all.
                && centre.earth_centred().distance(point) <= it.radius_m
                && centre.distance_m(position) <= it.radius_m
        };
        let first =
            |alerts: &[Alert]| alerts.iter().map(|alert| &alert.watches).find(is_raised).cloned();
        self.0.iter().filter_map(|entry| Some((*entry.key(), first(entry.value())?))).collect()
    }
}

impl App {
    pub async fn load_alerts(&self) -> Result<(), StoreError> {
        self.store.all(Scan::everything()).await?.into_iter().for_each(|it| self.alerts.set(it));
        Ok(())
    }

    pub async fn add_alert(
        &self,
        user: UserId,
        attempt: Attempt,
        mut new: NewAlert,
    ) -> Result<Alert> {
        checks::position("", new.lat, new.lon)?;
        checks::within("radius_m", new.radius_m, limits::ALERT_RADIUS_M)?;
        new.name = checks::label(&new.name)?;
        new.kinds.sort();
        new.kinds.dedup();
        let owned = Owned { user, alert: Alert::new(AlertId(attempt.id), new) };
        let _turn = self.turn_of(user).await?;
        let alerts = self.alerts.of(user);
        if !alerts.contains(&owned.alert) {
            checks::room(alerts.len(), limits::ALERTS_PER_USER, "alerts")?;
            self.store.put(&owned).await?;
            self.alerts.set(owned.clone());
        }
        Ok(owned.alert)
    }

    pub async fn delete_alert(&self, user: UserId, id: AlertId) -> Result<()> {
        let _turn = self.turn_of(user).await?;
        let alert = self.alerts.of(user).into_iter().find(|alert| alert.id == id);
        self.store
            .delete(&Owned { user, alert: alert.ok_or_else(|| Error::no_such("alert"))? })
            .await?;
        self.alerts.0.entry(user).or_default().retain(|alert| alert.id != id);
        Ok(())
    }

    pub async fn delete_alerts_of(&self, user: UserId) -> Result<()> {
        self.store.delete_all::<Owned>(Scan::owned_by(user)).await?;
        self.alerts.0.remove(&user);
        Ok(())
    }
}
