//! Privacy zones.

use abeam_nav::LatLon;
use abeam_protocol::api::{NewZone, Zone};
use abeam_protocol::{UserId, ZoneId, limits};

use super::User;
use crate::app::App;
use crate::attempts::Attempt;
use crate::checks;
use crate::error::{Error, Result};

impl User {
    /// Whether a position of theirs there is kept from everyone else.
    pub fn shelters(&self, position: LatLon) -> bool {
        self.zones.iter().any(|Zone { covers, .. }| {
            // A chord is never longer than its arc, and within the limit is a metre shorter at most.
            let centre = LatLon::new(covers.lat, covers.lon).unwrap_or(position);
            centre.earth_centred().distance(position.earth_centred()) <= covers.radius_m
        })
    }
}

impl App {
    pub async fn add_zone(&self, user: UserId, attempt: Attempt, mut new: NewZone) -> Result<Zone> {
        checks::position("", new.lat, new.lon)?;
        checks::within("radius_m", new.radius_m, limits::ZONE_RADIUS_M)?;
        new.name = checks::label(&new.name)?;
        let zone = Zone::new(ZoneId(attempt.id), new);
        let add = |user: &mut User| {
            user.zones.retain(|other| other.id != zone.id);
            checks::room(user.zones.len(), limits::ZONES_PER_USER, "privacy zones")?;
            user.zones.push(zone.clone());
            Ok(())
        };
        self.change_user(user, add).await?;
        Ok(zone)
    }

    pub async fn delete_zone(&self, user: UserId, id: ZoneId) -> Result<()> {
        let delete = |user: &mut User| {
            let index = user.zones.iter().position(|zone| zone.id == id);
            user.zones.remove(index.ok_or_else(|| Error::no_such("zone"))?);
            Ok(())
        };
        self.change_user(user, delete).await.map(drop)
    }
}
