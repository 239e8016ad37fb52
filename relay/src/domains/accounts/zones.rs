//! Privacy zones, which are part of their user's record.

use std::sync::Arc;

use abeam_protocol::{UserId, ZoneId, api, limits};

use super::Accounts;
use crate::foundations::checks;
use crate::foundations::error::{Error, Result};

impl Accounts {
    pub(crate) async fn add_zone(
        &self,
        user: UserId,
        id: ZoneId,
        mut new: api::NewZone,
    ) -> Result<api::PrivacyZone> {
        checks::position("", new.lat, new.lon)?;
        checks::within("radius_m", new.radius_m, limits::ZONE_RADIUS_M)?;
        new.name = checks::label(&new.name)?;
        let zone = api::PrivacyZone::new(id, new);

        let guard = self.lock(user).await?;
        let mut user = Arc::unwrap_or_clone(self.get(user)?);
        user.zones.retain(|other| other.id != id);
        checks::room(user.zones.len(), limits::ZONES_PER_USER, "privacy zones")?;
        user.zones.push(zone.clone());
        self.records.put(&guard, &mut user).await?;
        Ok(zone)
    }

    pub(crate) async fn delete_zone(&self, user: UserId, id: ZoneId) -> Result<()> {
        let guard = self.lock(user).await?;
        let mut user = Arc::unwrap_or_clone(self.get(user)?);
        let index = user.zones.iter().position(|zone| zone.id == id);
        user.zones.remove(index.ok_or_else(|| Error::no_such("zone"))?);
        self.records.put(&guard, &mut user).await
    }
}
